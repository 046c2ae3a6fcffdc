//! The transitions of a composition and of a replication (Sangiorgi and Walker, *The π-calculus*, table 1.5).
//!
//! A sum does whatever one of its summands does, so under `textbook_choice;` these are needed within one thread. A new
//! name is a number that nobody else has, which leaves nothing for the rules that open and close scopes to do.

use super::state::Closure;
use super::{Act, Offer, Reducer};
use crate::tree::{Form, Process, Spec};

impl<'a> Reducer<'a> {
    /// One child acts and the others stay, or two children communicate.
    pub(super) fn of_composition(&self, thread: usize, closure: &Closure<'a>, calls: usize) -> Vec<Offer<'a>> {
        let children: Vec<Closure> = (0..closure.process.children.len()).map(|at| closure.child(at)).collect();
        let offers: Vec<Vec<Offer>> = children.iter().map(|child| self.transitions(thread, child, calls)).collect();
        let idle = |acting: [usize; 2]| {
            children.iter().enumerate().filter(move |child| !acting.contains(&child.0)).map(|child| child.1.clone())
        };
        let mut all = Vec::new();
        for (one, own) in offers.iter().enumerate() {
            all.extend(own.iter().map(|offer| leaving(offer.clone(), idle([one, one]))));
            for (other, inputs) in offers.iter().enumerate().filter(|child| child.0 != one) {
                all.extend(communications(own, inputs).into_iter().map(|offer| leaving(offer, idle([one, other]))));
            }
        }
        all
    }

    /// One copy acts, or two copies communicate. The replication stays.
    pub(super) fn of_replication(&self, thread: usize, closure: &Closure<'a>, calls: usize) -> Vec<Offer<'a>> {
        let [one, other] =
            [(); 2].map(|()| self.transitions(thread, &Closure { copy: self.new_copy(), ..closure.child(0) }, calls));
        let meetings = communications(&one, &other);
        one.into_iter().chain(meetings).map(|offer| leaving(offer, [closure.clone()])).collect()
    }

    fn transitions(&self, thread: usize, closure: &Closure<'a>, calls: usize) -> Vec<Offer<'a>> {
        let mut offers = Vec::new();
        self.first_actions(thread, closure, calls, &mut offers);
        offers
    }
}

fn leaving<'a>(mut offer: Offer<'a>, idle: impl IntoIterator<Item = Closure<'a>>) -> Offer<'a> {
    offer.beside.extend(idle);
    offer
}

fn communications<'a>(outputs: &[Offer<'a>], inputs: &[Offer<'a>]) -> Vec<Offer<'a>> {
    let meet = |output: &Offer<'a>, input: &Offer<'a>| {
        let (Act::Send(channel, message), Act::Receive(on, names)) = (&output.act, &input.act) else { return None };
        (channel == on && message.len() == names.len()).then(|| {
            let mut received = input.next.clone();
            received.env.extend(names.iter().copied().zip(message.iter().cloned()));
            let silent = Offer { label: None, act: Act::Tau, ..output.clone() };
            leaving(silent, input.beside.iter().cloned().chain([received]))
        })
    };
    outputs.iter().flat_map(|output| inputs.iter().filter_map(move |input| meet(output, input))).collect()
}

/// Whether no definition can call itself before an action. The textbooks ask for that.
pub fn is_guarded(spec: &Spec) -> bool {
    fn is_within(spec: &Spec, process: &Process, calls: usize) -> bool {
        match process.form {
            Form::Call(callee, _) => calls > 0 && is_within(spec, &spec.definitions[callee].body, calls - 1),
            Form::InternalChoice => true,
            _ => process.has_label() || process.children.iter().all(|child| is_within(spec, child, calls)),
        }
    }
    spec.definitions.iter().all(|definition| is_within(spec, &definition.body, spec.definitions.len() - 1))
}
