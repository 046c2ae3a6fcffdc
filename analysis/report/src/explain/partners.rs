//! What an action can meet.

use mobilens_db::{Analysed, AnalysedSystem};
use mobilens_lower::{ActionSource, PathStep};
use mobilens_model::{ActionId, sorted};
use mobilens_resolve::{Prefix, ProcessId};

use crate::calculus::vocabulary;
use crate::phrase::Phrase;
use crate::quote::Quote;

pub struct Partners {
    /// The start of the sentence that lists them.
    pub intro: &'static str,
    pub listed: Vec<Phrase>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Partner {
    /// The context comes first, so that it is not cut from a long list.
    Context,
    Own(ProcessId),
}

/// Gives `None` if the action never finds a partner.
pub fn partners(analysed: &Analysed, action: ProcessId) -> Option<Partners> {
    let (document, vocabulary) = (&analysed.document, vocabulary(&analysed.document));
    let partners = sorted(analysed.systems.iter().flat_map(|system| {
        let partners = system.facts.partners(&meeting_actions(analysed, system, action)).into_iter();
        let partners = partners.map(|partner| system.process(partner).map_or(Partner::Context, Partner::Own));
        partners.chain(met_in_a_choice(system, action).map(Partner::Own))
    }));
    let prefix = document.prefix(action).filter(|_| !partners.is_empty())?;
    let intro = vocabulary.partners_intro(prefix).unwrap_or(match prefix {
        Prefix::Output { .. } => "It can be received by",
        Prefix::Input { .. } => "It can receive from",
        _ => "It can act on",
    });
    let is_output = |process| matches!(document.prefix(process), Some(Prefix::Output { .. }));
    let listed = partners.into_iter().filter_map(|partner| match partner {
        Partner::Context => Some("the context".into()),
        // The messages that one rule takes together are no partners of each other.
        Partner::Own(other) if is_output(other) && is_output(action) => None,
        Partner::Own(other) => vocabulary.is_partner(document, other).then(|| document.quote(other)),
    });
    Some(Partners { intro, listed: listed.collect() })
}

/// The other actions of its summand that a prefix can meet.
fn met_in_a_choice(system: &AnalysedSystem, prefix: ProcessId) -> impl Iterator<Item = ProcessId> {
    system.model.actions.ids().filter_map(move |action| match system.map.action(action) {
        ActionSource::Meeting { output, input } if [output, input].contains(&prefix) && system.facts.fires(action) => {
            Some(if output == prefix { input } else { output })
        }
        _ => None,
    })
}

/// The actions by which a prefix meets its partners. For `x.P` that is the request for the path.
fn meeting_actions(analysed: &Analysed, system: &AnalysedSystem, prefix: ProcessId) -> Vec<ActionId> {
    if analysed.document.followed_path(prefix).is_none() {
        return system.map.actions_of(prefix).to_vec();
    }
    let request = ActionSource::Path(prefix, PathStep::Call);
    system.model.actions.ids().filter(|&action| system.map.action(action) == request).collect()
}
