//! Verdicts on claims.
//!
//! Most claims come down to bounds on some counts, one for each origin that they concern. Different passes may settle
//! different origins.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use mobilens_model::{ActionId, Claim, Operand, OriginId, Plan, Probe, Role, sorted};
use rustc_hash::FxHashSet;

use super::count::count;
use super::pass::{Justification, Pass};
use crate::counting::matrix::RowId;
use crate::domain::names::Name;
use crate::findings::{CandidateRun, Doubt, Leak, Proof, Race, Verdict};
use crate::progress::plain::Plain;
use crate::solution::OfferId;

/// An invariant over more rows than this is left out of a proof's explanation. Nobody could read it, and restating one
/// for each of thousands of claims would be quadratic. The value decides no verdict.
const LONGEST_EXPLAINED: usize = 256;

/// A claim's verdict so far.
#[derive(Clone)]
pub(crate) struct ClaimStatus {
    pub verdict: Verdict,
    pub candidate_run: Option<CandidateRun>,
    pub plans: Vec<Plan>,
    /// Whether a run breaks it, so that no pass can prove the claim.
    pub is_broken: bool,
    /// The origins for which it is still open. `None` before the first pass, and if it does not go by origins.
    open: Option<Vec<OriginId>>,
}

impl ClaimStatus {
    pub const NEW: ClaimStatus = ClaimStatus {
        verdict: Verdict::Unknown(Doubt::Bound(None)),
        candidate_run: None,
        plans: Vec::new(),
        is_broken: false,
        open: None,
    };

    pub fn proved(proof: Proof) -> Self {
        Self { verdict: Verdict::Proved(proof), ..Self::NEW }
    }

    /// Whether more precision might prove it.
    pub fn is_in_doubt(&self) -> bool {
        !self.is_broken && !matches!(self.verdict, Verdict::Proved(_)) && !self.awaits_progress()
    }

    /// Whether it is an open claim that no thread gets stuck, which no pass can prove.
    pub fn awaits_progress(&self) -> bool {
        matches!(self.verdict, Verdict::Unknown(Doubt::OutOfReach | Doubt::Waits(_)))
    }

    pub fn open_origins(&self) -> &[OriginId] {
        self.open.as_deref().unwrap_or_default()
    }

    fn is_open_for(&self, origin: OriginId) -> bool {
        self.open.as_ref().is_none_or(|open| open.binary_search(&origin).is_ok())
    }
}

/// A proof obligation: the sum of these rows must stay within the claim's bound.
struct Obligation {
    /// The origin that it concerns, if the claim goes by origins.
    origin: Option<OriginId>,
    name: Option<Name>,
    rows: Vec<RowId>,
}

impl Pass<'_> {
    /// Tries the claims that are in doubt, given the leaks and races that still stand.
    pub fn judge(&mut self, statuses: &mut [ClaimStatus], leaks: &[Leak], races: &[Race]) {
        self.start_family();
        let leaked: FxHashSet<OriginId> = leaks.iter().map(|leak| leak.origin).collect();
        let raced: FxHashSet<OriginId> = races.iter().map(|race| race.subject).collect();
        let named = self.solution.identities_by_name(self.model);
        let (is_base, model) = (self.solution.followed.is_none(), self.model);
        let plain = LazyCell::new(|| Plain::new(model));
        for (claim, status) in self.model.claims.iter().zip(statuses).filter(|pair| pair.1.is_in_doubt()) {
            match claim {
                Claim::Secret(origins) => self.decide(status, origins.iter().all(|origin| !leaked.contains(origin))),
                Claim::RaceFree(origins) => {
                    let identities = origins.iter().filter_map(|origin| named.get(origin)).flatten();
                    self.decide(status, origins.iter().chain(identities).all(|subject| !raced.contains(subject)));
                }
                Claim::Unreachable(actions) => self.discharge(status, self.all_offering(actions), Some(0)),
                Claim::CountPer { probes, most } => self.discharge(status, self.by_value(probes), Some(*most)),
                Claim::ApartPer(sides) => self.separate(status, sides.each_ref().map(|side| self.by_value(side))),
                Claim::SameCopy(pairs) => self.discharge(status, self.of_other_copies(pairs), Some(0)),
                Claim::Origin { probes, allowed } => {
                    let allowed = sorted(allowed.iter().copied());
                    let mut strays = self.by_value(probes);
                    strays.retain(|obligation| {
                        obligation.origin.is_some_and(|origin| allowed.binary_search(&origin).is_err())
                    });
                    self.discharge(status, strays, Some(0));
                    if status.is_in_doubt() {
                        status.verdict = Verdict::Unknown(Doubt::Origins(status.open_origins().to_vec()));
                    }
                }
                // Following a copy does not help with the rest, but for the lemmas that it gives later passes.
                _ if !is_base => {}
                Claim::Count { actions, most } => self.discharge(status, self.all_offering(actions), Some(*most)),
                Claim::Bounded(actions) => self.discharge(status, self.all_offering(actions), None),
                Claim::Never { inner, outer } => {
                    let holds = !self.may_nest(inner, outer);
                    self.decide(status, holds);
                }
                Claim::DeadlockFree if self.has_thread_that_may_wait() => {
                    status.verdict = plain.server().map_or(Verdict::Unknown(Doubt::OutOfReach), Verdict::Proved);
                }
                Claim::Agreement(agreement) => {
                    let ends: Vec<ActionId> = agreement.ends.iter().map(|end| end.action).collect();
                    self.discharge(status, self.all_offering(&ends), Some(0));
                }
                Claim::DeadlockFree => self.decide(status, true),
                Claim::Apart(sides) => self.separate(status, sides.each_ref().map(|side| self.all_offering(side))),
                Claim::Progress(actions) => status.verdict = self.plain_progress(&plain, actions),
            }
            let is_count = matches!(claim, Claim::Count { .. } | Claim::CountPer { .. } | Claim::Bounded(_));
            if !is_count && matches!(status.verdict, Verdict::Unknown(Doubt::Bound(_))) {
                status.verdict = Verdict::Unknown(Doubt::Possible);
            }
        }
    }

    fn decide(&self, status: &mut ClaimStatus, holds: bool) {
        status.verdict =
            if holds { Verdict::Proved(self.proof(Vec::new())) } else { Verdict::Unknown(Doubt::Possible) };
    }

    fn discharge(&mut self, status: &mut ClaimStatus, mut obligations: Vec<Obligation>, most: Option<u64>) {
        obligations.retain(|obligation| obligation.origin.is_none_or(|origin| status.is_open_for(origin)));
        let (mut justifications, mut failed) = (Vec::new(), Vec::new());
        for obligation in obligations {
            // One failure leaves an origin open, whatever its other names do.
            if failed.last().is_some_and(|last: &Obligation| last.origin == obligation.origin) {
                failed.push(obligation);
                continue;
            }
            match self.bound(&obligation.rows, most) {
                Ok(justification) => justifications.push(justification),
                Err(candidate_run) => {
                    status.candidate_run = status.candidate_run.take().or(candidate_run);
                    failed.push(obligation);
                }
            }
        }
        if failed.is_empty() {
            *status = ClaimStatus::proved(self.proof(justifications));
            return;
        }
        status.open = failed.iter().map(|obligation| obligation.origin).collect::<Option<Vec<_>>>().map(sorted);
        if let Verdict::Unknown(Doubt::Bound(best)) = &mut status.verdict
            && most.is_some_and(|most| best.is_none_or(|best| best > most.saturating_add(1)))
        {
            *best = self.worst_bound(&failed).into_iter().chain(*best).min();
        }
    }

    /// Shows that no thread of one side is there with a thread of the other that concerns the same name.
    fn separate(&mut self, status: &mut ClaimStatus, [one, other]: [Vec<Obligation>; 2]) {
        let others: BTreeMap<Option<Name>, Vec<RowId>> = other.into_iter().map(|it| (it.name, it.rows)).collect();
        let (mut justifications, mut failed) = (Vec::new(), Vec::new());
        for Obligation { origin, name, rows } in one {
            let Some(others) = others.get(&name).filter(|_| origin.is_none_or(|it| status.is_open_for(it))) else {
                continue;
            };
            match self.keep_apart([&rows, others]) {
                Ok(found) => justifications.extend(found),
                Err(candidate_run) => {
                    status.candidate_run = status.candidate_run.take().or(candidate_run);
                    failed.push(origin);
                }
            }
        }
        match failed.is_empty() {
            true => *status = ClaimStatus::proved(self.proof(justifications)),
            false => status.open = failed.into_iter().collect::<Option<Vec<_>>>().map(sorted),
        }
    }

    fn plain_progress(&self, plain: &Plain, actions: &[ActionId]) -> Verdict {
        let mut offered = actions.iter().filter(|&&action| !self.solution.offers_of[action].is_empty()).peekable();
        if offered.peek().is_none() {
            return Verdict::Proved(Proof::Flow);
        }
        match offered.find(|&&action| !plain.is_always_possible(action)) {
            Some(&action) => Verdict::Unknown(Doubt::Waits(action)),
            None => Verdict::Proved(Proof::Progress { levels: Vec::new(), states: 0 }),
        }
    }

    fn worst_bound(&mut self, obligations: &[Obligation]) -> Option<u64> {
        obligations.iter().try_fold(0, |worst, Obligation { rows, .. }| {
            let counted = count(&self.solution, &mut self.counter, rows).most;
            Some(counted.or(self.interval_of_sum(rows).most())?.max(worst))
        })
    }

    fn proof(&self, justifications: Vec<Justification>) -> Proof {
        let ids = justifications.iter().filter_map(|justification| {
            if let Justification::Invariant(id) = justification { Some(*id) } else { None }
        });
        let certificates = sorted(ids).into_iter().filter_map(|id| self.counter.certificate(id));
        let short = certificates.filter(|certificate| certificate.weights().len() <= LONGEST_EXPLAINED);
        let mut invariants: Vec<_> = short.map(|certificate| self.solution.explain(certificate)).collect();
        invariants.dedup();
        match self.solution.followed {
            _ if self.exact.is_some() => Proof::Coverability,
            Some(site) => Proof::PerCopy { site, invariants },
            None if justifications.iter().all(|justification| matches!(justification, Justification::NoThread)) => {
                Proof::Flow
            }
            None => Proof::Counting(invariants),
        }
    }

    /// The one obligation that counts all threads that offer these actions.
    fn all_offering(&self, actions: &[ActionId]) -> Vec<Obligation> {
        vec![Obligation { origin: None, name: None, rows: self.solution.rows_of(self.solution.offers_for(actions)) }]
    }

    /// One obligation for each name, since the threads that hold one value all lie among those that may hold it.
    fn by_value(&self, probes: &[Probe]) -> Vec<Obligation> {
        self.obligations(probes.iter().copied(), &|_, _, _| true)
    }

    fn of_other_copies(&self, pairs: &[[Probe; 2]]) -> Vec<Obligation> {
        let (model, solution) = (self.model, &self.solution);
        let share_marker = |[left, right]: &[Probe; 2]| match (left.operand, right.operand) {
            (Operand::Made { copy: one, .. }, Operand::Made { copy: other, .. }) => one == other,
            _ => left == right,
        };
        let pairs: Vec<[Probe; 2]> = pairs.iter().copied().filter(|pair| !share_marker(pair)).collect();
        let is_root = |name: Name| model.origins[name.origin].site.is_none();
        let may_differ = |pair: usize, offer: OfferId, name: Name| {
            let mut others = solution.values.members(solution.read(offer, pairs[pair][1].operand));
            !others.all(|other| if is_root(name) { is_root(other) } else { name.is_followed() && other.is_followed() })
        };
        self.obligations(pairs.iter().map(|pair| pair[0]), &may_differ)
    }

    /// For each name that the probes may have, the threads that hold it and that `counts` picks.
    fn obligations(
        &self,
        probes: impl Iterator<Item = Probe>,
        counts: &dyn Fn(usize, OfferId, Name) -> bool,
    ) -> Vec<Obligation> {
        let solution = &self.solution;
        let mut holders: BTreeMap<Name, Vec<OfferId>> = BTreeMap::new();
        for (index, probe) in probes.enumerate() {
            for &offer in &solution.offers_of[probe.action] {
                let names = solution.values.members(solution.read(offer, probe.operand));
                for name in
                    names.filter(|&name| solution.is_representative(self.model, name) && counts(index, offer, name))
                {
                    // Equal terms may have different names.
                    let name = if solution.values.is_term(name) { Name::of(name.origin) } else { name };
                    holders.entry(name).or_default().push(offer);
                }
            }
        }
        holders
            .into_iter()
            .map(|(name, offers)| Obligation {
                origin: Some(name.origin),
                name: Some(name),
                rows: solution.rows_of(offers.into_iter()),
            })
            .collect()
    }

    fn has_thread_that_may_wait(&self) -> bool {
        let mut points = self.solution.offers.values().map(|offer| self.model.point_of(offer.action));
        points.any(|point| point.role == Role::Thread && !point.of_context)
    }
}
