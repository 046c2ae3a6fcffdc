//! Asking the net of groups about what flow leaves in doubt, and about progress.

use mobilens_model::{Claim, Meter, OutOfBudget};
use rustc_hash::FxHashMap;

use super::state::Refinement;
use crate::findings::{Doubt, Proof, RaceKind, Verdict};
use crate::progress::{Progress, halts};
use crate::questions::claims::ClaimStatus;
use crate::sessions::{self, reading::Sessions};

/// A claim of progress has no other prover, so it gets this many times the budget for sessions.
const PROGRESS_FACTOR: u64 = 4;
/// It asks the state equation about every wait, which takes about this many steps for each action of a large model.
const PROGRESS_STEPS_PER_ACTION: u64 = 1_000;

impl Refinement<'_> {
    /// Even a quiet race there is often only the first pass mixing two sessions up.
    pub(super) fn has_race_in_a_session(&self) -> bool {
        self.alarms.races.iter().any(|race| self.model.origins[race.subject].site.is_some())
    }

    /// Takes away the alarms that the net rules out.
    pub(super) fn narrow_by_sessions(&mut self) {
        if self.budget.sessions == 0 || !sessions::may_help(self.model) {
            return;
        }
        let (model, mut meter) = (self.model, self.meter.separate(self.budget.sessions));
        let explored =
            self.sessions.get_or_insert_with(|| sessions::explore(model, self.view, &self.base.solution, &mut meter));
        let (Ok(sessions), alarms) = (&*explored, &mut self.alarms) else { return };
        let (mut meter, mut answers) = (meter.separate(self.budget.sessions / 2), FxHashMap::default());
        alarms.leaks.retain(|leak| sessions.may_know(leak.origin));
        alarms.races.retain(|race| {
            let answer = answers.entry((race.key(model), race.kind == RaceKind::Mixed));
            *answer.or_insert_with(|| meter.with_half(|meter| sessions.may_race(race, meter)))
        });
        // Flow gives the plainer reason where it has one, and hovers must agree with the findings.
        let is_news = self.lemmas.occurrences.is_none();
        self.lemmas.occurrences.get_or_insert_with(|| sessions.occurrences());
        if !is_news || self.redo_base().is_err() {
            self.alarms.narrow(model, &self.wanted, &mut self.base);
        }
    }

    /// Whether some threads were explored together. If none were, following a copy mostly proves as much, and says more.
    pub(super) fn has_sessions(&self) -> bool {
        matches!(&self.sessions, Some(Ok(sessions)) if sessions.net.session_states() > 0)
    }

    /// Whether some name had to be shared.
    pub(super) fn has_growing_group(&self) -> bool {
        self.sessions.as_ref().is_some_and(|it| it.as_ref().ok().is_none_or(|sessions| sessions.has_ages()))
    }

    pub(super) fn prove_by_sessions(&mut self) {
        let Some(Ok(sessions)) = self.sessions.as_ref().filter(|_| self.lemmas.occurrences.is_some()) else { return };
        let mut meter = self.meter.separate(self.budget.sessions / 2);
        for (claim, status) in self.model.claims.iter().zip(&mut self.alarms.statuses) {
            if status.is_in_doubt() && sessions.proves(claim, &mut meter) {
                *status = ClaimStatus::proved(Proof::Sessions { states: sessions.net.session_states() });
            }
        }
    }

    pub(super) fn judge_progress(&mut self) -> Result<(), OutOfBudget> {
        let model = self.model;
        // An approximate step keeps a thread moving that may be stuck in the text.
        if self.budget.sessions == 0
            || !self.alarms.statuses.iter().any(ClaimStatus::awaits_progress)
            || model.actions.values().any(|action| action.is_approximate)
        {
            return Ok(());
        }
        let steps = self.budget.sessions * PROGRESS_FACTOR;
        let sessions = match self.sessions.take() {
            Some(Ok(sessions)) => sessions,
            _ => sessions::explore(model, self.view, &self.base.solution, &mut self.meter.separate(steps))?,
        };
        let steps = steps / 2 + PROGRESS_STEPS_PER_ACTION * model.actions.len() as u64;
        // The claims of progress share their work, and so their steps.
        let (mut progress, mut for_progress, mut finished) = (None, self.meter.separate(steps), Ok(()));
        let mut freedom = None;
        for (claim, status) in model.claims.iter().zip(&mut self.alarms.statuses).filter(|it| it.1.awaits_progress()) {
            let verdict = match claim {
                Claim::Progress(actions) => {
                    match progress.get_or_insert_with(|| Progress::new(&sessions, &mut for_progress)) {
                        Ok(progress) => progress.judge(actions, &mut for_progress),
                        Err(OutOfBudget) => Err(OutOfBudget),
                    }
                }
                _ => {
                    freedom.get_or_insert_with(|| freedom_from_deadlock(&sessions, self.meter.separate(steps))).clone()
                }
            };
            finished = finished.and(verdict.map(|verdict| status.verdict = verdict));
        }
        finished
    }
}

fn freedom_from_deadlock(sessions: &Sessions, mut meter: Meter) -> Result<Verdict, OutOfBudget> {
    Ok(halts::prove(sessions, &mut meter)?.map_or(Verdict::Unknown(Doubt::OutOfReach), Verdict::Proved))
}
