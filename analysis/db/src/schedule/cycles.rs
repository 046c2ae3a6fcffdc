//! Whether threads could wait for each other in a circle, read off a part's model in linear time.
//!
//! It only decides where the search looks for a deadlock, and for how long. No verdict rests on it.

mod aliases;
mod graph;
mod locks;
mod waits;

use mobilens_model::{ActionId, Model};
use mobilens_prove::Facts;
use rustc_hash::FxHashSet;

use self::aliases::Aliases;
use self::graph::WaitGraph;
use self::waits::Waits;

/// The waits that lie on cycles.
pub(super) struct Cycles {
    /// One of a thread that is not idle.
    pub wait: ActionId,
    /// Those of threads that hold one token while they wait for another, if they form a cycle among themselves.
    pub holding: Vec<ActionId>,
}

pub(super) fn of(model: &Model, facts: &Facts) -> Option<Cycles> {
    let waits = Waits::of(model, facts)?;
    let aliases = Aliases::of(model, facts);
    let held = locks::held(model, &waits);

    // A token that is there from the start is a lock. Only its holders can keep it from others, and not all those
    // that would take it and give it back.
    let as_token = |id: ActionId| {
        let action = Some(&model.actions[id]).filter(|it| it.spawns.is_empty() && !it.stays)?;
        Some((action.kind, aliases.class(id, *action.params.first()?)?)).filter(|_| !model.point_of(id).located)
    };
    let first = model.start.iter().flat_map(|spawn| &model.points[spawn.point].actions);
    let locks: FxHashSet<_> = first.filter_map(|&action| as_token(action)).collect();
    let mut graph = WaitGraph::new(model, &waits, &aliases);
    held.iter().for_each(|&(token, holder)| graph.add_debt(token, holder));
    for (id, action) in model.actions.iter().filter(|&(id, _)| model.is_own(id)) {
        if as_token(id).is_none_or(|token| !locks.contains(&token)) {
            graph.add_offer(id, action.point);
        }
        action.spawns.iter().for_each(|spawn| graph.add_spawn(action.point, spawn.point));
    }
    let wait = graph.on_cycles().into_iter().find(|&action| !model.point_of(action).is_idle)?;

    let mut graph = WaitGraph::new(model, &waits, &aliases);
    let busy = held.into_iter().filter(|&(_, holder)| !model.points[holder].is_idle);
    busy.for_each(|(token, holder)| graph.add_debt(token, holder));
    Some(Cycles { wait, holding: graph.on_cycles() })
}
