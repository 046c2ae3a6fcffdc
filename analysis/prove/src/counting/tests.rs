//! Counting against the states of small random nets, found by firing.

use std::collections::BTreeSet;

use mobilens_model::{Meter, OutOfBudget};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::certificate::Certificate;
use super::counter::Counter;
use super::equation::{Answer, Goal, changes};
use super::matrix::RowId;
use super::net::Net;
use super::supply::Supply;

const ROWS: usize = 5;

fn net_of(initial: &[u32], columns: &[Vec<(u32, i32)>]) -> Net {
    let mut net = Net::default();
    for &count in initial {
        let row = net.add_row();
        net.initial[row] = count;
    }
    for column in columns {
        net.add_column(column.iter().map(|&(row, change)| (RowId(row), change)));
    }
    net
}

fn random_net() -> impl Strategy<Value = Net> {
    let column = prop::collection::vec((0..ROWS as u32, prop_oneof![Just(-1), Just(1), -2..3]), 1..4);
    (prop::collection::vec(0..3u32, ROWS), prop::collection::vec(column, 0..6))
        .prop_map(|(initial, columns)| net_of(&initial, &columns))
}

fn some_states(net: &Net) -> BTreeSet<Vec<i64>> {
    let first: Vec<i64> = net.initial.values().map(|&count| count.into()).collect();
    let (mut states, mut frontier) = (BTreeSet::from([first.clone()]), std::collections::VecDeque::from([first]));
    while let Some(state) = frontier.pop_front().filter(|_| states.len() < 300) {
        for effect in net.matrix.columns().values() {
            let mut next = state.clone();
            effect.iter().for_each(|&(row, change)| next[row.0 as usize] += i64::from(change));
            if next.iter().all(|&count| count >= 0) && states.insert(next.clone()) {
                frontier.push_back(next);
            }
        }
    }
    states
}

fn counter() -> Counter<'static> {
    Counter::new(Meter::new(1_000_000, &|| {}))
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_state_passes_a_bound(net in random_net()) {
        let (rows, supply) = ([RowId(0), RowId(1)], Supply::new(&net));
        let bound = counter().least_bound(&net, &rows);
        for state in some_states(&net) {
            prop_assert!(bound.is_none_or(|(most, _)| (state[0] + state[1]) as u64 <= most));
            prop_assert!(supply.of(RowId(0)).most().is_none_or(|most| state[0] as u64 <= most));
        }
    }

    #[test]
    fn every_answer_is_a_proof_or_a_solution(net in random_net(), least in 1..4u32) {
        let demand = [(RowId(0), least), (RowId(1), 1)];
        match counter().answer(&net, Goal::Each(&demand), &|_| false) {
            Ok(Answer::Impossible(_)) => {
                prop_assert!(some_states(&net).iter().all(|state| state[0] < least.into() || state[1] < 1));
            }
            Ok(Answer::Possible(firings)) => {
                let mut state = net.initial.map(|&count| f64::from(count) + 1e-6);
                changes(&net, firings.into_iter()).into_iter().for_each(|(row, change)| state[row] += change);
                prop_assert!(state.values().all(|&count| count >= 0.0));
                prop_assert!(demand.iter().all(|&(row, least)| state[row] >= least.into()));
            }
            Err(OutOfBudget) => prop_assert!(false, "a net of five rows is within any budget"),
        }
    }
}

#[test]
fn finds_the_least_bound_of_a_semaphore() {
    // Rows: free slots, callers, workers.
    let net = net_of(&[3, 0, 0], &[vec![(1, 1)], vec![(1, -1), (0, -1), (2, 1)], vec![(2, -1), (0, 1)]]);
    assert_eq!(counter().least_bound(&net, &[RowId(2)]).map(|bound| bound.0), Some(3));
    assert_eq!(counter().least_bound(&net, &[RowId(1)]), None);
}

#[test]
fn an_invariant_over_a_long_ring_takes_linear_steps() {
    let size = 20_000;
    let columns: Vec<_> = (0..size).map(|row| vec![(row, -1), ((row + 1) % size, 1)]).collect();
    let initial: Vec<u32> = (0..size).map(|row| u32::from(row == 0)).collect();
    let mut counter = Counter::new(Meter::new(10 * u64::from(size), &|| {}));
    assert!(counter.refute(&net_of(&initial, &columns), Goal::Above(&[RowId(7), RowId(9000)], 1)).is_some());
}

#[test]
fn a_new_column_breaks_the_invariants_that_it_raises() {
    let mut net = net_of(&[1, 0], &[vec![(0, -1), (1, 1)]]);
    let mut counter = counter();
    let both = [(RowId(0), 1), (RowId(1), 1)];
    let proof = counter.exclude(&net, &both).unwrap();
    let harmless = net.add_column([(RowId(1), -1), (RowId(0), 1)]);
    assert_eq!(counter.drop_broken(&net, harmless), []);
    let source = net.add_column([(RowId(0), 1)]);
    assert_eq!(counter.drop_broken(&net, source), [proof]);
    assert_eq!(counter.exclude(&net, &both), None);
}

#[test]
fn weights_that_a_column_raises_are_no_certificate() {
    let net = net_of(&[1, 0], &[vec![(0, -1), (1, 2)]]);
    assert_eq!(Certificate::check(&net, vec![(RowId(0), 1), (RowId(1), 1)], &|_| false), None);
    let certificate = Certificate::check(&net, vec![(RowId(0), 2), (RowId(1), 1)], &|_| false).unwrap();
    assert_eq!(certificate.bound(&[RowId(1)]), Some(2));
}
