//! Mobile ambients.
//!
//! An ambient is a thread at its parent's place. It has an identity, which is the place of its contents, so moving it
//! moves them at no cost, and opening it renames that place to the parent's.
//!
//! A co-capability is one more part of the rule, at the place of the ambient that is entered, left or opened. It is
//! never raced over: like a lock, it only decides whether and when a move happens.

mod context;
mod paths;

use mobilens_model::{Broadcast, OriginKind, Role, Rule};
use mobilens_resolve::{CapabilityKind, Prefix, Process, ProcessId, UseId};

use super::messages::Lengths;
use super::places::place_node;
use super::{Calculus, messages};
use crate::OriginSource;
use crate::build::draft::{Atom, Contest, Draft, Launch, NodeId, Signature};
use crate::build::expand::{Expander, Scope};

/// (identity, place, name)
const HOST: Signature = Signature { name: "host", params: 3, binds: 0 };
/// (identity, place, name)
const DISSOLVE: Signature = Signature { name: "dissolve", params: 3, binds: 0 };

/// (place, name)
fn capability(kind: CapabilityKind) -> Signature {
    let name = match kind {
        CapabilityKind::In => "in",
        CapabilityKind::Out => "out",
        CapabilityKind::Open => "open",
    };
    Signature { name, params: 2, binds: 0 }
}

/// (place), then the name of the ambient that may enter or leave it. `open_` instead binds the place that takes over
/// from its own, so that its continuation starts there: a broadcast need only move threads older than its step.
fn co_capability(kind: CapabilityKind) -> Signature {
    let (name, params, binds) = match kind {
        CapabilityKind::In => ("in_", 2, 0),
        CapabilityKind::Out => ("out_", 2, 0),
        CapabilityKind::Open => ("open_", 1, 1),
    };
    Signature { name, params, binds }
}

#[derive(Clone, Copy)]
pub(super) struct Ambients {
    pub needs_consent: bool,
}

impl Calculus for Ambients {
    fn expand(&self, expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<Launch>) {
        match expander.program.processes[process] {
            Process::Ambient { name, body } => own_ambient(*self, expander, process, name, body, scope, out),
            Process::Prefix { prefix: Prefix::Capability { kind, target }, next } => {
                let node = expander.thread(process, Role::Thread, scope, out);
                let mut step = expander.prefix_step(process, capability(kind), vec![Atom::Here, expander.name(target)]);
                step.uses.push((target, 1));
                expander.continue_as(node, step, next, scope);
            }
            Process::Prefix { prefix: Prefix::CoCapability { kind, guest }, next } => {
                let node = expander.thread(process, Role::Thread, scope, out);
                let params = std::iter::once(Atom::Here).chain(guest.map(|guest| expander.name(guest))).collect();
                let mut step = expander.prefix_step(process, co_capability(kind), params);
                step.uses.extend(guest.map(|guest| (guest, 1)));
                let place = step.binds.first().map_or(Atom::Here, |&parent| Atom::Variable(parent));
                expander.process(next, scope.at(place), &mut step.launches);
                expander.draft.offer(node, step);
            }
            Process::Prefix { prefix: Prefix::Follow(path), next } => {
                paths::follow(expander, process, path, next, scope, out)
            }
            Process::EndOfPath => paths::end(expander, process, scope, out),
            _ => messages::expand(expander, process, scope, out),
        }
    }

    fn structure(&self, expander: &mut Expander, term: ProcessId, scope: Scope, out: &mut Vec<Launch>) -> Atom {
        paths::make(expander, term, scope, out)
    }

    fn complete(&self, draft: &mut Draft, is_open: bool) {
        let (lengths, paths) = (Lengths::in_use(draft), paths::Usage::of(draft));
        self.add_rules(draft);
        lengths.add_rules(draft);
        paths.add_rules(draft);
        if is_open {
            context::add(*self, draft, &lengths, paths);
        }
    }
}

impl Ambients {
    /// (identity, place), then the name if a co-capability must match it, and binds the new place.
    fn moves(self) -> Signature {
        Signature { name: "move", params: 2 + u32::from(self.needs_consent), binds: 1 }
    }

    fn add_rules(self, draft: &mut Draft) {
        let (mover, name, outer, host, guest) = (0, 1, 2, 3, 4);
        for (kind, from, to) in [(CapabilityKind::In, outer, host), (CapabilityKind::Out, host, outer)] {
            let mut parts = vec![
                draft.part(capability(kind), &[mover, name], &[]),
                draft.part(self.moves(), &[mover, from, guest][..self.moves().params as usize], &[to]),
                draft.part(HOST, &[host, outer, name], &[]),
            ];
            parts.extend(self.needs_consent.then(|| draft.part(co_capability(kind), &[host, guest], &[])));
            draft.model.rules.push(Rule { components: parts, broadcast: None });
        }

        let (place, name, opened) = (0, 1, 2);
        let mut parts = vec![
            draft.part(capability(CapabilityKind::Open), &[place, name], &[]),
            draft.part(DISSOLVE, &[opened, place, name], &[]),
        ];
        parts.extend(self.needs_consent.then(|| draft.part(co_capability(CapabilityKind::Open), &[opened], &[place])));
        draft.model.rules.push(Rule { components: parts, broadcast: Some(Broadcast { from: opened, to: place }) });
    }
}

fn own_ambient(
    calculus: Ambients,
    expander: &mut Expander,
    ambient: ProcessId,
    name: UseId,
    body: ProcessId,
    scope: Scope,
    out: &mut Vec<Launch>,
) {
    let identity = expander.draft.make(OriginKind::Internal, OriginSource::Ambient(ambient), scope.copy);
    let (value, probed) = (expander.name(name), expander.probed_at(ambient));
    let node = ambient_node(calculus, &mut expander.draft, Some(ambient), identity, value);
    if let [host, moves, dissolves] = &mut expander.draft.nodes[node].steps[..] {
        host.probed = probed;
        host.uses.push((name, 2));
        moves.contest = Contest::Own;
        dissolves.contest = Contest::WithPrevious;
    }
    out.push(Launch::new(node, scope.place));
    expander.process(body, scope.at(identity), out);
}

/// The thread of an ambient: the one `written`, or else one of the context's.
fn ambient_node(
    calculus: Ambients,
    draft: &mut Draft,
    written: Option<ProcessId>,
    identity: Atom,
    name: Atom,
) -> NodeId {
    place_node(draft, written, identity, name, [HOST, calculus.moves(), DISSOLVE])
}
