//! The assertions that the attacker's runs have shown to be false.

use std::collections::{BTreeMap, BTreeSet};

use super::{Offer, Reducer};
use crate::tree::{Binding, Name, Process, Spec, joined};

/// How many assertions of one kind are written. Those that were broken least often come first.
const OF_A_KIND: usize = 4;
/// How many of the innermost names at a label are looked at.
const INNERMOST: usize = 5;

/// The numbers say how often each was seen.
#[derive(Default)]
pub struct Breaches {
    pub leaked: BTreeSet<Name>,
    /// The labels of the ends that were offered with no begin.
    pub unmatched: BTreeSet<u32>,
    /// Those that were offered when all their begins had been used up. Ends at other labels use none.
    pub replayed: BTreeSet<u32>,
    /// Whether that happened to any end, if all ends use begins up.
    pub has_replay: bool,
    labels: BTreeMap<u32, usize>,
    /// A label, a variable and what it held.
    origins: BTreeMap<(u32, Name, Held), usize>,
    /// How often two names at a label were of different copies, and how often of one.
    copies: BTreeMap<(u32, Name, Name), [usize; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Held {
    Name(Name),
    OfContext,
    Term,
}

impl Breaches {
    pub(super) fn note_label(&mut self, label: u32) {
        *self.labels.entry(label).or_default() += 1;
    }

    pub(super) fn note_scope(&mut self, reducer: &Reducer, offer: &Offer) {
        let Some(label) = offer.label else { return };
        let scope = &offer.next.env[offer.next.env.len().saturating_sub(INNERMOST)..];
        for (at, (name, value)) in scope.iter().enumerate() {
            let nameless = if value.term.is_some() { Held::Term } else { Held::OfContext };
            if name.binding == Binding::Variable {
                *self.origins.entry((label, *name, reducer.binder(value).map_or(nameless, Held::Name))).or_default() +=
                    1;
            }
            for (earlier, other) in scope[..at].iter().filter(|it| value.term.is_none() && it.1.term.is_none()) {
                let is_same = reducer.maker(value).1 == reducer.maker(other).1;
                self.copies.entry((label, *earlier, *name)).or_default()[usize::from(is_same)] += 1;
            }
        }
    }

    /// Each is as nearly true as it can be made: an `origin` allows all but one.
    pub fn false_assertions(&self, spec: &Spec) -> Vec<String> {
        let names = spec.globals.iter().chain(spec.processes().flat_map(Process::binds));
        let names: BTreeSet<Name> = names.copied().filter(|name| name.binding != Binding::Variable).collect();
        let origin = |&(label, variable, held): &(u32, Name, Held)| {
            let allowed = names.iter().filter(|&&name| held != Held::Name(name)).map(Name::to_string);
            let allowed = allowed.chain((held != Held::OfContext).then(|| "context".to_owned()));
            format!("origin(@l{label}, {variable}) in {{{}}}", joined(allowed, ", "))
        };
        let mixed =
            self.copies.iter().filter(|it| it.1[0] > 0).map(|(pair, &[apart, same])| (pair, (same == 0, apart)));

        let mut all: Vec<String> = self.leaked.iter().map(|name| format!("secret {name}")).collect();
        all.extend(rarest(&self.labels).map(|label| format!("unreachable @l{label}")));
        all.extend(rarest(&self.origins).map(origin));
        all.extend(rarest(mixed).map(|(label, left, right)| format!("same_copy(@l{label}, {left}, {right})")));
        all.extend((!self.unmatched.is_empty()).then(|| "agreement".to_owned()));
        all.extend(self.has_replay.then(|| "injective agreement".to_owned()));
        all.extend(self.unmatched.iter().map(|label| format!("agreement @l{label}")));
        all.extend(self.replayed.iter().map(|label| format!("injective agreement @l{label}")));
        all
    }
}

fn rarest<T, Count: Ord>(counted: impl IntoIterator<Item = (T, Count)>) -> impl Iterator<Item = T> {
    let mut counted: Vec<(T, Count)> = counted.into_iter().collect();
    counted.sort_by(|one, other| one.1.cmp(&other.1));
    counted.into_iter().take(OF_A_KIND).map(|it| it.0)
}
