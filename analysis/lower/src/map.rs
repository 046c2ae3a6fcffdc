//! Between the ids of a model and those of its program.

use std::hash::Hash;

use mobilens_model::{ActionId, Operand, OriginId, PointId, Probe, Table};
use mobilens_resolve::{
    AssertionId, BinderId, CapabilityKind, DefinitionId, Function, PairedKind, ProcessId, Program, UseId,
};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    pub(crate) actions: Table<ActionId, ActionSource>,
    pub(crate) points: Table<PointId, PointSource>,
    pub(crate) origins: Table<OriginId, OriginSource>,
    pub(crate) actions_by_process: Multimap<ProcessId, ActionId>,
    pub(crate) origins_by_source: Multimap<OriginSource, OriginId>,
    pub(crate) causes: Multimap<ActionId, Cause>,
    pub(crate) use_probes: Multimap<UseId, Probe>,
    pub(crate) written: Multimap<ActionId, Operand>,
    pub(crate) feeds: Multimap<Holder, Feed>,
    pub(crate) claims: Table<AssertionId, Option<usize>>,
}

/// What an action of the model stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ActionSource {
    /// An action as written, in a process or in a path. For `x.P`, the wait for the end of the path.
    Prefix(ProcessId),
    Ambient(ProcessId, AmbientStep),
    /// One outcome of a test or a `let`: `then` is whether its first branch is taken.
    Test {
        test: ProcessId,
        then: bool,
    },
    /// The start of a definition that is not expanded.
    Entry(DefinitionId),
    /// The bookkeeping that builds the terms which this call passes.
    Arguments(ProcessId),
    /// Shows the length that this rule expects at this position of its pattern. It never fires.
    Awaited(ProcessId, usize),
    /// What this event leaves behind.
    Record(ProcessId),
    /// The silent step to this operand of `(+)`, or to this summand that starts with no action.
    Branch(ProcessId),
    /// Two parts of one summand exchange a message, under the textbook reading of a choice.
    Meeting {
        output: ProcessId,
        input: ProcessId,
    },
    /// The silent step by which this replication makes a copy on its own.
    Copy(ProcessId),
    Path(ProcessId, PathStep),
    Context(ContextAction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AmbientStep {
    /// It is there, to be entered or left.
    Present,
    Move,
    Dissolve,
}

/// The bookkeeping of following a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PathStep {
    /// `x.P` asks for the path.
    Call,
    /// The path, named by its first step, starts its capabilities.
    Serve,
    /// Its end hands back to whoever followed it.
    Return,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ContextAction {
    Send,
    Receive,
    /// On its own, or as a step of a path that it built.
    Capability(CapabilityKind),
    /// It agrees to a capability of this kind.
    CoCapability(CapabilityKind),
    Paired(PairedKind),
    MakeAmbient,
    /// The share of one of its ambients.
    Ambient(AmbientStep),
    /// It starts to follow a path that it knows.
    Follow,
    /// It builds a path of one capability.
    BuildPath(CapabilityKind),
    /// It builds a path from two that it knows.
    JoinPaths,
    /// The bookkeeping of its paths, which is no step to show.
    Path,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PointSource {
    /// An action, a choice, a test, a replication, an ambient or a path.
    Process(ProcessId),
    Entry(DefinitionId),
    Context,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OriginSource {
    /// A restriction, a free name, or a parameter of a [`Root::Definition`](crate::Root).
    Name(BinderId),
    /// The identity of this ambient.
    Ambient(ProcessId),
    /// A path in a message, named by its first step.
    Path(ProcessId),
    /// Where this `x.P` waits for the end of its path.
    ReturnAddress(ProcessId),
    /// The copies of this replication, or the runs of this path.
    Copies(ProcessId),
    /// The calls of this definition.
    Calls(DefinitionId),
    /// All terms of this function, or all tuples of one length.
    Term(Function),
    TopLevel,
    ContextName,
    ContextAmbient,
    ContextPath,
    /// The context's markers and return addresses.
    ContextInternal,
}

/// Why an action repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// A `!`, or a reaction rule.
    Replication(ProcessId),
    Call {
        call: ProcessId,
        /// The action that launches the call: the repeating action itself if the call is unfolded into a choice, and
        /// `None` if the system starts with it.
        launched_by: Option<ActionId>,
        /// Whether the call is written in the recursive group that it calls.
        recursive: bool,
    },
}

/// Where to read some of the values of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Origin(OriginId),
    /// It may read a value that its action binds.
    Probe(Probe),
}

/// A name of the program, or a variable of one of its expansions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Holder {
    Binder(BinderId),
    Variable(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feed {
    Value(Value),
    SameAs(Holder),
}

impl SourceMap {
    pub fn action(&self, action: ActionId) -> ActionSource {
        self.actions[action]
    }

    pub fn point(&self, point: PointId) -> PointSource {
        self.points[point]
    }

    pub fn origin(&self, origin: OriginId) -> OriginSource {
        self.origins[origin]
    }

    /// The actions that stand for a prefix, or for the presence of an ambient, in all its expansions. Empty for any
    /// other process, and for one that this system never expands.
    pub fn actions_of(&self, process: ProcessId) -> &[ActionId] {
        self.actions_by_process.get(&process)
    }

    /// One origin for each expansion.
    pub fn origins_of(&self, source: OriginSource) -> &[OriginId] {
        self.origins_by_source.get(&source)
    }

    /// What to blame for one of the system's actions that `repeats`. For the entry of a definition, all its calls.
    pub fn causes_of(&self, action: ActionId) -> &[Cause] {
        self.causes.get(&action)
    }

    /// The values written in an action that are not its parameters: the term of an event, or the arguments and then
    /// the names of a `let` that succeeds.
    pub fn written_in(&self, action: ActionId) -> &[Operand] {
        self.written.get(&action)
    }

    /// The position in [`Model::claims`](mobilens_model::Model::claims). `None` for a bad assertion.
    pub fn claim_of(&self, assertion: AssertionId) -> Option<usize> {
        self.claims[assertion]
    }

    /// Everything that a name can hold, over all its expansions.
    pub fn values_of_binder(&self, binder: BinderId) -> Vec<Value> {
        let mut values: Vec<_> =
            self.origins_of(OriginSource::Name(binder)).iter().map(|&it| Value::Origin(it)).collect();
        let mut seen = FxHashSet::default();
        let mut pending = vec![Holder::Binder(binder)];
        while let Some(holder) = pending.pop() {
            for &feed in self.feeds.get(&holder) {
                match feed {
                    Feed::Value(value) => values.push(value),
                    Feed::SameAs(other) => pending.extend(seen.insert(other).then_some(other)),
                }
            }
        }
        values.sort_unstable();
        values.dedup();
        values
    }

    /// What a name holds at one use: probes of the action that it is in, or else the values of its binder.
    pub fn values_of_use(&self, program: &Program, name: UseId) -> Vec<Value> {
        match self.use_probes.get(&name) {
            [] => self.values_of_binder(program.uses[name].binder),
            probes => probes.iter().copied().map(Value::Probe).collect(),
        }
    }
}

impl ActionSource {
    /// The process to point at, if there is one.
    pub fn process(self) -> Option<ProcessId> {
        match self {
            ActionSource::Prefix(process)
            | ActionSource::Ambient(process, _)
            | ActionSource::Test { test: process, .. }
            | ActionSource::Arguments(process)
            | ActionSource::Awaited(process, _)
            | ActionSource::Record(process)
            | ActionSource::Branch(process)
            | ActionSource::Meeting { output: process, .. }
            | ActionSource::Copy(process)
            | ActionSource::Path(process, _) => Some(process),
            ActionSource::Entry(_) | ActionSource::Context(_) => None,
        }
    }
}

/// Sparse, since each of many systems may cover little of one program.
#[derive(Clone, Debug)]
pub(crate) struct Multimap<K, V>(FxHashMap<K, Vec<V>>);

impl<K: Eq + Hash, V> Multimap<K, V> {
    pub fn insert(&mut self, key: K, value: V) {
        self.0.entry(key).or_insert_with(|| Vec::with_capacity(1)).push(value);
    }

    pub fn get(&self, key: &K) -> &[V] {
        self.0.get(key).map_or(&[], Vec::as_slice)
    }
}

impl<K, V> Default for Multimap<K, V> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<K: Eq + Hash, V: PartialEq> PartialEq for Multimap<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<K: Eq + Hash, V: Eq> Eq for Multimap<K, V> {}
