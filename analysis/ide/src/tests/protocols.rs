//! What the user is told of a protocol: roles and runs, reasons, and findings that are only remarks.

use expect_test::{Expect, expect};

use super::{FILE, analyse, check};
use crate::RunScript;

/// The trace of the first assertion.
fn check_trace(text: &str, expected: Expect) {
    let trace = analyse(text).searched_report(FILE).unwrap().assertions.remove(0).trace.unwrap();
    let steps: String = trace.steps.iter().map(|step| format!("{}\n", step.message)).collect();
    expected.assert_eq(&(steps + &trace.conclusion));
}

/// The steps of the run that always takes the first one on offer, and then those on offer.
fn check_run(text: &str, steps: usize, expected: Expect) {
    let script = RunScript { choices: vec![0; steps], ..RunScript::default() };
    let run = analyse(text).run(FILE, &script, None).unwrap().unwrap();
    let taken = run.steps.iter().map(|step| format!("{}\n", step.message));
    let offered = run.enabled.iter().map(|step| format!("next: {}\n", step.message));
    expected.assert_eq(&taken.chain(offered).collect::<String>());
}

fn check_reasons(text: &str, expected: Expect) {
    let assertions = analyse(text).report(FILE).unwrap().assertions;
    let reasons = assertions.into_iter().map(|it| format!("{}: {}\n", it.text, it.reason.unwrap()));
    expected.assert_eq(&reasons.collect::<String>());
}

const REPLAYED: &str = "/*spi*/
Init(me, k) := new n.begin(me, n).net<senc((me, n), k)>;
Resp(k) := net(m).let (who, n) = sdec(m, k) in end(who, n);
new k.(!Init(a, k) | !Resp(k));";

#[test]
fn only_a_role_that_runs_twice_is_numbered() {
    check_trace(&format!("{REPLAYED} assert injective agreement"), expect![[""]]);
}

#[test]
fn two_calls_are_two_runs_and_two_threads_of_a_call_are_one() {
    check_run("/*spi*/ closed; R(x) := begin(x) | end(x); R(a) | R(b)", 4, expect![[""]]);
}

#[test]
fn a_recursive_call_and_a_copy_each_start_a_run() {
    check_run("/*spi*/ closed; R(x) := begin(x).tau.R(hash(x)); R(a)", 4, expect![[""]]);
    check_run("/*spi*/ closed; S := !new n.begin(n).c<n>; S", 2, expect![[""]]);
}

#[test]
fn a_message_names_the_roles_that_it_has() {
    check_run("/*spi*/ closed; A := c<a>.c<a, b>.e(z); B := c(x).d<>; A | B | d().c(x, y).e<x>", 4, expect![[""]]);
}

#[test]
fn an_unknown_agreement_names_its_end_and_what_may_go_wrong() {
    check(&format!("{REPLAYED} assert injective agreement"), expect![[""]]);
    check("/*spi*/ net(x).end(x); assert agreement", expect![[""]]);
}

#[test]
fn each_kind_of_claim_has_its_own_reason() {
    check_reasons(
        "/*spi*/ new k.(!net(x).begin(x).net<senc(x, k)> | !new n.net<n>.net(m).[m = senc(n, k)]end(n));
         assert agreement; assert injective agreement",
        expect![[""]],
    );
}

#[test]
fn a_name_sent_in_the_clear_is_only_a_remark() {
    check("/*spi*/ new n, s.net<n>.net<senc(s, n)>", expect![[""]]);
}

#[test]
fn in_a_file_with_an_assertion_every_leak_is_a_remark() {
    check("/*spi*/ new n, s.net<n>.net<senc(s, n)>; assert secret s", expect![[""]]);
}

#[test]
fn growth_is_only_a_remark() {
    check("/*spi*/ !new n.net<hash(n)>.net(x) | !tau.net<a>", expect![[""]]);
}
