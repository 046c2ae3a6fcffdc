//! The threads that a goal looks at, and those that must be there for it to be met.

use mobilens_model::{ActionId, Claim, Model, Operand, OriginId, PointId, Probe, Role};

use crate::goal::Goal;
use crate::guide::Guide;

/// Asks for at least `count` threads at these points.
pub(crate) struct Subgoal {
    pub points: Vec<PointId>,
    pub count: usize,
    /// Whether the goal cannot be met without them.
    pub is_necessary: bool,
}

/// How many threads a search for growth heads for. A loop shows once it has been round twice, and the rest allows for
/// threads that were there before it.
const PILE: usize = 4;

/// The points that a goal looks at, and its subgoals.
pub(super) fn of_goal(model: &Model, guide: &Guide, goal: &Goal) -> (Vec<PointId>, Vec<Subgoal>) {
    let at = |actions: &mut dyn Iterator<Item = ActionId>, count: usize| {
        let points = points_of(model, actions);
        (points.clone(), vec![Subgoal { points, count, is_necessary: true }])
    };
    let above = |most: u64| usize::try_from(most).map_or(usize::MAX, |most| most.saturating_add(1));
    let pile = |points: Vec<PointId>| (points.clone(), vec![Subgoal { points, count: PILE, is_necessary: false }]);
    // A thread that is stuck stays so whatever else happens, so no step needs to wait for it to be seen.
    let waiting = || (Vec::new(), at(&mut goal.suspect_actions(model).into_iter(), 1).1);
    match goal {
        Goal::Race { contest, .. } => of_race(model, guide, &|own| own == *contest),
        Goal::Growth { piles, .. } => pile(piles.clone()),
        Goal::Deadlock => waiting(),
        Goal::Breach(claim) => match claim {
            Claim::Secret(_) | Claim::DeadlockFree => (Vec::new(), Vec::new()),
            Claim::Progress(_) => waiting(),
            Claim::Apart(sides) => of_pair(model, sides.clone()),
            Claim::ApartPer(sides) => {
                of_pair(model, sides.each_ref().map(|side| side.iter().map(|probe| probe.action).collect()))
            }
            Claim::Agreement(agreement) => {
                let action = |probe: &Probe| probe.action;
                let (ends, mut subgoals) = at(&mut agreement.ends.iter().map(action), 1);
                let Some(ended) = &agreement.ended else { return (ends, subgoals) };
                let visible = points_of(model, &mut agreement.ends.iter().chain(ended).map(action));
                subgoals.push(Subgoal { points: visible.clone(), count: 2, is_necessary: false });
                (visible, subgoals)
            }
            Claim::Unreachable(actions) => at(&mut actions.iter().copied(), 1),
            Claim::Count { actions, most } => at(&mut actions.iter().copied(), above(*most)),
            Claim::CountPer { probes, most } => at(&mut probes.iter().map(|probe| probe.action), above(*most)),
            Claim::Bounded(actions) => pile(points_of(model, &mut actions.iter().copied())),
            Claim::Origin { probes, .. } => at(&mut probes.iter().map(|probe| probe.action), 1),
            Claim::SameCopy(pairs) => at(&mut pairs.iter().map(|pair| pair[0].action), 1),
            Claim::RaceFree(_) => {
                let (mut visible, subgoals) = of_race(model, guide, &|_| true);
                visible.extend(ambients(model, None));
                (visible, subgoals)
            }
            Claim::Never { inner, outer } => {
                let subgoal = |names| Subgoal { points: ambients(model, Some(names)), count: 1, is_necessary: true };
                (ambients(model, None), vec![subgoal(inner), subgoal(outer)])
            }
        },
    }
}

fn points_of(model: &Model, actions: &mut dyn Iterator<Item = ActionId>) -> Vec<PointId> {
    let mut points: Vec<PointId> = actions.map(|action| model.actions[action].point).collect();
    points.sort_unstable();
    points.dedup();
    points
}

/// A thread for each side, and two in all.
fn of_pair(model: &Model, sides: [Vec<ActionId>; 2]) -> (Vec<PointId>, Vec<Subgoal>) {
    let both = points_of(model, &mut sides.iter().flatten().copied());
    let [one, other] = sides.map(|side| points_of(model, &mut side.into_iter()));
    let overlap = (both.len() < one.len() + other.len()).then(|| (both.clone(), 2));
    let needed = [(one, 1), (other, 1)].into_iter().chain(overlap);
    (both, needed.map(|(points, count)| Subgoal { points, count, is_necessary: true }).collect())
}

fn of_race(model: &Model, guide: &Guide, is_wanted: &dyn Fn(ActionId) -> bool) -> (Vec<PointId>, Vec<Subgoal>) {
    let contested: Vec<ActionId> =
        model.actions.ids().filter(|&action| model.actions[action].contest.is_some_and(is_wanted)).collect();
    let mut played: Vec<(usize, usize)> =
        contested.iter().flat_map(|&action| guide.sides_of(action)).copied().collect();
    played.sort_unstable();
    played.dedup();
    let others = played
        .iter()
        .flat_map(|&(meeting, own)| guide.meetings[meeting].1.iter().enumerate().filter(move |side| side.0 != own));
    let mut drivers = others
        .clone()
        .filter(|side| side.0 == 0)
        .flat_map(|side| side.1)
        .copied()
        .filter(|&driver| model.is_own(driver));
    let subgoals = vec![
        Subgoal { points: points_of(model, &mut contested.iter().copied()), count: 1, is_necessary: true },
        Subgoal { points: points_of(model, &mut drivers), count: 2, is_necessary: true },
    ];
    (points_of(model, &mut others.flat_map(|side| side.1).chain(&contested).copied()), subgoals)
}

/// The points of the ambients that may have one of these names, or of all.
fn ambients(model: &Model, names: Option<&[OriginId]>) -> Vec<PointId> {
    let may_be_named = |name: Operand| match name {
        Operand::Const(origin) | Operand::Made { origin, .. } => names.is_none_or(|names| names.contains(&origin)),
        Operand::Slot(_) | Operand::Known => true,
    };
    model
        .points
        .ids()
        .filter(|&point| matches!(model.points[point].role, Role::Ambient { name, .. } if may_be_named(name)))
        .collect()
}
