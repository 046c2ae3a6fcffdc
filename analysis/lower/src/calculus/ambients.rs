//! Mobile ambients.
//!
//! An ambient is a thread at its parent's place. It has an identity, which is the place of its contents, so moving it
//! moves them at no cost, and opening it renames that place to the parent's.
//!
//! A co-capability is one more component of the rule, at the place of the ambient that is entered, left or opened. It
//! is never raced over: like a lock, it only decides whether and when a move happens.

mod context;
mod kinds;
mod paths;

use mobilens_model::{Broadcast, OriginKind, Role, Rule};
use mobilens_resolve::{CapabilityKind, Prefix, Process, ProcessId, UseId};

use self::kinds::{DISSOLVE, HOST, ambient_point, capability, co_capability};
use crate::common::messages::{self, Lengths};
use crate::draft::{Contest, Draft, DraftOperand, DraftSpawn, Patience};
use crate::expand::{Calculus, Expander, Scope};
use crate::sources::OriginSource;

#[derive(Clone, Copy)]
pub(super) struct Ambients {
    pub needs_consent: bool,
}

impl Calculus for Ambients {
    fn expand(&self, expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) {
        match expander.program.processes[process] {
            Process::Ambient { name, body } => own_ambient(*self, expander, process, name, body, scope, out),
            Process::Prefix { prefix: Prefix::Capability { kind, target }, next } => {
                let point = expander.thread(process, Role::Thread, scope, out);
                let mut action =
                    expander.prefix_action(process, capability(kind), vec![DraftOperand::Here, expander.name(target)]);
                action.uses.push((target, 1));
                expander.continue_as(point, action, next, scope);
            }
            Process::Prefix { prefix: Prefix::CoCapability { kind, guest }, next } => {
                let point = expander.thread(process, Role::Thread, scope, out);
                let params =
                    std::iter::once(DraftOperand::Here).chain(guest.map(|guest| expander.name(guest))).collect();
                let mut action = expander.prefix_action(process, co_capability(kind), params);
                action.patience = Patience::Passive;
                action.uses.extend(guest.map(|guest| (guest, 1)));
                let place = action.binds.first().map_or(DraftOperand::Here, |&parent| DraftOperand::Variable(parent));
                expander.process(next, scope.at(place), &mut action.spawns);
                expander.draft.offer(point, action);
            }
            Process::Prefix { prefix: Prefix::Follow(path), next } => {
                paths::follow(expander, process, path, next, scope, out)
            }
            Process::EndOfPath => paths::end(expander, process, scope, out),
            _ => messages::expand(expander, process, scope, out),
        }
    }

    fn path(&self, expander: &mut Expander, term: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) -> DraftOperand {
        paths::make(expander, term, scope, out)
    }

    fn complete(&self, draft: &mut Draft, is_open: bool) {
        let (lengths, paths) = (Lengths::in_use(draft), paths::Usage::of(draft));
        self.add_rules(draft);
        lengths.add_rules(draft);
        paths.add_rules(draft);
        if is_open {
            context::add(self.needs_consent, draft, &lengths, paths);
        }
    }
}

impl Ambients {
    fn add_rules(self, draft: &mut Draft) {
        let (mover, name, outer, host, guest) = (0, 1, 2, 3, 4);
        let moves = kinds::moves(self.needs_consent);
        for (kind, from, to) in [(CapabilityKind::In, outer, host), (CapabilityKind::Out, host, outer)] {
            let mut components = vec![
                draft.component(capability(kind), &[mover, name], &[]),
                draft.component(moves, &[mover, from, guest][..moves.params as usize], &[to]),
                draft.component(HOST, &[host, outer, name], &[]),
            ];
            components.extend(self.needs_consent.then(|| draft.component(co_capability(kind), &[host, guest], &[])));
            draft.model.rules.push(Rule { components, broadcast: None });
        }

        let (place, name, opened) = (0, 1, 2);
        let mut components = vec![
            draft.component(capability(CapabilityKind::Open), &[place, name], &[]),
            draft.component(DISSOLVE, &[opened, place, name], &[]),
        ];
        components.extend(
            self.needs_consent.then(|| draft.component(co_capability(CapabilityKind::Open), &[opened], &[place])),
        );
        draft.model.rules.push(Rule { components, broadcast: Some(Broadcast { from: opened, to: place }) });
    }
}

fn own_ambient(
    calculus: Ambients,
    expander: &mut Expander,
    ambient: ProcessId,
    name: UseId,
    body: ProcessId,
    scope: Scope,
    out: &mut Vec<DraftSpawn>,
) {
    let identity = expander.draft.make(OriginKind::Internal, OriginSource::Ambient(ambient), scope.copy);
    let (value, probed) = (expander.name(name), expander.probed_at(ambient));
    let point = ambient_point(calculus.needs_consent, &mut expander.draft, Some(ambient), identity, value);
    if let [host, moves, dissolves] = &mut expander.draft.points[point].actions[..] {
        host.probed = probed;
        host.uses.push((name, 2));
        moves.contest = Contest::Own;
        dissolves.contest = Contest::WithPrevious;
    }
    out.push(DraftSpawn::new(point, scope.place));
    expander.process(body, scope.at(identity), out);
}
