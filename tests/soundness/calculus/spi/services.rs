//! Roles that hand each other pairs of names, under a key or on a private channel.
//!
//! They follow no narration. What holds of them hangs on which copy made a name, and on what it had received by then.

use super::script::Step;
use super::{CHANNEL, DATA, KEY};
use crate::generate::{Generator, terms};
use crate::tree::Binding::{Private, Restricted, Variable};
use crate::tree::{Destructor, Form, Function, Name, Term};

/// The first role only puts, and the last only gets. Also gives the keys and channels between them.
pub fn roles(g: &mut Generator, net: Name) -> (Vec<Vec<Step>>, Vec<Name>) {
    let sorts: Vec<_> = (0..g.rng.usize(1..=2)).map(|_| g.one_of(&[KEY, KEY, CHANNEL])).collect();
    let links: Vec<Name> = sorts.into_iter().map(|sort| g.name(Private, sort)).collect();
    let event = g.one_of(&[0..1, 1..2, 0..2].each_ref()).clone();
    let mut ends: Vec<_> = (0..=links.len()).map(|at| (links[..at].last().copied(), links.get(at).copied())).collect();
    if g.chance(3) {
        ends.push((Some(g.one_of(&links)).filter(|_| g.chance(2)), Some(g.one_of(&links))));
    }
    let role = |(from, to): (Option<Name>, Option<Name>)| {
        let mut role = Role { net, held: vec![net], steps: Vec::new() };
        role.prepare(g, if from.is_some() { 0 } else { 1 });
        let mut pair = from.map(|link| role.get(g, link));
        if from.is_some() && g.chance(4) {
            role.get(g, from.unwrap_or(net));
            role.test(g);
        }
        if let Some(link) = to {
            role.prepare(g, 0);
            if pair.is_none() || g.chance(2) {
                let new = pair.insert([(); 2].map(|()| g.recent(&role.held)));
                role.steps.extend((!g.chance(8)).then(|| Step::Do(Form::Begin(tuple(&new[event.clone()])))));
            }
            pair.into_iter().for_each(|pair| role.put(link, pair));
        } else {
            role.steps.extend(pair.map(|pair| Step::Do(Form::End(tuple(&pair[event.clone()])))));
            if g.chance(2) {
                role.confide(g);
            }
        }
        role.steps
    };
    let mut roles: Vec<Vec<Step>> = ends.into_iter().map(role).collect();
    if g.chance(3) {
        roles.truncate(g.one_of(&[0, 0, 1]));
        roles.extend(challenge(g, net, links[0]));
    }
    (roles, links)
}

/// One role publishes a nonce and waits for it to come back in a pair, from another that answers anything.
fn challenge(g: &mut Generator, net: Name, link: Name) -> [Vec<Step>; 2] {
    let [mut asking, mut answering] = [(); 2].map(|()| Role { net, held: vec![net], steps: Vec::new() });
    let (nonce, question) = (g.name(Restricted, DATA), g.name(Variable, DATA));
    asking.held.push(nonce);
    asking.steps.push(Step::Do(Form::New(nonce)));
    let message = terms(&[nonce]);
    asking.steps.push(if g.chance(2) { Step::Post(net, message) } else { Step::Do(Form::Send(Some(net), message)) });

    answering.held.push(question);
    answering.steps.push(Step::Do(Form::Receive(Some(net), vec![question])));
    let (is_early, length) = (g.chance(3), g.rng.usize(1..=2));
    let begin = |names: &[Name]| Step::Do(Form::Begin(tuple(names)));
    answering.steps.extend(is_early.then(|| begin(&[question])));
    answering.prepare(g, 0);
    let answer = [question, g.recent(&answering.held)];
    answering.steps.extend((!is_early).then(|| begin(&answer[..length])));
    answering.put(link, answer);

    let pair = asking.get(g, link);
    asking.steps.push(Step::Do(Form::Test(Term::Name(pair[0]), Term::Name(nonce), true)));
    asking.steps.push(Step::Do(Form::End(tuple(&pair[..if is_early { 1 } else { length }]))));
    if g.chance(2) {
        asking.confide(g);
    }
    [asking.steps, answering.steps]
}

fn tuple(names: &[Name]) -> Term {
    if let [name] = names { Term::Name(*name) } else { Term::Apply(Function::Tuple, terms(names)) }
}

struct Role {
    net: Name,
    held: Vec<Name>,
    steps: Vec<Step>,
}

impl Role {
    /// Makes, publishes, receives and compares names, in any order.
    fn prepare(&mut self, g: &mut Generator, least: usize) {
        for _ in 0..g.rng.usize(least..=least + 2) {
            if g.chance(2) {
                let name = g.name(Restricted, DATA);
                self.held.push(name);
                self.steps.push(Step::Do(Form::New(name)));
                self.steps.extend((!g.chance(3)).then(|| Step::Do(Form::Send(Some(self.net), terms(&[name])))));
            } else {
                let variable = g.name(Variable, DATA);
                self.held.push(variable);
                self.steps.push(Step::Do(Form::Receive(Some(self.net), vec![variable])));
                if g.chance(4) {
                    self.test(g);
                }
            }
        }
    }

    fn test(&mut self, g: &mut Generator) {
        let (earlier, latest) = self.held.split_at(self.held.len().saturating_sub(2).max(1));
        let other = if g.chance(4) { latest[0] } else { g.recent(earlier) };
        let [left, right] = [g.recent(latest), other].map(Term::Name);
        self.steps.push(Step::Do(Form::Test(left, right, !g.chance(3))));
    }

    /// Gives a name away, if a test lets it.
    fn confide(&mut self, g: &mut Generator) {
        self.test(g);
        let secret = g.name(Restricted, DATA);
        let told = if g.chance(3) { g.recent(&self.held) } else { secret };
        self.steps.extend([Step::Do(Form::New(secret)), Step::Post(self.net, terms(&[told]))]);
    }

    fn get(&mut self, g: &mut Generator, link: Name) -> [Name; 2] {
        let pair = [(); 2].map(|()| g.name(Variable, DATA));
        if link.sort == CHANNEL {
            self.steps.push(Step::Do(Form::Receive(Some(link), pair.to_vec())));
        } else {
            let sealed = g.name(Variable, DATA);
            self.steps.push(Step::Do(Form::Receive(Some(self.net), vec![sealed])));
            self.steps.push(Step::Do(Form::Let(pair.to_vec(), Some(Destructor::Sdec), terms(&[sealed, link]))));
        }
        self.held.extend(pair);
        if g.chance(2) {
            self.test(g);
        }
        pair
    }

    fn put(&mut self, link: Name, pair: [Name; 2]) {
        self.steps.push(match link.sort {
            CHANNEL => Step::Post(link, terms(&pair)),
            _ => Step::Post(self.net, vec![Term::Apply(Function::Senc, vec![tuple(&pair), Term::Name(link)])]),
        });
    }
}
