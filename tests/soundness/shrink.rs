//! Makes a failing model small.

use crate::tree::{Form, Process, Spec};

/// How many smaller models are tried in all.
const MOST_TRIES: usize = 600;

/// Replaces processes by `0` or by one of their children, for as long as the model still `fails`.
pub fn shrink(mut spec: Spec, fails: impl Fn(&Spec) -> bool) -> Spec {
    let mut tries = 0..MOST_TRIES;
    loop {
        let before = spec.processes().count();
        let ids: Vec<u32> = spec.processes().map(|process| process.id).collect();
        for id in ids {
            let Some(process) = spec.processes().find(|process| process.id == id) else { continue };
            let smaller = simpler(process).into_iter().map(|replacement| spec.replacing(id, &replacement));
            if let Some(found) = smaller.take_while(|_| tries.next().is_some()).find(&fails) {
                spec = found;
            }
        }
        if spec.processes().count() == before {
            return spec;
        }
    }
}

fn simpler(process: &Process) -> Vec<Process> {
    if matches!(process.form, Form::Nil) {
        return Vec::new();
    }
    let is_closed = |child: &&Process| process.binds().iter().all(|&name| !child.mentions(name));
    let nil = Process { id: process.id, form: Form::Nil, children: Vec::new() };
    std::iter::once(nil).chain(process.children.iter().filter(is_closed).cloned()).collect()
}
