//! Warnings about text that is unlikely to say what its author means.

use expect_test::expect;

use super::{check, codes};

#[test]
fn unguarded() {
    check(
        "A := B + a();\nB := new x.[x = a]A;\nA",
        expect![[r#"
        warning[unguarded] Unguarded recursion
          `A` and `B` call one another before any action, which can go on for ever without doing anything.
          1:6 «B» no action comes before this call
          2:19 «A» nor before this one
          hint: Put an action before the call. Write `tau.` if a silent loop is what you mean.
        hint[implicit-tau] Implicit tau
          This summand starts with no action, so it is read as `tau.` followed by it: the choice can fall on it without any partner.
          1:6 «B» starts with no action
          hint: Write `tau.` before it, or add `textbook_choice;` to offer the first actions of its parts.
    "#]],
    );
    for text in ["A := A; A", "A := a() + A; A", "A := !A; A", "/*amb*/ A := n[A]; A"] {
        assert!(codes(text).contains(&"unguarded"), "{text}");
    }
    for text in ["A := tau.A; A", "A := a<> | A; A", "A := a() (+) A; A", "A := (A | b()) + c(); A"] {
        assert!(!codes(text).contains(&"unguarded"), "{text}");
    }
}

#[test]
fn vacuous() {
    check(
        "closed; new a, b.(a(x).@l x<b>);\nassert origin(@l, x) in {a};\nassert same_copy(@l, x, b);",
        expect![[r#"
        info[blocked] Blocked action
          `a(x)` never gets a message: no output on `a` is ever ready for it.
          1:19 «a(x)» has no partner
        hint[unreachable] Unreachable process
          `x<b>` is never reached: it waits for `a(x)`, which never happens.
          1:27 «x<b>» never reached
          1:19 «a(x)» the way to it leads through here
        warning[vacuous] Vacuous proof
          `origin(@l, x) in {a}` holds only because no thread ever gets to `x<b>`.
          2:8 «origin(@l, x) in {a}» says nothing about this model
          1:27 «x<b>» never reached
          hint: Look for the action before it that never finds a partner, or the test that never holds.
        warning[vacuous] Vacuous proof
          `same_copy(@l, x, b)` holds only because no thread ever gets to `x<b>`.
          3:8 «same_copy(@l, x, b)» says nothing about this model
          1:27 «x<b>» never reached
          hint: Look for the action before it that never finds a partner, or the test that never holds.
        proved: origin(@l, x) in {a}
        proved: same_copy(@l, x, b)
    "#]],
    );
    check(
        "/*spi*/ begin(a); assert agreement;",
        expect![[r#"
        warning[vacuous] Vacuous proof
          `agreement` holds only because the model has no `end`.
          1:26 «agreement» says nothing about this model
          hint: Mark with `end(…)` where a party takes its run to be complete.
        proved: agreement
    "#]],
    );
    assert_eq!(codes("/*spi*/ begin(a).end(a); assert agreement;"), [""; 0]);
}

#[test]
fn a_declared_name_is_in_scope_and_told_from_its_namesake() {
    check(
        "#global a; P[x] := a!x; new a.P[a];",
        expect![[r#"
        warning[leak] Possible leak
          The restricted `a` may leak: `a!x` can send it to the context, because the channel `a` (another name with this spelling) is public.
          1:20 «a!x» the context may get `a` here
          1:29 «a» `a` is created here
          hint: Send it on a restricted channel. If it is intended: `// mobilens: allow leak`.
    "#]],
    );
    check(
        "P(a, x) := a<x>; new a.P(c, a);",
        expect![[r#"
        warning[leak] Possible leak
          The restricted `a` may leak: `a<x>` can send it to the context, because `a` (another name with this spelling) can be `c`, and the channel `c` is public.
          1:12 «a<x>» the context may get `a` here
          1:22 «a» `a` is created here
          hint: Send it on a restricted channel. If it is intended: `// mobilens: allow leak`.
    "#]],
    );
    check(
        "new a.(net<a> | a<a>);",
        expect![[r#"
        warning[leak] Possible leak
          `a` may leak: `net<a>` can send it to the context, because the channel `net` is public.
          1:8 «net<a>» the context may get `a` here
          1:5 «a» `a` is created here
          1:17 «a<a>» `a` may leak here too
          hint: Send it on a restricted channel. If it is intended: `// mobilens: allow leak`.
    "#]],
    );
    assert_eq!(codes("public c; new c.c<> | c();"), ["blocked"]);
}
