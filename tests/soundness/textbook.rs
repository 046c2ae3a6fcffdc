//! The reduction rules of each calculus, on the generators' own syntax.
//!
//! The prover and the interpreter share the lowering, so neither can tell when that is wrong. This can: it has a tree
//! of ambients, environments and a counter for new names, and must reach the same labels.

mod attacker;
mod breaches;
mod forge;
mod knowledge;
mod moves;
mod state;
mod summands;
mod terms;
mod watch;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, VecDeque};
use std::fmt::Debug;

use mobilens_execute::State;
use mobilens_model::View;
use rustc_hash::FxHashSet;

pub use self::attacker::attack;
pub use self::knowledge::{Knowledge, synthesises};
pub use self::state::Value;
use self::state::{Closure, Room, Thread};
pub use self::watch::{FIRST_OF_CONTEXT, Sight, Title, Watcher};
use crate::case::{Checked, Lowered};
use crate::explore::{QUICK, Runs, meter};
use crate::tree::{Direction, Form, Move, Name, Pair, Spec};

const MOST_STEPS: usize = 150;
/// Terms can double at each step.
const LONGEST_KEY: usize = 5_000;
/// How many calls in a row are looked through for an action. The next takes a silent step, which hides no label.
const MOST_CALLS: usize = 2;

/// The labels that one state offers, and whether it has a step.
type Menu = (BTreeSet<u32>, bool);

pub fn compare(spec: &Spec) -> Checked {
    let lowered = Lowered::new(&Spec { is_closed: true, ..spec.clone() }, std::iter::empty())?;
    let (model, labels) = (lowered.model(), lowered.labels());
    let runs = Runs::of(model, View::Alone, QUICK, 0);
    let offered = |state: &State| -> BTreeSet<u32> {
        let offers = state.threads().flat_map(|thread| thread.offers(model));
        offers.filter_map(|action| labels.get(&action).copied()).collect()
    };

    let (menus, is_exhaustive) = Reducer::new(spec).menus();
    let comparison = Comparison { lowered: &lowered, are_exhaustive: [runs.is_exhaustive, is_exhaustive] };
    let reached = menus.iter().flat_map(|menu| &menu.0).copied().collect();
    comparison.require("lowering keeps the reachable labels", runs.states().flat_map(offered).collect(), reached)?;

    // A silent step before a summand changes no reachable label, but it shows in what is offered at once.
    if spec.flavour.has_textbook_choice() && summands::is_guarded(spec) && !lowered.starts_copies_silently() {
        let has_step = |state: &State| state.steps(model, &mut meter()).map_or(true, |it| !it.steps.is_empty());
        let interpreted = runs.states().map(|state| (offered(state), has_step(state))).collect();
        comparison.require("lowering keeps what each state offers", interpreted, menus)?;
    }
    Ok(())
}

struct Comparison<'a> {
    lowered: &'a Lowered,
    /// Whether the interpreter, and the reducer, saw all the states.
    are_exhaustive: [bool; 2],
}

impl Comparison<'_> {
    fn require<T: Ord + Debug>(&self, law: &'static str, interpreted: BTreeSet<T>, reduced: BTreeSet<T>) -> Checked {
        let lost: Vec<_> = reduced.difference(&interpreted).filter(|_| self.are_exhaustive[0]).collect();
        let added: Vec<_> = interpreted.difference(&reduced).filter(|_| self.are_exhaustive[1]).collect();
        if lost.is_empty() && added.is_empty() {
            return Ok(());
        }
        Err(self.lowered.failure(law, format!("only the model has {added:?}, and only the textbook {lost:?}")))
    }
}

#[derive(Clone)]
enum Act<'a> {
    Tau,
    Begin(Value),
    End(Value),
    Send(Option<u32>, Vec<Value>),
    Receive(Option<u32>, &'a [Name]),
    Move(Move, u32),
    Consent(Move, Option<u32>),
    Join(Vec<(u32, usize)>, &'a [Name]),
    Paired(Pair, bool, u32),
    Signal(Direction, u32, Vec<Value>),
    Listen(Direction, u32, &'a [Name]),
    /// Its channel is a term.
    Blocked,
}

/// What one thread of a room can do, and what it then becomes.
#[derive(Clone)]
struct Offer<'a> {
    thread: usize,
    label: Option<u32>,
    act: Act<'a>,
    moves: Vec<(Move, Value)>,
    next: Closure<'a>,
    /// What else is left of a summand.
    beside: Vec<Closure<'a>>,
}

struct Reducer<'a> {
    spec: &'a Spec,
    needs_consent: bool,
    /// Whether threads keep the names that they have no more use for.
    keeps_scopes: bool,
    /// For each definition.
    is_recursive: Vec<bool>,
    /// The binder and the copy of each new name.
    makers: RefCell<Vec<(Option<Name>, u32)>>,
    copies: Cell<u32>,
}

impl<'a> Reducer<'a> {
    fn new(spec: &'a Spec) -> Self {
        Self {
            spec,
            needs_consent: spec.processes().any(|process| matches!(process.form, Form::Consent(..))),
            keeps_scopes: false,
            is_recursive: (0..spec.definitions.len()).map(|definition| spec.is_recursive(definition)).collect(),
            makers: RefCell::default(),
            copies: Cell::default(),
        }
    }

    fn first_room(&self) -> Room<'a> {
        let mut top = Room::default();
        self.start(&mut top, Closure { process: &self.spec.system, env: Vec::new(), copy: 0 }, false);
        top
    }

    /// Also says whether these are all.
    fn menus(&self) -> (BTreeSet<Menu>, bool) {
        let (mut menus, mut seen, mut queue, mut steps) =
            (BTreeSet::new(), FxHashSet::default(), VecDeque::from([self.first_room()]), 0);
        while let Some(room) = queue.pop_front() {
            if steps > MOST_STEPS {
                return (menus, false);
            }
            let mut labels = BTreeSet::new();
            let successors = self.successors(&room, &mut labels);
            menus.insert((labels, !successors.is_empty()));
            for mut next in successors {
                steps += 1;
                let key = next.key();
                if key.len() > LONGEST_KEY {
                    return (menus, false);
                }
                if seen.insert(key) {
                    queue.push_back(next);
                }
            }
        }
        (menus, true)
    }

    fn successors(&self, room: &Room<'a>, labels: &mut BTreeSet<u32>) -> Vec<Room<'a>> {
        let offers = self.offers(room);
        labels.extend(room.label.into_iter().chain(offers.iter().filter_map(|offer| offer.label)));
        let mut all = Vec::new();
        for offer in &offers {
            match &offer.act {
                Act::Tau | Act::Begin(_) | Act::End(_) => all.push(self.fire(room, &[offer])),
                Act::Send(..) => all.extend(self.communications(room, offer)),
                Act::Join(pattern, names) => all.extend(self.reactions(room, offer, pattern, names)),
                _ => {}
            }
        }
        for (at, child) in room.rooms.iter().enumerate() {
            all.extend(self.successors(child, labels).into_iter().map(|changed| room.with(at, changed)));
        }
        all.extend(self.between_rooms(room));
        all
    }

    fn reactions(&self, room: &Room<'a>, rule: &Offer<'a>, pattern: &[(u32, usize)], names: &[Name]) -> Vec<Room<'a>> {
        let mut partial: Vec<(Vec<Offer<'a>>, Vec<Value>)> = vec![(Vec::new(), Vec::new())];
        for &(channel, length) in pattern {
            let mut longer = Vec::new();
            for offer in self.offers(room) {
                let Act::Send(on, message) = &offer.act else { continue };
                let is_free = |taken: &[Offer]| {
                    room.threads[offer.thread].is_replicated || taken.iter().all(|it| it.thread != offer.thread)
                };
                let fitting =
                    partial.iter().filter(|it| *on == Some(channel) && message.len() == length && is_free(&it.0));
                longer.extend(fitting.map(|(taken, values)| {
                    ([&taken[..], std::slice::from_ref(&offer)].concat(), [&values[..], message].concat())
                }));
            }
            partial = longer;
        }
        let react = |(taken, values): (Vec<Offer<'a>>, Vec<Value>)| {
            let mut rule = rule.clone();
            rule.next.env.extend(names.iter().copied().zip(values));
            self.fire(room, &taken.iter().chain([&rule]).collect::<Vec<_>>())
        };
        partial.into_iter().take(MOST_STEPS + 1).map(react).collect()
    }

    /// The inputs are worked out anew, so that those of a replication belong to another copy than the output.
    fn communications(&self, room: &Room<'a>, output: &Offer<'a>) -> Vec<Room<'a>> {
        let Act::Send(channel, message) = &output.act else { return Vec::new() };
        let meet = |mut input: Offer<'a>| {
            let Act::Receive(on, names) = input.act else { return None };
            let is_other = input.thread != output.thread || room.threads[input.thread].is_replicated;
            (is_other && on == *channel && names.len() == message.len()).then(|| {
                input.next.env.extend(names.iter().copied().zip(message.iter().cloned()));
                self.fire(room, &[output, &input])
            })
        };
        self.offers(room).into_iter().filter_map(meet).collect()
    }

    fn fire(&self, room: &Room<'a>, offers: &[&Offer<'a>]) -> Room<'a> {
        let is_left =
            |&(at, thread): &(usize, &Thread)| thread.is_replicated || offers.iter().all(|it| it.thread != at);
        let threads = room.threads.iter().enumerate().filter(is_left).map(|it| it.1.clone()).collect();
        let mut next = Room { threads, rooms: room.rooms.clone(), ..*room };
        for offer in offers {
            offer.beside.iter().for_each(|idle| self.start(&mut next, idle.clone(), false));
            match offer.moves[..] {
                [] => self.start(&mut next, offer.next.clone(), false),
                _ => next.threads.push(Thread {
                    moves: offer.moves.clone(),
                    closure: offer.next.clone(),
                    is_replicated: false,
                }),
            }
        }
        next
    }

    fn start(&self, room: &mut Room<'a>, mut closure: Closure<'a>, is_replicated: bool) {
        let process = closure.process;
        match process.form {
            Form::Nil => {}
            Form::Parallel => {
                (0..process.children.len()).for_each(|at| self.start(room, closure.child(at), is_replicated))
            }
            Form::Replication => self.start(room, closure.child(0), true),
            Form::New(_) | Form::Test(..) | Form::Let(..) if !is_replicated => {
                self.start(room, self.enter(&closure), false)
            }
            Form::Def(ref names) if !is_replicated => {
                closure.env.extend(names.iter().map(|&name| (name, self.make(Some(name), closure.copy))));
                for (at, child) in process.children.iter().enumerate() {
                    self.start(room, closure.child(at), matches!(child.form, Form::Rule(..)));
                }
            }
            Form::Ambient(_) | Form::Compartment(_) if !is_replicated => {
                let name = if let Form::Ambient(name) = process.form { closure.value(name).name } else { 0 };
                let mut inner = Room { name, label: Some(process.id), ..Room::default() };
                self.start(&mut inner, closure.child(0), false);
                room.rooms.push(inner);
            }
            _ => {
                closure.env.retain(|&(name, _)| self.keeps_scopes || process.mentions(name));
                room.threads.push(Thread { moves: Vec::new(), closure, is_replicated });
            }
        }
    }

    /// Goes through a restriction, a test, a `let` or a call.
    fn enter(&self, closure: &Closure<'a>) -> Closure<'a> {
        match &closure.process.form {
            &Form::New(name) => {
                let mut body = closure.child(0);
                body.env.push((name, self.make(Some(name), closure.copy)));
                body
            }
            Form::Test(left, right, equal) => {
                closure.child(usize::from((self.value(closure, left) == self.value(closure, right)) != *equal))
            }
            Form::Let(names, destructor, args) => {
                let values = terms::destruct(*destructor, &self.values(closure, args), names.len());
                let mut branch = closure.child(usize::from(values.is_none()));
                branch.env.extend(names.iter().copied().zip(values.unwrap_or_default()));
                branch
            }
            Form::Call(callee, args) => {
                let copy = if self.is_recursive[*callee] { self.new_copy() } else { closure.copy };
                let callee = &self.spec.definitions[*callee];
                Closure {
                    copy,
                    process: &callee.body,
                    env: callee.params.iter().copied().zip(self.values(closure, args)).collect(),
                }
            }
            _ => closure.clone(),
        }
    }

    fn offers(&self, room: &Room<'a>) -> Vec<Offer<'a>> {
        let mut offers = Vec::new();
        for (at, Thread { moves, closure, is_replicated }) in room.threads.iter().enumerate() {
            match &moves[..] {
                [] if *is_replicated => self.first_actions(
                    at,
                    &Closure { copy: self.new_copy(), ..closure.clone() },
                    MOST_CALLS,
                    &mut offers,
                ),
                [] => self.first_actions(at, closure, MOST_CALLS, &mut offers),
                moves => offers.push(follow(at, None, moves, closure.clone())),
            }
        }
        offers
    }

    fn first_actions(&self, thread: usize, closure: &Closure<'a>, calls: usize, offers: &mut Vec<Offer<'a>>) {
        let process = closure.process;
        let label = process.has_label().then_some(process.id);
        let channel = |channel: &Option<Name>| channel.map(|name| closure.value(name).name);
        let name = |name: &Name| closure.value(*name).name;
        let offer = |act| Offer { thread, label, act, moves: Vec::new(), next: closure.child(0), beside: Vec::new() };
        let silent = |next| Offer { thread, label: None, act: Act::Tau, moves: Vec::new(), next, beside: Vec::new() };
        let children = (0..process.children.len()).map(|at| closure.child(at));
        let is_textbook = self.spec.flavour.has_textbook_choice();
        match &process.form {
            Form::Nil => {}
            Form::Choice => children.for_each(|child| self.first_actions(thread, &child, calls, offers)),
            Form::InternalChoice => offers.extend(children.map(silent)),
            Form::New(_) | Form::Test(..) => self.first_actions(thread, &self.enter(closure), calls, offers),
            Form::Call(..) if calls > 0 => self.first_actions(thread, &self.enter(closure), calls - 1, offers),
            Form::Parallel if is_textbook => offers.extend(self.of_composition(thread, closure, calls)),
            Form::Replication if is_textbook => offers.extend(self.of_replication(thread, closure, calls)),
            Form::Call(..)
            | Form::Parallel
            | Form::Replication
            | Form::Ambient(_)
            | Form::Compartment(_)
            | Form::Let(..)
            | Form::Def(_) => offers.push(silent(closure.clone())),
            Form::Tau => offers.push(offer(Act::Tau)),
            Form::Begin(term) => offers.push(offer(Act::Begin(self.value(closure, term)))),
            Form::End(term) => offers.push(offer(Act::End(self.value(closure, term)))),
            Form::Send(Some(on), _) | Form::Receive(Some(on), _) if closure.value(*on).term.is_some() => {
                offers.push(offer(Act::Blocked))
            }
            Form::Consent(kind, guest) => offers.push(offer(Act::Consent(*kind, channel(guest)))),
            Form::Rule(pattern, names) => {
                offers.push(offer(Act::Join(pattern.iter().map(|(on, length)| (name(on), *length)).collect(), names)))
            }
            Form::Paired(pair, is_mover, on) => offers.push(offer(Act::Paired(*pair, *is_mover, name(on)))),
            Form::Signal(Direction::Local, on, message) => {
                offers.push(offer(Act::Send(Some(name(on)), self.values(closure, message))))
            }
            Form::Listen(Direction::Local, on, names) => offers.push(offer(Act::Receive(Some(name(on)), names))),
            Form::Signal(to, on, message) => {
                offers.push(offer(Act::Signal(*to, name(on), self.values(closure, message))))
            }
            Form::Listen(to, on, names) => offers.push(offer(Act::Listen(*to, name(on), names))),
            Form::Send(on, message) => offers.push(offer(Act::Send(channel(on), self.values(closure, message)))),
            Form::Receive(on, names) => offers.push(offer(Act::Receive(channel(on), names))),
            &Form::Move(kind, name) => {
                offers.push(follow(thread, label, &closure.path(&[(kind, name)]), closure.child(0)))
            }
        }
    }
}

fn follow<'a>(thread: usize, label: Option<u32>, moves: &[(Move, Value)], next: Closure<'a>) -> Offer<'a> {
    let act = Act::Move(moves[0].0, moves[0].1.name);
    Offer { thread, label, act, moves: moves[1..].to_vec(), next, beside: Vec::new() }
}
