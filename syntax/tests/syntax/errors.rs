//! Messages, and what is kept of broken text.

use expect_test::expect;
use mobilens_syntax::Calculus::{Ambients, Pi};
use mobilens_syntax::parse;

use crate::render::{self, check};

#[test]
fn brackets() {
    let sources = [
        "A := (a | (b | c)\nB := 0",
        "A := (a | b\nc<>",
        "a(x.b<x> | c",
        "(a<x | b)",
        "a<x) | b",
        "(a | b)) | c",
        "(a | b] | c",
        "(a; b) | c",
        "A(x, := x<>",
        "a<f(x), y>.b",
        "[x = y a",
        "(a | /* b)",
    ];
    check(
        Pi,
        &sources,
        expect![[r#"
            A := (a | (b | c) ⏎ B := 0
              (def A [] {(| (recv a []) {(| (recv b []) (recv c []))})}) (def B [] 0)
              at 5 `(`: this `(` is not closed: expected `)`, found the next definition
            A := (a | b ⏎ c<>
              (def A [] {(| (recv a []) (recv b []))}) (send c [])
              at 5 `(`: this `(` is not closed: expected `)`, found `c`
            a(x.b<x> | c
              (| (recv a [x] (send b [x])) (recv c []))
              at 1 `(`: this `(` is not closed: expected `,` or `)`, found `.`
            (a<x | b)
              {(| (send a [x]) (recv b []))}
              at 2 `<`: this `<` is not closed: expected `,` or `>`, found `|`
            a<x) | b
              (| (send a [x]) (recv b []))
              at 3 `)`: expected `,` or `>`, found `)`
            (a | b)) | c
              (| {(| (recv a []) (recv b []))} (recv c []))
              at 7 `)`: this `)` has no opening bracket of its kind
            (a | b] | c
              {(| (recv a []) (recv b []) (recv c []))}
              at 6 `]`: this `]` has no opening bracket of its kind
            (a; b) | c
              (| {(| (recv a []) (recv b []))} (recv c []))
              at 2 `;`: expected `|`, `+` or a closing bracket, found `;`
            A(x, := x<>
              (def A [x] (send x []))
              at 5 `:=`: expected a name, found `:=`
            a<f(x), y>.b
              (send a [f y] (recv b []))
              at 3 `(`: expected `,` or `>`, found `(`
            [x = y a
              (test x=y (recv a []))
              at 0 `[`: this `[` is not closed: expected `]`, found `a`
            (a | /* b)
              {(| (recv a []))}
              at 5 `/*`: this comment is never closed: expected `*/`
        "#]],
    );
    check(
        Ambients,
        &["n[(a[] | b[] ] | c[]", "n[m[] | <a.k[]]", "n[\nassert secret n"],
        expect![[r#"
        n[(a[] | b[] ] | c[]
          (| (amb n {(| (amb a) (amb b))}) (amb c))
          at 2 `(`: this `(` is not closed: expected `)`, found `]`
        n[m[] | <a.k[]]
          (amb n (| (amb m) (send _ [a] (amb k))))
          at 8 `<`: this `<` is not closed: expected `,` or `>`, found `.`
        n[ ⏎ assert secret n
          (amb n) (assert secret n)
          at 1 `[`: this `[` is not closed: expected `]`, found the next item
    "#]],
    );
}

#[test]
fn processes() {
    let sources = [
        "a(x).\nB := 0",
        "a(x) b<x> | c",
        "a(x).$ b<x>",
        "a || b",
        "a(x).\" b<x> | c",
        "a<x y> | b(1) | c.",
        "new x,.x<>",
        "[x == y]a | [x <> y]b",
        "if x = y then a | b else c",
        "A := 0; A.b",
        "p(x) := 0",
        "n[a] | in n.b",
        "a<ā> | @ | 5",
        "a;\n| b\n| c",
    ];
    check(
        Pi,
        &sources,
        expect![[r#"
            a(x). ⏎ B := 0
              (recv a [x]) (def B [] 0)
              at 4 `.`: expected a process, found the next definition
            a(x) b<x> | c
              (| (recv a [x]) (send b [x]) (recv c []))
              at 5 `b`: expected `.`, `|`, `+` or `;`, found `b`
            a(x).$ b<x>
              (recv a [x] (send b [x]))
              at 5 `$`: expected a process, found `$`
            a || b
              (| (recv a []) (recv b []))
              at 3 `|`: expected a process, found another `|`: parallel composition is written with one bar. This file was read in the `native` dialect; to choose another, add a line such as `// mobilens: dialect piexplorer`
            a(x)." b<x> | c
              (| (recv a [x] (send b [x])) (recv c []))
              at 5 `"`: expected a process, found `"`
            a<x y> | b(1) | c.
              (| (send a [x y]) (recv b []) (recv c []))
              at 4 `y`: expected `,` or `>`, found `y`
              at 11 `1`: expected a name, found `1`
              at 17 `.`: expected a process, found the end of the file
            new x,.x<>
              (new [x] (send x []))
              at 6 `.`: expected a name, found `.`
            [x == y]a | [x <> y]b
              (| (test x=y (recv a [])) (test x=_ (recv b [])))
              at 4 `=`: expected a name, found another `=`: equality is written with one sign. This file was read in the `native` dialect; to choose another, add a line such as `// mobilens: dialect piexplorer`
              at 15 `<`: expected `=` or `!=`, found `<`
            if x = y then a | b else c
              (| (if x=y (recv a [])) (recv b []) (recv c []))
              at 20 `else`: this `else` has no `if`: put brackets around a `then` branch that uses `|` or `+`
            A := 0; A.b
              (def A [] 0) (| (call A []) (recv b []))
              at 9 `.`: nothing can follow a call: expected `|`, `+` or the end of the process, found `.`
            p(x) := 0
              (def p [x] 0)
              at 0 `p`: expected a name that starts with a capital letter for this definition, found `p`
            n[a] | in n.b
              (| (recv n []) (recv in [] (recv b [])))
              at 1 `[`: expected `<` or `(` after a channel, found `[`: a call starts with a capital letter, and ambients belong in `.amb` files
              at 10 `n`: expected `<` or `(` after a channel, found a name: capabilities belong in `.amb` files
            a<ā> | @ | 5
              (| (send a [a]) (@_ _))
              at 2 `ā`: an overbar marks the channel of an output: write this name without it
              at 10 `|`: expected the name of a label after `@`, found `|`
              at 12 `5`: expected a process, found `5`
            a; ⏎ | b ⏎ | c
              (recv a [])
              at 3 `|`: expected a definition, a process, a declaration or an assertion, found `|`
        "#]],
    );
    check(
        Ambients,
        &["c<a>.n[]", "n[].m[]", "<in a.>"],
        expect![[r#"
        c<a>.n[]
          (send _ [a] (amb n))
          at 0 `c`: messages in `.amb` files have no channel: expected `<M>`, `(x)`, `name[...]` or a capability such as `in n`
        n[].m[]
          (| (amb n) (amb m))
          at 3 `.`: nothing can follow an ambient: expected `|`, `+` or the end of the process, found `.`
        <in a.>
          (send _ [(path In:a)])
          at 6 `>`: expected a name, found `>`
    "#]],
    );
}

#[test]
fn declarations_and_assertions() {
    let sources = [
        "public a b;",
        "private a,\nc<a>",
        "assert secret\nnew s.0",
        "assert secrets s; a",
        "assert count(@a, @b) <= 1;",
        "assert count(@a) < 1",
        "assert count(@a) <= 99999999999999999999",
        "assert unreachable here",
        "assert origin(@l, x) in {a, b;",
    ];
    check(
        Pi,
        &sources,
        expect![[r#"
        public a b;
          (public [a b])
          at 9 `b`: expected `,` or `;`, found `b`
        private a, ⏎ c<a>
          (private [a]) (send c [a])
          at 9 `,`: expected a name, found `c`
        assert secret ⏎ new s.0
          (assert secret _) (new [s] 0)
          at 7 `secret`: expected a name, found `new`
        assert secrets s; a
          (assert _) (recv a [])
          at 7 `secrets`: expected a property (`secret`, `reachable`, `unreachable`, `count`, `bounded`, `origin`, `same_copy`, `race_free`, `never`, `progress`, `deadlock_free` or `agreement`), found `secrets`
        assert count(@a, @b) <= 1;
          (assert count @a None _)
          at 15 `,`: expected `+` or `)`, found `,`
        assert count(@a) < 1
          (assert count @a None _)
          at 17 `<`: expected `<=`, found `<`
        assert count(@a) <= 99999999999999999999
          (assert count @a None _)
          at 20 `99999999999999999999`: expected a number below 2^64, found `99999999999999999999`
        assert unreachable here
          (assert unreachable @_)
          at 19 `here`: expected a label such as `@here`, found `here`
        assert origin(@l, x) in {a, b;
          (assert origin @l x [a b] false)
          at 24 `{`: this `{` is not closed: expected `,` or `}`, found `;`
    "#]],
    );
}

#[test]
fn imports_and_co_capabilities() {
    check(
        Pi,
        &["import \"lib.pi\"; import \"b.pi\"\na"],
        expect![[r#"
            import "lib.pi"; import "b.pi" ⏎ a
              (import lib.pi) (import b.pi) (recv a [])
        "#]],
    );
    check(
        Ambients,
        &["n[in_ m.open_.k[] | out_ m]", "n[in_.k[]]", "n[open_ n]", "<in_ n>"],
        expect![[r#"
            n[in_ m.open_.k[] | out_ m]
              (amb n (| (CoIn m (CoOpen _ (amb k))) (CoOut m)))
            n[in_.k[]]
              (amb n (CoIn _ (amb k)))
              at 5 `.`: expected the name of the ambient that may pass, found `.`
            n[open_ n]
              (amb n (CoOpen _))
              at 8 `n`: `open_` takes no name: it lets the ambient around it be opened
            <in_ n>
              (send _ [(path )])
              at 1 `in_`: a co-capability cannot be sent: a path is made of `in`, `out` and `open`
        "#]],
    );
}

#[test]
fn control_characters_are_not_quoted() {
    for (source, shown) in [("a.\u{1b}", "U+001B"), ("a.\u{202e}", "U+202E"), ("a.\"\u{1b}\"", "quoted text")] {
        assert!(parse(source, Pi).errors()[0].message.ends_with(shown));
    }
}

#[test]
fn a_half_typed_item_leaves_the_others_whole() {
    let cases = [
        (Pi, "Mid(a, b) := new x, y.(a<x>.[x = b]@l b(z) + if x != y then !'c else Mid[a, b] | tau);"),
        (Pi, "assert origin(@l, x) in {a, context};"),
        (Ambients, "Mid(a) := (new n)n[in a.<out a.in b, c> | (x, y).x.open y];"),
    ];
    for (calculus, line) in cases {
        for cut in 0..line.len() {
            let source = format!("First := 0;\n{}\nLast(x) := First\nassert secret s", &line[..cut]);
            let parsed = parse(&source, calculus);
            let shown = render::file(&parsed.tree());
            assert!(shown.starts_with("(def First [] 0)"), "{source}");
            assert!(shown.ends_with("(def Last [x] (call First [])) (assert secret s)"), "{source}");
            assert!(parsed.errors().len() <= 1, "{source}: {:?}", parsed.errors());
        }
    }
}
