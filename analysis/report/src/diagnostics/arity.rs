//! `arity`: an action's only partners have another length.

use std::collections::{BTreeMap, BTreeSet};

use mobilens_db::{Analysed, Code, Document};
use mobilens_lower::ActionSource;
use mobilens_resolve::{Prefix, ProcessId};

use crate::diagnostic::Diagnostic;
use crate::phrase::quantity;
use crate::quote::Quote;

/// Each stuck action, with those that it would meet if the lengths agreed.
pub(super) type Stuck = BTreeMap<ProcessId, BTreeSet<Partner>>;

/// An action, or a rule and a position in its pattern.
type Partner = (ProcessId, Option<usize>);

pub(super) fn stuck_actions(analysed: &Analysed) -> Stuck {
    let mut stuck = Stuck::new();
    for system in &analysed.systems {
        for mismatch in &system.facts.mismatches {
            let Some((output, input)) = system.process(mismatch.output).zip(system.process(mismatch.input)) else {
                continue;
            };
            let position = match system.map.action(mismatch.input) {
                ActionSource::Awaited(_, position) => Some(position),
                _ => None,
            };
            if position.is_some_and(|position| is_awaited(&analysed.document, output, input, position)) {
                continue;
            }
            if mismatch.output_is_stuck {
                stuck.entry(output).or_default().insert((input, position));
            }
            // A rule that never fires may lack any of its messages.
            if mismatch.input_is_stuck && position.is_none() {
                stuck.entry(input).or_default().insert((output, None));
            }
        }
    }
    stuck
}

/// Whether some pattern takes a message of this length on the name at this position of a rule.
fn is_awaited(document: &Document, output: ProcessId, rule: ProcessId, position: usize) -> bool {
    let program = document.program;
    let name = program.uses[document.pattern(rule)[position].channel].binder;
    let mut awaited = program.binders[name].uses.iter().flat_map(|&it| document.pattern(program.uses[it].process));
    awaited.any(|it| program.uses[it.channel].binder == name && it.length == document.sent(output).len())
}

pub(super) fn check(document: &Document, stuck: &Stuck) -> impl Iterator<Item = Diagnostic> {
    stuck.iter().filter_map(|(&action, others)| {
        let &other = others.first()?;
        let is_mutual = stuck.get(&other.0).and_then(BTreeSet::first) == Some(&(action, None));
        // Two actions that only lack each other are one mistake, which is shown at the output.
        if is_mutual && !is_output(document, action) {
            return None;
        }
        let (quote, shape_here) = (document.quote(action), shape(document, (action, None)));
        let consequence = match is_output(document, action) {
            _ if is_mutual => "they never meet",
            true => "nothing receives it",
            false => "it gets no message",
        };
        let message = format!(
            "{quote} {shape_here}, but {} {}, so {consequence}.",
            document.quote(other.0),
            shape(document, other)
        );
        let diagnostic = Diagnostic::new(Code::Arity, document.focus(action), "Message lengths differ", message)
            .label(shape_here)
            .related_all(
                others.iter().map(|&other| (document.focus(other.0), format!("this {}", shape(document, other)))),
            )
            .hint("An output and an input meet only if they have the same number of names.");
        Some(diagnostic)
    })
}

fn is_output(document: &Document, action: ProcessId) -> bool {
    matches!(document.prefix(action), Some(Prefix::Output { .. }))
}

fn shape(document: &Document, (action, position): Partner) -> String {
    if let Some(awaited) = position.map(|position| document.pattern(action)[position]) {
        format!("expects {} on {}", quantity(awaited.length, "name"), document.used_name(awaited.channel))
    } else if is_output(document, action) {
        format!("sends {}", quantity(document.sent(action).len(), "name"))
    } else {
        format!("expects {}", quantity(document.received(action).len(), "name"))
    }
}
