//! What the search is told beforehand.

use mobilens_model::{ActionId, Id, KindId, Model, PointId, Role, RuleId, Table};

/// Which actions may take a step together. It must cover every step of every run, as the facts of a sound analysis do.
#[derive(Clone, Debug)]
pub struct Guide {
    pub(crate) meetings: Vec<(RuleId, Vec<Vec<ActionId>>)>,
    /// For each action, its meetings and the side that it takes.
    sides: Vec<Vec<(usize, usize)>>,
    /// For each point, the actions that may start its threads.
    pub(crate) makers: Vec<Vec<ActionId>>,
    pub(crate) kinds: Table<KindId, KindInRules>,
}

/// What the rules do with one kind of action.
#[derive(Clone, Debug, Default)]
pub(crate) struct KindInRules {
    /// Each rule and position at which it is a component.
    pub components: Vec<(RuleId, usize)>,
    /// The parameters that some rule compares.
    pub compared: Vec<usize>,
}

impl Guide {
    /// Each meeting is a rule, with one *side* for each of its components: the actions that may be that component.
    pub fn new(model: &Model, mut meetings: Vec<(RuleId, Vec<Vec<ActionId>>)>) -> Self {
        meetings.retain(|(_, sides)| sides.iter().all(|side| !side.is_empty()));
        meetings.iter_mut().flat_map(|(_, sides)| sides).for_each(|side| side.sort_unstable());
        meetings.sort_unstable();
        meetings.dedup();
        let mut sides = vec![Vec::new(); model.actions.len()];
        for (meeting, (_, of_meeting)) in meetings.iter().enumerate() {
            for (side, actions) in of_meeting.iter().enumerate() {
                actions.iter().for_each(|action| sides[action.index()].push((meeting, side)));
            }
        }
        let mut makers = vec![Vec::new(); model.points.len()];
        for (id, action) in model.actions.iter().filter(|(id, _)| !sides[id.index()].is_empty()) {
            action.spawns.iter().for_each(|spawn| makers[spawn.point.index()].push(id));
        }
        Self { meetings, sides, makers, kinds: kinds_in_rules(model) }
    }

    /// Assumes only that each component of a rule is an action of its kind.
    pub fn blind(model: &Model) -> Self {
        let of_kind = |kind| model.actions.ids().filter(|&action| model.actions[action].kind == kind).collect();
        let meetings = model
            .rules
            .iter()
            .map(|(id, rule)| (id, rule.components.iter().map(|component| of_kind(component.kind)).collect()));
        Self::new(model, meetings.collect())
    }

    pub(crate) fn sides_of(&self, action: ActionId) -> &[(usize, usize)] {
        &self.sides[action.index()]
    }

    /// Whether these actions may be the components of one step.
    pub(crate) fn may_meet(&self, rule: RuleId, actions: &[ActionId]) -> bool {
        let rarest = actions.iter().map(|&action| self.sides_of(action)).min_by_key(|sides| sides.len());
        rarest.into_iter().flatten().map(|&(meeting, _)| &self.meetings[meeting]).any(|(its_rule, sides)| {
            *its_rule == rule && sides.iter().zip(actions).all(|(side, action)| side.binary_search(action).is_ok())
        })
    }

    /// The other sides of the action's meetings, each with its position in the rule.
    pub(crate) fn partner_sides(&self, action: ActionId) -> impl Iterator<Item = (usize, &[ActionId])> {
        self.sides_of(action).iter().flat_map(|&(meeting, own)| {
            let sides = self.meetings[meeting].1.iter().enumerate();
            sides.filter(move |side| side.0 != own).map(|(position, actions)| (position, &actions[..]))
        })
    }

    pub(crate) fn partners(&self, action: ActionId) -> impl Iterator<Item = ActionId> {
        self.partner_sides(action).flat_map(|side| side.1).copied()
    }

    /// The bookkeeping that may use up a thread of this point, unasked and at once.
    pub(crate) fn hidden_partners(&self, model: &Model, point: PointId) -> impl Iterator<Item = PointId> {
        let ending = model.points[point].actions.iter().filter(|&&action| !model.actions[action].stays);
        let meetings = ending.flat_map(|&action| self.partner_sides(action));
        // One kind of action is bookkeeping always or never, so the first action of a side speaks for all.
        let hidden = meetings.filter(|(_, side)| model.point_of(side[0]).role == Role::Transient);
        hidden.flat_map(|(_, side)| side).map(|&partner| model.actions[partner].point)
    }

    /// Whether the context can take a step with the system. If not, the system does in context just what it does alone.
    pub(crate) fn context_takes_part(&self, model: &Model) -> bool {
        self.meetings.iter().any(|(_, sides)| {
            let has = |own: bool| sides.iter().flatten().any(|&action| model.is_own(action) == own);
            sides.len() > 1 && has(true) && has(false)
        })
    }
}

fn kinds_in_rules(model: &Model) -> Table<KindId, KindInRules> {
    let mut kinds = model.kinds.map(|_| KindInRules::default());
    for (id, rule) in model.rules.iter() {
        let is_compared = rule.compared_vars();
        for (position, component) in rule.components.iter().enumerate() {
            let KindInRules { components, compared } = &mut kinds[component.kind];
            components.push((id, position));
            compared.extend((0..component.params.len()).filter(|&it| is_compared[component.params[it] as usize]));
            compared.sort_unstable();
            compared.dedup();
        }
    }
    kinds
}
