//! Checks that lemmas hold, without samples or guesses. It shares the steps backwards with the search.

use mobilens_model::Meter;

use super::counts::{Counts, excluding_caps};
use super::order::{Literal, Order};
use super::pattern::{Cube, Lemma, Predicates, Reason};
use super::system::{Atom, Rule, START, System};

/// Whether no state that can be reached has the pattern of a lemma, and each that enables a breach has one.
pub(super) fn is_invariant(system: &System, lemmas: &[Lemma], breaches: &[Rule]) -> bool {
    let unlimited = || Meter::new(u64::MAX, &|| ());
    let mut counts = Counts::new(system, &unlimited());
    let mut is_excluded = |cube: &Cube| {
        let instances: Vec<_> = lemmas.iter().flat_map(|lemma| lemma.pattern.instances(&cube.atoms)).collect();
        let threads: Predicates = cube.atoms.iter().map(|atom| atom.predicate).collect();
        counts.excludes(&threads, &mut unlimited()) == Ok(true) || is_covered(cube.order, instances.iter().collect())
    };
    let start = [Atom { predicate: START, args: Default::default() }];
    lemmas.iter().all(|Lemma { pattern, reason }| match reason {
        Reason::Induction => {
            let before = |rule| pattern.before(system, rule, &mut unlimited());
            !pattern.occurs_in(&start)
                && system.rules.iter().all(|rule| before(rule).is_ok_and(|cubes| cubes.iter().all(&mut is_excluded)))
        }
        Reason::Counts => Counts::new(system, &unlimited()).excludes(&pattern.predicates, &mut unlimited()) == Ok(true),
        Reason::Caps { spared, capped } => {
            let is_capped = |&link| {
                let cap = pattern.extension(system, *spared, link);
                lemmas.iter().any(|it| it.pattern == cap && !matches!(it.reason, Reason::Caps { .. }))
            };
            !capped.contains(spared)
                && capped.iter().all(is_capped)
                && matches!(excluding_caps(system, &pattern.predicates, capped, &mut unlimited()), Ok(Some(_)))
        }
    }) && breaches.iter().all(|breach| breach.enabling().is_ok_and(|cube| cube.iter().all(&mut is_excluded)))
}

/// Whether each solution of the order satisfies all the literals of some instance.
fn is_covered(order: Order, mut instances: Vec<&Vec<Literal>>) -> bool {
    instances.retain(|literals| order.with(literals.iter().copied()).is_some());
    let others = |literals: &[Literal]| -> Vec<Order> {
        literals.iter().filter_map(|literal| order.with([literal.negated()])).collect()
    };
    let cases = instances.iter().map(|literals| others(literals)).min_by_key(Vec::len);
    cases.is_some_and(|cases| cases.into_iter().all(|case| is_covered(case, instances.clone())))
}
