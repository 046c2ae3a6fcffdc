//! What dialects, co-capabilities and half-typed heads lower to.

use mobilens_model::Operand;
use mobilens_resolve::{Finding, Root};
use mobilens_syntax::Calculus;

use crate::{Lowered, amb, pi};

#[test]
fn one_system_in_every_dialect() {
    let native = pi("P(a) := new k.a<k>.a(x).[x = k]P(a); P(b) | b(y).0");
    for text in [
        "P(a) = $k.a'<k>.a(x).[x=k]P(a)\nP(b) | b(y).0",
        "agent P(a) = (^k)'a<k>.a(x).[x=k]P<a>\nP(b) | b(y).0",
        "def P(a) = new(k) a!k.a?(x).[x=k]P(a)\nP(b) || b?(y).0",
        "p(a) := (# k)a![k]a?[x][x=k]p(a); p(b) | b?[y];;",
    ] {
        assert_eq!(pi(text).system().model, native.system().model, "{text}");
    }
}

#[test]
fn binders_around_a_macro_capture_its_names() {
    let cases = [
        ("A := c![k]; (# k)A | A;;", "A(k) := c<k>; new k.A(k) | A(k)"),
        ("A := c![k]; B := A | (# c)c![]; c?[k]B;;", "A(k) := c<k>; B(k) := A(k) | new c.c<>; c(k).B(k)"),
        ("A := k![](# k)A; A;;", "A(k) := k<>.new k.A(k); A(k)"),
        ("A := (# k)c![k]; (# k)(A | k![]);;", "A := new k.c<k>; new k.(A | k<>)"),
    ];
    for (macros, native) in cases {
        assert_eq!(pi(macros).system().model, pi(native).system().model, "{macros}");
        assert_eq!(pi(macros).resolved.findings, [], "{macros}");
    }
    let findings = pi("A(x) := x![k]; (# k)A;;").resolved.findings;
    assert!(matches!(findings[..], [Finding::BadCall { expected: 1, found: 0, .. }]));
}

#[test]
fn a_co_capability_is_one_more_part_of_each_move() {
    let parts = |text| amb(text).system().model.rules.values().map(|rule| rule.components.len()).collect::<Vec<_>>();
    assert_eq!(parts("closed; a[in b] | b[]"), [1, 3, 3, 2]);
    assert_eq!(parts("closed; Unused := open_; a[in b] | b[]"), [1, 4, 4, 3]);

    let open = amb("a[in b] | b[in_ a]");
    let model = &open.system().model;
    for rule in model.rules.values().skip(1) {
        let consent = rule.components.last().map(|part| part.kind);
        assert!(model.actions.iter().any(|(id, action)| Some(action.kind) == consent && !model.is_own(id)));
    }
}

#[test]
fn what_follows_consent_to_opening_starts_in_the_parent() {
    let lowered = amb("closed; h[open_.<k>] | open h");
    let model = &lowered.system().model;
    let rule = model.rules.values().find(|rule| rule.broadcast.is_some()).expect("a rule for `open`");
    assert_eq!(rule.components[2].binds.first().copied(), rule.broadcast.map(|broadcast| broadcast.to));
    let consent = model.actions.values().find(|action| action.kind == rule.components[2].kind).expect("it is offered");
    assert_eq!(consent.spawns[0].args[0], Operand::Slot(model.points[consent.point].slots));
}

#[test]
fn a_half_typed_head_is_no_second_system() {
    let (head, system) = ("Relay(from, to) :", "new key.net<key>;\nassert secret key;");
    for cut in 1..=head.len() {
        for text in [format!("{}\n{system}", &head[..cut]), format!("{system}\n{}", &head[..cut])] {
            let lowered = Lowered::leniently(Calculus::Pi, &text);
            let findings = &lowered.resolved.findings;
            assert!(matches!(findings[..], [Finding::UndefinedProcess { .. }]), "{text}: {findings:?}");
            let Root::System(root) = lowered.system().root else { panic!("{text}") };
            assert_eq!(lowered.at(lowered.resolved.source.process_range(root)), "new key.net<key>");
        }
    }
}
