//! Mobile ambients: capabilities, local messages and paths.

mod leaks;
mod paths;
mod steps;

use mobilens_db::{AnalysedSystem, Document};
use mobilens_execute::Event;
use mobilens_lower::{ActionSource, ContextAction};
use mobilens_model::ActionId;
use mobilens_prove::Leak;
use mobilens_resolve::{CapabilityKind, Prefix, ProcessId};

use crate::lexicon::{Keyword, Lexicon};
use crate::narrator::Narrator;
use crate::phrase::Phrase;
use crate::printer::symbol::{Symbol, Thread};
use crate::printer::{Notation, Printer};
use crate::quote::Quote;
use crate::vocabulary::{Exposure, RaceWords, Vocabulary};

pub(super) struct Ambients;

const LEXICON: Lexicon = Lexicon {
    processes: &[
        Keyword::new("in", "in ${1:n}", "enters a sibling"),
        Keyword::new("out", "out ${1:n}", "leaves the parent"),
        Keyword::new("open", "open ${1:n}", "dissolves a boundary"),
        Keyword::new("in_", "in_ ${1:n}", "lets an ambient in"),
        Keyword::new("out_", "out_ ${1:n}", "lets an ambient out"),
        Keyword::new("open_", "", "agrees to be opened"),
    ],
    messages: &[
        Keyword::new("in", "in ${1:n}", "a step of a path"),
        Keyword::new("out", "out ${1:n}", "a step of a path"),
        Keyword::new("open", "open ${1:n}", "a step of a path"),
    ],
    properties: &[Keyword::new("never", "never ${1:a} inside ${2:b};", "one ambient is never within another")],
    templates: |_| TEMPLATES,
    ..Lexicon::PI
};

const TEMPLATES: &[Keyword] = &[
    Keyword::new("ambient", "${1:n}[$0]", "a named place"),
    Keyword::new("send", "<${1:x}>", "a local message"),
    Keyword::new("receive", "(${1:x}).$0", "a local input"),
];

impl Vocabulary for Ambients {
    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    fn step(&self, narrator: &mut Narrator, event: &Event) -> Option<Phrase> {
        steps::clause(narrator, event)
    }

    fn why_blocked(&self, document: &Document, prefix: &Prefix) -> Option<String> {
        Some(match *prefix {
            Prefix::Output { channel: None, .. } => {
                "is never received: no input in the same ambient is ever ready for it".to_owned()
            }
            Prefix::Input { channel: None, .. } => {
                "never gets a message: no output in the same ambient is ever ready for it".to_owned()
            }
            Prefix::Follow(path) => format!("is never followed: {} never holds a path", document.used_name(path)),
            Prefix::CoCapability { guest: None, .. } => {
                "is never used: nothing ever opens the ambient around it".to_owned()
            }
            Prefix::CoCapability { kind, guest: Some(guest) } => {
                let way = if kind == CapabilityKind::In { "enter" } else { "leave" };
                format!("is never used: no ambient {} is ever ready to {way} here", document.used_name(guest))
            }
            Prefix::Capability { kind, target } if document.program.needs_consent => {
                let (target, keyword) = (document.used_name(target), keyword(kind));
                format!("never happens: no ambient {target} within reach agrees with `{keyword}_`")
            }
            Prefix::Capability { kind, target } => {
                let target = document.used_name(target);
                match kind {
                    CapabilityKind::In => {
                        format!("never happens: it is never in an ambient that has {target} beside it")
                    }
                    CapabilityKind::Out => {
                        format!("never happens: it is never in an ambient that is directly inside {target}")
                    }
                    CapabilityKind::Open => format!("never happens: no ambient {target} is ever beside it"),
                }
            }
            _ => return None,
        })
    }

    fn race_over_place(&self, can_dissolve: bool) -> Option<RaceWords> {
        Some(match can_dissolve {
            true => RaceWords {
                outcome: "it can move or be opened, depending on which comes first",
                label: "move or be opened",
                advice: "Make one of them wait for the other.",
            },
            false => RaceWords {
                outcome: "where it goes depends on which comes first",
                label: "go either way",
                advice: "Put the moves in one sequence, as in `in a.in b`.",
            },
        })
    }

    fn race_side(&self, document: &Document, prefix: &Prefix) -> Option<String> {
        let &Prefix::Capability { kind, target } = prefix else { return None };
        Some(match kind {
            CapabilityKind::In => format!("move it into {}", document.used_name(target)),
            CapabilityKind::Out => format!("move it out of {}", document.used_name(target)),
            CapabilityKind::Open => "open it".to_owned(),
        })
    }

    fn exposure(
        &self,
        document: &Document,
        system: &AnalysedSystem,
        leak: &Leak,
        output: ProcessId,
        may: &str,
    ) -> Option<Exposure> {
        Some(leaks::exposure(document, system, leak, output, may))
    }

    fn partners_intro(&self, prefix: &Prefix) -> Option<&'static str> {
        match prefix {
            Prefix::Follow(_) => Some("It can follow a path from"),
            Prefix::CoCapability { .. } => Some("It can act with"),
            _ => None,
        }
    }
}

impl Notation for Ambients {
    fn is_auxiliary(&self, printer: &Printer, action: ActionId) -> bool {
        paths::is_auxiliary(printer, action)
    }

    fn auxiliary_value(&self, printer: &mut Printer, path: Symbol) -> Option<String> {
        paths::in_message(printer, path)
    }

    fn thread(&self, printer: &mut Printer, thread: &Thread) -> Option<Vec<String>> {
        paths::thread(printer, thread)
    }

    fn action(&self, printer: &mut Printer, action: ActionId, frame: &[Symbol]) -> Option<String> {
        let (source, params) = (printer.system.map.action(action), &printer.system.model.actions[action].params);
        match (source, printer.prefix(action)) {
            (_, Some(&Prefix::Capability { kind, .. }))
            | (ActionSource::Context(ContextAction::Capability(kind)), _) => {
                Some(format!("{} {}", keyword(kind), printer.name(params[1], frame)))
            }
            (_, Some(&Prefix::CoCapability { kind, guest })) => {
                let guest = guest.map(|_| format!(" {}", printer.name(params[1], frame))).unwrap_or_default();
                Some(format!("{}_{guest}", keyword(kind)))
            }
            _ => None,
        }
    }
}

fn keyword(kind: CapabilityKind) -> &'static str {
    match kind {
        CapabilityKind::In => "in",
        CapabilityKind::Out => "out",
        CapabilityKind::Open => "open",
    }
}
