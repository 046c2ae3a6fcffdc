//! What the context sends when it composes terms, and so has no end of choices.
//!
//! The receiver is executed symbolically, which gives the templates of the messages that pass its tests. Each subterm
//! of a template is then matched with a term that the context has learnt, or built by it. What is still open becomes a
//! new name or, at a [penalty](crate::Step::penalty), a known value. This only makes suggestions: a step is checked
//! when it is taken.

mod symbolic;
mod unify;

use mobilens_model::{ActionId, Model, OriginId, OriginKind};
use rustc_hash::FxHashSet;

use self::symbolic::{Summary, SymbolicExecutor};
use self::unify::{Bindings, Unifier, is_unknown, top};
use crate::knowledge::Knowledge;
use crate::resource::Resource;
use crate::stamp::Stamp;
use crate::state::State;
use crate::thread::Values;
use crate::value::Value;

/// How many messages are suggested for one step. Each is a branch of a search, so the limit trades attacks that need
/// an unlikely message for attacks that need many steps. Those with the highest penalties are the ones left out.
const MOST_MESSAGES: usize = 48;

/// The penalties for a known value in a place where a new name would pass too. They only rank the values: one that
/// came from the system is the likeliest to matter to it, and an old name of the context is much like a new one.
const LEARNT_NAME: u32 = 1;
const LEARNT_TERM: u32 = 2;
const PUBLIC_NAME: u32 = 2;
const OWN_NAME: u32 = 3;
/// The penalty for a message that the receiver may refuse at once, which ranks after any one known value.
const REFUSED: u32 = 4;

/// Whether the context can build terms that the system reads. It then has no end of messages, of which only some are
/// listed. A model has a constructor only if the system builds such terms or takes them apart.
pub fn context_composes_terms(model: &Model) -> bool {
    model.context.is_some() && !model.constructors.is_empty()
}

/// The values for a step, and their penalty.
pub(crate) type Message = (Vec<Value>, u32);

/// An action of the system, its frame, and the positions in the message of the values that it binds.
pub(crate) type Receiver = (ActionId, Values, Vec<usize>);

pub(crate) struct Composer<'a> {
    model: &'a Model,
    state: &'a State,
    pub place: Option<Value>,
    knowledge: Knowledge<'a>,
    unifier: Unifier,
    /// The terms that threads will wait for, and that the context cannot build. They are found when first needed.
    wanted_terms: Option<Vec<Value>>,
    /// What may stand where the receiver asks for nothing in particular, by rising penalty, each with that penalty.
    fillers: Vec<(Value, u32)>,
}

/// A message whose unknowns may be anything, and those of them that make a difference.
struct Template {
    message: Value,
    relevant: Vec<Value>,
}

impl<'a> Composer<'a> {
    pub fn new(model: &'a Model, state: &'a State, names: OriginId, place: Option<Value>) -> Self {
        let knowledge = Knowledge::new(model, state, place.as_ref());
        let learnt = knowledge
            .learnt
            .iter()
            .rev()
            .map(|&value| (value.clone(), if value.is_term() { LEARNT_TERM } else { LEARNT_NAME }));
        let public = model.origins.iter().filter(|(_, origin)| origin.kind == OriginKind::Public);
        let public = public.map(|(origin, _)| (Value::name(origin, Stamp::ROOT), PUBLIC_NAME));
        let own = state.resources().flat_map(Resource::names).filter(|name| name.origin == names);
        let mut seen = FxHashSet::default();
        let fillers = learnt.chain(public).chain(own.map(|name| (name.clone(), OWN_NAME)));
        let mut fillers: Vec<_> = fillers.filter(|item| seen.insert(item.0.clone())).collect();
        let mut unifier = Unifier::new(names);
        unifier.spend(state.weight() + model.origins.len() / 2);
        fillers.sort_by_key(|item| item.1);
        fillers.truncate(MOST_MESSAGES);
        Self { model, state, place, knowledge, unifier, wanted_terms: None, fillers }
    }

    /// The ways to fill in the open values, by rising penalty. If penalties are allowed, there is at least one.
    pub fn compose(
        &mut self,
        values: &[Option<Value>],
        receivers: Vec<Receiver>,
        with_penalties: bool,
    ) -> Vec<Message> {
        let values: Vec<Value> =
            values.iter().map(|value| value.clone().unwrap_or_else(|| self.unifier.unknown())).collect();
        let mut executor = SymbolicExecutor::new(self.model, &mut self.unifier, false);
        for (action, mut frame, positions) in receivers {
            frame.extend(positions.into_iter().map(|position| values[position].clone()));
            executor.after(action, &frame, &Bindings::new());
        }
        let summary = executor.summary;
        // The values that are given need not be known: the system may show them.
        let open = Value::term(self.unifier.names, values.iter().filter(|value| is_unknown(value)).cloned());

        let mut found = Vec::new();
        for template in self.templates(&open, &summary) {
            self.vary(&template.message, if with_penalties { &template.relevant } else { &[] }, &mut found);
        }
        found.extend(with_penalties.then_some((open, REFUSED)));
        found.sort_by_key(|message| message.1);
        let mut seen = FxHashSet::default();
        let named = found.iter().map(|(message, penalty)| (self.with_new_names(message), *penalty));
        let filled = |message: Value| {
            let mut chosen = message.args().iter();
            values
                .iter()
                .filter_map(|value| if is_unknown(value) { chosen.next() } else { Some(value) })
                .cloned()
                .collect()
        };
        let distinct = named.filter(|message| seen.insert(message.0.clone())).take(MOST_MESSAGES);
        distinct.map(|(message, penalty)| (filled(message), penalty)).collect()
    }

    /// The work done since the last call, in units of the meter.
    pub fn take_effort(&mut self) -> usize {
        self.unifier.take_effort() / 2
    }

    /// The templates that the context can send, beginning with those that take the receiver furthest.
    fn templates(&mut self, open: &Value, summary: &Summary) -> Vec<Template> {
        self.unifier.start_task();
        let (mut tried, mut templates) = (FxHashSet::default(), Vec::<Template>::new());
        let mut is_new = |unifier: &mut Unifier, bindings: &Bindings| {
            unifier.resolve(open, bindings).is_some_and(|message| tried.insert(message))
        };
        let mut guesses: Vec<Bindings> = summary
            .path_conditions
            .iter()
            .rev()
            .filter(|condition| is_new(&mut self.unifier, condition))
            .cloned()
            .collect();
        for at in 0..guesses.len() {
            let ways = self.making_wanted_terms(summary, &guesses[at]);
            guesses.extend(ways.into_iter().filter(|guess| is_new(&mut self.unifier, guess)));
        }
        self.unifier.start_task();
        for mut guess in guesses {
            let own_keys = self.offer_keys(summary, &mut guess);
            for solution in self.solve(open, guess) {
                let Some(message) = self.unifier.resolve(open, &solution) else { continue };
                let held: Vec<Value> =
                    summary.held.iter().filter_map(|it| self.unifier.resolve(it, &solution)).collect();
                let is_relevant =
                    |name: &Value| !own_keys.contains(name) && held.iter().flat_map(Value::names).any(|it| it == name);
                let mut relevant: Vec<Value> =
                    message.names().filter(|name| is_unknown(name) && is_relevant(name)).cloned().collect();
                relevant.sort_unstable();
                relevant.dedup();
                if templates.len() < MOST_MESSAGES && templates.iter().all(|template| template.message != message) {
                    templates.push(Template { message, relevant });
                }
            }
        }
        templates
    }

    fn find_wanted_terms(&mut self) -> Vec<Value> {
        let mut executor = SymbolicExecutor::new(self.model, &mut self.unifier, true);
        let mut summaries = Vec::new();
        for thread in self.state.threads().filter(|thread| !self.model.points[thread.point].of_context) {
            executor.at(thread.point, &thread.slots, &Bindings::new());
            summaries.push(std::mem::take(&mut executor.summary));
        }
        self.unifier.start_task();
        let mut wanted_terms = Vec::new();
        for Summary { path_conditions, awaited, .. } in summaries {
            let is_furthest =
                |&at: &usize| path_conditions.get(at + 1).is_none_or(|next| !next.starts_with(&path_conditions[at]));
            for at in (0..path_conditions.len()).filter(is_furthest) {
                wanted_terms.extend(self.out_of_reach(&awaited, &path_conditions[at]));
            }
        }
        let mut seen = FxHashSet::default();
        wanted_terms.retain(|wanted| seen.insert(wanted.clone()));
        wanted_terms
    }

    /// The terms within these values that the context could not build.
    fn out_of_reach(&mut self, values: &[Value], bindings: &Bindings) -> Vec<Value> {
        let values: Vec<Value> = values.iter().filter_map(|value| self.unifier.resolve(value, bindings)).collect();
        values
            .iter()
            .flat_map(Value::subterms)
            .filter(|value| value.is_term() && !self.knowledge.has(value))
            .cloned()
            .collect()
    }

    /// The ways to have the receiver make a term that some thread will wait for.
    fn making_wanted_terms(&mut self, summary: &Summary, condition: &Bindings) -> Vec<Bindings> {
        let mut ways = Vec::new();
        for made in self.out_of_reach(&summary.shown, condition).iter().filter(|made| made.names().any(is_unknown)) {
            if self.wanted_terms.is_none() {
                self.wanted_terms = Some(self.find_wanted_terms());
            }
            ways.extend(
                self.wanted_terms.iter().flatten().filter_map(|wanted| self.unifier.unified(made, wanted, condition)),
            );
        }
        ways
    }

    /// Makes each unknown that locks a term a public key of the context's own. Returns the private keys.
    fn offer_keys(&mut self, summary: &Summary, guess: &mut Bindings) -> Vec<Value> {
        let mut keys = Vec::new();
        for (lock, under) in &summary.locks {
            let lock = top(lock, guess);
            if is_unknown(lock) {
                let term = self.unifier.unknown_term(&self.model.constructors[*under]);
                keys.extend(term.args().iter().cloned());
                guess.push((lock.copy, term));
            }
        }
        keys
    }

    /// The ways to bind more unknowns so that the context can build the message, whatever it puts for the others.
    fn solve(&mut self, open: &Value, guess: Bindings) -> Vec<Bindings> {
        let (mut solutions, mut pending) = (Vec::new(), vec![(open.args().to_vec(), guess)]);
        while let Some((mut needed, bindings)) = pending.pop().filter(|_| solutions.len() < MOST_MESSAGES) {
            let Some(next) = needed.iter().position(|value| !is_unknown(top(value, &bindings))) else {
                solutions.push(bindings);
                continue;
            };
            let Some(value) = self.unifier.resolve(&needed.swap_remove(next), &bindings) else { continue };
            if !value.names().any(is_unknown) && self.knowledge.has(&value) {
                pending.push((needed, bindings));
            } else if value.is_term() {
                self.unifier.spend(self.knowledge.learnt.len() / 4);
                let learnt = self.knowledge.learnt.iter().filter(|learnt| learnt.origin == value.origin);
                let matches: Vec<_> =
                    learnt.filter_map(|learnt| self.unifier.unified(&value, learnt, &bindings)).collect();
                pending.push((needed.iter().chain(value.args()).cloned().collect(), bindings));
                pending.extend(matches.into_iter().map(|bindings| (needed.clone(), bindings)));
            }
        }
        solutions
    }

    /// Adds the message to `found`, then its variants with a known value for one of its unknowns, then for two, and so
    /// on.
    fn vary(&mut self, message: &Value, relevant: &[Value], found: &mut Vec<(Value, u32)>) {
        let (mut variants, mut next) = (vec![(message.clone(), 0, 0)], 0);
        // No unknown may use up the room of the others.
        let fillers = &self.fillers[..self.fillers.len().min(MOST_MESSAGES.div_ceil(relevant.len().max(1)))];
        while let Some((message, penalty, first)) =
            variants.get(next).filter(|_| variants.len() < MOST_MESSAGES).cloned()
        {
            for (at, unknown) in relevant.iter().enumerate().skip(first) {
                variants.extend(fillers.iter().map(|(value, more)| {
                    let varied = message.map_names(&mut |name| if name == unknown { value } else { name }.clone());
                    (varied, penalty + more, at + 1)
                }));
            }
            next += 1;
        }
        self.unifier.start_task();
        self.unifier.spend(variants.len() * message.size());
        found.extend(variants.into_iter().map(|(message, penalty, _)| (message, penalty)));
    }

    fn with_new_names(&self, message: &Value) -> Value {
        let mut unknowns: Vec<Stamp> = Vec::new();
        message.map_names(&mut |name| {
            if !is_unknown(name) {
                return name.clone();
            }
            let nth = unknowns.iter().position(|&other| other == name.copy).unwrap_or_else(|| {
                unknowns.push(name.copy);
                unknowns.len() - 1
            });
            Value::name(name.origin, Stamp::context_name(self.state.next_step, nth))
        })
    }
}
