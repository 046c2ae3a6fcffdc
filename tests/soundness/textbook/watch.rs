//! Runs of a system beside a context that is written out as a process, and what is seen of the system in them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use mobilens_syntax::Calculus;
use rustc_hash::FxHashSet;

use super::Reducer;
use super::state::{Room, Value};
use crate::tree::{Binding, Form, Name, Spec};

/// The numbers of a context's processes and names start here.
pub const FIRST_OF_CONTEXT: u32 = 30_000;
const LONGEST_RUN: usize = 20;
const MOST_THREADS: usize = 30;
/// How many states are expanded in a search for one sight.
const MOST_STATES: usize = 300;

/// Each makes one assertion false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sight {
    Reached(u32),
    /// Two threads are at this label.
    Twice(u32),
    Learnt(Name),
    Inside(Title, Title),
    /// At the label, the variable holds a name of this binder, or else a path or a name of the context's.
    Holds(u32, Name, Option<Name>),
}

/// What an assertion calls an ambient or a compartment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Title {
    Ambient(Name),
    Compartment(u32),
}

pub struct Watcher<'a> {
    reducer: Reducer<'a>,
    /// The name of each compartment of the system that has one, by its label. It is `None` if ambients are watched.
    compartments: Option<BTreeMap<u32, u32>>,
}

impl<'a> Watcher<'a> {
    /// `together` runs by the rules of `system`, which is a part of it.
    pub fn new(system: &Spec, together: &'a Spec) -> Self {
        let needs_consent = Reducer::new(system).needs_consent;
        let named = system.processes().filter_map(|process| match process.form {
            Form::Compartment(name) => Some((process.id, name?)),
            _ => None,
        });
        Self {
            reducer: Reducer { needs_consent, keeps_scopes: true, ..Reducer::new(together) },
            compartments: (system.flavour.calculus() == Calculus::BioAmbients).then(|| named.collect()),
        }
    }

    /// What is seen in one random run.
    pub fn wander(&self, rng: &mut Rng) -> BTreeSet<Sight> {
        let (mut room, mut sights) = (self.reducer.first_room(), BTreeSet::new());
        for _ in 0..LONGEST_RUN {
            sights.append(&mut self.sights(&room));
            let next = rng.choice(self.reducer.successors(&room, &mut BTreeSet::new()));
            let Some(next) =
                next.filter(|next| rooms(next).map(|it| it.threads.len() + 1).sum::<usize>() <= MOST_THREADS)
            else {
                break;
            };
            room = next;
        }
        sights
    }

    /// Whether some run shows one of these, or `None` if there are too many states to tell.
    pub fn can_show(&self, wanted: &[Sight]) -> Option<bool> {
        let mut pending = BTreeMap::from([((0, Reverse(0)), (0, self.reducer.first_room()))]);
        let mut seen = FxHashSet::default();
        for _ in 0..MOST_STATES {
            let Some((_, (depth, room))) = pending.pop_first() else { return Some(false) };
            if self.sights(&room).iter().any(|sight| wanted.contains(sight)) {
                return Some(true);
            }
            for mut next in self.reducer.successors(&room, &mut BTreeSet::new()) {
                if seen.insert(next.key()) {
                    // Those come first in which the context has least left to do.
                    let threads = rooms(&next).flat_map(|room| &room.threads).map(|thread| thread.closure.process);
                    let left = threads.filter(|it| it.id >= FIRST_OF_CONTEXT).flat_map(|it| it.descendants()).count();
                    pending.insert((2 * left + depth, Reverse(seen.len())), (depth + 1, next));
                }
            }
        }
        None
    }

    fn sights(&self, top: &Room<'a>) -> BTreeSet<Sight> {
        let (mut sights, mut labels) = (BTreeSet::new(), Vec::new());
        for room in rooms(top) {
            labels.extend(room.label);
            let mut offered = BTreeSet::new();
            for offer in self.reducer.offers(room) {
                let Some(label) = offer.label.filter(|&label| label < FIRST_OF_CONTEXT) else { continue };
                offered.insert((offer.thread, label));
                let variables = offer.next.env.iter().filter(|entry| entry.0.binding == Binding::Variable);
                sights.extend(variables.map(|(name, value)| Sight::Holds(label, *name, self.reducer.binder(value))));
            }
            labels.extend(offered.into_iter().map(|it| it.1));

            let of_context = room.threads.iter().filter(|thread| thread.closure.process.id >= FIRST_OF_CONTEXT);
            let held = of_context.flat_map(|thread| &thread.closure.env).filter_map(|it| self.reducer.binder(&it.1));
            sights.extend(held.filter(|name| name.binding != Binding::Public).map(Sight::Learnt));
            if let Some(outer) = self.title(room) {
                let within = rooms(room).skip(1).filter_map(|inner| self.title(inner));
                sights.extend(within.map(|inner| Sight::Inside(inner, outer)));
            }
        }
        for label in labels.into_iter().filter(|&label| label < FIRST_OF_CONTEXT) {
            if !sights.insert(Sight::Reached(label)) {
                sights.insert(Sight::Twice(label));
            }
        }
        sights
    }

    fn title(&self, room: &Room) -> Option<Title> {
        let label = room.label?;
        match &self.compartments {
            Some(named) => named.get(&label).copied().map(Title::Compartment),
            None => self.reducer.binder(&Value::name(room.name)).map(Title::Ambient),
        }
    }
}

/// The room, and then all within it.
fn rooms<'r, 'a>(room: &'r Room<'a>) -> impl Iterator<Item = &'r Room<'a>> {
    let mut pending = vec![room];
    std::iter::from_fn(move || pending.pop().inspect(|room| pending.extend(&room.rooms)))
}
