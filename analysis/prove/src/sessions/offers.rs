//! What a thread offers, and how surely.

use mobilens_model::{
    Action, ActionId, KindId, Model, Operand, OriginId, OriginKind, PointId, RuleId, Spawn, Table, Work,
};
use smallvec::SmallVec;

use super::group::Thread;
use super::name::{Age, CopyNumber, Name, Names, Truth};
use super::sharing::Sharing;

#[derive(Clone, Debug)]
pub(crate) struct Offer {
    /// The position of its thread in the group.
    pub thread: usize,
    pub action: ActionId,
    /// The thread's slots as the guards narrow them, then the fresh markers and the results of the works.
    pub frame: Names,
    /// Whether the guards hold of all the values that the slots stand for.
    pub is_sure: bool,
}

/// The meaning of a model's actions on names.
pub(crate) struct Semantics<'a> {
    pub model: &'a Model,
    pub(super) sharing: Sharing,
    /// What flow leaves possible.
    pub(super) may_be_offered: Table<ActionId, bool>,
    pub(super) may_know: Table<OriginId, bool>,
    /// For each kind, the parameters that some rule compares.
    pub compared: Table<KindId, Vec<usize>>,
    /// For each kind, the rule by which it acts with no partner.
    pub(super) lone_rules: Table<KindId, Option<RuleId>>,
}

impl Semantics<'_> {
    pub fn has_terms(&self) -> bool {
        !self.model.constructors.is_empty()
    }

    pub fn read(&self, operand: Operand, frame: &[Name]) -> Name {
        match operand {
            Operand::Slot(slot) => frame[slot as usize],
            Operand::Const(origin) => Name::Root(origin),
            Operand::Made { origin, copy } => self.sharing.made(origin, frame[copy as usize]),
            Operand::Known => Name::Known,
        }
    }

    pub(super) fn is_public(&self, name: Name) -> bool {
        matches!(name, Name::Root(origin) if self.model.origins[origin].kind == OriginKind::Public)
    }

    pub(super) fn spawned(&self, spawn: &Spawn, frame: &[Name]) -> Thread {
        Thread { point: Some(spawn.point), slots: spawn.args.iter().map(|&arg| self.read(arg, frame)).collect() }
    }

    /// The copies that an action starts are numbered from `fresh` on. `knows` says which local names the context knows.
    pub(super) fn offers(
        &self,
        thread: &Thread,
        fresh: CopyNumber,
        knows: &dyn Fn(Name) -> bool,
    ) -> SmallVec<[Offer; 2]> {
        let actions = thread.point.into_iter().flat_map(|point| &self.model.points[point].actions).copied();
        let possible = actions.filter(|&action| self.may_be_offered[action]);
        let mut offers: SmallVec<[Offer; 2]> = possible.filter_map(|it| self.offer(thread, it, fresh, knows)).collect();
        let is_otherwise = |offer: &Offer| self.model.actions[offer.action].otherwise;
        match offers.iter().filter(|offer| !is_otherwise(offer)).map(|offer| offer.is_sure).max() {
            Some(true) => offers.retain(|offer| !is_otherwise(offer)),
            Some(false) => offers.iter_mut().for_each(|offer| offer.is_sure = false),
            None => {}
        }
        offers
    }

    /// Whether every thread of a point offers something, though it may be unsure what.
    pub(super) fn is_total(&self, point: PointId) -> bool {
        let actions = || self.model.points[point].actions.iter().map(|&action| &self.model.actions[action]);
        let complement = |one: &Action, other: &Action| match (&one.guards[..], &other.guards[..]) {
            ([one], [other]) => (one.left, one.right, one.equal) == (other.left, other.right, !other.equal),
            _ => false,
        };
        let builds = |action: &Action| action.works.iter().all(|work| matches!(work, Work::Build { .. }));
        actions().any(|action| action.otherwise)
            || actions().zip(actions().skip(1)).any(|(one, other)| {
                complement(one, other) && one.works == other.works && one.fresh == other.fresh && builds(one)
            })
    }

    fn offer(&self, thread: &Thread, id: ActionId, fresh: CopyNumber, knows: &dyn Fn(Name) -> bool) -> Option<Offer> {
        let (action, mut frame, mut truth) = (&self.model.actions[id], thread.slots.clone(), Truth::Yes);
        frame.extend(action.fresh.iter().zip(fresh..).map(|(&origin, copy)| match self.model.is_own(id) {
            true => Name::Local { origin, copy, age: Age::Untold },
            false => Name::Shared { origin, age: Age::Untold },
        }));
        for work in &action.works {
            if let Work::Split { subject, .. } = *work {
                truth = truth.min(if self.read(subject, &frame).origin().is_none() { Truth::Maybe } else { Truth::No });
            }
            frame.extend(std::iter::repeat_n(Name::Any, self.model.width_of(work)));
        }
        let may_know = |name: Name| match name {
            Name::Local { .. } => knows(name),
            _ => name.origin().is_none_or(|origin| self.may_know[origin]),
        };
        for guard in &action.guards {
            let [left, right] = [guard.left, guard.right].map(|operand| self.read(operand, &frame));
            let equal = left.equals(right, may_know);
            truth = truth.min(if guard.equal { equal } else { equal.negated() });
            for operand in [guard.left, guard.right] {
                if let (Operand::Slot(slot), true) = (operand, guard.equal) {
                    frame[slot as usize] = left.narrowed(right);
                }
            }
        }
        (truth != Truth::No).then_some(Offer { thread: 0, action: id, frame, is_sure: truth == Truth::Yes })
    }
}
