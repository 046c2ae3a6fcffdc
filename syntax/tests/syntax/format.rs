//! What the formatter and the converter write.

use expect_test::expect;
use mobilens_syntax::Calculus::{Ambients, Join, Pi};
use mobilens_syntax::{format, to_native};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::dialects::SAMPLES;

#[test]
fn spacing_indentation_and_blank_lines() {
    let pi = "\n\npublic a,b ;\nA (x,y):=\nx (z) . [ z=y ] @l y< z >\n      +νk . x! k   // why  \n\n\n\n\
        new c .(\n// mobilens: allow race\n! c ( ).\nA(a,b)\n   |(new d) (d?\n| 'd)\n   ) ;\nassert count ( @l+@l )<=1";
    let amb = "n [\nin m . ( x ) . < in a . x >\n|@l (y).open_ |m [ ]\n]";
    let shown = format(pi, Pi, None).expect("well formed") + &format(amb, Ambients, None).expect("well formed");
    expect![[r#"
        public a, b;
        A(x, y) :=
          x(z).[z = y]@l y<z>
        + νk.x!k // why

        new c.(
          // mobilens: allow race
          !c().
            A(a, b)
        | (new d)(d?
          | 'd)
        );
        assert count(@l + @l) <= 1
        n[
          in m.(x).<in a.x>
        | @l (y).open_ | m[]
        ]
    "#]]
    .assert_eq(&shown);
}

#[test]
fn dialects_keep_their_spellings() {
    expect![[r#"
        Desk(a, k) := a(x).([x != k]x<k> + tau.Desk(a, k));
        Echo(b') := b'?(y).b'![y].Echo(b');
        new k.(Desk(a, k) | !Echo(b) | @l a<k>);
        assert secret k;

        desk(a, k) = $t.a(x).(([x != k]x'<t>.0) + k'<k>.desk(a, k))
        Echo(b) = b(y).$z.y'<z>.Echo(b)
        $k.(desk(a, k) | @l a'<k>.0)
        assert secret k;

        agent Desk(a, k) = a(x).([x = k]'x<k>.0 + t.Desk<a, k>) (* a $x.0 *)
        agent Top(a) = (^k, j)(Desk(a, k) | @l 'a<j>.0)
        weq Top(a) Desk(a,b)
        assert secret k;

        def Top(a) = new(k) (Desk(a, k) || @l a!k.0 || a?(y).end)
        def Desk(a, k) = a?(x).([x <> k]x!k + tau.Desk(a, k) || k!k)
        assert secret k;

        desk := *a?[x; y](# t)([x % k]x![t] + y![]);
        (# k)(desk | @l a![k, b]k?[]b![]);;
        assert secret k;
    "#]]
    .assert_eq(&SAMPLES.map(|(_, text)| format(text, Pi, None).expect("well formed")).join("\n"));
}

#[test]
fn dialects_become_native() {
    expect![[r#"
        Desk(a, k) := a(x).([x != k]x<k> + tau.Desk(a, k));
        Echo(b') := b'(y).b'<y>.Echo(b');
        new k.(Desk(a, k) | !Echo(b) | @l a<k>);
        assert secret k;

        Desk(a, k) := new t.a(x).(([x != k]x<t>.0) + k<k>.Desk(a, k));
        Echo(b) := b(y).new z.y<z>.Echo(b);
        new k.(Desk(a, k) | @l a<k>.0);
        assert secret k;

        Desk(a, k) := a(x).([x = k]x<k>.0 + tau.Desk(a, k)); /* a $x.0 */
        Top(a) := new k, j.(Desk(a, k) | @l a<j>.0);
        /* weq Top(a) Desk(a,b) */
        assert secret k;

        Top(a) := new k.(Desk(a, k) | @l a<k>.0 | a(y).0);
        Desk(a, k) := a(x).([x != k]x<k> + tau.Desk(a, k) | k<k>);
        assert secret k;

        Desk(k) := !a(x, y).new t.([x != k]x<t> (+) y<>);
        new k.(Desk(k) | @l a<k, b>.k().b<>);
        assert secret k;
    "#]]
    .assert_eq(&SAMPLES.map(|(_, text)| to_native(text, Pi, None).expect("well formed")).join("\n"));
}

#[test]
fn a_converted_text_is_read_as_native() {
    let converted = |text| to_native(text, Pi, None).expect("well formed");
    assert_eq!(converted("// mobilens: dialect pifra\na<b>.0"), "// mobilens: dialect native\na<b>.0;\n");
    assert_eq!(converted("'a'<b>"), "// mobilens: dialect native\na'<b>;\n");
    assert_eq!(converted("a := A?[x];\na | A![];;"), "A_ := A?(x);\nA_ | A!<>;\n");
}

#[test]
fn line_ends_and_the_byte_order_mark_stay() {
    for end in ["\n", "\r\n", "\r"] {
        let formatted = format(&"\u{FEFF}a // b\n\n\n|c".replace('\n', end), Pi, None);
        assert_eq!(formatted, Ok("\u{FEFF}a // b\n\n| c\n".replace('\n', end)));
    }
}

#[test]
fn a_syntax_error_gives_no_text() {
    assert!(format("a<b", Pi, None).is_err_and(|error| error.message.contains("not closed")));
    assert!(to_native("$x.(", Pi, None).is_err());
}

#[test]
fn the_rules_of_a_nested_def_are_indented() {
    let tidy = "\
def a<k> |> def b<> |> k<>
  and c<> |> def d<> |> 0
    in d<>
  in b<>
  | c<>
and e<> |>
  def f<> |> 0
  and g<> |> 0
  in f<>
and h<> |> def i<> |> def j<> |> 0
    in j<>
  in i<>
in a<e>
| (def m<> |> 0
    in m<>)
| e<>;
A := def x<> |> 0
  in x<>;
B :=
  y<>
| def x<> |> 0
  in x<>;
";
    let flat: String = tidy.lines().map(|line| format!("{}\n", line.trim_start())).collect();
    assert_eq!(format(&flat, Join, None).as_deref(), Ok(tidy));
}

#[test]
fn other_spaces_stay_unless_the_text_is_converted() {
    let text = "a<b>\u{A0}|c  // ª«îç\u{A0} \n\u{3000}|d\n\u{1A}";
    assert_eq!(format(text, Pi, None).as_deref(), Ok("a<b>\u{A0}| c // ª«îç\u{A0}\n\u{3000}| d\n\u{1A}"));
    assert_eq!(to_native(text, Pi, None).as_deref(), Ok("a<b> | c() // ª«îç\u{A0}\n| d();\n"));
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(2005), failure_persistence: None, ..Config::default() })]

    #[test]
    fn only_ascii_white_space_changes(
        gaps in prop::collection::vec("[ \t\x0B\x0C\x1A\u{85}\u{A0}\u{AD}\u{2003}\u{200B}\u{2028}\u{FEFF}]{0,2}", 8),
    ) {
        let parts = ["new k.", "(a<k>", "// why", "\n", "| /* so */", "b())\n", "// end", ""];
        let text: String = gaps.iter().zip(parts).map(|(gap, part)| format!("{gap}{part}")).collect();
        let formatted = format(&text, Pi, None).expect("well formed");
        let ink = |text: &str| text.replace(|c: char| c.is_ascii_whitespace(), "");
        prop_assert_eq!(ink(&formatted), ink(&text));
        prop_assert_eq!(format(&formatted, Pi, None), Ok(formatted));
    }
}

#[test]
fn conversion_keeps_the_textbook_reading_of_a_choice_where_it_matters() {
    let adds = |text| to_native(text, Pi, None).unwrap().contains("textbook_choice;");
    assert!(adds("$p.((p(x).0 | p'<p>.0) + b(x).0)"));
    assert!(adds("P(p) = Q(p)\nQ(p) = p(x).0 | p'<p>.0\n$p.(P(p) + b(x).0) // a note"));
    assert!(adds("P(p) = P(p) + p'<p>.0\n$p.P(p)"));
    assert!(!adds("P(p) = p(x).(P(p) | P(p)) + p'<p>.0\n$p.(P(p) + b(x).0)"));
    assert!(!adds("(a<> | b<>) + c<>"));
}
