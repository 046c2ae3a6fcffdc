//! BioAmbients: compartments, capabilities that come in pairs, and messages with a direction.

use mobilens_db::Document;
use mobilens_execute::{Event, Value};
use mobilens_lower::{ActionSource, ContextAction, OriginSource};
use mobilens_model::ActionId;
use mobilens_resolve::{AssertionFault, Direction, PairedKind, Prefix, Process, ProcessId, UseId};

use crate::lexicon::{Keyword, Lexicon};
use crate::narrator::Narrator;
use crate::phrase::{Phrase, phrase};
use crate::printer::symbol::Symbol;
use crate::printer::{Notation, Printer};
use crate::quote::Quote;
use crate::typos::did_you_mean;
use crate::vocabulary::{FaultWords, RaceWords, Vocabulary};

pub(super) struct BioAmbients;

const LEXICON: Lexicon = Lexicon {
    processes: &[
        Keyword::new("enter", "enter ${1:n}", "enters a sibling that accepts"),
        Keyword::new("accept", "accept ${1:n}", "lets a sibling enter"),
        Keyword::new("exit", "exit ${1:n}", "leaves a parent that expels"),
        Keyword::new("expel", "expel ${1:n}", "lets a child exit"),
        Keyword::new("merge+", "merge+ ${1:n}", "merges with a sibling"),
        Keyword::new("merge-", "merge- ${1:n}", "merges into a sibling"),
        Keyword::new("local", "", "talks within the compartment"),
        Keyword::new("s2s", "", "talks to a sibling"),
        Keyword::new("p2c", "", "talks to a child"),
        Keyword::new("c2p", "", "talks to the parent"),
    ],
    properties: &[Keyword::new("never", "never ${1:a} inside ${2:b};", "one ambient is never within another")],
    templates: |_| &[],
    nameless_place: Some("compartment"),
    ..Lexicon::PI
};

impl Vocabulary for BioAmbients {
    fn lexicon(&self) -> &'static Lexicon {
        &LEXICON
    }

    /// The head of a compartment without a name is its bracket, which must not be quoted twice.
    fn quote(&self, document: &Document, process: ProcessId, _: &str) -> Option<String> {
        let Process::Ambient { name, body } = document.program.processes[process] else { return None };
        let brackets = if document.program.processes[body] == Process::Nil { "[]" } else { "[…]" };
        document.source.binder_name(document.program.uses[name].binder).is_empty().then(|| brackets.to_owned())
    }

    fn step(&self, narrator: &mut Narrator, event: &Event) -> Option<Phrase> {
        match (narrator.driver(event)?, narrator.driving_prefix(event)) {
            (_, Some((_, &Prefix::Paired { kind, .. }))) | (ActionSource::Context(ContextAction::Paired(kind)), _) => {
                Some(pairing(narrator, event, kind))
            }
            (ActionSource::Context(ContextAction::MakeAmbient), _) => Some("the context makes a compartment".into()),
            // An output shows its place after its message.
            _ => narrator.message(event, 1, crossing),
        }
    }

    fn why_blocked(&self, document: &Document, prefix: &Prefix) -> Option<String> {
        Some(match *prefix {
            Prefix::Output { direction, channel, .. } => {
                format!(
                    "is never received: no {} is ever ready for it",
                    counterpart(document, direction?, "input", channel?)
                )
            }
            Prefix::Input { direction, channel, .. } => {
                let output = counterpart(document, direction?, "output", channel?);
                format!("never gets a message: no {output} is ever ready for it")
            }
            Prefix::Paired { kind, channel } => {
                let (counterpart, channel) = (kind.counterpart().name(), document.used_name(channel));
                let whereabouts = match kind {
                    PairedKind::Exit => "the compartment around its own",
                    PairedKind::Expel => "a compartment inside its own",
                    _ => "a compartment beside its own",
                };
                format!("never happens: no `{counterpart}` on {channel} is ever ready in {whereabouts}")
            }
            _ => return None,
        })
    }

    fn race_over_place(&self, can_dissolve: bool) -> Option<RaceWords> {
        Some(match can_dissolve {
            true => RaceWords {
                outcome: "where its contents end up depends on which comes first",
                label: "merge or go elsewhere",
                advice: "Make one of them wait for the other, or join them with `+`.",
            },
            false => RaceWords {
                outcome: "where it goes depends on which comes first",
                label: "go either way",
                advice: "Put the moves in one sequence, or join them with `+`.",
            },
        })
    }

    fn race_side(&self, _: &Document, prefix: &Prefix) -> Option<String> {
        let &Prefix::Paired { kind, .. } = prefix else { return None };
        Some(if kind == PairedKind::Merge { "merge it away" } else { "move it" }.to_owned())
    }

    fn partners_intro(&self, prefix: &Prefix) -> Option<&'static str> {
        matches!(prefix, Prefix::Paired { .. }).then_some("It can act with")
    }

    /// The compartments that a step crosses or moves are no partners.
    fn is_partner(&self, document: &Document, process: ProcessId) -> bool {
        document.ambient_name(process).is_none()
    }

    fn assertion_fault(&self, name: &str, fault: &AssertionFault) -> Option<FaultWords> {
        match fault {
            AssertionFault::UnknownCompartment { nearest } => Some(FaultWords {
                title: "Unknown compartment",
                message: format!("No compartment is called `{name}`.{}", did_you_mean("", nearest.as_deref())),
                hint: Some(format!("Write `{name}[…]` for the compartment that you mean.")),
            }),
            AssertionFault::Compartment => Some(FaultWords {
                title: "Name is no channel",
                message: format!("`{name}` only identifies a compartment; this claim needs a channel."),
                hint: None,
            }),
            _ => None,
        }
    }
}

impl Notation for BioAmbients {
    fn action(&self, printer: &mut Printer, action: ActionId, frame: &[Symbol]) -> Option<String> {
        let Prefix::Paired { kind, .. } = printer.prefix(action)? else { return None };
        Some(format!("{} {}", kind.name(), printer.name(printer.system.model.actions[action].params[0], frame)))
    }

    fn direction(&self, prefix: &Prefix) -> Option<&'static str> {
        let (Prefix::Output { direction, .. } | Prefix::Input { direction, .. }) = prefix else { return None };
        direction.map(|direction| direction.name())
    }
}

/// The action that a message in this direction needs, such as "`c2p` input on `wake` in a child".
fn counterpart(document: &Document, direction: Direction, action: &str, channel: UseId) -> String {
    let whereabouts = match direction {
        Direction::Local => "the same compartment",
        Direction::Sibling => "a sibling",
        Direction::Child => "a child",
        Direction::Parent => "the parent",
    };
    format!("`{}` {action} on {} in {whereabouts}", direction.counterpart().name(), document.used_name(channel))
}

/// Tells how a capability meets its counterpart.
fn pairing(narrator: &mut Narrator, event: &Event, kind: PairedKind) -> Phrase {
    let Some([mover, host]) = places(event) else { return Phrase::default() };
    let verb = match kind {
        PairedKind::Enter | PairedKind::Accept => " enters ",
        PairedKind::Exit | PairedKind::Expel => " leaves ",
        PairedKind::Merge | PairedKind::Absorb => " merges into ",
    };
    let (mover, host) = (narrator.ambient(event, mover), narrator.ambient(event, host));
    let (one, other) = (capability(narrator, event, 0, kind), capability(narrator, event, 1, kind.counterpart()));
    phrase![mover, verb, host, " by ", one, " and ", other]
}

fn capability(narrator: &mut Narrator, event: &Event, position: usize, kind: PairedKind) -> Phrase {
    let component = &event.components[position];
    match narrator.system.process(component.action) {
        Some(process) => {
            phrase![narrator.document.quote(process), narrator.of_actor(event, position), narrator.bracketed(process)]
        }
        None => phrase![format!("the context's `{}` on ", kind.name()), narrator.value(component.params[0].clone())],
    }
}

/// Tells where a message goes. The phrase starts with a space.
fn crossing(narrator: &mut Narrator, event: &Event) -> Phrase {
    match places(event) {
        Some([from, to]) if from == to => phrase![" ", narrator.place(event, from)],
        Some([from, to]) => {
            phrase![" from ", compartment(narrator, event, from), " to ", compartment(narrator, event, to)]
        }
        None => Phrase::default(),
    }
}

fn compartment(narrator: &mut Narrator, event: &Event, place: Value) -> Phrase {
    match narrator.system.map.origin(place.origin) {
        OriginSource::TopLevel => "the top level".into(),
        _ => narrator.ambient(event, place),
    }
}

/// The places of the two actions that meet.
fn places(event: &Event) -> Option<[Value; 2]> {
    let place = |component: usize| event.components.get(component)?.params.last().cloned();
    Some([place(0)?, place(1)?])
}
