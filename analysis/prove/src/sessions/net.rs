//! The net whose places are groups, and whose transitions are the steps between them.

use mobilens_model::{ActionId, OriginId, RuleId, Table};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::group::Thread;
use super::name::{CopyNumber, Name, Names};
use super::offers::Offer;
use crate::counting::matrix::RowId;
use crate::counting::net::Net;

/// This row holds one token until the followed copy gets its age.
pub(super) const BEFORE: RowId = RowId(0);
/// This one holds it from then on.
pub(super) const AFTER: RowId = RowId(1);

/// The copies of a group are numbered below this. In a step, each input and each actor has a range of this length.
pub(super) const COPIES: CopyNumber = 256;
/// How many inputs a step can have, and how many actors.
pub(super) const WIDEST_STEP: usize = 64;
/// In an offer, the copies that the action starts are numbered from here.
pub(super) const FRESH: CopyNumber = COPIES * WIDEST_STEP as CopyNumber;

pub(crate) type Rows = SmallVec<[RowId; 4]>;

/// For each group, the steps that have it as an input, and as which.
pub(crate) type Takers<'a> = Table<RowId, Vec<(&'a Step, usize)>>;

#[derive(Default)]
pub(crate) struct Group {
    /// A row that only keeps the books has none.
    pub threads: Vec<Thread>,
    pub offers: Vec<Offer>,
    /// Whether some run of the net has it. If not, it has no offers either.
    pub is_reached: bool,
}

/// One component of a step.
#[derive(Clone, Copy)]
pub(crate) struct Actor {
    /// A position among the inputs, and one among the offers of that group.
    pub input: usize,
    pub offer: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Step {
    /// There is none for the start of a first thread, nor for a thread's share in a broadcast.
    pub rule: Option<RuleId>,
    pub inputs: Rows,
    pub actors: SmallVec<[Actor; 3]>,
    pub vars: Names,
    /// Whether it is possible wherever its inputs are.
    pub is_sure: bool,
    /// Whether its broadcast may move threads of other groups.
    pub moves_others: bool,
    /// It has one of these, and which is not for a run to choose.
    pub outcomes: Vec<Outcome>,
}

#[derive(Clone)]
pub(crate) struct Outcome {
    /// If it gives a copy its age, the row that it takes a token from and the one that it gives it to.
    pub phase: Option<[RowId; 2]>,
    pub outputs: Rows,
    /// For each thread of the inputs in turn, its group and its position afterwards, if it is still there.
    pub fates: Vec<Option<(RowId, u16)>>,
}

/// Every state of the model is a marking of this net that some run of it reaches.
#[derive(Default)]
pub(crate) struct GroupNet {
    pub groups: Table<RowId, Group>,
    pub steps: Vec<Step>,
    pub counts: Net,
    /// The rows for first threads that have yet to start, which no state of the model has.
    pub starts: Vec<RowId>,
    /// The origins of the names that the context is sent.
    pub learnt: FxHashSet<OriginId>,
    /// The bookkeeping that is done within steps.
    pub hidden: FxHashSet<ActionId>,
}

impl GroupNet {
    pub fn offer(&self, step: &Step, actor: Actor) -> &Offer {
        &self.groups[step.inputs[actor.input]].offers[actor.offer]
    }

    pub fn actions<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = ActionId> {
        step.actors.iter().map(|&actor| self.offer(step, actor).action)
    }

    pub fn reached(&self) -> impl DoubleEndedIterator<Item = (RowId, &Group)> {
        self.groups.iter().filter(|(_, group)| group.is_reached)
    }

    pub fn takers(&self) -> Takers<'_> {
        let mut takers = self.groups.map(|_| Vec::new());
        for step in &self.steps {
            step.inputs.iter().enumerate().for_each(|(input, &row)| takers[row].push((step, input)));
        }
        takers
    }

    /// How many groups have several threads.
    pub fn session_states(&self) -> usize {
        self.reached().filter(|(_, group)| group.threads.len() > 1).count()
    }
}

impl Step {
    /// The rows that it takes a token from, if it has this outcome.
    pub fn taken(&self, outcome: &Outcome) -> impl Iterator<Item = RowId> {
        self.inputs.iter().copied().chain(outcome.phase.map(|[taken, _]| taken))
    }
}

impl Outcome {
    pub fn given(&self) -> impl Iterator<Item = RowId> + Clone {
        self.outputs.iter().copied().chain(self.phase.map(|[_, given]| given))
    }
}

impl Group {
    pub fn knows(&self, name: Name) -> bool {
        self.threads.iter().any(|thread| thread.knows(name))
    }
}

/// A name of an input's offer, in the numbering of the step in which that is the given component.
pub(super) fn in_step(name: Name, input: usize, component: usize) -> Name {
    name.renumbered(|copy| copy + COPIES * if copy < FRESH { input } else { component } as CopyNumber)
}

/// The input that holds a name of a step, and the name there. There is none for a copy that the step starts.
pub(super) fn in_input(name: Name) -> Option<(usize, Name)> {
    let copy = name.copy().filter(|&copy| copy < FRESH)?;
    Some((usize::from(copy / COPIES), name.renumbered(|copy| copy % COPIES)))
}
