//! The join-calculus: reaction rules, and the `def` around them.

use mobilens_db::Document;
use mobilens_execute::Event;
use mobilens_resolve::{Awaited, BinderId, Prefix, Process, ProcessId};

use crate::lexicon::{Keyword, Lexicon};
use crate::narrator::Narrator;
use crate::phrase::{Phrase, code, list, phrase};
use crate::printer::symbol::{Successor, Thread};
use crate::printer::text::{CUT, WIDTH, parallel, tight};
use crate::printer::{Notation, Printer};
use crate::quote::Quote;
use crate::vocabulary::Vocabulary;

pub(super) struct Join;

const LEXICON: Lexicon = Lexicon {
    processes: &[Keyword::new("def", "def ${1:x}<${2:u}> |> ${3:0} in $0", "reaction rules")],
    templates: |_| &[],
    ..Lexicon::PI
};

impl Vocabulary for Join {
    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    fn quote(&self, document: &Document, process: ProcessId, head: &str) -> Option<String> {
        let range = |process| document.source.process_range(process);
        match document.program.processes[process] {
            Process::Prefix { prefix: Prefix::Join { .. }, .. } => Some(format!("{head} |> …")),
            // A `def` is a restriction around a composition that has no text of its own.
            Process::Restriction { body, .. } if range(body) == range(process) => Some(format!("{head} …")),
            _ => None,
        }
    }

    fn restricted_by(&self, document: &Document, binder: BinderId) -> &'static str {
        if document.is_defined_by_rules(binder) { "def" } else { "new" }
    }

    fn step(&self, narrator: &mut Narrator, event: &Event) -> Option<Phrase> {
        let (rule, Prefix::Join { .. }) = narrator.driving_prefix(event)? else { return None };
        let messages: Vec<_> = (1..event.components.len()).map(|it| taken(narrator, event, it)).collect();
        let rule = match (narrator.actor(event, 0), narrator.cited(rule)) {
            (Some(who), _) => phrase!["the rule of ", who, narrator.bracketed(rule)],
            (None, Some(line)) => phrase!["the rule of ", line],
            (None, None) => "this rule".into(),
        };
        Some(phrase![rule, " takes ", list(messages.into_iter(), "and")])
    }

    fn why_blocked(&self, document: &Document, prefix: &Prefix) -> Option<String> {
        Some(match *prefix {
            Prefix::Output { channel, .. } => {
                format!("is never used: no rule that waits on {} ever fires with it", document.used_name(channel?))
            }
            Prefix::Join { .. } => "never fires: the messages that it waits for are never all there at once".to_owned(),
            _ => return None,
        })
    }

    fn partners_intro(&self, prefix: &Prefix) -> Option<&'static str> {
        matches!(prefix, Prefix::Join { .. }).then_some("It can receive from")
    }
}

impl Notation for Join {
    /// All rules that are there at once share one `def`, since their names are spelled apart.
    fn composition(&self, printer: &mut Printer, mut threads: Vec<Thread>) -> Vec<String> {
        let rules: Vec<_> = threads.extract_if(.., |thread| as_rule(printer, thread).is_some()).collect();
        if rules.is_empty() { printer.nested(threads) } else { vec![def(printer, &rules, threads)] }
    }

    /// A `def` reaches as far to the right as it can.
    fn tight(&self, operands: &[String]) -> String {
        match operands {
            [only] if only.starts_with("def ") => format!("({only})"),
            _ => tight(operands),
        }
    }
}

/// A message that a rule takes, such as "`job<ctx>` from the context".
fn taken(narrator: &mut Narrator, event: &Event, component: usize) -> Phrase {
    let message = &event.components[component];
    let names: Vec<_> = message.params.iter().filter_map(|value| narrator.names.spell(value.clone())).collect();
    let Some((channel, sent)) = names.split_first() else { return Phrase::default() };
    message.params.iter().for_each(|value| _ = narrator.names.introduce(value.clone()));
    let sender = match (narrator.system.process(message.action), narrator.actor(event, component)) {
        (None, _) => " from the context".into(),
        (Some(output), Some(who)) => phrase![" from ", who, narrator.bracketed(output)],
        (Some(output), None) => narrator.cited(output).map(|line| phrase![" from ", line]).unwrap_or_default(),
    };
    phrase![code(format!("{channel}<{}>", sent.join(", "))), sender]
}

fn as_rule<'a>(printer: &Printer<'a, '_>, thread: &Thread) -> Option<(ProcessId, &'a [Awaited], &'a [BinderId])> {
    let process = printer.system.process_at(thread.point)?;
    let Prefix::Join { pattern, names } = printer.document.prefix(process)? else { return None };
    Some((process, pattern, names))
}

fn def(printer: &mut Printer, rules: &[Thread], others: Vec<Thread>) -> String {
    let rules: Vec<_> = rules.iter().map(|thread| rule(printer, thread).unwrap_or_else(|| CUT.to_owned())).collect();
    let body = parallel(&printer.composition(others));
    let width = rules.iter().chain([&body]).map(|text| text.chars().count() + " and ".len()).sum::<usize>();
    let gap = if printer.open_points.is_empty() && width > WIDTH { "\n" } else { " " };
    format!("def {}{gap}in {body}", rules.join(&format!("{gap}and ")))
}

fn rule(printer: &mut Printer, thread: &Thread) -> Option<String> {
    let (process, pattern, names) = as_rule(printer, thread).filter(|_| !printer.is_too_deep())?;
    printer.actions_left = printer.actions_left.checked_sub(1)?;
    let action = printer.system.model.points[thread.point].actions[0];
    let received: Vec<_> = names.iter().map(|_| printer.placeholder()).collect();
    let depth = printer.scope.enter_thread(&thread.slots);
    printer.open_points.push(thread.point);
    let Successor { frame, started, copy } = printer.successor(action, &thread.slots, &received);

    let mut bound = received.into_iter().zip(names.iter().map(|&name| printer.document.source.binder_name(name)));
    let mut messages = Vec::new();
    for (awaited, &channel) in pattern.iter().zip(&printer.system.model.actions[action].params) {
        let channel = printer.name(channel, &frame);
        let names: Vec<_> =
            bound.by_ref().take(awaited.length).map(|(it, stem)| printer.scope.bind(it, stem)).collect();
        messages.push(format!("{channel}<{}>", names.join(", ")));
    }
    let operands = printer.composition(started);
    let front = printer.scope.declare(copy);
    printer.scope.close(copy, depth);
    printer.open_points.pop();
    let is_plain = front.is_empty() && operands.len() > 1;
    let result = if is_plain { parallel(&operands) } else { front + &printer.notation.tight(&operands) };
    Some(format!("{}{} |> {result}", printer.label(Some(process)), messages.join(" | ")))
}
