//! Big, deep and explosive files.

use mobilens_lower::{Cause, Options, System, lower};
use mobilens_model::{PointId, Role};
use mobilens_resolve::{Finding, ProcessId};

use crate::{Lowered, amb, pi};

fn doubling(levels: usize, operator: &str, first: &str, system: &str) -> String {
    let definitions: String = (0..levels).map(|it| format!("A{} := A{it} {operator} A{it};\n", it + 1)).collect();
    format!("A0 := {first};\n{definitions}{system}")
}

#[test]
fn definitions_within_the_budget_are_expanded() {
    let text = doubling(10, "|", "a<>", "closed; A10");
    let lowered = pi(&text);
    assert!(!lowered.system().over_budget);
    assert_eq!(lowered.system().model.points.len(), 1024);
}

#[test]
fn definitions_past_the_budget_are_shared() {
    for (operator, first, system) in [
        ("|", "new n.a<n>", "A80"),
        ("|", "a()", "!A80"),
        ("|", "0", "A80"),
        ("|", "a().A0", "A80"),
        ("+", "a<>", "A80"),
        ("+", "a<>.A80", "A80"),
    ] {
        let text = doubling(80, operator, first, system);
        let lowered = pi(&text);
        assert!(lowered.system().over_budget, "{operator} {first}");
        assert!(lowered.system().model.actions.len() < 50_000, "{operator} {first}");
    }
}

#[test]
fn a_shared_definition_is_still_replicated_part_by_part() {
    let text = doubling(40, "|", "a()", "closed; !A40");
    let lowered = pi(&text);
    assert!(lowered.system().model.actions.values().all(|action| action.stays == (action.params.len() == 1)));
}

fn with_all_shared(lowered: &Lowered) -> System {
    let system = lower(&lowered.resolved.program, Options { closed: true, budget: Some(1) }).remove(0);
    assert!(system.over_budget);
    system
}

/// What is blamed for the replications that a system starts with, once its calls are made.
fn blamed_at_the_start(System { model, map, .. }: &System) -> Vec<ProcessId> {
    let mut pending: Vec<PointId> = model.start.iter().map(|spawn| spawn.point).collect();
    let mut blamed = Vec::new();
    while let Some(point) = pending.pop() {
        let first = model.points[point].actions[0];
        match (model.points[point].role, map.causes_of(first)) {
            (Role::Transient, _) => pending.extend(model.actions[first].spawns.iter().map(|spawn| spawn.point)),
            (_, &[Cause::Replication(process)]) => blamed.push(process),
            _ => {}
        }
    }
    blamed
}

#[test]
fn a_shared_definition_blames_the_replication_that_runs() {
    for definitions in ["B := a<> | b<>;", "B := C | C; C := a<> | b<>;"] {
        let text = format!("{definitions} z().!B | !B");
        let lowered = pi(&text);
        let blamed = blamed_at_the_start(&with_all_shared(&lowered));
        let mut places: Vec<_> = blamed.iter().map(|&it| lowered.resolved.source.head_range(it).start()).collect();
        places.dedup();
        assert_eq!(places.into_iter().map(usize::from).collect::<Vec<_>>(), [text.rfind('!').unwrap()], "{text}");
    }
}

#[test]
fn many_replications_of_a_shared_definition_stay_linear_and_blame_its_processes() {
    let text = format!("B := {}a<>; {}!B", "a<> | ".repeat(199), "z().!B | ".repeat(200));
    let lowered = pi(&text);
    let system = with_all_shared(&lowered);
    assert!(system.model.points.len() < 2_000, "{} points", system.model.points.len());
    let blamed: Vec<_> = blamed_at_the_start(&system).into_iter().map(|process| lowered.head(process)).collect();
    assert_eq!(blamed, ["a<>"; 200]);
}

#[test]
fn the_recursions_within_a_shared_definition_count_towards_its_size() {
    let text = format!("R := {}R; B := a().R | b<>; {}0", "c().".repeat(200), "!B | ".repeat(200));
    let points = with_all_shared(&pi(&text)).model.points.len();
    assert!(points < 2_000, "{points} points");
}

#[test]
fn long_chains_fit_a_small_stack() {
    let lower_chains = || {
        let calls: String = (0..5_000).map(|it| format!("A{it} := A{};\n", it + 1)).collect();
        for (text, actions) in [
            (format!("closed; {}0", "a(x).x<>.".repeat(1_000)), 2_000),
            (format!("closed; A := {}A; A", "a(x).".repeat(2_000)), 2_001),
            (format!("closed; {}a<>{}", "a<> + (".repeat(2_000), ")".repeat(2_000)), 2_001),
            (format!("closed; {calls} A5000 := a<>; A0 + b<>"), 2),
        ] {
            assert_eq!(pi(&text).system().model.actions.len(), actions);
        }
        let nested = format!("closed; {}{}", "n[".repeat(2_000), "]".repeat(2_000));
        assert_eq!(amb(&nested).system().model.points.len(), 2_000);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(lower_chains).unwrap().join().unwrap();
}

#[test]
fn too_many_systems_are_an_error() {
    let text: String = (0..5_000).map(|it| format!("A{it} := a{it}<>;\n")).collect();
    let lowered = pi(&text);
    let [Finding::TooManySystems { analysed, found: 5_000, .. }] = lowered.resolved.findings[..] else {
        panic!("{:?}", lowered.resolved.findings);
    };
    assert_eq!(lowered.systems.len(), analysed);
}
