//! The notation of `.spi`, `.join` and `.bio`.

use expect_test::expect;
use mobilens_syntax::Calculus::{BioAmbients, Join, Spi};
use mobilens_syntax::{Calculus, format, parse, to_native};

use crate::render::{check, check_same, file};

#[test]
fn spi_has_terms_bindings_and_events() {
    let sources = [
        "c<(a, pk(k))>.let (x, y) = adec(m, k) in begin(x).end(x, y) else 0 | d!hash(a)",
        "c(m).\nlet (x, y) = m in\nlet K = sdec(x, y) in if (x, y) = hash(K) then let<x>",
        "c<sdec(m, k)>",
        "c<senc(a, b, k)>",
        "c<mac(a)>",
        "let x = in c<x>",
        "let x = a c<x>",
        "end()",
    ];
    check(
        Spi,
        &sources,
        expect![[r#"
            c<(a, pk(k))>.let (x, y) = adec(m, k) in begin(x).end(x, y) else 0 | d!hash(a)
              (| (send c [[a pk[k]]] (let [x y] adec[m k] (Begin [x] (End [x y])) 0)) (send d [hash[a]]))
            c(m). ⏎ let (x, y) = m in ⏎ let K = sdec(x, y) in if (x, y) = hash(K) then let<x>
              (recv c [m] (let [x y] m (let K sdec[x y] (if [x y]=hash[K] (send let [x])))))
            c<sdec(m, k)>
              (send c [sdec[m k]])
              at 2 `sdec`: `sdec` can fail, so it belongs in a `let`: write `let x = sdec(...) in ...`
            c<senc(a, b, k)>
              (send c [senc[a b k]])
              at 2 `senc`: `senc` takes 2 arguments, but has 3: put several terms in a tuple, as in `(a, b)`
            c<mac(a)>
              (send c [_[a]])
              at 2 `mac`: expected `pk`, `senc`, `aenc`, `sign` or `hash` before `(`, found `mac`
            let x = in c<x>
              (let x _ (send c [x]))
              at 8 `in`: expected a term, found `in`
            let x = a c<x>
              (let x a (send c [x]))
              at 10 `c`: expected `in`, found `c`
            end()
              (End [])
              at 3 `(`: an event needs a term to agree on, as in `begin(M)`
        "#]],
    );
}

#[test]
fn patterns_and_destructors_nest() {
    let sources = [
        "net((=a, x), y).let (=tag, (k, n)) = sdec(checksign(m, pk(ca)), key) in 0 else 0",
        "let =hash(sdec(m, k)) = (getmessage(s), b) in c?((x), =x)",
        "net(=a)\nNet(=a, =B).0\nNet(x, =a).0\nlet (=a, X) = m in\nlet =K = m in let =\nk = m in 0",
        "c(m).\nif (a, b) = m then 0",
        "let(=a).let((x, y))",
        "c(hash(x), y)",
        "c(=, ())",
        "let = m in 0",
        "let x = sdec(sdec(m), k) in c<hash(sdec(x, k))>",
        "new (x, =a).0",
    ];
    check(
        Spi,
        &sources,
        expect![[r#"
            net((=a, x), y).let (=tag, (k, n)) = sdec(checksign(m, pk(ca)), key) in 0 else 0
              (recv net [[=a x] y] (let [=tag [k n]] sdec[checksign[m pk[ca]] key] 0 0))
            let =hash(sdec(m, k)) = (getmessage(s), b) in c?((x), =x)
              (let =hash[sdec[m k]] [getmessage[s] b] (recv c [[x] =x]))
            net(=a) ⏎ Net(=a, =B).0 ⏎ Net(x, =a).0 ⏎ let (=a, X) = m in ⏎ let =K = m in let = ⏎ k = m in 0
              (recv net [=a]) (recv Net [=a =B] 0) (recv Net [x =a] 0) (let [=a X] m (let =K m (let =k m 0)))
            c(m). ⏎ if (a, b) = m then 0
              (recv c [m] (if [a b]=m 0))
            let(=a).let((x, y))
              (recv let [=a] (recv let [[x y]]))
            c(hash(x), y)
              (recv c [y])
              at 2 `hash`: a pattern takes only tuples apart: compare with `=hash(...)`, or bind a name and open it with `let`
            c(=, ())
              (recv c [=_ []])
              at 3 `,`: expected a term, found `,`
            let = m in 0
              (let _ m 0)
              at 4 `=`: expected a name, found `=`
            let x = sdec(sdec(m), k) in c<hash(sdec(x, k))>
              (let x sdec[sdec[m] k] (send c [hash[sdec[x k]]]))
              at 13 `sdec`: `sdec` takes 2 arguments, but has 1
            new (x, =a).0
              (new [x a] 0)
              at 8 `=`: expected a name, found `=`
        "#]],
    );
    assert!(!parse("c(=a)", Calculus::Pi).errors().is_empty());
}

#[test]
fn an_agreement_takes_a_label_on_its_line() {
    let sources =
        ["assert agreement @l; assert injective agreement @l", "assert agreement\n@l end(a)", "assert agreement @"];
    check(
        Spi,
        &sources,
        expect![[r#"
        assert agreement @l; assert injective agreement @l
          (assert agreement false @l) (assert agreement true @l)
        assert agreement ⏎ @l end(a)
          (assert agreement false) (@l (End [a]))
        assert agreement @
          (assert agreement false @_)
          at 17 `@`: expected the name of a label after `@`, found the end of the file
    "#]],
    );
}

#[test]
fn the_parts_of_a_def_extend_as_far_as_they_can() {
    let sources = [
        "def a<x> | b<> |> def c<> |> 0 in c<> | x<> and @l a<y> |> in<y> in a<b> | b<>",
        "def A(x) := x<>; def f<> |> A(f) in f<>",
        "c(x).x<>",
        "a<>.b<>",
        "def a<x> x<> in a<b>",
        "def a<x> |> x<>; b<>",
        "def a<> |> and in 0",
    ];
    check(
        Join,
        &sources,
        expect![[r#"
        def a<x> | b<> |> def c<> |> 0 in c<> | x<> and @l a<y> |> in<y> in a<b> | b<>
          (def [a b a] (on a[x] b[] (def [c] (on c[] 0) (| (send c []) (send x [])))) (@l (on a[y] (send in [y]))) (| (send a [b]) (send b [])))
        def A(x) := x<>; def f<> |> A(f) in f<>
          (def A [x] (send x [])) (def [f] (on f[] (call A [f])) (send f []))
        c(x).x<>
          (recv c [x] (send x []))
          at 0 `c`: there are no inputs in `.join` files: send with `x<a>`, and receive with `def x<u> |> P in Q`
        a<>.b<>
          (send a [] (send b []))
          at 3 `.`: nothing can follow a message in a `.join` file: write `|` in place of `.`
        def a<x> x<> in a<b>
          (def [a] (on a[x] (send x [])) (send a [b]))
          at 9 `x`: expected `|` and another message, or `|>`, found `x`
        def a<x> |> x<>; b<>
          (def [a] (on a[x] (send x []))) (send b [])
          at 15 `;`: expected `and` and another rule, or `in` and a process, found `;`
        def a<> |> and in 0
          (def [a] (on a[] _) 0)
          at 11 `and`: expected a process, found `and`
          at 15 `in`: expected a message to wait for, such as `x<u>`, found `in`
    "#]],
    );
    let spellings = ["def a<x> |> 0 and b<> |> a<b> in b<>", "def a(x) ▷ 0 ∧ b⟨⟩ ▷ a!b in b!"];
    check_same(Join, "(def [a b] (on a[x] 0) (on b[] (send a [b])) (send b []))", &spellings);
}

#[test]
fn bio_has_compartments_capabilities_and_directions() {
    let sources = [
        "cell[merge+ a + merge- b.[] | [x = y]expel c] | [s2s c<a>.c2p c?x | p2c d()]",
        "c<a>",
        "merge a",
        "a[in b]",
        "[enter]",
    ];
    check(
        BioAmbients,
        &sources,
        expect![[r#"
        cell[merge+ a + merge- b.[] | [x = y]expel c] | [s2s c<a>.c2p c?x | p2c d()]
          (| (amb cell (| (+ (merge+ a) (merge- b (amb _))) (test x=y (expel c)))) (amb _ (| (send:s2s c [a] (recv:c2p c [x])) (recv:p2c d []))))
        c<a>
          (send c [a])
          at 0 `c`: a message in a `.bio` file needs a direction: write `local`, `s2s`, `p2c` or `c2p` before it
        merge a
          (_ a)
          at 6 `a`: expected `+` or `-` after `merge`, found `a`
        a[in b]
          (amb a (tau))
          at 2 `in`: expected a capability such as `enter n`, a message such as `local c<a>`, or a compartment, found `in`
        [enter]
          (amb _ (enter _))
          at 6 `]`: expected the name that pairs this capability with its counterpart, found `]`
    "#]],
    );
}

#[test]
fn formatting_and_respelling_keep_the_meaning() {
    let sources = [
        (Spi, "c(m).let(x,y)=sdec( m,k )in\nbegin( x ).c<(x,pk (y))>else[hash(x)=(a,b)]c!pk(a).end?x"),
        (Spi, "c((= a,x),=( b,x )).let=hash(x)=y in\nlet(=a,(k,n))=sdec(getmessage( m ),k)in\nc?< =a>.c?[=b]"),
        (Join, "def a<x>|b<>|>\ndef c<>|>x<>\nand d(y)▷c<>\nin c<>\n   and e<>|>\nb<>\n|b<>\n in(a<b>|b<>)"),
        (BioAmbients, "cell [ merge +a+merge- b.[ ]\n|@l[local 'c<a>]]"),
    ];
    let mut shown = String::new();
    for (calculus, source) in sources {
        let formatted = format(source, calculus, None).unwrap();
        assert_eq!(format(&formatted, calculus, None).unwrap(), formatted);
        for text in [&formatted, &to_native(source, calculus, None).unwrap()] {
            assert_eq!(file(&parse(text, calculus).tree()), file(&parse(source, calculus).tree()), "{text}");
        }
        shown += &formatted;
    }
    expect![[r#"
        c(m).let (x, y) = sdec(m, k) in
          begin(x).c<(x, pk(y))> else [hash(x) = (a, b)]c!pk(a).end?x
        c((=a, x), =(b, x)).let =hash(x) = y in
          let (=a, (k, n)) = sdec(getmessage(m), k) in
          c?< =a>.c?[=b]
        def a<x> | b<> |>
          def c<> |> x<>
          and d(y) ▷ c<>
          in c<>
        and e<> |>
          b<>
        | b<>
        in (a<b> | b<>)
        cell[merge+ a + merge- b.[]
        | @l [local 'c<a>]]
    "#]]
    .assert_eq(&shown);
}

#[test]
fn each_calculus_has_its_own_row() {
    for calculus in Calculus::ALL {
        assert_eq!(Calculus::from_extension(calculus.extension()), Some(calculus));
        assert_eq!(Calculus::from_language_id(calculus.language_id()), Some(calculus));
        let (line, (opener, closer)) = (calculus.line_comment(), calculus.block_comment());
        let comments = parse(&format!("{line} a\n{opener} b\nc {closer}"), calculus);
        assert_eq!((comments.errors(), comments.tree().items().count()), (&[][..], 0));
    }
}
