//! The steps that a state allows.

use std::cell::Cell;

use mobilens_model::{ActionId, Component, KindId, Meter, Model, Operand, OriginKind, OutOfBudget, RuleId, Table};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::compose::{Composer, Message, context_composes_terms};
use crate::stamp::Stamp;
use crate::state::State;
use crate::step::{Step, is_barred};
use crate::thread::{Thread, ThreadId, read};
use crate::value::Value;

/// How many ways the context is given to fill in the values of one step, of which there are exponentially many. This
/// is enough for all pairs of a dozen known names. Past it, the list of steps is marked as incomplete.
const MOST_CHOICES: usize = 200;
/// A model with a longer rule is given up, because the components of a rule are matched by recursion.
const MOST_COMPONENTS: usize = 1 << 12;

pub struct Steps {
    pub steps: Vec<Step>,
    /// Whether no move of the context was left out.
    pub is_complete: bool,
}

/// Which of the possible steps to list.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    /// Whether the steps of these actions are wanted.
    pub is_wanted: &'a dyn Fn(RuleId, &[ActionId]) -> bool,
    /// Whether to list each of several steps that differ only in which of some equal threads they use.
    pub tells_equal_threads_apart: bool,
    /// Whether to list the steps that have a [penalty](Step::penalty).
    pub with_penalties: bool,
}

impl Default for Selection<'_> {
    fn default() -> Self {
        Self { is_wanted: &|_, _| true, tells_equal_threads_apart: false, with_penalties: true }
    }
}

impl State {
    /// Steps that differ only in which of several equal threads they use, or in which new name the context makes up,
    /// are listed once.
    pub fn steps(&self, model: &Model, meter: &mut Meter) -> Result<Steps, OutOfBudget> {
        self.select_steps(model, Selection::default(), meter)
    }

    pub fn select_steps(&self, model: &Model, selection: Selection, meter: &mut Meter) -> Result<Steps, OutOfBudget> {
        Enumeration { model, state: self, selection, composer: Cell::new(None) }.run(meter)
    }
}

#[derive(Clone, Copy)]
struct Offer<'a> {
    thread: &'a Thread,
    action: ActionId,
    /// The equal thread that must be used before this one is.
    after: Option<ThreadId>,
}

#[derive(Default)]
struct Offers<'a> {
    all: Vec<Offer<'a>>,
    /// The key `None` has the offers whose subject the context chooses.
    by_subject: FxHashMap<Option<Value>, SmallVec<[Offer<'a>; 2]>>,
}

/// A rule with threads for its first components.
#[derive(Clone)]
struct Partial<'a> {
    rule: RuleId,
    chosen: SmallVec<[Offer<'a>; 3]>,
    vars: SmallVec<[Option<Value>; 4]>,
}

/// A position among a step's values that the context fills, and the place where it does.
type Chooser = (usize, Option<Value>);

struct Enumeration<'a> {
    model: &'a Model,
    state: &'a State,
    selection: Selection<'a>,
    /// The composer that was last used, which serves again for the next message from the same place.
    composer: Cell<Option<Composer<'a>>>,
}

impl<'a> Enumeration<'a> {
    fn run(&self, meter: &mut Meter) -> Result<Steps, OutOfBudget> {
        let offers = self.offers(meter)?;
        let mut found = Steps { steps: Vec::new(), is_complete: true };
        for (rule, data) in self.model.rules.iter() {
            let empty = Partial { rule, chosen: SmallVec::new(), vars: SmallVec::from_elem(None, data.var_count()) };
            self.extend(&offers, &empty, &mut found, meter)?;
        }
        Ok(found)
    }

    fn offers(&self, meter: &mut Meter) -> Result<Table<KindId, Offers<'a>>, OutOfBudget> {
        let model = self.model;
        let most_components = model.rules.values().map(|rule| rule.components.len()).max().unwrap_or(1);
        if most_components > MOST_COMPONENTS {
            return Err(OutOfBudget);
        }
        let mut offers = model.kinds.map(|_| Offers::default());
        let mut equal_threads: FxHashMap<_, (Option<ThreadId>, usize)> = FxHashMap::default();
        for thread in self.state.threads() {
            meter.spend(model.points[thread.point].actions.len())?;
            let (last, count) = equal_threads.entry((thread.point, &thread.slots[..])).or_default();
            let after = last.replace(thread.id).filter(|_| !self.selection.tells_equal_threads_apart);
            *count += 1;
            // Two steps that race use no more equal threads than this between them.
            if *count > 2 * most_components {
                continue;
            }
            for action in thread.offers(model) {
                let (offer, data) = (Offer { thread, action, after }, &model.actions[action]);
                offers[data.kind].all.push(offer);
                if let Some(&subject) = data.params.first() {
                    offers[data.kind].by_subject.entry(thread.read(model, action, subject)).or_default().push(offer);
                }
            }
        }
        Ok(offers)
    }

    fn extend(
        &self,
        offers: &Table<KindId, Offers<'a>>,
        partial: &Partial<'a>,
        found: &mut Steps,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        let Some(component) = self.model.rules[partial.rule].components.get(partial.chosen.len()) else {
            return self.finish(partial, found, meter);
        };
        let of_kind = &offers[component.kind];
        let candidates: [&[Offer]; 2] =
            match component.params.first().and_then(|&var| partial.vars[var as usize].clone()) {
                Some(subject) => {
                    [Some(subject), None].map(|key| of_kind.by_subject.get(&key).map_or(&[][..], |list| list))
                }
                None => [&of_kind.all, &[]],
            };
        for &offer in candidates.into_iter().flatten() {
            // Each try copies the components so far, of which a join pattern may have many.
            meter.spend(1 + partial.chosen.len() / 4)?;
            if let Some(next) = self.with(partial, offer) {
                self.extend(offers, &next, found, meter)?;
            }
        }
        Ok(())
    }

    fn with(&self, partial: &Partial<'a>, offer: Offer<'a>) -> Option<Partial<'a>> {
        let model = self.model;
        let is_used = |id: ThreadId| partial.chosen.iter().any(|chosen| chosen.thread.id == id);
        if !offer.after.is_none_or(is_used)
            || (is_used(offer.thread.id) && !model.point_of(offer.action).role.is_shareable())
        {
            return None;
        }
        let position = partial.chosen.len();
        let frame = offer.thread.frame(model, offer.action, self.state.next_step, position)?;
        let mut next = partial.clone();
        next.chosen.push(offer);
        let mut pairs =
            model.rules[partial.rule].components[position].params.iter().zip(&model.actions[offer.action].params);
        let agrees = pairs.all(|(&var, &operand)| {
            read(operand, &frame)
                .is_none_or(|value| *next.vars[var as usize].get_or_insert_with(|| value.clone()) == value)
        });
        agrees.then_some(next)
    }

    /// Lets the context choose the values that no thread has fixed.
    fn finish(&self, full: &Partial, found: &mut Steps, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let (model, rule) = (self.model, &self.model.rules[full.rule]);
        let actions: SmallVec<[ActionId; 3]> = full.chosen.iter().map(|offer| offer.action).collect();
        let is_idle = |&action: &ActionId| {
            !model.is_own(action) && model.actions[action].stays && model.actions[action].spawns.is_empty()
        };
        if actions.iter().all(is_idle)
            || !(self.selection.is_wanted)(full.rule, &actions)
            || is_barred(model, full.rule, actions.iter().copied(), |var| full.vars[var].as_ref())
        {
            return Ok(());
        }
        if full.vars.iter().flatten().any(Value::is_too_large) {
            return Err(OutOfBudget);
        }
        // The values are the rule's variables and then the picks. The context must know each where it chooses it.
        let mut values: Vec<Option<Value>> = full.vars.to_vec();
        let mut choosers: Vec<Chooser> = Vec::new();
        for (offer, component) in
            full.chosen.iter().zip(&rule.components).filter(|(offer, _)| !model.is_own(offer.action))
        {
            let (action, place) = (&model.actions[offer.action], offer.thread.place(model));
            let shown = component.params.iter().zip(&action.params).filter(|pair| *pair.1 == Operand::Known);
            choosers.extend(shown.map(|(&var, _)| (var as usize, place.clone())));
            for _ in action.spawns.iter().flat_map(|spawn| &spawn.args).filter(|&&arg| arg == Operand::Known) {
                choosers.push((values.len(), place.clone()));
                values.push(None);
            }
        }
        let is_known = |(at, place): &Chooser| {
            values[*at].as_ref().is_none_or(|value| self.state.knows(model, place.as_ref(), value))
        };
        if !choosers.iter().all(is_known) {
            return Ok(());
        }

        let is_free = |var: usize| values[var].is_none() && self.is_read(full, var);
        let fillings = if context_composes_terms(model) && (0..values.len()).any(is_free) {
            found.is_complete = false;
            self.compose(full, &values, &choosers, meter)?
        } else {
            self.fillings(full, values, &choosers, found, meter)?
        };
        for (filling, penalty) in fillings {
            let (vars, picks) = filling.split_at(full.vars.len());
            if !is_barred(model, full.rule, actions.iter().copied(), |var| vars.get(var)) {
                found.steps.push(Step {
                    number: self.state.next_step,
                    rule: full.rule,
                    components: full.chosen.iter().map(|offer| (offer.thread.id, offer.action)).collect(),
                    vars: vars.into(),
                    picks: picks.to_vec(),
                    penalty,
                });
            }
        }
        Ok(())
    }

    /// Lists the choices of a context that has only names to choose from.
    fn fillings(
        &self,
        full: &Partial,
        values: Vec<Option<Value>>,
        choosers: &[Chooser],
        found: &mut Steps,
        meter: &mut Meter,
    ) -> Result<Vec<Message>, OutOfBudget> {
        let opens: Vec<usize> = (0..values.len()).filter(|&at| values[at].is_none()).collect();
        let mut fillings = vec![values];
        for open in opens {
            let places = choosers.iter().filter(|chooser| chooser.0 == open).map(|chooser| chooser.1.clone());
            let known = self.is_read(full, open).then(|| self.known_in(&places.collect::<Vec<_>>()));
            fillings = self.fill(&fillings, open, known.as_deref());
            meter.spend(self.state.size() + self.model.origins.len() / 8 + fillings.len())?;
            found.is_complete &= fillings.len() <= MOST_CHOICES;
            fillings.truncate(MOST_CHOICES);
        }
        Ok(fillings.into_iter().map(|filling| (filling.into_iter().flatten().collect(), 0)).collect())
    }

    fn compose(
        &self,
        full: &Partial,
        values: &[Option<Value>],
        choosers: &[Chooser],
        meter: &mut Meter,
    ) -> Result<Vec<Message>, OutOfBudget> {
        let (model, state) = (self.model, self.state);
        let Some((context, (_, place))) = model.context.as_ref().zip(choosers.first()) else { return Ok(Vec::new()) };
        let components = full.chosen.iter().zip(&model.rules[full.rule].components).enumerate();
        let receivers =
            components.filter(|(_, (offer, _))| model.is_own(offer.action)).filter_map(|(at, (offer, component))| {
                let frame = offer.thread.frame(model, offer.action, state.next_step, at)?;
                Some((offer.action, frame, component.binds.iter().map(|&var| var as usize).collect()))
            });
        let last = self.composer.take().filter(|composer| composer.place == *place);
        let mut composer = last.unwrap_or_else(|| Composer::new(model, state, context.names, place.clone()));
        let mut messages = composer.compose(values, receivers.collect(), self.selection.with_penalties);
        meter.spend(composer.take_effort())?;
        self.composer.set(Some(composer));
        for (at, other) in choosers.iter().filter(|chooser| chooser.1 != *place) {
            messages.retain(|message| state.knows(model, other.as_ref(), &message.0[*at]));
        }
        Ok(messages)
    }

    /// Whether the choice of a value makes any difference to the next state.
    fn is_read(&self, full: &Partial, var: usize) -> bool {
        let rule = &self.model.rules[full.rule];
        let reads_it = |(offer, component): (&Offer, &Component)| {
            let action = &self.model.actions[offer.action];
            let first_bound = self.model.first_bound_slot(offer.action);
            let mut bound = action.operands().filter_map(|operand| (operand.slot()? as usize).checked_sub(first_bound));
            bound.any(|position| component.binds[position] as usize == var)
        };
        var >= full.vars.len() || full.chosen.iter().zip(&rule.components).any(reads_it)
    }

    /// What is known in all of these places. A name of the context that nobody holds is as good as a new one.
    fn known_in(&self, places: &[Option<Value>]) -> Vec<Value> {
        let model = self.model;
        let public = model.origins.iter().filter(|(_, origin)| origin.kind == OriginKind::Public);
        let held = self.state.resources().flat_map(|resource| resource.names().cloned());
        let mut known: Vec<Value> = held.chain(public.map(|(origin, _)| Value::name(origin, Stamp::ROOT))).collect();
        known.sort_unstable_by_key(|value| (model.origins[value.origin].kind == OriginKind::Public, value.clone()));
        known.dedup();
        known.retain(|value| places.iter().all(|place| self.state.knows(model, place.as_ref(), value)));
        known
    }

    /// Each filling with a new name in the open position, then, if it matters, with each that is made up or known.
    fn fill(&self, fillings: &[Vec<Option<Value>>], open: usize, known: Option<&[Value]>) -> Vec<Vec<Option<Value>>> {
        let Some(context) = &self.model.context else { return Vec::new() };
        let made_up = |at: usize| Value::name(context.names, Stamp::context_name(self.state.next_step, at));
        let with = |filling: &Vec<Option<Value>>, value: Value| {
            let mut filled = filling.clone();
            filled[open] = Some(value);
            filled
        };
        let with_new = fillings.iter().map(|filling| with(filling, made_up(open)));
        let Some(known) = known else { return with_new.collect() };
        let with_old = fillings.iter().flat_map(|filling| {
            let earlier = (0..open).map(made_up).filter(|name| filling.contains(&Some(name.clone())));
            earlier.chain(known.iter().cloned()).map(|value| with(filling, value))
        });
        with_new.chain(with_old).take(MOST_CHOICES + 1).collect()
    }
}
