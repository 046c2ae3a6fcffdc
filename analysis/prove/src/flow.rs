//! Flow (Feret 2005, 8.1 and 8.2.5.1) in a product with counting (chapter 9).
//!
//! The thesis keeps one set of origins for each variable of each point. Here a point first keeps its threads apart by
//! the origins that they hold, which relates variables to each other and to counts. Once it has [`SPLIT`] of them,
//! the rest share one thread whose slots are pools: the thesis's abstraction, at its cost.
//!
//! An abstract [`Thread`] makes [`Offer`]s. Offers that show the same values share a [`Signature`], and signatures
//! that fit a rule form a [`Meeting`]. An offer becomes a [`Firing`] of a meeting as soon as counting allows it to
//! coexist with some partners. Firings are counted per offer, with one balance per meeting, so N senders and N
//! receivers cost 2N.

mod admit;
mod bans;
mod copies;
mod fire;
mod ground;
mod guards;
mod keys;
mod matching;
mod offer;
mod solver;
mod terms;
mod values;
mod verify;

use mobilens_model::{ActionId, KindId, Model, Operand, OriginId, PointId, Probe, RuleId, Table, ids};
use smallvec::SmallVec;

pub(crate) use bans::Bans;
pub(crate) use copies::{Copies, CopyId};
pub(crate) use ground::Ground;
pub(crate) use solver::solve;
pub(crate) use values::{Frame, KNOWN, Name, PoolId, Value, Values};

use crate::counting::{Demand, Net, demand_another, demand_at_least};
use crate::domain::{ColumnId, RowId};

ids! {
    pub(crate) ThreadId;
    pub(crate) OfferId;
    pub(crate) SignatureId;
    pub(crate) MeetingId;
}

/// How many threads a point, and how many messages a channel, keeps apart.
pub(crate) const SPLIT: usize = 48;

/// The row of all the context's threads. It can have as many as it likes, so they are not counted.
pub(crate) const CONTEXT_ROW: RowId = RowId(0);
/// Holds one token until the followed copy starts.
const UNSTARTED_ROW: RowId = RowId(1);

/// What sets one run of flow apart from another.
#[derive(Clone, Copy)]
pub(crate) struct Lens<'a> {
    /// [`SPLIT`], or fewer if that proved too costly.
    pub split: usize,
    /// Whether copies are told apart by the values that they start with.
    pub by_start: bool,
    /// The site of which one copy is followed.
    pub followed: Option<OriginId>,
    pub bans: &'a Bans,
    pub withheld: Option<Withheld<'a>>,
}

/// Leaves out the runs in which one of these probes' actions fires with this value.
#[derive(Clone, Copy)]
pub(crate) struct Withheld<'a> {
    pub begins: &'a [Probe],
    pub value: &'a Ground,
}

impl Withheld<'_> {
    fn operand_of(&self, action: ActionId) -> Option<Operand> {
        self.begins.iter().find(|begin| begin.action == action).map(|begin| begin.operand)
    }
}

/// What a row counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Counted {
    Thread(ThreadId),
    /// By how much one side of a meeting is ahead of the next.
    Balance,
    /// A resource that is no thread of the system.
    Tokens,
}

/// Stands for the threads at a point whose slots hold such values.
pub(crate) struct Thread {
    pub point: PointId,
    pub slots: Frame,
    pub row: RowId,
}

/// An action of a thread whose guards may hold.
pub(crate) struct Offer {
    pub thread: ThreadId,
    pub action: ActionId,
    /// The thread's slots as the guards narrow them, then the fresh markers.
    pub frame: Frame,
    /// Whether it starts the followed copy.
    pub follows: bool,
}

/// What a rule can see of an offer. The parameters that some rule compares are names, never pools.
pub(crate) struct Signature {
    pub kind: KindId,
    pub params: Frame,
    pub offers: SmallVec<[OfferId; 2]>,
    meetings: SmallVec<[(MeetingId, usize); 1]>,
}

/// One signature for each part of a rule, agreeing on its variables.
pub(crate) struct Meeting {
    pub rule: RuleId,
    pub vars: Frame,
    pub sides: SmallVec<[Side; 2]>,
    /// The first of the rows that say that all sides fire equally often.
    balance: Option<RowId>,
}

pub(crate) struct Side {
    pub signature: SignatureId,
    pub firings: SmallVec<[ColumnId; 2]>,
}

/// What a column of the net stands for.
pub(crate) enum Event {
    Firing(Firing),
    /// A broadcast gives this thread another place.
    Move {
        meeting: MeetingId,
        thread: ThreadId,
    },
}

/// One offer's share in the steps of a meeting.
pub(crate) struct Firing {
    pub meeting: MeetingId,
    pub part: usize,
    pub offer: OfferId,
    /// The offer's frame, then the values that it binds.
    pub frame: Frame,
    /// One for each spawn of the action.
    pub spawned: SmallVec<[ThreadId; 2]>,
}

/// Covers every run of one view of a model.
pub(crate) struct Solution {
    pub values: Values,
    pub copies: Copies,
    /// The site of which one copy is followed.
    pub followed: Option<OriginId>,
    pub threads: Table<ThreadId, Thread>,
    pub offers: Table<OfferId, Offer>,
    pub signatures: Table<SignatureId, Signature>,
    pub meetings: Table<MeetingId, Meeting>,
    pub events: Table<ColumnId, Event>,
    pub net: Net,
    pub rows: Table<RowId, Counted>,
    pub threads_at: Table<PointId, SmallVec<[ThreadId; 2]>>,
    pub offers_of: Table<ActionId, SmallVec<[OfferId; 2]>>,
    pub firings_of: Table<ActionId, SmallVec<[ColumnId; 2]>>,
}

impl Solution {
    pub fn firing(&self, column: ColumnId) -> Option<&Firing> {
        match &self.events[column] {
            Event::Firing(firing) => Some(firing),
            Event::Move { .. } => None,
        }
    }

    pub fn firings<'a>(&'a self, columns: &'a [ColumnId]) -> impl Iterator<Item = &'a Firing> + Clone {
        columns.iter().filter_map(|&column| self.firing(column))
    }

    pub fn action_of(&self, firing: &Firing) -> ActionId {
        self.offers[firing.offer].action
    }

    pub fn thread_of(&self, row: RowId) -> Option<ThreadId> {
        if let Counted::Thread(thread) = self.rows[row] { Some(thread) } else { None }
    }

    pub fn row_of(&self, offer: OfferId) -> RowId {
        self.threads[self.offers[offer].thread].row
    }

    /// The row of the token that the offer uses up, if it starts the followed copy.
    fn token_of(&self, offer: OfferId) -> Option<RowId> {
        self.offers[offer].follows.then_some(UNSTARTED_ROW)
    }

    /// The rows of the threads that make these offers, each once.
    pub fn rows_of(&self, offers: impl Iterator<Item = OfferId>) -> Vec<RowId> {
        crate::sorted(offers.map(|offer| self.row_of(offer)))
    }

    pub fn offers_for<'a>(&'a self, actions: &'a [ActionId]) -> impl Iterator<Item = OfferId> {
        actions.iter().flat_map(|&action| &self.offers_of[action]).copied()
    }

    /// The value of an operand that reads no bound slot.
    pub fn read(&self, offer: OfferId, operand: Operand) -> Value {
        self.values.read(operand, &self.offers[offer].frame)
    }

    /// Whether a finding on this name must be looked at. Of the followed site, the followed copy speaks for all.
    pub fn speaks_for(&self, model: &Model, name: Name) -> bool {
        name.copy.is_followed() || self.followed.is_none() || model.origins[name.origin].site != self.followed
    }

    /// The first parameter of one side of a meeting.
    pub fn subject(&self, meeting: MeetingId, part: usize) -> Option<Value> {
        self.signatures[self.meetings[meeting].sides[part].signature].params.first().copied()
    }

    /// The system's firings, and their parameters, that may give a bound slot its value.
    pub fn senders<'a>(
        &'a self,
        model: &'a Model,
        receiver: &'a Firing,
        slot: usize,
    ) -> impl Iterator<Item = (ColumnId, Operand)> {
        let meeting = &self.meetings[receiver.meeting];
        let rule = &model.rules[meeting.rule];
        let position = slot.checked_sub(self.offers[receiver.offer].frame.len());
        let source = position.and_then(|position| rule.source_of(rule.components[receiver.part].binds[position]));
        source.into_iter().flat_map(move |(part, param)| {
            meeting.sides[part].firings.iter().filter_map(move |&column| {
                let action = self.action_of(self.firing(column)?);
                model.is_own(action).then(|| (column, model.actions[action].params[param]))
            })
        })
    }

    /// The threads that it takes for these offers to meet.
    pub fn demand(&self, model: &Model, offers: &[OfferId]) -> Demand {
        let mut demand = Demand::new();
        for &offer in offers {
            self.token_of(offer).into_iter().for_each(|token| demand_another(&mut demand, token));
            if model.point_of(self.offers[offer].action).role.is_shareable() {
                demand_at_least(&mut demand, self.row_of(offer), 1);
            } else {
                demand_another(&mut demand, self.row_of(offer));
            }
        }
        demand
    }
}
