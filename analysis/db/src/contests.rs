//! Which races make one diagnostic: those on one channel, in one place, or over one ambient.

use mobilens_lower::OriginSource;
use mobilens_prove::Race;
use mobilens_resolve::ProcessId;
use rustc_hash::FxHashMap;

use crate::analysed::Analysed;
use crate::code::Code;
use crate::system::AnalysedSystem;

/// What is raced on, in all expansions of its text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Arena {
    /// A channel, or the place of local messages.
    Subject(OriginSource),
    Ambient(ProcessId),
}

/// The races of one diagnostic. Channels that are first raced on at the same input share one, since it would stand at
/// the same place.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Contest {
    first: ProcessId,
    pub is_quiet: bool,
}

/// It goes by the prover's account, so that races are grouped alike before and after the search.
pub struct Contests<'a> {
    analysed: &'a Analysed<'a>,
    firsts: FxHashMap<Key, ProcessId>,
}

/// An input that a comment allows is kept apart, so that the comment silences it and no other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    arena: Arena,
    is_quiet: bool,
    is_allowed: bool,
}

impl<'a> Contests<'a> {
    pub fn new(analysed: &'a Analysed<'a>) -> Self {
        let mut contests = Self { analysed, firsts: FxHashMap::default() };
        for system in &analysed.systems {
            for race in system.facts.races.iter().chain(&system.facts.latent_races) {
                let (key, place) = contests.key(system, race);
                let first = contests.firsts.entry(key).or_insert(place);
                *first = std::cmp::min_by_key(*first, place, |&it| analysed.document.focus(it).start());
            }
        }
        contests
    }

    pub fn of(&self, system: &AnalysedSystem, race: &Race) -> Contest {
        let (key, place) = self.key(system, race);
        Contest { first: self.firsts.get(&key).copied().unwrap_or(place), is_quiet: key.is_quiet }
    }

    pub fn arena(&self, system: &AnalysedSystem, race: &Race) -> Arena {
        self.key(system, race).0.arena
    }

    fn key(&self, system: &AnalysedSystem, race: &Race) -> (Key, ProcessId) {
        let document = &self.analysed.document;
        let place = system.contested(document, race);
        let arena = match document.ambient_name(place) {
            Some(_) => Arena::Ambient(place),
            None => Arena::Subject(system.map.origin(race.subject)),
        };
        let is_allowed = self.analysed.allowances.covers(Code::Race, document.focus(place));
        (Key { arena, is_quiet: race.kind.is_quiet(), is_allowed }, place)
    }
}
