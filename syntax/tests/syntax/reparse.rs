//! After any edits, a reparse is the full parse. The seed is fixed; `PROPTEST_CASES` sets the length of the run.

use mobilens_syntax::{Calculus, Dialect, Parse, SyntaxKind, SyntaxNode, parse_as};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

/// A notation, with the items and operands that its files are made of.
#[derive(Debug, Clone, Copy)]
struct Sample {
    calculus: Calculus,
    dialect: Option<Dialect>,
    items: &'static [&'static str],
    operands: &'static [&'static str],
}

const COMMON_ITEMS: &[&str] =
    &["private a, b", "public c", "closed", "assert agreement", "assert count(@l) <= 2", "import \"x\""];

const fn sample(
    calculus: Calculus,
    dialect: Option<Dialect>,
    items: &'static [&'static str],
    operands: &'static [&'static str],
) -> Sample {
    Sample { calculus, dialect, items, operands }
}

const SAMPLES: &[Sample] = &[
    sample(
        Calculus::Pi,
        None,
        &["A := a<b>.A", "B(x) := x(y).(A | y<>)", "def C = a | b | c | d | e | f", "textbook_choice"],
        &[
            "0",
            "a",
            "A",
            "A<b>",
            "B(c)",
            "C.a",
            "a<b> + b(x)",
            "!a(x).(x | b)",
            "[a=b]c",
            "if a = b then c else d",
            "é<>@(1,2)",
        ],
    ),
    sample(
        Calculus::Pi,
        Some(Dialect::Pifra),
        &["P(a) = a'<b>.P(a)", "q = $x.x(y).0"],
        &["P(a)", "q", "a'<b>.0", "$x.a(y).0", "r"],
    ),
    sample(
        Calculus::Pi,
        Some(Dialect::Mwb),
        &["agent P(a) = 'a<b>.P<a>", "eq P Q", "(* c *) agent Q = t.0"],
        &["P<a>", "(^x)'x.0"],
    ),
    sample(
        Calculus::Pi,
        Some(Dialect::Piexplorer),
        &["def p(a) = a!b, p(a) || end", "def q = a?(x), end"],
        &["p(a)", "q", "a!b, end", "[a<>b]q"],
    ),
    sample(
        Calculus::Pi,
        Some(Dialect::PiSa),
        &["m := a![b;c]0", "n := (#x)m", "#global a b"],
        &["m", "a?[x;y]n", "(#b)m", "[a%b]0"],
    ),
    sample(
        Calculus::Ambients,
        None,
        &["A := n[in m.A]", "B(x) := open x | <x>"],
        &["0", "n[]", "A", "n[out m | (x).x]", "<in a.b>", "(#n)in_ n"],
    ),
    sample(
        Calculus::Spi,
        None,
        &["A(k) := c<senc(m, k)>", "assert secret k"],
        &[
            "A(k)",
            "let",
            "(a)",
            "c(x).let y = sdec(x, k) in end(y) else 0",
            "if (a, b) = c then 0",
            "Net((=a, x), =B).let =K = x in 0",
        ],
    ),
    sample(
        Calculus::Join,
        None,
        &["A := def x<u> | y<> |> u<> in x<a>"],
        &["A", "x<a>", "(def x<> |> 0 and y<> |> x<> in y<>)"],
    ),
    sample(
        Calculus::BioAmbients,
        None,
        &["A := enter n.A + merge+ m"],
        &["A", "[]", "c[accept n | s2s c!m]", "local c?x.0"],
    ),
];

const WORDS: &str = "a A B C q r 0 é ( ( ) ) [ ] < > { . , ; ; | | || |> + (+) ! ? * @ # ' = := $ % \\ \" “ ” // /* */ (* *) \n \n \r \0 \
    new in if then else let def and agent assert public private closed import main=> x\u{304}a a![ A( a'<b> (^x) $x.a \
    //mobilens:dialect,pifra\n //mobilens:allow\n";

#[derive(Debug, Clone)]
enum Change {
    Insert(&'static str),
    Delete(usize),
    Paste(Index, usize),
    Undo,
}

fn change() -> impl Strategy<Value = Change> {
    prop_oneof![
        6 => select(WORDS.split(' ').chain([" "]).collect::<Vec<_>>()).prop_map(Change::Insert),
        3 => (1..3_usize).prop_map(Change::Delete),
        1 => (1..60_usize).prop_map(Change::Delete),
        2 => (any::<Index>(), 1..60_usize).prop_map(|(from, length)| Change::Paste(from, length)),
        4 => Just(Change::Undo),
    ]
}

fn file(sample: Sample) -> impl Strategy<Value = String> {
    let bar = select(&[" | ", "|", "\n| ", " | // note\n", " /* note */ | "][..]);
    let operands = prop::collection::vec((select(sample.operands), bar), 0..40);
    let system =
        operands.prop_map(|all| all.iter().flat_map(|&(operand, bar)| [operand, bar]).collect::<String>() + "0");
    let item = prop_oneof![
        6 => select(sample.items).prop_map(String::from),
        4 => select(COMMON_ITEMS).prop_map(String::from),
        1 => select(sample.operands).prop_map(String::from),
        2 => (select(&["", "", "Main := "][..]), system).prop_map(|(head, system)| head.to_owned() + &system),
    ];
    let end = select(&[";\n", ";\n", "\n", "; ", ";", "; // note\n\n"][..]);
    prop::collection::vec((item, end), 0..50).prop_map(|all| all.into_iter().map(|(item, end)| item + end).collect())
}

/// Each change is made where the last one was, or at another place.
fn check(text: &str, calculus: Calculus, setting: Option<Dialect>, changes: &[(Option<Index>, Change)]) {
    let (mut text, mut history, mut cursor) = (text.to_owned(), Vec::new(), 0);
    let mut parse = parse_as(&text, calculus, setting);
    for (place, change) in changes {
        let mut chars: Vec<_> = text.chars().collect();
        cursor = place.map_or(cursor.min(chars.len()), |place| place.index(chars.len() + 1));
        match change {
            Change::Insert(word) => {
                chars.splice(cursor..cursor, word.chars());
                cursor += word.chars().count();
            }
            Change::Delete(count) => _ = chars.drain(cursor..chars.len().min(cursor + count)),
            Change::Paste(from, count) => {
                _ = chars.splice(cursor..cursor, text.chars().skip(from.index(text.len() + 1)).take(*count));
            }
            Change::Undo => chars = history.pop().unwrap_or(chars),
        }
        if !matches!(change, Change::Undo) {
            history.push(text.chars().collect());
        }
        let edited = String::from_iter(chars);
        parse = parse.reparse(&text, &edited, calculus, setting);
        let full = parse_as(&edited, calculus, setting);
        assert_eq!(parse, full, "from\n{text}\nto\n{edited}");
        text = edited;
    }
}

fn changes() -> impl Strategy<Value = Vec<(Option<Index>, Change)>> {
    prop::collection::vec((prop::option::weighted(0.6, any::<Index>()), change()), 1..24)
}

fn sample_and_file() -> impl Strategy<Value = (Sample, String)> {
    select(SAMPLES).prop_flat_map(|sample| (Just(sample), file(sample)))
}

/// The items, with the operands of those that are a `|` after them.
fn items_and_operands(parse: &Parse) -> Vec<SyntaxNode> {
    let operands =
        |item: &SyntaxNode| item.children().filter(|it| it.kind() == SyntaxKind::Parallel).flat_map(|it| it.children());
    parse.syntax().children().flat_map(|item| [item.clone()].into_iter().chain(operands(&item))).collect()
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(2005),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn edits_of_models((sample, text) in sample_and_file(), is_set: bool, changes in changes()) {
        check(&text, sample.calculus, sample.dialect.filter(|_| is_set), &changes);
    }

    #[test]
    fn edits_of_arbitrary_tokens(
        sample in select(SAMPLES),
        words in prop::collection::vec(select(WORDS.split(' ').collect::<Vec<_>>()), 0..60),
        changes in changes(),
    ) {
        check(&words.join(" "), sample.calculus, sample.dialect, &changes);
    }

    #[test]
    fn a_comment_leaves_all_other_nodes_shared((sample, text) in sample_and_file(), place: Index) {
        let old = parse_as(&text, sample.calculus, sample.dialect);
        let nodes = items_and_operands(&old);
        prop_assume!(!nodes.is_empty());
        let offset = place.get(&nodes).text_range().end();
        let edited = format!("{} /* new */ {}", &text[..offset.into()], &text[offset.into()..]);
        let new = old.reparse(&text, &edited, sample.calculus, sample.dialect);
        prop_assert_eq!(items_and_operands(&new).len(), nodes.len());
        for (old, new) in nodes.iter().zip(items_and_operands(&new)) {
            let holds_edit = old.text_range().start() < offset && offset < old.text_range().end();
            prop_assert!(holds_edit || std::ptr::eq(old.green(), new.green()), "{old} in\n{edited}");
        }
    }
}

/// Each edit changes how distant text is read.
#[test]
fn effects_at_a_distance() {
    let (items, operands) = ("D := a<b>;\n".repeat(40), "a | ".repeat(80));
    let (names, words) = ("private a, b;\n".repeat(40), "closed ".repeat(80));
    let cases = [
        (format!("§ := 0;\n{items}A<b>"), "B", "A"),
        (format!("{operands}§ | {operands} b) | {operands}0"), "a", "(a"),
        (format!("{operands}§ | {operands} b) | {operands}0"), "a.", "a"),
        (format!("a(x | {operands}§ | {operands}0"), "a", "a)"),
        (format!("a \" | {operands}§ | {operands}0"), "a", "\""),
        (format!("{items}§\n{items}"), "", "/*"),
        (format!("{items}§\n{items}"), "", "// mobilens: dialect pifra"),
        (format!("{items}§\n{items}"), "", "textbook_choice;"),
        (format!("{items}§\n{items}E := a\u{304}bc"), "", "public bc;"),
        (format!("{names}§\n{names}"), "", "P = $x.0"),
        (format!("a![\n{names}§\n{names}"), "", "] (#x)0"),
        (format!("{items}§ {words} B := 0;\n{items}"), "", "A("),
        (format!("{}§", "p(a).\n".repeat(80)), "0", "main => q."),
    ];
    for (text, one, other) in cases {
        let (one, other) = (text.replace('§', one), text.replace('§', other));
        for (old, new) in [(&one, &other), (&other, &one)] {
            let reparsed = parse_as(old, Calculus::Pi, None).reparse(old, new, Calculus::Pi, None);
            assert_eq!(reparsed, parse_as(new, Calculus::Pi, None), "{new}");
        }
    }
}

#[test]
fn a_deep_item_beside_the_edit_is_shared() {
    let text = format!("{}A := {}0;\nB := b;\n", "closed;\n".repeat(4000), "a.".repeat(4900));
    let (old, edited) = (parse_as(&text, Calculus::Pi, None), text.replace(":= b", ":= c"));
    let new = old.reparse(&text, &edited, Calculus::Pi, None);
    assert_eq!(new, parse_as(&edited, Calculus::Pi, None));
    assert!(std::ptr::eq(items_and_operands(&old)[4000].green(), items_and_operands(&new)[4000].green()));
}
