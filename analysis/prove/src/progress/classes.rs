//! Groups that differ only in which copy is followed.
//!
//! The followed copy is arbitrary. So if a group waits on a shared name, it is enough to look at the member of its class
//! in which that name is the followed one.

use mobilens_model::{ActionId, Meter, OutOfBudget, Table, ids, sorted};
use rustc_hash::FxHashMap;

use crate::counting::matrix::RowId;
use crate::sessions::name::Age;
use crate::sessions::net::GroupNet;
use crate::sessions::reading::{Sessions, ageless};

ids! { pub(super) ClassId; }

/// A parameter of an action that all threads of its point offer.
pub(super) type Position = (ActionId, usize);

pub(super) struct Classes {
    pub of: Table<RowId, ClassId>,
    /// The groups of each class that are reached.
    pub members: Table<ClassId, Vec<RowId>>,
}

impl Classes {
    pub fn new(net: &GroupNet, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let (mut classes, mut ids) = (Self { of: Table::default(), members: Table::default() }, FxHashMap::default());
        for (row, group) in net.groups.iter() {
            let mut new = || classes.members.push(Vec::new());
            let class = match group.threads.iter().flat_map(|it| &it.slots).all(|name| name.age() == Age::Untold) {
                true => new(),
                false => *ids.entry(ageless(&group.threads, meter)?).or_insert_with(new),
            };
            classes.of.push(class);
            classes.members[class].extend(group.is_reached.then_some(row));
        }
        Ok(classes)
    }
}

/// The shared names with an age that the threads of a group wait on, each with its thread.
pub(super) fn awaited<'a>(sessions: &'a Sessions, row: RowId) -> impl Iterator<Item = (usize, Position, Age)> + 'a {
    let (semantics, model) = (&sessions.semantics, sessions.semantics.model);
    let offers = sessions.net.groups[row].offers.iter().filter(|it| model.actions[it.action].is_unconditional());
    offers.flat_map(move |offer| {
        let action = &model.actions[offer.action];
        let names =
            semantics.compared[action.kind].iter().map(|&at| (at, semantics.read(action.params[at], &offer.frame)));
        let shared = names.filter(|(_, name)| name.copy().is_none() && name.age() != Age::Untold);
        shared.map(|(param, name)| (offer.thread, (offer.action, param), name.age()))
    })
}

pub(super) fn positions(sessions: &Sessions, row: RowId) -> Vec<Position> {
    sorted(awaited(sessions, row).map(|(_, position, _)| position))
}

/// Whether a thread must be looked at: the first shared name that it waits on, if there is one, is the followed one.
pub(super) fn is_representative(sessions: &Sessions, row: RowId, thread: usize) -> bool {
    awaited(sessions, row).find(|it| it.0 == thread).is_none_or(|(_, _, age)| age == Age::Followed)
}
