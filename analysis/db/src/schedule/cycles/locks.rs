//! Threads that hold a token while they wait.
//!
//! A thread holds a token if it will give more of its kind than it takes first. That is followed back from each action
//! that gives tokens.

use std::collections::BTreeMap;

use mobilens_model::{Action, ActionId, KindId, Model, Operand, PointId, Spawn};
use rustc_hash::FxHashSet;

use super::waits::Waits;

/// So many steps back for each action of the model keep the work linear. A lock is seldom held for longer.
const STEPS_PER_ACTION: usize = 16;

/// The actions of tokens, each with a point where a thread that holds it waits.
pub(super) fn held(model: &Model, waits: &Waits) -> Vec<(ActionId, PointId)> {
    let mut makers = model.points.map(|_| Vec::new());
    for action in model.actions.values() {
        action.spawns.iter().for_each(|spawn| makers[spawn.point].push((action, spawn)));
    }
    let (mut held, mut steps) = (Vec::new(), STEPS_PER_ACTION * model.actions.len());
    for giving in model.actions.values() {
        for ((_, subject), tokens) in tokens_given(model, giving) {
            let (mut pending, mut seen) = (vec![(giving, subject, tokens.len())], FxHashSet::default());
            while let Some((action, subject, owed)) = pending.pop() {
                let (point, owed) = (action.point, owed - usize::from(action.params.first() == Some(&subject)));
                let is_older = subject.slot().is_none_or(|slot| slot < model.points[point].slots);
                if owed == 0 || !is_older || !seen.insert((point, subject)) {
                    continue;
                }
                held.extend(waits.is_wait[point].then_some((tokens[0], point)));
                let makers = &makers[point][..makers[point].len().min(steps)];
                steps -= makers.len();
                pending
                    .extend(makers.iter().filter_map(|&(maker, spawn)| Some((maker, in_maker(subject, spawn)?, owed))));
            }
        }
    }
    held
}

/// The actions of the tokens that an action starts, by their kind and by their subject in its frame.
fn tokens_given(model: &Model, giving: &Action) -> BTreeMap<(KindId, Operand), Vec<ActionId>> {
    let mut tokens: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for spawn in &giving.spawns {
        for &id in model.points[spawn.point].actions.iter().filter(|&&id| model.is_own(id)) {
            let Action { kind, params, spawns, .. } = &model.actions[id];
            if let Some(subject) = params.first().filter(|_| spawns.is_empty()).and_then(|&it| in_maker(it, spawn)) {
                tokens.entry((*kind, subject)).or_default().push(id);
            }
        }
    }
    tokens
}

/// An operand of a new thread, in the frame of the action that starts it.
fn in_maker(operand: Operand, spawn: &Spawn) -> Option<Operand> {
    match operand {
        Operand::Slot(slot) => spawn.args.get(slot as usize).copied(),
        Operand::Made { origin, copy } => Some(Operand::Made { origin, copy: spawn.args.get(copy as usize)?.slot()? }),
        Operand::Const(_) | Operand::Known => Some(operand),
    }
}
