//! The steps of compartments.

use mobilens_lower::OriginSource;
use mobilens_resolve::PairedKind;
use mobilens_search::{Event, Played, Value};

use super::Narrator;
use crate::phrase::{Phrase, phrase};
use crate::quote::Quote;

impl Narrator<'_> {
    /// A capability and its counterpart.
    pub(super) fn pairing(&mut self, event: &Event, kind: PairedKind) -> Phrase {
        let Some([mover, host]) = places(event) else { return Phrase::default() };
        let verb = match kind {
            PairedKind::Enter | PairedKind::Accept => " enters ",
            PairedKind::Exit | PairedKind::Expel => " leaves ",
            PairedKind::Merge | PairedKind::Absorb => " merges into ",
        };
        let (mover, host) = (self.ambient(event, mover), self.ambient(event, host));
        let (one, other) =
            (self.share(&event.components[0], kind), self.share(&event.components[1], kind.counterpart()));
        phrase![mover, verb, host, " by ", one, " and ", other]
    }

    fn share(&mut self, part: &Played, kind: PairedKind) -> Phrase {
        match self.system.process(part.action) {
            Some(process) => phrase![self.document.quote(process), format!(" ({})", self.line(process))],
            None => phrase![format!("the context's `{}` on ", kind.name()), self.value(part.params[0].clone())],
        }
    }

    /// Where a message goes, after a space.
    pub(super) fn crossing(&mut self, event: &Event) -> Phrase {
        match places(event) {
            Some([from, to]) if from == to => phrase![" ", self.place(event, from)],
            Some([from, to]) => phrase![" from ", self.side(event, from), " to ", self.side(event, to)],
            None => Phrase::default(),
        }
    }

    fn side(&mut self, event: &Event, place: Value) -> Phrase {
        match self.system.map.origin(place.origin) {
            OriginSource::TopLevel => "the top level".into(),
            _ => self.ambient(event, place),
        }
    }
}

/// Of the two actions that meet.
fn places(event: &Event) -> Option<[Value; 2]> {
    let place = |part: usize| event.components.get(part)?.params.last().cloned();
    Some([place(0)?, place(1)?])
}
