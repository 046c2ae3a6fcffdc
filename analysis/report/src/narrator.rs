//! Words for the values, places and messages of a run, from which each calculus builds the clauses for its steps.

use mobilens_db::{Analysed, AnalysedSystem, Document, Lines};
use mobilens_execute::{Event, Value};
use mobilens_lower::{ActionSource, ContextAction, OriginSource};
use mobilens_resolve::{Function, Prefix, ProcessId};

use crate::names::Names;
use crate::phrase::{Phrase, code, list, phrase};
use crate::quote::Quote;
use crate::roles::Roles;

/// After this many bytes of a term, what is left of each list is cut. A term can double in size with every step.
const LONGEST_TERM: usize = 200;

pub(crate) struct Narrator<'a> {
    pub document: &'a Document<'a>,
    pub system: AnalysedSystem<'a>,
    pub lines: &'a Lines,
    pub names: Names<'a>,
    pub roles: Roles<'a>,
    /// The line that is shown beside the words, so that they need not cite it.
    pub shown_line: Option<usize>,
}

impl<'a> Narrator<'a> {
    pub fn new(analysed: &'a Analysed<'a>, system: AnalysedSystem<'a>, names: Names<'a>) -> Self {
        let (document, lines) = (&analysed.document, analysed.lines());
        Self { document, system, lines, names, roles: Roles::new(document, system), shown_line: None }
    }

    /// Where the first component of a step comes from.
    pub fn driver(&self, event: &Event) -> Option<ActionSource> {
        Some(self.system.map.action(event.components.first()?.action))
    }

    /// Who plays one component of a step, if it has a name.
    pub fn actor(&self, event: &Event, component: usize) -> Option<Phrase> {
        let components: Vec<_> = event.components.iter().map(|played| (played.thread, played.action)).collect();
        self.roles.names(event.number, &components).into_iter().nth(component)?
    }

    /// Such as " of `Agent` #2", or nothing.
    pub fn of_actor(&self, event: &Event, component: usize) -> Phrase {
        self.actor(event, component).map(|actor| phrase![" of ", actor]).unwrap_or_default()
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
        let partner = event.components.get(1).and_then(|component| self.system.process(component.action));
        // The context has no process for its output or input.
        let (output, input, extra_params) = match (self.driver(event)?, self.driving_prefix(event)) {
            (_, Some((output, Prefix::Output { .. }))) => (Some(output), partner, extra_params),
            // A meeting within a summand shows its subject again.
            (ActionSource::Meeting { output, input }, _) => (Some(output), Some(input), extra_params + 1),
            (ActionSource::Context(ContextAction::Send), _) => (None, partner, extra_params),
            _ => return None,
        };
        let (subject, sent) = event.components[0].params.split_first()?;
        let sent = &sent[..sent.len().saturating_sub(extra_params)];
        let (is, it, it_is) = if sent.len() > 1 { ("are", "them", "they are") } else { ("is", "it", "it is") };
        let values: Vec<_> = sent.iter().map(|value| self.value(value.clone())).collect();
        let what = if sent.is_empty() { "a signal".into() } else { list(values.into_iter(), "and") };
        let whereabouts = match self.names.stem(subject.origin) {
            Some(_) => phrase![" on ", self.value(subject.clone()), route(self, event)],
            None => phrase![" ", self.place(event, subject.clone())],
        };
        let (sender, receiver) = (self.actor(event, 0), self.actor(event, event.components.len().min(2) - 1));
        let reception = input.map(|input| match (sent, &receiver) {
            ([], None) => self.cited(input).map(|line| format!(" on {line}")).unwrap_or_default().into(),
            ([], Some(_)) => self.at(input).into(),
            _ => {
                let names = self.document.received(input).iter().map(|&name| self.document.name(name));
                phrase![" as ", list(names, "and"), self.at(input)]
            }
        });
        let Some(output) = output else {
            return Some(match (receiver, reception) {
                (Some(who), Some(how)) => phrase![who, " receives ", what, " from the context", whereabouts, how],
                (None, Some(how)) => {
                    let link = if sent.is_empty() { ", and it is received" } else { ", received" };
                    phrase!["the context sends ", what, whereabouts, link, how]
                }
                (_, None) => phrase!["the context passes ", what, " to itself", whereabouts],
            });
        };
        let whereabouts = phrase![whereabouts, self.at(output)];
        let receiving = match (receiver, reception, &sender) {
            (_, None, Some(who)) if event.ambients.is_empty() => {
                return Some(phrase![who.clone(), " sends ", what, " to the context", whereabouts]);
            }
            (_, None, _) => phrase!["the context receives ", it],
            (Some(who), Some(how), _) => phrase![who, " receives ", it, how],
            (None, Some(how), Some(_)) => phrase![it_is, " received", how],
            (None, Some(how), None) => phrase!["received", how],
        };
        let sending = match sender {
            Some(who) => phrase![who, " sends ", what],
            None => phrase![what, format!(" {is} sent")],
        };
        Some(phrase![sending, whereabouts, ", and ", receiving])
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

    pub fn line(&self, process: ProcessId) -> String {
        format!("line {}", self.lines.cite(self.document.focus(process).start()))
    }

    /// The line of a process, unless that is shown beside the words.
    pub fn cited(&self, process: ProcessId) -> Option<String> {
        let line = self.lines.number(self.document.focus(process).start());
        (self.shown_line != Some(line)).then(|| self.line(process))
    }

    /// Such as ", line 3".
    pub fn at(&self, process: ProcessId) -> String {
        self.cited(process).map(|line| format!(", {line}")).unwrap_or_default()
    }

    /// Such as ", line 3,", for the middle of a clause.
    pub fn aside(&self, process: ProcessId) -> String {
        self.cited(process).map(|line| format!(", {line},")).unwrap_or_default()
    }

    /// Such as " (line 3)".
    pub fn bracketed(&self, process: ProcessId) -> String {
        self.cited(process).map(|line| format!(" ({line})")).unwrap_or_default()
    }

    /// A process with its line, such as "`net<key>`, line 3".
    pub fn cite(&self, process: ProcessId) -> Phrase {
        phrase![self.document.quote(process), self.at(process)]
    }
}
