//! One side of a protocol. Messages are written as in a narration, with the names of whoever made them.

use super::{DATA, KEY, any_term, sealed, step};
use crate::generate::Generator;
use crate::tree::Binding::{Restricted, Variable};
use crate::tree::{Destructor, Form, Function, Name, Process, Term};

pub struct Party {
    scope: Vec<Name>,
    /// Terms of the narration, each with the party's own way to write it.
    known: Vec<(Term, Term)>,
    steps: Vec<Form>,
}

impl Party {
    pub fn new(scope: &[Name], known: Vec<Term>) -> Self {
        let known = known.into_iter().map(|term| (term.clone(), term)).collect();
        Self { scope: scope.to_vec(), known, steps: Vec::new() }
    }

    /// From now on, whatever it receives stands for this key.
    pub fn take_on_trust(&mut self, g: &mut Generator, channel: Name, key: Term) {
        let variable = g.name(Variable, KEY);
        self.steps.push(Form::Receive(Some(channel), vec![variable]));
        self.known.retain(|known| known.0 != key);
        self.known.push((key, Term::Name(variable)));
    }

    /// Most messages hold a new nonce or key, and are encrypted or signed.
    pub fn compose(&mut self, g: &mut Generator) -> Term {
        let atoms: Vec<Term> = self.known.iter().map(|known| known.0.clone()).collect();
        let is_key = |atom: &&Term| matches!(atom, Term::Name(name) if name.sort == KEY);
        let data: Vec<Term> = atoms.iter().filter(|atom| !is_key(atom) || g.chance(10)).cloned().collect();
        let mut content = any_term(g, &data, 1);
        if !g.chance(4) {
            let sort = g.one_of(&[DATA, DATA, KEY]);
            let nonce = g.name(Restricted, sort);
            self.steps.push(Form::New(nonce));
            self.known.push((Term::Name(nonce), Term::Name(nonce)));
            content = if g.chance(3) {
                Term::Name(nonce)
            } else {
                Term::Apply(Function::Tuple, vec![Term::Name(nonce), content])
            };
        }
        (0..g.one_of(&[0, 1, 1, 1, 1, 2])).fold(content, |content, _| sealed(g, &atoms, content))
    }

    /// A new nonce, mostly with the last thing that both know as a challenge. The key may be derived from that.
    pub fn answer(&mut self, g: &mut Generator, receiver: &Party, shared: Name) -> Term {
        let atoms: Vec<Term> = self.known.iter().map(|known| known.0.clone()).collect();
        let is_data = |atom: &&Term| !matches!(atom, Term::Name(name) if name.sort == KEY);
        let common = atoms.iter().filter(is_data).rfind(|atom| receiver.written(atom).is_some()).unwrap_or(&atoms[0]);
        let nonce = g.name(Restricted, DATA);
        self.steps.push(Form::New(nonce));
        self.known.push((Term::Name(nonce), Term::Name(nonce)));
        let pair = |left: Term, right: &Term| Term::Apply(Function::Tuple, vec![left, right.clone()]);
        let digest = |key: Name, salt: &Term| Term::Apply(Function::Hash, vec![pair(Term::Name(key), salt)]);
        let content = pair(Term::Name(nonce), common);
        match g.rng.u32(..8) {
            0 => Term::Name(nonce),
            1 => Term::Apply(Function::Senc, vec![Term::Name(nonce), digest(shared, common)]),
            2 => pair(Term::Name(nonce), &digest(shared, &content)),
            3 => sealed(g, &atoms, Term::Name(nonce)),
            _ => sealed(g, &atoms, content),
        }
    }

    /// Goes on only if the last thing that it learnt differs from another.
    pub fn refuse(&mut self, g: &mut Generator) {
        if let [earlier @ .., latest] = &self.known[..] {
            let other = &earlier[g.rng.usize(..earlier.len())];
            self.steps.push(Form::Test(latest.1.clone(), other.1.clone(), false));
        }
    }

    /// Some of its names are made earlier than they are needed, and so before inputs.
    pub fn into_steps(mut self, g: &mut Generator) -> Vec<Form> {
        for at in 0..self.steps.len() {
            if matches!(self.steps[at], Form::New(_)) && g.chance(3) {
                self.steps[g.rng.usize(..=at)..=at].rotate_right(1);
            }
        }
        self.steps
    }

    /// The events are about something that both then know. The begin sometimes comes too late.
    pub fn tell(&mut self, g: &mut Generator, receiver: &mut Party, channel: Name, message: &Term, has_events: bool) {
        self.steps.extend(self.written(message).map(|own| Form::Send(Some(channel), vec![own])));
        let variable = g.name(Variable, DATA);
        receiver.steps.push(Form::Receive(Some(channel), vec![variable]));
        receiver.unpack(g, message, variable);

        let common = receiver.known.iter().map(|known| &known.0).filter(|term| self.written(term).is_some());
        let latest: Vec<Term> = common.rev().take(g.rng.usize(1..=3)).cloned().collect();
        let about = match &latest[..] {
            [_, _, ..] if g.chance(2) => Term::Apply(Function::Tuple, latest),
            [.., oldest] if has_events => oldest.clone(),
            _ => return,
        };
        if let (true, Some(begun), Some(ended)) = (has_events, self.written(&about), receiver.written(&about)) {
            self.steps.insert(self.steps.len().saturating_sub(usize::from(!g.chance(8))), Form::Begin(begun));
            receiver.steps.push(Form::End(ended));
        }
    }

    /// It may be replicated, and ends with a process of up to this size.
    pub fn into_process(self, g: &mut Generator, most: usize) -> Process {
        let process = chain(g, &self.scope, &self.steps, most);
        if g.chance(3) { g.replication(process) } else { process }
    }

    fn written(&self, term: &Term) -> Option<Term> {
        match (self.known.iter().find(|known| known.0 == *term), term) {
            (Some(known), _) => Some(known.1.clone()),
            (None, Term::Apply(function, args)) => {
                Some(Term::Apply(*function, args.iter().map(|arg| self.written(arg)).collect::<Option<_>>()?))
            }
            (None, _) => None,
        }
    }

    /// The variable should hold this term.
    fn unpack(&mut self, g: &mut Generator, term: &Term, variable: Name) {
        let (held, expected) = (Term::Name(variable), self.written(term));
        match (self.opening(g, term).filter(|_| expected.is_none() || !g.chance(3)), expected) {
            (Some((destructor, key, contents)), _) => {
                let names: Vec<Name> = contents.iter().map(|_| g.name(Variable, DATA)).collect();
                self.steps.push(Form::Let(names.clone(), destructor, [held].into_iter().chain(key).collect()));
                contents.iter().zip(names).for_each(|(content, name)| self.unpack(g, content, name));
            }
            (None, Some(expected)) => self.steps.extend((!g.chance(6)).then_some(Form::Test(held, expected, true))),
            (None, None) => self.known.push((term.clone(), held)),
        }
    }

    /// The destructor, its key, and what comes out.
    fn opening<'a>(&self, g: &mut Generator, term: &'a Term) -> Option<(Option<Destructor>, Option<Term>, &'a [Term])> {
        let Term::Apply(function, args) = term else { return None };
        let (destructor, key) = match (function, &args[..]) {
            (Function::Tuple, _) => return Some((None, None, args)),
            (Function::Senc, [_, key]) => (Destructor::Sdec, Some(self.written(key)?)),
            (Function::Aenc, [_, Term::Apply(Function::Pk, key)]) => (Destructor::Adec, Some(self.written(&key[0])?)),
            (Function::Sign, [_, key]) => match self.written(&Term::Apply(Function::Pk, vec![key.clone()])) {
                Some(public) if !g.chance(6) => (Destructor::CheckSign, Some(public)),
                _ => (Destructor::GetMessage, None),
            },
            _ => return None,
        };
        Some((Some(destructor), key, &args[..1]))
    }
}

fn chain(g: &mut Generator, scope: &[Name], steps: &[Form], most: usize) -> Process {
    let [first, rest @ ..] = steps else { return g.some(scope, most) };
    step(g, scope, first.clone(), |g, scope| chain(g, scope, rest, most))
}
