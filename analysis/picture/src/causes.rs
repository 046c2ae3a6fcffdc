//! A trace as a causal diagram. Steps that no arrows order can happen either way round.

use mobilens_model::sorted;
use mobilens_report::Trace;

use crate::deadlock;
use crate::graph::{Edge, Node, NodeKind, Picture, PictureKind};

/// How many steps are drawn at each end of a long trace. All nodes together must fit in the bits of a `u64`.
const STEPS_AT_EACH_END: usize = 20;

impl Picture {
    pub fn of_trace(trace: &Trace) -> Self {
        let mut picture = Picture { kind: PictureKind::Trace, ..Picture::default() };
        let skipped = STEPS_AT_EACH_END..trace.steps.len().saturating_sub(STEPS_AT_EACH_END);
        let skipped = if skipped.len() > 1 { skipped } else { 0..0 };
        let mut nodes_of_steps = Vec::new();
        for (position, step) in trace.steps.iter().enumerate() {
            if !skipped.contains(&position) {
                let label = format!("{}. {}", position + 1, step.message);
                let detail = if trace.is_in_loop(position) { "repeats for ever" } else { "" }.into();
                picture
                    .nodes
                    .push(Node { detail, ..Node::new(NodeKind::Step(position), label, step.ranges.first().copied()) });
            } else if position == skipped.start {
                picture.nodes.push(Node::new(NodeKind::Gap, format!("{} more steps", skipped.len()), None));
                picture.notes.push(format!("Steps {} to {} are drawn as one.", skipped.start + 1, skipped.end));
            }
            nodes_of_steps.push(picture.nodes.len() - 1);
        }
        let end = picture.nodes.len();
        picture.nodes.push(Node::new(NodeKind::Conclusion, &trace.conclusion, trace.ranges.first().copied()));

        let node = |step: usize| nodes_of_steps[step];
        let steps = trace.steps.iter().enumerate();
        let needs =
            steps.flat_map(|(position, step)| step.causes.iter().map(move |&cause| (node(position), node(cause))));
        let needs = sorted(needs.filter(|(effect, cause)| cause < effect).chain((0..end).map(|cause| (end, cause))));
        // An arrow that follows from others is left out. Each set has a bit for every node that one needs.
        let mut pasts = vec![0u64; end + 1];
        for group in needs.chunk_by(|one, other| one.0 == other.0) {
            for &(effect, cause) in group.iter().rev() {
                if pasts[effect] & (1 << cause) == 0 {
                    pasts[effect] |= pasts[cause] | (1 << cause);
                    picture.edges.push(Edge::new(cause, effect, "", None));
                }
            }
        }
        deadlock::add_waits(&mut picture, end, &trace.waits);
        picture
    }
}

const _: () = assert!(2 * STEPS_AT_EACH_END + 2 <= u64::BITS as usize);
