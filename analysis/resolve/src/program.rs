//! A file as arenas of resolved processes. It holds no position and no spelling.

pub use mobilens_syntax::ast::{CapabilityKind, Destructor, Direction, EventKind, Function, PairedKind};

use mobilens_model::{Table, ids};
use mobilens_syntax::Calculus;

ids! {
    /// Numbered in the order of the text, so a process comes before its parts.
    pub ProcessId;
    pub BinderId;
    pub UseId;
    pub CompoundId;
    pub ExpressionId;
    pub PatternId;
    pub DefinitionId;
    pub LabelId;
    pub AssertionId;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub calculus: Calculus,
    /// Whether the file says `closed;`.
    pub closed: bool,
    /// Whether the file has a co-capability, so that every move needs its counterpart.
    pub needs_consent: bool,
    pub processes: Table<ProcessId, Process>,
    /// The choices, in order, whose summands offer the first actions of their parts.
    pub textbook_choices: Vec<ProcessId>,
    /// What each process is directly part of.
    pub owners: Table<ProcessId, Owner>,
    pub binders: Table<BinderId, Binder>,
    pub uses: Table<UseId, Use>,
    pub compounds: Table<CompoundId, Compound>,
    pub expressions: Table<ExpressionId, Expression>,
    pub patterns: Table<PatternId, Pattern>,
    pub definitions: Table<DefinitionId, Definition>,
    pub labels: Table<LabelId, Label>,
    /// One for each `assert`, in order. `None` if it is incomplete or bad.
    pub assertions: Table<AssertionId, Option<Property>>,
    /// The systems to analyse, in the order of the text.
    pub roots: Vec<Root>,
}

/// Parentheses and labels leave no trace here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Process {
    /// `0`, or something missing or broken. The parts of a broken process still name it as their [`Owner`].
    Nil,
    Parallel(Vec<ProcessId>),
    Choice(Vec<ProcessId>),
    InternalChoice(Vec<ProcessId>),
    Restriction {
        names: Vec<BinderId>,
        body: ProcessId,
    },
    Replication(ProcessId),
    Test {
        left: Term,
        right: Term,
        equal: bool,
        then: ProcessId,
        otherwise: ProcessId,
    },
    /// Goes on as `then` if each value matches its pattern.
    Let {
        matches: Vec<(PatternId, ExpressionId)>,
        /// What the patterns bind, from left to right. They are not in scope in `otherwise`.
        names: Vec<BinderId>,
        /// Whether it is not written, but matches what the input before it has received with that input's patterns.
        of_input: bool,
        then: ProcessId,
        otherwise: ProcessId,
    },
    /// It behaves as `0` if the definition is missing or takes another number of arguments.
    Call {
        definition: Option<DefinitionId>,
        args: Vec<Term>,
    },
    Prefix {
        prefix: Prefix,
        next: ProcessId,
    },
    Ambient {
        name: UseId,
        body: ProcessId,
    },
    /// What follows the last step of a [`Term::Path`].
    EndOfPath,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prefix {
    Silent,
    /// A message without a channel is local to its ambient. Only those of `.bio` have a direction.
    Output {
        direction: Option<Direction>,
        channel: Option<UseId>,
        message: Vec<Term>,
    },
    Input {
        direction: Option<Direction>,
        channel: Option<UseId>,
        /// One for each part of the message. Where the text has a pattern, the name has no spelling, and a
        /// [`Process::Let`] follows.
        names: Vec<BinderId>,
    },
    Capability {
        kind: CapabilityKind,
        target: UseId,
    },
    /// Agrees to a capability of this kind. `guest` is the ambient that may pass; `open_` names none.
    CoCapability {
        kind: CapabilityKind,
        guest: Option<UseId>,
    },
    Follow(UseId),
    Paired {
        kind: PairedKind,
        channel: UseId,
    },
    /// The pattern of a rule, which stays when it fires. `def` is a restriction around its rules and its process.
    Join {
        pattern: Vec<Awaited>,
        names: Vec<BinderId>,
    },
    Event {
        kind: EventKind,
        term: Term,
    },
}

/// One message of a pattern. It binds the next `length` of the pattern's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Awaited {
    pub channel: UseId,
    pub length: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    Name(UseId),
    /// The first of a chain of prefixes that ends in [`Process::EndOfPath`].
    Path(ProcessId),
    Compound(CompoundId),
}

/// After a syntax error, the number of arguments may be wrong for the function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Compound {
    pub function: Function,
    pub args: Vec<Term>,
}

/// A term that may have destructors in it, and so may have no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expression {
    Name(UseId),
    Construct(Function, Vec<ExpressionId>),
    Destruct(Destructor, Vec<ExpressionId>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Name(BinderId),
    Equal(ExpressionId),
    /// Of two parts or more.
    Tuple(Vec<PatternId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Process(ProcessId),
    Definition(DefinitionId),
    System,
}

/// What a name refers to. Each free name has one too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binder {
    pub kind: BinderKind,
    pub uses: Vec<UseId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinderKind {
    /// A free name, listed by `public` or not, or an integer.
    Free,
    /// Listed by `private`.
    Private,
    Restricted(ProcessId),
    /// By an input, a pattern or a `let`.
    Received(ProcessId),
    Parameter(DefinitionId),
    /// What identifies compartments, and is no channel. Those without a name share one with an empty spelling.
    Compartment,
}

impl BinderKind {
    pub fn is_restriction(self) -> bool {
        matches!(self, BinderKind::Private | BinderKind::Restricted(_))
    }
}

/// One occurrence of a name in a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    pub binder: BinderId,
    pub process: ProcessId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub params: Vec<BinderId>,
    /// How many of the last parameters are not written: the names that a macro takes from around its uses. Each call
    /// has as many more arguments, whose uses have empty ranges.
    pub captured: usize,
    pub body: ProcessId,
    /// Every call that names it.
    pub calls: Vec<ProcessId>,
}

/// A label may be written several times, and then names all those places.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label {
    /// Prefixes, ambients and calls. A call stands for its first actions.
    pub places: Vec<ProcessId>,
}

/// What an assertion claims. A list of binders is all that one spelling stands for. A place is paired with the names
/// as they resolve there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Property {
    Secret(Vec<BinderId>),
    Reachable(LabelId),
    Unreachable(LabelId),
    Count { labels: Vec<LabelId>, most: u64 },
    CountPer { places: Vec<(ProcessId, BinderId)>, most: u64 },
    Bounded(LabelId),
    Origin { places: Vec<(ProcessId, BinderId)>, allowed: Vec<BinderId>, context: bool },
    SameCopy(Vec<(ProcessId, [BinderId; 2])>),
    RaceFree(Vec<BinderId>),
    Never { inner: Vec<BinderId>, outer: Vec<BinderId> },
    Apart([LabelId; 2]),
    ApartPer([Vec<(ProcessId, BinderId)>; 2]),
    // Without a label it speaks of every thread that is not idle.
    Progress(Option<LabelId>),
    DeadlockFree,
    // Without a label it speaks of every `end`.
    Agreement { injective: bool, label: Option<LabelId> },
}

/// Where a system starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Root {
    System(ProcessId),
    /// In a file with no system, a definition that nothing else calls. Its parameters are public.
    Definition(DefinitionId),
}

impl Program {
    pub(crate) fn empty(calculus: Calculus) -> Self {
        Program {
            calculus,
            closed: false,
            needs_consent: false,
            processes: Table::default(),
            textbook_choices: Vec::new(),
            owners: Table::default(),
            binders: Table::default(),
            uses: Table::default(),
            compounds: Table::default(),
            expressions: Table::default(),
            patterns: Table::default(),
            definitions: Table::default(),
            labels: Table::default(),
            assertions: Table::default(),
            roots: Vec::new(),
        }
    }

    pub fn parent(&self, process: ProcessId) -> Option<ProcessId> {
        match self.owners[process] {
            Owner::Process(parent) => Some(parent),
            Owner::Definition(_) | Owner::System => None,
        }
    }

    /// The processes that contain this one, innermost first.
    pub fn ancestors(&self, process: ProcessId) -> impl Iterator<Item = ProcessId> {
        std::iter::successors(self.parent(process), |&inner| self.parent(inner))
    }

    /// The definition that a process is written in.
    pub fn definition_around(&self, process: ProcessId) -> Option<DefinitionId> {
        match self.owners[self.ancestors(process).last().unwrap_or(process)] {
            Owner::Definition(definition) => Some(definition),
            Owner::Process(_) | Owner::System => None,
        }
    }

    /// The restricted and received names and the parameters in scope at a process, innermost first.
    pub fn bound_at(&self, process: ProcessId) -> impl Iterator<Item = BinderId> {
        let enclosing = std::iter::once(process).chain(self.ancestors(process));
        enclosing.flat_map(|inner| self.bound_around(inner).iter().rev().copied())
    }

    /// What its owner binds in a process.
    fn bound_around(&self, inner: ProcessId) -> &[BinderId] {
        match self.owners[inner] {
            Owner::Definition(definition) => &self.definitions[definition].params,
            Owner::System => &[],
            Owner::Process(process) => match &self.processes[process] {
                Process::Restriction { names, .. }
                | Process::Prefix { prefix: Prefix::Input { names, .. } | Prefix::Join { names, .. }, .. } => names,
                Process::Let { names, then, .. } if *then == inner => names,
                _ => &[],
            },
        }
    }

    /// The names written in a term, from left to right. Those of a path belong to its steps.
    pub fn names_in(&self, term: Term) -> impl Iterator<Item = UseId> {
        let mut pending = vec![term];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Term::Name(name) => return Some(name),
                    Term::Compound(compound) => pending.extend(self.compounds[compound].args.iter().rev()),
                    Term::Path(_) => {}
                }
            }
        })
    }

    /// What is written after an action that goes on as `next`.
    pub fn past_patterns(&self, next: ProcessId) -> ProcessId {
        match self.processes[next] {
            Process::Let { of_input: true, then, .. } => then,
            _ => next,
        }
    }

    pub fn is_event(&self, process: ProcessId, wanted: EventKind) -> bool {
        matches!(self.processes[process], Process::Prefix { prefix: Prefix::Event { kind, .. }, .. } if kind == wanted)
    }

    /// The definition that a process runs, with its arguments, if it is a well-formed call.
    pub fn callee(&self, process: ProcessId) -> Option<(DefinitionId, &[Term])> {
        let Process::Call { definition, args } = &self.processes[process] else { return None };
        definition.filter(|&callee| self.definitions[callee].params.len() == args.len()).map(|callee| (callee, &**args))
    }
}
