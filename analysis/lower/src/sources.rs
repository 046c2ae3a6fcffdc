//! What each action, point and origin of a model stands for in its program.

use mobilens_model::ActionId;
use mobilens_resolve::{BinderId, CapabilityKind, DefinitionId, Function, PairedKind, ProcessId};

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
    /// Two threads of one summand exchange a message, under the textbook reading of a choice.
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
    /// A restriction, a free name, or a parameter of a [`Root::Definition`](mobilens_resolve::Root).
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
    /// A `!`, or a reaction rule. In a definition that is too big to be expanded for each `!` that calls it, this can
    /// also be the process that is replicated.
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
