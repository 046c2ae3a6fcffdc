//! Unification, disequations and subsumption, against all ground instances in a small universe.

use mobilens_model::{ConstructorId, Id, OriginId};
use proptest::prelude::*;

use super::clause::{Clause, Constraint};
use super::term::{Symbol, Term};
use super::unify::{Difference, Substitution, difference};

const VARS: u32 = 3;

fn constant(number: usize) -> Term {
    Term::app(Symbol::Const(OriginId::new(number)), [])
}

fn pair(left: Term, right: Term) -> Term {
    Term::app(Symbol::Constructor(ConstructorId::new(0)), [left, right])
}

fn term() -> impl Strategy<Value = Term> {
    let leaf = prop_oneof![3 => (0..VARS).prop_map(Term::Var), 1 => (0..2usize).prop_map(constant)];
    leaf.prop_recursive(2, 4, 2, |inner| (inner.clone(), inner).prop_map(|(left, right)| pair(left, right)))
}

fn clause() -> impl Strategy<Value = Clause> {
    let constraint = (term(), term()).prop_map(|(one, other)| Constraint::Differ([one, other]));
    (prop::collection::vec(term(), 0..3), term(), prop::option::of(constraint)).prop_map(
        |(known, learnt, constraint)| {
            let clause = Clause::new(known.into_iter().map(Term::knows).collect(), Term::knows(learnt));
            Clause { constraints: constraint.into_iter().collect(), ..clause }
        },
    )
}

/// Each way to give the variables values of the universe.
fn groundings() -> Vec<[Term; VARS as usize]> {
    let universe = [constant(0), constant(1), pair(constant(0), constant(0)), pair(constant(0), constant(1))];
    let values = |code: usize| [0, 2, 4].map(|shift| universe[(code >> shift) % 4].clone());
    (0..64).map(values).collect()
}

fn ground(term: &Term, values: &[Term]) -> Term {
    term.map_vars(&mut |var| values[var as usize].clone())
}

fn holds(clause: &Clause, values: &[Term]) -> bool {
    clause.constraints.iter().all(|it| ground(&it.terms()[0], values) != ground(&it.terms()[1], values))
}

/// All terms that occur in these, which is all that a variable of a more general clause can stand for.
fn subterms(terms: impl Iterator<Item = Term>) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(terms));
    while let Some(term) = pending.pop() {
        pending.extend(term.args().iter().cloned());
        found.extend((!found.contains(&term)).then_some(term));
    }
    found
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn the_unifier_is_the_most_general(one in term(), other in term()) {
        let mut unifier = Substitution::default();
        let is_unified = unifier.unify(&one, &other);
        prop_assert_eq!(is_unified, unifier.apply(&one) == unifier.apply(&other));
        for values in groundings().iter().filter(|values| ground(&one, *values) == ground(&other, *values)) {
            prop_assert!(is_unified);
            for var in (0..VARS).map(Term::Var) {
                prop_assert_eq!(ground(&unifier.apply(&var), values), ground(&var, values));
            }
        }
    }

    #[test]
    fn a_decided_disequation_is_so_for_all_values(one in term(), other in term()) {
        let decided = difference(&one, &other);
        for values in groundings() {
            let differ = ground(&one, &values) != ground(&other, &values);
            let wrong = if differ { Difference::Never } else { Difference::Always };
            prop_assert!(decided != wrong);
        }
    }

    #[test]
    fn a_clause_subsumes_its_instances(general in clause(), values in [term(), term(), term()]) {
        let general = Clause { constraints: Vec::new(), ..general };
        prop_assert!(general.subsumes(&general.map(|term| ground(term, &values)), &mut Substitution::default()));
    }

    #[test]
    fn a_subsumed_clause_derives_nothing_new(general in clause(), other in clause()) {
        let subsumes = general.subsumes(&other, &mut Substitution::default());
        for values in groundings().iter().filter(|values| subsumes && holds(&other, *values)).take(8) {
            let instance = other.map(|term| ground(term, values));
            let parts = subterms(instance.hypotheses.iter().chain([&instance.conclusion]).cloned());
            let choice = |code: usize| [0, 1, 2].map(|digit| parts[code / parts.len().pow(digit) % parts.len()].clone());
            let derives = |values: [Term; 3]| {
                holds(&general, &values)
                    && ground(&general.conclusion, &values) == instance.conclusion
                    && general.hypotheses.iter().all(|fact| instance.hypotheses.contains(&ground(fact, &values)))
            };
            prop_assert!((0..parts.len().pow(3)).map(choice).any(derives));
        }
    }
}

#[test]
fn a_failed_match_rules_out_a_whole_shape() {
    let any = |number| Term::app(Symbol::Any(number), []);
    let decided = |value: Term| difference(&value, &pair(any(0), any(0)));
    assert!(decided(pair(Term::Var(0), Term::Var(0))) == Difference::Never);
    assert!(decided(pair(Term::Var(0), Term::Var(1))) == Difference::Depends);
    assert!(decided(Term::Var(0)) == Difference::Depends);
    assert!(decided(pair(constant(0), constant(1))) == Difference::Always);
}
