//! Suppression comments.

use expect_test::expect;

use super::{check, codes, report};
use crate::Verdict;

#[test]
fn a_faulty_directive_says_what_is_wrong() {
    check(
        "// mobilens: allow rase\n// mobilens: alow race\n// mobilens: allow\n// mobilens: allow duplicate\na<>",
        expect![[r#"
            warning[bad-directive] Unknown code
              `rase` is not a diagnostic code. Did you mean `race`?
              1:20 «rase» has no effect
              hint: The codes are assertion, leak, deadlock, unbounded, race, arity, undefined-process, undeclared-name, out-of-scope, bad-directive, vacuous, unguarded, blocked, incomplete, foreign, unreachable, unused, implicit-tau. A reason can follow them after a colon.
            warning[bad-directive] Unknown directive
              `alow` is not a directive. Did you mean `allow`?
              2:14 «alow» has no effect
              hint: Write `// mobilens: allow CODE` for a line, or `// mobilens: allow-file CODE` for the file.
            warning[bad-directive] Nothing allowed
              This comment names no diagnostic code, so it allows nothing.
              3:1 «// mobilens: allow» has no effect
              hint: Write `// mobilens: allow CODE` for a line, or `// mobilens: allow-file CODE` for the file.
            warning[bad-directive] Error not allowed
              `duplicate` is an error, and cannot be allowed.
              4:20 «duplicate» has no effect
        "#]],
    );
}

#[test]
fn allow_covers_its_own_line_and_the_next() {
    for line_end in ["\n", "\r\n", "\r"] {
        let lines = ["new a.n<a> |", "new b.n<b> | // mobilens: allow leak", "new c.n<c> |", "new d.n<d>"];
        let text = lines.join(line_end);
        let shown: Vec<_> = report(&text).diagnostics.iter().map(|it| &text[it.range]).collect();
        assert_eq!(shown, ["n<a>", "n<d>"]);
    }
}

#[test]
fn allow_file_covers_only_its_codes() {
    assert_eq!(codes("new a, b.n<a>\n\n\n// mobilens: allow-file race, leak: a demo"), ["unused"]);
}

#[test]
fn errors_cannot_be_allowed() {
    assert_eq!(codes("// mobilens: allow-file duplicate\nc(x, x)"), ["bad-directive", "duplicate"]);
}

#[test]
fn allowing_changes_no_verdict() {
    let report = report("// mobilens: allow-file leak, assertion\nnew k.n<k>; assert secret k");
    assert_eq!((report.diagnostics.len(), report.assertions[0].verdict), (0, Verdict::Unknown));
}
