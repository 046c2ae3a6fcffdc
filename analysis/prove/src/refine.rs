//! Refinement: the stages for one view. Each runs only while something is in doubt, and can only take alarms away.

pub(crate) mod alarms;
mod first_pass;
mod induct;
mod relate;
mod sessions;
mod short_runs;
pub(crate) mod state;
pub(crate) mod wanted;

use mobilens_model::OutOfBudget;
use rustc_hash::FxHashSet;

use self::alarms::Alarms;
use self::state::Refinement;
use self::wanted::{Wanted, can_hide};
use crate::domain::names::Value;
use crate::findings::{Race, Shortfall};
use crate::questions::claims::ClaimStatus;
use crate::questions::pass::Pass;
use crate::solution::{Meeting, Solution};
use crate::trials::Trials;

/// How often each site is followed. The second round uses the lemmas that the first has proved of the other sites.
/// Each round costs a pass for every site, so there is no third.
const ROUNDS: usize = 2;
/// Counting exactly labours in vain on a chain. So where there may be one, induction first gets its budget divided by this.
const EARLY_INDUCTION_DIVISOR: u64 = 12;
/// How many times as long as its first turn the search gets before the last stages, which take longer still to fail.
const SECOND_TURN: u64 = 8;

impl Refinement<'_> {
    /// Runs the stages in turn, and notes which budgets ran out while something was still in doubt.
    pub fn conclude(&mut self, trials: &dyn Trials) {
        self.alarms.narrow(self.model, &self.wanted, &mut self.base);
        self.base.allow(self.budget.counting);
        if self.relates_first() {
            self.relate(trials);
        }
        if self.has_doubts() || self.has_race_in_a_session() {
            self.narrow_by_sessions();
        }
        if self.has_sessions() {
            self.prove_by_sessions();
        }
        let has_counted = self.start_counting();
        self.give_the_search_a_turn(trials, 1);
        if has_counted.and_then(|()| self.tell_copies_apart(&|refinement| refinement.has_doubts())).is_err() {
            self.shortfalls.push(Shortfall::Copies);
        }
        if !self.has_sessions() {
            self.prove_by_sessions();
        }
        if self.has_growing_group() {
            self.induct(self.budget.universal / EARLY_INDUCTION_DIVISOR);
        }
        self.meter = self.meter.separate(self.budget.copies);
        self.count_exactly();
        self.give_the_search_a_turn(trials, SECOND_TURN);
        if !self.relates_first() {
            self.relate(trials);
        }
        self.induct(self.budget.universal);
        if self.followed.iter().chain([&self.base]).any(Pass::ran_out) {
            self.shortfalls.push(Shortfall::Counting);
        }
        if !self.has_doubts() {
            self.shortfalls.clear();
        }
        if self.judge_progress().is_err() {
            self.shortfalls.push(Shortfall::Progress);
        }
    }

    /// The solution of one pass for each site, as far as the budget goes, and last that of the base pass.
    pub fn into_solutions(mut self) -> Vec<Solution> {
        self.counts = true;
        // What was followed before the steps ran out is still true.
        let _ = self.tell_copies_apart(&|_| true);
        self.followed.into_iter().chain([self.base]).map(|pass| pass.solution).collect()
    }

    fn has_doubts(&self) -> bool {
        let Alarms { statuses, leaks, races, mismatches, growths, shown_leaks, shown_races, .. } = &self.alarms;
        let can_hide = can_hide(self.model);
        // With a leak, a race on its channel does not count; but then the leak is in doubt, or shown.
        let counts = |race: &Race| {
            !matches!(self.wanted, Wanted::InContext)
                || (can_hide(race.subject) && !shown_leaks.contains(&race.subject))
        };
        statuses.iter().any(ClaimStatus::is_in_doubt)
            || races.iter().filter(|race| !race.kind.is_quiet() && !shown_races.contains(&race.key(self.model))).any(counts)
            || leaks.iter().any(|leak| !shown_leaks.contains(&leak.origin))
            || !mismatches.is_empty()
            // A protocol is meant to run any number of times, so its growth is not worth another pass.
            || !(growths.is_empty() || self.model.is_network())
    }

    /// With terms, the plans of the clauses have had its turn.
    fn give_the_search_a_turn(&mut self, trials: &dyn Trials, length: u64) {
        if self.budget.copies > 0 && self.model.constructors.is_empty() && self.has_doubts() {
            self.try_short_runs(trials, length);
        }
    }

    fn start_counting(&mut self) -> Result<(), OutOfBudget> {
        let has_counted = std::mem::replace(&mut self.counts, true);
        if has_counted || !self.has_doubts() { Ok(()) } else { self.redo_base() }
    }

    fn tell_copies_apart(&mut self, goes_on: &dyn Fn(&Self) -> bool) -> Result<(), OutOfBudget> {
        if !goes_on(self) {
            return Ok(());
        }
        let sites = self.sites();
        let dissolves = |meeting: &Meeting| self.model.rules[meeting.rule].broadcast.is_some();
        if sites.is_empty() && !self.base.solution.meetings.values().any(dissolves) {
            return Ok(());
        }
        for _ in 0..ROUNDS {
            self.base.record_lemmas(&mut self.lemmas);
            let before = self.base.solution.distinct_firings();
            for &site in &sites {
                let mut pass = self.make_pass(Some(site))?;
                pass.record_lemmas(&mut self.lemmas);
                self.alarms.narrow_if_asked(self.model, &self.wanted, &mut pass);
                self.followed.retain(|earlier| earlier.solution.followed != Some(site));
                self.followed.push(pass);
                if !goes_on(self) {
                    break;
                }
            }
            // This is done even with no doubt left, so that hovers agree with the findings.
            self.redo_base()?;
            if !goes_on(self) || self.base.solution.distinct_firings() >= before {
                break;
            }
        }
        Ok(())
    }

    fn count_exactly(&mut self) {
        let mut meter = Some(self.meter.separate(self.budget.exact));
        let leaks = self.alarms.leaks.len();
        for index in (0..=self.followed.len()).map(|index| index.checked_sub(1)) {
            if self.has_doubts() {
                let pass = index.map_or(&mut self.base, |index| &mut self.followed[index]);
                pass.exact = meter.take();
                self.alarms.narrow(self.model, &self.wanted, pass);
                meter = pass.exact.take();
            }
        }
        // What the context did with those names was never possible either.
        if self.alarms.leaks.len() < leaks && self.redo_base().is_ok() && self.has_doubts() {
            self.base.exact = meter;
            self.alarms.narrow(self.model, &self.wanted, &mut self.base);
            self.base.exact = None;
        }
    }
}

impl Solution {
    /// How many different firings there are, copies aside. A round that does not lower this has proved nothing of use
    /// to the next.
    fn distinct_firings(&self) -> usize {
        let firings = self.events.ids().filter_map(|column| self.firing(column));
        let origin = |&value: &Value| self.values.origins(value).next();
        let labels =
            firings.map(|firing| (self.action_of(firing), firing.frame.iter().map(origin).collect::<Vec<_>>()));
        labels.collect::<FxHashSet<_>>().len()
    }
}
