//! Paths in messages, as subroutines.
//!
//! A path is a name with a thread that serves it. `x.P` calls `x` with its place and a new return address, and waits.
//! The server starts the path's capabilities at that place, and the last of them returns.

use mobilens_model::{OriginKind, Role, Rule};
use mobilens_resolve::{ProcessId, UseId};

use crate::draft::{Draft, DraftAction, DraftOperand, DraftSpawn, Signature};
use crate::expand::{Expander, Scope};
use crate::sources::{ActionSource, OriginSource, PathStep, PointSource};

/// (path, place, return address)
pub(super) const CALL: Signature = Signature { name: "call", params: 3, binds: 0 };
/// (path), and binds a place and a return address.
pub(super) const SERVE: Signature = Signature { name: "serve", params: 1, binds: 2 };
/// (return address)
pub(super) const RETURN: Signature = Signature { name: "return", params: 1, binds: 0 };
/// (return address)
pub(super) const WAIT: Signature = Signature { name: "wait", params: 1, binds: 0 };

/// What the system itself does with paths.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub makes: bool,
    pub follows: bool,
}

impl Usage {
    pub fn of(draft: &Draft) -> Self {
        Usage { makes: draft.has(SERVE), follows: draft.has(CALL) }
    }

    pub fn add_rules(self, draft: &mut Draft) {
        if self.makes || self.follows {
            let (path, place, address) = (0, 1, 2);
            let call = vec![
                draft.component(CALL, &[path, place, address], &[]),
                draft.component(SERVE, &[path], &[place, address]),
            ];
            let back = vec![draft.component(RETURN, &[0], &[]), draft.component(WAIT, &[0], &[])];
            for components in [call, back] {
                draft.model.rules.push(Rule { components, broadcast: None });
            }
        }
    }
}

pub(super) fn make(expander: &mut Expander, first: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) -> DraftOperand {
    let draft = &mut expander.draft;
    let path = draft.make(OriginKind::Internal, OriginSource::Path(first), scope.copy);
    let point = draft.point(PointSource::Process(first), Role::Data);
    out.push(DraftSpawn::new(point, None));

    let (mut serve, [place, address]) = serve(draft, ActionSource::Path(first, PathStep::Serve), path);
    let copy = draft.start_copy(&mut serve, OriginSource::Copies(first));
    expander.process(first, scope.at(place).in_copy(copy).returning_to(address), &mut serve.spawns);
    expander.draft.offer(point, serve);
    path
}

/// The action of a path's server, with the place and the return address that it is given.
pub(super) fn serve(draft: &mut Draft, source: ActionSource, path: DraftOperand) -> (DraftAction, [DraftOperand; 2]) {
    let action = DraftAction { stays: true, ..draft.action(source, SERVE, vec![path]) };
    let given = [0, 1].map(|position| DraftOperand::Variable(action.binds[position]));
    (action, given)
}

pub(super) fn follow(
    expander: &mut Expander,
    process: ProcessId,
    path: UseId,
    next: ProcessId,
    scope: Scope,
    out: &mut Vec<DraftSpawn>,
) {
    let address = expander.draft.make(OriginKind::Internal, OriginSource::ReturnAddress(process), scope.copy);
    let caller = expander.thread(process, Role::Transient, scope, out);
    let params = vec![expander.name(path), DraftOperand::Here, address];
    let mut call = expander.draft.action(ActionSource::Path(process, PathStep::Call), CALL, params);
    call.uses.push((path, 0));
    expander.draft.offer(caller, call);

    let waiter = expander.thread(process, Role::Thread, scope, out);
    let wait = expander.prefix_action(process, WAIT, vec![address]);
    expander.continue_as(waiter, wait, next, scope);
}

pub(super) fn end(expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) {
    let Some(address) = scope.return_address else { return };
    let point = expander.thread(process, Role::Transient, scope, out);
    let action = expander.draft.action(ActionSource::Path(process, PathStep::Return), RETURN, vec![address]);
    expander.draft.offer(point, action);
}
