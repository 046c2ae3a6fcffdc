//! Threads that can never act again: an arrow from each to the one that would have freed it.

use mobilens_db::{Alarm, Analysed};
use mobilens_report::TraceWait;
use rustc_hash::FxHashSet;

use crate::graph::{Edge, Mark, Node, NodeKind, Picture};

/// How many threads are drawn at each end of a long cycle.
const THREADS_AT_EACH_END: usize = 3;

/// Draws the waits that a trace ends in, below the node of its conclusion.
pub(crate) fn add_waits(picture: &mut Picture, conclusion: usize, waits: &[TraceWait]) {
    let skipped = THREADS_AT_EACH_END..waits.len().saturating_sub(THREADS_AT_EACH_END);
    let skipped = if skipped.len() > 1 { skipped } else { 0..0 };
    let mut nodes = Vec::new();
    for (position, TraceWait { name, action, giver }) in waits.iter().enumerate() {
        if !skipped.contains(&position) {
            let detail = match giver {
                None => "no partner is left".to_owned(),
                Some((giver, partner)) if *giver == position => format!("needs its own {}", partner.quote),
                Some(_) => String::new(),
            };
            let who = name.as_deref().unwrap_or("a thread");
            let label = format!("{who} is stuck at {} ({})", action.quote, action.remark);
            let node = Node::new(NodeKind::Process, label, Some(action.range));
            picture.nodes.push(Node { detail, mark: Some(Mark::Deadlock), ..node });
        } else if position == skipped.start {
            picture.nodes.push(Node::new(NodeKind::Gap, format!("{} more threads", skipped.len()), None));
        }
        nodes.push(picture.nodes.len() - 1);
    }
    picture.edges.extend(nodes.first().map(|&first| Edge::new(conclusion, first, "", None)));
    for (wait, &node) in waits.iter().zip(&nodes) {
        if let Some((giver, partner)) = wait.giver.as_ref().filter(|(giver, _)| nodes[*giver] != node) {
            let edge = Edge::new(node, nodes[*giver], format!("needs {} from", partner.quote), Some(partner.range));
            picture.edges.push(Edge { mark: Some(Mark::Deadlock), ..edge });
        }
    }
}

/// Marks the waits of each deadlock in a picture of the model.
pub(crate) fn mark(analysed: &Analysed, picture: &mut Picture) {
    let mut waits = FxHashSet::default();
    for Alarm { system, finding: cycle, .. } in analysed.systems.iter().flat_map(|system| system.deadlocks()) {
        waits.extend(cycle.iter().filter_map(|wait| Some(analysed.document.focus(system.process(wait.action)?))));
    }
    let (mark, mut is_shown) = (Some(Mark::Deadlock), false);
    let is_wait = |range: Option<_>| range.is_some_and(|range| waits.contains(&range));
    for edge in picture.edges.iter_mut().filter(|edge| is_wait(edge.range) && !edge.label.is_empty()) {
        edge.label += &format!("{} {}", if edge.mark.is_some() { "," } else { ":" }, Mark::Deadlock.words());
        (edge.mark, is_shown) = (edge.mark.max(mark), true);
    }
    for node in picture.nodes.iter_mut().filter(|node| node.kind == NodeKind::Process && is_wait(node.range)) {
        (node.mark, node.detail, is_shown) = (node.mark.max(mark), Mark::Deadlock.words().into(), true);
    }
    if !waits.is_empty() && !is_shown {
        picture.notes.push("The model can deadlock. The trace of that warning draws the cycle.".into());
    }
}
