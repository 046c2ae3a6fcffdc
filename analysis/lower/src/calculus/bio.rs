//! BioAmbients (Feret 2005, 5.5).
//!
//! A compartment is a thread at its parent's place, as an ambient is. Its name takes part in no rule: a capability and
//! its counterpart meet on a channel. Merging renames the place of the `merge-` to that of the `merge+`.
//!
//! The context is an agent at the top level, and one more in each compartment that an agent makes. An agent gets into
//! one of the system's compartments by merging.

use mobilens_model::{Broadcast, Component, OriginKind, Role, Rule, Var};
use mobilens_resolve::{Direction, PairedKind, Prefix, Process, ProcessId};

use super::messages::Lengths;
use super::places::place_node;
use super::{Agent, Calculus, messages};
use crate::build::draft::{Atom, Contest, Draft, Launch, NodeId, Signature};
use crate::build::expand::{Expander, Scope};
use crate::{ActionSource, ContextAction, OriginSource};

/// (identity, place, name)
const HOST: Signature = Signature { name: "host", params: 3, binds: 0 };
/// (identity, place), and binds the new place.
const MOVE: Signature = Signature { name: "move", params: 2, binds: 1 };
/// (identity, place), and binds the compartment that takes over, so that two such steps can be told apart.
const DISSOLVE: Signature = Signature { name: "dissolve", params: 2, binds: 1 };

/// (channel, place). `merge-` binds the place that takes over from its own, where its continuation starts.
fn capability(kind: PairedKind) -> Signature {
    Signature { name: kind.name(), params: 2, binds: u32::from(kind == PairedKind::Merge) }
}

pub(super) struct BioAmbients;

impl Calculus for BioAmbients {
    fn expand(&self, expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<Launch>) {
        match expander.program.processes[process] {
            Process::Ambient { name, body } => {
                let identity = expander.draft.make(OriginKind::Internal, OriginSource::Ambient(process), scope.copy);
                let (value, probed) = (expander.name(name), expander.probed_at(process));
                let node = compartment(&mut expander.draft, Some(process), identity, value);
                if let [host, moves, dissolves] = &mut expander.draft.nodes[node].steps[..] {
                    (host.probed, host.uses) = (probed, vec![(name, 2)]);
                    (moves.contest, dissolves.contest) = (Contest::Own, Contest::WithPrevious);
                }
                out.push(Launch::new(node, scope.place));
                expander.process(body, scope.at(identity), out);
            }
            Process::Prefix { prefix: Prefix::Paired { kind, channel }, next } => {
                let node = expander.thread(process, Role::Thread, scope, out);
                let mut step =
                    expander.prefix_step(process, capability(kind), vec![expander.name(channel), Atom::Here]);
                step.uses.push((channel, 0));
                let place = step.binds.first().map_or(Atom::Here, |&merged| Atom::Variable(merged));
                expander.process(next, scope.at(place), &mut step.launches);
                expander.draft.offer(node, step);
            }
            _ => messages::expand(expander, process, scope, out),
        }
    }

    fn complete(&self, draft: &mut Draft, is_open: bool) {
        let lengths = Direction::ALL.map(|direction| (direction, Lengths::toward(draft, Some(direction))));
        add_moves(draft);
        for (direction, lengths) in &lengths {
            lengths.add_placed_rules(draft, |draft, sender| layout(draft, *direction, sender));
        }
        if is_open {
            let agent = Agent::start(draft);
            lengths.iter().for_each(|(_, lengths)| lengths.add_partners(draft, agent, Atom::Known));
            add_context_moves(draft, agent);
        }
    }
}

/// Each rule is a capability, its counterpart, the compartment of the first, and that of the second.
fn add_moves(draft: &mut Draft) {
    let (channel, mover, host, outer, name) = (0, 1, 2, 3, 4);
    for (kind, step, from, to) in [
        (PairedKind::Enter, MOVE, outer, host),
        (PairedKind::Exit, MOVE, host, outer),
        (PairedKind::Merge, DISSOLVE, outer, host),
    ] {
        let parts = vec![
            draft.part(capability(kind), &[channel, mover], &[to][..capability(kind).binds as usize]),
            draft.part(capability(kind.counterpart()), &[channel, host], &[]),
            draft.part(step, &[mover, from], &[to]),
            draft.part(HOST, &[host, outer, name], &[]),
        ];
        let broadcast = (step == DISSOLVE).then_some(Broadcast { from: mover, to });
        draft.model.rules.push(Rule { components: parts, broadcast });
    }
}

/// The receiver's place, and the compartments whose membranes a message crosses.
fn layout(draft: &mut Draft, direction: Direction, sender: Var) -> (Option<Var>, Vec<Component>) {
    let [receiver, name, other_name, outer] = [1, 2, 3, 4].map(|offset| sender + offset);
    let crossed: &[[Var; 3]] = match direction {
        Direction::Local => return (Some(sender), Vec::new()),
        Direction::Sibling => &[[sender, outer, name], [receiver, outer, other_name]],
        Direction::Child => &[[receiver, sender, name]],
        Direction::Parent => &[[sender, receiver, name]],
    };
    (Some(receiver), crossed.iter().map(|params| draft.part(HOST, params, &[])).collect())
}

fn add_context_moves(draft: &mut Draft, agent: Agent) {
    for kind in PairedKind::ALL {
        let source = ActionSource::Context(ContextAction::Paired(kind));
        let step = draft.step(source, capability(kind), vec![Atom::Known, Atom::Here]);
        agent.offer(draft, step);
    }
    let mut step = draft.silent(ActionSource::Context(ContextAction::MakeAmbient));
    let copy = draft.start_copy(&mut step, OriginSource::ContextInternal);
    let identity = draft.make(OriginKind::Context, OriginSource::ContextAmbient, Some(copy));
    // No assertion can name an identity.
    let made = compartment(draft, None, identity, identity);
    step.launches = vec![Launch::new(made, Some(Atom::Here)), Launch::new(agent.0, Some(identity))];
    agent.offer(draft, step);
}

/// The thread of a compartment: the one `written`, or else one of the context's.
fn compartment(draft: &mut Draft, written: Option<ProcessId>, identity: Atom, name: Atom) -> NodeId {
    place_node(draft, written, identity, name, [HOST, MOVE, DISSOLVE])
}
