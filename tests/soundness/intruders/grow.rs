//! Random contexts. One grows by counterparts of the system's actions, and keeps what gets it further.

use std::collections::BTreeSet;

use fastrand::Rng;
use mobilens_syntax::Calculus;

use super::writer::{Writer, beside};
use crate::textbook::{Sight, Watcher};
use crate::tree::{Binding, Form, Move, Name, Pair, Process, Spec, Term};

const RUNS_ALONE: usize = 4;
const CONTEXTS: usize = 60;
/// A larger context is dropped for the last one that achieved something.
const LARGEST: usize = 60;
const MOVES: [Move; 3] = [Move::In, Move::Out, Move::Open];

/// What was seen beside a context and not in a few runs alone, each with that context. The latest is first.
pub fn achievements(spec: &Spec, rng: &mut Rng) -> Vec<(Sight, Process)> {
    let alone = Watcher::new(spec, spec);
    let mut seen: BTreeSet<Sight> = (0..RUNS_ALONE).flat_map(|_| alone.wander(rng)).collect();
    let mut grower = Grower::new(spec, rng.fork());
    let (mut context, mut achieved) = (grower.writer.idle(), Vec::new());
    let mut best = context.clone();
    for _ in 0..CONTEXTS {
        let mut larger = context.clone();
        grower.grow(&mut larger, &[]);
        let (together, before) = (beside(spec, &larger), achieved.len());
        let sights = Watcher::new(spec, &together).wander(rng);
        achieved.extend(sights.into_iter().filter(|&sight| seen.insert(sight)).map(|sight| (sight, larger.clone())));
        if achieved.len() > before {
            best = larger.clone();
        }
        context = if larger.descendants().count() > LARGEST { best.clone() } else { larger };
        if best.descendants().count() > LARGEST {
            best = grower.writer.idle();
        }
    }
    achieved.reverse();
    achieved
}

struct Grower<'a> {
    /// The system's actions and ambients.
    forms: Vec<&'a Form>,
    /// The free names, and one of the context's own.
    public: Vec<Name>,
    has_compartments: bool,
    needs_consent: bool,
    writer: Writer,
    rng: Rng,
}

impl<'a> Grower<'a> {
    fn new(spec: &'a Spec, rng: Rng) -> Self {
        let mut writer = Writer::default();
        let public = spec.globals.iter().copied().filter(|name| name.binding == Binding::Public);
        let forms: Vec<&Form> = spec.processes().filter(|it| it.has_label()).map(|it| &it.form).collect();
        Self {
            public: public.chain([writer.name(Binding::Public)]).collect(),
            has_compartments: spec.flavour.calculus() == Calculus::BioAmbients,
            needs_consent: forms.iter().any(|form| matches!(form, Form::Consent(..))),
            forms,
            writer,
            rng,
        }
    }

    /// Puts a new process beside this one, or somewhere within it.
    fn grow(&mut self, process: &mut Process, scope: &[Name]) {
        if !process.children.is_empty() && self.rng.u32(..5) > 0 && !is_idle(process) {
            let scope = [scope, process.binds()].concat();
            let at = self.rng.usize(..process.children.len());
            return self.grow(&mut process.children[at], &scope);
        }
        let size = self.rng.usize(1..=4);
        let children = vec![process.clone(), self.process(scope, size)];
        *process = self.writer.node(Form::Parallel, children);
    }

    fn process(&mut self, scope: &[Name], size: usize) -> Process {
        if size == 0 {
            return self.writer.idle();
        }
        let form = if self.rng.u32(..5) == 0 { self.room(None, scope) } else { self.counterpart(scope) };
        let mut process = self.writer.node(form, Vec::new());
        process.children = vec![self.process(&[scope, process.binds()].concat(), size - 1)];
        if self.rng.u32(..12) == 0 { self.writer.node(Form::Replication, vec![process]) } else { process }
    }

    fn counterpart(&mut self, scope: &[Name]) -> Form {
        let kind = MOVES[self.rng.usize(..MOVES.len())];
        match self.rng.choice(&self.forms).copied().unwrap_or(&Form::Tau) {
            &Form::Ambient(name) => Form::Move(kind, self.name(Some(name), scope)),
            Form::Move(Move::Follow, _) => Form::Move(Move::Follow, self.name(None, scope)),
            &Form::Move(kind, _) if self.needs_consent && self.rng.bool() => {
                Form::Consent(kind, (kind != Move::Open).then(|| self.name(None, scope)))
            }
            &Form::Move(_, name) | &Form::Consent(_, Some(name)) => self.room(Some(name), scope),
            Form::Consent(_, None) => Form::Move(Move::Open, self.name(None, scope)),
            Form::Send(_, message) => Form::Receive(None, self.variables(message.len())),
            Form::Receive(_, names) => Form::Send(None, self.message(names.len(), scope)),
            &Form::Paired(pair, is_mover, on) => Form::Paired(pair, !is_mover, self.name(Some(on), scope)),
            Form::Signal(to, on, message) => {
                Form::Listen(to.opposite(), self.name(Some(*on), scope), self.variables(message.len()))
            }
            Form::Listen(to, on, names) => {
                Form::Signal(to.opposite(), self.name(Some(*on), scope), self.message(names.len(), scope))
            }
            Form::Compartment(_) => {
                let pair = [Pair::Enter, Pair::Exit, Pair::Merge][self.rng.usize(..3)];
                Form::Paired(pair, self.rng.bool(), self.name(None, scope))
            }
            _ => self.room(None, scope),
        }
    }

    fn room(&mut self, wanted: Option<Name>, scope: &[Name]) -> Form {
        if self.has_compartments { Form::Compartment(None) } else { Form::Ambient(self.name(wanted, scope)) }
    }

    /// Mostly the wanted name if that is free, and else one that was received.
    fn name(&mut self, wanted: Option<Name>, scope: &[Name]) -> Name {
        let wanted = wanted.filter(|name| self.public.contains(name) && self.rng.u32(..6) > 0);
        let received = self.rng.choice(scope).copied().filter(|_| self.rng.u32(..3) > 0);
        wanted.or(received).unwrap_or_else(|| self.public[self.rng.usize(..self.public.len())])
    }

    fn variables(&mut self, count: usize) -> Vec<Name> {
        (0..count).map(|_| self.writer.name(Binding::Variable)).collect()
    }

    fn message(&mut self, length: usize, scope: &[Name]) -> Vec<Term> {
        (0..length).map(|_| self.term(scope)).collect()
    }

    fn term(&mut self, scope: &[Name]) -> Term {
        if self.has_compartments || self.rng.bool() {
            return Term::Name(self.name(None, scope));
        }
        let length = self.rng.usize(1..=2);
        Term::Path((0..length).map(|_| (MOVES[self.rng.usize(..MOVES.len())], self.name(None, scope))).collect())
    }
}

/// Only such a thread receives on a channel without a direction.
fn is_idle(process: &Process) -> bool {
    matches!(process.form, Form::Receive(Some(_), _))
}
