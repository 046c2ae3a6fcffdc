//! Well-formed text.

use expect_test::expect;
use mobilens_syntax::Calculus::{Ambients, Pi};
use mobilens_syntax::ast::{AstNode, NameRef, Process};
use mobilens_syntax::parse;

use crate::render::{check, check_same};

#[test]
fn precedence() {
    let sources = [
        "a | b (+) c + d + e | f",
        "new x.a<x> | !b.0 + c",
        "new x in a | b + c",
        "[x = y][x != 1]a + @l tau.(b | c)",
        "if x = y then if x != z then a! else b? else c | d",
        "if x = y then new z in a | b else c",
    ];
    check(
        Pi,
        &sources,
        expect![[r#"
        a | b (+) c + d + e | f
          (| (recv a []) (⊕ (recv b []) (+ (recv c []) (recv d []) (recv e []))) (recv f []))
        new x.a<x> | !b.0 + c
          (| (new [x] (send a [x])) (+ (! (recv b [] 0)) (recv c [])))
        new x in a | b + c
          (new [x] (| (recv a []) (+ (recv b []) (recv c []))))
        [x = y][x != 1]a + @l tau.(b | c)
          (+ (test x=y (test x≠1 (recv a []))) (@l (tau {(| (recv b []) (recv c []))})))
        if x = y then if x != z then a! else b? else c | d
          (| (if x=y (if x≠z (send a []) (recv b [])) (recv c [])) (recv d []))
        if x = y then new z in a | b else c
          (if x=y (new [z] (| (recv a []) (recv b []))) (recv c []))
    "#]],
    );
}

#[test]
fn items_and_assertions() {
    let sources = [
        "public a, b private k\nclosed\nA(x) := x<>\n(b | A(a))",
        "A := c!\nd\nB := e C := f",
        "assert secret s assert unreachable @l; assert bounded @l\nassert race_free c",
        "assert count(@a + @b) <= 2 per x; assert count(@a) ≤ 0",
        "assert origin(@l, x) in {a, context, 1}; assert origin(@l, x) ∈ {}; assert same_copy(@l, x, y)",
        "assert never a inside b; assert deadlock_free; assert agreement; assert injective agreement",
        "assert reachable @l; assert never @a with @b; assert never @a with @a per x",
        "assert progress @l; assert progress\n@l progress<with>",
    ];
    check(
        Pi,
        &sources,
        expect![[r#"
            public a, b private k ⏎ closed ⏎ A(x) := x<> ⏎ (b | A(a))
              (public [a b]) (private [k]) (closed) (def A [x] (send x [])) {(| (recv b []) (call A [a]))}
            A := c! ⏎ d ⏎ B := e C := f
              (def A [] (send c [])) (recv d []) (def B [] (recv e [])) (def C [] (recv f []))
            assert secret s assert unreachable @l; assert bounded @l ⏎ assert race_free c
              (assert secret s) (assert unreachable @l) (assert bounded @l) (assert race_free c)
            assert count(@a + @b) <= 2 per x; assert count(@a) ≤ 0
              (assert count @a @b Some(2) x) (assert count @a Some(0) _)
            assert origin(@l, x) in {a, context, 1}; assert origin(@l, x) ∈ {}; assert same_copy(@l, x, y)
              (assert origin @l x [a 1] true) (assert origin @l x [] false) (assert same_copy @l x y)
            assert never a inside b; assert deadlock_free; assert agreement; assert injective agreement
              (assert never a b) (assert deadlock_free) (assert agreement false) (assert agreement true)
            assert reachable @l; assert never @a with @b; assert never @a with @a per x
              (assert reachable @l) (assert never @a with @b _) (assert never @a with @a x)
            assert progress @l; assert progress ⏎ @l progress<with>
              (assert progress @l) (assert progress @_) (@l (send progress [with]))
        "#]],
    );
}

#[test]
fn ambients() {
    let sources = [
        "n[in a.out b | open c.m[]]",
        "<a, in b.x.out c, x.y>.(x, y).x.y | (x) | (P) | () | <>",
        "A(p) := p; A(in a) | A<b> | A[A] | (M).M.0",
        "new x in a.[x = a](x[])",
        "in[open open.in in | <in, out>] | (open).open",
    ];
    check(
        Ambients,
        &sources,
        expect![[r#"
        n[in a.out b | open c.m[]]
          (amb n (| (In a (Out b)) (Open c (amb m))))
        <a, in b.x.out c, x.y>.(x, y).x.y | (x) | (P) | () | <>
          (| (send _ [a (path In:b x Out:c) (path x y)] (recv _ [x y] (follow x (follow y)))) (recv _ [x]) (recv _ [P]) (recv _ []) (send _ []))
        A(p) := p; A(in a) | A<b> | A[A] | (M).M.0
          (def A [p] (follow p)) (| (call A [(path In:a)]) (call A [b]) (amb A (call A [])) (recv _ [M] (follow M 0)))
        new x in a.[x = a](x[])
          (new [x] (In a (test x=a {(amb x)})))
        in[open open.in in | <in, out>] | (open).open
          (| (amb in (| (Open open (In in)) (send _ [in out]))) (recv _ [open] (follow open)))
    "#]],
    );
}

#[test]
fn capitalised_names() {
    let sources =
        ["A<x> | B<x> | B(x) | B[x] | B; A(x) = 0", "C(x).0 | C.0 | C!a | C? | Ā<x>", "[X = Y]0 | if X = Y then 0"];
    check(
        Pi,
        &sources,
        expect![[r#"
        A<x> | B<x> | B(x) | B[x] | B; A(x) = 0
          (| (call A [x]) (send B [x]) (call B [x]) (call B [x]) (call B [])) (def A [x] 0)
        C(x).0 | C.0 | C!a | C? | Ā<x>
          (| (recv C [x] 0) (recv C [] 0) (send C [a]) (recv C []) (send A [x]))
        [X = Y]0 | if X = Y then 0
          (| (test X=Y 0) (if X=Y 0))
    "#]],
    );
}

#[test]
fn words_are_reserved_only_where_they_must_be() {
    for word in [
        "in", "out", "open", "secret", "count", "public", "private", "closed", "assert", "t", "def", "import", "nu",
        "tau", "if", "then", "else", "per", "context", "global", "never",
    ] {
        let source = "W<W>.W(W) |\nW!W | new W.[W = W]@W W?W; assert secret W".replace('W', word);
        let expected =
            "(| (send W [W] (recv W [W])) (send W [W]) (new [W] (test W=W (@W (recv W [W]))))) (assert secret W)";
        check_same(Pi, &expected.replace('W', word), &[&source]);
        check_same(Ambients, &"(amb W (In W))".replace('W', word), &[&"W[in W]".replace('W', word)]);
    }
}

#[test]
fn other_spellings() {
    let restrictions = [
        "new x, y.P",
        "(new x, y)P",
        "new (x, y).P",
        "new x, y in P",
        "νx,y.P",
        "νx,y P",
        "(νx,y)P",
        "(nu x, y)P",
        "ν(x,y).P",
        "(ν(x,y))P",
        "(𝜈x,y).P",
        "(new x, y)\nP",
    ];
    check_same(Pi, "(new [x y] (call P []))", &restrictions);
    check_same(Pi, "(new [x] {(call P [])})", &["new x (P)", "new x.(P)", "new x in (P)"]);
    let outputs =
        ["c<a>", "c⟨a⟩", "c〈a〉", "c!a", "c!(a)", "c![a]", "'c<a>", "‘c<a>", "c\u{304}<a>", "c\u{305}(a)", "c <a>"];
    check_same(Pi, "(send c [a])", &outputs);
    check_same(Pi, "(send a [] 0)", &["a<>.0", "a!.0", "'a.0", "ā.0", "a\u{304}.0", "ā⟨⟩·𝟎"]);
    check_same(Pi, "(recv c [x])", &["c(x)", "c?x", "c?(x)", "c?[x]"]);
    check_same(Pi, "(recv c [] 0)", &["c().0", "c?.0", "c.0", "c\n.0"]);
    check_same(Pi, "(| (⊕ (tau) (! (test a≠b 0))) 0)", &["tau (+) ![a != b]0 | 0", "τ ⊕ *[a ≠ b]0 ‖ 0"]);
    let definitions = ["P(x) := P(x)", "P[x] = P[x]", "def P(x) ≜ P<x>", "P<x> ≝ P(x)@(0,-1.5);"];
    check_same(Pi, "(def P [x] (call P [x]))", &definitions);
    check_same(Pi, "(public [a b])", &["public a, b;", "#global a b;", "public a,\n  b"]);
    check_same(
        Pi,
        "(send é' [7])",
        &[
            "é'<7> // mobilens: dialect native",
            "e\u{301}’<007> // mobilens: dialect native",
            "é′<7> // mobilens: dialect native",
        ],
    );
    check_same(Pi, "(recv a []) {0}", &["\u{FEFF}a\r\n(0)", "a // c\r(\u{A0}0\u{200B})", "a /*\n*/ (0)"]);
}

#[test]
fn ranges() {
    let source = " new x, y . @l 'c<x> . τ.P(x) ";
    let parsed = parse(source, Pi);
    let heads = parsed.syntax().descendants().filter_map(Process::cast).map(|it| &source[it.head_range()]);
    assert_eq!(heads.collect::<Vec<_>>(), ["new x, y", "@l", "'c<x>", "τ", "P(x)"]);
    let names = parsed.syntax().descendants().filter_map(NameRef::cast).map(|it| &source[it.range()]);
    assert_eq!(names.collect::<Vec<_>>(), ["c", "x", "P", "x"]);
}
