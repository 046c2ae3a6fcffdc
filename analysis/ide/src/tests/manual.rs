//! `docs/diagnostics.md` and `docs/assertions.md` match the code.

use super::{FILE, analyse, codes};
use crate::{Code, Report};

const MANUAL: &str = include_str!("../../../../docs/diagnostics.md");
const ASSERTIONS: &str = include_str!("../../../../docs/assertions.md");

/// These take a file that is too large to print.
const WITHOUT_EXAMPLE: [Code; 2] = [Code::Limit, Code::Incomplete];

fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    MANUAL.split("\n## ").skip(1).map(|section| section.split_once('\n').unwrap())
}

fn examples(section: &str) -> Vec<String> {
    let blocks = section.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    blocks.map(|(language, text)| format!("/*{language}*/{text}")).collect()
}

#[test]
fn each_code_has_one_section() {
    let mut documented: Vec<_> = sections().map(|(heading, _)| Code::from_name(heading).expect(heading)).collect();
    documented.sort();
    assert_eq!(documented, Code::ALL);
}

#[test]
fn each_example_gives_its_code() {
    for (heading, section) in sections() {
        let examples = examples(section);
        assert_eq!(examples.is_empty(), WITHOUT_EXAMPLE.iter().any(|code| code.name() == heading), "{heading}");
        for example in examples {
            let mut codes = codes(&example);
            if heading == Code::Deadlock.name() {
                codes = searched(&example).diagnostics.iter().map(|it| it.code.name()).collect();
            }
            assert!(codes.contains(&heading), "{example} gives {codes:?}");
        }
    }
}

fn searched(text: &str) -> Report {
    analyse(text).searched_report(FILE).unwrap()
}

#[test]
fn each_assertion_has_the_verdict_that_its_comment_gives() {
    for example in examples(ASSERTIONS) {
        let noted: Vec<_> = example.lines().filter_map(|line| Some(line.split_once("; // ")?.1)).collect();
        let found: Vec<_> = searched(&example).assertions.iter().map(|it| it.verdict.name()).collect();
        assert!(!noted.is_empty() && found == noted, "{example} gives {found:?}");
    }
}

#[test]
fn each_kind_of_assertion_has_a_section() {
    let error = &searched("assert nonsense;").diagnostics[0].message;
    let kinds = error.split_once(')').unwrap().0.split('`').skip(1).step_by(2);
    assert!(kinds.eq(ASSERTIONS.lines().filter_map(|line| line.strip_prefix("## "))), "{error}");
}

#[test]
fn the_example_of_allowing_is_quiet() {
    let [example] = &examples(MANUAL.split("\n## ").next().unwrap())[..] else { panic!("expected one example") };
    assert_eq!(codes(example), [""; 0]);
}

#[test]
fn a_file_that_is_too_deep_gives_limit() {
    assert!(codes(&"tau.".repeat(2 * mobilens_syntax::MAX_DEPTH)).contains(&"limit"));
}

#[test]
fn a_file_with_too_many_expansions_gives_incomplete() {
    let doublings: String = (1..=40).map(|level| format!("A{level} := A{0} | A{0};\n", level - 1)).collect();
    assert!(codes(&format!("A0 := a<>;\n{doublings}A40 | new k.net<k>")).contains(&"incomplete"));
    let allowed = format!("// mobilens: allow-file leak\nA0 := a<>;\n{doublings}A40 | new k.net<k>");
    assert!(!codes(&allowed).contains(&"incomplete"));
}
