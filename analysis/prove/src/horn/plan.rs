//! From a derivation to a plan for the search.

use mobilens_model::{Meter, Model, OutOfBudget, Plan, PlannedFiring, PlannedValue};

use super::judge::Counterexample;
use super::saturate::Saturation;
use super::term::{Symbol, Term};
use super::unify::Substitution;

pub(super) fn plan(
    model: &Model,
    saturation: &Saturation,
    counterexample: Counterexample,
    meter: &mut Meter,
) -> Result<Plan, OutOfBudget> {
    let mut unifier = Substitution::default();
    let firings = match counterexample {
        Counterexample::Derivation(id) | Counterexample::Unmatched(_, id) => {
            saturation.with_firings(id, meter)?.firings
        }
        Counterexample::WithTerm(id, var) => {
            if let Some((constructor, it)) = model.constructors.iter().next() {
                // A solved clause has no odd variable.
                let term = Term::app(Symbol::Constructor(constructor), (0..it.arity).map(|_| Term::Var(1)));
                unifier.unify(&Term::Var(var), &term);
            }
            saturation.with_firings(id, meter)?.firings
        }
        Counterexample::Replay(_, [(one, its_begin), (other, begin)]) => {
            let (one, other) =
                (saturation.with_firings(one, meter)?, saturation.with_firings(other, meter)?.renamed(true));
            unifier.unify(&one.hypotheses[its_begin], &other.hypotheses[begin]);
            [one.firings, other.firings].concat()
        }
    };
    let firings = merged(firings, &mut unifier, meter)?;
    Ok(Plan { firings: firings.iter().filter_map(|firing| planned_firing(model, firing)).collect() })
}

/// A derivation repeats a firing for each use of what follows from it. In a run, one session fires an action once, so
/// such firings are made equal where they can be. That may show further sessions to be one.
fn merged(mut firings: Vec<Term>, unifier: &mut Substitution, meter: &mut Meter) -> Result<Vec<Term>, OutOfBudget> {
    loop {
        let (before, mut distinct) = (firings.len(), Vec::<Term>::new());
        for firing in firings {
            let firing = unifier.apply(&firing);
            let mut rivals = distinct.iter().filter(|other| other.symbol() == firing.symbol());
            let is_repeated = rivals
                .any(|other| unifier.apply(&other.args()[0]) == firing.args()[0] && unifier.unify(other, &firing));
            meter.spend(distinct.len())?;
            unifier.finish(meter)?;
            distinct.extend((!is_repeated).then_some(firing));
        }
        if distinct.len() == before {
            return Ok(distinct);
        }
        firings = distinct;
    }
}

fn planned_firing(model: &Model, firing: &Term) -> Option<PlannedFiring> {
    let Symbol::Fires(action) = firing.symbol()? else { return None };
    let mut values = firing.args().iter().skip(1).map(planned_value);
    let slots = values.by_ref().take(model.point_of(action).slots as usize).collect::<Option<_>>()?;
    let fresh = values.by_ref().take(model.actions[action].fresh.len()).collect::<Option<_>>()?;
    Some(PlannedFiring { action, slots, fresh, bound: values.collect::<Option<_>>()? })
}

fn planned_value(value: &Term) -> Option<PlannedValue> {
    let Term::App(app) = value else { return Some(PlannedValue::Chosen(value.var()?)) };
    Some(match app.symbol {
        Symbol::Const(origin) => PlannedValue::Const(origin),
        Symbol::Made { origin, .. } => PlannedValue::Made { origin, copy: app.args.first()?.var()? },
        Symbol::Constructor(it) => PlannedValue::Term(it, app.args.iter().map(planned_value).collect::<Option<_>>()?),
        _ => return None,
    })
}
