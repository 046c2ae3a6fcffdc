//! What a file with many findings, or with a broken item, does not show.

use super::{FILE, analyse, codes, report};
use crate::{Code, Report, Severity, Verdict};

fn messages(report: &Report, code: Code) -> Vec<&str> {
    report.diagnostics.iter().filter(|it| it.code == code).map(|it| it.message.as_str()).collect()
}

#[test]
fn each_code_is_capped_by_itself_and_says_so() {
    let calls: String = (0..130).map(|n| format!("U{n} | ")).collect();
    let report = report(&format!("{}{calls}new k.net<k>", "A := §;\n".repeat(250)));
    for (code, more) in [(Code::Syntax, 150), (Code::Duplicate, 149), (Code::UndefinedProcess, 30)] {
        let messages = messages(&report, code);
        assert_eq!(messages.len(), 100);
        let note = format!("This file has {more} more `{}` diagnostics, which are not shown.", code.name());
        assert!(messages[99].ends_with(&note) && !messages[98].contains("not shown"), "{}", messages[99]);
    }
    assert_eq!(messages(&report, Code::Leak).len(), 1);
}

#[test]
fn the_cap_keeps_errors_and_verdicts() {
    // An undefined process leaves the true claims open, and only the last claim is an error.
    let text = format!("closed; @l a<> | U;\n{}assert unreachable @l;", "assert count(@l) <= 1;\n".repeat(120));
    let searched = analyse(&text).searched_report(FILE).unwrap();
    let shown: Vec<_> = searched.diagnostics.iter().filter(|it| it.code == Code::Assertion).collect();
    assert_eq!((shown.len(), shown[0].severity, shown[99].severity), (100, Severity::Warning, Severity::Error));
    assert_eq!(searched.assertions[120].verdict, Verdict::Violated);
}

#[test]
fn what_is_allowed_does_not_count() {
    let text = format!("// mobilens: allow unused\n{}0\n| new last.0", "new k.".repeat(150));
    assert_eq!(messages(&report(&text), Code::Unused).len(), 1);
}

#[test]
fn a_broken_item_gets_no_finding_about_its_behaviour() {
    for process in ["new k.net<k>", "!tau.a<>", "new c.(c<a> | c<b> | c(x).x<>)"] {
        assert!(codes(process).iter().any(|code| ["leak", "unbounded", "race"].contains(code)), "{process}");
        assert_eq!(codes(&format!("{process} | §")), ["syntax"]);
        assert_eq!(codes(&format!("A := {process} | §; A")), ["syntax"]);
        let beyond_the_cap = codes(&format!("{}{process} | §", "§;".repeat(100)));
        assert!(beyond_the_cap.iter().all(|&code| code == "syntax"), "{process}");
    }
    assert_eq!(codes("Send(x) := net<x>; new k.Send(k) | §"), ["syntax"]);
    assert_eq!(codes("Whole := new k.net<k>; Whole | §"), ["leak", "syntax"]);
}
