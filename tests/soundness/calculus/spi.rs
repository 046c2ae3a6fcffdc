//! Random `.spi` processes.

mod party;
mod script;
mod services;
mod sessions;

use mobilens_syntax::Calculus;

use self::party::Party;
pub use self::sessions::Sessions;
use super::Flavour;
use crate::generate::{Generator, terms, with};
use crate::tree::Binding::{Private, Public, Restricted, Variable};
use crate::tree::{Binding, Destructor, Form, Function, Name, Process, Sort, Spec, Term};

const CHANNEL: Sort = 0;
const DATA: Sort = 1;
const KEY: Sort = 2;

pub struct Spi;

impl Flavour for Spi {
    fn calculus(&self) -> Calculus {
        Calculus::Spi
    }

    fn name(&self) -> &'static str {
        "spi"
    }

    fn sorts(&self, binding: Binding) -> &'static [Sort] {
        match binding {
            Public => &[CHANNEL],
            Private | Restricted => &[CHANNEL, DATA, DATA, KEY, KEY],
            Variable => &[CHANNEL, DATA, DATA, DATA, KEY],
        }
    }

    fn channel(&self, g: &mut Generator, scope: &[Name]) -> Option<Name> {
        Some(g.pick(scope, CHANNEL))
    }

    fn term(&self, g: &mut Generator, scope: &[Name], sort: Sort) -> Term {
        if sort == DATA { any_term(g, &terms(scope), 1) } else { Term::Name(g.pick(scope, sort)) }
    }

    fn basic(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        let (channel, atoms) = (self.channel(g, scope), terms(scope));
        let form = match g.rng.u32(..16) {
            0 => Form::Tau,
            1 => Form::Begin(any_term(g, &atoms, 1)),
            2 if g.chance(3) => Form::End(any_term(g, &atoms, 1)),
            2..8 => Form::Send(channel, vec![any_term(g, &atoms, 2)]),
            8..12 => Form::Receive(channel, vec![g.name(Variable, DATA)]),
            12 => Form::Test(any_term(g, &atoms, 1), any_term(g, &atoms, 1), g.chance(2)),
            _ => any_let(g, scope),
        };
        step(g, scope, form, |g, scope| g.process(scope, size - 1))
    }

    fn meeting(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        let (channel, mut sender) = (g.pick(scope, CHANNEL), Party::new(scope, terms(scope)));
        let shared: Vec<Name> = scope.iter().copied().filter(|name| name.sort == KEY || g.chance(2)).collect();
        let mut receiver = Party::new(scope, terms(&shared));
        let (message, has_events) = (any_term(g, &terms(scope), 2), g.chance(3));
        sender.tell(g, &mut receiver, channel, &message, has_events);
        let children = [sender, receiver].map(|party| party.into_process(g, size / 3));
        g.parallel(children)
    }

    /// Two parties take turns to send what they can build, and to take apart and check what they can.
    fn pattern(&self, g: &mut Generator, scope: &[Name]) -> Process {
        let keys @ [shared, first, second] = [(); 3].map(|()| g.name(Restricted, KEY));
        let net = if g.chance(6) { g.pick(scope, CHANNEL) } else { scope[0] };
        let (inner, public) = (with(scope, &keys), |key| Term::Apply(Function::Pk, terms(&[key])));
        let [mut sender, mut receiver] = [(first, second), (second, first)].map(|(own, peer)| {
            let known = terms(&[scope[0], shared, own]).into_iter().chain([public(peer)]);
            Party::new(&inner, known.collect())
        });
        let mut children = Vec::new();
        for (party, peer) in [(&mut sender, second), (&mut receiver, first)] {
            if g.chance(4) {
                party.take_on_trust(g, net, public(peer));
            } else if g.chance(10) {
                party.take_on_trust(g, net, Term::Name(shared));
            } else if g.chance(2) {
                continue;
            }
            let nil = g.nil();
            children.push(g.prefix(Form::Send(Some(net), vec![public(peer)]), nil));
        }
        for left in (0..g.rng.usize(1..=3)).rev() {
            let (message, has_events) = (sender.compose(g), left == 0 || g.chance(6));
            sender.tell(g, &mut receiver, net, &message, has_events);
            std::mem::swap(&mut sender, &mut receiver);
        }
        children.extend([sender, receiver].map(|party| party.into_process(g, 1)));
        if g.chance(5) {
            let leaked = g.one_of(&keys);
            children.push(g.send(Some(net), &[leaked]));
        }
        let all = g.parallel(children);
        g.restrict(&keys, all)
    }

    fn finish(&self, g: &mut Generator, spec: &mut Spec) {
        spec.is_closed = g.chance(4);
    }
}

/// Later atoms are likelier.
fn any_term(g: &mut Generator, atoms: &[Term], depth: usize) -> Term {
    if depth == 0 || g.chance(3) {
        return atoms[g.rng.usize(..atoms.len()).max(g.rng.usize(..atoms.len()))].clone();
    }
    let content = any_term(g, atoms, depth - 1);
    match g.rng.u32(..12) {
        0 => Term::Apply(Function::Hash, vec![content]),
        1 => Term::Apply(Function::Pk, vec![any_key(g, atoms)]),
        2..6 => {
            let others = (0..g.one_of(&[1, 1, 2])).map(|_| any_term(g, atoms, depth - 1));
            Term::Apply(Function::Tuple, others.chain([content]).collect())
        }
        _ => sealed(g, atoms, content),
    }
}

/// Encrypted or signed.
fn sealed(g: &mut Generator, atoms: &[Term], content: Term) -> Term {
    let function = g.one_of(&[Function::Senc, Function::Senc, Function::Aenc, Function::Aenc, Function::Sign]);
    let mut key = any_key(g, atoms);
    if function == Function::Aenc && !g.chance(6) {
        let public = atoms.iter().rfind(|atom| matches!(atom, Term::Apply(Function::Pk, _)));
        key = public.cloned().unwrap_or(Term::Apply(Function::Pk, vec![key]));
    }
    Term::Apply(function, vec![content, key])
}

fn any_key(g: &mut Generator, atoms: &[Term]) -> Term {
    let keys: Vec<&Term> = atoms.iter().filter(|atom| matches!(atom, Term::Name(name) if name.sort == KEY)).collect();
    if keys.is_empty() || g.chance(6) { any_term(g, atoms, 1) } else { g.one_of(&keys).clone() }
}

fn any_let(g: &mut Generator, scope: &[Name]) -> Form {
    use Destructor::{Adec, CheckSign, GetMessage, Sdec};
    let destructor = g.one_of(&[None, None, Some(Sdec), Some(Sdec), Some(Adec), Some(CheckSign), Some(GetMessage)]);
    let (atoms, variable) = (terms(scope), scope.iter().rfind(|name| name.binding == Variable));
    let mut args = vec![variable.filter(|_| !g.chance(5)).map_or_else(|| any_term(g, &atoms, 2), |&it| Term::Name(it))];
    match destructor {
        Some(Sdec | Adec) => args.push(any_key(g, &atoms)),
        Some(CheckSign) if g.chance(4) => args.push(any_key(g, &atoms)),
        Some(CheckSign) => args.push(Term::Apply(Function::Pk, vec![any_key(g, &atoms)])),
        Some(GetMessage) | None => {}
    }
    Form::Let((0..g.one_of(&[1, 1, 2])).map(|_| g.name(Variable, DATA)).collect(), destructor, args)
}

/// A test or a `let` may get an `else`.
fn step(
    g: &mut Generator,
    scope: &[Name],
    form: Form,
    next: impl FnOnce(&mut Generator, &[Name]) -> Process,
) -> Process {
    let mut process = g.node(form, Vec::new());
    process.children.push(next(g, &with(scope, process.binds())));
    if matches!(process.form, Form::Test(..) | Form::Let(..)) {
        process.children.push(if g.chance(5) { g.process(scope, 1) } else { g.nil() });
    }
    process
}
