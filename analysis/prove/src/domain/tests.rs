//! The laws of each domain, and its operations against those on concrete values.

use std::collections::BTreeSet;

use mobilens_model::{
    ActionId, Constructor, ConstructorId, Id, Key, Meter, Model, Opening, Origin, OriginId, OriginKind, sorted,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rustc_hash::FxHashSet;

use super::copies::CopyClasses;
use super::intervals::Interval;
use super::name_sets::NameSets;
use super::names::{ClassId, Instance, KNOWN, Name, SetId, TermId, Value};
use super::values::Values;

/// The origins of [`model`]: two with one value each, two sites, a name that the first site makes, and ciphertexts.
const CONSTANTS: [OriginId; 2] = [OriginId(0), OriginId(1)];
const SITES: [OriginId; 2] = [OriginId(2), OriginId(3)];
const MADE: OriginId = OriginId(4);
const CIPHERTEXT: OriginId = OriginId(5);

/// How many sets the tests use, beside [`KNOWN`].
const SETS: u32 = 3;

/// The context can take the first argument out of a ciphertext if it knows the second.
fn model() -> Model {
    let private = |site| Origin { kind: OriginKind::Private, site };
    let term = Origin { kind: OriginKind::Term(ConstructorId(0)), site: Some(CIPHERTEXT) };
    let sites = [None, None, Some(SITES[0]), Some(SITES[1]), Some(SITES[0])];
    let openings = vec![Opening { gives: 0, key: Some(Key { arg: 1, under: None }) }];
    Model {
        origins: sites.into_iter().map(private).chain([term]).collect(),
        constructors: [Constructor { origin: CIPHERTEXT, arity: 2, openings }].into_iter().collect(),
        ..Model::default()
    }
}

fn values() -> Values {
    let mut values = Values::new(&model(), FxHashSet::default());
    (0..SETS).for_each(|_| _ = values.sets.add());
    values
}

fn propagate(values: &mut Values) {
    while values.sets.propagate_next().is_some() {}
}

fn config() -> Config {
    Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

mod intervals {
    use super::*;

    fn interval() -> impl Strategy<Value = Interval> {
        let bound = prop_oneof![0..4u64, u64::MAX - 2..=u64::MAX];
        prop_oneof![4 => bound.prop_map(Interval::UpTo), 1 => Just(Interval::Huge), 1 => Just(Interval::Unbounded)]
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn obey_the_laws(a in interval(), b in interval(), c in interval(), factor in 0..4u64) {
            prop_assert_eq!(c <= a.meet(b), c <= a && c <= b, "a meet is the greatest lower bound");
            prop_assert_eq!(a.plus(b), b.plus(a));
            prop_assert_eq!(a.plus(b).plus(c), a.plus(b.plus(c)));
            prop_assert_eq!(a.plus(Interval::UpTo(0)), a);
            prop_assert!(a > b || (a.plus(c) <= b.plus(c) && a.times(factor) <= b.times(factor)), "both are monotone");
        }
    }

    #[test]
    fn cover_the_arithmetic_of_numbers() {
        let covers = |interval: Interval, number: u128| interval.most().is_none_or(|most| number <= u128::from(most));
        let numbers = [0, 1, 2, 7, u64::MAX / 2, u64::MAX];
        for (left, right) in numbers.iter().flat_map(|&left| numbers.map(|right| (left, right))) {
            let (a, b) = (Interval::UpTo(left), Interval::UpTo(right));
            assert!(covers(a.plus(b), u128::from(left) + u128::from(right)) && a.plus(b).is_bounded());
            assert!(covers(a.times(right), u128::from(left) * u128::from(right)) && a.times(right).is_bounded());
            assert_eq!(a.meet(b), Interval::UpTo(left.min(right)));
            assert_eq!(a.plus(Interval::Unbounded), Interval::Unbounded);
        }
    }
}

mod names {
    use super::*;

    fn instance() -> impl Strategy<Value = Instance> {
        let id = || prop_oneof![0..3u32, Just((1 << 30) - 2)];
        let copies = (prop::option::of(id().prop_map(ClassId)), any::<bool>());
        prop_oneof![
            copies.prop_map(|(class, is_followed)| Instance::Copies { class, is_followed }),
            id().prop_map(|id| Instance::Term(TermId(id))),
        ]
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn keep_their_instance_and_its_order(one in instance(), other in instance()) {
            let name = Name::new(MADE, one);
            let copies = Instance::Copies { class: name.class(), is_followed: name.is_followed() };
            prop_assert_eq!(name.term().map_or(copies, Instance::Term), one);
            prop_assert!(name.term().is_none() || !(name.is_followed() || name.class().is_some()));
            prop_assert_eq!(name.cmp(&Name::new(MADE, other)), one.cmp(&other));
        }
    }
}

mod name_sets {
    use super::*;

    /// Each asks that a set include a value, and says whether to propagate before the next.
    type Constraints = Vec<(Value, SetId, bool)>;

    fn constraints() -> impl Strategy<Value = Constraints> {
        let set = || (0..=SETS).prop_map(SetId);
        let names = vec![Name::of(CONSTANTS[0]), Name::of(CONSTANTS[1]), Name::of(SITES[0]), Name::followed(SITES[0])];
        let value = prop_oneof![
            3 => prop::sample::select(names).prop_map(Value::Name),
            3 => set().prop_map(Value::Set),
            1 => set().prop_map(|markers| Value::Made(MADE, markers)),
        ];
        vec((value, set(), any::<bool>()), 0..12)
    }

    fn constrain(values: &mut Values, constraints: &Constraints) {
        for &(value, set, propagates) in constraints {
            values.sets.include(value, set);
            if propagates {
                propagate(values);
            }
        }
        propagate(values);
    }

    fn solved(constraints: &Constraints) -> Vec<BTreeSet<Name>> {
        let mut values = values();
        constrain(&mut values, constraints);
        assert!(values.sets.is_closed());
        (0..=SETS).map(|set| values.members(Value::Set(SetId(set))).collect()).collect()
    }

    /// Joins whole sets until nothing changes.
    fn least_solution(constraints: &Constraints) -> Vec<BTreeSet<Name>> {
        let mut sets: Vec<BTreeSet<Name>> = vec![BTreeSet::new(); SETS as usize + 1];
        loop {
            let before = sets.clone();
            for &(value, set, _) in constraints {
                let set = &mut sets[set.index()];
                match value {
                    Value::Name(name) => set.extend([name]),
                    Value::Set(source) => set.extend(&before[source.index()]),
                    Value::Made(origin, markers) => {
                        set.extend(before[markers.index()].iter().map(|marker| marker.with_origin(origin)));
                    }
                }
            }
            if sets == before {
                return sets;
            }
        }
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn are_the_least_solution(constraints in constraints()) {
            prop_assert_eq!(solved(&constraints), least_solution(&constraints));
        }

        #[test]
        fn obey_the_laws_of_a_join(a in constraints(), b in constraints()) {
            let both = solved(&[a.clone(), b.clone()].concat());
            prop_assert_eq!(&both, &solved(&[b.clone(), a.clone()].concat()), "it commutes");
            prop_assert_eq!(&both, &solved(&[a.clone(), b, a.clone()].concat()), "it is idempotent");
            let is_below = solved(&a).iter().zip(&both).all(|(set, joined)| set.is_subset(joined));
            prop_assert!(is_below, "it is an upper bound");
        }

        #[test]
        fn a_difference_grows_with_its_set(before in constraints(), after in constraints()) {
            let (mut values, whole) = (values(), Value::Set(SetId(1)));
            constrain(&mut values, &before);
            let rest = values.sets.without(whole, &CONSTANTS[..1]);
            prop_assert_eq!(values.sets.without(rest, &CONSTANTS[..1]), rest);
            constrain(&mut values, &after);
            let expected = values.members(whole).filter(|name| name.origin != CONSTANTS[0]);
            prop_assert_eq!(sorted(values.members(rest)), sorted(expected));
        }
    }

    #[test]
    fn only_the_context_is_kept_from_secrets() {
        let (mut sets, secret) = (NameSets::new(CONSTANTS.into_iter().collect()), Name::of(CONSTANTS[0]));
        let other = sets.add();
        sets.include(Value::Name(secret), other);
        sets.include(Value::Set(other), KNOWN);
        assert!(sets.may_be(Value::Set(other), secret) && !sets.may_be(Value::Set(KNOWN), secret));
    }
}

/// A random program is run on concrete and on abstract values side by side.
mod terms_and_values {
    use super::*;

    #[derive(Clone, Debug, PartialEq, Eq)]
    enum Concrete {
        /// An origin and the copy that made the name. Copy 1 is the followed one.
        Name(OriginId, u8),
        Ciphertext(Vec<Concrete>),
    }

    /// Each makes one more value from earlier ones, which it counts from the latest.
    #[derive(Clone, Debug)]
    enum Instruction {
        Name(OriginId, u8),
        Merge(usize, SetId),
        Build { work: usize, args: [usize; 2] },
    }

    fn program() -> impl Strategy<Value = Vec<Instruction>> {
        let instruction = prop_oneof![
            1 => (0..2usize).prop_map(|which| Instruction::Name(CONSTANTS[which], 0)),
            1 => (1..4u8).prop_map(|copy| Instruction::Name(MADE, copy)),
            1 => (0..4usize, 0..=SETS).prop_map(|(value, set)| Instruction::Merge(value, SetId(set))),
            4 => (0..2usize, [0..2usize, 0..6]).prop_map(|(work, args)| Instruction::Build { work, args }),
        ];
        vec(instruction, 1..14)
    }

    fn execute(program: &[Instruction]) -> (Values, Vec<(Concrete, Value)>) {
        let mut values = values();
        let mut results = vec![(Concrete::Name(CONSTANTS[0], 0), Value::Name(Name::of(CONSTANTS[0])))];
        for instruction in program {
            let earlier = |back: usize| results[(results.len() - 1).saturating_sub(back)].clone();
            results.push(match *instruction {
                Instruction::Name(origin, copy) => {
                    (Concrete::Name(origin, copy), Value::Name(abstracted(origin, copy)))
                }
                Instruction::Merge(back, set) => {
                    values.sets.include(earlier(back).1, set);
                    (earlier(back).0, Value::Set(set))
                }
                Instruction::Build { work, args } => {
                    let (concrete, args) = args.into_iter().map(earlier).unzip();
                    (Concrete::Ciphertext(concrete), Value::Name(values.build((ActionId(0), work), CIPHERTEXT, args)))
                }
            });
        }
        propagate(&mut values);
        (values, results)
    }

    fn abstracted(origin: OriginId, copy: u8) -> Name {
        if copy == 1 { Name::followed(origin) } else { Name::of(origin) }
    }

    fn stands_for(values: &Values, value: Value, concrete: &Concrete) -> bool {
        values.members(value).any(|name| match concrete {
            Concrete::Name(origin, copy) => name == abstracted(*origin, *copy),
            Concrete::Ciphertext(args) => {
                values.is_term(name) && values.args(name).into_iter().zip(args).all(|it| stands_for(values, it.0, it.1))
            }
        })
    }

    fn meter() -> Meter<'static> {
        Meter::new(1_000_000, &|| {})
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn each_stands_for_its_concrete_value(program in program()) {
            let (values, results) = execute(&program);
            prop_assert!(results.iter().all(|(concrete, value)| stands_for(&values, *value, concrete)));
        }

        #[test]
        fn equality_lies_between_must_and_may(program in program()) {
            let (values, results) = execute(&program);
            let pairs = results.iter().flat_map(|one| results.iter().map(move |other| (one, other)));
            for ((one, left), (other, right)) in pairs {
                let may = values.may_be_equal(*left, *right, &mut meter()).unwrap();
                prop_assert!(may || !stands_for(&values, *right, one));
                prop_assert!(!values.must_be_equal(*left, *right) || one == other);
                prop_assert_eq!(may, values.may_be_equal(*right, *left, &mut meter()).unwrap());
                prop_assert_eq!(values.must_be_equal(*left, *right), values.must_be_equal(*right, *left));
            }
        }

        #[test]
        fn the_context_opens_what_it_has_the_key_to(program in program()) {
            let (values, results) = execute(&program);
            for (concrete, value) in &results {
                if let (Concrete::Ciphertext(args), Value::Name(term)) = (concrete, *value) {
                    let opened = values.openable(&model(), term, &mut meter()).unwrap();
                    let has_key = stands_for(&values, Value::Set(KNOWN), &args[1]);
                    prop_assert!(!has_key || opened.iter().any(|&arg| stands_for(&values, arg, &args[0])));
                    prop_assert!(opened.is_empty() || values.members(Value::Set(KNOWN)).next().is_some());
                }
            }
        }

    }

    #[test]
    fn small_terms_are_compared_exactly() {
        let build = |args| Instruction::Build { work: 0, args };
        let (values, results) = execute(&[Instruction::Name(CONSTANTS[1], 0), build([0, 1]), build([2, 1])]);
        let (one, swapped) = (results[2].1, results[3].1);
        assert!(values.must_be_equal(one, one));
        assert_eq!(values.may_be_equal(one, swapped, &mut meter()), Ok(false));
    }

    #[test]
    fn wrapping_a_term_for_ever_makes_finitely_many_names() {
        let wrap = [Instruction::Name(CONSTANTS[1], 0), Instruction::Build { work: 0, args: [1, 0] }];
        let (values, results) = execute(&wrap.iter().cycle().take(200).cloned().collect::<Vec<_>>());
        assert!(results.iter().all(|(concrete, value)| stands_for(&values, *value, concrete)));
        let names = |results: &[(Concrete, Value)]| sorted(results.iter().map(|result| result.1));
        assert_eq!(names(&results[..100]), names(&results));
    }
}

mod copies {
    use super::*;

    /// For each copy: its site, whether it is followed, and the earlier names that it starts with.
    fn starts() -> impl Strategy<Value = Vec<(usize, bool, Vec<usize>)>> {
        vec((0..SITES.len(), prop::bool::weighted(0.2), vec(0..100usize, 0..3)), 0..80)
    }

    proptest! {
        #![proptest_config(config())]

        /// Eighty copies are enough to pass the limits on the number and the depth of classes.
        #[test]
        fn a_class_is_a_function_of_the_start_and_says_only_what_is_so(starts in starts()) {
            let (model, mut classes) = (model(), CopyClasses::default());
            let (mut names, mut started) = (CONSTANTS.map(Name::of).to_vec(), Vec::new());
            for (site, is_followed, with) in starts {
                let plain = if is_followed { Name::followed(SITES[site]) } else { Name::of(SITES[site]) };
                let with: Vec<Value> = with.iter().map(|name| Value::Name(names[name % names.len()])).collect();
                let marker = classes.start(&model, plain, with.iter().copied());
                prop_assert_eq!(marker.with_class(None), plain);
                names.push(marker);
                started.push((plain, with, marker));
            }
            for (plain, with, marker) in started {
                prop_assert_eq!(classes.start(&model, plain, with.into_iter()), marker);
            }
        }
    }

    #[test]
    fn different_starts_are_told_apart() {
        let (model, mut classes, plain) = (model(), CopyClasses::default(), Name::of(SITES[0]));
        let [one, other] = CONSTANTS.map(|origin| Value::Name(Name::of(origin)));
        let with_one = classes.start(&model, plain, [one].into_iter());
        assert_ne!(with_one, classes.start(&model, plain, [other].into_iter()));
    }

    #[test]
    fn sites_that_start_each_other_for_ever_have_finitely_many_classes() {
        let (model, mut classes) = (model(), CopyClasses::default());
        let mut markers = vec![Name::of(CONSTANTS[0])];
        for (latest, &site) in SITES.iter().cycle().take(100).enumerate() {
            markers.push(classes.start(&model, Name::of(site), [Value::Name(markers[latest])].into_iter()));
        }
        assert_eq!(sorted(&markers[..20]), sorted(&markers));
    }
}
