//! Random `.amb` processes.

use mobilens_syntax::Calculus;

use super::Flavour;
use crate::generate::{Generator, with};
use crate::tree::Binding::{Restricted, Variable};
use crate::tree::{Binding, Form, Move, Name, Process, Sort, Term};

const PLACE: Sort = 0;
const PATH: Sort = 1;

pub struct Ambients;

impl Flavour for Ambients {
    fn calculus(&self) -> Calculus {
        Calculus::Ambients
    }

    fn name(&self) -> &'static str {
        "amb"
    }

    fn sorts(&self, binding: Binding) -> &'static [Sort] {
        if binding == Variable { &[PLACE, PLACE, PLACE, PATH] } else { &[PLACE] }
    }

    fn channel(&self, _: &mut Generator, _: &[Name]) -> Option<Name> {
        None
    }

    fn term(&self, g: &mut Generator, scope: &[Name], sort: Sort) -> Term {
        if sort == PLACE || (has_path(scope) && g.chance(2)) {
            return Term::Name(g.pick(scope, sort));
        }
        let first = (g.one_of(&[Move::In, Move::Out, Move::Open]), g.pick(scope, PLACE));
        Term::Path(std::iter::once(first).chain(g.chance(2).then(|| any_move(g, scope))).collect())
    }

    fn basic(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        let form = match g.rng.u32(..16) {
            0 => Form::Tau,
            1..6 => Form::Ambient(g.pick(scope, PLACE)),
            6..8 => {
                let sorts = any_message(g);
                Form::Send(None, sorts.iter().map(|&sort| self.term(g, scope, sort)).collect())
            }
            8..10 => {
                let sorts = any_message(g);
                return input(g, scope, sorts, size - 1);
            }
            _ => {
                let (kind, name) = any_move(g, scope);
                Form::Move(kind, name)
            }
        };
        let next = g.process(scope, size - 1);
        g.prefix(form, next)
    }

    fn meeting(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        let [host, guest] = [(); 2].map(|()| g.pick(scope, PLACE));
        let kind = g.one_of(&[Some(Move::In), Some(Move::Out), Some(Move::Open), None]);
        let (other, size) = (g.process(scope, (size - 1) / 2), (size - 1) / 2);
        let Some(kind) = kind else {
            let sorts = any_message(g);
            let message = sorts.iter().map(|&sort| self.term(g, scope, sort)).collect();
            let nil = g.nil();
            let children = [g.prefix(Form::Send(None, message), nil), input(g, scope, sorts, size + 1), other];
            return g.parallel(children);
        };
        let mut mover = capability(g, scope, kind, host, size);
        if g.chance(5) {
            mover = g.replication(mover);
        }
        let mut inside = vec![other];
        if g.chance(3) {
            inside.push(capability(g, scope, Move::Open, guest, 0));
        }
        if kind != Move::Open {
            let beside = g.some(scope, 1);
            mover = ambient(g, guest, vec![mover, beside]);
        }
        if kind == Move::Out {
            inside.push(mover);
            return ambient(g, host, inside);
        }
        let children = [mover, ambient(g, host, inside)];
        g.parallel(children)
    }

    fn pattern(&self, g: &mut Generator, scope: &[Name]) -> Process {
        g.one_of(&[packets, locks, shuttle])(g, scope)
    }
}

fn has_path(scope: &[Name]) -> bool {
    scope.iter().any(|name| name.sort == PATH)
}

fn any_move(g: &mut Generator, scope: &[Name]) -> (Move, Name) {
    if g.chance(if has_path(scope) { 2 } else { 40 }) {
        return (Move::Follow, g.pick(scope, PATH));
    }
    (g.one_of(&[Move::In, Move::Out, Move::Open]), g.pick(scope, PLACE))
}

fn any_message(g: &mut Generator) -> &'static [Sort] {
    g.one_of(&[&[PLACE][..], &[PLACE], &[PLACE], &[PATH], &[PATH], &[PLACE, PLACE]])
}

fn input(g: &mut Generator, scope: &[Name], sorts: &[Sort], size: usize) -> Process {
    let names: Vec<Name> = sorts.iter().map(|&sort| g.name(Variable, sort)).collect();
    let next = g.process(&with(scope, &names), size);
    g.receive(None, &names, next)
}

fn capability(g: &mut Generator, scope: &[Name], kind: Move, target: Name, size: usize) -> Process {
    let next = g.process(scope, size);
    g.prefix(Form::Move(kind, target), next)
}

fn ambient(g: &mut Generator, name: Name, mut contents: Vec<Process>) -> Process {
    let body = match contents.len() {
        0 => g.nil(),
        1 => contents.remove(0),
        _ => g.parallel(contents),
    };
    g.prefix(Form::Ambient(name), body)
}

fn route(g: &mut Generator, moves: &[(Move, Name)], next: Process) -> Process {
    moves.iter().rev().fold(next, |next, &(kind, name)| g.prefix(Form::Move(kind, name), next))
}

/// For each ticket, a packet takes names of its own to a server, which may answer into a box with one of those names.
fn packets(g: &mut Generator, scope: &[Name]) -> Process {
    let [ticket, server, packet, home, datum] = [(); 5].map(|()| g.name(Restricted, PLACE));
    let [to, asked] = [(); 2].map(|()| g.name(Variable, PLACE));
    let message = g.send(None, &[home, datum]);
    let journey = route(g, &[(Move::In, server)], message);
    let waiting = g.some(&with(scope, &[datum]), 2);
    let mut copy = vec![ambient(g, packet, vec![journey]), ambient(g, home, vec![waiting])];
    if g.chance(6) {
        copy.push(ambient(g, ticket, Vec::new()));
    }
    let copy = g.parallel(copy);
    let copy = g.restrict(&[home, datum], copy);
    let maker = route(g, &[(Move::Open, ticket)], copy);

    let inner = with(scope, &[to, asked]);
    let rest = g.some(&inner, 2);
    let back = route(g, &[(Move::Out, server), (Move::In, to)], rest);
    let work = if g.chance(3) { g.process(&inner, 2) } else { ambient(g, asked, vec![back]) };
    let serve = g.receive(None, &[to, asked], work);
    let serve = route(g, &[(Move::Open, packet)], serve);
    let serve = g.replication(serve);
    let mut children = vec![g.replication(maker), ambient(g, server, vec![serve])];
    children.extend((0..g.rng.usize(1..=2)).map(|_| ambient(g, ticket, Vec::new())));
    let all = g.parallel(children);
    g.restrict(&[ticket, server, packet], all)
}

/// Workers open a lock, act, and make it anew.
fn locks(g: &mut Generator, scope: &[Name]) -> Process {
    let [lock, shared] = [(); 2].map(|()| g.name(Restricted, PLACE));
    let mut children: Vec<Process> = (0..g.rng.usize(1..=2)).map(|_| ambient(g, lock, Vec::new())).collect();
    for _ in 0..2 {
        let work = if g.chance(2) { shared } else { g.name(Restricted, PLACE) };
        let (job, released) = (g.some(scope, 1), ambient(g, lock, Vec::new()));
        let held = [ambient(g, work, vec![job]), route(g, &[(Move::Open, work)], released)];
        let held = g.parallel(held);
        let held = if work == shared { held } else { g.restrict(&[work], held) };
        let worker = route(g, &[(Move::Open, lock)], held);
        children.push(if g.chance(2) { worker } else { g.replication(worker) });
    }
    let all = g.parallel(children);
    g.restrict(&[lock, shared], all)
}

/// An agent is sent a path that visits a site, and follows it once or for ever.
fn shuttle(g: &mut Generator, scope: &[Name]) -> Process {
    let [agent, site, other] = [(); 3].map(|()| g.pick(scope, PLACE));
    let path = g.name(Variable, PATH);
    let moves = [(Move::In, site), (Move::Out, site), (Move::In, other)];
    let (message, nil) = (Term::Path(moves[..g.rng.usize(1..=3)].to_vec()), g.nil());
    let rest = if g.chance(3) { g.send(None, &[path]) } else { g.some(&with(scope, &[path]), 3) };
    let trip = route(g, &[(Move::Follow, path)], rest);
    let driver = g.receive(None, &[path], trip);
    let driver = if g.chance(2) { g.replication(driver) } else { driver };
    let contents = vec![g.prefix(Form::Send(None, vec![message]), nil), driver];
    let [first, second] = [(); 2].map(|()| g.some(scope, 2));
    let children = [ambient(g, agent, contents), ambient(g, site, vec![first]), ambient(g, other, vec![second])];
    g.parallel(children)
}
