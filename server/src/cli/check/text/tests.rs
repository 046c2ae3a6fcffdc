use expect_test::expect;
use mobilens_ide::{Related, Report};

use super::*;
use crate::cli::flags::Flags;
use crate::cli::model::Model;
use crate::workspace::size_limit;
use crate::workspace::source::Source;

/// Prints one diagnostic with these ranges, of which the first is the primary one.
fn print(text: &str, ranges: &[(usize, usize)]) -> String {
    let range = |&(start, end): &(usize, usize)| TextRange::new((start as u32).into(), (end as u32).into());
    let diagnostic = Diagnostic {
        title: "title".into(),
        message: "Message.".into(),
        label: "label".into(),
        range: range(&ranges[0]),
        related: ranges[1..].iter().map(|it| Related { range: range(it), message: "related".into() }).collect(),
        ..size_limit::too_large().diagnostics.remove(0)
    };
    let report = Report { diagnostics: vec![diagnostic], assertions: Vec::new() };
    let source = Source { path: Some("a.pi".into()), calculus: mobilens_ide::Calculus::Pi };
    let model = Model::new(&source, text.into(), Default::default(), &Flags::default());
    let file = Checked { model, dialect: mobilens_ide::Dialect::Native, report, run_command: None };
    Printer { coloured: false }.file(&file)
}

#[test]
fn far_places_get_an_excerpt_each() {
    let text = format!("one\n{}two\n\n\n\nthree\n", "\n".repeat(100));
    expect![[r#"
        error[limit]: title
           --> a.pi:102:1
            |
          1 | one
            | --- related
        ...
        102 | two
            | ^^^ label
        ...
        106 | three
            | ----- related
            |
            = Message.

    "#]]
    .assert_eq(&print(&text, &[(104, 107), (0, 3), (111, 116)]));
}

#[test]
fn any_range_can_be_printed() {
    let text = "\t\x1b日\r\n\r\u{200d}e\u{301}\n";
    let places: Vec<_> = (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)).collect();
    for (index, &start) in places.iter().enumerate() {
        for &end in &places[index..] {
            let printed = print(text, &[(start, end), (end, end)]);
            assert!(printed.contains("label") && printed.contains("related"), "{start}..{end}:\n{printed}");
        }
    }
}

#[test]
fn prose_is_not_broken_within_code() {
    let start = "x".repeat(PROSE_WIDTH - 6);
    assert_eq!(wrap(&format!("{start} `new key` leaks")), format!("{start}\n`new key` leaks"));
}
