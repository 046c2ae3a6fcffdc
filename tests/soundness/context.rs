//! In the interpreter's runs, the context knows just what the textbook lets it derive from what it has received.

use mobilens_execute::Value;
use mobilens_model::OriginKind;
use rustc_hash::FxHashMap;

use crate::attacks::has_attacker;
use crate::case::{Case, Checked};
use crate::explore::Runs;
use crate::textbook::{self, Knowledge, synthesises};

/// The textbook's terms share nothing, so a run is followed only up to one of this size.
const LARGEST_TERM: usize = 200;

pub fn check(case: &Case, runs: &Runs) -> Checked {
    if !has_attacker(case.spec) || case.spec.is_closed {
        return Ok(());
    }
    let mut translator = Translator { case, numbers: FxHashMap::default(), common: Vec::new() };
    let mut at_visits: Vec<Option<Knowledge>> = Vec::new();
    for visit in &runs.visits {
        let mut knowledge = visit.parent.map_or(Some(Knowledge::default()), |parent| at_visits[parent].clone());
        let components = visit.event.iter().flat_map(|&event| &runs.events[event].components);
        for played in components.filter(|played| !case.model().is_own(played.action)) {
            let (shown, received) = (translator.all(&played.params), translator.all(&played.bound));
            let (Some(mut known), Some(shown), Some(received)) = (knowledge.take(), shown, received) else { break };
            known.learn(translator.common.clone());
            let is_allowed = shown.iter().all(|value| known.derives(value));
            case.require(is_allowed, "the context uses only what it can derive", played)?;
            known.learn(received);
            knowledge = Some(known);
        }

        let learnt: Vec<Value> = visit.state.learnt().collect();
        if let (Some(known), Some(mut held)) = (&mut knowledge, translator.all(&learnt)) {
            known.learn(translator.common.clone());
            let is_allowed = held.iter().all(|value| known.derives(value));
            case.require(is_allowed, "the context knows only what it can derive", &learnt)?;
            held.extend(translator.common.clone());
            let missing = known.analysed().iter().find(|value| !synthesises(&held, value));
            case.require(missing.is_none(), "the context knows all that it can derive", (missing, &held))?;
        }
        at_visits.push(knowledge);
    }
    Ok(())
}

struct Translator<'a> {
    case: &'a Case<'a>,
    numbers: FxHashMap<Value, u32>,
    /// The names met so far that the context knows from the start.
    common: Vec<textbook::Value>,
}

impl Translator<'_> {
    /// `None` if one is too large.
    fn all(&mut self, values: &[Value]) -> Option<Vec<textbook::Value>> {
        values.iter().map(|value| value.subterms().nth(LARGEST_TERM).is_none().then(|| self.one(value))).collect()
    }

    fn one(&mut self, value: &Value) -> textbook::Value {
        if let Some(function) = self.case.lowered.function(value.origin) {
            return textbook::Value::apply(function, value.args().iter().map(|arg| self.one(arg)).collect());
        }
        let next = self.numbers.len() as u32;
        let name = textbook::Value::name(*self.numbers.entry(value.clone()).or_insert(next));
        let kind = self.case.model().origins[value.origin].kind;
        if name.name == next && matches!(kind, OriginKind::Public | OriginKind::Context) {
            self.common.push(name.clone());
        }
        name
    }
}
