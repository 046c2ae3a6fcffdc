//! Orders against all their solutions, and proofs against the states of small systems, found by firing.

use std::collections::BTreeSet;

use fastrand::Rng;
use mobilens_model::{Meter, OriginId, any_combination, sorted};

use super::check::is_invariant;
use super::infer::{Inference, Outcome};
use super::order::{Literal, Order, Relation};
use super::pattern::Lemma;
use super::prove_all;
use super::system::{Atom, Name, Predicate, Rule, START, Sort, System};
use crate::findings::Proof;

const SORT: Sort = Some(OriginId(0));

fn meter(steps: u64) -> Meter<'static> {
    Meter::new(steps, &|| ())
}

type Atoms<'a> = &'a [(u32, &'a [Name])];

/// The variables that are given and not taken are fresh.
fn rule(takes: Atoms, gives: Atoms) -> Rule {
    let atoms = |atoms: Atoms| -> Vec<Atom> {
        atoms.iter().map(|&(predicate, args)| Atom { predicate: Predicate(predicate), args: args.into() }).collect()
    };
    let names = |atoms: Atoms| sorted(atoms.iter().flat_map(|atom| atom.1).copied());
    let fresh = names(gives).into_iter().filter(|name| !names(takes).contains(name)).collect();
    let variables = names(takes).into_iter().chain(names(gives)).max().map_or(0, |last| last as usize + 1);
    Rule { sorts: vec![SORT; variables], takes: atoms(takes), gives: atoms(gives), fresh, ..Rule::default() }
}

fn system(arities: &[usize], rules: Vec<Rule>) -> System {
    System { predicates: arities.iter().map(|&arity| vec![SORT; arity]).collect(), rules }
}

/// A counter as a stack of frames, and a token for each increment. The breach is a token at zero.
fn counter() -> (System, Vec<Rule>) {
    let [zero, top, bottom, frame, popped, token] = [1, 2, 3, 4, 5, 6];
    let rules = vec![
        rule(&[(0, &[])], &[(zero, &[])]),
        rule(&[(zero, &[])], &[(top, &[0]), (bottom, &[0]), (token, &[])]),
        rule(&[(top, &[0])], &[(top, &[1]), (frame, &[1, 0]), (token, &[])]),
        rule(&[(top, &[0]), (token, &[])], &[(popped, &[0])]),
        rule(&[(popped, &[0]), (frame, &[0, 1])], &[(top, &[1])]),
        rule(&[(popped, &[0]), (bottom, &[0])], &[(zero, &[])]),
    ];
    (system(&[0, 0, 1, 1, 2, 1, 0], rules), vec![rule(&[(zero, &[]), (token, &[])], &[])])
}

fn lemmas(system: &System, breaches: &[Rule], sees_age: bool) -> Option<Vec<Lemma>> {
    let mut meter = meter(10_000_000);
    match Inference::new(system, sees_age, &meter).exclude(breaches, &mut meter) {
        Ok(Outcome::Excluded(lemmas)) => Some(lemmas),
        _ => None,
    }
}

#[test]
fn a_counter_takes_the_order_of_its_frames() {
    let (system, breaches) = counter();
    assert!(lemmas(&system, &breaches, false).is_none());
    let proofs = prove_all(&system, &[breaches], &mut meter(10_000_000));
    assert!(matches!(proofs[..], [Some(Proof::Universal { threads: 2, uses_age: true, .. })]), "{proofs:?}");
}

#[test]
fn the_check_rejects_lemmas_that_do_not_hold_or_do_not_suffice() {
    let (system, breaches) = counter();
    let lemmas = lemmas(&system, &breaches, true).expect("the counter is proved");
    assert!(is_invariant(&system, &lemmas, &breaches));
    assert!(!is_invariant(&system, &lemmas[1..], &breaches));
    let mut ageless = lemmas.clone();
    ageless.retain(|lemma| lemma.pattern.literals.iter().all(|literal| !literal.relation.is_about_age()));
    assert!(!is_invariant(&system, &ageless, &breaches));
    // A frame that returns to the wrong name changes no count.
    let mut skipping = system.clone();
    skipping.rules.push(rule(&[(5, &[0]), (4, &[1, 2])], &[(2, &[2])]));
    assert!(!is_invariant(&skipping, &lemmas, &breaches));
}

#[test]
fn too_few_steps_prove_nothing() {
    let (system, breaches) = counter();
    for steps in [0, 1, 100, 10_000] {
        assert_eq!(prove_all(&system, std::slice::from_ref(&breaches), &mut meter(steps)), [None]);
    }
}

#[test]
fn an_order_has_a_solution_just_if_its_literals_have_one() {
    let (mut rng, ages) = (Rng::with_seed(0), vec![[0, 1, 2, 3]; 4]);
    let basic = [Relation::OLDER, Relation::SAME, Relation::YOUNGER];
    for _ in 0..2000 {
        let mut literal = || {
            let relation = basic[rng.usize(..3)].or(basic[rng.usize(..3)]);
            Literal { left: rng.u16(..4), relation, right: rng.u16(..4) }
        };
        let (literals, other) = ([(); 4].map(|()| literal()), literal());
        let solves = |ages: &[Name]| literals.iter().all(|literal| literal.holds(ages));
        let order = Order::new(&[SORT; 4]).expect("four names fit").with(literals);
        assert_eq!(order.is_some(), any_combination(&ages, solves), "{literals:?}");
        if let Some(order) = order {
            assert!(solves(&order.solution()), "{literals:?}");
            let may_fail = any_combination(&ages, |ages| solves(ages) && !other.holds(ages));
            assert!(!(order.entails(other) && may_fail), "{literals:?} {other:?}");
        }
    }
}

/// What a rule that reads nothing makes of a state, whose names are below `next`.
fn fire(rule: &Rule, state: &[Atom], next: Name) -> Vec<Vec<Atom>> {
    let at = |need: &Atom| (0..state.len()).filter(|&at| state[at].predicate == need.predicate).collect::<Vec<_>>();
    let mut successors = Vec::new();
    any_combination(&rule.takes.iter().map(at).collect::<Vec<_>>(), |chosen| {
        let mut values: Vec<Name> = (next..).take(rule.sorts.len()).collect();
        let pairs = || rule.takes.iter().zip(chosen).map(|(need, &at)| (need, &state[at]));
        pairs().flat_map(|it| it.0.args.iter().zip(&it.1.args)).for_each(|it| values[*it.0 as usize] = *it.1);
        let named = |atom: &Atom| atom.map(|variable| values[variable as usize]);
        if sorted(chosen).len() == chosen.len()
            && pairs().all(|(need, atom)| named(need) == *atom)
            && rule.distinct.iter().all(|&[left, right]| values[left as usize] != values[right as usize])
        {
            let rest = (0..state.len()).filter(|at| !chosen.contains(at)).map(|at| state[at].clone());
            successors.push(rest.chain(rule.gives.iter().map(named)).collect());
        }
        false
    });
    successors
}

fn is_reached(system: &System, breach: &Rule) -> bool {
    let mut states = BTreeSet::from([vec![Atom { predicate: START, args: Default::default() }]]);
    (0..7).any(|depth| {
        let fired = |state| system.rules.iter().flat_map(move |rule| fire(rule, state, 4 * depth));
        states = states.iter().map(Vec::as_slice).flat_map(fired).take(200).collect();
        states.iter().any(|state| !fire(breach, state, 0).is_empty())
    })
}

#[test]
fn no_breach_that_a_run_reaches_is_proved_away() {
    const ARITIES: [usize; 5] = [0, 0, 1, 2, 2];
    let (mut rng, mut proved, mut reached) = (Rng::with_seed(0), 0, 0);
    let mut random = |takes: usize, gives: usize| {
        let mut atom = |names: Name| {
            let predicate = rng.usize(1..ARITIES.len());
            (predicate as u32, (0..ARITIES[predicate]).map(|_| rng.u16(..names)).collect::<Vec<_>>())
        };
        let atoms: Vec<_> = (0..takes + gives).map(|at| atom(if at < takes { 3 } else { 4 })).collect();
        let atoms: Vec<(u32, &[Name])> = atoms.iter().map(|atom| (atom.0, &atom.1[..])).collect();
        let mut rule = rule(if takes == 0 { &[(0, &[])] } else { &atoms[..takes] }, &atoms[takes..]);
        let taken = sorted(rule.takes.iter().flat_map(|atom| &atom.args).copied());
        rule.distinct.extend(taken.first_chunk().filter(|_| rng.bool()));
        rule
    };
    for _ in 0..120 {
        let rules = [(0, 3), (1, 2), (2, 2), (2, 2), (2, 1)].map(|(takes, gives)| random(takes, gives));
        let (system, breach) = (system(&ARITIES, rules.into()), random(2, 0));
        let is_proved = prove_all(&system, &[vec![breach.clone()]], &mut meter(1_000_000))[0].is_some();
        let is_reached = is_reached(&system, &breach);
        assert!(!(is_proved && is_reached), "{system:?} {breach:?}");
        (proved, reached) = (proved + usize::from(is_proved), reached + usize::from(is_reached));
    }
    assert!(proved > 20 && reached > 20, "{proved} proved, {reached} reached");
}
