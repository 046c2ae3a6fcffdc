//! The warnings that stay when flow runs out of its budget, since their absence would read as a proof.

use mobilens_db::{Analysed, Code};
use mobilens_model::OriginKind;

use crate::diagnostic::Diagnostic;

pub(super) fn check(analysed: &Analysed) -> impl Iterator<Item = Diagnostic> {
    analysed.systems.iter().filter(|system| !system.is_finished()).flat_map(|system| {
        let (model, range) = (system.model, super::incomplete::start_of(&analysed.document, system));
        let own = || model.actions.ids().filter(|&action| model.is_own(action)).map(|action| &model.actions[action]);
        let has_secrets = model.origins.values().any(|origin| origin.kind == OriginKind::Private);
        let suspicions = [
            (Code::Leak, "Possible leak", "A restricted name may leak", has_secrets && model.context.is_some()),
            (Code::Unbounded, "Possible unbounded growth", "Threads may pile up", own().any(|action| action.repeats)),
            (Code::Race, "Possible race", "Threads may race", own().any(|action| action.contest.is_some())),
        ];
        suspicions.into_iter().filter(|suspicion| suspicion.3).map(move |(code, title, fear, _)| {
            Diagnostic::new(code, range, title, format!("{fear}: the budget ran out before this system was checked."))
                .label("in the system that starts here")
        })
    })
}
