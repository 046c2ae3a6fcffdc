//! Patterns, nested destructors and labelled agreements in `.spi`, as the user meets them.

use expect_test::{Expect, expect};

use super::{FILE, analyse, check, codes, hover, place, take_cursor};
use crate::RunScript;

fn states(text: &str, steps: usize) -> Vec<String> {
    let script = RunScript { choices: vec![0; steps], ..RunScript::default() };
    analyse(text).run(FILE, &script, None).unwrap().unwrap().states.into_iter().map(|state| state.process).collect()
}

/// Each state must also be read back as itself.
fn check_states(text: &str, steps: usize, expected: Expect) {
    let printed = states(text, steps);
    for state in &printed {
        let again = format!("/*spi*/ closed; {state}");
        assert!(!codes(&again).contains(&"syntax"), "{state}");
        assert_eq!(&states(&again, 0)[0], state);
    }
    expected.assert_eq(&printed.join("\n"));
}

/// The names that are renamed with the one at the cursor, after its definition.
fn check_name(marked: &str, expected: Expect) {
    let (text, offset) = take_cursor(marked);
    let analysis = analyse(&text);
    let definition = analysis.goto_definition(FILE, offset).unwrap().remove(0).focus;
    let edits = analysis.rename(FILE, offset, "other").unwrap().unwrap();
    let renamed: Vec<_> = edits.iter().map(|edit| place(&text, edit.range)).collect();
    expected.assert_eq(&format!("{}: {}", place(&text, definition), renamed.join(", ")));
}

#[test]
fn a_pattern_sees_the_names_to_its_left() {
    check_name("/*spi*/ new x.c(=x, (y, x), =hash(x$0)).x<y>", expect!["1:25 «x»: 1:25 «x», 1:35 «x», 1:39 «x»"]);
    check_name("/*spi*/ new x.c(=x$0, x).x<>", expect!["1:13 «x»: 1:13 «x», 1:18 «x»"]);
    check_name(
        "/*spi*/ c(x).let (=x, (x, =x)) = sdec(x$0, k) in x<> else x<>",
        expect!["1:11 «x»: 1:11 «x», 1:20 «x», 1:39 «x», 1:57 «x»"],
    );
}

#[test]
fn the_names_of_one_input_must_differ() {
    assert_eq!(codes("/*spi*/ c(x, (_, (_, y))).let (x, (=y, _), _) = y in x<>"), [""; 0]);
    for text in ["c(x, (y, x))", "c((y, x), x)", "c((x, a), (x, b))", "let (x, (y, x)) = m in 0"] {
        assert!(codes(&format!("/*spi*/ {text}")).contains(&"duplicate"), "{text}");
    }
}

#[test]
fn a_hover_tells_what_a_pattern_binds() {
    let text = "/*spi*/ closed; new s.c<(a, s), b> | c((=a, x), y).let (=b, (z, _)) = (y, (x, x)) in z<>";
    let check = |at: &str, expected| hover::check(&text.replace(at, &format!("$0{at}")), expected);
    check(
        "x), y)",
        expect![[r#"
        1:45 «x»
        `x` is received by `c((=a, x), y)`. It can only be a name from [new s](1:21).
    "#]],
    );
    check(
        "z, _",
        expect![[r#"
        1:62 «z»
        `z` is bound by `let (=b, (z, _)) = (y, (x, x))`. It can only be a name from [new s](1:21).
    "#]],
    );
    check(
        "s.c",
        expect![[r#"
        1:21 «s»
        `s` is private, from `new s`. It stays secret: the model is closed. It can travel to:
        - `x` in [c((=a, x), y)](1:38)
        - `z` in [let (=b, (z, _)) = (y, (x, x))](1:52)
        - `_` in [let (=b, (z, _)) = (y, (x, x))](1:52)
    "#]],
    );
}

#[test]
fn what_follows_a_pattern_that_never_matches_is_unreachable() {
    check(
        "/*spi*/ closed; c<b> | c(=a).tau",
        expect![[r#"
        hint[unreachable] Unreachable process
          `tau` is never reached: `c(=a)` never succeeds.
          1:30 «tau» never reached
          1:24 «c(=a)» the way to it leads through here
    "#]],
    );
    check(
        "/*spi*/ closed; c(=a).tau | d((x, y))",
        expect![[r#"
        info[blocked] Blocked action
          `c(=a)` never gets a message: no output on `c` is ever ready for it.
          1:17 «c(=a)» has no partner
        hint[unreachable] Unreachable process
          `tau` is never reached: it waits for `c(=a)`, which never happens.
          1:23 «tau» never reached
          1:17 «c(=a)» the way to it leads through here
        info[blocked] Blocked action
          `d((x, y))` never gets a message: no output on `d` is ever ready for it.
          1:29 «d((x, y))» has no partner
    "#]],
    );
}

#[test]
fn a_trace_names_the_patterns_that_receive() {
    let text = "/*spi*/ new s.c((=a, x), y, =hash(y)).x<s>; assert secret s";
    let trace = analyse(text).searched_report(FILE).unwrap().assertions.remove(0).trace.unwrap();
    expect!["the context sends `(a, ctx#1)` (`ctx#1` is a new name), `ctx#2` (a new name) and `hash(ctx#2)` on `c`, received as `(=a, x)`, `y` and `=hash(y)`, line 1"].assert_eq(&trace.steps[0].message.to_string());
}

#[test]
fn states_with_patterns_are_printed_as_processes() {
    check_states(
        "/*spi*/ closed; c<(a, b), d, d> | c((=a, x), y, =y).x(=hash(y))",
        1,
        expect![[r#"
        c<(a, b), d, d> | c(m, y, m').let ((=a, x), =y) = (m, m') in x(m'').let =hash(y) = m'' in 0
        b(m).let =hash(d) = m in 0"#]],
    );
    check_states(
        "/*spi*/ closed; c<b> | c(=a).d<>",
        1,
        expect![[r#"
        c<b> | c(m).let =a = m in d<>
        0"#]],
    );
    check_states(
        "/*spi*/ closed; c<sign(senc((t, (a, a)), k), ca)> \
         | c(m).tau.let (=t, (x, =x)) = sdec(checksign(m, pk(ca)), k) in x<> else let y = hash(getmessage(m)) in c<y>",
        2,
        expect![[r#"
              c<sign(senc((t, (a, a)), k), ca)>
            | c(m).tau.let (=t, (x, =x)) = sdec(checksign(m, pk(ca)), k) in x<> else let y = hash(getmessage(m)) in c<y>
            tau.let (=t, (x, =x)) = sdec(checksign(sign(senc((t, (a, a)), k), ca), pk(ca)), k) in x<> else let y = hash(getmessage(sign(senc((t, (a, a)), k), ca))) in c<y>
            a<>"#]],
    );
}

#[test]
fn deep_patterns_and_destructors_are_analysed_and_printed() {
    let nested = |open: &str, close: &str| format!("{}x{}", open.repeat(4000), close.repeat(4000));
    let text = format!("/*spi*/ closed; c({}).let y = {} in y<>", nested("(=a, ", ")"), nested("sdec(", ", k)"));
    assert!(codes(&text).contains(&"unreachable"));
    assert_eq!(states(&text, 0)[0].matches("sdec").count(), 4000);
}

#[test]
fn an_agreement_needs_the_label_of_an_end() {
    check(
        "/*spi*/ @l begin(a).@m end(a); assert agreement @l; assert injective agreement @n",
        expect![[r#"
        error[bad-assertion] Label is on no end
          `agreement` speaks of an `end`, but `@l` is on `begin(a)`.
          1:49 «@l»
          1:12 «begin(a)» labelled here
          hint: Write `@l` right before the `end(…)` that you mean.
        error[bad-assertion] Unknown label
          Nothing is labelled `@n`.
          1:80 «@n»
          hint: Write `@n` before the action or the ambient that you mean.
        unknown: agreement @l
        unknown: injective agreement @n
    "#]],
    );
}

#[test]
fn an_agreement_is_vacuous_if_its_own_end_is_never_reached() {
    check(
        "/*spi*/ end(a) | [a = b]@l end(b); assert agreement @l",
        expect![[r#"
        hint[unreachable] Unreachable process
          `end(b)` is never reached: the test `[a = b]` never holds.
          1:28 «end(b)» never reached
          1:18 «[a = b]» the way to it leads through here
        warning[vacuous] Vacuous proof
          `agreement @l` holds only because no thread ever gets to `end(b)`.
          1:43 «agreement @l» says nothing about this model
          1:28 «end(b)» never reached
          hint: Look for the action before it that never finds a partner, or the test that never holds.
        proved: agreement @l
    "#]],
    );
}
