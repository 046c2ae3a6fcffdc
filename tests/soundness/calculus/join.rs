//! Random `.join` processes. Channels have the sorts of [`Pi`].

use mobilens_syntax::Calculus;

use super::Flavour;
use super::pi::{CARRIES, CELL, PAIR, Pi, SIGNAL};
use crate::generate::{Generator, with};
use crate::tree::Binding::{Restricted, Variable};
use crate::tree::{Binding, Form, Name, Process, Sort, Term};

pub struct Join;

impl Flavour for Join {
    fn calculus(&self) -> Calculus {
        Calculus::Join
    }

    fn name(&self) -> &'static str {
        "join"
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
        if size > 1 || g.chance(8) {
            let (next, channel) = (g.process(scope, size - 1), g.recent(scope));
            let children = [message(g, scope, channel), next];
            let both = g.parallel(children);
            return if g.chance(2) { g.prefix(Form::Tau, both) } else { both };
        }
        let channel = g.recent(scope);
        message(g, scope, channel)
    }

    fn meeting(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        let sorts: Vec<Sort> = (0..g.rng.usize(1..=3)).map(|_| g.one_of(self.sorts(Restricted))).collect();
        let names: Vec<Name> = sorts.into_iter().map(|sort| g.name(Restricted, sort)).collect();
        let (scope, mut children) = (with(scope, &names), Vec::new());
        let mut undefined = names.clone();
        while let Some(first) = undefined.pop() {
            let mut pattern = vec![first];
            pattern.extend((0..g.one_of(&[0, 1, 1, 2])).map(|_| g.one_of(&names)));
            undefined.retain(|name| !pattern.contains(name) || g.chance(3));
            children.push(rule(g, &pattern, |g, received| g.some(&with(&scope, received), size / 3 + 1)));
        }
        for &name in &names {
            for _ in 0..g.one_of(&[0, 1, 1, 1, 2]) {
                children.push(message(g, &scope, name));
            }
        }
        children.push(g.some(&scope, size / 4));
        g.node(Form::Def(names), children)
    }

    fn pattern(&self, g: &mut Generator, scope: &[Name]) -> Process {
        g.one_of(&[lock, cells])(g, scope)
    }

    fn has_plain_inputs(&self) -> bool {
        false
    }
}

fn message(g: &mut Generator, scope: &[Name], channel: Name) -> Process {
    let names: Vec<Name> = CARRIES[channel.sort].iter().map(|&sort| g.pick(scope, sort)).collect();
    g.send(Some(channel), &names)
}

fn rule(g: &mut Generator, channels: &[Name], body: impl FnOnce(&mut Generator, &[Name]) -> Process) -> Process {
    let received: Vec<Name> = channels.iter().flat_map(|it| CARRIES[it.sort]).map(|&it| g.name(Variable, it)).collect();
    let body = body(g, &received);
    g.prefix(Form::Rule(channels.iter().map(|&it| (it, CARRIES[it.sort].len())).collect(), received), body)
}

/// Mostly just the message.
fn answer(g: &mut Generator, scope: &[Name], channel: Name, names: &[Name]) -> Process {
    let children = [g.send(Some(channel), names), if g.chance(3) { g.process(scope, 1) } else { g.nil() }];
    g.parallel(children)
}

/// Clients ask for a lock, each with a continuation that gives it back.
fn lock(g: &mut Generator, scope: &[Name]) -> Process {
    let names @ [acquire, free, work] = [CELL, SIGNAL, SIGNAL].map(|sort| g.name(Restricted, sort));
    let scope = with(scope, &names);
    let mut children = vec![
        rule(g, &[acquire, free], |g, got| answer(g, &with(&scope, got), got[0], &[])),
        rule(g, &[work], |g, _| answer(g, &scope, free, &[])),
    ];
    children.extend((0..g.rng.usize(1..=2)).map(|_| g.send(Some(free), &[])));
    children.extend((0..g.rng.usize(1..=3)).map(|_| g.send(Some(acquire), &[work])));
    children.push(g.some(&scope, 1));
    g.node(Form::Def(names.to_vec()), children)
}

/// Each request makes a cell with rules of its own, and is answered with the name that reads it.
fn cells(g: &mut Generator, scope: &[Name]) -> Process {
    let names @ [make, user] = [PAIR, CELL].map(|sort| g.name(Restricted, sort));
    let maker = rule(g, &[make], |g, asked| {
        let own @ [get, state] = [CELL, CELL].map(|sort| g.name(Restricted, sort));
        let inner = with(&with(scope, asked), &own);
        let read = rule(g, &[get, state], |g, got| {
            let children = [g.send(Some(state), &[got[1]]), answer(g, &with(&inner, got), got[0], &[])];
            g.parallel(children)
        });
        let children = vec![read, g.send(Some(state), &[asked[1]]), answer(g, &inner, asked[0], &[get])];
        g.node(Form::Def(own.to_vec()), children)
    });
    let reader = rule(g, &[user], |g, got| {
        let reply = g.pick(scope, SIGNAL);
        answer(g, &with(scope, got), got[0], &[reply])
    });
    let mut children = vec![maker, reader];
    for _ in 0..g.rng.usize(1..=2) {
        let content = g.pick(scope, SIGNAL);
        children.push(g.send(Some(make), &[user, content]));
    }
    children.push(g.some(&with(scope, &names), 1));
    g.node(Form::Def(names.to_vec()), children)
}
