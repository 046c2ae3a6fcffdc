//! Asking the clauses about the claims and leaks that flow leaves in doubt.

use mobilens_model::{ActionId, Claim, OriginId, sorted};

use super::state::Refinement;
use crate::findings::{Proof, Shortfall, Verdict};
use crate::horn::{self, Answer, Question};
use crate::questions::claims::ClaimStatus;
use crate::trials::Trials;

/// Where the clauses come last they get their budget divided by this, since most doubts that are left by then are real.
const LAST_RESORT_DIVISOR: u64 = 32;

impl Refinement<'_> {
    /// Whether the clauses come before the passes that tell copies apart. Those passes merge terms and see no order
    /// between events, so on such a model they would spend their budget in vain.
    pub(super) fn relates_first(&self) -> bool {
        !self.model.constructors.is_empty() || self.model.claims.iter().any(|it| matches!(it, Claim::Agreement(_)))
    }

    pub(super) fn relate(&mut self, trials: &dyn Trials) {
        if self.budget.clauses == 0 || self.view != self.model.main_view() {
            return;
        }
        let (statuses, solution) = (&self.alarms.statuses, &self.base.solution);
        let question = Question {
            claims: (0..statuses.len()).filter(|&claim| statuses[claim].is_in_doubt()).collect(),
            leaks: self.alarms.leaks.iter().map(|leak| leak.origin).collect(),
            secrets: self.secrets(),
            is_offered: &|action: ActionId| !solution.offers_of[action].is_empty(),
            fires: &|action: ActionId| !solution.firings_of[action].is_empty(),
            breaks: &|claim, plan| trials.carry_out(claim, plan),
        };
        let steps = if self.relates_first() { self.budget.clauses } else { self.budget.clauses / LAST_RESORT_DIVISOR };
        let answers = horn::answer(self.model, question, &mut self.meter.separate(steps));
        self.shortfalls.extend(answers.ran_out.then_some(Shortfall::Clauses));
        for (claim, answer) in answers.claims {
            self.alarms.statuses[claim].take(answer);
        }
        let leaks = self.alarms.leaks.len();
        for (origin, answer) in answers.leaks {
            self.take_leak(origin, answer);
        }
        self.judge_secrets();
        // What the context did with those names was never possible either. If this runs out, the old pass still holds.
        if self.alarms.leaks.len() < leaks {
            let _ = self.redo_base();
        }
    }

    fn take_leak(&mut self, origin: OriginId, answer: Answer) {
        match answer {
            Answer::Holds { .. } => self.alarms.leaks.retain(|leak| leak.origin != origin),
            Answer::Open { plans, is_broken, .. } => {
                self.alarms.shown_leaks.extend(is_broken.then_some(origin));
                self.alarms.leak_plans.insert(origin, plans);
            }
        }
    }

    /// A `secret` fares as the leaks of its names do.
    fn judge_secrets(&mut self) {
        let alarms = &mut self.alarms;
        let leaks = sorted(alarms.leaks.iter().map(|leak| leak.origin));
        for (claim, status) in self.model.claims.iter().zip(&mut alarms.statuses) {
            let (Claim::Secret(origins), true) = (claim, status.is_in_doubt()) else { continue };
            let mut leaked: Vec<_> = origins.iter().filter(|it| leaks.binary_search(it).is_ok()).collect();
            leaked.sort_by_key(|origin| !alarms.shown_leaks.contains(origin));
            status.take(match leaked.first() {
                None => Answer::Holds { is_vacuous: false },
                Some(first) => Answer::Open {
                    doubt: None,
                    plans: leaked.iter().filter_map(|it| alarms.leak_plans.get(it)).flatten().cloned().collect(),
                    is_broken: alarms.shown_leaks.contains(first),
                },
            });
        }
    }
}

impl ClaimStatus {
    fn take(&mut self, answer: Answer) {
        match answer {
            Answer::Holds { is_vacuous } => *self = ClaimStatus::proved(Proof::Clauses { is_vacuous }),
            Answer::Open { doubt, plans, is_broken } => {
                doubt.into_iter().for_each(|doubt| self.verdict = Verdict::Unknown(doubt));
                (self.plans, self.is_broken) = (plans, is_broken);
            }
        }
    }
}
