//! The grammar of the Mobility Workbench.

use mobilens_syntax::Calculus::{self, Pi};
use mobilens_syntax::Dialect::Mwb;
use mobilens_syntax::{format, parse, to_native};

use crate::{dialects, render};

/// Checks that a text reads as `native` does, also once it is formatted.
fn check(text: &str, native: &str) {
    dialects::check(Mwb, text, native);
    dialects::check(Mwb, &format(text, Pi, None).expect("well formed"), native);
}

#[track_caller]
fn check_converted(text: &str, native: &str) {
    assert_eq!(to_native(text, Pi, None).as_deref(), Ok(native));
}

#[test]
fn a_comment_ends_at_the_first_closer_unless_it_has_one_of_its_own() {
    check("(* a (* b *) agent P = 0 (* c *)\n(* (* *) agent Q = 0", "P := 0; Q := 0");
    check("(* a (* b *) c *) agent P = 0 (* (* (* *)", "P := 0");
    dialects::check(Mwb, &format!("{}agent P = 0", "(* (* *)\n".repeat(50_000)), "P := 0");
    assert!(parse("agent P = 0 (*) a", Pi).errors()[0].message.contains("never closed"));
}

#[test]
fn a_name_may_start_with_a_tilde_and_hold_dollars() {
    let text = "agent P$1(~a,b$c) = ~a(~v).(^~w)'b$c<~v,~w>.~1(x$').b$c.P$1<~v,x$'>";
    let expected = "(def P$1 [~a b$c] (recv ~a [~v] (new [~w] (send b$c [~v ~w] (recv ~1 [x$'] (recv b$c [] \
        (call P$1 [~v x$'])))))))";
    render::check_same(Pi, expected, &[text, &format(text, Pi, None).expect("well formed")]);
    check_converted("agent P$1(~a,_a) = ~a(~v).'_a<~v>.P$1<~a,x$>", "P_1(_a_, _a) := _a_(_v)._a<_v>.P_1(_a_, x_);\n");
}

#[test]
fn a_tilde_still_restricts_where_no_name_can_stand() {
    check(
        "agent P = (~x,y)a.(~z)(@l (~u)'x | (~ v)0 | ~ w.0)",
        "P := new x, y.a.new z.(@l new u.x<> | new v.0 | new w.0)",
    );
}

#[test]
fn a_hash_is_a_mismatch_everywhere() {
    check("agent P = [x#y]0", "P := [x != y]0");
    for calculus in Calculus::ALL {
        render::check_same(calculus, "(test x≠y 0)", &["[x#y]0"]);
    }
    for dialect in ["pifra", "piexplorer", "pi-sa"] {
        render::check_same(Pi, "(test x≠y 0)", &[&format!("// mobilens: dialect {dialect}\n[x # y]0")]);
    }
}

#[test]
fn tests_can_be_listed_or_have_an_else_branch() {
    check("agent P = [x=a,y#b,\nz=c]'x + t", "P := [x = a][y != b][z = c]x<> + tau");
    check("agent P = [x=y]a.P,'b | t", "P := if x = y then a.P else b<> | tau");
    check("agent P = [x=a][y=b]P,'c,'d", "P := if x = a then if y = b then P else c<> else d<>");
    check_converted("agent P = [x=a,y#b]P", "P := [x = a][y != b]P;\n");
    check_converted("agent P = [x=y]a.P,'b", "P := if x = y then a().P else b<>;\n");
    check_converted("agent P = [x=y]if a=b then P,0", "P := if x = y then (if a = b then P) else 0;\n");
    let parsed = parse("agent P = [x=a,y=b]P,0", Pi);
    assert!(matches!(parsed.errors(), [error] if error.message.contains("only one test")));
}

#[test]
fn new_and_if_are_names() {
    let text = "agent P(new,if) = new(x).new(y).(new(z).if(u).new.if.'new<if>.'if.0)";
    check(text, "P(new, if) := new?(x).new?(y).(new?(z).if(u).new.if.new<if>.if<>.0)");
    check("agent P = new x.new(y) if x = y then 0\nagent Q = 0", "P := new x.new y.if x = y then 0; Q := 0");
}

#[test]
fn commands_and_answers_are_passed_over() {
    let lines = ["verify P F", "formula F = <t>TT", "fagent G = [a]0", "feq P P", "fweq P P", "ftransitions P"];
    let more = ["fwtransitions P", "sort(P)", "y", "reset (* all *)", "step P\n0\n1\nquit"];
    for line in lines.into_iter().chain(more) {
        check(&format!("{line}\nagent P = 'a.0\n{line}\nagent Q = 0\n{line}"), "P := a<>.0; Q := 0");
    }
    check_converted("agent P = 0\ny\n", "P := 0;\n/* y */\n");
}

#[test]
fn a_line_that_says_more_is_still_read() {
    for system in ["y;", "y\n| P", "y.P", "P", "closed", "verify(x).0"] {
        check(&format!("agent P = a.\nb\n{system}"), &format!("P := a.b; {system}"));
    }
}

#[test]
fn input_is_an_import() {
    check("agent P = input(x).0\ninput \"a.pi\"\nQ", "P := input(x).0; import \"a.pi\"; Q");
    check_converted("input \"a.pi\"\nweq P Q\n", "import \"a.pi\";\n/* weq P Q */\n");
}
