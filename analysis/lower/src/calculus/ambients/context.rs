//! The context of an ambient system: an agent at the top level, and one more in each ambient that an agent makes.
//!
//! All agents know the same names. An agent gets into one of the system's ambients when its own is opened there.

use mobilens_model::{OriginKind, Role};
use mobilens_resolve::CapabilityKind;

use super::kinds::{ambient_point, capability, co_capability};
use super::paths;
use super::paths::{CALL, RETURN, Usage, WAIT};
use crate::common::agent::Agent;
use crate::common::messages::Lengths;
use crate::draft::{CopyId, Draft, DraftAction, DraftOperand, DraftSpawn, Renaming, Signature, Variable};
use crate::sources::{ActionSource, ContextAction, OriginSource, PointSource};

const CAPABILITIES: [CapabilityKind; 3] = [CapabilityKind::In, CapabilityKind::Out, CapabilityKind::Open];
const HERE: DraftOperand = DraftOperand::Here;

pub(super) fn add(needs_consent: bool, draft: &mut Draft, lengths: &Lengths, paths: Usage) {
    let agent = Agent::start(draft);
    for kind in CAPABILITIES {
        let source = ActionSource::Context(ContextAction::Capability(kind));
        let action = draft.action(source, capability(kind), vec![HERE, DraftOperand::Known]);
        agent.offer(draft, action);
    }
    if needs_consent {
        CAPABILITIES.into_iter().for_each(|kind| consent(draft, agent, kind));
    }
    lengths.add_partners(draft, agent, HERE);
    make_ambients(needs_consent, draft, agent);
    // Its own paths do nothing for it that it cannot do step by step.
    if paths.makes {
        follow_paths(draft, agent);
    }
    if paths.follows {
        CAPABILITIES.into_iter().for_each(|kind| build_one_capability_paths(draft, agent, kind));
        join_paths(draft, agent);
    }
}

/// Like any process, the context lets pass only an ambient whose name it knows.
fn consent(draft: &mut Draft, agent: Agent, kind: CapabilityKind) {
    let params = if kind == CapabilityKind::Open { vec![HERE] } else { vec![HERE, DraftOperand::Known] };
    let action = draft.action(ActionSource::Context(ContextAction::CoCapability(kind)), co_capability(kind), params);
    agent.offer(draft, action);
}

fn make_ambients(needs_consent: bool, draft: &mut Draft, agent: Agent) {
    let (mut action, copy) = new_copy(draft, ContextAction::MakeAmbient);
    let identity = draft.make(OriginKind::Context, OriginSource::ContextAmbient, Some(copy));
    let name = draft.variable();
    let ambient = ambient_point(needs_consent, draft, None, identity, DraftOperand::Variable(name));
    action.spawns =
        vec![choosing(&[name], DraftSpawn::new(ambient, Some(HERE))), DraftSpawn::new(agent.0, Some(identity))];
    agent.offer(draft, action);
}

fn follow_paths(draft: &mut Draft, agent: Agent) {
    let (mut action, copy) = new_copy(draft, ContextAction::Follow);
    let path = draft.variable();
    let [call, wait] = follow(draft, path, HERE, copy, Vec::new());
    action.spawns = vec![choosing(&[path], call), wait];
    agent.offer(draft, action);
}

fn build_one_capability_paths(draft: &mut Draft, agent: Agent, kind: CapabilityKind) {
    let target = draft.variable();
    build(draft, agent, ContextAction::BuildPath(kind), &[target], |draft, place, _, end| {
        let params = vec![HERE, DraftOperand::Variable(target)];
        vec![thread(draft, Role::Thread, ContextAction::Capability(kind), capability(kind), params, place, vec![end])]
    });
}

fn join_paths(draft: &mut Draft, agent: Agent) {
    let (first, second) = (draft.variable(), draft.variable());
    build(draft, agent, ContextAction::JoinPaths, &[first, second], |draft, place, copy, end| {
        let rest = follow(draft, second, HERE, copy, vec![end]);
        follow(draft, first, place, copy, rest.into()).into()
    });
}

/// Lets the agent make and learn a path out of known `operands`. `threads` gives the threads that run it, from the
/// place where it is followed, the copy of that run, and the thread that ends it.
fn build(
    draft: &mut Draft,
    agent: Agent,
    source: ContextAction,
    operands: &[Variable],
    threads: impl FnOnce(&mut Draft, DraftOperand, CopyId, DraftSpawn) -> Vec<DraftSpawn>,
) {
    let (mut action, copy) = new_copy(draft, source);
    let path = draft.make(OriginKind::Context, OriginSource::ContextPath, Some(copy));
    let server = draft.point(PointSource::Context, Role::Data);
    let (mut serve, [place, address]) = paths::serve(draft, ActionSource::Context(ContextAction::Path), path);
    let run = draft.start_copy(&mut serve, OriginSource::ContextInternal);
    let end = thread(draft, Role::Transient, ContextAction::Path, RETURN, vec![address], HERE, Vec::new());
    serve.spawns = threads(draft, place, run, end);
    draft.offer(server, serve);

    action.spawns.push(choosing(operands, DraftSpawn::new(server, None)));
    action.learns.push(path);
    agent.offer(draft, action);
}

/// The two threads that follow a path and go on as `then`.
fn follow(
    draft: &mut Draft,
    path: Variable,
    place: DraftOperand,
    copy: CopyId,
    then: Vec<DraftSpawn>,
) -> [DraftSpawn; 2] {
    let address = draft.make(OriginKind::Context, OriginSource::ContextInternal, Some(copy));
    let params = vec![DraftOperand::Variable(path), HERE, address];
    [
        thread(draft, Role::Transient, ContextAction::Path, CALL, params, place, Vec::new()),
        thread(draft, Role::Thread, ContextAction::Path, WAIT, vec![address], place, then),
    ]
}

/// A thread that takes one action and goes on as `then`.
fn thread(
    draft: &mut Draft,
    role: Role,
    source: ContextAction,
    signature: Signature,
    params: Vec<DraftOperand>,
    place: DraftOperand,
    then: Vec<DraftSpawn>,
) -> DraftSpawn {
    let point = draft.point(PointSource::Context, role);
    let action = DraftAction { spawns: then, ..draft.action(ActionSource::Context(source), signature, params) };
    draft.offer(point, action);
    DraftSpawn::new(point, Some(place))
}

/// A silent action that starts a copy.
fn new_copy(draft: &mut Draft, source: ContextAction) -> (DraftAction, CopyId) {
    let mut action = draft.silent(ActionSource::Context(source));
    let copy = draft.start_copy(&mut action, OriginSource::ContextInternal);
    (action, copy)
}

/// The spawn with a known value, chosen once and for all, in each of these variables.
fn choosing(variables: &[Variable], spawn: DraftSpawn) -> DraftSpawn {
    DraftSpawn {
        renaming: Renaming(variables.iter().map(|&variable| (variable, DraftOperand::Known)).collect()),
        ..spawn
    }
}
