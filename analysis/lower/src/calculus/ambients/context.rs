//! The context of an ambient system: an agent at the top level, and one more in each ambient that an agent makes.
//!
//! All agents know the same names. An agent gets into one of the system's ambients when its own is opened there.

use mobilens_model::{OriginKind, Role};
use mobilens_resolve::CapabilityKind;

use super::paths::{CALL, RETURN, Usage, WAIT};
use super::{Ambients, ambient_node, capability, co_capability, paths};
use crate::build::draft::{Atom, CopyId, Draft, Launch, Renaming, Signature, Step, Variable};
use crate::calculus::Agent;
use crate::calculus::messages::Lengths;
use crate::{ActionSource, ContextAction, OriginSource, PointSource};

const CAPABILITIES: [CapabilityKind; 3] = [CapabilityKind::In, CapabilityKind::Out, CapabilityKind::Open];
const HERE: Atom = Atom::Here;

pub(super) fn add(calculus: Ambients, draft: &mut Draft, lengths: &Lengths, paths: Usage) {
    let agent = Agent::start(draft);
    for kind in CAPABILITIES {
        let source = ActionSource::Context(ContextAction::Capability(kind));
        let step = draft.step(source, capability(kind), vec![HERE, Atom::Known]);
        agent.offer(draft, step);
    }
    if calculus.needs_consent {
        CAPABILITIES.into_iter().for_each(|kind| consent(draft, agent, kind));
    }
    lengths.add_partners(draft, agent, HERE);
    make_ambients(calculus, draft, agent);
    // Its own paths do nothing for it that it cannot do step by step.
    if paths.makes {
        follow_paths(draft, agent);
    }
    if paths.follows {
        CAPABILITIES.into_iter().for_each(|kind| build_single_steps(draft, agent, kind));
        join_paths(draft, agent);
    }
}

/// Like any process, the context lets pass only an ambient whose name it knows.
fn consent(draft: &mut Draft, agent: Agent, kind: CapabilityKind) {
    let params = if kind == CapabilityKind::Open { vec![HERE] } else { vec![HERE, Atom::Known] };
    let step = draft.step(ActionSource::Context(ContextAction::CoCapability(kind)), co_capability(kind), params);
    agent.offer(draft, step);
}

fn make_ambients(calculus: Ambients, draft: &mut Draft, agent: Agent) {
    let (mut step, copy) = new_copy(draft, ContextAction::MakeAmbient);
    let identity = draft.make(OriginKind::Context, OriginSource::ContextAmbient, Some(copy));
    let name = draft.variable();
    let ambient = ambient_node(calculus, draft, None, identity, Atom::Variable(name));
    step.launches = vec![choosing(&[name], Launch::new(ambient, Some(HERE))), Launch::new(agent.0, Some(identity))];
    agent.offer(draft, step);
}

fn follow_paths(draft: &mut Draft, agent: Agent) {
    let (mut step, copy) = new_copy(draft, ContextAction::Follow);
    let path = draft.variable();
    let [call, wait] = follow(draft, path, HERE, copy, Vec::new());
    step.launches = vec![choosing(&[path], call), wait];
    agent.offer(draft, step);
}

fn build_single_steps(draft: &mut Draft, agent: Agent, kind: CapabilityKind) {
    let target = draft.variable();
    build(draft, agent, ContextAction::BuildPath(kind), &[target], |draft, place, _, end| {
        let params = vec![HERE, Atom::Variable(target)];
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

/// Lets the agent make and learn a path out of known `parts`. `steps` gives the threads that run it, from the place
/// where it is followed, the copy of that run, and the thread that ends it.
fn build(
    draft: &mut Draft,
    agent: Agent,
    action: ContextAction,
    parts: &[Variable],
    steps: impl FnOnce(&mut Draft, Atom, CopyId, Launch) -> Vec<Launch>,
) {
    let (mut step, copy) = new_copy(draft, action);
    let path = draft.make(OriginKind::Context, OriginSource::ContextPath, Some(copy));
    let server = draft.node(PointSource::Context, Role::Data);
    let (mut serve, [place, address]) = paths::serve(draft, ActionSource::Context(ContextAction::Path), path);
    let run = draft.start_copy(&mut serve, OriginSource::ContextInternal);
    let end = thread(draft, Role::Transient, ContextAction::Path, RETURN, vec![address], HERE, Vec::new());
    serve.launches = steps(draft, place, run, end);
    draft.offer(server, serve);

    step.launches.push(choosing(parts, Launch::new(server, None)));
    step.learns.push(path);
    agent.offer(draft, step);
}

/// The two threads that follow a path and go on as `then`.
fn follow(draft: &mut Draft, path: Variable, place: Atom, copy: CopyId, then: Vec<Launch>) -> [Launch; 2] {
    let address = draft.make(OriginKind::Context, OriginSource::ContextInternal, Some(copy));
    let params = vec![Atom::Variable(path), HERE, address];
    [
        thread(draft, Role::Transient, ContextAction::Path, CALL, params, place, Vec::new()),
        thread(draft, Role::Thread, ContextAction::Path, WAIT, vec![address], place, then),
    ]
}

/// A thread that takes one step and goes on as `then`.
fn thread(
    draft: &mut Draft,
    role: Role,
    action: ContextAction,
    signature: Signature,
    params: Vec<Atom>,
    place: Atom,
    then: Vec<Launch>,
) -> Launch {
    let node = draft.node(PointSource::Context, role);
    let step = Step { launches: then, ..draft.step(ActionSource::Context(action), signature, params) };
    draft.offer(node, step);
    Launch::new(node, Some(place))
}

/// A silent step that starts a copy.
fn new_copy(draft: &mut Draft, action: ContextAction) -> (Step, CopyId) {
    let mut step = draft.silent(ActionSource::Context(action));
    let copy = draft.start_copy(&mut step, OriginSource::ContextInternal);
    (step, copy)
}

/// The launch with a known value, chosen once and for all, in each of these variables.
fn choosing(variables: &[Variable], launch: Launch) -> Launch {
    Launch { renaming: Renaming(variables.iter().map(|&variable| (variable, Atom::Known)).collect()), ..launch }
}
