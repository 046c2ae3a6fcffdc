//! The spi-calculus: `let` and events. Terms belong to the model, so shared code tells and prints them.

use std::rc::Rc;

use mobilens_db::Document;
use mobilens_execute::Event;
use mobilens_model::{ActionId, Operand, Role};
use mobilens_resolve::{Expression, ExpressionId, Pattern, PatternId, Prefix, Process, ProcessId, deep};

use crate::lexicon::{Keyword, Lexicon};
use crate::narrator::Narrator;
use crate::phrase::{Phrase, phrase};
use crate::printer::symbol::{Successor, Symbol, Thread, read};
use crate::printer::text::{CUT, before_else};
use crate::printer::{Notation, Printer};
use crate::vocabulary::Vocabulary;

pub(super) struct Spi;

const LEXICON: Lexicon = Lexicon {
    processes: &[
        Keyword::new("let", "let ${1:x} = ${2:term} in $0", "takes a term apart"),
        Keyword::new("begin", "begin(${1:term})", "an event that an `end` must follow"),
        Keyword::new("end", "end(${1:term})", "an event that must follow a `begin`"),
    ],
    messages: &[
        Keyword::new("pk", "pk(${1:key})", "the public half of a key"),
        Keyword::new("senc", "senc(${1:term}, ${2:key})", "encrypts with a shared key"),
        Keyword::new("aenc", "aenc(${1:term}, ${2:key})", "encrypts with a public key"),
        Keyword::new("sign", "sign(${1:term}, ${2:key})", "signs"),
        Keyword::new("hash", "hash(${1:term})", "hashes"),
        Keyword::new("sdec", "sdec(${1:term}, ${2:key})", "undoes `senc`, after `let`"),
        Keyword::new("adec", "adec(${1:term}, ${2:key})", "undoes `aenc`, after `let`"),
        Keyword::new("checksign", "checksign(${1:term}, ${2:key})", "checks a signature, after `let`"),
        Keyword::new("getmessage", "getmessage(${1:term})", "reads what is signed, after `let`"),
    ],
    properties: &[
        Keyword::new("agreement", "agreement;", "each `end` follows a `begin`"),
        Keyword::new("injective", "injective agreement;", "each `end` follows a `begin` of its own"),
    ],
    has_terms: true,
    ..Lexicon::PI
};

impl Vocabulary for Spi {
    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    fn quote(&self, document: &Document, process: ProcessId, head: &str) -> Option<String> {
        let is_let = matches!(document.program.processes[process], Process::Let { .. });
        is_let.then(|| head.trim_end_matches(" in").to_owned())
    }

    fn step(&self, narrator: &mut Narrator, event: &Event) -> Option<Phrase> {
        let (process, Prefix::Event { kind, .. }) = narrator.driving_prefix(event)? else { return None };
        let played = event.components.first()?;
        let value = played.read(*narrator.system.map.written_in(played.action).first()?)?;
        let marked = narrator.applied(kind.name(), &value);
        Some(match narrator.actor(event, 0) {
            Some(actor) => phrase![actor, " does ", marked, narrator.at(process)],
            None => phrase![marked, narrator.aside(process), " happens"],
        })
    }
}

impl Notation for Spi {
    fn thread(&self, printer: &mut Printer, thread: &Thread) -> Option<Vec<String>> {
        let process = &printer.document.program.processes[printer.system.process_at(thread.point)?];
        let Process::Let { matches, names, .. } = process else { return None };
        // A replication that several `!` share is named after the process that it copies.
        let is_replication = printer.system.model.points[thread.point].role == Role::Replication;
        (!is_replication).then(|| vec![binding(printer, thread, matches, names.len())])
    }

    fn action(&self, printer: &mut Printer, action: ActionId, frame: &[Symbol]) -> Option<String> {
        let Prefix::Event { kind, .. } = printer.prefix(action)? else { return None };
        Some(format!("{}({})", kind.name(), printer.name(printer.system.map.written_in(action)[0], frame)))
    }
}

fn binding(printer: &mut Printer, thread: &Thread, matches: &[(PatternId, ExpressionId)], names: usize) -> String {
    let [then, otherwise] = printer.system.model.points[thread.point].actions[..] else { return CUT.to_owned() };
    let Successor { frame, mut started, copy } = printer.successor(then, &thread.slots, &[]);
    let written = printer.system.map.written_in(then);
    let (used, bound) = written.split_at(written.len() - names);
    let mut head = Head { frame: &frame, used: used.iter(), bound: bound.iter(), started: &mut started };

    let (program, depth) = (printer.document.program, printer.scope.depth());
    let value = tuple(matches.iter().map(|&(_, value)| head.expression(printer, value)).collect());
    let patterns = matches.iter().map(|&(pattern, value)| {
        head.pattern(printer, pattern, matches!(program.expressions[value], Expression::Destruct(..)))
    });
    let pattern = tuple(patterns.collect());
    let then = printer.notation.tight(&printer.composition(started));
    printer.scope.close(copy, depth);
    match &printer.after(otherwise, &thread.slots, &[])[..] {
        [] => format!("let {pattern} = {value} in {then}"),
        otherwise => {
            format!("let {pattern} = {value} in {} else {}", before_else(then), printer.notation.tight(otherwise))
        }
    }
}

/// Prints the values and then the patterns of a `let`, with what a thread holds in place of the names that they use.
struct Head<'a> {
    frame: &'a [Symbol],
    used: std::slice::Iter<'a, Operand>,
    bound: std::slice::Iter<'a, Operand>,
    /// What follows the `let` if it succeeds.
    started: &'a mut [Thread],
}

impl Head<'_> {
    fn expression(&mut self, printer: &mut Printer, expression: ExpressionId) -> String {
        let (name, args) = match &printer.document.program.expressions[expression] {
            Expression::Name(_) => return self.used.next().map_or(CUT.to_owned(), |&it| printer.name(it, self.frame)),
            Expression::Construct(function, args) => (function.name(), args),
            Expression::Destruct(destructor, args) => (destructor.name(), args),
        };
        let args: Vec<_> = deep(|| args.iter().map(|&arg| self.expression(printer, arg)).collect());
        format!("{name}({})", args.join(", "))
    }

    /// A placeholder for a name that gets a whole value. What follows has the value itself, unless that is yet to be
    /// built: it may then have the result of a destructor in it, which has no spelling.
    fn stand_in(&mut self, printer: &mut Printer, value: Option<Symbol>) -> Symbol {
        let name = printer.placeholder();
        if let Some(Symbol::Term(_, args)) = value {
            let slots = self.started.iter_mut().flat_map(|thread| &mut thread.slots);
            slots
                .filter(|slot| matches!(slot, Symbol::Term(_, it) if Rc::ptr_eq(it, &args)))
                .for_each(|slot| *slot = name.clone());
        }
        name
    }

    /// `is_part` is whether the value has been taken out of a term.
    fn pattern(&mut self, printer: &mut Printer, pattern: PatternId, is_part: bool) -> String {
        match &printer.document.program.patterns[pattern] {
            Pattern::Name(name) => {
                let symbol = match self.bound.next().map(|&it| read(it, self.frame)) {
                    Some(part) if is_part => part,
                    whole => self.stand_in(printer, whole),
                };
                printer.scope.bind(symbol, printer.document.source.binder_name(*name))
            }
            Pattern::Equal(value) => format!("={}", self.expression(printer, *value)),
            Pattern::Tuple(parts) => tuple(deep(|| parts.iter().map(|&it| self.pattern(printer, it, true)).collect())),
        }
    }
}

fn tuple(parts: Vec<String>) -> String {
    if let [only] = &parts[..] { only.clone() } else { format!("({})", parts.join(", ")) }
}
