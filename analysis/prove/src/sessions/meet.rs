//! The steps that a new group can take, by itself or with those before it.

use mobilens_model::{KindId, Meter, Model, Operand, OutOfBudget, RuleId, Table};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::name::{Name, Names, Truth};
use super::net::{Actor, GroupNet, Rows, Step, WIDEST_STEP, in_input, in_step};
use super::offers::Semantics;
use crate::counting::matrix::RowId;

/// Which offers of a kind are meant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    All,
    /// Those with this name, which is not local, in a parameter.
    Named(usize, Name),
    /// Those in which that parameter could be any of many names.
    Unnamed(usize),
    /// Those in which it could be a name that another group has.
    Open(usize),
}

/// The offers of all groups so far.
pub(super) struct Index {
    offers: FxHashMap<(KindId, Key), Vec<(RowId, usize)>>,
    /// For each kind, the components that it can play.
    components: Table<KindId, Vec<(RuleId, usize)>>,
}

/// A step, and the names beside those of its inputs that the context must know for it.
pub(super) type Meeting = (Step, Names);

/// A rule with actors for some of its components.
#[derive(Clone)]
struct Partial {
    inputs: Rows,
    actors: SmallVec<[Option<Actor>; 3]>,
    /// The values that threads hold. The context's choices come last.
    vars: SmallVec<[Option<Name>; 4]>,
    known: Names,
    is_sure: bool,
}

struct Matching<'a> {
    semantics: &'a Semantics<'a>,
    net: &'a GroupNet,
    index: &'a Index,
    rule: RuleId,
    /// The new group, and the first component that it plays. So no step is listed twice.
    newcomer: (RowId, usize),
}

impl Index {
    pub fn new(model: &Model) -> Self {
        let mut components = model.kinds.map(|_| Vec::new());
        for (id, rule) in model.rules.iter() {
            rule.components.iter().enumerate().for_each(|(position, it)| components[it.kind].push((id, position)));
        }
        Self { offers: FxHashMap::default(), components }
    }

    /// Adds a group, and lists the steps that it takes part in.
    pub fn add(
        &mut self,
        semantics: &Semantics,
        net: &GroupNet,
        row: RowId,
        meter: &mut Meter,
    ) -> Result<Vec<Meeting>, OutOfBudget> {
        let (model, group) = (semantics.model, &net.groups[row]);
        for (position, offer) in group.offers.iter().enumerate() {
            let action = &model.actions[offer.action];
            let mut list = |key| self.offers.entry((action.kind, key)).or_default().push((row, position));
            list(Key::All);
            for &param in &semantics.compared[action.kind] {
                match semantics.read(action.params[param], &offer.frame) {
                    name @ Name::Local { .. } if !group.knows(name) => continue,
                    Name::Local { .. } => {}
                    Name::Known | Name::Any => list(Key::Unnamed(param)),
                    name => list(Key::Named(param, name)),
                }
                list(Key::Open(param));
            }
        }
        let mut found = Vec::new();
        for (position, offer) in group.offers.iter().enumerate() {
            for &(rule, component) in &self.components[model.actions[offer.action].kind] {
                let matching = Matching { semantics, net, index: self, rule, newcomer: (row, component) };
                let empty = Partial {
                    inputs: Rows::from_elem(row, 1),
                    actors: SmallVec::from_elem(None, model.rules[rule].components.len()),
                    vars: SmallVec::from_elem(None, model.rules[rule].var_count()),
                    known: Names::new(),
                    is_sure: true,
                };
                matching.extend(empty, component, Actor { input: 0, offer: position }, &mut found, meter)?;
            }
        }
        Ok(found)
    }

    fn get(&self, kind: KindId, key: Key) -> &[(RowId, usize)] {
        self.offers.get(&(kind, key)).map_or(&[], Vec::as_slice)
    }
}

impl Matching<'_> {
    /// Adds an actor, and then tries all that could play the component with the fewest candidates.
    fn extend(
        &self,
        partial: Partial,
        component: usize,
        actor: Actor,
        found: &mut Vec<Meeting>,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        meter.spend(2)?;
        if partial.actors.len() > WIDEST_STEP {
            return Err(OutOfBudget);
        }
        let Some(partial) = self.with(partial, component, actor) else { return Ok(()) };
        let open = (0..partial.actors.len()).filter(|&component| partial.actors[component].is_none());
        let candidates = open.map(|component| (component, self.strangers(&partial, component)));
        let Some((next, strangers)) = candidates.min_by_key(|(_, lists)| lists[0].len() + lists[1].len()) else {
            found.extend(self.finish(partial));
            return Ok(());
        };
        let model = self.semantics.model;
        let kind = model.rules[self.rule].components[next].kind;
        let is_allowed = |row: RowId| row != self.newcomer.0 || next > self.newcomer.1;
        for (input, &row) in partial.inputs.iter().enumerate().filter(|(_, row)| is_allowed(**row)) {
            let offers = self.net.groups[row].offers.iter().enumerate();
            for (offer, _) in offers.filter(|(_, offer)| model.actions[offer.action].kind == kind) {
                self.extend(partial.clone(), next, Actor { input, offer }, found, meter)?;
            }
        }
        for &(row, offer) in strangers.into_iter().flatten().filter(|(row, _)| is_allowed(*row)) {
            let mut wider = partial.clone();
            wider.inputs.push(row);
            self.extend(wider, next, Actor { input: partial.inputs.len(), offer }, found, meter)?;
        }
        Ok(())
    }

    /// The offers that could play a component as part of one more input.
    fn strangers(&self, partial: &Partial, component: usize) -> [&[(RowId, usize)]; 2] {
        let component = &self.semantics.model.rules[self.rule].components[component];
        let get = |key| self.index.get(component.kind, key);
        let params = component.params.iter().enumerate();
        let lists = params.filter_map(|(param, &var)| Some((param, partial.vars[var as usize]?))).map(
            |(param, name)| match name {
                Name::Local { .. } if !self.knows(partial, name) => [&[][..], &[]],
                Name::Local { .. } => [get(Key::Unnamed(param)), &[]],
                Name::Root(_) if self.semantics.sharing.is_local(name) => [&[][..], &[]],
                Name::Known | Name::Any => [get(Key::Open(param)), &[]],
                _ => [get(Key::Named(param, name)), get(Key::Unnamed(param))],
            },
        );
        lists.min_by_key(|lists| lists[0].len() + lists[1].len()).unwrap_or([get(Key::All), &[]])
    }

    fn with(&self, mut partial: Partial, component: usize, actor: Actor) -> Option<Partial> {
        let model = self.semantics.model;
        let offers = &self.net.groups[partial.inputs[actor.input]].offers;
        let offer = &offers[actor.offer];
        let is_same = |other: &Actor| other.input == actor.input && offers[other.offer].thread == offer.thread;
        if partial.actors.iter().flatten().any(is_same) && !model.point_of(offer.action).role.is_shareable() {
            return None;
        }
        partial.actors[component] = Some(actor);
        partial.is_sure &= offer.is_sure;
        let shown = model.rules[self.rule].components[component].params.iter().zip(&model.actions[offer.action].params);
        for (&var, &operand) in shown.filter(|(_, operand)| **operand != Operand::Known) {
            let mut name = in_step(self.semantics.read(operand, &offer.frame), actor.input, component);
            if let Some(earlier) = partial.vars[var as usize] {
                let mut must_know = None;
                let equal = earlier.equals(name, |name| must_know.replace(name).is_none());
                let can_be = equal != Truth::No && must_know.is_none_or(|it| self.require_known(&mut partial, it));
                can_be.then_some(())?;
                partial.is_sure &= equal == Truth::Yes;
                name = name.narrowed(earlier);
            }
            partial.vars[var as usize] = Some(name);
        }
        Some(partial)
    }

    /// Lets the context show what the threads hold, and choose the rest.
    fn finish(&self, mut full: Partial) -> Option<Meeting> {
        let (model, has_terms) = (self.semantics.model, self.semantics.has_terms());
        let actors: SmallVec<[Actor; 3]> = full.actors.iter().flatten().copied().collect();
        let mut is_idle = true;
        for (actor, component) in actors.iter().zip(&model.rules[self.rule].components) {
            let id = self.net.groups[full.inputs[actor.input]].offers[actor.offer].action;
            let action = &model.actions[id];
            is_idle &= !model.is_own(id) && action.stays && action.spawns.is_empty();
            for (&var, _) in component.params.iter().zip(&action.params).filter(|it| *it.1 == Operand::Known) {
                let Some(name) = full.vars[var as usize].filter(|&it| !self.semantics.is_public(it)) else { continue };
                self.require_known(&mut full, name).then_some(())?;
                // What the context knows in one place it need not know in another, and a term is no subject.
                full.is_sure &= (name.is_exact() || (name == Name::Known && !has_terms)) && !model.point_of(id).located;
            }
            let subject = component.params.first().and_then(|&var| full.vars[var as usize]);
            match subject.map(Name::origin) {
                Some(Some(origin)) if model.is_sealed(id, origin) => return None,
                Some(None) => {
                    let mut sealed = model.context.iter().flat_map(|context| &context.sealed);
                    full.is_sure &= !sealed.any(|&origin| model.is_sealed(id, origin));
                }
                _ => {}
            }
        }
        let vars = full.vars.iter().map(|name| name.unwrap_or(Name::Known)).collect();
        let step = Step { rule: Some(self.rule), inputs: full.inputs, actors, vars, ..Step::default() };
        (!is_idle).then_some((Step { is_sure: full.is_sure, ..step }, full.known))
    }

    /// Returns false if the context cannot know the name.
    fn require_known(&self, partial: &mut Partial, name: Name) -> bool {
        match name {
            Name::Known | Name::Any => true,
            Name::Local { .. } => self.knows(partial, name),
            Name::Root(origin) | Name::Shared { origin, .. } => {
                if self.semantics.has_terms() {
                    partial.is_sure = false;
                } else if !self.semantics.is_public(name) && !partial.known.contains(&name) {
                    partial.known.push(name);
                }
                self.semantics.may_know[origin]
            }
        }
    }

    fn knows(&self, partial: &Partial, name: Name) -> bool {
        in_input(name).is_some_and(|(input, name)| self.net.groups[partial.inputs[input]].knows(name))
    }
}
