//! Files in other languages that have our extensions.

use mobilens_syntax::Calculus::{self, Pi, Spi};
use mobilens_syntax::{ErrorKind, parse};

use crate::dialects::SAMPLES;

fn is_foreign(text: &str, calculus: Calculus) -> bool {
    let parsed = parse(text, calculus);
    assert_eq!(parsed.syntax().to_string(), text);
    let is_foreign = parsed.errors().iter().any(|error| error.kind == ErrorKind::Foreign);
    assert!(!is_foreign || parsed.errors().len() == 1);
    is_foreign
}

const PICAT: [&str; 8] = [
    "import util.\n",
    "main => println(\"new k.c<k>\").",
    "main =>\n  N = 3,\n  foreach(I in 1..N) S := S + I end.",
    "go ?=>\n  member(X, [1, 2]), writeln(X), fail.\ngo => true.\n",
    "/* Sums. */\nmodule sums.\nimport cp, util.\n\ntable\nsum([]) = 0.\nsum([H|T]) = H + sum(T).\n",
    "% A graph; c<k> is no code.\nedge(1, 2).\n",
    "edge(1, 2).\nedge(2, 3).\nedge(3, 1).\n",
    "path(X, Y) :- edge(X, Y). % one step\nword([C|Cs]) --> [C], {C != '%'}, word(Cs).\n",
];

const SPIM: [&str; 3] = [
    "(* A decay; new k.c<k> *)\ndirective sample 10.0 1000\ndirective plot A()\nlet A() = delay@0.5; ()\nrun 100 of A()",
    "new c@1.0 : chan\nrun (!c | ?c)",
    "val rate = 0.1\nnew bind : chan(chan)\nlet A() = do ?bind(x); A() or delay@rate\nrun A()",
];

#[test]
fn picat_and_spim_are_recognised_by_their_own_extension() {
    for text in PICAT {
        assert!(is_foreign(text, Pi) && !is_foreign(text, Spi), "{text}");
    }
    for text in SPIM {
        assert!(is_foreign(text, Spi) && !is_foreign(text, Pi), "{text}");
    }
}

#[test]
fn a_dialect_comment_overrides_it() {
    for (text, calculus) in [(PICAT[1], Pi), (SPIM[1], Spi)] {
        assert!(!is_foreign(&format!("// mobilens: dialect native\n{text}"), calculus));
    }
}

#[test]
fn a_model_with_errors_is_not_foreign() {
    let models = [
        "% one\n% two\n% three\na(x).\nb(y).",
        "% a comment\nA := a(X).",
        "import util.\nnew k.c<k>;",
        "import lib.pi\na(x).0",
        "import util.\na(x).b(y)",
        "a(x) => b<x>.",
        "a(x) => b(y)",
        "main => a(x).\nassert deadlock_free;",
        "// main => go.\n/* import util. */ a(x).",
    ];
    for text in models {
        assert!(!is_foreign(text, Pi), "{text}");
    }
    for text in ["new a : chan; new b : chan; new c : chan; a(x)", "directive sample 1.0\nnew k.c<k>", "new c@l.0"] {
        assert!(!is_foreign(text, Spi), "{text}");
    }
    for (_, text) in SAMPLES {
        for cut in 0..text.len() {
            let (before, after) = text.split_at(cut);
            for slip in ["=>", "?=>", ":-", "%", ".\n"] {
                assert!(!is_foreign(&format!("{before}{slip}{after}"), Pi), "{before}{slip}{after}");
            }
            assert!(!is_foreign(&format!("% about\n{before}."), Pi), "{before}");
        }
    }
}
