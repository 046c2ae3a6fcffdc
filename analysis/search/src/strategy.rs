//! The explorations that are tried on a question in turn, and how they share its budget.
//!
//! An attempt that may well be in vain gets half of what is left. So it cannot starve those after it, and a run that it
//! can find costs at most twice the budget that it needs.

use std::cell::{Cell, LazyCell};

use mobilens_execute::{Evidence, Step, Trace};
use mobilens_model::{Claim, Meter, Model, OriginId, OriginKind, View};

use crate::candidate;
use crate::cone::Cone;
use crate::dive;
use crate::explore::{AimedSearch, Exploration};
use crate::goal::Goal;
use crate::guide::Guide;
use crate::plan;
use crate::question::{Explored, Outcome, Question};
use crate::validate::Validator;

/// A run without the context is looked for first, on the budget divided by this. It gets less than a half,
/// because the search in context covers those runs too, and only tells them less plainly.
const ALONE_DIVISOR: u64 = 4;
/// A context with places first gets all its moves, on the budget divided by this. That finds only short runs, but plain ones.
const UNAIMED_DIVISOR: u64 = 8;
/// It gets at least this, or half of a smaller budget. A run that is found this soon needs no ambient to relay another.
const STEPS_BEFORE_AIMING: u64 = 20_000;

/// The most that a blockage gets before the dives. A run that is found this soon is shorter than theirs.
const STEPS_BEFORE_DIVING: u64 = 5_000;
/// An exploration heads for at most this many waits, since its estimates cost a share for each.
const MOST_HINTS: usize = 4;

/// The numbers of calls that each server gets in turn, before it gets any number.
const FEW_COPIES: [usize; 2] = [1, 2];
/// Each of those explorations gets the budget divided by this.
const FEW_COPIES_DIVISOR: u64 = 4;
/// A shorter search goes without them, since it gets no deeper than a few calls anyway.
const STEPS_FOR_FEW_COPIES: u64 = 100_000;

/// Follows the question's plans, and explores if none is a run.
///
/// A unit of the meter is about one thread copied, compared or stored, so the meter also bounds memory.
pub fn search(model: &Model, guide: &Guide, question: &Question, meter: &mut Meter) -> Outcome {
    match meter.with_half(|meter| follow_plans(model, guide, question, meter)) {
        Some(trace) => Outcome::Found(trace),
        None => explore(model, guide, question, meter).outcome,
    }
}

/// The first half of [`search`]. It costs about one run for each plan.
pub fn follow_plans(model: &Model, guide: &Guide, question: &Question, meter: &mut Meter) -> Option<Trace> {
    let validator = Validator { model, guide, view: question.view, goal: &question.goal };
    question.plans.iter().find_map(|plan| meter.with_half(|meter| plan::carry_out(&validator, plan, meter)).ok()?)
}

/// The second half of [`search`]. If it is unfinished with steps left, more steps would not help.
pub fn explore(model: &Model, guide: &Guide, question: &Question, meter: &mut Meter) -> Explored {
    let validator = Validator { model, guide, view: question.view, goal: &question.goal };
    let states = Cell::new(0);
    let outcome = match explore_in_turn(&validator, question, &states, meter) {
        Outcome::Found(trace) if validator.is_doubtful(&trace) => Outcome::Unfinished,
        // An approximate step keeps a thread moving that may be stuck in the text.
        Outcome::RuledOut { .. } if question.goal.is_blockage() && is_approximate(model) => Outcome::Unfinished,
        Outcome::RuledOut { .. } if question.goal == Goal::Deadlock => Outcome::Unfinished,
        outcome => outcome,
    };
    Explored { outcome, states: states.get() }
}

/// The trace of another question's run, if that run answers this one too.
pub fn retell(model: &Model, guide: &Guide, question: &Question, run: &Trace, meter: &mut Meter) -> Option<Trace> {
    let validator = Validator { model, guide, view: question.view, goal: &question.goal };
    validator.trace(run.steps().to_vec(), None, meter).ok()?.filter(|trace| !validator.is_doubtful(trace))
}

/// Whether one of the traces is a loop that an exploration for the question would take, and that leaves threads over
/// which it keeps. Its states would then hardly run out.
pub fn grows_by<'a>(
    model: &Model,
    guide: &Guide,
    question: &Question,
    traces: impl Iterator<Item = &'a Trace>,
) -> bool {
    let cone = LazyCell::new(|| Cone::new(model, guide, &question.goal, &[]));
    traces.filter(|trace| trace.view <= question.view).any(|trace| {
        let (Some(start), Evidence::Threads(left_over)) = (trace.loop_start, &trace.evidence) else { return false };
        let first = trace.events.get(start).map_or(0, |event| event.number);
        let is_useful = |step: &Step| cone.is_useful(model, step.rule, &Vec::from_iter(step.actions()));
        left_over.iter().any(|(thread, _)| cone.matters[thread.point])
            && trace.steps().iter().filter(|step| step.number >= first).all(is_useful)
    })
}

fn is_approximate(model: &Model) -> bool {
    model.actions.values().any(|action| action.is_approximate)
}

fn explore_in_turn(validator: &Validator, question: &Question, states: &Cell<usize>, meter: &mut Meter) -> Outcome {
    let Validator { model, guide, view, goal } = *validator;
    if meter.spend(model.actions.len()).is_err() {
        return Outcome::Unfinished;
    }
    let hints = if goal.is_blockage() && question.toward.len() > MOST_HINTS { &[] } else { &question.toward[..] };
    let mut cone = Cone::new(model, guide, goal, hints);
    // The context's own ambients may break a claim on nesting without any help.
    let needs_context = view == View::InContext
        && (guide.context_takes_part(model)
            || matches!(goal, Goal::Breach(Claim::Never { inner, outer }) if names_public(model, inner) && names_public(model, outer)));
    let explored_view = if needs_context { View::InContext } else { View::Alone };
    let explore = |cone: &Cone, view, reduced, meter: &mut Meter| {
        let explored = Exploration::run(validator, cone, view, reduced, meter);
        states.set(states.get().max(explored.states));
        explored.outcome
    };

    if !question.reduced {
        cone.take_everything(model);
        cone.subgoals.clear();
        return explore(&cone, view, false, meter);
    }
    if !question.candidate_run.is_empty()
        && let Ok(Some(trace)) = meter.with_half(|meter| candidate::follow(validator, &question.candidate_run, meter))
    {
        return Outcome::Found(trace);
    }
    if goal.is_blockage() {
        // Whether a thread is stuck depends on the context even if the run does not.
        cone.leaves_context_out = needs_context && !goal.is_halt();
        let divisor = ALONE_DIVISOR.max(meter.left() / STEPS_BEFORE_DIVING);
        let first = with_fraction(divisor, meter, |meter| explore(&cone, explored_view, true, meter));
        if first != Outcome::Unfinished {
            return first;
        }
        cone.leaves_context_out = false;
        if let Ok(Some(trace)) = meter.with_half(|it| dive::find(validator, &cone, explored_view, &question.toward, it))
        {
            return Outcome::Found(trace);
        }
    } else if needs_context && !goal.is_leak() {
        // A run without the context is a run in context too, and a plainer one.
        let alone = with_fraction(ALONE_DIVISOR, meter, |meter| explore(&cone, View::Alone, true, meter));
        if matches!(alone, Outcome::Found(_)) {
            return alone;
        }
    }
    if let Some(aimed) = AimedSearch::new(validator, &cone).filter(|_| needs_context) {
        let unaimed = (meter.left() / UNAIMED_DIVISOR).max(STEPS_BEFORE_AIMING.min(meter.left() / 2));
        match meter.with_at_most(unaimed, |meter| explore(&cone, view, true, meter)) {
            Outcome::Unfinished => {}
            settled => return settled,
        }
        if let Some(trace) = aimed.run(meter) {
            return Outcome::Found(trace);
        }
    }
    // Most faults of a server show with one or two calls, but lie too deep to be reached among all others.
    if meter.left() >= STEPS_FOR_FEW_COPIES && !goal.is_growth() && cone.has_source(model, guide) {
        for copies in FEW_COPIES {
            cone.most_copies = Some(copies);
            let few = with_fraction(FEW_COPIES_DIVISOR, meter, |meter| explore(&cone, explored_view, true, meter));
            if few != Outcome::Unfinished {
                return few;
            }
        }
        cone.most_copies = None;
    }
    if !matches!(goal, Goal::Growth { .. }) {
        return explore(&cone, explored_view, true, meter);
    }
    // Heading for the piles finds most loops, but only an exploration of everything can rule growth out.
    let at_the_piles = meter.with_half(|meter| explore(&cone, explored_view, true, meter));
    if matches!(at_the_piles, Outcome::Found(_)) {
        return at_the_piles;
    }
    cone.take_everything(model);
    cone.subgoals.clear();
    explore(&cone, explored_view, false, meter)
}

/// Runs a task on a fraction of what is left of the budget.
fn with_fraction(divisor: u64, meter: &mut Meter, task: impl FnOnce(&mut Meter) -> Outcome) -> Outcome {
    meter.with_at_most(meter.left() / divisor, task)
}

fn names_public(model: &Model, origins: &[OriginId]) -> bool {
    origins.iter().any(|&origin| model.origins[origin].kind == OriginKind::Public)
}
