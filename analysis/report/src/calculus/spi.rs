//! The spi-calculus: `let` and events. Terms belong to the model, so shared code tells and prints them.

mod steps;

use mobilens_db::Document;
use mobilens_execute::Event;
use mobilens_model::{ActionId, Role};
use mobilens_resolve::{BinderId, Destructor, Prefix, Process, ProcessId};

use crate::lexicon::{Keyword, Lexicon};
use crate::narrator::Narrator;
use crate::phrase::Phrase;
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
    has_roles: true,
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
        steps::step(narrator, event)
    }
}

impl Notation for Spi {
    fn thread(&self, printer: &mut Printer, thread: &Thread) -> Option<Vec<String>> {
        let process = &printer.document.program.processes[printer.system.process_at(thread.point)?];
        let Process::Let { names, destructor, .. } = process else { return None };
        // A replication that several `!` share is named after the process that it copies.
        let is_replication = printer.system.model.points[thread.point].role == Role::Replication;
        (!is_replication).then(|| vec![binding(printer, thread, names, *destructor)])
    }

    fn action(&self, printer: &mut Printer, action: ActionId, frame: &[Symbol]) -> Option<String> {
        let Prefix::Event { kind, .. } = printer.prefix(action)? else { return None };
        Some(format!("{}({})", kind.name(), printer.name(printer.system.map.written_in(action)[0], frame)))
    }
}

fn binding(printer: &mut Printer, thread: &Thread, names: &[BinderId], destructor: Option<Destructor>) -> String {
    let [then, otherwise] = printer.system.model.points[thread.point].actions[..] else { return CUT.to_owned() };
    let Successor { frame, started, copy } = printer.successor(then, &thread.slots, &[]);
    let written = printer.system.map.written_in(then);
    let (args, results) = written.split_at(written.len() - names.len());
    let args = args.iter().map(|&arg| printer.name(arg, &frame)).collect::<Vec<_>>().join(", ");
    let value = destructor.map_or_else(|| args.clone(), |destructor| format!("{}({args})", destructor.name()));

    let (depth, can_fail) = (printer.scope.depth(), destructor.is_some() || names.len() > 1);
    let mut spellings = Vec::new();
    for (&name, &result) in names.iter().zip(results) {
        // Where nothing is taken apart, what follows has the term itself in place of the name.
        let symbol = if can_fail { read(result, &frame) } else { printer.placeholder() };
        spellings.push(printer.scope.bind(symbol, printer.document.source.binder_name(name)));
    }
    let pattern = if let [only] = &spellings[..] { only.clone() } else { format!("({})", spellings.join(", ")) };
    let then = printer.notation.tight(&printer.composition(started));
    printer.scope.close(copy, depth);
    match &printer.after(otherwise, &thread.slots, &[])[..] {
        [] => format!("let {pattern} = {value} in {then}"),
        otherwise => {
            format!("let {pattern} = {value} in {} else {}", before_else(then), printer.notation.tight(otherwise))
        }
    }
}
