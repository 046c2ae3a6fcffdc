//! Whether threads could wait for each other in a circle, read off a part's model in linear time.
//!
//! It only decides where the search looks for a deadlock, and for how long. No verdict rests on it.

mod aliases;
mod graph;
mod locks;
mod waits;

use mobilens_model::{ActionId, Model};
use mobilens_prove::Facts;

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
    let mut graph = WaitGraph::new(model, &waits, &aliases);
    for (id, action) in model.actions.iter().filter(|&(id, _)| model.is_own(id)) {
        graph.add_offer(id, action.point);
        for spawn in &action.spawns {
            graph.add_spawn(action.point, spawn.point);
        }
    }
    let wait = graph.on_cycles().into_iter().find(|&action| !model.point_of(action).is_idle)?;
    Some(Cycles { wait, holding: locks::on_cycles(model, &waits, &aliases) })
}
