//! What the user is told of a protocol: roles and runs, reasons, and findings that are only remarks.

use expect_test::{Expect, expect};

use super::{FILE, analyse, check};
use crate::{Code, RunScript};

/// The trace of the first assertion.
pub(super) fn check_trace(text: &str, expected: Expect) {
    let trace = analyse(text).searched_report(FILE).unwrap().assertions.remove(0).trace.unwrap();
    let steps: String = trace.steps.iter().map(|step| format!("{}\n", step.message)).collect();
    expected.assert_eq(&(steps + &trace.conclusion));
}

/// The steps of the run that always takes the first one on offer, and then those on offer.
pub(super) fn check_run(text: &str, steps: usize, expected: Expect) {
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
    check_trace(
        &format!("{REPLAYED} assert injective agreement"),
        expect![[r#"
        `Init` does `begin(a, n)`, line 2
        `Init` sends `senc((a, n), k)` to the context on `net`, line 2
        `Resp` #1 receives `senc((a, n), k)` from the context on `net` as `m`, line 3
        `Resp` #1 does `end(a, n)`, line 3
        `Resp` #2 receives `senc((a, n), k)` from the context on `net` as `m`, line 3
        Now `Resp` #2 is at `end(a, n)` (line 3), but each `begin(a, n)` already has its `end`."#]],
    );
}

#[test]
fn an_unknown_agreement_names_its_end_and_what_may_go_wrong() {
    check(
        &format!("{REPLAYED} assert injective agreement"),
        expect![[r#"
        info[unbounded] Possible unbounded growth
          Copies of `net<senc((me, n), k)>` may pile up without bound: `!Init(a, k)` can start a copy again and again, by way of `begin(me, n)`.
          4:8 «!Init(a, k)» each round may leave more behind
          2:35 «net<senc((me, n), k)>» `net<senc((me, n), k)>` piles up
          2:22 «begin(me, n)» each round runs `begin(me, n)`
          hint: This is usual for a protocol, whose roles run any number of times. Verdicts cover all those runs.
        info[unbounded] Growth on demand
          Copies of `end(who, n)` may pile up if the context keeps using `!Resp(k)`.
          4:22 «!Resp(k)» the context can drive this
          3:48 «end(who, n)» `end(who, n)` piles up
          3:12 «net(m)» each round runs `net(m)`
          hint: This is usual for a protocol, whose roles run any number of times. Verdicts cover all those runs.
        warning[assertion] Assertion not proved
          `injective agreement` is not proved: a replay is not ruled out, in which `end(who, n)` is reached twice for one `begin`.
          4:40 «injective agreement» not proved
          3:48 «end(who, n)» two runs may end here on one `begin`
        unknown: injective agreement
    "#]],
    );
    check(
        "/*spi*/ net(x).end(x); assert agreement",
        expect![[r#"
        warning[assertion] Assertion not proved
          `agreement` is not proved: `end(x)` may be reached without a `begin` that has the same values.
          1:31 «agreement» not proved
          1:16 «end(x)» this may have no `begin`
        unknown: agreement
    "#]],
    );
}

#[test]
fn each_kind_of_claim_has_its_own_reason() {
    check_reasons(
        "/*spi*/ new k.(!net(x).begin(x).net<senc(x, k)> | !new n.net<n>.net(m).[m = senc(n, k)]end(n));
         assert agreement; assert injective agreement",
        expect![[r#"
            agreement: in any number of runs, each `end` follows a `begin` with the same values
            injective agreement: in any number of runs, each `end` follows a `begin` with the same values, and no two share one
        "#]],
    );
}

#[test]
fn a_name_sent_in_the_clear_is_only_a_remark() {
    check(
        "/*spi*/ new n, s.net<n>.net<senc(s, n)>",
        expect![[r#"
            info[leak] Possible leak
              `n` may leak: `net<n>` can send it to the context, because the channel `net` is public.
              1:18 «net<n>» the context may get `n` here
              1:13 «n» `n` is created here
              hint: This is usual for a nonce. If `n` must stay secret, add `assert secret n;`.
            warning[leak] Possible leak
              `s` may leak: `net<senc(s, n)>` can send it in a term that the context can open, because the channel `net` is public.
              1:25 «net<senc(s, n)>» the context may get `s` here
              1:16 «s» `s` is created here
              hint: Encrypt it with a key that the context cannot learn. If it is intended: `// mobilens: allow leak`.
        "#]],
    );
}

#[test]
fn in_a_file_with_an_assertion_every_leak_is_a_remark() {
    check(
        "/*spi*/ new n, s.net<n>.net<senc(s, n)>; assert secret s",
        expect![[r#"
        info[leak] Possible leak
          `n` may leak: `net<n>` can send it to the context, because the channel `net` is public.
          1:18 «net<n>» the context may get `n` here
          1:13 «n» `n` is created here
          hint: This is usual for a nonce. If `n` must stay secret, add `assert secret n;`.
        info[leak] Possible leak
          `s` may leak: `net<senc(s, n)>` can send it in a term that the context can open, because the channel `net` is public.
          1:25 «net<senc(s, n)>» the context may get `s` here
          1:16 «s» `s` is created here
          hint: See `assert secret s;` for the verdict.
        warning[assertion] Assertion not proved
          `secret s` is not proved: `s` may leak through `net<senc(s, n)>`.
          1:49 «secret s» not proved
          1:25 «net<senc(s, n)>» it may leak here
        unknown: secret s
    "#]],
    );
}

#[test]
fn growth_is_only_a_remark() {
    check(
        "/*spi*/ !new n.net<hash(n)>.net(x) | !tau.net<a>",
        expect![[r#"
        info[unbounded] Growth on demand
          Copies of `net(x)` may pile up if the context keeps using `!new n.…`.
          1:9 «!new n» the context can drive this
          1:29 «net(x)» `net(x)` piles up
          1:16 «net<hash(n)>» each round runs `net<hash(n)>`
          hint: This is usual for a protocol, whose roles run any number of times. Verdicts cover all those runs.
        info[unbounded] Possible unbounded growth
          Copies of `net<a>` may pile up without bound: `!tau` can start a copy again and again.
          1:38 «!tau» each round may leave more behind
          1:43 «net<a>» `net<a>` piles up
          hint: This is usual for a protocol, whose roles run any number of times. Verdicts cover all those runs.
    "#]],
    );
}

#[test]
fn an_input_with_a_pattern_is_told_with_that_pattern() {
    check_trace(
        "/*spi*/ R := net((=a, x), y).@l tau; R; assert unreachable @l",
        expect![[r#"
            `R` receives `(a, ctx#1)` (`ctx#1` is a new name) and `ctx#2` (a new name) from the context on `net` as `(=a, x)` and `y`, line 1
            Now `R` is at `@l tau` (line 1)."#]],
    );
}

#[test]
fn an_end_that_no_messages_lead_to_makes_an_agreement_vacuous() {
    let text = "/*spi*/ new k.(!net(x).new n.net<senc((x, n), k)>.net<n>
        | net(m).let (y, z) = sdec(m, k) in [y = hash(z)]end(z)); assert agreement";
    let report = analyse(text).searched_report(FILE).unwrap();
    assert!(report.diagnostics.iter().any(|it| it.code == Code::Vacuous));
    check_reasons(
        text,
        expect![[r#"
            agreement: no thread ever gets to an `end`
        "#]],
    );
}
