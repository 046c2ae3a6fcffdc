//! A label on a call names the call's first actions: it means what labels on those would, in a copy of the definition.

use std::collections::BTreeSet;

use fastrand::Rng;
use mobilens_model::{Action, ActionId, Role};

use super::tally::Tally;
use crate::case::{Checked, Lowered};
use crate::graph::{Fate, Graph, Limits};
use crate::tree::{Definition, Form, Move, Process, Spec};

/// No generated model has so many processes or definitions.
const UNUSED: u32 = 100_000;
const MOST_COPIES: usize = 4;

pub fn check(spec: &Spec, limits: Limits, rng: &mut Rng, tally: &Tally) -> Checked {
    let calls: Vec<&Process> = spec.processes().filter(|process| matches!(process.form, Form::Call(..))).collect();
    let Some(call @ Process { form: Form::Call(callee, args), .. }) = rng.choice(calls) else { return Ok(()) };
    let mut copier = Copier { spec, copies: Vec::new(), begun: 0, last: UNUSED, firsts: Vec::new() };
    let Some(copy) = copier.head(call, is_guarded(spec, call)).filter(|_| !copier.firsts.is_empty()) else {
        return Ok(());
    };
    let with_copies = Spec { definitions: [&spec.definitions[..], &copier.copies].concat(), ..spec.clone() };
    let copied = Lowered::new(&with_copies.replacing(call.id, &copy), std::iter::empty())?;

    let marked = spec.replacing(call.id, &Process { form: Form::Call(UNUSED as usize, args.clone()), ..call.clone() });
    let text = marked.to_string().replace(&format!("D{UNUSED}("), &format!("@l{UNUSED} D{callee}("));
    let labelled = Lowered::of_text(text, spec.flavour.calculus())?;

    let [Some(mut said), Some(mut meant)] =
        [sightings(&labelled, &[UNUSED], limits), sightings(&copied, &copier.firsts, limits)]
    else {
        return Ok(());
    };
    // An unguarded definition unfolds by a step of its own, before which nobody is at the label. Its copy need not.
    let unfolds = |action: &Action| action.repeats && labelled.model().points[action.point].role == Role::Thread;
    if labelled.model().actions.values().any(|action| unfolds(action) && action.params.is_empty()) {
        [&mut said, &mut meant].into_iter().for_each(|counts| _ = counts.insert([0, 0]));
    }
    tally.checks.note("labels on calls");
    labelled.require(said == meant, "a label on a call names its first actions", (said, meant))
}

/// For each state, how many threads are at these labels and how many of those are stuck.
fn sightings(lowered: &Lowered, labels: &[u32], limits: Limits) -> Option<BTreeSet<[usize; 2]>> {
    let (model, graph) = (lowered.model(), Graph::of(lowered.model(), limits));
    let actions: Vec<ActionId> = labels.iter().flat_map(|&label| lowered.actions_at(label)).collect();
    let counts = graph.vertices.iter().map(|vertex| {
        let there = graph.threads(vertex).filter(|it| it.0.offers(model).any(|action| actions.contains(&action)));
        [there.clone().count(), there.filter(|it| it.1 == Fate::Stuck).count()]
    });
    graph.is_full.then(|| counts.collect())
}

/// Whether the call may be a summand or be replicated.
fn is_guarded(spec: &Spec, call: &Process) -> bool {
    let mut inner = call;
    while let Some(outer) = spec.processes().find(|outer| outer.children.iter().any(|child| child.id == inner.id)) {
        match outer.form {
            Form::Choice | Form::Replication => return true,
            _ if outer.has_label() => return false,
            _ => inner = outer,
        }
    }
    inner.id != spec.system.id
}

struct Copier<'a> {
    spec: &'a Spec,
    copies: Vec<Definition>,
    begun: usize,
    last: u32,
    /// The labels of the first actions.
    firsts: Vec<u32>,
}

impl Copier<'_> {
    /// Gives new labels to the first actions. `None` if one of them is a silent step that is not written.
    fn head(&mut self, process: &Process, is_guarded: bool) -> Option<Process> {
        let mut copy = process.clone();
        match &process.form {
            Form::Call(callee, args) => {
                self.begun += 1;
                let Definition { params, body } =
                    Some(&self.spec.definitions[*callee]).filter(|_| self.begun <= MOST_COPIES)?;
                let body = self.head(body, is_guarded)?;
                copy.form = Form::Call(self.spec.definitions.len() + self.copies.len(), args.clone());
                self.copies.push(Definition { params: params.clone(), body });
            }
            Form::InternalChoice => {
                let step = |next| self.first(Process { id: 0, form: Form::Tau, children: vec![next] });
                (copy.form, copy.children) = (Form::Choice, copy.children.into_iter().map(step).collect());
            }
            Form::Parallel
            | Form::Replication
            | Form::Ambient(_)
            | Form::Compartment(_)
            | Form::Let(..)
            | Form::Def(_)
                if is_guarded =>
            {
                return None;
            }
            Form::Move(Move::Follow, _) if is_guarded => return None,
            _ if process.has_label() => return Some(self.first(copy)),
            form => {
                let is_guarded = is_guarded || matches!(form, Form::Choice | Form::Replication);
                copy.children =
                    process.children.iter().map(|child| self.head(child, is_guarded)).collect::<Option<_>>()?;
            }
        }
        Some(copy)
    }

    fn first(&mut self, action: Process) -> Process {
        self.last += 1;
        self.firsts.push(self.last);
        Process { id: self.last, ..action }
    }
}
