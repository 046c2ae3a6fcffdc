//! Races, as [`mobilens_model::Action::contest`] defines them.

use std::collections::BTreeMap;

use mobilens_model::{ActionId, Meter, OriginId};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::name::Name;
use super::net::{Step, in_input};
use super::reading::Sessions;
use crate::counting::marking::Sum;
use crate::counting::matrix::RowId;
use crate::counting::net::{Demand, demand_another, demand_at_least};
use crate::findings::{Race, RaceKind};

/// One way in which a contested thread can be used.
struct Use<'a> {
    step: &'a Step,
    action: ActionId,
    /// The values that it binds, where they are the same in every such step.
    bound: SmallVec<[Option<Name>; 2]>,
    /// The group of the driver, unless that is the contested thread's own, and its position there.
    driver: (Option<RowId>, usize),
    /// The driver's action, as it is written.
    output: ActionId,
}

impl Sessions<'_> {
    /// Whether there may be a race of this kind over the same contested action and subject, with any sides.
    pub fn may_race(&self, race: &Race, meter: &mut Meter) -> bool {
        let (Some(contest), subject) = race.key(self.semantics.model) else { return true };
        let mut excluded = FxHashSet::default();
        let mut can_coexist = |demand: Demand, meter: &mut Meter| {
            let sums: Vec<Sum> = demand.iter().map(|&(row, least)| Sum { terms: vec![(row, 1)], least }).collect();
            let is_excluded =
                excluded.contains(&demand) || (demand[..] != [(demand[0].0, 1)] && self.excludes(&sums, meter));
            excluded.extend(is_excluded.then_some(demand));
            !is_excluded
        };
        meter.spend(self.net.steps.len() / 4).is_err()
            || self.uses(contest, subject).into_iter().any(|((row, _), uses)| {
                let mut pairs = (0..uses.len()).flat_map(|second| (0..=second).map(move |first| (first, second)));
                pairs.any(|(first, second)| {
                    let (one, other) = (&uses[first], &uses[second]);
                    let is_of_kind = race.kind != RaceKind::Mixed || one.output != other.output;
                    let demand = demand_of_race(row, one, other).filter(|_| is_of_kind);
                    meter.spend(1).is_err() || demand.is_some_and(|demand| can_coexist(demand, meter))
                })
            })
    }

    /// The uses of each contested thread, by its group and its position there.
    fn uses(&self, contest: ActionId, subject: OriginId) -> BTreeMap<(RowId, usize), Vec<Use<'_>>> {
        let (model, mut uses) = (self.semantics.model, BTreeMap::<_, Vec<Use>>::new());
        for (step, rule) in self.net.steps.iter().filter_map(|step| Some((step, &model.rules[step.rule?]))) {
            let driver = (step.actors[0].input, self.net.offer(step, step.actors[0]));
            for (&actor, component) in step.actors.iter().zip(&rule.components) {
                let offer = self.net.offer(step, actor);
                let is_wanted = |&var: &u32| {
                    let name = step.vars[var as usize];
                    name.is_representative() && self.may_be_of(name, subject)
                };
                if model.actions[offer.action].contest != Some(contest)
                    || !model.is_own(driver.1.action)
                    || !component.params.first().is_some_and(is_wanted)
                {
                    continue;
                }
                let fixed = |name: Name| match name {
                    Name::Local { .. } => in_input(name).filter(|it| it.0 == actor.input).map(|it| it.1),
                    _ => name.is_exact().then_some(name),
                };
                uses.entry((step.inputs[actor.input], offer.thread)).or_default().push(Use {
                    step,
                    action: offer.action,
                    bound: component.binds.iter().map(|&var| fixed(step.vars[var as usize])).collect(),
                    driver: ((driver.0 != actor.input).then(|| step.inputs[driver.0]), driver.1.thread),
                    output: model.actions[driver.1.action].written_as,
                });
            }
        }
        uses
    }
}

/// The groups that it takes for two uses of a thread in `contested` to race. There are none if they cannot.
fn demand_of_race(contested: RowId, one: &Use, other: &Use) -> Option<Demand> {
    if one.action == other.action && one.bound == other.bound && one.bound.iter().all(Option::is_some) {
        return None;
    }
    let mut demand = Demand::new();
    if one.driver == other.driver {
        let drivers = one.driver.0?;
        [contested, drivers, drivers].into_iter().for_each(|row| demand_another(&mut demand, row));
    }
    for step in [one.step, other.step] {
        let mut own = Demand::new();
        step.inputs.iter().for_each(|&row| demand_another(&mut own, row));
        own.into_iter().for_each(|(row, least)| demand_at_least(&mut demand, row, least));
    }
    Some(demand)
}
