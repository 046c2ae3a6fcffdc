//! Random `.bio` processes. Channels have the sorts of [`Pi`].

use mobilens_syntax::Calculus;

use super::Flavour;
use super::pi::{CARRIES, CELL, Pi, SIGNAL};
use crate::generate::{Generator, terms, with};
use crate::tree::Binding::{Restricted, Variable};
use crate::tree::Direction::{Down, Local, Sibling, Up};
use crate::tree::{Binding, Direction, Form, Name, Pair, Process, Sort, Term};

const PAIRS: [Pair; 3] = [Pair::Enter, Pair::Exit, Pair::Merge];
const DIRECTIONS: [Direction; 4] = [Local, Sibling, Down, Up];

pub struct Bio;

impl Flavour for Bio {
    fn calculus(&self) -> Calculus {
        Calculus::BioAmbients
    }

    fn name(&self) -> &'static str {
        "bio"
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
        let (channel, to) = (g.recent(scope), g.one_of(&DIRECTIONS));
        let form = match g.rng.u32(..16) {
            0 => Form::Tau,
            1..4 => any_compartment(g),
            4..7 => signal(g, scope, to, channel),
            7..10 => listen(g, to, channel),
            _ => Form::Paired(g.one_of(&PAIRS), g.chance(2), channel),
        };
        followed(g, scope, form, size - 1)
    }

    fn meeting(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        let (channel, pair, mut to) = (g.recent(scope), g.one_of(&PAIRS), g.one_of(&DIRECTIONS));
        let forms = if g.chance(2) {
            [signal(g, scope, to, channel), listen(g, to.opposite(), channel)]
        } else {
            to = if pair == Pair::Exit { Up } else { Sibling };
            [true, false].map(|is_mover| Form::Paired(pair, is_mover, channel))
        };
        let [first, second] = forms.map(|form| {
            let action = followed(g, scope, form.clone(), (size - 2) / 2);
            let action = if g.chance(5) { g.replication(action) } else { action };
            let children = [action, if g.chance(6) { followed(g, scope, form, 0) } else { g.some(scope, 1) }];
            g.parallel(children)
        });
        let children = match to {
            Local => [first, second],
            Sibling => [first, second].map(|side| compartment(g, side)),
            Down => [first, compartment(g, second)],
            Up => [compartment(g, first), second],
        };
        let both = g.parallel(children);
        if to == Up || g.chance(4) { compartment(g, both) } else { both }
    }

    fn pattern(&self, g: &mut Generator, scope: &[Name]) -> Process {
        g.one_of(&[visits, complexes])(g, scope)
    }

    fn has_plain_inputs(&self) -> bool {
        false
    }
}

fn any_compartment(g: &mut Generator) -> Form {
    Form::Compartment(g.one_of(&[None, Some(1), Some(2), Some(3), Some(4)]))
}

fn compartment(g: &mut Generator, contents: Process) -> Process {
    let form = any_compartment(g);
    g.prefix(form, contents)
}

fn signal(g: &mut Generator, scope: &[Name], to: Direction, channel: Name) -> Form {
    Form::Signal(to, channel, CARRIES[channel.sort].iter().map(|&sort| Term::Name(g.pick(scope, sort))).collect())
}

fn listen(g: &mut Generator, to: Direction, channel: Name) -> Form {
    Form::Listen(to, channel, CARRIES[channel.sort].iter().map(|&sort| g.name(Variable, sort)).collect())
}

fn followed(g: &mut Generator, scope: &[Name], form: Form, size: usize) -> Process {
    let mut process = g.node(form, Vec::new());
    process.children.push(g.process(&with(scope, process.binds()), size));
    process
}

fn sequence(g: &mut Generator, forms: Vec<Form>, last: Process) -> Process {
    forms.into_iter().rev().fold(last, |next, form| g.prefix(form, next))
}

/// Molecules enter a cell, hand it a name of their own, and leave on that name or merge with an organelle.
fn visits(g: &mut Generator, scope: &[Name]) -> Process {
    let (gate, port, got) = (g.pick(scope, SIGNAL), g.pick(scope, CELL), g.name(Variable, SIGNAL));
    let way_out = g.one_of(&[Pair::Exit, Pair::Exit, Pair::Merge]);
    let rest = g.some(&with(scope, &[got]), 1);
    let release = g.prefix(Form::Paired(way_out, false, got), rest);
    let release = if way_out == Pair::Merge { compartment(g, release) } else { release };
    let host = sequence(g, vec![Form::Paired(Pair::Enter, false, gate), Form::Listen(Down, port, vec![got])], release);
    let host = if g.chance(3) { host } else { g.replication(host) };
    let mut children = vec![compartment(g, host)];
    for _ in 0..g.rng.usize(1..=2) {
        let own = g.name(Restricted, SIGNAL);
        let rest = g.some(&with(scope, &[own]), 2);
        let trip = vec![
            Form::Paired(Pair::Enter, true, gate),
            Form::Signal(Up, port, terms(&[own])),
            Form::Paired(way_out, true, own),
        ];
        let trip = sequence(g, trip, rest);
        let molecule = compartment(g, trip);
        let molecule = g.restrict(&[own], molecule);
        children.push(if g.chance(5) { g.replication(molecule) } else { molecule });
    }
    g.parallel(children)
}

/// Compartments merge, and what they held then meets.
fn complexes(g: &mut Generator, scope: &[Name]) -> Process {
    let (bond, channel) = (g.pick(scope, SIGNAL), g.recent(scope));
    let mut children = Vec::new();
    for nth in 0..g.rng.usize(2..=3) {
        let merge = followed(g, scope, Form::Paired(Pair::Merge, nth != 1, bond), nth % 2);
        let merge = if g.chance(3) { g.replication(merge) } else { merge };
        let to = g.one_of(&[Local, Local, Sibling]);
        let talk = if nth == 1 { listen(g, to, channel) } else { signal(g, scope, to, channel) };
        let talk = followed(g, scope, talk, 1);
        let contents = [merge, if to == Sibling { compartment(g, talk) } else { talk }];
        let contents = g.parallel(contents);
        children.push(compartment(g, contents));
    }
    g.parallel(children)
}
