//! A role as a list of steps, which becomes a process with random twists.

use crate::generate::{Generator, with};
use crate::tree::{Form, Name, Process, Term};

#[derive(Clone)]
pub enum Step {
    Do(Form),
    /// An output that runs beside the rest.
    Post(Name, Vec<Term>),
}

pub struct Script<'a> {
    /// Where a failed test may give something away.
    pub net: Name,
    /// What the role ends with.
    pub last: &'a dyn Fn(&mut Generator, &[Name]) -> Process,
    /// How many more times the rest may be replicated or written twice.
    pub twists: usize,
}

impl Script<'_> {
    /// After a twist, the names made so far are shared by several threads, or by summands.
    pub fn process(&self, g: &mut Generator, scope: &[Name], steps: &[Step]) -> Process {
        let [first, rest @ ..] = steps else { return (self.last)(g, scope) };
        let form = match first {
            Step::Do(form) => form.clone(),
            Step::Post(channel, message) => {
                let nil = g.nil();
                let output = g.prefix(Form::Send(Some(*channel), message.clone()), nil);
                let children = [if g.chance(6) { g.replication(output) } else { output }, self.rest(g, scope, rest, 8)];
                return g.parallel(children);
            }
        };
        let mut process = g.node(form, Vec::new());
        let one_in = if matches!(process.form, Form::New(_)) { 4 } else { 8 };
        process.children.push(self.rest(g, &with(scope, process.binds()), rest, one_in));
        if matches!(process.form, Form::Test(..) | Form::Let(..)) {
            process.children.push(self.otherwise(g, scope));
        }
        process
    }

    /// It gets a twist once in so many times.
    fn rest(&self, g: &mut Generator, scope: &[Name], steps: &[Step], one_in: u32) -> Process {
        if self.twists == 0 || steps.is_empty() || !g.chance(one_in) {
            return self.process(g, scope, steps);
        }
        let calmer = Script { twists: self.twists - 1, ..*self };
        let rest = |g: &mut Generator| calmer.process(g, scope, steps);
        match g.rng.u32(..8) {
            0..3 => {
                let body = rest(g);
                g.replication(body)
            }
            3 | 4 => g.two(Form::Parallel, rest),
            5 => g.two(Form::Choice, rest),
            _ => {
                let [left, right] = [1, 2].map(|back| Term::Name(scope[scope.len() - back]));
                let form = Form::Test(left, right, g.chance(2));
                g.two(form, rest)
            }
        }
    }

    fn otherwise(&self, g: &mut Generator, scope: &[Name]) -> Process {
        let (name, nil) = (g.recent(scope), g.nil());
        match g.rng.u32(..16) {
            0 => g.send(Some(self.net), &[name]),
            1 => g.prefix(Form::Begin(Term::Name(name)), nil),
            2 | 3 => g.prefix(Form::Tau, nil),
            _ => nil,
        }
    }
}
