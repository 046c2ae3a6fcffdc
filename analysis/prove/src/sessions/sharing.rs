//! Which names tie threads into groups.
//!
//! At first all names that copies make do, and so does a place that may be dissolved, since that moves all its threads at
//! once. One that ties ever more threads together, as a server's channel or the link of a list does, is then *shared*: its
//! holders no longer know which copy made it, but only that copy's age.

use std::cmp::Reverse;

use mobilens_model::{Meter, Model, Operand, OriginId, OutOfBudget, PointId, Role, Table, sorted};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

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
    /// For each point of an ambient that no copy makes, its identity.
    identities: Table<PointId, Option<OriginId>>,
}

impl Sharing {
    pub fn new(
        model: &Model,
        opaque: &[OriginId],
        dissolved: &[OriginId],
        meter: &mut Meter,
    ) -> Result<Self, OutOfBudget> {
        let mut modes = model.origins.map(|origin| if origin.site.is_some() { Mode::Local } else { Mode::Shared });
        dissolved.iter().for_each(|&origin| modes[origin] = Mode::Local);
        opaque.iter().for_each(|&origin| modes[origin] = Mode::Opaque);
        let identities = model.points.map(|point| match point.role {
            Role::Ambient { identity: Operand::Const(identity), .. } => Some(identity),
            _ => None,
        });
        Ok(Self { markers: Markers::new(model, meter)?, modes, has_shared: model.origins.map(|_| false), identities })
    }

    /// Returns false if it was not local.
    pub fn share(&mut self, model: &Model, origin: OriginId) -> bool {
        if self.modes[origin] != Mode::Local {
            return false;
        }
        self.modes[origin] = Mode::Shared;
        model.origins[origin].site.into_iter().for_each(|site| self.has_shared[site] = true);
        true
    }

    /// Whether all the threads that hold this name itself are in one group.
    pub fn is_local(&self, name: Name) -> bool {
        matches!(name, Name::Local { .. }) || matches!(name, Name::Root(origin) if self.modes[origin] == Mode::Local)
    }

    pub fn split(&self, threads: Vec<Traced>) -> Vec<Vec<Traced>> {
        split(threads, |thread| self.places(thread).into_iter())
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
            self.places(thread).into_iter().for_each(|place| *holders.entry((place, 0)).or_default() += 1);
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
            let pieces = split(threads, |thread| self.places(thread).into_iter().filter(move |&it| it != candidate));
            let most_holders = holders.iter().filter(|it| it.0.0 == candidate).map(|it| *it.1).max();
            (pieces.iter().map(|it| most_alike(it)).max(), Reverse(most_holders), pieces.iter().map(Vec::len).max())
        })
    }

    /// The local places that a thread holds or stands for, among those that no copy makes.
    fn places(&self, thread: &Thread) -> SmallVec<[OriginId; 2]> {
        let held =
            thread.slots.iter().filter_map(|name| if let Name::Root(origin) = *name { Some(origin) } else { None });
        let own = thread.point.and_then(|point| self.identities[point]);
        held.chain(own).filter(|&origin| self.modes[origin] == Mode::Local).collect()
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
