//! What scopes alone can tell.

use expect_test::expect;
use mobilens_resolve::{Finding, Outside};

use crate::{Lowered, amb, pi};

fn findings(lowered: &Lowered) -> String {
    let describe = |finding: &Finding| match finding {
        Finding::BadCall { expected, found, .. } => format!("takes {expected}, given {found}"),
        Finding::Duplicate { kind, first, .. } => format!("duplicate {kind:?}, first at {first:?}"),
        Finding::BadAssertion { assertion, fault, .. } => format!("assertion {}: {fault:?}", assertion.0),
        Finding::MisplacedLabel { .. } => "misplaced label".to_owned(),
        Finding::TooManySystems { .. } => "too many systems".to_owned(),
        Finding::UndefinedProcess { nearest, .. } => format!("undefined, nearest {nearest:?}"),
        Finding::UndeclaredName { nearest, .. } => format!("undeclared, nearest {nearest:?}"),
        Finding::OutOfScope { uses, outside: Outside::After { widen }, .. } => {
            format!("{} out of scope, widen over `{}`", uses.len(), lowered.at(*widen))
        }
        Finding::OutOfScope { uses, outside: Outside::InDefinition { call, .. }, .. } => {
            format!("{} out of scope, pass it at `{}`", uses.len(), lowered.head(*call))
        }
        Finding::UnusedName { .. } | Finding::UnusedDefinition { .. } => "unused".to_owned(),
        Finding::SilentSummand { .. } => "read as tau".to_owned(),
        Finding::TooLarge { .. } => "too large".to_owned(),
        Finding::Unguarded { .. } => "unguarded".to_owned(),
    };
    lowered.resolved.findings.iter().map(|it| format!("`{}`: {}\n", lowered.at(it.range()), describe(it))).collect()
}

#[test]
fn sensible_texts_have_no_finding() {
    for text in [
        "(new x.a<x>) | x<>",
        "x<> | new x.a<x>",
        "new x.a<x> | new x.b<x>",
        "if a = b then new x.a<x> else x<>",
        "A := x<>; a(x).A",
        "A := new x.a<x>; x<> | A",
        "A(unread) := a(ignored, _, _).A(a)",
        "@l a<> | @l b<>; assert count(@l) <= 2",
    ] {
        assert_eq!(findings(&pi(text)), "", "{text}");
    }
    assert_eq!(findings(&amb("a[new n.n[]] | n[]; assert never n inside a")), "");
}

#[test]
fn bad_calls_and_undefined_processes() {
    let lowered = pi("Relay(a) := a<>; Relay(x, y) | Rleay(x) | Other");
    expect![[r#"
        `Relay(x, y)`: takes 1, given 2
        `Rleay`: undefined, nearest Some("Relay")
        `Other`: undefined, nearest None
    "#]]
    .assert_eq(&findings(&lowered));
}

#[test]
fn duplicates() {
    let lowered = pi("private p, p; public p; A(x, x) := x(y, y).new z, z.z<p>; A := 0; A(a, a); b<>");
    expect![[r#"
        `p`: duplicate Declared, first at 8..9
        `p`: duplicate Declared, first at 8..9
        `x`: duplicate Parameter, first at 26..27
        `y`: duplicate Received, first at 37..38
        `z`: unused
        `z`: duplicate Restricted, first at 47..48
        `A`: duplicate Definition, first at 24..25
        `a`: undeclared, nearest None
        `a`: undeclared, nearest None
        `b<>`: duplicate System, first at 66..73
        `b`: undeclared, nearest None
    "#]]
    .assert_eq(&findings(&lowered));
}

#[test]
fn undeclared_names() {
    let lowered = pi("public log; new secret.(lgo<secert, secret, 1> | log<far>)");
    expect![[r#"
        `lgo`: undeclared, nearest Some("log")
        `secert`: undeclared, nearest Some("secret")
        `far`: undeclared, nearest None
    "#]]
    .assert_eq(&findings(&lowered));
}

#[test]
fn a_restriction_that_ends_too_early() {
    let lowered = pi("public a; new x.a<x> | a<> | x(y).x<y> | a()");
    expect![[r#"
        `x`: 2 out of scope, widen over `a<x> | a<> | x(y).x<y>`
    "#]]
    .assert_eq(&findings(&lowered));
}

#[test]
fn a_restriction_around_a_call() {
    let lowered = pi("A := key<>; new key.A");
    expect![[r#"
        `key`: 1 out of scope, pass it at `A`
    "#]]
    .assert_eq(&findings(&lowered));
}

#[test]
fn unused_names_and_definitions() {
    let lowered = pi("public a, b; private c, d; A := a().A; B(p) := C; C := 0; new n.a(x); assert secret d");
    expect![[r#"
        `b`: unused
        `c`: unused
        `A`: unused
        `B`: unused
        `n`: unused
    "#]]
    .assert_eq(&findings(&lowered));
}

#[test]
fn summands_read_as_silent() {
    let lowered = pi("A := a<> | b<>; B := new n.[n = a]n<>; A + B + !c() + 0");
    expect![[r#"
        `A`: read as tau
        `!c()`: read as tau
    "#]]
    .assert_eq(&findings(&lowered));
}

#[test]
fn labels_before_no_action() {
    let lowered = pi("@fine !new n.a<n> | @wrong (a<> | b<>)");
    expect![[r#"
        `wrong`: misplaced label
    "#]]
    .assert_eq(&findings(&lowered));
}

#[test]
fn bad_assertions() {
    let lowered = pi("new key.a(x).@here key<x>;
         assert secret a; assert secret kye; assert secret x; assert bounded @hree;
         assert never a inside a; assert agreement;
         assert origin(@here, x) in {key, a, context, 7}; assert origin(@here, y) in {b}");
    expect![[r#"
        `a`: assertion 0: PublicSecret
        `kye`: assertion 1: UnknownName { nearest: Some("key") }
        `x`: assertion 2: Variable
        `@hree`: assertion 3: UnknownLabel { nearest: Some("here") }
        `never a inside a`: assertion 4: WrongCalculus
        `agreement`: assertion 5: WrongCalculus
        `y`: assertion 7: UnknownName { nearest: None }
        `b`: assertion 7: UnknownName { nearest: None }
    "#]]
    .assert_eq(&findings(&lowered));
}

#[test]
fn a_name_bound_by_the_labelled_action_is_not_in_scope() {
    let lowered = pi("@l a(x).x<>; assert count(@l) <= 1 per x");
    expect![[r#"
        `x`: assertion 0: NotInScope { label: "l" }
    "#]]
    .assert_eq(&findings(&lowered));
}
