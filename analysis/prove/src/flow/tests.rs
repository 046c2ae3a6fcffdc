//! The fixpoint check must accept a solution, and notice each way of spoiling it.

use mobilens_model::{
    Action, Component, Kind, Meter, Model, Operand, Origin, OriginId, OriginKind, Point, Role, Rule, Spawn, View,
};

use super::lemmas::Lemmas;
use super::precision::Precision;
use super::solver::Solver;
use crate::counting::counter::Counter;
use crate::domain::names::{KEPT_APART, Name, Value};
use crate::solution::{Event, Firing, MeetingId, Solution, ThreadId};

/// Enough channels that a check by trying all pairs of signatures would be slow.
const CHANNELS: u32 = 200;

/// Each channel has an output of its own name, and an input that goes on to a point that holds what it has received.
fn model() -> Model {
    let mut model = Model::default();
    let [output, input] = [Kind { params: 2, binds: 0 }, Kind { params: 1, binds: 1 }].map(|it| model.kinds.push(it));
    let components = vec![
        Component { kind: output, params: vec![0, 1], binds: vec![] },
        Component { kind: input, params: vec![0], binds: vec![1] },
    ];
    model.rules.push(Rule { components, broadcast: None });
    let point = |slots, actions| Point {
        role: Role::Thread,
        slots,
        located: false,
        of_context: false,
        is_idle: false,
        actions,
    };
    let holder = model.points.push(point(1, vec![]));
    for _ in 0..CHANNELS {
        let channel = Operand::Const(model.origins.push(Origin { kind: OriginKind::Private, site: None }));
        let received = Spawn { point: holder, args: vec![Operand::Slot(0)] };
        for (kind, params, spawns) in [(output, vec![channel; 2], vec![]), (input, vec![channel], vec![received])] {
            let point = model.points.push(point(0, vec![model.actions.next_id()]));
            model.start.push(Spawn { point, args: vec![] });
            model.actions.push(Action {
                point,
                kind,
                fresh: vec![],
                works: vec![],
                otherwise: false,
                guards: vec![],
                params,
                stays: false,
                spawns,
                learns: vec![],
                repeats: false,
                is_approximate: false,
                contest: None,
                may_be_server: false,
                written_as: model.actions.next_id(),
            });
        }
    }
    assert_eq!(model.validate(), Ok(()));
    model
}

fn check_after(spoil: impl FnOnce(&mut Solution)) {
    let (model, lemmas) = (model(), Lemmas::default());
    let precision = Precision {
        kept_apart: KEPT_APART,
        merges_terms: false,
        counts: true,
        classifies_copies: false,
        followed: None,
        lemmas: &lemmas,
    };
    let mut meter = Meter::new(1_000_000, &|| {});
    let mut counter = Counter::new(meter.separate(1_000_000));
    let mut solver = Solver::new(&model, precision, &mut counter, &mut meter);
    solver.start(View::Alone);
    solver.run().unwrap();
    spoil(&mut solver.solution);
    solver.assert_fixpoint(View::Alone);
}

fn first_input(solution: &mut Solution) -> &mut Firing {
    match &mut solution.events[solution.meetings[MeetingId(0)].sides[1].firings[0]] {
        Event::Firing(firing) => firing,
        Event::Move { .. } => panic!("a side lists only firings"),
    }
}

const LAST_CHANNEL: OriginId = OriginId(CHANNELS - 1);

#[test]
fn accepts_a_solution() {
    check_after(|solution| assert_eq!(solution.meetings.len(), CHANNELS as usize));
}

#[test]
#[should_panic(expected = "no thread starts")]
fn notices_a_missing_first_thread() {
    check_after(|solution| solution.net.initial[solution.threads[ThreadId(0)].row] = 0);
}

#[test]
#[should_panic(expected = "never meet")]
fn notices_a_missing_meeting() {
    check_after(|solution| {
        solution.meetings[MeetingId(0)].sides[0].signature = solution.meetings[MeetingId(1)].sides[0].signature;
    });
}

#[test]
#[should_panic(expected = "binds another value")]
fn notices_a_wrong_bound_value() {
    check_after(|solution| first_input(solution).frame[0] = Value::Name(Name::of(LAST_CHANNEL)));
}

#[test]
#[should_panic(expected = "does not cover what a firing starts")]
fn notices_a_continuation_that_lacks_its_value() {
    check_after(|solution| {
        let thread = first_input(solution).spawned[0];
        solution.threads[thread].slots[0] = Value::Name(Name::of(LAST_CHANNEL));
    });
}

#[test]
#[should_panic(expected = "is counted wrongly")]
fn notices_a_column_that_fills_the_wrong_row() {
    check_after(|solution| {
        let thread = first_input(solution).spawned[0];
        solution.threads[thread].row = solution.net.add_row();
    });
}
