//! Which names tie threads into groups.
//!
//! At first all names that copies make do. One that ties ever more threads together, as a server's channel or the link
//! of a list does, is then *shared*: its holders no longer know which copy made it, but only that copy's age.

use std::cmp::Reverse;

use mobilens_model::{Meter, Model, OriginId, OutOfBudget, Table, sorted};
use rustc_hash::FxHashMap;

use super::group::{Thread, Traced, most_alike, split};
use super::markers::Markers;
use super::name::{Age, Name};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mode {
    Local,
    Shared,
    /// It may be put in a term, from which anybody may take it without a trace of its copy.
    Opaque,
}

pub(super) struct Sharing {
    markers: Markers,
    modes: Table<OriginId, Mode>,
    /// For each site, whether its copies get an age.
    has_shared: Table<OriginId, bool>,
}

impl Sharing {
    pub fn new(model: &Model, opaque: &[OriginId], meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let mut modes = model.origins.map(|_| Mode::Local);
        opaque.iter().for_each(|&origin| modes[origin] = Mode::Opaque);
        Ok(Self { markers: Markers::new(model, meter)?, modes, has_shared: model.origins.map(|_| false) })
    }

    /// Returns false if it was not local.
    pub fn share(&mut self, model: &Model, origin: OriginId) -> bool {
        let Some(site) = model.origins[origin].site.filter(|_| self.modes[origin] == Mode::Local) else { return false };
        (self.modes[origin], self.has_shared[site]) = (Mode::Shared, true);
        true
    }

    /// Whether the copy that made this name gets an age as soon as two threads hold names of it.
    pub fn awaits_age(&self, model: &Model, name: Name) -> bool {
        let Name::Local { origin, age: Age::Untold, .. } = name else { return false };
        model.origins[origin].site.is_some_and(|site| self.has_shared[site])
    }

    /// The name of an origin that is made by the copy with this marker.
    pub fn made(&self, origin: OriginId, marker: Name) -> Name {
        match marker {
            Name::Local { copy, age, .. } => loosened(Name::Local { origin, copy, age }, self.modes[origin]),
            Name::Shared { age, .. } => loosened(Name::Shared { origin, age }, self.modes[origin]),
            _ => Name::Any,
        }
    }

    /// Unties a thread from the copies of which it holds only shared names.
    pub fn loosen(&self, thread: &mut Thread) {
        self.loosen_by(thread, |origin| self.modes[origin]);
    }

    /// The origin whose sharing does most to break a group up.
    pub fn best_to_share(&self, group: &[Traced]) -> Option<OriginId> {
        let mut holders: FxHashMap<_, usize> = FxHashMap::default();
        for (thread, _) in group {
            for (slot, name) in thread.slots.iter().enumerate() {
                let Name::Local { origin, copy, .. } = name else { continue };
                let held = self.markers.stands_for(thread.point, slot, origin).iter();
                held.for_each(|&origin| *holders.entry((origin, *copy)).or_default() += 1);
            }
        }
        let candidates = sorted(holders.keys().map(|it| it.0).filter(|&origin| self.modes[origin] == Mode::Local));
        candidates.into_iter().min_by_key(|&candidate| {
            let mut threads = group.to_vec();
            let mode = |origin| if origin == candidate { Mode::Opaque } else { self.modes[origin] };
            threads.iter_mut().for_each(|(thread, _)| self.loosen_by(thread, mode));
            let pieces = split(threads);
            let most_holders = holders.iter().filter(|it| it.0.0 == candidate).map(|it| *it.1).max();
            (pieces.iter().map(|it| most_alike(it)).max(), Reverse(most_holders), pieces.iter().map(Vec::len).max())
        })
    }

    fn loosen_by(&self, thread: &mut Thread, mode: impl Fn(OriginId) -> Mode) {
        for (slot, name) in thread.slots.iter_mut().enumerate() {
            if let Name::Local { origin, .. } = *name {
                let modes = self.markers.stands_for(thread.point, slot, &origin).iter().map(|&origin| mode(origin));
                *name = loosened(*name, modes.min().unwrap_or(Mode::Opaque));
            }
        }
    }
}

fn loosened(name: Name, mode: Mode) -> Name {
    match (name.origin(), mode, name.age()) {
        (Some(origin), Mode::Opaque, _) => Name::Shared { origin, age: Age::Untold },
        (Some(origin), Mode::Shared, age) if age != Age::Untold => Name::Shared { origin, age },
        _ => name,
    }
}
