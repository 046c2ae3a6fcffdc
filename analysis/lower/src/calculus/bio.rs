//! BioAmbients (Feret 2005, 5.5).
//!
//! A compartment is a thread at its parent's place, as an ambient is. Its name takes part in no rule: a capability and
//! its counterpart meet on a channel. Merging renames the place of the `merge-` to that of the `merge+`.
//!
//! The context is an agent at the top level, and one more in each compartment that an agent makes. An agent gets into
//! one of the system's compartments by merging.

use mobilens_model::{Broadcast, Component, OriginKind, Role, Rule, Var};
use mobilens_resolve::{Direction, PairedKind, Prefix, Process, ProcessId};

use crate::common::agent::Agent;
use crate::common::messages::{self, Lengths};
use crate::common::places::place_point;
use crate::draft::{Contest, Draft, DraftOperand, DraftPointId, DraftSpawn, Patience, Signature};
use crate::expand::{Calculus, Expander, Scope};
use crate::sources::{ActionSource, ContextAction, OriginSource};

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
    fn expand(&self, expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) {
        match expander.program.processes[process] {
            Process::Ambient { name, body } => {
                let identity = expander.draft.make(OriginKind::Internal, OriginSource::Ambient(process), scope.copy);
                let (value, probed) = (expander.name(name), expander.probed_at(process));
                let point = compartment(&mut expander.draft, Some(process), identity, value);
                if let [host, moves, dissolves] = &mut expander.draft.points[point].actions[..] {
                    host.probed = probed;
                    host.uses.push((name, 2));
                    (moves.contest, dissolves.contest) = (Contest::Own, Contest::WithPrevious);
                }
                out.push(DraftSpawn::new(point, scope.place));
                expander.process(body, scope.at(identity), out);
            }
            Process::Prefix { prefix: Prefix::Paired { kind, channel }, next } => {
                let point = expander.thread(process, Role::Thread, scope, out);
                let mut action =
                    expander.prefix_action(process, capability(kind), vec![expander.name(channel), DraftOperand::Here]);
                action.uses.push((channel, 0));
                if !matches!(kind, PairedKind::Enter | PairedKind::Exit | PairedKind::Merge) {
                    action.patience = Patience::Passive;
                }
                let place = action.binds.first().map_or(DraftOperand::Here, |&merged| DraftOperand::Variable(merged));
                expander.process(next, scope.at(place), &mut action.spawns);
                expander.draft.offer(point, action);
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
            lengths.iter().for_each(|(_, lengths)| lengths.add_partners(draft, agent, DraftOperand::Known));
            add_context_moves(draft, agent);
        }
    }
}

/// Each rule is a capability, its counterpart, the compartment of the first, and that of the second.
fn add_moves(draft: &mut Draft) {
    let (channel, mover, host, outer, name) = (0, 1, 2, 3, 4);
    for (kind, share, from, to) in [
        (PairedKind::Enter, MOVE, outer, host),
        (PairedKind::Exit, MOVE, host, outer),
        (PairedKind::Merge, DISSOLVE, outer, host),
    ] {
        let components = vec![
            draft.component(capability(kind), &[channel, mover], &[to][..capability(kind).binds as usize]),
            draft.component(capability(kind.counterpart()), &[channel, host], &[]),
            draft.component(share, &[mover, from], &[to]),
            draft.component(HOST, &[host, outer, name], &[]),
        ];
        let broadcast = (share == DISSOLVE).then_some(Broadcast { from: mover, to });
        draft.model.rules.push(Rule { components, broadcast });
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
    (Some(receiver), crossed.iter().map(|params| draft.component(HOST, params, &[])).collect())
}

fn add_context_moves(draft: &mut Draft, agent: Agent) {
    for kind in PairedKind::ALL {
        let source = ActionSource::Context(ContextAction::Paired(kind));
        let action = draft.action(source, capability(kind), vec![DraftOperand::Known, DraftOperand::Here]);
        agent.offer(draft, action);
    }
    let mut action = draft.silent(ActionSource::Context(ContextAction::MakeAmbient));
    let copy = draft.start_copy(&mut action, OriginSource::ContextInternal);
    let identity = draft.make(OriginKind::Context, OriginSource::ContextAmbient, Some(copy));
    // No assertion can name an identity.
    let made = compartment(draft, None, identity, identity);
    action.spawns = vec![DraftSpawn::new(made, Some(DraftOperand::Here)), DraftSpawn::new(agent.0, Some(identity))];
    agent.offer(draft, action);
}

/// The thread of a compartment: the one `written`, or else one of the context's.
fn compartment(
    draft: &mut Draft,
    written: Option<ProcessId>,
    identity: DraftOperand,
    name: DraftOperand,
) -> DraftPointId {
    place_point(draft, written, identity, name, [HOST, MOVE, DISSOLVE])
}
