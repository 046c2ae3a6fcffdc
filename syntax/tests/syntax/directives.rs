use mobilens_syntax::{Calculus, DirectiveKind, parse};

#[test]
fn directives_and_their_codes() {
    let source = "// mobilens: allow race, leak (by design)\nmobilens:a /* mobilens:allow-file out-of-scope */\n\
        // mobilens is a tool\n// mobilens: alow race (mobilens: twice)\n// mobilens:";
    let found = parse(source, Calculus::Pi).directives(source);
    let shown = found.iter().map(|directive| {
        let codes = directive.codes.iter().map(|code| &source[code.range]).collect::<Vec<_>>();
        match &directive.kind {
            DirectiveKind::Unknown(word) => format!("Unknown({}) {}", word.text, codes.join(" ")),
            known => format!("{known:?} {}", codes.join(" ")),
        }
    });
    assert_eq!(
        shown.collect::<Vec<_>>(),
        ["Allow race leak", "AllowFile out-of-scope", "Unknown(alow) race", "Unknown() "]
    );
}
