//! Points, actions and spawns, as in the model but with variables in place of slots.

use mobilens_model::{KindId, Role, ids};
use mobilens_resolve::{BinderId, ProcessId, UseId};
use smallvec::SmallVec;

use super::operand::{DraftOperand, Renaming, Variable, Variables};
use super::terms::Match;
use crate::sources::{ActionSource, Cause, PointSource};

ids! {
    pub(crate) DraftPointId;
    /// The copies of one replication, definition or path, in one expansion.
    pub(crate) CopyId;
}

#[derive(Clone)]
pub(crate) struct DraftPoint {
    pub source: PointSource,
    pub role: DraftRole,
    pub located: bool,
    /// The parameters of an entry or a record, which keep their slots whether they are read or not.
    pub params: Variables,
    pub actions: Vec<DraftAction>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DraftRole {
    Plain(Role),
    Ambient { identity: DraftOperand, name: DraftOperand },
}

#[derive(Clone)]
pub(crate) struct DraftAction {
    pub source: ActionSource,
    pub kind: KindId,
    /// Whether this silent action is to be replaced by the first actions of the threads that it spawns.
    pub unfolds: bool,
    /// The copies that it starts, each with the variable that holds its marker.
    pub copies: Vec<(CopyId, Variable)>,
    pub matches: Vec<Match>,
    /// Whether it is offered only if no other action of its point is.
    pub otherwise: bool,
    pub guards: Vec<DraftGuard>,
    pub params: Vec<DraftOperand>,
    pub binds: Variables,
    pub stays: bool,
    pub spawns: Vec<DraftSpawn>,
    pub learns: Vec<DraftOperand>,
    pub repeats: bool,
    pub is_approximate: bool,
    pub causes: Vec<Cause>,
    pub contest: Contest,
    pub may_be_server: bool,
    /// The written names among `params`, each with its position.
    pub uses: SmallVec<[(UseId, u32); 2]>,
    /// See [`SourceMap::written_in`](crate::SourceMap::written_in).
    pub written: Vec<DraftOperand>,
    /// The names that assertions read here.
    pub probed: Probed,
    /// The labelled calls that it is a first action of, each with the names that assertions read at that call.
    pub first_of: Vec<(ProcessId, Probed)>,
    pub patience: Patience,
}

pub(crate) type Probed = Vec<(BinderId, DraftOperand)>;

/// Whether a thread may offer an action for ever with nothing amiss.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Patience {
    None,
    /// An input, or consent to a move: it may if it turns out to be at the head of a recursive definition.
    Passive,
    Endless,
}

#[derive(Clone, Copy)]
pub(crate) struct DraftGuard {
    pub left: DraftOperand,
    pub right: DraftOperand,
    pub equal: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Contest {
    None,
    Own,
    /// It shares the contest of the action before it.
    WithPrevious,
}

#[derive(Clone)]
pub(crate) struct DraftSpawn {
    pub point: DraftPointId,
    pub place: Option<DraftOperand>,
    pub renaming: Renaming,
    pub call: Option<Call>,
}

#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub process: ProcessId,
    pub recursive: bool,
}

impl DraftPoint {
    /// Whether it sees only what it is passed. Any other point sees the variables of the instance that it is in.
    pub fn sees_only_params(&self) -> bool {
        matches!(self.source, PointSource::Entry(_)) || self.role == DraftRole::Plain(Role::Record)
    }
}

impl DraftAction {
    /// The values that assertions read.
    pub fn probed_values(&self) -> impl Iterator<Item = DraftOperand> {
        self.probed.iter().chain(self.first_of.iter().flat_map(|(_, probed)| probed)).map(|&(_, operand)| operand)
    }
}

impl DraftSpawn {
    pub fn new(point: DraftPointId, place: Option<DraftOperand>) -> Self {
        DraftSpawn { point, place, renaming: Renaming::default(), call: None }
    }
}
