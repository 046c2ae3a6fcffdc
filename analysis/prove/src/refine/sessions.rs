//! Asking the net of groups about what flow leaves in doubt, and about progress.

use mobilens_model::{Claim, Meter, OutOfBudget};
use rustc_hash::FxHashMap;

use super::state::Refinement;
use crate::findings::{Doubt, Proof, RaceKind, Verdict};
use crate::progress::{Progress, halts};
use crate::questions::claims::ClaimStatus;
use crate::sessions::{self, reading::Sessions};

/// A claim of progress has no other prover, so the net gets this many times its budget for one.
const PROGRESS_FACTOR: u64 = 4;

impl Refinement<'_> {
    /// Whether a claim that no thread gets stuck is open.
    pub(super) fn doubts_progress(&self) -> bool {
        self.alarms.statuses.iter().any(ClaimStatus::awaits_progress)
    }

    /// Even a quiet race there is often only the first pass mixing two sessions up.
    pub(super) fn has_race_in_a_session(&self) -> bool {
        self.alarms.races.iter().any(|race| self.model.origins[race.subject].site.is_some())
    }

    /// Fails only if progress is left open for want of steps. All else has other stages.
    pub(super) fn explore_sessions(&mut self, has_doubts: bool) -> Result<(), OutOfBudget> {
        // An approximate step keeps a thread moving that may be stuck in the text.
        let asks_progress = self.doubts_progress() && !self.model.actions.values().any(|it| it.is_approximate);
        // With no copies the net is flow's own, and it knows nothing of terms.
        let may_help = has_doubts && self.model.constructors.is_empty() && !self.sites().is_empty();
        if self.budget.sessions == 0 || !(asks_progress || may_help) {
            return Ok(());
        }
        let steps = self.budget.sessions * if asks_progress { PROGRESS_FACTOR } else { 1 };
        let sessions =
            match sessions::explore(self.model, self.view, &self.base.solution, &mut self.meter.separate(steps)) {
                Ok(sessions) => sessions,
                Err(OutOfBudget) => return if asks_progress { Err(OutOfBudget) } else { Ok(()) },
            };
        if may_help {
            self.narrow_by(&sessions, &mut self.meter.separate(self.budget.sessions / 2));
        }
        if asks_progress { self.judge_progress(&sessions, &mut self.meter.separate(steps / 2)) } else { Ok(()) }
    }

    fn narrow_by(&mut self, sessions: &Sessions, meter: &mut Meter) {
        let (model, alarms) = (self.model, &mut self.alarms);
        alarms.leaks.retain(|leak| sessions.may_know(leak.origin));
        let mut answers = FxHashMap::default();
        alarms.races.retain(|race| {
            let answer = answers.entry((race.key(model), race.kind == RaceKind::Mixed));
            *answer.or_insert_with(|| meter.with_half(|meter| sessions.may_race(race, meter)))
        });
        // Flow gives the plainer reason where it has one, and hovers must agree with the findings.
        self.lemmas.occurrences = Some(sessions.occurrences());
        if self.redo_base().is_err() {
            self.alarms.narrow(model, &self.wanted, &mut self.base);
        }
        for (claim, status) in model.claims.iter().zip(&mut self.alarms.statuses) {
            if status.is_in_doubt() && sessions.proves(claim, meter) {
                *status = ClaimStatus::proved(Proof::Sessions { states: sessions.net.session_states() });
            }
        }
    }

    fn judge_progress(&mut self, sessions: &Sessions, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let (mut progress, mut finished) = (None, Ok(()));
        for (claim, status) in self.model.claims.iter().zip(&mut self.alarms.statuses) {
            let verdict = meter.with_half(|meter| match (claim, &mut progress) {
                _ if !status.awaits_progress() => Ok(status.verdict.clone()),
                (Claim::Progress(actions), Some(progress)) => Progress::judge(progress, actions, meter),
                (Claim::Progress(actions), none) => none.insert(Progress::new(sessions, meter)?).judge(actions, meter),
                _ => Ok(halts::prove(sessions, meter)?.map_or(Verdict::Unknown(Doubt::OutOfReach), Verdict::Proved)),
            });
            finished = finished.and(verdict.map(|verdict| status.verdict = verdict));
        }
        finished
    }
}
