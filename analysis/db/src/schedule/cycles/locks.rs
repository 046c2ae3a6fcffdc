//! Threads that hold one token while they wait for another.
//!
//! A thread holds a token if it will give it without taking it first. That is followed back from each place where the
//! token is given.

use mobilens_model::{ActionId, Model, Operand, Spawn};
use rustc_hash::FxHashSet;

use super::aliases::Aliases;
use super::graph::WaitGraph;
use super::waits::Waits;

/// So many steps back for each action of the model keep the work linear. A lock is seldom held for longer.
const STEPS_PER_ACTION: usize = 16;

/// The waits on cycles in which each thread holds what another waits for.
pub(super) fn on_cycles(model: &Model, waits: &Waits, aliases: &Aliases) -> Vec<ActionId> {
    let mut makers = model.points.map(|_| Vec::new());
    for (id, action) in model.actions.iter() {
        action.spawns.iter().for_each(|spawn| makers[spawn.point].push((id, spawn)));
    }
    let (mut graph, mut steps) = (WaitGraph::new(model, waits, aliases), STEPS_PER_ACTION * model.actions.len());
    for (token, given) in model.actions.iter().filter(|(id, it)| model.is_own(*id) && it.spawns.is_empty()) {
        let (mut pending, mut seen) =
            (Vec::from_iter(given.params.first().map(|&it| (given.point, it))), FxHashSet::default());
        while let Some((point, subject)) = pending.pop() {
            for &(maker, spawn) in makers[point].iter().take(steps) {
                steps -= 1;
                let action = &model.actions[maker];
                let is_older = |it: &Operand| it.slot().is_none_or(|slot| slot < model.points[action.point].slots);
                let held = in_maker(subject, spawn).filter(is_older).filter(|it| action.params.first() != Some(it));
                if let Some(subject) = held.filter(|&subject| seen.insert((action.point, subject))) {
                    pending.push((action.point, subject));
                    if waits.is_wait[action.point] && !model.points[action.point].is_idle {
                        graph.add_debt(token, action.point);
                    }
                }
            }
        }
    }
    graph.on_cycles()
}

/// An operand of a new thread, in the frame of the action that starts it.
fn in_maker(operand: Operand, spawn: &Spawn) -> Option<Operand> {
    match operand {
        Operand::Slot(slot) => spawn.args.get(slot as usize).copied(),
        Operand::Made { origin, copy } => Some(Operand::Made { origin, copy: spawn.args.get(copy as usize)?.slot()? }),
        Operand::Const(_) | Operand::Known => Some(operand),
    }
}
