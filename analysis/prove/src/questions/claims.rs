//! Verdicts on claims.
//!
//! Most claims come down to bounds on some counts, one for each origin that they concern. Different runs may settle
//! different origins.

use std::collections::BTreeMap;

use mobilens_model::{ActionId, Claim, Model, Operand, OriginId, Probe, Role};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Ground, Inquiry, count};
use crate::domain::RowId;
use crate::flow::{Name, OfferId, Solution, Value};
use crate::{CandidateRun, Doubt, Leak, Proof, Race, Verdict, sorted};

/// Longer invariants explain nothing, and thousands of claims may share one.
const LONGEST_EXPLAINED: usize = 256;

/// A claim's verdict so far.
#[derive(Clone)]
pub(crate) struct Standing {
    pub verdict: Verdict,
    pub lead: Option<CandidateRun>,
    /// The origins for which it is still open. `None` before the first run, and if it does not go by origins.
    open: Option<Vec<OriginId>>,
}

impl Standing {
    pub const NEW: Standing = Standing { verdict: Verdict::Unknown(Doubt::Bound(None)), lead: None, open: None };

    /// Whether more precision might prove it.
    pub fn is_in_doubt(&self) -> bool {
        !matches!(self.verdict, Verdict::Proved(_) | Verdict::Unknown(Doubt::OutOfReach))
    }

    pub fn open_origins(&self) -> &[OriginId] {
        self.open.as_deref().unwrap_or_default()
    }

    fn is_open_for(&self, origin: OriginId) -> bool {
        self.open.as_ref().is_none_or(|open| open.binary_search(&origin).is_ok())
    }
}

/// Rows whose sum must stay within the claim's bound, and the origin that they concern.
type Duty = (Option<OriginId>, Vec<RowId>);

impl Inquiry<'_> {
    /// Tries the claims that are in doubt, given the leaks and races that still stand.
    pub fn judge(&mut self, standings: &mut [Standing], leaks: &[Leak], races: &[Race]) {
        self.start_family();
        let leaked: FxHashSet<OriginId> = leaks.iter().map(|leak| leak.origin).collect();
        let raced: FxHashSet<OriginId> = races.iter().map(|race| race.subject).collect();
        let named = self.solution.identities_by_name(self.model);
        let is_whole = self.solution.followed.is_none();
        for (claim, standing) in self.model.claims.iter().zip(standings).filter(|pair| pair.1.is_in_doubt()) {
            match claim {
                Claim::Secret(origins) => self.decide(standing, origins.iter().all(|origin| !leaked.contains(origin))),
                Claim::RaceFree(origins) => {
                    let identities = origins.iter().filter_map(|origin| named.get(origin)).flatten();
                    self.decide(standing, origins.iter().chain(identities).all(|subject| !raced.contains(subject)));
                }
                Claim::Unreachable(actions) => self.discharge(standing, vec![(None, self.rows(actions))], Some(0)),
                Claim::CountPer { probes, most } => self.discharge(standing, self.by_value(probes), Some(*most)),
                Claim::SameCopy(pairs) => self.discharge(standing, self.of_other_copies(pairs), Some(0)),
                Claim::Origin { probes, allowed } => {
                    let allowed = sorted(allowed.iter().copied());
                    let mut strays = self.by_value(probes);
                    strays.retain(|duty| duty.0.is_some_and(|origin| allowed.binary_search(&origin).is_err()));
                    self.discharge(standing, strays, Some(0));
                    if standing.is_in_doubt() {
                        standing.verdict = Verdict::Unknown(Doubt::Origins(standing.open_origins().to_vec()));
                    }
                }
                // Following a copy does not help with the rest, but for what it bans in later runs.
                _ if !is_whole => {}
                Claim::Count { actions, most } => {
                    self.discharge(standing, vec![(None, self.rows(actions))], Some(*most))
                }
                Claim::Bounded(actions) => self.discharge(standing, vec![(None, self.rows(actions))], None),
                Claim::Never { inner, outer } => {
                    let holds = !self.may_nest(inner, outer);
                    self.decide(standing, holds);
                }
                Claim::DeadlockFree if self.has_thread_that_may_wait() => {
                    standing.verdict = Verdict::Unknown(Doubt::OutOfReach)
                }
                Claim::Agreement(agreement) => {
                    let ends: Vec<ActionId> = agreement.ends.iter().map(|end| end.action).collect();
                    self.discharge(standing, vec![(None, self.rows(&ends))], Some(0));
                }
                Claim::DeadlockFree => self.decide(standing, true),
            }
            let is_count = matches!(claim, Claim::Count { .. } | Claim::CountPer { .. } | Claim::Bounded(_));
            if !is_count && matches!(standing.verdict, Verdict::Unknown(Doubt::Bound(_))) {
                standing.verdict = Verdict::Unknown(Doubt::Possible);
            }
        }
    }

    fn decide(&self, standing: &mut Standing, holds: bool) {
        standing.verdict =
            if holds { Verdict::Proved(self.proof(Vec::new())) } else { Verdict::Unknown(Doubt::Possible) };
    }

    fn discharge(&mut self, standing: &mut Standing, mut duties: Vec<Duty>, most: Option<u64>) {
        duties.retain(|duty| duty.0.is_none_or(|origin| standing.is_open_for(origin)));
        let (mut grounds, mut failed) = (Vec::new(), Vec::new());
        for (origin, rows) in duties {
            // One failure leaves an origin open, whatever its other names do.
            if failed.last().is_some_and(|last: &Duty| last.0 == origin) {
                failed.push((origin, rows));
                continue;
            }
            match self.bound(&rows, most) {
                Ok(ground) => grounds.push(ground),
                Err(lead) => {
                    standing.lead = standing.lead.take().or(lead);
                    failed.push((origin, rows));
                }
            }
        }
        if failed.is_empty() {
            *standing = Standing { verdict: Verdict::Proved(self.proof(grounds)), ..Standing::NEW };
            return;
        }
        standing.open = failed.iter().map(|duty| duty.0).collect::<Option<Vec<_>>>().map(sorted);
        if let Verdict::Unknown(Doubt::Bound(best)) = &mut standing.verdict
            && most.is_some_and(|most| best.is_none_or(|best| best > most.saturating_add(1)))
        {
            *best = self.worst_bound(&failed).into_iter().chain(*best).min();
        }
    }

    fn worst_bound(&mut self, duties: &[Duty]) -> Option<u64> {
        duties.iter().try_fold(0, |worst, (_, rows)| {
            let counted = count(&self.solution, &mut self.counter, rows).most;
            Some(counted.or(self.interval_of_sum(rows).most())?.max(worst))
        })
    }

    fn proof(&self, grounds: Vec<Ground>) -> Proof {
        let ids = grounds.iter().filter_map(|ground| if let Ground::Invariant(id) = ground { Some(*id) } else { None });
        let certificates = sorted(ids).into_iter().filter_map(|id| self.counter.certificate(id));
        let short = certificates.filter(|certificate| certificate.weights().len() <= LONGEST_EXPLAINED);
        let mut invariants: Vec<_> = short.map(|certificate| self.solution.explain(certificate)).collect();
        invariants.dedup();
        match self.solution.followed {
            _ if self.exact.is_some() => Proof::Coverability,
            Some(site) => Proof::PerCopy { site, invariants },
            None if grounds.iter().all(|ground| matches!(ground, Ground::NoThread)) => Proof::Flow,
            None => Proof::Counting(invariants),
        }
    }

    fn rows(&self, actions: &[ActionId]) -> Vec<RowId> {
        self.solution.rows_of(self.solution.offers_for(actions))
    }

    /// The threads that hold one value all lie among those that may hold its name.
    fn by_value(&self, probes: &[Probe]) -> Vec<Duty> {
        self.duties(probes.iter().copied(), &|_, _, _| true)
    }

    fn of_other_copies(&self, pairs: &[[Probe; 2]]) -> Vec<Duty> {
        let (model, solution) = (self.model, &self.solution);
        let share_marker = |[left, right]: &[Probe; 2]| {
            left == right
                || matches!((left.operand, right.operand), (Operand::Made { copy: one, .. }, Operand::Made { copy: other, .. }) if one == other)
        };
        let pairs: Vec<[Probe; 2]> = pairs.iter().copied().filter(|pair| !share_marker(pair)).collect();
        let is_root = |name: Name| model.origins[name.origin].site.is_none();
        let may_differ = |pair: usize, offer: OfferId, name: Name| {
            let mut others = solution.values.members(solution.read(offer, pairs[pair][1].operand));
            !others.all(|other| {
                if is_root(name) { is_root(other) } else { name.copy.is_followed() && other.copy.is_followed() }
            })
        };
        self.duties(pairs.iter().map(|pair| pair[0]), &may_differ)
    }

    /// For each name that the probes may have, the threads that hold it and that `counts` picks.
    fn duties(&self, probes: impl Iterator<Item = Probe>, counts: &dyn Fn(usize, OfferId, Name) -> bool) -> Vec<Duty> {
        let solution = &self.solution;
        let mut holders: BTreeMap<Name, Vec<OfferId>> = BTreeMap::new();
        for (index, probe) in probes.enumerate() {
            for &offer in &solution.offers_of[probe.action] {
                let names = solution.values.members(solution.read(offer, probe.operand));
                for name in names.filter(|&name| solution.speaks_for(self.model, name) && counts(index, offer, name)) {
                    // Equal terms may have different names.
                    let name = if solution.values.is_term(name) { Name::of(name.origin) } else { name };
                    holders.entry(name).or_default().push(offer);
                }
            }
        }
        holders.into_iter().map(|(name, offers)| (Some(name.origin), solution.rows_of(offers.into_iter()))).collect()
    }

    fn has_thread_that_may_wait(&self) -> bool {
        let mut points = self.solution.offers.values().map(|offer| self.model.point_of(offer.action));
        points.any(|point| point.role == Role::Thread && !point.of_context)
    }
}

impl Solution {
    /// For each origin, the identities of the ambients that it names.
    pub fn identities_by_name(&self, model: &Model) -> FxHashMap<OriginId, Vec<OriginId>> {
        let origins = |value: Value| self.values.origins(value);
        let pairs = self.ambients(model).flat_map(|ambient| {
            origins(ambient.name).flat_map(move |name| origins(ambient.identity).map(move |identity| (name, identity)))
        });
        let mut named: FxHashMap<OriginId, Vec<OriginId>> = FxHashMap::default();
        sorted(pairs).into_iter().for_each(|(name, identity)| named.entry(name).or_default().push(identity));
        named
    }
}
