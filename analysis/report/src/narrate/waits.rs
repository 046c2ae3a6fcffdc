//! Why a thread can never act again: who it waits for, and who that one waits for.

use mobilens_execute::{Evidence, Wait};
use mobilens_lower::Value;
use mobilens_model::ActionId;
use mobilens_resolve::ProcessId;
use rustc_hash::FxHashSet;

use crate::narrator::Narrator;
use crate::phrase::{Phrase, phrase};
use crate::quote::Quote;
use crate::trace::{Cited, TraceWait};

/// One way from the first thread through those that it waits for. It ends where it closes, or where nobody is left.
pub(super) fn chain(narrator: &mut Narrator, evidence: &Evidence) -> Vec<TraceWait> {
    let Evidence::Stuck(waits) = evidence else { return Vec::new() };
    let (mut chain, mut places, mut current) = (Vec::new(), vec![None; waits.len()], 0);
    while let Some(wait) = waits.get(current).filter(|_| places[current].is_none()) {
        places[current] = Some(chain.len());
        // A cycle is listed in its order.
        let next = (current + 1) % waits.len();
        let giver = wait.givers.iter().min_by_key(|&&(giver, _)| (giver == current, giver != next, giver));
        let action = waiting(narrator, wait);
        let position = |giver: usize| places[giver].unwrap_or(chain.len() + 1);
        let told = giver.map(|&(giver, partner)| (position(giver), cited(narrator, place(narrator, partner))));
        let name = narrator.roles.name(wait.thread.id, wait.action).map(|name| name.to_string());
        chain.push(TraceWait { name, action, giver: told });
        current = giver.map_or(current, |&(giver, _)| giver);
    }
    if chain.iter().filter_map(|wait| wait.name.as_ref()).collect::<FxHashSet<_>>().len() < chain.len() {
        chain.iter_mut().for_each(|wait| wait.name = None);
    }
    chain
}

/// The positions of the waits that are told: all of a short chain, and of a long one the first two and the last.
pub(crate) fn told(chain: &[TraceWait]) -> impl Iterator<Item = usize> {
    (0..chain.len()).filter(|&position| position < 2 || position + 1 == chain.len())
}

/// Names a thread of a chain, as in "`Refund`" or "thread 2".
pub(crate) fn which(chain: &[TraceWait], position: usize) -> String {
    let numbered = || if chain.len() == 1 { "a thread".to_owned() } else { format!("thread {}", position + 1) };
    chain[position].name.clone().unwrap_or_else(numbered)
}

/// Says who is stuck, and why. `waits` are all that the run has, of which `chain` follows some.
pub(super) fn clause(chain: &[TraceWait], waits: &[Wait]) -> Phrase {
    let cite = |it: &Cited| format!("{} ({})", it.quote, it.remark);
    let mut text = String::new();
    for position in told(chain) {
        let (TraceWait { action, giver, .. }, who) = (&chain[position], which(chain, position));
        text += &match position {
            0 => format!("{who} is stuck for ever at {}: it ", cite(action)),
            1 | 2 => format!(", which is stuck at {} and ", cite(action)),
            _ => format!(", and so on, until {who} is stuck at {} and ", cite(action)),
        };
        text += &match giver {
            None => "finds no partner in any run from here".to_owned(),
            Some((giver, partner)) if *giver == position => {
                format!("needs {}, which it would itself offer only afterwards", cite(partner))
            }
            Some((giver, partner)) => format!("needs {} from {}", cite(partner), which(chain, *giver)),
        };
    }
    phrase![text, if waits.len() > chain.len() { ". All others that could help are stuck too" } else { "" }]
}

/// One definition can be many threads, so the name that this one waits on is given, unless it is spelled out.
fn waiting(narrator: &mut Narrator, Wait { thread, action, .. }: &Wait) -> Cited {
    let (document, system, process) = (narrator.document, narrator.system, place(narrator, *action));
    let mut cited = cited(narrator, process);
    let subject = document.channel(process).or(document.target(process)).and_then(|name| {
        let value = system.map.values_of_use(document.program, name).into_iter().find_map(|value| match value {
            Value::Probe(probe) if probe.action == *action => thread.read(system.model, *action, probe.operand),
            _ => None,
        })?;
        Some((document.used_name(name).to_string(), narrator.value(value).to_string()))
    });
    if let Some((_, value)) = subject.filter(|(name, value)| name != value) {
        cited.remark += &format!(", on {value}");
    }
    if thread.offers(system.model).any(|other| system.process(other) != Some(process)) {
        cited.remark += ", in a choice";
    }
    cited
}

fn place(narrator: &Narrator, action: ActionId) -> ProcessId {
    narrator.system.process(action).unwrap_or_else(|| narrator.document.start_of(narrator.system.root))
}

fn cited(narrator: &Narrator, process: ProcessId) -> Cited {
    let document = narrator.document;
    Cited { quote: document.quote(process).to_string(), remark: narrator.line(process), range: document.focus(process) }
}
