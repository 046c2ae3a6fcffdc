//! The passes that have been made over one view, and the alarms that they leave.

use mobilens_model::{Claim, Meter, Model, OriginId, OriginKind, OutOfBudget, View, sorted};
use rustc_hash::FxHashSet;

use super::alarms::Alarms;
use super::first_pass::{FirstPass, first_pass};
use super::wanted::Wanted;
use crate::budget::Budget;
use crate::domain::names::KEPT_APART;
use crate::findings::Shortfall;
use crate::flow::lemmas::Lemmas;
use crate::flow::precision::Precision;
use crate::questions::claims::ClaimStatus;
use crate::questions::pass::Pass;
use crate::sessions::reading::Sessions;

/// A later pass gets the budget for counting divided by this. There is one for every site, so
/// together they stay near that budget on a model with a dozen sites or so.
const LATER_COUNTING_DIVISOR: u64 = 16;

pub(crate) struct Refinement<'a> {
    pub(super) model: &'a Model,
    pub(super) view: View,
    pub(super) budget: Budget,
    /// Whether the first pass had to merge terms, so that all later ones must.
    merges_terms: bool,
    /// Whether passes count yet. Until they do, they tell no copies apart either.
    pub(super) counts: bool,
    pub wanted: Wanted,
    /// The latest pass that follows no copy.
    pub base: Pass<'a>,
    /// The latest pass for each site of which a copy has been followed.
    pub(super) followed: Vec<Pass<'a>>,
    pub(super) lemmas: Lemmas,
    /// The exploration of sessions, once there has been one.
    pub(super) sessions: Option<Result<Sessions<'a>, OutOfBudget>>,
    /// This meter pays for all passes that tell copies apart.
    pub(super) meter: Meter<'a>,
    pub alarms: Alarms,
    pub shortfalls: Vec<Shortfall>,
}

impl<'a> Refinement<'a> {
    pub fn new(model: &'a Model, view: View, budget: Budget, interrupt: &'a dyn Fn()) -> Result<Self, OutOfBudget> {
        let FirstPass { pass: base, merges_terms, counts, lemmas, sessions } =
            first_pass(model, view, budget, interrupt)?;
        let budget = budget.for_size(model);
        let wanted = if base.context_takes_part() { Wanted::InContext } else { Wanted::Everything };
        let (meter, alarms) = (Meter::new(budget.copies, interrupt), Alarms::default());
        Ok(Self {
            model,
            view,
            budget,
            merges_terms,
            counts,
            wanted,
            base,
            followed: Vec::new(),
            lemmas,
            sessions,
            meter,
            alarms,
            shortfalls: Vec::new(),
        })
    }

    /// Makes one more pass, which uses all the lemmas so far.
    pub(super) fn make_pass(&mut self, followed: Option<OriginId>) -> Result<Pass<'a>, OutOfBudget> {
        if self.alarms.is_asked {
            self.lemmas.secrets = self.secrets();
        }
        self.meter.spend(self.model.actions.len())?;
        let (kept_apart, merges_terms) = (if self.merges_terms { 1 } else { KEPT_APART }, self.merges_terms);
        let steps = self.budget.counting / LATER_COUNTING_DIVISOR;
        let precision = Precision {
            kept_apart,
            merges_terms,
            counts: self.counts,
            classifies_copies: self.counts && !merges_terms,
            followed,
            lemmas: &self.lemmas,
        };
        Pass::new(self.model, self.view, precision, &mut self.meter, steps)
    }

    pub(super) fn redo_base(&mut self) -> Result<(), OutOfBudget> {
        self.base = self.make_pass(None)?;
        self.alarms.narrow_if_asked(self.model, &self.wanted, &mut self.base);
        Ok(())
    }

    /// The sites that start copies, those of the names in doubt first.
    pub(super) fn sites(&self) -> Vec<OriginId> {
        let (model, alarms) = (self.model, &self.alarms);
        let fired =
            model.actions.iter().filter(|&(id, _)| model.is_own(id) && !self.base.solution.offers_of[id].is_empty());
        let claimed = alarms.statuses.iter().flat_map(ClaimStatus::open_origins).copied();
        let named = alarms.races.iter().map(|race| race.subject).chain(alarms.leaks.iter().map(|leak| leak.origin));
        let in_doubt = sorted(claimed.chain(named).filter_map(|origin| model.origins[origin].site));
        let counts_per = model.claims.iter().any(|claim| matches!(claim, Claim::CountPer { .. } | Claim::SameCopy(_)));
        let of_context =
            model.context.iter().map(|context| context.names).filter(|names| counts_per && in_doubt.contains(names));
        let mut sites = sorted(fired.flat_map(|(_, action)| &action.fresh).copied().chain(of_context));
        sites.sort_by_key(|site| in_doubt.binary_search(site).is_err());
        sites
    }

    /// The restrictions that some pass has shown not to leak.
    pub(super) fn secrets(&self) -> FxHashSet<OriginId> {
        let leaked: FxHashSet<OriginId> = self.alarms.leaks.iter().map(|leak| leak.origin).collect();
        let private = self.model.origins.iter().filter(|(_, origin)| origin.kind == OriginKind::Private);
        private.map(|(id, _)| id).filter(|id| !leaked.contains(id)).collect()
    }
}
