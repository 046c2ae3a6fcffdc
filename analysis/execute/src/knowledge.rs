//! What the context knows, as a Dolev-Yao attacker.
//!
//! A term is opened as soon as its key is known. So a value is known if it can be built from what has been learnt.

use std::rc::Rc;

use mobilens_model::{Model, Opening, OriginKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::fact::{Fact, FactId};
use crate::stamp::StepNumber;
use crate::state::State;
use crate::value::Value;

/// What is known in one place, indexed to answer many questions.
pub(crate) struct Knowledge<'a> {
    model: &'a Model,
    /// The values learnt there, oldest first.
    pub learnt: Vec<&'a Value>,
    facts: FxHashMap<&'a Value, &'a Fact>,
}

impl<'a> Knowledge<'a> {
    pub fn new(model: &'a Model, state: &'a State, place: Option<&Value>) -> Self {
        let here = state.facts_at(place);
        Self {
            model,
            learnt: here.clone().map(Fact::value).collect(),
            facts: here.map(|it| (it.value(), it)).collect(),
        }
    }

    pub fn has(&self, value: &Value) -> bool {
        self.derive(value, &mut |_| ())
    }

    fn derive(&self, value: &Value, using: &mut impl FnMut(&'a Fact)) -> bool {
        derive(self.model, value, &|value| self.facts.get(value).copied(), using)
    }

    /// What is new in a learnt term, and the facts that give it.
    fn open(&self, term: &Value, opening: Opening) -> Option<(Value, Vec<FactId>)> {
        let content = Some(&term.args()[opening.gives as usize]).filter(|content| !self.has(content))?;
        let mut premises = Vec::new();
        let mut using = |fact: &Fact| premises.extend(fact.support());
        using(self.facts.get(term)?);
        if let Some(key) = opening.key {
            let lock = &term.args()[key.arg as usize];
            let key = match key.under {
                Some(under) => lock.args().first().filter(|_| lock.origin == self.model.constructors[under].origin)?,
                None => lock,
            };
            self.derive(key, &mut using).then_some(())?;
        }
        premises.sort_unstable();
        premises.dedup();
        Some((content.clone(), premises))
    }
}

/// Whether the value can be built from the facts that `find` has.
fn derive<'a>(
    model: &Model,
    value: &Value,
    find: &impl Fn(&Value) -> Option<&'a Fact>,
    using: &mut impl FnMut(&'a Fact),
) -> bool {
    is_common_knowledge(model, value)
        || find(value).map(&mut *using).is_some()
        || (value.is_term() && value.args().iter().all(|arg| derive(model, arg, find, using)))
}

/// The context could have made all its names at the start, so each of its threads knows them.
pub fn is_common_knowledge(model: &Model, value: &Value) -> bool {
    model.origins[value.origin].kind == OriginKind::Public
        || (!value.is_term() && model.context.as_ref().is_some_and(|context| context.names == value.origin))
}

impl State {
    pub(crate) fn facts_at(&self, place: Option<&Value>) -> impl Iterator<Item = &Fact> + Clone {
        self.facts().filter(move |fact| fact.place() == place)
    }

    /// Whether a thread of the context in this place may use the value.
    pub fn knows(&self, model: &Model, place: Option<&Value>, value: &Value) -> bool {
        derive(model, value, &|value| self.fact(place, value), &mut |_| ())
    }

    /// The facts from which these known values are built, and the premises of those.
    pub(crate) fn support_of(&self, model: &Model, place: Option<&Value>, values: &[Value]) -> Vec<&Fact> {
        let mut ids = FxHashSet::default();
        for value in values {
            derive(model, value, &|value| self.fact(place, value), &mut |fact| ids.extend(fact.support()));
        }
        self.facts().filter(|fact| ids.contains(&fact.id)).collect()
    }

    fn fact(&self, place: Option<&Value>, value: &Value) -> Option<&Fact> {
        self.facts_at(place).find(|fact| fact.value() == value)
    }

    pub(crate) fn learn(&mut self, model: &Model, step: StepNumber, place: Option<&Value>, value: Value) {
        if !self.knows(model, place, &value) {
            self.add_fact(step, place, value, Vec::new());
            self.open_terms(model, step, place);
        }
    }

    /// Learns all that can be taken out of the terms that are known in a place.
    pub(crate) fn open_terms(&mut self, model: &Model, step: StepNumber, place: Option<&Value>) {
        while self.facts_at(place).any(|fact| fact.value().is_term()) {
            let knowledge = Knowledge::new(model, self, place);
            let terms = knowledge.learnt.iter().filter_map(|&term| Some((term, model.constructor_of(term.origin)?)));
            let openings =
                terms.flat_map(|(term, of)| model.constructors[of].openings.iter().map(move |&it| (term, it)));
            let mut contents: Vec<_> = openings.filter_map(|(term, opening)| knowledge.open(term, opening)).collect();
            if contents.is_empty() {
                return;
            }
            let mut seen = FxHashSet::default();
            contents.retain(|(content, _)| seen.insert(content.clone()));
            contents.into_iter().for_each(|(content, premises)| self.add_fact(step, place, content, premises));
        }
    }

    fn add_fact(&mut self, step: StepNumber, place: Option<&Value>, value: Value, premises: Vec<FactId>) {
        let nth = self.facts.last().filter(|last| last.id.step == step).map_or(0, |last| last.id.nth + 1);
        let slots = place.cloned().into_iter().chain([value]).collect();
        self.facts.push(Rc::new(Fact { id: FactId { step, nth }, slots, moved_by: Vec::new(), premises }));
    }
}
