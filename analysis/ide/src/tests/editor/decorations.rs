//! Semantic tokens, inlay hints and lenses.

use super::{FILE, analyse, apply, whole};
use crate::{Depth, Edit, HintKinds, TextRange};

#[track_caller]
fn check_tokens(text: &str, depth: Depth, expected: &str) {
    let tokens = analyse(text).semantic_tokens(FILE, depth).unwrap();
    let shown: Vec<_> = tokens.iter().map(|it| format!("{}:{:?}", &text[it.range], it.kind)).collect();
    assert_eq!(shown.join(" "), expected);
}

#[test]
fn tokens_tell_names_apart() {
    let expected = "A:Definition p:Parameter p:Parameter x:Received x:Received 1:Number new:Keyword c:Private k:Leaked \
                    @:Label l:Label net:Public k:Leaked A:Definition c:Private";
    check_tokens("A(p) := p(x).x<1>; new c, k.@l net<k>.A(c)", Depth::Analysis, expected);
    check_tokens("/*spi*/ c((=a, x), =x)", Depth::Scopes, "/*spi*/:Comment c:Public a:Public x:Received x:Received");
    check_tokens("new k.in<k", Depth::Scopes, "new:Keyword k:Private in:Public k:Private");
    check_tokens(
        "(* a\r\nb *) agent P = t",
        Depth::Scopes,
        "(* a:Comment b *):Comment agent:Keyword P:Definition t:Keyword",
    );
}

const BOTH: HintKinds = HintKinds { counts: true, origins: true };

/// The hints are between `«»`. Two `$0` mark the range that is asked for.
#[track_caller]
fn check_hints(kinds: HintKinds, expected: &str) {
    let marked: String = expected.split(['«', '»']).step_by(2).collect();
    let (text, marks) = (marked.replace("$0", ""), marked.find("$0").zip(marked.rfind("$0")));
    let range =
        marks.map_or(whole(&text), |(start, end)| TextRange::new((start as u32).into(), (end as u32 - 2).into()));
    let hints = analyse(&text).inlay_hints(FILE, range, kinds).unwrap().into_iter();
    let edits =
        hints.map(|it| Edit { file: FILE, range: TextRange::empty(it.offset), text: format!("«{}»", it.text) });
    assert_eq!(apply(&text, &edits.collect::<Vec<_>>()), expected.replace("$0", ""));
}

#[test]
fn counts_stand_at_labels_and_where_a_bound_begins() {
    check_hints(BOTH, "A := a()«≤ 2».b().@l c()«≤ 2»; A | A | d<> | !e().@m f<>«no bound»");
    check_hints(BOTH, "@l a<>«≤ 1?» | (");
}

#[test]
fn origins_stand_where_they_are_news() {
    check_hints(BOTH, "A(c) := c(x«: k | a», unused).x<>; new c, k.(A(c) | c<k, k> + c<a, k>)");
    check_hints(BOTH, "net(x«: context»).x<>");
    check_hints(BOTH, "new c.(c<a> + c<b> + c<d> + c<e> | c(x«: a | b | …»).x<>)");
}

#[test]
fn hints_keep_to_their_range_and_their_switches() {
    check_hints(BOTH, "a(x).@l x<> | $0b(y«: context»).@m y<>«≤ 1»$0 | c(z).z<>");
    check_hints(HintKinds { counts: false, ..BOTH }, "b(y«: context»).@m y<>");
    check_hints(HintKinds { origins: false, ..BOTH }, "b(y).@m y<>«≤ 1»");
}

#[test]
fn lenses_agree_with_a_finished_search() {
    let analysis = analyse("new j, k.(j<> | net<k>); assert secret j; assert secret k;");
    let shown = || analysis.lenses(FILE).unwrap().iter().map(|it| format!("{:?} ", it.kind)).collect::<String>();
    assert_eq!(shown(), "Verdict(Proved) Verdict(Unknown) ");
    analysis.searched_report(FILE).unwrap();
    assert_eq!(shown(), "Trace(Leak) Verdict(Proved) Verdict(Violated) Trace(Assertion) ");
}
