//! Random `.pi` processes.

use mobilens_syntax::Calculus;

use super::Flavour;
use crate::generate::{Generator, terms, with};
use crate::tree::Binding::{Restricted, Variable};
use crate::tree::{Binding, Form, Name, Process, Sort, Term};

pub const SIGNAL: Sort = 0;
pub const CELL: Sort = 1;
pub const PAIR: Sort = 2;
const LINK: Sort = 3;
/// For each sort of channel, those of its messages.
pub const CARRIES: [&[Sort]; 4] = [&[], &[SIGNAL], &[CELL, SIGNAL], &[LINK]];

pub struct Pi;

impl Flavour for Pi {
    fn calculus(&self) -> Calculus {
        Calculus::Pi
    }

    fn name(&self) -> &'static str {
        "pi"
    }

    fn sorts(&self, _: Binding) -> &'static [Sort] {
        &[SIGNAL, SIGNAL, SIGNAL, CELL, CELL, CELL, PAIR, LINK, LINK]
    }

    fn channel(&self, g: &mut Generator, scope: &[Name]) -> Option<Name> {
        Some(g.recent(scope))
    }

    fn term(&self, g: &mut Generator, scope: &[Name], sort: Sort) -> Term {
        Term::Name(g.pick(scope, sort))
    }

    fn basic(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        let channel = g.recent(scope);
        match g.rng.u32(..11) {
            0 => {
                let next = g.process(scope, size - 1);
                g.prefix(Form::Tau, next)
            }
            1..6 => output(g, scope, channel, size - 1),
            _ => input(g, scope, channel, size - 1),
        }
    }

    fn meeting(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        let (channel, sent) = (g.recent(scope), g.rng.usize(..size / 2));
        let mut children = vec![output(g, scope, channel, sent)];
        let reader = input(g, scope, channel, size - 2 - sent);
        children.push(if g.chance(4) { g.replication(reader) } else { reader });
        match g.rng.u32(..6) {
            0 | 1 => children.push(output(g, scope, channel, 0)),
            2 => children.push(input(g, scope, channel, 1)),
            _ => {}
        }
        g.parallel(children)
    }

    fn pattern(&self, g: &mut Generator, scope: &[Name]) -> Process {
        g.one_of(&[server, tokens, cells, chain])(g, scope)
    }
}

fn output(g: &mut Generator, scope: &[Name], channel: Name, size: usize) -> Process {
    let message: Vec<Name> = CARRIES[channel.sort].iter().map(|&sort| g.pick(scope, sort)).collect();
    let next = g.process(scope, size);
    g.prefix(Form::Send(Some(channel), terms(&message)), next)
}

fn input(g: &mut Generator, scope: &[Name], channel: Name, size: usize) -> Process {
    let names: Vec<Name> = CARRIES[channel.sort].iter().map(|&sort| g.name(Variable, sort)).collect();
    let next = g.process(&with(scope, &names), size);
    g.receive(Some(channel), &names, next)
}

/// Copies of a body with its own names: one for each of a few tickets. The body may use a ticket to give it back.
fn copies(g: &mut Generator, names: &[Name], body: impl FnOnce(&mut Generator, Name) -> Process) -> Process {
    let ticket = g.name(Restricted, SIGNAL);
    let mut copy = vec![body(g, ticket)];
    if g.chance(6) {
        copy.push(g.send(Some(ticket), &[]));
    }
    let copy = g.parallel(copy);
    let copy = g.restrict(names, copy);
    let maker = g.receive(Some(ticket), &[], copy);
    let mut children = vec![g.replication(maker)];
    for _ in 0..g.one_of(&[1, 2, 2, 2, 3]) {
        children.push(g.send(Some(ticket), &[]));
    }
    let all = g.parallel(children);
    g.restrict(&[ticket], all)
}

/// Clients send a reply channel and a datum of their own. The server may pass the datum over a channel that it shares.
fn server(g: &mut Generator, scope: &[Name]) -> Process {
    let [own, relay, reply, datum] = [PAIR, CELL, CELL, SIGNAL].map(|sort| g.name(Restricted, sort));
    let [to, asked, relayed, got] = [CELL, SIGNAL, SIGNAL, SIGNAL].map(|sort| g.name(Variable, sort));
    let port = if g.chance(4) { g.pick(scope, PAIR) } else { own };
    let clients = copies(g, &[reply, datum], |g, ticket| {
        let inner = with(scope, &[reply, datum, got]);
        let rest = match g.rng.u32(..3) {
            0 => g.send(Some(ticket), &[]),
            1 => g.test(&inner, |g| g.process(&inner, 1)),
            _ => g.some(&inner, 2),
        };
        let children = [g.send(Some(port), &[reply, datum]), g.receive(Some(reply), &[got], rest)];
        g.parallel(children)
    });
    let (rest, is_direct, is_shared) = (g.some(&with(scope, &[to, asked]), 1), g.chance(2), g.chance(3));
    let mut work = g.prefix(Form::Send(Some(to), terms(&[if is_direct { asked } else { relayed }])), rest);
    if !is_direct {
        let children = [g.send(Some(relay), &[asked]), g.receive(Some(relay), &[relayed], work)];
        work = g.parallel(children);
    }
    let (outer, inner): (&[Name], &[Name]) = if is_shared { (&[own, relay], &[]) } else { (&[own], &[relay]) };
    let work = g.restrict(inner, work);
    let server = g.receive(Some(port), &[to, asked], work);
    let children = [g.replication(server), clients];
    let all = g.parallel(children);
    g.restrict(outer, all)
}

/// Workers take a token or two, act, and give some back.
fn tokens(g: &mut Generator, scope: &[Name]) -> Process {
    let locks = [(); 2].map(|()| g.name(Restricted, SIGNAL));
    let mut children: Vec<Process> = (0..g.rng.usize(2..=3)).map(|nth| g.send(Some(locks[nth % 2]), &[])).collect();
    for _ in 0..g.rng.usize(2..=3) {
        let taken: Vec<Name> = (0..g.rng.usize(1..=2)).map(|_| g.one_of(&locks)).collect();
        let mut after = vec![if g.chance(3) { g.process(scope, 1) } else { g.nil() }];
        for &lock in &taken {
            let given = if g.chance(4) { g.one_of(&locks) } else { lock };
            after.push(g.send(Some(given), &[]));
        }
        let after = g.parallel(after);
        let work = g.prefix(Form::Tau, after);
        let worker = taken.iter().fold(work, |next, &lock| g.receive(Some(lock), &[], next));
        children.push(if g.chance(3) { worker } else { g.replication(worker) });
    }
    let all = g.parallel(children);
    g.restrict(&locks, all)
}

/// Each copy has a cell, and users that take its content and mostly put one back.
fn cells(g: &mut Generator, scope: &[Name]) -> Process {
    let [cell, content] = [CELL, SIGNAL].map(|sort| g.name(Restricted, sort));
    let scope = with(scope, &[content, cell]);
    copies(g, &[content, cell], |g, _| {
        let mut children = vec![g.send(Some(cell), &[content])];
        for _ in 0..g.rng.usize(1..=2) {
            let old = g.name(Variable, SIGNAL);
            let inner = with(&scope, &[old]);
            let (new, rest) = (g.pick(&inner, SIGNAL), g.some(&inner, 1));
            let put = g.prefix(Form::Send(Some(cell), terms(&[new])), rest);
            let user = g.receive(Some(cell), &[old], put);
            children.push(if g.chance(3) { g.replication(user) } else { user });
        }
        children.push(g.some(&scope, 1));
        g.parallel(children)
    })
}

/// Each copy is given a name of the one before.
fn chain(g: &mut Generator, scope: &[Name]) -> Process {
    let [make, first, next] = [(); 3].map(|()| g.name(Restricted, LINK));
    let last = g.name(Variable, LINK);
    let inner = with(scope, &[first, last, next]);
    let (go_on, work) = (g.send(Some(make), &[next]), g.process(&inner, 2));
    let form = if g.chance(3) { Form::Parallel } else { Form::Choice };
    let copy = g.node(form, vec![go_on, work]);
    let copy = g.restrict(&[next], copy);
    let maker = g.receive(Some(make), &[last], copy);
    let children = [g.replication(maker), g.send(Some(make), &[first]), input(g, &with(scope, &[first]), first, 2)];
    let all = g.parallel(children);
    g.restrict(&[make, first], all)
}
