//! Quick fixes, each applied and the result checked again.

use super::{FILE, analyse, apply, take_cursor};
use crate::{Depth, Fix, Severity, TextRange, Verdict};

fn offered(marked: &str) -> (String, Vec<Fix>) {
    let (text, offset) = take_cursor(marked);
    let fixes = analyse(&text).fixes(FILE, TextRange::empty(offset), Depth::Analysis).unwrap();
    (text, fixes)
}

#[track_caller]
fn check(marked: &str, title: &str, expected: &str) {
    let (text, fixes) = offered(marked);
    let Some(fix) = fixes.iter().find(|fix| fix.title == title) else { panic!("{fixes:#?}") };
    assert_eq!(apply(&text, &fix.edits), expected);
    let report = analyse(expected).report(FILE).unwrap();
    let remains =
        |it: &crate::Diagnostic| it.severity == Severity::Error || Some(it.code) == fix.resolves.map(|it| it.0);
    assert!(!report.diagnostics.iter().any(remains), "{report:#?}");
    assert!(report.assertions.iter().all(|it| it.verdict == Verdict::Proved), "{report:#?}");
}

#[test]
fn widen() {
    check("new c.c<> | $0c().d<> | e<>", "Widen `new c` with parentheses", "new c.(c<> | c().d<>) | e<>");
}

#[test]
fn respell() {
    check("public chan; ch\u{304}na$0<>", "Change to `chan`", "public chan; c\u{304}han<>");
    check("Server := 0; Sever$0", "Change to `Server`", "Server := 0; Server");
    check("@busy a<>; assert bounded @bsy$0", "Change to `@busy`", "@busy a<>; assert bounded @busy");
    check("new key.key<>; assert secret $0kye", "Change to `key`", "new key.key<>; assert secret key");
}

#[test]
fn declare_public() {
    check("public a; a<$0log>", "Declare `log` public", "public a, log; a<log>");
    check("#global a b;\na<b, $0c>", "Declare `c` public", "#global a b, c;\na<b, c>");
}

#[test]
fn define() {
    check("// Main.\r\n$0A(a, a, 1);", "Define `A(a, x2, x3)`", "A(a, x2, x3) := 0;\r\n\r\n// Main.\r\nA(a, a, 1);");
    check("agent P(a) = $0Q<a>", "Define `Q(a)`", "agent Q(a) = 0\n\nagent P(a) = Q<a>");
    check("$k.$0Q(k)", "Define `Q(k)`", "Q(k) = 0\n\n$k.Q(k)");
    check("def P(a) = new(k) (a!k.0 || $0Q())", "Define `Q()`", "def Q() = 0\n\ndef P(a) = new(k) (a!k.0 || Q())");
}

#[test]
fn remove_unused() {
    check("new $0a, b.b<>", "Remove the unused `a`", "new b.b<>");
    check("new b, $0a.b<>", "Remove the unused `a`", "new b.b<>");
    check("c().(new $0a)b<>", "Remove the unused `a`", "c().b<>");
    check("c().new $0a in b<> | d<>", "Remove the unused `a`", "c().(b<> | d<>)");
    check("new $0a. // why\nb<>", "Remove the unused `a`", " // why\nb<>");
    check("private $0a;\nb<>", "Remove the unused `a`", "b<>");
    check("$0A := tau.B;\nB := tau.A;\nc<>", "Remove the unused `A` and `B`", "c<>");
    check("(^$0a)'b<c>.t.0", "Remove the unused `a`", "// mobilens: dialect mwb\n'b<c>.t.0");
}

#[test]
fn allow() {
    let here = "Allow `leak` on this line";
    check("new k.\n  $0a<k>", here, "new k.\n  // mobilens: allow leak\n  a<k>");
    check("// mobilens: allow race: why\nnew k.$0a<k>", here, "// mobilens: allow race, leak: why\nnew k.a<k>");
    check("/*\n*/ new k.$0a<k>", here, "/*\n*/ new k./* mobilens: allow leak */ a<k>");
    check("\u{feff}new k.$0a<k>", "Allow `leak` in this file", "\u{feff}// mobilens: allow-file leak\nnew k.a<k>");
}

#[test]
fn assert_a_bound() {
    let model = "A := @l$0 a<>; A | A // two";
    check(model, "Assert `count(@l) <= 2`", "A := @l a<>; A | A // two\nassert count(@l) <= 2;\n");
    check("@a b<> | a$0<>;\n", "Assert `count(@a2) <= 1`", "@a b<> | @a2 a<>;\nassert count(@a2) <= 1;\n");
    check("new c.c().@l$0 a<>", "Assert `unreachable @l`", "new c.c().@l a<>\nassert unreachable @l;\n");
}

#[test]
fn nothing_false_or_broken_is_offered() {
    let unfixable = ["!a().@l$0 b<>", "@l$0 a<> | Missing", "@l$0 a<>; assert count(@l) <= 1", "A(x) := 0; $0A"];
    for marked in unfixable {
        assert_eq!(offered(marked).1, [], "{marked}");
    }
    let (_, fixes) = offered("$0A := @l a<>; b<>; assert unreachable @l");
    assert!(fixes.iter().all(|fix| fix.title.starts_with("Allow")), "{fixes:?}");
}

#[test]
fn read_a_choice_as_the_textbooks_do() {
    check("a<> + (b$0<> | c<>)", "Add `textbook_choice;`", "textbook_choice;\na<> + (b<> | c<>)");
    assert!(offered("/*amb*/ open a + b$0[]").1.iter().all(|fix| !fix.title.contains("textbook")));
}
