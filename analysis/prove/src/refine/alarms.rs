//! The alarms of one view: the findings and open claims that no pass has ruled out so far.

use mobilens_model::{ActionId, Claim, Model, OriginId, Plan, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::wanted::{Wanted, can_hide};
use crate::findings::{Growth, Leak, Mismatch, Race};
use crate::questions::claims::ClaimStatus;
use crate::questions::pass::Pass;
use crate::questions::race::narrow_races;
use crate::solution::Solution;

#[derive(Default)]
pub(crate) struct Alarms {
    pub statuses: Vec<ClaimStatus>,
    pub leaks: Vec<Leak>,
    /// The plans for each leak. They are kept apart, since each base pass explains the leaks anew.
    pub leak_plans: FxHashMap<OriginId, Vec<Plan>>,
    /// The leaks that a run shows, so that no pass can take them away.
    pub shown_leaks: FxHashSet<OriginId>,
    pub races: Vec<Race>,
    /// The keys of the races that a run shows.
    pub shown_races: FxHashSet<(Option<ActionId>, OriginId)>,
    pub mismatches: Vec<Mismatch>,
    pub growths: Vec<Growth>,
    /// The subjects on which a race would break a claim.
    claimed: FxHashSet<OriginId>,
    /// Whether any pass has been asked for its findings yet.
    pub is_asked: bool,
}

impl Alarms {
    pub fn narrow_if_asked(&mut self, model: &Model, wanted: &Wanted, pass: &mut Pass) {
        if self.is_asked {
            self.narrow(model, wanted, pass);
        }
    }

    /// Every pass covers all behaviour, so a finding stands only if all have it. The latest base pass gives its
    /// details.
    pub fn narrow(&mut self, model: &Model, wanted: &Wanted, pass: &mut Pass) {
        let is_first = !std::mem::replace(&mut self.is_asked, true);
        let is_base = pass.solution.followed.is_none();
        if is_first && !matches!(wanted, Wanted::Alone { .. }) {
            self.statuses = vec![ClaimStatus::NEW; model.claims.len()];
            self.claimed = claimed_subjects(model, &pass.solution);
        }

        let leaked: FxHashSet<OriginId> = self.leaks.iter().map(|leak| leak.origin).collect();
        let leaks = pass.leaks(&|origin| is_first || leaked.contains(&origin));
        replace_or_retain(&mut self.leaks, leaks, is_base, |leak| leak.origin);

        let raced: FxHashSet<(Option<ActionId>, OriginId)> = self.races.iter().map(|race| race.key(model)).collect();
        let can_hide = can_hide(model);
        let races = pass.races(&|contest, subject| match wanted {
            _ if !is_first => raced.contains(&(Some(contest), subject)),
            Wanted::Everything => true,
            Wanted::InContext => can_hide(subject) || self.claimed.contains(&subject),
            Wanted::Alone { hidden } => !hidden.contains(&subject),
        });
        narrow_races(model, &mut self.races, races, is_base && pass.exact.is_none());
        pass.judge(&mut self.statuses, &self.leaks, &self.races);

        if is_base {
            let leaked: FxHashSet<OriginId> = self.leaks.iter().map(|leak| leak.origin).collect();
            self.mismatches = pass.mismatches(&|subject| match wanted {
                Wanted::Everything => true,
                Wanted::InContext => can_hide(subject) && !leaked.contains(&subject),
                Wanted::Alone { hidden } => !hidden.contains(&subject),
            });
        }
        if is_base && !matches!(wanted, Wanted::InContext) && (is_first || !self.growths.is_empty()) {
            // Blame is shared out anew by each pass, so the lists can only be compared as wholes.
            let growths = pass.growths(View::Alone, &[]);
            if is_first || growths.len() < self.growths.len() {
                self.growths = growths;
            }
        }
    }
}

fn replace_or_retain<T, K: Eq + std::hash::Hash>(old: &mut Vec<T>, new: Vec<T>, replaces: bool, key: impl Fn(&T) -> K) {
    if replaces {
        *old = new;
    } else {
        let remaining: FxHashSet<K> = new.iter().map(&key).collect();
        old.retain(|finding| remaining.contains(&key(finding)));
    }
}

fn claimed_subjects(model: &Model, solution: &Solution) -> FxHashSet<OriginId> {
    let named = solution.identities_by_name(model);
    let names = model.claims.iter().flat_map(|claim| if let Claim::RaceFree(names) = claim { &names[..] } else { &[] });
    names.flat_map(|name| named.get(name).into_iter().flatten().chain([name])).copied().collect()
}
