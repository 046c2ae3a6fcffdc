//! What shared code asks of a calculus in order to put its forms in words.

use mobilens_db::{AnalysedSystem, Document};
use mobilens_execute::Event;
use mobilens_prove::Leak;
use mobilens_resolve::{AssertionFault, BinderId, Prefix, ProcessId};
use mobilens_syntax::TextRange;

use crate::lexicon::Lexicon;
use crate::narrator::Narrator;
use crate::phrase::Phrase;
use crate::printer::Notation;

/// Every default is right for the π-calculus. A method that returns an `Option` answers for the calculus's own forms,
/// and leaves the rest to the shared wording with `None`.
pub(crate) trait Vocabulary: Notation {
    fn lexicon(&self) -> &'static Lexicon {
        &Lexicon::PI
    }

    /// How a sentence quotes a process. `head` is its text before its first subprocess.
    fn quote(&self, _: &Document, _: ProcessId, _head: &str) -> Option<String> {
        None
    }

    /// The keyword that restricts this name.
    fn restricted_by(&self, _: &Document, _: BinderId) -> &'static str {
        "new"
    }

    /// A step of a run, as a clause.
    fn step(&self, _: &mut Narrator, _: &Event) -> Option<Phrase> {
        None
    }

    /// Why an action never happens, as a predicate that follows its quotation.
    fn why_blocked(&self, _: &Document, _: &Prefix) -> Option<String> {
        None
    }

    /// A race over a place. `can_dissolve` is whether one of its sides does away with the place.
    fn race_over_place(&self, _can_dissolve: bool) -> Option<RaceWords> {
        None
    }

    /// What an action does as one side of a race, to follow "can".
    fn race_side(&self, _: &Document, _: &Prefix) -> Option<String> {
        None
    }

    /// Why the context hears an output that has no channel. `may` is the verb that says how sure that is.
    fn exposure(&self, _: &Document, _: &AnalysedSystem, _: &Leak, _output: ProcessId, _may: &str) -> Option<Exposure> {
        None
    }

    /// The start of the sentence that lists the partners of an action.
    fn partners_intro(&self, _: &Prefix) -> Option<&'static str> {
        None
    }

    /// Whether a process that takes part in a step counts as a partner of the others.
    fn is_partner(&self, _: &Document, _: ProcessId) -> bool {
        true
    }

    /// What is wrong with a name in an assertion.
    fn assertion_fault(&self, _name: &str, _: &AssertionFault) -> Option<FaultWords> {
        None
    }
}

pub(crate) struct RaceWords {
    /// The clause that says what depends on the order.
    pub outcome: &'static str,
    /// What the contested process can do, to follow "can".
    pub label: &'static str,
    pub advice: &'static str,
}

/// Why the context can hear an output.
pub(crate) struct Exposure {
    /// A clause that follows "because".
    pub reason: String,
    /// The place that is to blame, with what to say there.
    pub place: Option<(TextRange, String)>,
    pub advice: String,
}

pub(crate) struct FaultWords {
    pub title: &'static str,
    pub message: String,
    pub hint: Option<String>,
}
