//! Random `.amb` processes with co-capabilities: those of [`Ambients`], in which most moves are given a counterpart.

use mobilens_syntax::Calculus;

use super::Flavour;
use super::ambients::Ambients;
use crate::generate::{Generator, with};
use crate::tree::{Binding, Form, Move, Name, Process, Sort, Spec, Term};

const MOST_IN_AN_AMBIENT: usize = 3;

pub struct Consenting;

/// A capability, its target, and the ambient in which it is written.
type Wish = (Move, Name, Option<Name>);

impl Flavour for Consenting {
    fn calculus(&self) -> Calculus {
        Calculus::Ambients
    }

    fn name(&self) -> &'static str {
        "amb-co"
    }

    fn sorts(&self, binding: Binding) -> &'static [Sort] {
        Ambients.sorts(binding)
    }

    fn channel(&self, g: &mut Generator, scope: &[Name]) -> Option<Name> {
        Ambients.channel(g, scope)
    }

    fn term(&self, g: &mut Generator, scope: &[Name], sort: Sort) -> Term {
        Ambients.term(g, scope, sort)
    }

    fn basic(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        if !g.chance(6) {
            return Ambients.basic(g, scope, size);
        }
        let (kind, guest) = (g.one_of(&[Move::In, Move::Out, Move::Open]), g.recent(scope));
        let next = g.process(scope, size - 1);
        consent(g, kind, guest, next)
    }

    fn meeting(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        Ambients.meeting(g, scope, size)
    }

    fn pattern(&self, g: &mut Generator, scope: &[Name]) -> Process {
        Ambients.pattern(g, scope)
    }

    fn finish(&self, g: &mut Generator, spec: &mut Spec) {
        let mut wishes = Vec::new();
        collect(&spec.system, None, &mut wishes);
        spec.definitions.iter().for_each(|definition| collect(&definition.body, None, &mut wishes));
        grant(g, &mut spec.system, &spec.globals, &wishes);
        for definition in &mut spec.definitions {
            grant(g, &mut definition.body, &with(&spec.globals, &definition.params), &wishes);
        }
    }
}

fn consent(g: &mut Generator, kind: Move, guest: Name, next: Process) -> Process {
    g.prefix(Form::Consent(kind, Some(guest).filter(|_| kind != Move::Open)), next)
}

fn collect(process: &Process, mut around: Option<Name>, wishes: &mut Vec<Wish>) {
    match &process.form {
        &Form::Ambient(name) => around = Some(name),
        &Form::Move(kind, target) => wishes.push((kind, target, around)),
        Form::Send(_, terms) => {
            let paths = terms.iter().filter_map(|term| if let Term::Path(moves) = term { Some(moves) } else { None });
            wishes.extend(paths.flatten().map(|&(kind, target)| (kind, target, around)));
        }
        _ => {}
    }
    process.children.iter().for_each(|child| collect(child, around, wishes));
}

fn grant(g: &mut Generator, process: &mut Process, scope: &[Name], wishes: &[Wish]) {
    let inner = with(scope, process.binds());
    process.children.iter_mut().for_each(|child| grant(g, child, &inner, wishes));
    let Form::Ambient(name) = process.form else { return };
    let may_be_it = |target: Name| target == name || [target, name].iter().any(|it| it.binding == Binding::Variable);
    let mut children = std::mem::take(&mut process.children);
    let fitting = wishes.iter().filter(|wish| wish.0 != Move::Follow && may_be_it(wish.1));
    for &(kind, _, mover) in g.rng.choose_multiple(fitting, MOST_IN_AN_AMBIENT) {
        let guest = mover.filter(|mover| scope.contains(mover)).unwrap_or_else(|| g.recent(scope));
        let next = if g.chance(4) { g.process(scope, 1) } else { g.nil() };
        let once = consent(g, kind, guest, next);
        match g.rng.u32(..8) {
            0 => {}
            1..4 => children.push(g.replication(once)),
            _ => children.push(once),
        }
    }
    process.children = if children.len() == 1 { children } else { vec![g.parallel(children)] };
}
