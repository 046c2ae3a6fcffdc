//! Stepping, printing states, and replaying.

use expect_test::{Expect, expect};

use super::{AMBIENTS, FILE, analyse};
use crate::{Code, RandomSteps, Run, RunError, RunScript, Severity};

/// The rest of a file, and its system.
const MODELS: &[(&str, &str)] = &[
    ("", "new key.!ask(reply).new t.(reply<key, t> | t(x).[x != key]x<>)"),
    ("private s; A(x) := new y.(x<y> | y(z).A(z)) + s().A(s);", "new a.(A(a) | !a(y).y<y> | s<>)"),
    (
        "B(x) := x(y).B(y);",
        "new c, r, b.(c<r> | c<b> | c(x).if x = r then (x<> (+) B(x)) else (b() + [x = b]tau.x<c>))",
    ),
    ("", "new c.(!new n.(c<n> | n()) | c(x).c(y).@l x<y>.new x.y<x>)"),
    ("A := a().(A + b<>);", "A | a<>"),
    ("/*amb*/", "new k.(a[<in b.out b> | (p).p.p.@l <k>] | b[] | !open c | (q).c[q.<q.in a>])"),
    ("/*amb*/ Go(p) := new n.n[p.Go(p)];", "Go(in a.out a) | a[open a] | <a> | (x).x[out x]"),
    ("/*amb*/", "a[in b.open_.<a> | out b] | b[in_ a.open a | (x).out_ x]"),
    (
        "/*spi*/ closed; A(x) := c(y).A((x, y)) + begin(x); assert agreement;",
        "new k.(A(pk(k)) | !new n.c<senc((n, k), k)> | c(m).let (x, y) = sdec(m, k) in let z = hash(x) in [z != pk(y)]end(z) else c<m>)",
    ),
    (
        "/*join*/",
        "def cell<v, k> |> (def get<r> | s<v> |> r<v> | s<v> in s<v> | k<get>) and use<g> |> new n.g<n> in cell<a, use> | cell<b, use> | out<cell>",
    ),
    (
        "/*bio*/ closed; P := accept c.P + expel d;",
        "new s.(a[enter c.c2p s<s>.exit d | merge- m.s2s s(x)] | [P | p2c s(y).local y<> | merge+ m] | a[s2s s<c>])",
    ),
];

fn random_steps(text: &str, seed: u64, steps: usize) -> Run {
    analyse(text).run(FILE, &RunScript::default(), Some(RandomSteps { seed, steps })).unwrap().unwrap()
}

fn check(text: &str, choices: &[usize], expected: Expect) {
    let run =
        analyse(text).run(FILE, &RunScript { choices: choices.into(), ..RunScript::default() }, None).unwrap().unwrap();
    let states: String = run.states.iter().map(|state| format!("{}\n", state.process)).collect();
    let enabled: String = run.enabled.iter().map(|step| format!("- {}\n", step.message)).collect();
    expected.assert_eq(&(states + &enabled));
}

#[test]
fn received_names_are_substituted_and_never_captured() {
    check(
        "closed; new c.(!go().new n.c<n> | go<> | go<> | c(x).c(y).new n.x<y, n>)",
        &[0, 0, 0, 0],
        expect![[r#"
        new c, n.(!go().new n'.c<n'> | go<> | go<> | c(x).c(y).x<y, n>)
        new c, n_2, n.(!go().new n'.c<n'> | c<n_2> | go<> | c(x).c(y).x<y, n>)
        new c, n_2, n.(!go().new n'.c<n'> | go<> | c(y).n_2<y, n>)
        new c, n_2, n_3, n.(!go().new n'.c<n'> | c<n_3> | c(y).n_2<y, n>)
        new c, n_2, n_3, n.(!go().new n'.c<n'> | n_2<n_3, n>)
    "#]],
    );
}

#[test]
fn ambients_are_nested_and_paths_are_spelled_out() {
    check(
        "/*amb*/ closed; a[<in b.out b> | (p).p.<p>] | b[]",
        &[0, 0],
        expect![[r#"
        a[<in b.out b> | (p).p.<p>] | b[]
        a[in b.out b.<in b.out b>] | b[]
        b[a[out b.<in b.out b>]]
        - `a` leaves `b` by `out b`, line 1
    "#]],
    );
}

#[test]
fn each_state_parses_and_allows_as_many_steps_as_it_did() {
    for ((rest, system), seed) in MODELS.iter().flat_map(|model| (0..6).map(move |seed| (model, seed))) {
        let closed = if seed % 2 == 0 { "closed;" } else { "" };
        let text = format!("{rest} {closed} {system}");
        let run = random_steps(&text, seed, 10);
        for state in &run.states {
            // The notation has no way to write a path where a name belongs.
            if rest.starts_with(AMBIENTS)
                && ["in (", "out (", "open (", ")["].iter().any(|it| state.process.contains(it))
            {
                continue;
            }
            let diagnostics = analyse(&format!("{rest} {}", state.process)).syntax_report(FILE).unwrap().diagnostics;
            let error =
                diagnostics.iter().find(|it| it.severity == Severity::Error || it.code == Code::UndefinedProcess);
            assert_eq!(error, None, "{}", state.process);
        }
        if !closed.is_empty() {
            let last = &run.states.last().unwrap().process;
            let again = random_steps(&format!("{rest} {closed} {last}"), 0, 0);
            // Equal threads are listed once, and printing writes each of them out.
            assert!(again.enabled.len() >= run.enabled.len(), "{last}");
            assert_eq!(again.enabled.is_empty(), run.enabled.is_empty(), "{last}");
        }
    }
}

#[test]
fn a_seed_names_one_run_and_so_do_its_choices() {
    let text = MODELS[0].1;
    let run = random_steps(text, 7, 12);
    assert_eq!(run, random_steps(text, 7, 12));
    assert_ne!(run, random_steps(text, 8, 12));
    assert_eq!(analyse(text).run(FILE, &run.script, None).unwrap(), Ok(run));
}

#[test]
fn every_trace_can_be_replayed() {
    let mut replayed = 0;
    for (rest, system) in MODELS.iter().filter(|model| model.1.contains("@l") || model.1.contains("key")) {
        let claim = if system.contains("@l") { "assert unreachable @l;" } else { "" };
        let analysis = analyse(&format!("{rest} {system}; {claim} // mobilens: allow-file race"));
        for diagnostic in analysis.searched_report(FILE).unwrap().diagnostics {
            let replay = analysis.replay(FILE, &diagnostic).unwrap();
            let Some(trace) = diagnostic.trace else {
                assert_eq!(replay, Err(RunError::NoTrace));
                continue;
            };
            let run = analysis.run(FILE, &replay.unwrap().script, None).unwrap().unwrap();
            assert!(run.steps.iter().map(|it| &it.ranges).eq(trace.steps.iter().map(|it| &it.ranges)), "{system}");
            replayed += 1;
        }
    }
    assert!(replayed >= 4, "{replayed}");
}

#[test]
fn a_wrong_course_is_refused() {
    let run = |text, system, choices: &[usize]| {
        analyse(text).run(FILE, &RunScript { system, alone: false, choices: choices.into() }, None).unwrap().err()
    };
    assert_eq!(run("tau.tau", 0, &[0, 1]), Some(RunError::NoSuchStep(1)));
    assert_eq!(run("tau", 1, &[]), Some(RunError::NoSuchSystem));
    assert_eq!(run("tau |", 0, &[]), Some(RunError::FileHasError));
}
