//! Random `.pi` processes under `textbook_choice;`, with summands that start with no action.

use mobilens_syntax::Calculus;

use super::Flavour;
use super::pi::{CELL, Pi, SIGNAL};
use crate::generate::{Generator, terms, with};
use crate::tree::Binding::{Restricted, Variable};
use crate::tree::{Binding, Form, Name, Process, Sort, Term};

pub struct TextbookChoice;

impl Flavour for TextbookChoice {
    fn calculus(&self) -> Calculus {
        Calculus::Pi
    }

    fn name(&self) -> &'static str {
        "pi-choice"
    }

    fn sorts(&self, binding: Binding) -> &'static [Sort] {
        Pi.sorts(binding)
    }

    fn channel(&self, g: &mut Generator, scope: &[Name]) -> Option<Name> {
        Pi.channel(g, scope)
    }

    fn term(&self, g: &mut Generator, scope: &[Name], sort: Sort) -> Term {
        Pi.term(g, scope, sort)
    }

    fn basic(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        if g.chance(8) { choice(g, scope, size) } else { Pi.basic(g, scope, size) }
    }

    fn meeting(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        if g.chance(3) { choice(g, scope, size / 2) } else { Pi.meeting(g, scope, size) }
    }

    fn pattern(&self, g: &mut Generator, scope: &[Name]) -> Process {
        let summand = if g.chance(2) { twins(g, scope) } else { composite(g, scope, 4) };
        beside_an_action(g, scope, summand)
    }

    fn has_textbook_choice(&self) -> bool {
        true
    }
}

fn choice(g: &mut Generator, scope: &[Name], size: usize) -> Process {
    let summand = composite(g, scope, size);
    beside_an_action(g, scope, summand)
}

fn beside_an_action(g: &mut Generator, scope: &[Name], summand: Process) -> Process {
    let children = vec![summand, Pi.basic(g, scope, 1)];
    g.node(Form::Choice, children)
}

/// Compositions, replications, restrictions, tests and calls, nested at random round some actions.
fn composite(g: &mut Generator, scope: &[Name], size: usize) -> Process {
    let child = |g: &mut Generator, scope: &[Name]| match size {
        0 | 1 => Pi.basic(g, scope, 1),
        _ => composite(g, scope, size / 2),
    };
    match g.rng.u32(..12) {
        0..3 => Pi.meeting(g, scope, size.max(2)),
        3..5 => g.two(Form::Parallel, |g| child(g, scope)),
        5 => g.two(Form::Choice, |g| child(g, scope)),
        6 => {
            let body = child(g, scope);
            g.replication(body)
        }
        7 => g.restriction(scope, child),
        8 => g.test(scope, |g| child(g, scope)),
        9 => g.any_call(scope),
        10 => g.two(Form::Parallel, |g| g.any_call(scope)),
        _ => child(g, scope),
    }
}

/// One copy of a replication sends its own name to another, which holds the names of both.
fn twins(g: &mut Generator, scope: &[Name]) -> Process {
    let [link, own] = [CELL, SIGNAL].map(|sort| g.name(Restricted, sort));
    let other = g.name(Variable, SIGNAL);
    let (sending, receiving) = (with(scope, &[own]), with(scope, &[own, other]));
    let rest = g.some(&sending, 1);
    let output = g.prefix(Form::Send(Some(link), terms(&[own])), rest);
    let rest = if g.chance(2) { g.test(&receiving, |g| g.process(&receiving, 1)) } else { g.process(&receiving, 2) };
    let children = vec![output, g.receive(Some(link), &[other], rest)];
    let form = if g.chance(3) { Form::Parallel } else { Form::Choice };
    let copy = g.node(form, children);
    let copy = g.restrict(&[own], copy);
    let copies = g.replication(copy);
    g.restrict(&[link], copies)
}
