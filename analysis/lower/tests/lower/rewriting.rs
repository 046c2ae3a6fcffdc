//! Formatting and converting never change the model. The seed is fixed; `PROPTEST_CASES` sets the length of the run.

use mobilens_syntax::{Calculus, Dialect, SyntaxKind, format, parse, to_native};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::Lowered;

/// A grammar. `P` is a process and `n` a name; a space may become any gap, and `_` is one that keeps the line.
struct Notation {
    calculus: Calculus,
    dialect: Dialect,
    file: &'static str,
    leaves: &'static str,
    forms: &'static str,
}

const NOTATIONS: [Notation; 6] = [
    Notation {
        calculus: Calculus::Pi,
        dialect: Dialect::Native,
        file: "#global_a_b; def_A_[_x_]_= P ;\nB_≜ P ; P ; assert_count_(_@l_)_<=_1",
        leaves: "0§A_<_n_>§B§n_!§'n§ā§āx§c̄xy§n_?§C_!_n§C_?§τ§n@(0,-1)",
        forms: "P | P§P ‖ P§P + P§P ⊕ P§( P )§* P§νx P§( nu_x ) P§new ( x , y ) . P§( new x in ( P ) )§[ n ≠ n ] P§\
            if n = n then ( P ) else P§n_⟨ n , n ⟩ . P§n_?_x . P§n_( y ) . P§tau . P§@l n_!_[ n ] . P",
    },
    Notation {
        calculus: Calculus::Ambients,
        dialect: Dialect::Native,
        file: "A_(_x_)_:= P ; P ; assert_never_a_inside_b",
        leaves: "0§A_(_in_n_._n_)§n_[ ]§< n >§open=",
        forms: "P | P§P + P§! P§(# x ) P§new x , y . P§n_[ P ]§in_n . P§out=_n . P§( x ) . P§@l < out_n > . P§x . P",
    },
    Notation {
        calculus: Calculus::Pi,
        dialect: Dialect::Pifra,
        file: "p_(_x_)_= P\nB_= P\n$x.( P )\nassert_secret_x",
        leaves: "0§p_(_n_)§B",
        forms: "P | P§P + P§( P )§$ x . P§n'_< n > . P§C_( y ) . P§[ n != n ] P§@l n_( x ) . P",
    },
    Notation {
        calculus: Calculus::Pi,
        dialect: Dialect::Mwb,
        file: "agent_A_(_x_)_= P (* */ *)\nstep_A<a>\nagent_B_= (^x) P",
        leaves: "0§A_<_n_>§A_(_n_)§'n§t",
        forms: "P | P§P + P§( P )§( *'n )§(^ x , y ) P§'n_< n > . P§n_( y ) . P§[ n = n ] P§@l t . P§\
            [ n = n , n # n ] ( P )§( [ n = n ] ( P ) , P )§(~x) P§n_( ~v ) . '~v_< a$ > . P§new_( x ) . P",
    },
    Notation {
        calculus: Calculus::Pi,
        dialect: Dialect::Piexplorer,
        file: "def_p_(_x_)_= P\ndef_B_(_)_= [a<>b] P",
        leaves: "0§end§p_(_n_)§n_!_n",
        forms: "P || P§P + P§( P )§new_( x ) P§n_!_n . P§n_?_( y ) , P§[ n <> n ] P§@l tau . P",
    },
    Notation {
        calculus: Calculus::Pi,
        dialect: Dialect::PiSa,
        file: "p_(_x_)_:= P ;\nB_:= P ;\n(#y) P ;;",
        leaves: "0§p_(_n_)§( B )§n_!_[ ]",
        forms: "P | P§P + P§( P )§(# x ) P§n_!_[ n , n ] P§* n_?_[ x ; y ] P§[ n % n ] P§@l a_?_[ a ] P",
    },
];

/// Expands a pattern, making each decision with the next of `dice`.
fn expand(notation: &Notation, pattern: &str, depth: usize, dice: &mut impl Iterator<Item = usize>) -> String {
    let mut text = String::new();
    for (at, c) in pattern.char_indices() {
        let mut pick = |options: &'static str| {
            let options: Vec<_> = options.split('§').collect();
            options[dice.next().unwrap_or(0) % options.len()]
        };
        let (before, after) = (&pattern[..at], &pattern[at + c.len_utf8()..]);
        let is_alone = !before.ends_with(char::is_alphabetic) && !after.starts_with(char::is_alphabetic);
        match c {
            'P' => {
                let form = pick(if depth == 0 { notation.leaves } else { notation.forms });
                text += &expand(notation, form, depth.saturating_sub(1), dice);
            }
            'n' if is_alone => text += pick("a§b§x§y"),
            ' ' => text += pick(" § § §  §\t§\n§\r\n\r\n\r\n   § /* c */ § // c \n"),
            '_' => text += pick(" §  "),
            '=' if before.ends_with("open") || before.ends_with("out") => text.push('_'),
            _ => text.push(c),
        }
    }
    text
}

/// The tokens and comments, each with whether it starts a line.
fn tokens(text: &str, calculus: Calculus) -> Vec<(SyntaxKind, String, bool)> {
    let parsed = parse(text, calculus);
    let all = parsed.syntax().descendants_with_tokens().filter_map(|element| element.into_token());
    let shown = all.filter(|token| token.kind() != SyntaxKind::Whitespace).map(|token| {
        let before = text[..token.text_range().start().into()].trim_end_matches([' ', '\t']);
        (token.kind(), token.text().trim_end().to_owned(), before.is_empty() || before.ends_with('\n'))
    });
    shown.collect()
}

fn check(notation: &Notation, text: &str) {
    let calculus = notation.calculus;
    let models = |text| Lowered::new(calculus, text).systems.into_iter().map(|it| it.model).collect::<Vec<_>>();
    let comments = |text| tokens(text, calculus).iter().filter(|(kind, ..)| kind.is_trivia()).count();
    assert_eq!(parse(text, calculus).errors(), [], "{text}");

    let formatted = format(text, calculus, None).expect("well formed");
    assert_eq!(format(&formatted, calculus, None).as_ref(), Ok(&formatted));
    assert_eq!(tokens(&formatted, calculus), tokens(text, calculus));
    assert_eq!([text, &formatted].map(|it| parse(it, calculus).dialect()), [notation.dialect; 2], "{text}");
    assert!(models(&formatted) == models(text), "{text}\n{formatted}");

    let native = to_native(text, calculus, None).unwrap_or_else(|error| panic!("{text}\n{error:?}"));
    assert_eq!(parse(&native, calculus).dialect(), Dialect::Native);
    assert_eq!(comments(&native), comments(text));
    assert!(models(&native) == models(text), "{text}\n{native}");
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1999), failure_persistence: None, max_shrink_iters: 0, cases: Config::default().cases / 4, ..Config::default() })]

    #[test]
    fn rewriting_keeps_the_model(depth in 0..4_usize, dice in prop::collection::vec(0..10_000_usize, 400)) {
        for notation in &NOTATIONS {
            check(notation, &expand(notation, notation.file, depth, &mut dice.iter().copied()));
        }
    }
}
