//! Which threads are idle, read off the generators' own syntax.
//!
//! A thread is idle if it is a replication or an ambient, if nothing follows any of its actions, or if it waits for
//! input at the head of a recursive definition.

use std::collections::BTreeSet;

use mobilens_model::Role;

use crate::case::{Checked, Lowered};
use crate::tree::{Form, Move, Process, Spec};

/// A thread is known by the labels of its actions. Several can have the same, as when a definition is called in two ways.
pub fn check(spec: &Spec, lowered: &Lowered) -> Checked {
    let mut reader = Reader { spec, threads: Vec::new(), calls: Vec::new() };
    reader.start(&spec.system, false);
    for process in spec.processes() {
        for child in &process.children {
            let needs_silent_step = !is_action(child) || is_path(child);
            match process.form {
                Form::Choice if needs_silent_step => reader.start(child, false),
                Form::InternalChoice => reader.start(child, false),
                _ if is_action(process) => reader.start(child, false),
                _ => {}
            }
        }
    }

    let labels = lowered.labels();
    for point in lowered.model().points.values().filter(|point| !point.of_context) {
        let own: BTreeSet<u32> = point.actions.iter().filter_map(|action| labels.get(action).copied()).collect();
        let fitting = reader.threads.iter().filter(|it| it.0 == own || (it.1.is_none() && it.0.is_superset(&own)));
        let mut readings = fitting.map(|it| it.1).peekable();
        let agrees = match point.role {
            Role::Replication | Role::Ambient { .. } => point.is_idle,
            Role::Thread if !own.is_empty() && readings.peek().is_some() => {
                readings.any(|is_idle| is_idle.is_none_or(|is_idle| is_idle == point.is_idle))
            }
            _ => true,
        };
        lowered.require(agrees, "the same threads are idle", (own, point.is_idle))?;
    }
    Ok(())
}

struct Reader<'a> {
    spec: &'a Spec,
    /// The labels of each, and whether it is idle. That is left open if a summand starts with no action.
    threads: Vec<(BTreeSet<u32>, Option<bool>)>,
    /// The definitions that are being looked through.
    calls: Vec<usize>,
}

#[derive(Default)]
struct Offers {
    labels: BTreeSet<u32>,
    awaits_work: bool,
    goes_on: bool,
    is_choice: bool,
    is_unclear: bool,
}

impl Reader<'_> {
    fn start(&mut self, process: &Process, is_head: bool) {
        match process.form {
            Form::Call(callee, _) => _ = self.enter(callee, is_head, Self::start),
            Form::Replication => self.start(&process.children[0], false),
            _ if is_action(process) || matches!(process.form, Form::Choice | Form::InternalChoice) => {
                let mut offers = Offers { is_choice: !is_action(process), ..Offers::default() };
                self.summand(process, is_head, &mut offers);
                let is_idle = offers.awaits_work || !offers.goes_on;
                self.threads.push((offers.labels, (!offers.is_unclear).then_some(is_idle)));
            }
            _ => process.children.iter().for_each(|child| self.start(child, is_head)),
        }
    }

    fn summand(&mut self, process: &Process, is_head: bool, offers: &mut Offers) {
        match process.form {
            Form::Nil | Form::Choice | Form::New(_) | Form::Test(..) => {
                process.children.iter().for_each(|child| self.summand(child, is_head, offers))
            }
            Form::Call(callee, _) => {
                let entered =
                    self.enter(callee, is_head, |reader, body, is_head| reader.summand(body, is_head, offers));
                offers.is_unclear |= entered.is_none();
            }
            _ if is_action(process) => {
                offers.is_unclear |= is_path(process) && offers.is_choice;
                offers.labels.insert(process.id);
                offers.awaits_work |= is_head && is_input(process);
                let (next, is_replication) =
                    (&process.children[0], |it: &Process| matches!(it.form, Form::Replication));
                offers.goes_on |= self.does_anything(next, false);
                // Whether something follows is open if that is a replication of nothing, which may yet make copies.
                offers.is_unclear |= !offers.goes_on && next.descendants().any(is_replication);
            }
            Form::Parallel | Form::Replication if self.spec.flavour.has_textbook_choice() => {
                offers.is_unclear = true;
                // Its parts are left as threads once one of them has acted.
                self.start(process, is_head);
                process.children.iter().for_each(|child| self.summand(child, is_head, offers));
            }
            Form::InternalChoice => offers.goes_on |= process.children.iter().any(|it| self.does_anything(it, false)),
            // A silent step leads to it, or to a test around it, and then hides the other branch too.
            _ => {
                offers.is_unclear = true;
            }
        }
    }

    fn does_anything(&self, process: &Process, is_summand: bool) -> bool {
        let any_child = |is_summand| process.children.iter().any(|child| self.does_anything(child, is_summand));
        match process.form {
            Form::Call(callee, _) => {
                self.spec.is_recursive(callee) || self.does_anything(&self.spec.definitions[callee].body, is_summand)
            }
            Form::Nil | Form::New(_) | Form::Test(..) => any_child(is_summand),
            Form::Choice => any_child(!self.spec.flavour.has_textbook_choice()),
            Form::InternalChoice => true,
            // It makes copies by a step of its own.
            Form::Replication if process.descendants().any(|it| matches!(it.form, Form::Let(..))) => true,
            _ => is_summand || process.has_label() || any_child(false),
        }
    }

    /// `None` if the definition has called itself before any action.
    fn enter<T>(
        &mut self,
        callee: usize,
        is_head: bool,
        read: impl FnOnce(&mut Self, &Process, bool) -> T,
    ) -> Option<T> {
        if self.calls.contains(&callee) {
            return None;
        }
        self.calls.push(callee);
        let result = read(self, &self.spec.definitions[callee].body, is_head || self.spec.is_recursive(callee));
        self.calls.pop();
        Some(result)
    }
}

fn is_action(process: &Process) -> bool {
    process.has_label() && !matches!(process.form, Form::Ambient(_) | Form::Compartment(_))
}

fn is_path(process: &Process) -> bool {
    matches!(process.form, Form::Move(Move::Follow, _))
}

/// Whoever agrees to a move counts as receiving it.
fn is_input(process: &Process) -> bool {
    matches!(process.form, Form::Receive(..) | Form::Listen(..) | Form::Consent(..) | Form::Paired(_, false, _))
}
