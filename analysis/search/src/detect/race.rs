//! Two steps that are possible at once, and compete for one thread.

use mobilens_execute::{Evidence, Resource, Selection, State, Step, Thread, ThreadId, Value};
use mobilens_model::{ActionId, Meter, Model, OriginId, OutOfBudget, RuleId};

use crate::witness::Witness;

/// Two steps that race. See [`Action::contest`](mobilens_model::Action).
struct Race {
    subject: Value,
    steps: [Step; 2],
}

/// A race over one contested action, on a subject of one origin.
pub(super) fn over(
    model: &Model,
    state: &State,
    contest: ActionId,
    subject: OriginId,
    is_mixed: bool,
    meter: &mut Meter,
) -> Result<Option<Witness>, OutOfBudget> {
    let races = races(model, state, &|own| own == contest, is_mixed, meter)?;
    Ok(races.iter().find(|race| race.subject.origin == subject).map(|race| race.witness(model, state, None)))
}

/// A race on a name of these origins, or in or over an ambient with such a name.
pub(super) fn on(
    model: &Model,
    state: &State,
    origins: &[OriginId],
    meter: &mut Meter,
) -> Result<Option<Witness>, OutOfBudget> {
    let named = |subject: &Value| {
        let is_it = |(identity, name): (Value, Value)| identity == *subject && origins.contains(&name.origin);
        state.threads().find(|thread| thread.as_ambient(model).is_some_and(is_it))
    };
    let races = races(model, state, &|_| true, false, meter)?;
    let race = races.iter().find(|race| origins.contains(&race.subject.origin) || named(&race.subject).is_some());
    Ok(race.map(|race| race.witness(model, state, named(&race.subject))))
}

/// One race for each thread and wanted contest that is raced over.
fn races(
    model: &Model,
    state: &State,
    is_wanted: &dyn Fn(ActionId) -> bool,
    is_mixed: bool,
    meter: &mut Meter,
) -> Result<Vec<Race>, OutOfBudget> {
    let contest_of = |action: ActionId| model.actions[action].contest.filter(|&contest| is_wanted(contest));
    if !state.threads().flat_map(|thread| thread.offers(model)).any(|action| contest_of(action).is_some()) {
        return Ok(Vec::new());
    }
    let is_contested = |_: RuleId, actions: &[ActionId]| {
        model.is_own(actions[0]) && actions.iter().any(|&action| contest_of(action).is_some())
    };
    let selection = Selection { is_wanted: &is_contested, tells_equal_threads_apart: true, ..Selection::default() };
    let steps = state.select_steps(model, selection, meter)?.steps;

    let mut uses: Vec<((ThreadId, ActionId), &Step, usize)> = Vec::new();
    for step in &steps {
        let components = step.components.iter().enumerate();
        uses.extend(
            components.filter_map(|(component, &(id, action))| Some(((id, contest_of(action)?), step, component))),
        );
    }
    uses.sort_by_key(|one| one.0);
    let mut races = Vec::new();
    for group in uses.chunk_by(|one, other| one.0 == other.0) {
        meter.spend(group.len() * group.len() / 8)?;
        let mut pairs =
            group.iter().enumerate().flat_map(|(at, one)| group[at + 1..].iter().map(move |other| (one, other)));
        let racing = pairs.find(|&(&(_, one, component), &(_, other, other_component))| {
            let mut bound = one.bound(model, component).zip(other.bound(model, other_component));
            let differ = one.components[component].1 != other.components[other_component].1
                || bound
                    .any(|(left, right)| left != right || left.names().any(|name| name.copy.is_made_by(one.number)));
            let text = |step: &Step| model.actions[step.components[0].1].written_as;
            differ && one.components[0].0 != other.components[0].0 && !(is_mixed && text(one) == text(other))
        });
        races.extend(racing.and_then(|(&(_, one, component), &(_, other, _))| {
            Some(Race { subject: one.params(model, component).next()?, steps: [one.clone(), other.clone()] })
        }));
    }
    Ok(races)
}

impl Race {
    /// `ambient` is the one whose name makes this a race on that name.
    fn witness(&self, model: &Model, state: &State, ambient: Option<&Thread>) -> Witness {
        let evidence = Evidence::Race(Box::new(self.steps.each_ref().map(|step| state.describe(model, step))));
        let used = self.steps.iter().flat_map(|step| state.used_by(model, step));
        Witness::new(evidence, used.chain(ambient.map(Resource::Thread)))
    }
}
