//! The steps of a stocked state that are worth taking, each after the preparations that it needs.

use mobilens_execute::{Selection, Step, Thread, Value};
use mobilens_model::{ActionId, Meter, Model, OutOfBudget, Role, RuleId};

use super::layout::Layout;
use super::repertoire::Repertoire;
use super::stock::Stock;

/// What a step adds to the cost of a run if a process of the system takes part, or a path.
const PRICE_OF_STEP: u32 = 1;
/// The context can push ambients about for ever, so such a step waits its turn.
const PRICE_OF_STEERING: u32 = 2;
/// To push one into an empty ambient is of use only as a disguise.
const PRICE_OF_WRAPPING: u32 = 4;

pub(super) struct Errand {
    pub steps: Vec<Step>,
    pub price: u32,
}

pub(super) struct Errands {
    /// Those that leave the system as it is, and bring the context or its knowledge somewhere new. The best is first.
    pub advances: Vec<Errand>,
    /// Those that change the system.
    pub changes: Vec<Errand>,
}

impl Errands {
    /// `layout` is that of the state before it was stocked.
    pub fn list(
        repertoire: &Repertoire,
        layout: &Layout,
        stock: &Stock,
        meter: &mut Meter,
    ) -> Result<Self, OutOfBudget> {
        let model = repertoire.model;
        meter.spend(8 * stock.state.size())?;
        let is_wanted = |rule: RuleId, actions: &[ActionId]| {
            let is_lone_move = matches!(actions, &[only] if model.actions[only].point == repertoire.agent);
            !is_lone_move && repertoire.cone.is_useful(model, rule, actions)
        };
        let steps =
            stock.state.select_steps(model, Selection { is_wanted: &is_wanted, ..Selection::default() }, meter)?;
        let (judge, mut advances, mut changes) = (Judge { repertoire, layout, stock }, Vec::new(), Vec::new());
        for step in steps.steps {
            meter.spend(2 + stock.state.facts().count() / 8)?;
            if judge.changes_system(&step) {
                changes.extend(judge.price(&step).map(|price| Errand { steps: stock.leading_to(step), price }));
            } else if judge.advances(&step) {
                advances.push((model.rules[step.rule].broadcast.is_none(), stock.leading_to(step)));
            }
        }
        // An agent in a place can do more than an outpost there, and a short errand makes a plain trace.
        advances.sort_by_key(|(only_moves, steps)| (*only_moves, steps.len()));
        changes.sort_by_key(|errand| errand.steps.len());
        Ok(Self { advances: advances.into_iter().map(|(_, steps)| Errand { steps, price: 0 }).collect(), changes })
    }
}

struct Judge<'a> {
    repertoire: &'a Repertoire<'a>,
    layout: &'a Layout<'a>,
    stock: &'a Stock,
}

impl Judge<'_> {
    fn participants(&self, step: &Step) -> impl Iterator<Item = (&Thread, ActionId)> {
        step.components.iter().filter_map(|&(id, action)| Some((self.stock.state.thread(id)?, action)))
    }

    /// The identity and the name, if it is a courier or an outpost.
    fn as_empty_ambient(&self, thread: &Thread) -> Option<(Value, Value)> {
        thread.as_ambient(self.repertoire.model).filter(|(identity, _)| !self.layout.is_occupied(identity))
    }

    fn changes_system(&self, step: &Step) -> bool {
        self.participants(step).any(|(thread, action)| {
            let action = &self.repertoire.model.actions[action];
            (!action.stays || !action.spawns.is_empty()) && self.as_empty_ambient(thread).is_none()
        })
    }

    /// Returns `None` if the step is of no use.
    fn price(&self, step: &Step) -> Option<u32> {
        let Repertoire { model, agent, anonymous, .. } = self.repertoire;
        // A new name does all that this one would.
        if (0..step.components.len()).flat_map(|at| step.bound(model, at)).any(|value| value == *anonymous) {
            return None;
        }
        let is_process = |thread: &Thread| {
            thread.point != *agent && !matches!(model.points[thread.point].role, Role::Ambient { .. })
        };
        let is_prepared = step.components.iter().any(|component| self.stock.is_prepared(component.0));
        if self.participants(step).any(|(thread, _)| is_process(thread)) {
            return Some(PRICE_OF_STEP + u32::from(is_prepared));
        }
        match self.participants(step).find_map(|(thread, _)| self.as_empty_ambient(thread)) {
            Some((_, name)) => (name != *anonymous).then_some(PRICE_OF_WRAPPING),
            None => Some(PRICE_OF_STEERING),
        }
    }

    fn advances(&self, step: &Step) -> bool {
        let (model, state, layout) = (self.repertoire.model, &self.stock.state, self.layout);
        self.participants(step).enumerate().any(|(at, (thread, action))| {
            let (action, place) = (&model.actions[action], thread.place(model));
            if !action.learns.is_empty() {
                return step.bound(model, at).any(|value| !state.knows(model, place.as_ref(), &value))
                    && place.is_some_and(|place| layout.has_place(&place));
            }
            let Some((identity, _)) = thread.as_ambient(model).filter(|_| !action.stays) else { return false };
            let Some(to) = destination(model, step, at).filter(|to| layout.has_place(to)) else { return false };
            let (known, is_courier) = (state.learnt_in(&identity), self.stock.is_prepared(thread.id));
            // An outpost never leaves its place, where it may still be needed.
            match model.rules[step.rule].broadcast {
                Some(_) => (is_courier || place.as_ref() == Some(&to)) && !layout.agent_knows(&to, known),
                None => is_courier && !layout.is_served(&to, known),
            }
        })
    }
}

/// Where a step puts the ambient that is this component or, if it dissolves it, its contents.
fn destination(model: &Model, step: &Step, component: usize) -> Option<Value> {
    let rule = &model.rules[step.rule];
    let Some(broadcast) = rule.broadcast else { return step.bound(model, component).next() };
    let (source, position) = rule.source_of(broadcast.to)?;
    step.params(model, source).nth(position)
}
