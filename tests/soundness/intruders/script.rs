//! From a trace to a process that makes the context's moves.
//!
//! Each thread of the context becomes a chain of prefixes, and can name only what is in its scope. Threads in one place
//! share what they know, so they hand it over on channels of their own. Those stand for local messages of a length that
//! the system does not use.

use std::collections::BTreeMap;

use mobilens_execute::{Event, Played, State, ThreadId, Trace, Value};
use mobilens_lower::{ActionSource, ContextAction};
use mobilens_model::{ActionId, OriginKind, PointId};
use mobilens_resolve::{CapabilityKind, PairedKind};
use rustc_hash::FxHashMap;

use super::writer::{Writer, blocked};
use crate::case::Lowered;
use crate::explore::meter;
use crate::tree::{Binding, Direction, Form, Move, Name, Pair, Process, Spec, Term};

/// The system with every action blocked that the trace does not take. It has far fewer runs, and no new ones.
pub fn confined_to(spec: &Spec, lowered: &Lowered, trace: &Trace) -> Spec {
    let (labels, mut spec) = (lowered.labels(), spec.clone());
    let actions = trace.steps().iter().flat_map(|step| step.actions());
    let taken: Vec<u32> = actions.filter_map(|action| labels.get(&action).copied()).collect();
    let mut pending: Vec<&mut Process> = spec.definitions.iter_mut().map(|definition| &mut definition.body).collect();
    pending.push(&mut spec.system);
    while let Some(process) = pending.pop() {
        // A path acts before its label does.
        let acts_untaken =
            matches!(process.form, Form::Ambient(_) | Form::Compartment(_) | Form::Move(Move::Follow, _));
        if process.has_label() && !acts_untaken && !taken.contains(&process.id) {
            process.form = blocked();
        }
        pending.extend(&mut process.children);
    }
    spec
}

pub fn context_of(spec: &Spec, lowered: &Lowered, trace: &Trace) -> Result<Process, String> {
    let model = lowered.model();
    let states = trace.states(model, &mut meter()).map_err(|_| "the trace is too long")?;
    let agent = model.context.as_ref().ok_or("there is no context")?.start[0].point;
    let first = states[0].threads().find(|thread| thread.point == agent).ok_or("the context has no thread")?.id;
    let (labels, writer) = (lowered.labels(), Writer::default());
    let mut script = Script { spec, lowered, labels, agent, writer, chains: BTreeMap::new(), own: BTreeMap::new() };
    for (event, around) in trace.events.iter().zip(states.windows(2)) {
        for played in event.components.iter().filter(|played| model.actions[played.action].point == agent) {
            script.share_knowledge(played.thread, &around[0])?;
            script.add(played, event, &around[1])?;
        }
    }
    Ok(script.process(first))
}

struct Script<'a> {
    spec: &'a Spec,
    lowered: &'a Lowered,
    labels: FxHashMap<ActionId, u32>,
    /// The point of the context's threads.
    agent: PointId,
    writer: Writer,
    chains: BTreeMap<ThreadId, Chain>,
    /// The names that the context made up.
    own: BTreeMap<Value, Name>,
}

#[derive(Default)]
struct Chain {
    links: Vec<Link>,
    scope: BTreeMap<Value, Name>,
}

enum Link {
    Prefix(Form),
    /// It runs beside the rest. If it is an ambient, this thread is inside.
    Beside(Form, Option<ThreadId>),
}

impl Script<'_> {
    fn chain(&mut self, thread: ThreadId) -> &mut Chain {
        self.chains.entry(thread).or_default()
    }

    /// Has the other threads in its place tell this one what it lacks.
    fn share_knowledge(&mut self, thread: ThreadId, state: &State) -> Result<(), String> {
        let model = self.lowered.model();
        let place = state.thread(thread).and_then(|it| it.place(model)).ok_or("a thread of the context is nowhere")?;
        for value in state.learnt_in(&place) {
            if self.chain(thread).scope.contains_key(value) {
                continue;
            }
            let mut neighbours = state.threads().filter(|it| it.place(model).as_ref() == Some(&place));
            let teller = neighbours.find_map(|it| Some((it.id, *self.chains.get(&it.id)?.scope.get(value)?)));
            let (teller, name) = teller.ok_or_else(|| format!("no thread in its place has received {value:?}"))?;
            let channel = Some(self.writer.name(Binding::Public));
            self.chain(teller).links.push(Link::Prefix(Form::Send(channel, vec![Term::Name(name)])));
            let variables = self.bind(thread, std::slice::from_ref(value));
            self.chain(thread).links.push(Link::Prefix(Form::Receive(channel, variables)));
        }
        Ok(())
    }

    fn add(&mut self, played: &Played, event: &Event, after: &State) -> Result<(), String> {
        let Played { thread, action, params, bound, .. } = played;
        let (thread, picks) = (*thread, &event.picks);
        let ActionSource::Context(source) = self.lowered.source(*action) else { return Err(format!("{played:?}")) };
        let link = match source {
            ContextAction::Capability(kind) => Link::Prefix(Form::Move(move_of(kind), self.name(thread, &params[1])?)),
            ContextAction::CoCapability(kind) => {
                let guest = params.get(1).map(|guest| self.name(thread, guest)).transpose()?;
                Link::Prefix(Form::Consent(move_of(kind), guest))
            }
            ContextAction::Paired(kind) => {
                let (pair, is_mover) = pair_of(kind);
                Link::Prefix(Form::Paired(pair, is_mover, self.name(thread, &params[0])?))
            }
            ContextAction::Send => {
                let message = event.components[1].bound.iter().map(|value| self.name(thread, value).map(Term::Name));
                let message = message.collect::<Result<_, _>>()?;
                Link::Prefix(match self.direction_facing(&event.components[1]) {
                    Some(to) => Form::Signal(to, self.name(thread, &params[0])?, message),
                    None => Form::Send(None, message),
                })
            }
            ContextAction::Receive => Link::Prefix(match self.direction_facing(&event.components[0]) {
                Some(from) => Form::Listen(from, self.name(thread, &params[0])?, self.bind(thread, bound)),
                None => Form::Receive(None, self.bind(thread, bound)),
            }),
            ContextAction::MakeAmbient => {
                let name = picks.first().map(|name| self.name(thread, name)).transpose()?;
                let inside = after.threads().find(|it| it.id.step == event.number && it.point == self.agent);
                let inside = inside.ok_or("an ambient of the context has no thread")?.id;
                self.chain(inside).scope = self.chain(thread).scope.clone();
                Link::Beside(name.map_or(Form::Compartment(None), Form::Ambient), Some(inside))
            }
            ContextAction::Follow => Link::Beside(Form::Move(Move::Follow, self.name(thread, &picks[0])?), None),
            ContextAction::BuildPath(kind) => self.build(played, move_of(kind), picks)?,
            ContextAction::JoinPaths => self.build(played, Move::Follow, picks)?,
            ContextAction::Ambient(_) | ContextAction::Path => return Err(format!("{played:?}")),
        };
        self.chain(thread).links.push(link);
        Ok(())
    }

    /// The thread sends the path to itself, which gives it a variable.
    fn build(&mut self, played: &Played, kind: Move, targets: &[Value]) -> Result<Link, String> {
        let moves = targets.iter().map(|target| self.name(played.thread, target).map(|name| (kind, name)));
        let path = Term::Path(moves.collect::<Result<_, _>>()?);
        let value = played.read(self.lowered.model().actions[played.action].learns[0]).ok_or("a path has no value")?;
        let channel = Some(self.writer.name(Binding::Public));
        self.chain(played.thread).links.push(Link::Beside(Form::Send(channel, vec![path]), None));
        Ok(Link::Prefix(Form::Receive(channel, self.bind(played.thread, &[value]))))
    }

    /// The direction in which the system's side of a message is answered, if it has one.
    fn direction_facing(&self, partner: &Played) -> Option<Direction> {
        let label = *self.labels.get(&partner.action)?;
        match self.spec.processes().find(|process| process.id == label)?.form {
            Form::Signal(direction, ..) | Form::Listen(direction, ..) => Some(direction.opposite()),
            _ => None,
        }
    }

    fn bind(&mut self, thread: ThreadId, values: &[Value]) -> Vec<Name> {
        let variables: Vec<Name> = values.iter().map(|_| self.writer.name(Binding::Variable)).collect();
        self.chain(thread).scope.extend(values.iter().cloned().zip(variables.iter().copied()));
        variables
    }

    fn name(&mut self, thread: ThreadId, value: &Value) -> Result<Name, String> {
        let model = self.lowered.model();
        let name = if model.context.as_ref().is_some_and(|context| context.names == value.origin) {
            Some(*self.own.entry(value.clone()).or_insert_with(|| self.writer.name(Binding::Public)))
        } else if model.origins[value.origin].kind == OriginKind::Public {
            let is_meant = |name: &Name| self.lowered.spelling(value.origin) == Some(&name.to_string());
            self.spec.globals.iter().copied().filter(|name| name.binding == Binding::Public).find(is_meant)
        } else {
            self.chain(thread).scope.get(value).copied()
        };
        name.ok_or_else(|| format!("the context uses {value:?}, which it has not received"))
    }

    fn process(&mut self, thread: ThreadId) -> Process {
        let mut rest = self.writer.idle();
        for link in std::mem::take(&mut self.chain(thread).links).into_iter().rev() {
            let (form, children) = match link {
                Link::Prefix(form) => (form, vec![rest]),
                Link::Beside(form, None) => (Form::Parallel, vec![self.writer.leaf(form), rest]),
                Link::Beside(form, Some(inside)) => {
                    let contents = self.process(inside);
                    (Form::Parallel, vec![self.writer.node(form, vec![contents]), rest])
                }
            };
            rest = self.writer.node(form, children);
        }
        rest
    }
}

fn move_of(kind: CapabilityKind) -> Move {
    match kind {
        CapabilityKind::In => Move::In,
        CapabilityKind::Out => Move::Out,
        CapabilityKind::Open => Move::Open,
    }
}

fn pair_of(kind: PairedKind) -> (Pair, bool) {
    match kind {
        PairedKind::Enter => (Pair::Enter, true),
        PairedKind::Accept => (Pair::Enter, false),
        PairedKind::Exit => (Pair::Exit, true),
        PairedKind::Expel => (Pair::Exit, false),
        PairedKind::Merge => (Pair::Merge, true),
        PairedKind::Absorb => (Pair::Merge, false),
    }
}
