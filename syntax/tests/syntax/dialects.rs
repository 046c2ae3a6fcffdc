//! Reading and detecting the dialects.

use mobilens_syntax::Calculus::{Ambients, Pi};
use mobilens_syntax::Dialect::{self, *};
use mobilens_syntax::{parse, parse_as};

use crate::render::{self, check_same};

pub const SAMPLES: [(Dialect, &str); 5] = [
    (
        Native,
        "Desk(a, k) := a(x).([x != k]x<k> + tau.Desk(a, k));\nEcho(b') := b'?(y).b'![y].Echo(b');\n\
         new k.(Desk(a, k) | !Echo(b) | @l a<k>);\nassert secret k;",
    ),
    (
        Pifra,
        "desk(a,k) = $t. a(x).(([x!=k] x'<t>.0) + k'<k>.desk(a,k))\nEcho(b) = b(y).$z.y'<z>.Echo(b)\n\
         $k.(desk(a,k) | @l a'<k>.0)\nassert secret k;",
    ),
    (
        Mwb,
        "agent Desk(a,k) = a(x).([x=k]'x<k>.0 + t.Desk<a,k>) (* a $x.0 *)\n\
         agent Top(a) = (^k,j)(Desk(a,k) | @l 'a<j>.0)\nweq Top(a) Desk(a,b)\nassert secret k;",
    ),
    (
        Piexplorer,
        "def Top(a) = new(k) (Desk(a,k) || @l a!k.0 || a?(y).end)\n\
         def Desk(a,k) = a?(x).([x<>k] x!k + tau.Desk(a,k) || k!k)\nassert secret k;",
    ),
    (PiSa, "desk := *a?[x;y](# t)([x%k]x![t] + y![]);\n(# k)(desk | @l a![k,b]k?[]b![]);;\nassert secret k;"),
];

/// Checks that a text is detected as `dialect` and reads as the native one does.
pub fn check(dialect: Dialect, text: &str, native: &str) {
    let shown = |text| render::file(&parse(text, Pi).tree()).replace(['{', '}'], "");
    let parsed = parse(text, Pi);
    assert_eq!((parsed.dialect(), parsed.errors()), (dialect, &[][..]), "{text}");
    assert_eq!(parsed.syntax().to_string(), text);
    assert_eq!(shown(text), shown(native), "{text}");
}

#[test]
fn pifra() {
    check(Pifra, "$x.a'<x>.b<x>.0 | B'<c>.0", "new x.a<x>.b<x>.0 | B<c>.0");
    check_same(Pi, "(def p [a] (+ (call p [a]) (recv p [y] 0))) (new [a] 0)", &["p(a) = p(a) + p(y).0\n$a.0"]);
    check(Pifra, "a(x).[x=b]x'<x>.0 + c(y).0 | d(z).0", "a(x).[x=b](x<x>.0 + c(y).0 | d(z).0)");
}

#[test]
fn mwb() {
    check(Mwb, "agent P(t) = t.'t<t>.t(x).P<x> + a | 'b", "P(t) := tau.t<t>.t(x).P(x) + (a | b<>)");
    check(Mwb, "(* a (* new x. *) := *)\nagent P = (~x)\\\n input(y).\nstep.0", "P := new x.input(y).step.0");
    check(Mwb, "agent P = 0\nweqd(a) P P (* why *)\ncheck P nu X.(<t>X\n & TT)\nenv", "P := 0");
}

#[test]
fn piexplorer() {
    check(Piexplorer, "def P() = new(c) c!a || c?(x), [x<>a] end", "P := new c.(c<a> | c(x).[x != a]0)");
    check(Piexplorer, "def P(a) = a?(x), x!a, P(a)", "P(a) := a(x).x<a>.P(a)");
}

#[test]
fn pi_sa() {
    check(PiSa, "*a?[x;y](# n)[x%y]x![n]\n y![] + b![] | c![];;", "!a(x, y).new n.[x != y]x<n>.y<> (+) b<> | c<>");
    check(PiSa, "@a a![] + @b b![];;\nassert count(@a + @b) <= 1", "@a a<> (+) @b b<>; assert count(@a + @b) <= 1");
    check_same(Ambients, "(new [n] (amb n))", &["(# n)n[]", "(#n) n[]"]);
}

#[test]
fn what_native_notation_accepts_stays_native() {
    let texts = ["def P(a) = new(c) a!c.a?(x)", "a![x] + b?[y]", "a'<x> | a'(y)", "a'<x> | b<x>", "(*a) /* *) $x.0 */"];
    for text in texts.into_iter().chain(["a'<x>; assert race_free a'", "// agent P = (^x)\nagent(x).0"]) {
        assert_eq!((parse(text, Pi).dialect(), parse(text, Pi).errors()), (Native, &[][..]), "{text}");
    }
    assert_eq!(parse("P = a(x).x'<x>.0\nP", Pi).dialect(), Pifra);
}

#[test]
fn typing_keeps_the_dialect() {
    for (dialect, text) in SAMPLES {
        assert_eq!(parse(text, Pi).errors(), []);
        let detected = |text: &str| parse(text, Pi).dialect();
        let mut prefixes: Vec<_> = (0..=text.len()).map(|cut| detected(&text[..cut])).collect();
        prefixes.dedup();
        assert!(prefixes == [Native, dialect] || prefixes == [dialect], "{prefixes:?}");
        for cut in 0..text.len() {
            let (before, after) = text.split_at(cut);
            let deleted = format!("{before}{}", &after[1..]);
            assert_eq!(detected(&deleted), dialect, "{deleted}");
            for slip in "|;,$#^%'<>(*".chars() {
                let inserted = format!("{before}{slip}{after}");
                assert!(dialect != Native || detected(&inserted) == Native, "{inserted}");
            }
        }
    }
}

#[test]
fn a_directive_overrides_the_setting_and_that_overrides_detection() {
    let chosen = |text, calculus, setting| parse_as(text, calculus, setting).dialect();
    assert_eq!(chosen("$x.0", Pi, None), Pifra);
    assert_eq!(chosen("$x.0", Pi, Some(Mwb)), Mwb);
    assert_eq!(chosen("$x.0 // mobilens: dialect pi-sa", Pi, Some(Mwb)), PiSa);
    assert_eq!(chosen("(* mobilens: dialect mwb *)", Pi, None), Mwb);
    assert_eq!(chosen("n[]", Ambients, Some(Mwb)), Native);

    let text = "// mobilens: dialect piffra\n0";
    let misnamed = parse(text, Pi);
    assert_eq!(misnamed.errors()[0].range.len(), 6.into());
    assert_eq!(misnamed.directives(text), []);
}

#[test]
fn an_error_names_a_dialect_in_doubt() {
    let parsed = parse("A := a<x> || a(y).0", Pi);
    let note = "read in the `native` dialect; to choose another, add a line such as `// mobilens: dialect piexplorer`";
    assert!(parsed.errors()[0].message.ends_with(note));
    assert!(!parse("a<x", Pi).errors()[0].message.contains("dialect"));
}

#[test]
fn typeset_text_reads_as_typed() {
    let texts = [
        "new first, é'.(first<é'> | P(k)) // c\nP(x) := 0",
        "𝑛𝑒𝑤\u{A0}ﬁrst, e\u{301}′·(fir\u{AD}st〈é’〉 ∣ 𝑃(\u{200B}𝑘\u{200B}))@(−1,0) // c\r𝑃（𝑥） ≔ 𝟎\r\n",
    ];
    check_same(Pi, "(new [first é'] {(| (send first [é']) (call P [k]))}) (def P [x] 0)", &texts);
    check_same(Pi, "(recv a []) {(recv b [])}", &["a\r(b)", "a\r\n(b)"]);
}

#[test]
fn binary_data_gets_one_error() {
    let bytes: Vec<u8> = (0..4000_u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    for text in [&*String::from_utf8_lossy(&bytes), "a\0<\0b\0>\0"] {
        let parsed = parse(text, Pi);
        assert!(matches!(parsed.errors(), [error] if error.message.contains("binary data")));
        assert_eq!(parsed.syntax().to_string(), text);
    }
}
