//! The interpreter, one step at a time.

#![cfg(test)]

use mobilens_execute::{Keys, Replay, State, Step};
use mobilens_lower::{Options, lower};
use mobilens_model::{Meter, Model, View};
use mobilens_resolve::resolve;
use mobilens_syntax::{Calculus, parse};

fn pi(text: &str) -> Model {
    let parse = parse(text, Calculus::Pi);
    assert_eq!(parse.errors(), [], "{text}");
    lower(&resolve(&parse, Calculus::Pi).program, Options::default()).remove(0).model
}

fn meter() -> Meter<'static> {
    Meter::new(200_000, &|| ())
}

fn start(model: &Model) -> (State, Vec<Step>) {
    let mut state = State::first(model, View::Alone);
    state.settle(model, &mut meter()).unwrap();
    let steps = state.steps(model, &mut meter()).unwrap().steps;
    (state, steps)
}

#[test]
fn two_copies_of_a_replication_meet_but_a_choice_does_not_meet_itself() {
    assert_eq!(start(&pi("!(a<> + a())")).1.len(), 1);
    assert_eq!(start(&pi("a<> + a()")).1.len(), 0);
    assert_eq!(start(&pi("!new a.(a<> + a())")).1.len(), 0);
}

#[test]
fn a_step_cannot_be_taken_twice() {
    let model = pi("a<> | !a()");
    let (mut state, steps) = start(&model);
    let mut advance = || state.advance(&model, &steps[0], &mut meter());
    assert_eq!([advance(), advance()], [Ok(true), Ok(false)]);
}

#[test]
fn keys_ignore_markers_and_nothing_else() {
    let model = pi("go<> | !go().new a.(a<> | a().go<>)");
    let (mut state, _) = start(&model);
    let (mut keys, mut seen) = (Keys::default(), Vec::new());
    for _ in 0..4 {
        let steps = state.steps(&model, &mut meter()).unwrap().steps;
        state.advance(&model, &steps[0], &mut meter()).unwrap();
        seen.push(keys.of(&state));
    }
    assert!(seen[0] == seen[2] && seen[1] == seen[3] && seen[0] != seen[1]);
}

#[test]
fn the_causal_past_of_a_step_leaves_out_what_it_does_not_need() {
    let model = pi("a<> | a().c<> | b<> | b() | c()");
    let mut replay = Replay::new(&model, View::Alone);
    for _ in 0..3 {
        let step = replay.state().steps(&model, &mut meter()).unwrap().steps.remove(0);
        replay = replay.then(step).unwrap();
    }
    let past = replay.causal_past(&[3]);
    assert_eq!(past.iter().map(|step| step.number).collect::<Vec<_>>(), [1, 3]);
    assert!(Replay::new(&model, View::Alone).then(past[1].clone()).is_none());
}
