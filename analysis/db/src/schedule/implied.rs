//! When the answer to one question is also the answer to another.

use mobilens_execute::{Evidence, Trace};
use mobilens_model::{Claim, Model};
use mobilens_search::{Goal, Question};
use rustc_hash::FxHashSet;

use super::answers::Answer;

/// A run alone is also a run in context, and what no run in context does, no run alone does.
pub(super) fn settles(model: &Model, asked: &Question, answer: &Answer, other: &Question) -> bool {
    let is_same = asked.goal == other.goal;
    match answer {
        Answer::Found(trace) => asked.view <= other.view && (is_same || shows(&asked.goal, trace, &other.goal)),
        Answer::RuledOut { .. } => asked.view >= other.view && (is_same || covers(model, &asked.goal, &other.goal)),
    }
}

fn shows(asked: &Goal, trace: &Trace, other: &Goal) -> bool {
    match (asked, &trace.evidence, other) {
        (_, Evidence::Learnt(value), Goal::Breach(Claim::Secret(origins))) => origins.contains(&value.origin),
        (Goal::Race { subject, .. }, _, Goal::Breach(Claim::RaceFree(origins))) => origins.contains(subject),
        _ => false,
    }
}

fn covers(model: &Model, asked: &Goal, other: &Goal) -> bool {
    match (asked, other) {
        (Goal::Breach(Claim::Secret(all)), Goal::Breach(Claim::Secret(some))) => some.iter().all(|it| all.contains(it)),
        (Goal::Breach(Claim::RaceFree(origins)), Goal::Race { subject, .. }) => origins.contains(subject),
        (&Goal::Race { contest, subject, is_mixed: false }, _) => {
            *other == Goal::Race { contest, subject, is_mixed: true }
        }
        (Goal::Growth { .. }, Goal::Growth { .. } | Goal::Breach(Claim::Bounded(_))) => true,
        (Goal::Breach(claim), Goal::Deadlock) => excludes_deadlock(model, claim),
        (Goal::Breach(Claim::Progress(all)), Goal::Breach(Claim::Progress(some))) => {
            let all: FxHashSet<_> = all.iter().collect();
            some.iter().all(|it| all.contains(it))
        }
        _ => false,
    }
}

/// Whether it claims progress of every thread that is not idle.
pub(super) fn excludes_deadlock(model: &Model, claim: &Claim) -> bool {
    let Claim::Progress(claimed) = claim else { return false };
    let claimed: FxHashSet<_> = claimed.iter().collect();
    let busy = model.points.values().filter(|point| !point.is_idle && !point.of_context);
    busy.flat_map(|point| &point.actions).all(|action| claimed.contains(action))
}
