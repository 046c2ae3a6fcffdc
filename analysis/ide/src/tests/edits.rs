//! Seeded models of several parts.

use fastrand::Rng;
use mobilens_db as db;
use mobilens_db::{Database, File, Stage};
use mobilens_model::sorted;
use mobilens_prove::{Budget, Verdict};

use crate::{Calculus, Options};

/// Processes with a label `L`, that may share the names `A` and `B` with others.
const PIECES: [&str; 9] = [
    "new k.@L A<k>",
    "A(x).@L B<x>",
    "!A().@L B<>",
    "(A<> | A().@L tau.A<>)",
    "new c.(c<A> | c<B> | @L c(x))",
    "new c.(c<> | !c().(@L c<> | c<>))",
    "new c.(c<> | !c().@L tau.c<>)",
    "new c.(@L c<c> | c())",
    "[A = B]@L tau",
];
const CLAIMS: [&str; 6] =
    ["count(@L) <= 1", "count(@L + @l0) <= 1", "unreachable @L", "bounded @L", "secret A", "race_free B"];
const NAMES: [&str; 6] = ["a", "b", "d", "e", "f", "net"];

/// A process and an assertion about it.
fn piece(random: &mut Rng, index: usize) -> [String; 2] {
    let [a, b] = [(); 2].map(|()| NAMES[random.usize(..NAMES.len())]);
    let claim = CLAIMS[random.usize(..CLAIMS.len())].replace("secret A", "secret a");
    [PIECES[random.usize(..PIECES.len())], &claim]
        .map(|text| text.replace('A', a).replace('B', b).replace('L', &format!("l{index}")))
}

fn text(pieces: &[[String; 2]]) -> String {
    let processes: String = pieces.iter().map(|[process, _]| format!("| {process}\n")).collect();
    let claims: String = pieces.iter().map(|[_, claim]| format!("assert {claim};\n")).collect();
    format!("private a, b, d, e, f;\n0\n{processes};\n{claims}")
}

#[test]
fn the_parts_together_have_the_facts_of_the_whole() {
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let text = text(&(0..random.usize(2..6)).map(|index| piece(random, index)).collect::<Vec<_>>());
        let db = Database::default();
        let system = db::analysed(
            &db,
            db::whole(&db, File::new(&db, text.as_str().into(), Calculus::Pi, Options::default())),
            Stage::Proofs,
        )
        .systems[0];
        let (parts, whole) = (system.facts, mobilens_prove::prove(system.model, Budget::default(), &|| ()));
        macro_rules! assert_same {
            ($facts:ident => $($view:expr),*) => {$(
                assert_eq!({ let $facts = parts; $view }, { let $facts = &whole; $view }, "{text}");
            )*};
        }
        let own = || system.model.actions.ids().filter(|&action| system.model.is_own(action));
        assert_same!(facts =>
            facts.verdicts.iter().map(|it| matches!(it, Verdict::Proved(_))).collect::<Vec<_>>(),
            sorted(facts.leaks.iter().map(|it| it.origin.0)),
            sorted(facts.races.iter().map(|it| it.contested[0].0)),
            sorted(facts.growths.iter().map(|it| it.cause.0)),
            sorted(facts.mismatches.iter().map(|it| it.output.0)),
            own().map(|it| (facts.is_offered(it), facts.fires(it), facts.partners(&[it]))).collect::<Vec<_>>()
        );
    }
}
