//! Synchronous messages. Their subject is a channel or, for a local message, the place.
//!
//! A message with a direction shows its place last, and its rule says how the two places must lie.

use std::collections::BTreeSet;

use mobilens_model::{Component, Role, Rule, Var};
use mobilens_resolve::{BinderId, Direction, Prefix, Process, ProcessId, Serving, Term};

use crate::common::agent::Agent;
use crate::draft::{Contest, Draft, DraftAction, DraftOperand, DraftSpawn, Patience, Signature};
use crate::expand::{Expander, Scope};
use crate::sources::{ActionSource, ContextAction};

/// The names of the kinds of output and input.
fn names(direction: Option<Direction>) -> [&'static str; 2] {
    match direction {
        None => ["output", "input"],
        Some(Direction::Local) => ["local output", "local input"],
        Some(Direction::Sibling) => ["s2s output", "s2s input"],
        Some(Direction::Child) => ["p2c output", "p2c input"],
        Some(Direction::Parent) => ["c2p output", "c2p input"],
    }
}

pub(crate) fn output(direction: Option<Direction>, length: u32) -> Signature {
    Signature { name: names(direction)[0], params: 1 + length + u32::from(direction.is_some()), binds: 0 }
}

pub(crate) fn input(direction: Option<Direction>, length: u32) -> Signature {
    Signature { name: names(direction)[1], params: 1 + u32::from(direction.is_some()), binds: length }
}

/// Expands an output or an input. Anything else is `0`.
pub(crate) fn expand(expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) {
    let Process::Prefix { prefix, next } = &expander.program.processes[process] else { return };
    let (&Prefix::Output { direction, channel, .. } | &Prefix::Input { direction, channel, .. }) = prefix else {
        return;
    };
    let Some(subject) = channel.map(|name| expander.name(name)).or(scope.after_step().place) else { return };

    let point = expander.thread(process, Role::Thread, scope, out);
    let mut action = match prefix {
        Prefix::Output { message, .. } => send(expander, process, direction, subject, message, scope),
        Prefix::Input { names, .. } => receive(expander, process, direction, subject, names),
        _ => return,
    };
    action.params.extend(direction.map(|_| DraftOperand::Here));
    action.uses.extend(channel.map(|name| (name, 0)));
    expander.continue_as(point, action, *next, scope);
}

fn send(
    expander: &mut Expander,
    process: ProcessId,
    direction: Option<Direction>,
    subject: DraftOperand,
    message: &[Term],
    scope: Scope,
) -> DraftAction {
    let signature = output(direction, message.len() as u32);
    let mut action = expander.prefix_action(process, signature, Vec::with_capacity(signature.params as usize));
    action.params.push(subject);
    for &term in message {
        if let Term::Name(name) = term {
            action.uses.push((name, action.params.len() as u32));
        }
        action.params.push(expander.term(term, scope.after_step(), &mut action.spawns));
    }
    action
}

fn receive(
    expander: &mut Expander,
    process: ProcessId,
    direction: Option<Direction>,
    subject: DraftOperand,
    names: &[BinderId],
) -> DraftAction {
    let mut action = expander.prefix_action(process, input(direction, names.len() as u32), vec![subject]);
    action.patience = Patience::Passive;
    names.iter().zip(&action.binds).for_each(|(&name, &bound)| expander.assign(name, DraftOperand::Variable(bound)));
    match expander.outline.servers.get(&process) {
        Some(Serving::Surely) => action,
        Some(Serving::Perhaps) => DraftAction { contest: Contest::Own, may_be_server: true, ..action },
        None => DraftAction { contest: Contest::Own, ..action },
    }
}

/// The lengths of the system's own outputs in one direction, and of the inputs that face them.
pub(crate) struct Lengths {
    direction: Option<Direction>,
    pub sent: BTreeSet<u32>,
    received: BTreeSet<u32>,
}

impl Lengths {
    pub fn in_use(draft: &Draft) -> Self {
        Self::toward(draft, None)
    }

    pub fn toward(draft: &Draft, direction: Option<Direction>) -> Self {
        let (output, input) = (output(direction, 0), input(direction.map(Direction::counterpart), 0));
        Lengths {
            direction,
            sent: draft.signatures(output.name).map(|signature| signature.params - output.params).collect(),
            received: draft.signatures(input.name).map(|signature| signature.binds).collect(),
        }
    }

    fn output(&self, length: u32) -> Signature {
        output(self.direction, length)
    }

    fn input(&self, length: u32) -> Signature {
        input(self.direction.map(Direction::counterpart), length)
    }

    pub fn add_rules(&self, draft: &mut Draft) {
        self.add_placed_rules(draft, |_, _| (None, Vec::new()));
    }

    /// `layout` takes the first free variable, which is the sender's place. It gives the receiver's place, and the
    /// components that relate the two.
    pub fn add_placed_rules(
        &self,
        draft: &mut Draft,
        layout: impl Fn(&mut Draft, Var) -> (Option<Var>, Vec<Component>),
    ) {
        for &length in self.sent.union(&self.received) {
            let shown: Vec<_> = (0..self.output(length).params).collect();
            let (place, around) = layout(draft, length + 1);
            let awaited: Vec<_> = std::iter::once(0).chain(place).collect();
            let mut components = vec![
                draft.component(self.output(length), &shown, &[]),
                draft.component(self.input(length), &awaited, &shown[1..=length as usize]),
            ];
            components.extend(around);
            draft.model.rules.push(Rule { components, broadcast: None });
        }
        for &sent in &self.sent {
            for &received in self.received.iter().filter(|&&received| received != sent) {
                let mismatch = (draft.kind(self.output(sent)), draft.kind(self.input(received)));
                draft.model.mismatches.push(mismatch);
            }
        }
    }

    /// Lets the context take the other side of each kind of message. Talking to itself would teach it nothing.
    pub fn add_partners(&self, draft: &mut Draft, agent: Agent, subject: DraftOperand) {
        let place = self.direction.map(|_| DraftOperand::Here);
        for &length in &self.received {
            let params =
                std::iter::once(subject).chain((0..length).map(|_| DraftOperand::Known)).chain(place).collect();
            let action = draft.action(ActionSource::Context(ContextAction::Send), self.output(length), params);
            agent.offer(draft, action);
        }
        for &length in &self.sent {
            let params = std::iter::once(subject).chain(place).collect();
            let mut action = draft.action(ActionSource::Context(ContextAction::Receive), self.input(length), params);
            action.learns = action.binds.iter().copied().map(DraftOperand::Variable).collect();
            agent.offer(draft, action);
        }
    }
}
