//! Sessions: the threads that share names of their own are explored together, exactly.
//!
//! A state falls into `group`s, the threads that local names tie together. If there are finitely many groups up to
//! renaming, the model is a Petri `net` with a place for each (Meyer 2009), however many sessions run at once. If a group
//! keeps growing, `sharing` cuts it at the name that is most to blame, and the exploration starts again. So the net always
//! covers every run. `claims`, `races` and `nesting` are read off it, and [`progress`](crate::progress) is proved on it.

mod choices;
mod claims;
mod explore;
mod fire;
pub(crate) mod group;
mod markers;
mod meet;
pub(crate) mod name;
mod nesting;
pub(crate) mod net;
mod occurrences;
pub(crate) mod offers;
mod races;
pub(crate) mod reading;
mod sharing;

use mobilens_model::{Meter, Model, Origin, OriginId, OriginKind, OutOfBudget, View, Work, sorted};

use self::explore::{Exploration, Stop};
use self::net::COPIES;
use self::offers::Semantics;
use self::reading::Sessions;
use self::sharing::Sharing;
use crate::counting::counter::Counter;
use crate::domain::names::{KNOWN, Value};
use crate::solution::Solution;

/// With fewer steps than this, another attempt is not worth starting.
const LEAST_ATTEMPT: u64 = 20_000;

/// Whether the net can say more than flow and counting do, but for progress. With no name that a copy makes it
/// is their own net, and it knows nothing of terms.
pub(crate) fn may_help(model: &Model) -> bool {
    let is_made = |(id, origin): (OriginId, &Origin)| {
        origin.kind != OriginKind::Context && origin.site.is_some_and(|site| site != id)
    };
    model.constructors.is_empty() && model.origins.iter().any(is_made)
}

/// `flow` is any solution of the same view.
pub(crate) fn explore<'a>(
    model: &'a Model,
    view: View,
    flow: &Solution,
    meter: &mut Meter,
) -> Result<Sessions<'a>, OutOfBudget> {
    if model.actions.values().any(|action| action.fresh.len() >= usize::from(COPIES)) {
        return Err(OutOfBudget);
    }
    let mut semantics = semantics(model, flow, meter)?;
    loop {
        let mut exploration = Exploration::new(&semantics, Counter::new(meter.separate(meter.left() / 2)));
        meter.spend(model.actions.len())?;
        let origin = match meter.with_half(|meter| exploration.run(view, meter)) {
            Ok(net) => return Ok(Sessions { semantics, net }),
            Err(Stop::Share(origin)) => Some(origin),
            Err(Stop::OutOfBudget) => exploration.most_entangled().filter(|_| meter.left() >= LEAST_ATTEMPT),
        };
        if !origin.is_some_and(|origin| semantics.sharing.share(model, origin)) {
            return Err(OutOfBudget);
        }
    }
}

fn semantics<'a>(model: &'a Model, flow: &Solution, meter: &mut Meter) -> Result<Semantics<'a>, OutOfBudget> {
    let mut may_know = model.origins.map(|_| false);
    flow.values.origins(Value::Set(KNOWN)).for_each(|origin| may_know[origin] = true);
    let (mut lone_rules, mut compared) = (model.kinds.map(|_| None), model.kinds.map(|_| Vec::new()));
    for (id, rule) in model.rules.iter() {
        let is_compared = rule.compared_vars();
        for component in &rule.components {
            let params = (0..component.params.len()).filter(|&param| is_compared[component.params[param] as usize]);
            compared[component.kind] = sorted(params.chain(compared[component.kind].iter().copied()));
        }
        if let [only] = &rule.components[..] {
            lone_rules[only.kind] = only.params.is_empty().then_some(id);
        }
    }
    let sharing = Sharing::new(model, &put_in_terms(model, flow), &dissolved(model, flow), meter)?;
    Ok(Semantics {
        model,
        sharing,
        may_be_offered: flow.offers_of.map(|it| !it.is_empty()),
        may_know,
        compared,
        lone_rules,
    })
}

fn put_in_terms(model: &Model, flow: &Solution) -> Vec<OriginId> {
    let args = flow.offers.iter().flat_map(|(id, offer)| {
        let builds = model.actions[offer.action].works.iter().filter(|work| matches!(work, Work::Build { .. }));
        builds.flat_map(Work::operands).map(move |&arg| flow.read(id, arg))
    });
    sorted(sorted(args).into_iter().flat_map(|value| flow.values.origins(value)))
}

fn dissolved(model: &Model, flow: &Solution) -> Vec<OriginId> {
    let places =
        flow.meetings.values().filter_map(|met| Some(met.vars[model.rules[met.rule].broadcast?.from as usize]));
    sorted(places.flat_map(|place| flow.values.origins(place)))
}
