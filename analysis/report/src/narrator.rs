//! Words for the values, places and messages of a run, from which each calculus builds the clauses for its steps.

use mobilens_db::{AnalysedSystem, Document, Lines};
use mobilens_execute::{Event, Value};
use mobilens_lower::{ActionSource, ContextAction, OriginSource};
use mobilens_resolve::{Function, Prefix, ProcessId};

use crate::names::Names;
use crate::phrase::{Phrase, code, list, phrase};
use crate::quote::Quote;
use crate::roles::{Roles, Turn};

/// After this many bytes of a term, what is left of each list is cut. A term can double in size with every step.
const LONGEST_TERM: usize = 200;

pub(crate) struct Narrator<'a> {
    pub document: &'a Document<'a>,
    pub system: AnalysedSystem<'a>,
    pub lines: &'a Lines,
    pub names: Names<'a>,
    /// Nothing in a calculus whose steps name no role.
    pub roles: Option<Roles<'a>>,
}

/// The pieces of a clause about a message.
pub(crate) struct Exchange {
    pub what: Phrase,
    /// The verb and the pronoun that agree with `what`.
    pub is: &'static str,
    pub it: &'static str,
    /// Such as "on `net`".
    pub whereabouts: Phrase,
    /// Such as ", line 3". Nothing if the context sends.
    pub sent_at: Option<Phrase>,
    /// Such as " as `x`, line 5". Nothing if the context receives.
    pub received_at: Option<Phrase>,
}

impl<'a> Narrator<'a> {
    /// Where the first component of a step comes from.
    pub fn driver(&self, event: &Event) -> Option<ActionSource> {
        Some(self.system.map.action(event.components.first()?.action))
    }

    /// The role and the run of one component of a step, if it has one.
    pub fn role(&mut self, event: &Event, component: usize) -> Option<Phrase> {
        let played = event.components.get(component)?;
        self.roles.as_mut()?.name(Turn { step: event.number, component }, played.thread, played.action)
    }

    /// The prefix of the text that is the first component of a step, if there is one.
    pub fn driving_prefix(&self, event: &Event) -> Option<(ProcessId, &'a Prefix)> {
        let ActionSource::Prefix(process) = self.driver(event)? else { return None };
        Some((process, self.document.prefix(process)?))
    }

    /// Tells a step if it passes a message. The output shows `extra_params` values after the message, and `route` says
    /// what follows the channel.
    pub fn message(
        &mut self,
        event: &Event,
        extra_params: usize,
        route: fn(&mut Narrator, &Event) -> Phrase,
    ) -> Option<Phrase> {
        let Exchange { what, is, it, whereabouts, sent_at, received_at } = self.exchange(event, extra_params, route)?;
        Some(match (sent_at, received_at.map(|at| phrase!["received", at])) {
            (Some(sent_at), reception) => {
                let reception = reception.unwrap_or_else(|| format!("the context receives {it}").into());
                phrase![what, format!(" {is} sent "), whereabouts, sent_at, ", and ", reception]
            }
            (None, Some(reception)) => phrase!["the context sends ", what, " ", whereabouts, ", ", reception],
            (None, None) => phrase!["the context passes ", what, " to itself ", whereabouts],
        })
    }

    /// The pieces of [`Self::message`].
    pub fn exchange(
        &mut self,
        event: &Event,
        extra_params: usize,
        route: fn(&mut Narrator, &Event) -> Phrase,
    ) -> Option<Exchange> {
        let receiver = event.components.get(1).and_then(|component| self.system.process(component.action));
        // The context has no process for its output or input.
        let (output, input, extra_params) = match (self.driver(event)?, self.driving_prefix(event)) {
            (_, Some((output, Prefix::Output { .. }))) => (Some(output), receiver, extra_params),
            // A meeting within a summand shows its subject again.
            (ActionSource::Meeting { output, input }, _) => (Some(output), Some(input), extra_params + 1),
            (ActionSource::Context(ContextAction::Send), _) => (None, receiver, extra_params),
            _ => return None,
        };
        let (subject, sent) = event.components[0].params.split_first()?;
        let sent = &sent[..sent.len().saturating_sub(extra_params)];
        let (is, it) = if sent.len() > 1 { ("are", "them") } else { ("is", "it") };
        let values: Vec<_> = sent.iter().map(|value| self.value(value.clone())).collect();
        let what = if sent.is_empty() { "a signal".into() } else { list(values.into_iter(), "and") };
        let whereabouts = match self.names.stem(subject.origin) {
            Some(_) => phrase!["on ", self.value(subject.clone()), route(self, event)],
            None => self.place(event, subject.clone()),
        };
        let received_at = input.map(|input| {
            let names = self.document.received(input).iter().map(|&name| self.document.name(name));
            let names = if sent.is_empty() { Phrase::default() } else { phrase![" as ", list(names, "and")] };
            phrase![names, ", ", self.line(input)]
        });
        let sent_at = output.map(|output| phrase![", ", self.line(output)]);
        Some(Exchange { what, is, it, whereabouts, sent_at, received_at })
    }

    pub fn place(&mut self, event: &Event, place: Value) -> Phrase {
        match self.system.map.origin(place.origin) {
            OriginSource::TopLevel => "at the top level".into(),
            _ => phrase!["in ", self.ambient(event, place)],
        }
    }

    pub fn ambient(&mut self, event: &Event, identity: Value) -> Phrase {
        match event.ambients.iter().find(|ambient| ambient.0 == identity) {
            Some((_, name)) => self.named_ambient(identity, name.clone()),
            None => "an ambient".into(),
        }
    }

    pub fn named_ambient(&mut self, identity: Value, name: Value) -> Phrase {
        match self.system.map.origin(identity.origin) {
            OriginSource::ContextAmbient => phrase!["the context's ", self.value(name)],
            OriginSource::Ambient(ambient) if self.names.stem(name.origin) == Some("") => {
                format!("the {} of {}", self.names.nameless_place.unwrap_or("ambient"), self.line(ambient)).into()
            }
            _ => self.value(name),
        }
    }

    pub fn value(&mut self, value: Value) -> Phrase {
        if value.is_term() {
            return self.applied("", &value);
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

    /// A value after a keyword, as in `begin(a, b)`. Without a keyword it is the value alone.
    pub fn applied(&mut self, keyword: &str, value: &Value) -> Phrase {
        let (mut text, mut made_up) = (String::new(), Vec::new());
        self.write_term(value, &mut text, &mut made_up);
        let is_bare = keyword.is_empty() || self.system.map.origin(value.origin) == OriginSource::Term(Function::Tuple);
        let text = if is_bare { format!("{keyword}{text}") } else { format!("{keyword}({text})") };
        match made_up.len() {
            0 => code(text),
            1 => phrase![code(text), " (", made_up.remove(0), " is a new name)"],
            _ => phrase![code(text), " (", list(made_up.into_iter(), "and"), " are new names)"],
        }
    }

    fn write_term(&mut self, value: &Value, text: &mut String, made_up: &mut Vec<Phrase>) {
        let OriginSource::Term(function) = self.system.map.origin(value.origin) else {
            let is_new = self.names.introduce(value.clone());
            let name = self.names.spell(value.clone()).unwrap_or_default();
            *text += &name;
            return made_up.extend(is_new.then(|| code(name)));
        };
        *text += function.name();
        for (position, arg) in value.args().iter().enumerate() {
            *text += if position == 0 { "(" } else { ", " };
            if text.len() > LONGEST_TERM {
                text.push('…');
                break;
            }
            self.write_term(arg, text, made_up);
        }
        text.push(')');
    }

    /// The present point in the numbering of names and of runs, to go back to with [`Self::forget_since`].
    pub fn mark(&self) -> [usize; 2] {
        [self.names.mark(), self.roles.as_ref().map_or(0, Roles::mark)]
    }

    pub fn forget_since(&mut self, [names, runs]: [usize; 2]) {
        self.names.forget_since(names);
        self.roles.iter_mut().for_each(|roles| roles.forget_since(runs));
    }

    pub fn line(&self, process: ProcessId) -> String {
        format!("line {}", self.lines.cite(self.document.focus(process).start()))
    }

    /// A process with its line, such as "`net<key>`, line 3".
    pub fn cite(&self, process: ProcessId) -> Phrase {
        phrase![self.document.quote(process), ", ", self.line(process)]
    }
}
