//! Between the ids of a model and those of its program.

use mobilens_model::{ActionId, Operand, OriginId, PointId, Probe, Table};
use mobilens_resolve::{AssertionId, BinderId, ProcessId, Program, UseId};
use rustc_hash::FxHashSet;

use crate::multimap::Multimap;
use crate::sources::{ActionSource, Cause, OriginSource, PointSource};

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

/// Where a holder gets some of its values from.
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

    /// The actions that stand for a prefix, for the presence of an ambient or for the start of a labelled call, in all
    /// its expansions. Empty for any other process, and for one that this system never expands.
    pub fn actions_of(&self, process: ProcessId) -> &[ActionId] {
        self.actions_by_process.get(&process)
    }

    /// The origins that stand for a source, one for each of its expansions.
    pub fn origins_of(&self, source: OriginSource) -> &[OriginId] {
        self.origins_by_source.get(&source)
    }

    /// What to blame for one of the system's actions that `repeats`. For the entry of a definition, all its calls.
    pub fn causes_of(&self, action: ActionId) -> &[Cause] {
        self.causes.get(&action)
    }

    /// The values written in an action that are not its parameters: the term of an event, or of a `let` that succeeds
    /// the names used in its values, those used in its patterns, and last those that it binds.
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
