//! The races of a state, by trying every rule on every tuple of threads.

use mobilens_execute::{Played, State, ThreadId, Value};
use mobilens_model::{ActionId, Model, Operand, Rule};

use crate::explore::meter;
use crate::oracle::is_yet_to_be_made;

/// A value, and for one that its step is yet to make, the thread and the component that make it.
type Shown = (Value, Option<(ThreadId, usize)>);

struct Offer {
    thread: ThreadId,
    action: ActionId,
    /// Each with whether it is yet to be made.
    params: Vec<(Value, bool)>,
}

#[derive(Clone)]
struct Instance<'a> {
    components: Vec<&'a Offer>,
    vars: Vec<Option<Shown>>,
}

/// One way in which a step uses a thread that can be raced over.
struct Use {
    contest: (ThreadId, ActionId),
    subject: Value,
    driver: ThreadId,
    effect: (ActionId, Vec<Option<Shown>>),
}

/// The contest and the subject of each race.
pub fn races(model: &Model, state: &State) -> Vec<(ActionId, Value)> {
    let mut offers = offers(model, state);
    offers.extend(counterparts(model, state));
    let mut uses = Vec::new();
    for rule in model.rules.values().filter(|rule| rule.components.len() > 1) {
        for Instance { components, vars } in instances(model, rule, &offers) {
            for (offer, component) in components.iter().zip(&rule.components) {
                let Some(contest) = model.actions[offer.action].contest else { continue };
                uses.push(Use {
                    contest: (offer.thread, contest),
                    subject: offer.params[0].0.clone(),
                    driver: components[0].thread,
                    effect: (offer.action, component.binds.iter().map(|&var| vars[var as usize].clone()).collect()),
                });
            }
        }
    }
    let has_rival = |one: &&Use| {
        uses.iter()
            .any(|other| one.contest == other.contest && one.driver != other.driver && one.effect != other.effect)
    };
    uses.iter().filter(has_rival).map(|one| (one.contest.1, one.subject.clone())).collect()
}

/// Those in which the context has nothing to choose.
fn offers(model: &Model, state: &State) -> Vec<Offer> {
    let mut offers = Vec::new();
    for thread in state.threads() {
        for action in thread.offers(model) {
            let params = model.actions[action].params.iter().map(|&operand| {
                let value = thread.read(model, action, operand)?;
                let is_new = is_yet_to_be_made(model, thread, action, &value);
                Some((value, is_new))
            });
            offers.extend(params.collect::<Option<_>>().map(|params| Offer { thread: thread.id, action, params }));
        }
    }
    offers
}

/// Those with which the context answers a move, on a name that it chooses. The interpreter says which it knows there.
fn counterparts(model: &Model, state: &State) -> Vec<Offer> {
    let is_counterpart = |action: ActionId| {
        let data = &model.actions[action];
        let answers = |rule: &Rule| {
            rule.components.len() > 2 && rule.components[1..].iter().any(|component| component.kind == data.kind)
        };
        data.params.contains(&Operand::Known) && data.learns.is_empty() && model.rules.values().any(answers)
    };
    if !state.threads().any(|thread| thread.offers(model).any(is_counterpart)) {
        return Vec::new();
    }
    let steps = state.steps(model, &mut meter()).map_or(Vec::new(), |enabled| enabled.steps);
    let driven = steps.iter().filter(|step| step.actions().next().is_some_and(|driver| model.is_own(driver)));
    let played = driven.flat_map(|step| state.describe(model, step).components).filter(|it| is_counterpart(it.action));
    let offer = |played: Played| {
        let action = &model.actions[played.action];
        let agent = state.threads().filter(|thread| thread.point == action.point).find(|thread| {
            let mut params = action.params.iter().zip(&played.params);
            params.all(|(&operand, value)| thread.read(model, played.action, operand).is_none_or(|own| own == *value))
        })?;
        let params = played.params.into_iter().map(|value| (value, false)).collect();
        Some(Offer { thread: agent.id, action: played.action, params })
    };
    played.filter_map(offer).collect()
}

/// Those that the system drives.
fn instances<'a>(model: &Model, rule: &Rule, offers: &'a [Offer]) -> Vec<Instance<'a>> {
    let mut partial = vec![Instance { components: Vec::new(), vars: vec![None; rule.var_count()] }];
    for (position, component) in rule.components.iter().enumerate() {
        let fits = |offer: &&Offer| {
            let is_on_term = offer.params.first().is_some_and(|subject| subject.0.is_term());
            model.actions[offer.action].kind == component.kind
                && !is_on_term
                && (position > 0 || model.is_own(offer.action))
        };
        let extend = |instance: &Instance<'a>, offer: &'a Offer| {
            let shown =
                offer.params.iter().map(|(value, is_new)| (value.clone(), is_new.then_some((offer.thread, position))));
            let pairs = component.params.iter().map(|&var| var as usize).zip(shown);
            let is_taken = instance.components.iter().any(|other| other.thread == offer.thread)
                && !model.point_of(offer.action).role.is_shareable();
            if is_taken
                || pairs.clone().any(|(var, shown)| instance.vars[var].as_ref().is_some_and(|set| *set != shown))
            {
                return None;
            }
            let mut next = instance.clone();
            next.components.push(offer);
            pairs.for_each(|(var, shown)| next.vars[var] = Some(shown));
            Some(next)
        };
        let of_offer = |offer| partial.iter().filter_map(move |instance| extend(instance, offer));
        partial = offers.iter().filter(fits).flat_map(of_offer).collect();
    }
    partial
}
