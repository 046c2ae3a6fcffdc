//! A question, and the explorations that are tried on it in turn.

use mobilens_model::{ActionId, Claim, Meter, Model, OriginId, OriginKind, View};

use crate::cone::Cone;
use crate::explore::Exploration;
use crate::trace::Auditor;
use crate::{Evidence, Goal, Guide, Step, Trace, lead};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Question {
    pub goal: Goal,
    pub view: View,
    /// Actions that are likely to be offered together when the goal is met.
    pub toward: Vec<ActionId>,
    /// A run to try first: for each step, its actions that have a continuation.
    pub candidate_run: Vec<Vec<ActionId>>,
    /// Whether to leave out what cannot matter. Only tests have a reason not to.
    pub reduced: bool,
}

impl Question {
    pub fn new(goal: Goal, view: View) -> Self {
        Self { goal, view, toward: Vec::new(), candidate_run: Vec::new(), reduced: true }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Found(Trace),
    /// No run meets the goal. This is a proof.
    RuledOut {
        states: usize,
    },
    /// The steps ran out, some move of the context was left out, or the answer rests on an approximate action.
    Unfinished,
}

/// A step is about one thread copied, compared or stored, so the meter also bounds memory.
pub fn search(model: &Model, guide: &Guide, question: &Question, meter: &mut Meter) -> Outcome {
    let is_approximate = |action: ActionId| model.actions[action].is_approximate;
    let is_doubtful = |trace: &Trace| {
        let racing = if let Evidence::Race(events) = &trace.evidence { &events[..] } else { &[] };
        trace.steps.iter().flat_map(Step::actions).any(is_approximate)
            || racing.iter().flat_map(|event| &event.components).any(|part| model.actions[part.action].may_be_server)
    };
    let is_deadlock = question.goal == Goal::Breach(Claim::DeadlockFree);
    match explore_in_turn(model, guide, question, meter) {
        Outcome::Found(trace) if is_doubtful(&trace) => Outcome::Unfinished,
        // An approximate step keeps a thread moving that may be stuck in the text.
        Outcome::RuledOut { .. } if is_deadlock && model.actions.ids().any(is_approximate) => Outcome::Unfinished,
        outcome => outcome,
    }
}

fn explore_in_turn(model: &Model, guide: &Guide, question: &Question, meter: &mut Meter) -> Outcome {
    let Question { goal, view, .. } = question;
    if meter.spend(model.actions.len()).is_err() {
        return Outcome::Unfinished;
    }
    let mut cone = Cone::new(model, guide, goal, &question.toward);
    let auditor = Auditor { model, guide, view: *view, goal };
    let is_deadlock = *goal == Goal::Breach(Claim::DeadlockFree);
    let is_leak = matches!(goal, Goal::Breach(Claim::Secret(_)));
    // The context's own ambients may break a claim on nesting without any help.
    let needs_context = *view == View::InContext
        && (guide.context_takes_part(model)
            || matches!(goal, Goal::Breach(Claim::Never { inner, outer }) if names_public(model, inner) && names_public(model, outer)));
    let played = if needs_context { View::InContext } else { View::Alone };
    let explore =
        |cone: &Cone, view, reduced, meter: &mut Meter| Exploration::run(&auditor, cone, view, reduced, meter);

    if !question.reduced {
        cone.take_everything(model);
        cone.wants.clear();
        return explore(&cone, *view, false, meter);
    }
    if !question.candidate_run.is_empty()
        && let Ok(Some(trace)) = meter.with_half(|meter| lead::follow(&auditor, &question.candidate_run, meter))
    {
        return Outcome::Found(trace);
    }
    // A run without the context is a run in context too, and a plainer one.
    if needs_context && !is_leak && !is_deadlock {
        let mut alone = |meter: &mut Meter| explore(&cone, View::Alone, true, meter);
        // A protocol seldom fails by itself.
        let alone = with_halvings(if model.constructors.is_empty() { 2 } else { 6 }, meter, &mut alone);
        if matches!(alone, Outcome::Found(_)) {
            return alone;
        }
    }
    // Where all depends on what the context can send, an estimate that is blind to values misleads as often as it helps.
    if needs_context && !model.constructors.is_empty() && !goal.is_growth() && !cone.wants.is_empty() {
        let wants = std::mem::take(&mut cone.wants);
        let (unguided, is_over) = meter.with_half(|meter| (explore(&cone, played, true, meter), meter.left() > 0));
        if is_over || unguided != Outcome::Unfinished {
            return unguided;
        }
        cone.wants = wants;
    }
    if !matches!(goal, Goal::Growth { .. }) {
        return explore(&cone, played, true, meter);
    }
    let at_the_piles = meter.with_half(|meter| explore(&cone, played, true, meter));
    if matches!(at_the_piles, Outcome::Found(_)) {
        return at_the_piles;
    }
    cone.take_everything(model);
    cone.wants.clear();
    explore(&cone, played, false, meter)
}

fn with_halvings(halvings: u32, meter: &mut Meter, task: &mut dyn FnMut(&mut Meter) -> Outcome) -> Outcome {
    if halvings == 0 { task(meter) } else { meter.with_half(|meter| with_halvings(halvings - 1, meter, task)) }
}

fn names_public(model: &Model, origins: &[OriginId]) -> bool {
    origins.iter().any(|&origin| model.origins[origin].kind == OriginKind::Public)
}
