//! One step as a clause.

use mobilens_lower::{ActionSource, ContextAction, OriginSource};
use mobilens_resolve::{CapabilityKind, Prefix, ProcessId};
use mobilens_search::{Event, Played, Value};
use mobilens_syntax::{Calculus, TextRange};

use super::Narrator;
use crate::TraceStep;
use crate::phrase::{Phrase, code, list, phrase};
use crate::quote::Quote;

impl Narrator<'_> {
    pub fn step(&mut self, event: &Event) -> TraceStep {
        TraceStep { message: self.clause(event).to_string(), ranges: self.ranges(event), causes: event.causes.clone() }
    }

    pub(super) fn ranges(&self, event: &Event) -> Vec<TextRange> {
        let focus = |process| self.document.focus(process);
        let ranges = |part: &Played| match self.system.map.action(part.action) {
            ActionSource::Entry(definition) => vec![self.document.source.definition_name_range(definition)],
            ActionSource::Meeting { output, input } => vec![focus(output), focus(input)],
            source => source.process().map(focus).into_iter().collect(),
        };
        event.components.iter().flat_map(ranges).collect()
    }

    pub(super) fn clause(&mut self, event: &Event) -> Phrase {
        let Some(driver) = event.components.first() else { return Phrase::default() };
        let partner = event.components.get(1).and_then(|part| self.system.process(part.action));
        match self.system.map.action(driver.action) {
            ActionSource::Prefix(process) => match self.document.prefix(process) {
                Some(Prefix::Output { .. }) => self.message(event, Some(process), partner),
                Some(Prefix::Capability { kind, .. }) => self.movement(event, *kind, Some(process)),
                Some(Prefix::Paired { kind, .. }) => self.pairing(event, *kind),
                Some(Prefix::Join { .. }) => self.reaction(event, process),
                Some(Prefix::Event { .. }) => phrase![self.cite(process), ", happens"],
                _ => phrase![self.cite(process), ", takes a silent step"],
            },
            ActionSource::Meeting { output, input } => self.message(event, Some(output), Some(input)),
            ActionSource::Branch(process) => phrase!["the choice goes to ", self.cite(process)],
            ActionSource::Copy(process) => phrase![self.cite(process), ", starts a copy"],
            ActionSource::Entry(definition) => {
                let line = self.lines.cite(self.document.source.definition_name_range(definition).start());
                phrase![self.document.definition_link(definition), format!(", line {line}, unfolds")]
            }
            ActionSource::Context(ContextAction::Send) => self.message(event, None, partner),
            ActionSource::Context(ContextAction::Capability(kind)) => self.movement(event, kind, None),
            ActionSource::Context(ContextAction::Paired(kind)) => self.pairing(event, kind),
            ActionSource::Context(action) => self.preparation(event, action),
            ActionSource::Ambient(process, _)
            | ActionSource::Test { test: process, .. }
            | ActionSource::Arguments(process)
            | ActionSource::Awaited(process, _)
            | ActionSource::Record(process)
            | ActionSource::Path(process, _) => {
                phrase![self.cite(process), ", goes on"]
            }
        }
    }

    /// `output` is nothing if the context sends, and `input` if it receives.
    fn message(&mut self, event: &Event, output: Option<ProcessId>, input: Option<ProcessId>) -> Phrase {
        let Some((subject, sent)) = event.components[0].params.split_first() else { return Phrase::default() };
        // A message with a direction also shows its place.
        let is_directed = self.document.program.calculus == Calculus::BioAmbients;
        // A meeting within a summand shows its subject again.
        let is_meeting = matches!(self.system.map.action(event.components[0].action), ActionSource::Meeting { .. });
        let sent = &sent[..sent.len().saturating_sub(usize::from(is_directed) + usize::from(is_meeting))];
        let (is, it) = if sent.len() > 1 { ("are", "them") } else { ("is", "it") };
        let values: Vec<_> = sent.iter().map(|value| self.value(value.clone())).collect();
        let what = if sent.is_empty() { "a signal".into() } else { list(values.into_iter(), "and") };
        let whereabouts = match self.names.stem(subject.origin) {
            Some(_) if is_directed => phrase!["on ", self.value(subject.clone()), self.crossing(event)],
            Some(_) => phrase!["on ", self.value(subject.clone())],
            None => self.place(event, subject.clone()),
        };
        let reception = input.map(|input| {
            let names = self.document.received(input).iter().map(|&name| self.document.name(name));
            let names = if sent.is_empty() { Phrase::default() } else { phrase![" as ", list(names, "and")] };
            phrase!["received", names, ", ", self.line(input)]
        });
        match (output, reception) {
            (Some(output), reception) => {
                let reception = reception.unwrap_or_else(|| format!("the context receives {it}").into());
                phrase![what, format!(" {is} sent "), whereabouts, ", ", self.line(output), ", and ", reception]
            }
            (None, Some(reception)) => phrase!["the context sends ", what, " ", whereabouts, ", ", reception],
            (None, None) => phrase!["the context passes ", what, " to itself ", whereabouts],
        }
    }

    /// `capability` is nothing if it is the context's.
    fn movement(&mut self, event: &Event, kind: CapabilityKind, capability: Option<ProcessId>) -> Phrase {
        let subject = |part: Option<&Played>| part.and_then(|part| part.params.first().cloned());
        let Some((here, target)) = subject(event.components.first()).zip(subject(event.components.last())) else {
            return Phrase::default();
        };
        let (verb, preposition) = match kind {
            CapabilityKind::In => (" enters ", " into "),
            CapabilityKind::Out => (" leaves ", " out of "),
            CapabilityKind::Open => {
                let (target, place) = (self.ambient(event, target), self.place(event, here));
                return match capability {
                    Some(capability) => phrase![target, " is opened ", place, " by ", self.cite(capability)],
                    None => phrase!["the context opens ", target, " ", place],
                };
            }
        };
        let (mover, target) = (self.ambient(event, here), self.ambient(event, target));
        match capability {
            Some(capability) => phrase![mover, verb, target, " by ", self.cite(capability)],
            None => phrase!["the context moves ", mover, preposition, target],
        }
    }

    /// What the context does by itself.
    fn preparation(&mut self, event: &Event, action: ContextAction) -> Phrase {
        let picks: Vec<_> = event.picks.iter().map(|value| self.value(value.clone())).collect();
        let picks = list(picks.into_iter(), "and");
        match action {
            ContextAction::MakeAmbient if event.picks.is_empty() => "the context makes a compartment".into(),
            ContextAction::MakeAmbient => phrase!["the context makes an ambient named ", picks],
            ContextAction::Follow => phrase!["the context starts to follow ", picks],
            ContextAction::BuildPath(CapabilityKind::In) => phrase!["the context builds a path that enters ", picks],
            ContextAction::BuildPath(CapabilityKind::Out) => phrase!["the context builds a path that leaves ", picks],
            ContextAction::BuildPath(CapabilityKind::Open) => phrase!["the context builds a path that opens ", picks],
            ContextAction::JoinPaths => phrase!["the context joins ", picks, " into one path"],
            _ => "the context takes a step".into(),
        }
    }

    pub(super) fn place(&mut self, event: &Event, place: Value) -> Phrase {
        match self.system.map.origin(place.origin) {
            OriginSource::TopLevel => "at the top level".into(),
            _ => phrase!["in ", self.ambient(event, place)],
        }
    }

    pub(super) fn ambient(&mut self, event: &Event, identity: Value) -> Phrase {
        match event.ambients.iter().find(|ambient| ambient.0 == identity) {
            Some((_, name)) => self.named_ambient(identity, name.clone()),
            None => "an ambient".into(),
        }
    }

    pub(super) fn named_ambient(&mut self, identity: Value, name: Value) -> Phrase {
        match self.system.map.origin(identity.origin) {
            OriginSource::ContextAmbient => phrase!["the context's ", self.value(name)],
            OriginSource::Ambient(ambient) if self.names.stem(name.origin) == Some("") => {
                format!("the compartment of {}", self.line(ambient)).into()
            }
            _ => self.value(name),
        }
    }

    pub fn value(&mut self, value: Value) -> Phrase {
        if value.is_term() {
            return self.term(&value);
        }
        let remark = if self.names.introduce(value.clone()) { " (a new name)" } else { "" };
        match (self.names.spell(value.clone()), self.system.map.origin(value.origin)) {
            (Some(name), _) => phrase![code(name), remark],
            (None, OriginSource::Path(path)) => {
                phrase!["the path ", code(self.document.excerpt(self.document.source.process_range(path)))]
            }
            (None, _) => "a path of the context's".into(),
        }
    }
}
