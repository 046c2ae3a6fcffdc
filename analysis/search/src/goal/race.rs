//! Two steps that are possible at once, and compete for one thread.

use mobilens_model::{ActionId, Meter, Model, OriginId, OutOfBudget, RuleId};

use super::{Evidence, Sighting};
use crate::enabled::Enumeration;
use crate::state::{Stamp, State, Step, Value};

/// Two steps that race. See [`Action::contest`](mobilens_model::Action).
#[derive(Clone, Debug)]
pub struct Race {
    pub contest: ActionId,
    pub subject: Value,
    steps: [Step; 2],
}

/// A race over one contested action, on a subject of one origin.
pub(super) fn over(
    model: &Model,
    state: &State,
    contest: ActionId,
    subject: OriginId,
    meter: &mut Meter,
) -> Result<Option<Sighting>, OutOfBudget> {
    let races = state.races_over(model, &|own| own == contest, meter)?;
    Ok(races.iter().find(|race| race.subject.origin == subject).map(|race| race.sighting(model, state)))
}

/// A race on a name of these origins, or in or over an ambient with such a name.
pub(super) fn on(
    model: &Model,
    state: &State,
    origins: &[OriginId],
    meter: &mut Meter,
) -> Result<Option<Sighting>, OutOfBudget> {
    let named = |subject: &Value| {
        let is_it = |(identity, name): (Value, Value)| identity == *subject && origins.contains(&name.origin);
        state.threads.iter().find(|thread| thread.as_ambient(model).is_some_and(is_it))
    };
    let races = state.races(model, meter)?;
    let race = races.iter().find(|race| origins.contains(&race.subject.origin) || named(&race.subject).is_some());
    Ok(race.map(|race| {
        let (evidence, mut threads) = race.sighting(model, state);
        threads.extend(named(&race.subject).cloned());
        (evidence, threads)
    }))
}

impl State {
    /// One race for each thread and action that is raced over.
    pub fn races(&self, model: &Model, meter: &mut Meter) -> Result<Vec<Race>, OutOfBudget> {
        self.races_over(model, &|_| true, meter)
    }

    fn races_over(
        &self,
        model: &Model,
        is_wanted: &dyn Fn(ActionId) -> bool,
        meter: &mut Meter,
    ) -> Result<Vec<Race>, OutOfBudget> {
        let contest_of = |action: ActionId| model.actions[action].contest.filter(|&contest| is_wanted(contest));
        if !self.threads().flat_map(|thread| thread.offers(model)).any(|action| contest_of(action).is_some()) {
            return Ok(Vec::new());
        }
        let is_contested = |_: RuleId, actions: &[ActionId]| {
            model.is_own(actions[0]) && actions.iter().any(|&action| contest_of(action).is_some())
        };
        let mut enumeration = Enumeration::new(model, self);
        (enumeration.with_twins, enumeration.is_wanted) = (true, &is_contested);
        let steps = enumeration.run(meter)?.steps;

        let mut uses: Vec<((Stamp, ActionId), &Step, usize)> = Vec::new();
        for step in &steps {
            let parts = step.components.iter().enumerate();
            uses.extend(parts.filter_map(|(part, &(id, action))| Some(((id, contest_of(action)?), step, part))));
        }
        uses.sort_by_key(|one| one.0);
        let mut races = Vec::new();
        for group in uses.chunk_by(|one, other| one.0 == other.0) {
            meter.spend(group.len() * group.len() / 8)?;
            let mut pairs =
                group.iter().enumerate().flat_map(|(at, one)| group[at + 1..].iter().map(move |other| (one, other)));
            let racing = pairs.find(|&(&(_, one, part), &(_, other, other_part))| {
                let mut bound = one.bound(model, part).zip(other.bound(model, other_part));
                let differ = one.components[part].1 != other.components[other_part].1
                    || bound
                        .any(|(left, right)| left != right || left.names().any(|name| name.copy.step == self.clock));
                differ && one.components[0].0 != other.components[0].0
            });
            races.extend(racing.and_then(|(&((_, contest), one, part), &(_, other, _))| {
                Some(Race { contest, subject: one.params(model, part).next()?, steps: [one.clone(), other.clone()] })
            }));
        }
        Ok(races)
    }
}

impl Race {
    fn sighting(&self, model: &Model, state: &State) -> Sighting {
        let threads = self.steps.iter().flat_map(|step| state.used_by(model, step)).collect();
        (Evidence::Race(Box::new(self.steps.each_ref().map(|step| state.describe(model, step)))), threads)
    }
}
