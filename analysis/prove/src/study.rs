//! The stages for one view. Each runs only while something is in doubt, and can only take findings away.

mod agreement;
mod found;

use mobilens_model::{Claim, Meter, Model, OriginId, OriginKind, OutOfBudget, View};
use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::flow::{Bans, Lens, Meeting, SPLIT, Solution, Withheld};
use crate::questions::{Inquiry, Standing};
use crate::{Race, Shortfall, sorted};
pub(crate) use found::Found;

/// How often each site is followed. The second round sees what the first has banned for the other copies.
const ROUNDS: usize = 2;

/// Which findings a view is asked for.
pub(crate) enum Brief {
    /// The system does in context what it does alone.
    Everything,
    /// Claims, leaks, and what happens on restricted channels.
    InContext,
    /// Growth, and what happens on any subject but these.
    Alone { hidden: FxHashSet<OriginId> },
}

pub(crate) struct Study<'a> {
    model: &'a Model,
    view: View,
    budget: Budget,
    pub brief: Brief,
    /// The latest run that follows no copy.
    pub whole: Inquiry<'a>,
    followed: Vec<Inquiry<'a>>,
    bans: Bans,
    /// Pays for all runs that tell copies apart.
    meter: Meter<'a>,
    pub found: Found,
    pub shortfalls: Vec<Shortfall>,
}

/// The subjects whose races and mismatches count in context, as long as they do not leak. Where threads have places
/// there are none, as the context could stir those up from outside.
pub(crate) fn can_hide(model: &Model) -> impl Fn(OriginId) -> bool {
    let has_places = model.points.values().any(|point| point.located);
    move |subject| !has_places && model.origins[subject].kind == OriginKind::Private
}

impl<'a> Study<'a> {
    /// Runs flow and counting without telling copies apart.
    pub fn open(model: &'a Model, view: View, budget: Budget, interrupt: &'a dyn Fn()) -> Result<Self, OutOfBudget> {
        let (budget, bans) = (budget.for_size(model), Bans::default());
        let open = |split| {
            let lens = Lens { split, by_start: false, followed: None, bans: &bans, withheld: None };
            Inquiry::open(model, view, lens, &mut Meter::new(budget.flow, interrupt), budget.counting)
        };
        let whole = open(SPLIT).or_else(|OutOfBudget| open(1))?;
        let brief = if whole.context_takes_part() { Brief::InContext } else { Brief::Everything };
        let (meter, found) = (Meter::new(budget.copies, interrupt), Found::default());
        Ok(Self { model, view, budget, brief, whole, followed: Vec::new(), bans, meter, found, shortfalls: Vec::new() })
    }

    pub fn conclude(&mut self) {
        self.found.narrow(self.model, &self.brief, &mut self.whole);
        let told_apart = self.tell_copies_apart(&|study| study.has_doubts());
        self.meter = self.meter.separate(self.budget.copies);
        if self.prove_agreements().and(told_apart).is_err() {
            self.shortfalls.push(Shortfall::Copies);
        }
        self.count_exactly();
        if self.followed.iter().chain([&self.whole]).any(Inquiry::ran_out) {
            self.shortfalls.push(Shortfall::Counting);
        }
        if !self.has_doubts() {
            self.shortfalls.clear();
        }
    }

    /// The whole run and one for each site, as far as the budget goes.
    pub fn into_solutions(mut self) -> Vec<Solution> {
        // What was followed before the steps ran out is still true.
        let _ = self.tell_copies_apart(&|_| true);
        self.followed.into_iter().chain([self.whole]).map(|inquiry| inquiry.solution).collect()
    }

    fn has_doubts(&self) -> bool {
        let Found { standings, leaks, races, mismatches, growths, .. } = &self.found;
        let can_hide = can_hide(self.model);
        // With a leak, a race on its channel does not count; but then the leak is in doubt.
        let counts = |race: &Race| !matches!(self.brief, Brief::InContext) || can_hide(race.subject);
        standings.iter().any(Standing::is_in_doubt)
            || races.iter().any(counts)
            || !(leaks.is_empty() && mismatches.is_empty() && growths.is_empty())
    }

    fn tell_copies_apart(&mut self, goes_on: &dyn Fn(&Self) -> bool) -> Result<(), OutOfBudget> {
        if !goes_on(self) {
            return Ok(());
        }
        let sites = self.sites();
        let dissolves = |meeting: &Meeting| self.model.rules[meeting.rule].broadcast.is_some();
        if sites.is_empty() && !self.whole.solution.meetings.values().any(dissolves) {
            return Ok(());
        }
        for _ in 0..ROUNDS {
            self.whole.teach(&mut self.bans);
            let before = self.whole.solution.outline();
            for &site in &sites {
                let mut inquiry = self.run(Some(site), None)?;
                inquiry.teach(&mut self.bans);
                self.found.narrow_if_asked(self.model, &self.brief, &mut inquiry);
                self.followed.retain(|earlier| earlier.solution.followed != Some(site));
                self.followed.push(inquiry);
                if !goes_on(self) {
                    break;
                }
            }
            // Even with no doubt left, so that hovers agree with the findings.
            self.rerun()?;
            if !goes_on(self) || self.whole.solution.outline() >= before {
                break;
            }
        }
        Ok(())
    }

    fn count_exactly(&mut self) {
        let mut meter = Some(self.meter.separate(self.budget.exact));
        let leaks = self.found.leaks.len();
        for index in (0..=self.followed.len()).map(|index| index.checked_sub(1)) {
            if self.has_doubts() {
                let inquiry = index.map_or(&mut self.whole, |index| &mut self.followed[index]);
                inquiry.exact = meter.take();
                self.found.narrow(self.model, &self.brief, inquiry);
                meter = inquiry.exact.take();
            }
        }
        // What the context did with those names was never possible either.
        if self.found.leaks.len() < leaks && self.rerun().is_ok() && self.has_doubts() {
            self.whole.exact = meter;
            self.found.narrow(self.model, &self.brief, &mut self.whole);
            self.whole.exact = None;
        }
    }

    fn rerun(&mut self) -> Result<(), OutOfBudget> {
        self.whole = self.run(None, None)?;
        self.found.narrow_if_asked(self.model, &self.brief, &mut self.whole);
        Ok(())
    }

    fn run(&mut self, followed: Option<OriginId>, withheld: Option<Withheld>) -> Result<Inquiry<'a>, OutOfBudget> {
        if self.found.is_asked {
            let leaked: FxHashSet<OriginId> = self.found.leaks.iter().map(|leak| leak.origin).collect();
            let private = self.model.origins.iter().filter(|(_, origin)| origin.kind == OriginKind::Private);
            self.bans.secrets = private.map(|(id, _)| id).filter(|id| !leaked.contains(id)).collect();
        }
        self.meter.spend(self.model.actions.len())?;
        let lens = Lens { split: SPLIT, by_start: true, followed, bans: &self.bans, withheld };
        Inquiry::open(self.model, self.view, lens, &mut self.meter, self.budget.counting / 16)
    }

    /// The sites that start copies, those of the names in doubt first.
    fn sites(&self) -> Vec<OriginId> {
        let (model, found) = (self.model, &self.found);
        let fired =
            model.actions.iter().filter(|&(id, _)| model.is_own(id) && !self.whole.solution.offers_of[id].is_empty());
        let claimed = found.standings.iter().flat_map(Standing::open_origins).copied();
        let named = found.races.iter().map(|race| race.subject).chain(found.leaks.iter().map(|leak| leak.origin));
        let in_doubt = sorted(claimed.chain(named).filter_map(|origin| model.origins[origin].site));
        let counts_per = model.claims.iter().any(|claim| matches!(claim, Claim::CountPer { .. } | Claim::SameCopy(_)));
        let of_context =
            model.context.iter().map(|context| context.names).filter(|names| counts_per && in_doubt.contains(names));
        let mut sites = sorted(fired.flat_map(|(_, action)| &action.fresh).copied().chain(of_context));
        sites.sort_by_key(|site| in_doubt.binary_search(site).is_err());
        sites
    }
}

impl Solution {
    /// How much happens, copies aside. A round that does not lower it has banned nothing of use to the next.
    fn outline(&self) -> usize {
        let firings = self.events.ids().filter_map(|column| self.firing(column));
        let origin = |&value: &crate::flow::Value| self.values.origins(value).next();
        let scenes =
            firings.map(|firing| (self.action_of(firing), firing.frame.iter().map(origin).collect::<Vec<_>>()));
        scenes.collect::<FxHashSet<_>>().len()
    }
}
