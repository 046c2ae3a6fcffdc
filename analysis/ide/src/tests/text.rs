//! Diagnostics that take no analysis.

use expect_test::expect;

use super::{FILE, analyse, check, report};
use crate::Code;

#[test]
fn errors_name_their_cause() {
    check(
        "A(x) := x<>;\nA(a, b)",
        expect![[r#"
        error[bad-call] Wrong argument count
          `A` takes 1 argument, but this call gives it 2 arguments.
          2:1 «A(a, b)» expected 1 argument
          1:1 «A» `A` is defined here
    "#]],
    );
    check(
        "A := a<>;\nA := b<>;\nA",
        expect![[r#"
        error[duplicate] Duplicate definition
          `A` is defined twice.
          2:1 «A» the second
          1:1 «A» the first is here
          hint: Give one of them another name.
    "#]],
    );
    check(
        "@work a<>;\nassert bounded @wrok;\nassert secret a;",
        expect![[r#"
        error[bad-assertion] Unknown label
          Nothing is labelled `@wrok`. Did you mean `@work`?
          2:16 «@wrok»
          hint: Write `@wrok` before the action or the ambient that you mean.
        error[bad-assertion] Secret is public
          `a` is a free name, so it is public and cannot be a secret.
          3:15 «a»
          hint: Restrict it with `new a.(…)` or `private a;`.
        unknown: bounded @wrok
        unknown: secret a
    "#]],
    );
}

#[test]
fn an_undefined_process_stops_proofs() {
    check(
        "Server := 0;\nnew k.(k<> | Server | Sever);\nassert secret k;",
        expect![[r#"
        warning[undefined-process] Undefined process
          `Sever` is not defined, so it is analysed as `0` and nothing is proved. Did you mean `Server`?
          2:23 «Sever» not defined
          hint: Define it with `Sever(…) := …;`, or correct its spelling.
        warning[assertion] Assertion not proved
          `secret k` is not proved: nothing is proved while `Sever` is undefined.
          3:8 «secret k» not proved
          2:23 «Sever» this call has no definition
        unknown: secret k
    "#]],
    );
}

#[test]
fn scope_slips_get_a_fix() {
    check(
        "public request;\nrequest<> | reqest<>",
        expect![[r#"
        warning[undeclared-name] Undeclared name
          `reqest` is not in scope here, and no `public` line lists it. Did you mean `request`?
          2:13 «reqest» not declared
          hint: If it is meant to be a free name, add `public reqest;`.
    "#]],
    );
    check(
        "new c.tau.[c = c]0 | c()",
        expect![[r#"
        warning[out-of-scope] Name out of scope
          This `c` is a free name, not the one from `new c`: that restriction ends before it.
          1:22 «c» a free name
          1:5 «c» another `c` is restricted here
          hint: A restriction covers only the process right after its dot. Put parentheses around `tau.[c = c]0 | c()`.
    "#]],
    );
    check(
        "Send := c<>;\nnew c.(Send | [c = c]0)",
        expect![[r#"
        warning[out-of-scope] Name out of scope
          This `c` is a free name, not the one from `new c`: `Send` does not see the names around its calls.
          1:9 «c» a free name
          2:5 «c» another `c` is restricted here
          2:8 «Send» `Send` is called here
          hint: Pass `c` to `Send` as an argument, or make it `private` for the whole file.
    "#]],
    );
}

#[test]
fn hints() {
    check(
        "Spare := a<>;\nnew key.(a<> + (b<> | c<>))",
        expect![[r#"
            hint[unused] Unused definition
              The system never calls `Spare`, so it is not analysed.
              1:1 «Spare» never called
            hint[unused] Unused name
              `key` is restricted but never used.
              2:5 «key» never used
            hint[implicit-tau] Implicit tau
              This summand starts with no action, so it is read as `tau.` followed by it: the choice can fall on it without any partner.
              2:17 «b<> | c<>» starts with no action
              hint: Write `tau.` before it, or add `textbook_choice;` to offer the first actions of its parts.
        "#]],
    );
}

#[test]
fn the_syntax_report_is_a_part_of_the_report() {
    let text = "new key, spare.net<key>; assert secret key;";
    let mut expected = report(text).diagnostics;
    expected.retain(|it| it.code == Code::Unused);
    assert_eq!(expected.len(), 1);
    assert!(expected[0].faded);
    assert_eq!(analyse(text).syntax_report(FILE).unwrap().diagnostics, expected);
}

#[test]
fn an_assertion_is_listed_without_its_keyword() {
    let text = "@a tau;\nassert  count(@a)\n  <= 1 ;";
    let assertion = &report(text).assertions[0];
    assert_eq!(assertion.text, "count(@a) <= 1");
    assert_eq!(&text[assertion.range], "assert  count(@a)\n  <= 1");
}
