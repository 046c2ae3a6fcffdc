//! Random runs of the reducer beside an attacker, which listens and sends on every channel that it knows.

use fastrand::Rng;
use mobilens_syntax::Calculus;

use super::breaches::Breaches;
use super::forge::{Forger, Holes};
use super::knowledge::Knowledge;
use super::state::{Room, Value};
use super::{Act, Offer, Reducer};
use crate::tree::{Binding, Form, Function, Name, Spec};

const RUNS: usize = 12;
const LONGEST_RUN: usize = 40;
const MOST_THREADS: usize = 30;
/// Terms can double at each step.
const LARGEST_TERM: usize = 100;

/// A closed model is run with no attacker.
pub fn attack(spec: &Spec, seed: u64) -> Breaches {
    let reducer = Reducer { keeps_scopes: true, ..Reducer::new(spec) };
    let (mut rng, mut breaches) = (Rng::with_seed(seed), Breaches::default());
    let mut own = vec![reducer.new_value(None), reducer.new_value(None)];
    if spec.flavour.calculus() == Calculus::Spi {
        own.push(Value::apply(Function::Pk, vec![own[0].clone()]));
    }
    let mut knowledge = Knowledge::default();
    if !spec.is_closed {
        let public = spec.globals.iter().filter(|name| name.binding == Binding::Public);
        knowledge.learn(public.map(|name| Value::name(name.number)).chain(own.clone()));
    }
    let defined = spec.processes().filter(|process| matches!(process.form, Form::Def(_)));
    let defined: Vec<Name> = defined.flat_map(|process| process.binds()).copied().collect();
    for _ in 0..RUNS {
        let run = Run {
            reducer: &reducer,
            defined: &defined,
            own: &own,
            room: reducer.first_room(),
            knowledge: knowledge.clone(),
            begun: Vec::new(),
            ended: Vec::new(),
            rng: rng.fork(),
        };
        run.finish(&mut breaches);
    }
    breaches
}

struct Run<'a> {
    reducer: &'a Reducer<'a>,
    /// The names of join definitions, on which only their rules receive.
    defined: &'a [Name],
    own: &'a [Value],
    room: Room<'a>,
    knowledge: Knowledge,
    begun: Vec<Value>,
    /// Each has its label.
    ended: Vec<(Option<u32>, Value)>,
    rng: Rng,
}

impl<'a> Run<'a> {
    fn finish(mut self, breaches: &mut Breaches) {
        for _ in 0..LONGEST_RUN {
            let mut offers = self.reducer.offers(&self.room);
            offers.iter().for_each(|offer| self.observe(offer, breaches));
            self.rng.shuffle(&mut offers);
            // Runs get far if they mostly go on with the threads that have started.
            if self.rng.u32(..4) > 0 {
                offers.sort_by_key(|offer| self.room.threads[offer.thread].is_replicated);
            }
            let Some((offer, room)) = offers.iter().find_map(|offer| Some((offer, self.take(offer)?))) else { break };
            breaches.note_scope(self.reducer, offer);
            self.room = room;
            let mut held = self.room.threads.iter().flat_map(|thread| &thread.closure.env);
            if self.room.threads.len() > MOST_THREADS || held.any(|it| it.1.subterms().nth(LARGEST_TERM).is_some()) {
                break;
            }
        }
        let learnt = self.knowledge.analysed().iter().filter_map(|value| self.reducer.binder(value));
        breaches.leaked.extend(learnt.filter(|name| name.binding != Binding::Public));
    }

    fn observe(&self, offer: &Offer, breaches: &mut Breaches) {
        let Some(label) = offer.label else { return };
        breaches.note_label(label);
        let Act::End(value) = &offer.act else { return };
        let begun = self.begun.iter().filter(|begun| *begun == value).count();
        let ended = || self.ended.iter().filter(|ended| ended.1 == *value);
        breaches.unmatched.extend((begun == 0).then_some(label));
        breaches.replayed.extend((begun <= ended().filter(|ended| ended.0 == offer.label).count()).then_some(label));
        breaches.has_replay |= begun <= ended().count();
    }

    /// An output meets an input of the system when it is the input's turn.
    fn take(&mut self, offer: &Offer<'a>) -> Option<Room<'a>> {
        match &offer.act {
            Act::Tau => {}
            Act::Begin(value) => self.begun.push(value.clone()),
            Act::End(value) => self.ended.push((offer.label, value.clone())),
            Act::Send(Some(channel), message) if self.can_listen(*channel) => self.knowledge.learn(message.clone()),
            Act::Receive(Some(channel), names) => return self.receive(offer, &[(*channel, names.len())], names),
            Act::Join(pattern, names) => return self.receive(offer, pattern, names),
            _ => return None,
        }
        Some(self.reducer.fire(&self.room, &[offer]))
    }

    fn can_listen(&self, channel: u32) -> bool {
        let channel = Value::name(channel);
        self.knowledge.derives(&channel) && self.reducer.binder(&channel).is_none_or(|it| !self.defined.contains(&it))
    }

    /// Each message that the input waits for comes from an output, or from the attacker.
    fn receive(&mut self, input: &Offer<'a>, pattern: &[(u32, usize)], names: &[Name]) -> Option<Room<'a>> {
        let (mut taken, mut values, mut forged) = (vec![input.clone()], Vec::new(), Vec::new());
        let mut holes = Holes::default();
        for &(channel, length) in pattern {
            let is_known = self.knowledge.derives(&Value::name(channel));
            let output = (!is_known || self.rng.u32(..4) == 0).then(|| self.output(channel, length, &taken)).flatten();
            if let Some((output, message)) = output {
                taken.push(output);
                values.extend(message);
            } else if is_known {
                let message: Vec<Value> = (0..length).map(|_| holes.add()).collect();
                values.extend(message.clone());
                forged.extend(message);
            } else {
                return None;
            }
        }
        if !forged.is_empty() {
            let mut receiver = input.next.clone();
            receiver.env.extend(names.iter().copied().zip(values.clone()));
            let mut forger =
                Forger { reducer: self.reducer, knowledge: &self.knowledge, own: self.own, rng: &mut self.rng };
            holes = forger.forge(&forged, receiver, holes)?;
        }
        taken[0].next.env.extend(names.iter().copied().zip(values.iter().map(|value| holes.resolve(value))));
        Some(self.reducer.fire(&self.room, &taken.iter().collect::<Vec<_>>()))
    }

    /// The offers are worked out anew, so that those of a replication belong to another copy than any taken so far.
    fn output(&mut self, channel: u32, length: usize, taken: &[Offer]) -> Option<(Offer<'a>, Vec<Value>)> {
        let fitting = self.reducer.offers(&self.room).into_iter().filter_map(|offer| {
            let Act::Send(on, message) = offer.act.clone() else { return None };
            let is_free =
                self.room.threads[offer.thread].is_replicated || taken.iter().all(|it| it.thread != offer.thread);
            (is_free && on == Some(channel) && message.len() == length).then_some((offer, message))
        });
        self.rng.choice(fitting.collect::<Vec<_>>())
    }
}
