//! A turn for the search between two stages, since the later ones cannot prove what a short run breaks.

use mobilens_model::Claim;

use super::state::Refinement;
use crate::findings::Race;
use crate::trials::Trials;

impl Refinement<'_> {
    pub(super) fn try_short_runs(&mut self, trials: &dyn Trials, length: u64) {
        let (model, alarms) = (self.model, &mut self.alarms);
        let open: Vec<usize> = (0..alarms.statuses.len()).filter(|&it| alarms.statuses[it].is_in_doubt()).collect();
        let leaks: Vec<_> =
            alarms.leaks.iter().map(|it| it.origin).filter(|it| !alarms.shown_leaks.contains(it)).collect();
        let secrets = leaks.iter().map(|&origin| Claim::Secret(vec![origin]));
        let claims: Vec<Claim> = open.iter().map(|&claim| model.claims[claim].clone()).chain(secrets).collect();
        // A run for a quiet race would say nothing of the others on its input.
        let mut races: Vec<Race> = alarms
            .races
            .iter()
            .copied()
            .filter(|race| !race.kind.is_quiet() && !alarms.shown_races.contains(&race.key(model)))
            .collect();
        races.dedup_by_key(|race| race.key(model));
        if claims.is_empty() && races.is_empty() {
            return;
        }
        let broken = trials.run_briefly(self.view, self.base.solution.meeting_actions(), &claims, &races, length);
        let (of_claims, rest) = broken.split_at(open.len());
        let (of_leaks, of_races) = rest.split_at(leaks.len());
        open.into_iter().zip(of_claims).for_each(|(claim, &is_broken)| alarms.statuses[claim].is_broken = is_broken);
        alarms.shown_leaks.extend(leaks.into_iter().zip(of_leaks).filter(|it| *it.1).map(|it| it.0));
        alarms.shown_races.extend(races.iter().zip(of_races).filter(|it| *it.1).map(|it| it.0.key(model)));
    }
}
