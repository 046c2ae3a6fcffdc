//! Which points can be spawned, and which variables each needs.

use mobilens_model::Table;
use smallvec::SmallVec;

use crate::draft::{Draft, DraftAction, DraftOperand, DraftPointId, Variable, Variables};

/// For each point, the points whose actions spawn it.
type Spawners = Table<DraftPointId, SmallVec<[DraftPointId; 4]>>;

pub(super) struct Liveness {
    /// The points that can be spawned, in the order of the text.
    pub points: Vec<DraftPointId>,
    /// The variables that each point needs, sorted.
    pub variables: Table<DraftPointId, Variables>,
}

impl Liveness {
    pub fn new(draft: &Draft) -> Self {
        let (mut is_pending, spawners) = reachable(draft);
        let points: Vec<_> = draft.points.ids().filter(|&point| is_pending[point]).collect();
        let mut pending = points.clone();
        let mut liveness = Liveness { points, variables: draft.points.map(|point| point.params.clone()) };

        // The last point comes first, since only unfolded recursion makes a point depend on an earlier one.
        while let Some(point) = pending.pop() {
            is_pending[point] = false;
            let mut needed = draft.points[point].params.clone();
            for action in &draft.points[point].actions {
                // The lists are sorted, as variables are numbered in the order in which they are added.
                let is_marker =
                    |variable: &Variable| action.copies.binary_search_by_key(variable, |&(_, it)| it).is_ok();
                let matched: Variables = action.matches.iter().flat_map(|it| &it.variables).copied().collect();
                let is_own = |variable: &Variable| {
                    is_marker(variable) || [&matched, &action.binds].iter().any(|it| it.binary_search(variable).is_ok())
                };
                needed.extend(draft.terms.variables(liveness.read_by(action)).filter(|variable| !is_own(variable)));
            }
            needed.sort();
            needed.dedup();
            if needed.len() > liveness.variables[point].len() {
                liveness.variables[point] = needed;
                let outdated = spawners[point].iter().filter(|&&it| !std::mem::replace(&mut is_pending[it], true));
                pending.extend(outdated);
            }
        }
        liveness
    }

    pub fn read_by(&self, action: &DraftAction) -> impl Iterator<Item = DraftOperand> {
        let guards = action.guards.iter().flat_map(|guard| [guard.left, guard.right]);
        let probed = action.probed_values();
        let args = action.spawns.iter().flat_map(|spawn| {
            let passed = self.variables[spawn.point].iter().map(|&variable| spawn.renaming.of(variable));
            spawn.place.into_iter().chain(passed)
        });
        let matched = action.matches.iter().map(|it| it.subject);
        let shown = action.params.iter().chain(&action.learns).chain(&action.written).copied();
        shown.chain(matched).chain(guards).chain(probed).chain(args)
    }
}

/// Whether each point is spawned, and by which others. A point without actions, such as `0 + 0`, is never spawned.
fn reachable(draft: &Draft) -> (Table<DraftPointId, bool>, Spawners) {
    let (mut is_reached, mut spawners) = (draft.points.map(|_| false), draft.points.map(|_| SmallVec::new()));
    let context = draft.context.iter().flat_map(|(_, start)| start);
    let mut pending: Vec<_> = draft.start.iter().chain(context).map(|spawn| spawn.point).collect();
    while let Some(point) = pending.pop() {
        if draft.points[point].actions.is_empty() || std::mem::replace(&mut is_reached[point], true) {
            continue;
        }
        for spawn in draft.points[point].actions.iter().flat_map(|action| &action.spawns) {
            spawners[spawn.point].push(point);
            pending.push(spawn.point);
        }
    }
    (is_reached, spawners)
}
