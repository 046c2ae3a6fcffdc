//! The abstract state that one pass of flow computes, which covers every run of one view of a model.
//!
//! An abstract [`Thread`] makes [`Offer`]s. Offers that show the same values share a [`Signature`], and signatures
//! that fit a rule form a [`Meeting`]. An offer becomes a [`Firing`] of a meeting as soon as counting allows it to
//! coexist with some partners. Firings are counted per offer, with one balance per meeting, so N senders and N
//! receivers cost 2N.

use mobilens_model::{ActionId, KindId, Model, Operand, OriginId, PointId, Probe, RuleId, Table, ids, sorted};
use smallvec::SmallVec;

use crate::counting::matrix::{ColumnId, RowId};
use crate::counting::net::{Demand, Net, demand_another, demand_at_least};
use crate::domain::copies::CopyClasses;
use crate::domain::names::{Frame, Name, Tuple, Value};
use crate::domain::values::Values;

ids! {
    pub(crate) ThreadId;
    pub(crate) OfferId;
    pub(crate) SignatureId;
    pub(crate) MeetingId;
}

/// All the context's threads share this row. It can have as many as it likes, so they are not counted.
pub(crate) const CONTEXT_ROW: RowId = RowId(0);
/// This row holds one token until the followed copy starts.
pub(crate) const UNSTARTED_ROW: RowId = RowId(1);

/// What a row counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Counted {
    Thread(ThreadId),
    /// By how much one side of a meeting is ahead of the next.
    Balance,
    /// A resource that is no thread of the system.
    Tokens,
}

/// An abstract thread stands for the threads at a point whose slots hold such values.
pub(crate) struct Thread {
    pub point: PointId,
    pub slots: Frame,
    pub row: RowId,
}

/// An action of a thread whose guards may hold.
pub(crate) struct Offer {
    pub thread: ThreadId,
    pub action: ActionId,
    /// The thread's slots as the guards narrow them, then the fresh markers and the results of the works.
    pub frame: Frame,
    /// Whether it starts the followed copy.
    pub follows: bool,
}

/// What a rule can see of an offer. The parameters that some rule compares are names, never sets.
pub(crate) struct Signature {
    pub kind: KindId,
    pub params: Tuple,
    pub offers: SmallVec<[OfferId; 2]>,
    /// The meetings that it is in, and as which component.
    pub meetings: SmallVec<[(MeetingId, usize); 1]>,
}

/// One signature for each component of a rule, agreeing on its variables.
pub(crate) struct Meeting {
    pub rule: RuleId,
    pub vars: Tuple,
    pub sides: SmallVec<[Side; 2]>,
    /// The first of the rows that say that all sides fire equally often.
    pub balance: Option<RowId>,
}

/// The signature that plays one component in a meeting, and the firings of its offers there.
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
        /// The thread that it becomes.
        moved: ThreadId,
    },
}

/// One offer's share in the steps of a meeting.
pub(crate) struct Firing {
    pub meeting: MeetingId,
    pub component: usize,
    pub offer: OfferId,
    /// The offer's frame, then the values that it binds.
    pub frame: Frame,
    /// The thread that each spawn of the action starts.
    pub spawned: SmallVec<[ThreadId; 2]>,
}

pub(crate) struct Solution {
    pub values: Values,
    pub copies: CopyClasses,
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

    /// The rule of each meeting, and the actions that fire on each of its sides.
    pub fn meeting_actions(&self) -> Vec<(RuleId, Vec<Vec<ActionId>>)> {
        let actions = |side: &Side| sorted(self.firings(&side.firings).map(|firing| self.action_of(firing)));
        sorted(self.meetings.values().map(|meeting| (meeting.rule, meeting.sides.iter().map(actions).collect())))
    }

    pub fn thread_of(&self, row: RowId) -> Option<ThreadId> {
        if let Counted::Thread(thread) = self.rows[row] { Some(thread) } else { None }
    }

    pub fn row_of(&self, offer: OfferId) -> RowId {
        self.threads[self.offers[offer].thread].row
    }

    /// The row of the token that the offer uses up, if it starts the followed copy.
    pub fn token_of(&self, offer: OfferId) -> Option<RowId> {
        self.offers[offer].follows.then_some(UNSTARTED_ROW)
    }

    /// The rows of the threads that make these offers, each once.
    pub fn rows_of(&self, offers: impl Iterator<Item = OfferId>) -> Vec<RowId> {
        sorted(offers.map(|offer| self.row_of(offer)))
    }

    pub fn offers_for<'a>(&'a self, actions: &'a [ActionId]) -> impl Iterator<Item = OfferId> {
        actions.iter().flat_map(|&action| &self.offers_of[action]).copied()
    }

    /// The value of an operand that reads no bound slot.
    pub fn read(&self, offer: OfferId, operand: Operand) -> Value {
        self.values.read(operand, &self.offers[offer].frame)
    }

    /// Whether a finding on this name must be looked at. Of the followed site, the followed copy speaks for all.
    pub fn is_representative(&self, model: &Model, name: Name) -> bool {
        name.is_followed() || self.followed.is_none() || model.origins[name.origin].site != self.followed
    }

    /// The first parameter of one side of a meeting.
    pub fn subject(&self, meeting: MeetingId, component: usize) -> Option<Value> {
        self.signatures[self.meetings[meeting].sides[component].signature].params.first().copied()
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
        let source = position.and_then(|position| rule.source_of(rule.components[receiver.component].binds[position]));
        source.into_iter().flat_map(move |(component, param)| {
            meeting.sides[component].firings.iter().filter_map(move |&column| {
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

    /// The frames in which an action is offered or, if a bound value is wanted, fires.
    pub fn frames<'s>(&'s self, model: &Model, probes: &[Probe]) -> Vec<&'s [Value]> {
        let Some(&Probe { action, .. }) = probes.first() else { return Vec::new() };
        let first_bound = model.first_bound_slot(action);
        if probes.iter().any(|probe| probe.operand.slot().is_some_and(|slot| slot as usize >= first_bound)) {
            self.firings(&self.firings_of[action]).map(|firing| &firing.frame[..]).collect()
        } else {
            self.offers_of[action].iter().map(|&offer| &self.offers[offer].frame[..]).collect()
        }
    }

    pub fn origins(&self, model: &Model, probe: Probe) -> impl Iterator<Item = OriginId> + use<'_> {
        let values =
            sorted(self.frames(model, &[probe]).into_iter().map(|frame| self.values.read(probe.operand, frame)));
        values.into_iter().flat_map(|value| self.values.origins(value))
    }
}
