//! Completion and signature help.

use super::{FILE, analyse, take_cursor};
use crate::CompletionKind::{self, Definition, Keyword, Label, Name, Snippet};

/// The items of one kind, each as what it inserts.
#[track_caller]
fn check(marked: &str, kind: CompletionKind, expected: &str) {
    let (text, offset) = take_cursor(marked);
    let items = analyse(&text).completions(FILE, offset).unwrap().into_iter().flat_map(|found| found.items);
    let items = items.filter(|it| it.kind == kind);
    let inserted: Vec<_> = items.map(|it| it.snippet.filter(|_| kind != Keyword).unwrap_or(it.label)).collect();
    assert_eq!(inserted.join(" "), expected);
}

#[test]
fn names_in_scope_come_innermost_first() {
    check("private k; A(p) := new a.a(x).$0; new b.net<b>", Name, "x a p k net");
    check("new a.a<> | new b.c<$0", Name, "b c");
    check("new key.net<ke$0", Name, "key net");
    check("new x.a(x).b<1, $0>", Name, "x a b");
    check("A(p) := p(q).\n  $0\nB(r) := r<>", Name, "q p");
    check("/*amb*/ new a.b[in $0", Name, "a b");
    check("agent P(a) = (^k)'a<$0", Name, "k a");
    check("P(a) = $k.a'<$0", Name, "k a");
    check("(# k)a?[x]b![$0", Name, "x k a b");
}

#[test]
fn nothing_is_offered_for_a_new_name_or_in_a_comment() {
    for marked in ["a<> | new $0", "a<> | b(x, $0)", "a<> // a$0", "a<> /* $0 */"] {
        check(marked, Name, "");
        check(marked, Keyword, "");
    }
}

#[test]
fn definitions_come_where_a_process_starts() {
    check("Relay(a, b) := 0; Idle := 0; tau.Re$0", Definition, "Relay(${1:a}, ${2:b}) Idle");
    check("Relay(a, b) := 0; Re$0(x, y)", Definition, "Relay");
    check("Relay(a, b) := 0; c<$0>", Definition, "");
    check("M := c![k]; (# k)M | $0;;", Definition, "M");
}

#[test]
fn keywords_fit_the_place() {
    check("a<>;\n$0", Keyword, "new tau if assert private public closed textbook_choice");
    check("a().$0", Keyword, "new tau if");
    check("/*amb*/ a[$0]", Keyword, "new tau if in out open in_ out_ open_");
    check("/*amb*/ <$0>", Keyword, "in out open");
    let properties =
        "secret reachable unreachable count bounded origin same_copy race_free never progress deadlock_free";
    check("a<>; assert $0", Keyword, properties);
    check("a<>; assert se$0;", Keyword, properties);
    check("@l a<>; assert count(@l) <= 1 $0", Keyword, "per");
    check("@l a<>; assert never @l $0", Keyword, "with");
    check("@l a<>; assert never @l with @l $0", Keyword, "per");
    for start in ["reachable", "progress", "never", "never @l with"] {
        check(&format!("@l a<>; assert {start} $0"), Label, "@l");
    }
    check("/*amb*/ a[]; assert never a $0", Keyword, "inside");
    check("@l a(x); assert origin(@l, a) in {$0}", Keyword, "context");
}

#[test]
fn snippets_are_in_the_dialect_of_the_file() {
    check("a().$0", Snippet, "${1:c}<${2:x}> ${1:c}(${2:x}).$0 !${1:c}(${2:x}).$0");
    check("agent P(a) = t.$0", Snippet, "'${1:c}<${2:x}>.$0 ${1:c}(${2:x}).$0");
}

#[test]
fn assertions_get_labels_and_the_names_that_they_can_speak_of() {
    check("@go a<> | @stop b<>; assert bounded @$0", Label, "go stop");
    check("@go a<>; assert count($0", Label, "@go");
    check("new k.net(x).net<k>; assert secret $0", Name, "k");
    check("a(x).@l x<> | a(y); assert origin(@l, $0", Name, "x a");
}

#[test]
fn an_allow_comment_gets_codes() {
    let (text, offset) = take_cursor("// mobilens: allow race, out-o$0");
    let found = analyse(&text).completions(FILE, offset).unwrap().unwrap();
    assert_eq!(&text[found.range], "out-o");
    assert!(
        found.items.iter().any(|it| it.label == "out-of-scope") && found.items.iter().all(|it| it.label != "syntax")
    );
}

#[track_caller]
fn check_signature(marked: &str, expected: &str) {
    let (text, offset) = take_cursor(marked);
    let found = analyse(&text).signature(FILE, offset).unwrap();
    let shown = found.map(|it| format!("{}({}) {}", it.name, it.parameters.join(" "), it.active));
    assert_eq!(shown.unwrap_or_default(), expected);
}

#[test]
fn a_signature_follows_the_arguments() {
    check_signature("A(x, y) := 0; A($0", "A(x y) 0");
    check_signature("A(x, y) := 0; A(a, $0", "A(x y) 1");
    check_signature("A(x, y) := 0; A(a$0, b)", "A(x y) 0");
    check_signature("agent A(x, y) = 0\nagent B = A<a,$0", "A(x y) 1");
    check_signature("p(x, y) = $k.0\np(a, $0", "p(x y) 1");
    check_signature("A(x, y) := 0; A(a, b)$0", "");
    check_signature("A(x, $0y) := 0", "");
}
