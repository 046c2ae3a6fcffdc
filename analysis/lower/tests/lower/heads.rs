//! Where threads are idle, and what a label on a call names.

use mobilens_lower::{Options, PointSource, System, lower};
use mobilens_model::{ActionId, Claim, sorted};
use mobilens_resolve::{Finding, LabelFault};
use mobilens_syntax::Calculus;

use crate::{Lowered, amb, pi};

impl Lowered<'_> {
    fn heads(&self, system: &System, actions: &[ActionId]) -> String {
        let processes = sorted(actions.iter().filter_map(|&action| system.map.action(action).process()));
        processes.iter().map(|&it| self.at(self.resolved.source.head_range(it))).collect::<Vec<_>>().join(" ")
    }

    /// The actions that `progress` speaks of, which must not depend on the budget.
    fn busy(&self) -> String {
        let [usual, shared] = [None, Some(0)].map(|budget| {
            let system = lower(&self.resolved.program, Options { budget, ..Options::default() }).remove(0);
            let points = || system.model.points.iter().filter(|(_, point)| !point.is_idle);
            assert!(points().all(|(id, _)| system.map.point(id) != PointSource::Context));
            self.heads(&system, &Vec::from_iter(points().flat_map(|(_, point)| point.actions.clone())))
        });
        assert_eq!(usual, shared, "{}", self.text);
        usual
    }
}

#[test]
fn a_thread_with_nothing_after_it_is_idle() {
    assert_eq!(pi("Stop := 0; a<> | b().0 | c().Stop | d(x).[x = a]Stop | e() + f<> | !g().h<>").busy(), "");
    assert_eq!(pi("a().b() | c<>.tau | d() + e().f<>").busy(), "a() c<> d() e()");
    assert_eq!(amb("n[<in m.out m> | in m | out k.in k]").busy(), "in m out k");
    assert_eq!(Lowered::new(Calculus::Spi, "c(=a) | begin(a) | d(x).end(x); assert agreement").busy(), "d(x)");
}

#[test]
fn an_input_at_the_head_of_a_recursive_definition_is_idle() {
    assert_eq!(pi("Server := ask(r).r<>.b().Server; Server").busy(), "r<> b()");
    assert_eq!(pi("Clock := tick<>.Clock; Clock").busy(), "tick<>");
    assert_eq!(pi("Cell(v) := get<v>.Cell(v) + put(w).Cell(w); Cell(a)").busy(), "");
    assert_eq!(pi("A(x) := new n.[x = a](b().A(n) | c<>.d<>); A(a)").busy(), "c<>");
    assert_eq!(pi("Server := ask().Server; Server + quit<>.done<>").busy(), "");
    assert_eq!(amb("Door := n[open_.Door | in m.Door]; Door").busy(), "in m");
    assert_eq!(Lowered::new(Calculus::BioAmbients, "Pore := accept c.Pore | enter d.Pore; [Pore]").busy(), "enter d");
}

#[test]
fn a_helper_is_idle_only_where_a_recursive_definition_starts_as_it() {
    let helper = "Wait := a().b<>; Server := Wait | c().Server;";
    assert_eq!(pi(&format!("{helper} Server | Server")).busy(), "");
    assert_eq!(pi(&format!("{helper} Server | Wait")).busy(), "a()");
}

/// The first actions that `@l` names, and how many actions of the model those are.
fn named(calculus: Calculus, text: &str) -> (String, usize) {
    let text = format!("{text}; assert unreachable @l");
    let lowered = Lowered::new(calculus, &text);
    let [usual, shared] = [None, Some(0)].map(|budget| {
        let system = lower(&lowered.resolved.program, Options { budget, ..Options::default() }).remove(0);
        let [Claim::Unreachable(actions)] = &system.model.claims[..] else { panic!("{text}") };
        (lowered.heads(&system, actions), actions.len())
    });
    assert_eq!(usual, shared, "{text}");
    usual
}

#[test]
fn a_label_on_a_call_names_its_first_actions_alone() {
    let check = |text, heads: &str, count| assert_eq!(named(Calculus::Pi, text), (heads.to_owned(), count), "{text}");
    check("A := a().b<>; @l A | A", "a()", 1);
    check("A := a().b<>.A; @l A | A", "a()", 1);
    check("A := a().@l A + b(); A", "a() b()", 2);
    check("B := b().c<>; A := new n.(B | [n != d]!e().f<>); @l A | A | B", "b() e()", 2);
    check("A := a().A; B := @m A | b(); @l B | B | A", "a() b()", 2);
    check("A := a().A; c() + @l A + A", "a()", 1);
    check("A := a().b<>; @l !A | A", "a()", 1);
    assert_eq!(named(Calculus::Ambients, "A := n[in m] | open k.A; @l A | A"), ("n open k".to_owned(), 2));
}

#[test]
fn a_label_on_a_call_whose_first_actions_cannot_be_listed_is_an_error() {
    let fault = |text: &str| {
        pi(text).resolved.findings.into_iter().find_map(|finding| match finding {
            Finding::MisplacedLabel { fault, .. } => Some(fault),
            _ => None,
        })
    };
    assert_eq!(fault("Stop := 0; @l Stop"), Some(LabelFault::EmptyCall));
    assert_eq!(fault("A := a() | A; B := A; @l B"), Some(LabelFault::Endless));
    let doublings: String = (1..=40).map(|level| format!("A{level} := A{0} | A{0};\n", level - 1)).collect();
    assert_eq!(fault(&format!("A0 := a();\n{doublings}@l A40")), Some(LabelFault::TooMany));
    assert_eq!(fault("@l Missing"), None);
}
