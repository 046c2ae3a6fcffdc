//! Coverability against the states of small random nets, found by firing.

use std::collections::BTreeSet;

use mobilens_model::{ActionId, Meter};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::backward::Cover;
use super::marking::{Marking, add, tokens};
use super::petri_net::{PetriNet, Transition};

const PLACES: u32 = 7;

fn marking(places: &[u32]) -> Marking {
    let mut marking = Marking::new();
    places.iter().for_each(|&place| add(&mut marking, place, 1));
    marking
}

fn petri(initial: &[u32], transitions: &[(Vec<u32>, Vec<u32>)], target: &[u32]) -> PetriNet {
    let transition = |(id, (takes, gives)): (u32, &(Vec<u32>, Vec<u32>))| Transition {
        takes: marking(takes),
        gives: marking(gives),
        steps: vec![[ActionId(id)].into_iter().collect()],
    };
    let initial = (0..PLACES).map(|place| tokens(&marking(initial), place)).collect();
    PetriNet { initial, transitions: (0..).zip(transitions).map(transition).collect(), target: marking(target) }
}

fn has(state: &[u32], wanted: &Marking) -> bool {
    wanted.iter().all(|&(place, count)| state[place as usize] >= count)
}

fn fire(state: &[u32], transition: &Transition) -> Option<Vec<u32>> {
    let after = |place| state[place as usize] + tokens(&transition.gives, place) - tokens(&transition.takes, place);
    has(state, &transition.takes).then(|| (0..PLACES).map(after).collect())
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn gives_a_run_or_there_is_none(
        initial in prop::collection::vec(0..PLACES, 0..4),
        transitions in prop::collection::vec((prop::collection::vec(0..PLACES, 0..3), prop::collection::vec(0..PLACES, 1..3)), 1..8),
        target in prop::collection::vec(0..PLACES, 1..3),
    ) {
        let whole = petri(&initial, &transitions, &target);
        let meter = &mut Meter::new(1_000_000, &|| {});
        match petri(&initial, &transitions, &target).shrink(meter).unwrap().cover(meter).unwrap() {
            Cover::Possible(steps) => {
                let last = steps.iter().try_fold(whole.initial.clone(), |state, step| fire(&state, &whole.transitions[step[0].0 as usize]));
                prop_assert!(last.is_some_and(|state| has(&state, &whole.target)));
            }
            Cover::Impossible => {
                let mut states = BTreeSet::from([whole.initial.clone()]);
                let mut frontier = std::collections::VecDeque::from([whole.initial.clone()]);
                while let Some(state) = frontier.pop_front().filter(|_| states.len() < 300) {
                    prop_assert!(!has(&state, &whole.target));
                    let next = whole.transitions.iter().filter_map(|transition| fire(&state, transition));
                    frontier.extend(next.filter(|next| states.insert(next.clone())));
                }
            }
        }
    }
}

#[test]
fn rules_out_a_firing_that_borrows_its_own_product() {
    // The state equation lets 0 -> 1 and then 1 + 1 -> 1 + 1 + 2 fire, as the latter loses nothing.
    let net = petri(&[0], &[(vec![0], vec![1]), (vec![1, 1], vec![1, 1, 2])], &[2]);
    assert!(matches!(net.cover(&mut Meter::new(10_000, &|| {})), Ok(Cover::Impossible)));
}
