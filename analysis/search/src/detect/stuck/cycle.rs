//! The cycle that a deadlock is shown by.

use std::collections::VecDeque;

use indexmap::IndexMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::outlook::Giver;

/// Threads, each with its wait for the next.
type Cycle = Vec<(usize, Giver)>;

/// A cycle that starts at a suspect.
pub(super) fn find(givers: &[Vec<Giver>], is_suspect: &dyn Fn(usize) -> bool) -> Option<Cycle> {
    let edges = givers.iter().enumerate().flat_map(|(at, givers)| givers.iter().map(move |giver| (at, giver.thread)));
    let edges: Vec<(usize, usize)> = edges.collect();
    let components = kosaraju_scc(&DiGraph::<(), (), usize>::from_edges(&edges));
    let components = components.into_iter().map(|it| it.into_iter().map(|node| node.index()).collect::<Vec<_>>());
    let first_suspect = |threads: &[usize]| threads.iter().copied().filter(|&at| is_suspect(at)).min();
    // A component comes before those that wait for it, so the first is the nearest to the cause.
    let (first, members) =
        components.filter(|it| it.len() > 1).find_map(|it| Some((first_suspect(&it)?, FxHashSet::from_iter(it))))?;

    // The shortest cycle may pass through a thread that only queues, or pair a lock with one that asks for it.
    let edges: FxHashSet<_> = edges.into_iter().collect();
    let likeliest = |at: usize| {
        let within = givers[at].iter().filter(|giver| members.contains(&giver.thread));
        within.min_by_key(|giver| (!giver.owes, edges.contains(&(giver.thread, at)))).copied()
    };
    let (mut walk, mut at) = (IndexMap::<usize, Giver, FxBuildHasher>::default(), first);
    while !walk.contains_key(&at) {
        let giver = likeliest(at)?;
        walk.insert(at, giver);
        at = giver.thread;
    }
    let mut cycle: Cycle = walk.into_iter().skip_while(|&(thread, _)| thread != at).collect();
    let Some(start) = (0..cycle.len()).filter(|&it| is_suspect(cycle[it].0)).min_by_key(|&it| cycle[it].0) else {
        return shortest(givers, first);
    };
    cycle.rotate_left(start);
    Some(cycle)
}

fn shortest(givers: &[Vec<Giver>], first: usize) -> Option<Cycle> {
    let (mut reached_by, mut pending) = (FxHashMap::default(), VecDeque::from([first]));
    while !reached_by.contains_key(&first) {
        let at = pending.pop_front()?;
        for &giver in &givers[at] {
            reached_by.entry(giver.thread).or_insert_with(|| {
                pending.push_back(giver.thread);
                (at, giver)
            });
        }
    }
    let earlier = |&(at, _): &(usize, Giver)| (at != first).then(|| reached_by[&at]);
    let mut cycle: Cycle = std::iter::successors(Some(reached_by[&first]), earlier).collect();
    cycle.reverse();
    Some(cycle)
}
