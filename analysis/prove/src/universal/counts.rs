//! The state equation of a system, which forgets all names.

use mobilens_model::{Meter, OutOfBudget};

use super::system::{Atom, Predicate, START, System};
use crate::counting::counter::{Counter, Distance};
use crate::counting::equation::Goal;
use crate::counting::matrix::RowId;
use crate::counting::net::{Demand, Net, demand_another};

/// It remembers the invariants that it finds.
pub(super) struct Counts<'a> {
    net: Net,
    counter: Counter<'a>,
}

impl<'a> Counts<'a> {
    pub fn new(system: &System, meter: &Meter<'a>) -> Self {
        Self { net: net(system, &[]), counter: Counter::new(meter.separate(0)) }
    }

    /// Whether no state has threads of all these predicates at once.
    pub fn excludes(&mut self, threads: &[Predicate], meter: &mut Meter) -> Result<bool, OutOfBudget> {
        let distance = self.counter.distance(&self.net, &demand(threads.iter().copied()), meter)?;
        Ok(matches!(distance, Distance::Never))
    }

    /// Whether that follows from an invariant found earlier.
    pub fn is_known_to_exclude(&self, threads: impl Iterator<Item = Predicate>) -> bool {
        self.counter.recall(Goal::Each(&demand(threads))).is_some()
    }
}

/// Tries to show that no state has `threads`, and no further thread of the `capped` predicates. It gives the caps that
/// this takes. So a count that another thread would have to balance is ruled out where that thread cannot be.
pub(super) fn excluding_caps(
    system: &System,
    threads: &[Predicate],
    capped: &[Predicate],
    meter: &mut Meter,
) -> Result<Option<Vec<Predicate>>, OutOfBudget> {
    meter.spend(16 * system.rules.len() + capped.len())?;
    let (mut net, demand) = (net(system, capped), demand(threads.iter().copied()));
    let room_of = |at: usize| RowId((system.predicates.len() + at) as u32);
    for (at, &predicate) in capped.iter().enumerate() {
        debug_assert!(predicate != START, "a capped predicate has no thread at first");
        net.initial[room_of(at)] = threads.iter().filter(|&&thread| thread == predicate).count() as u32;
    }
    let mut counter = Counter::new(meter.separate(0));
    counter.distance(&net, &demand, meter)?;
    let certificate = counter.recall(Goal::Each(&demand)).and_then(|id| counter.certificate(id));
    Ok(certificate.map(|it| (0..capped.len()).filter(|&at| it.weight(room_of(at)) > 0).map(|at| capped[at]).collect()))
}

fn demand(threads: impl Iterator<Item = Predicate>) -> Demand {
    let mut demand = Demand::new();
    threads.for_each(|predicate| demand_another(&mut demand, RowId(predicate.0)));
    demand
}

/// A row for each predicate, and then one for the room that is left under each cap.
fn net(system: &System, capped: &[Predicate]) -> Net {
    let mut net = Net::default();
    let rows: Vec<RowId> = (0..system.predicates.len() + capped.len()).map(|_| net.add_row()).collect();
    net.initial[RowId(START.0)] = 1;
    let rooms = &rows[system.predicates.len()..];
    let changes = |atom: &Atom, change: i32| {
        let room = capped.iter().position(|&predicate| predicate == atom.predicate);
        std::iter::once((RowId(atom.predicate.0), change)).chain(room.map(|at| (rooms[at], -change)))
    };
    for rule in &system.rules {
        let taken = rule.takes.iter().flat_map(|atom| changes(atom, -1));
        net.add_column(taken.chain(rule.gives.iter().flat_map(|atom| changes(atom, 1))));
    }
    net
}
