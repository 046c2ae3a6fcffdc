//! Carrying out plans: the prover's, and those that are made from them by hand.

use mobilens_model::{Plan, PlannedValue, View};
use mobilens_search::{Guide, Outcome, Question, carries_out, search};
use mobilens_syntax::Calculus;

use crate::{STEPS, Subject, meter, pi, spi};

const ORACLE: &str = "new k, s.(!new n.net<n>.net(x).[x = senc(n, k)]net<s> | !net(y).net<senc(y, k)>);
    assert secret s;";

impl Subject {
    fn plan(&self) -> Plan {
        self.facts.plans[0][0].clone()
    }

    fn carries_out(&self, plan: &Plan) -> bool {
        carries_out(&self.model, self.model.main_view(), &self.model.claims[0], plan, &mut meter(STEPS))
    }

    #[track_caller]
    fn planned_events(&self) -> usize {
        self.planned().unwrap_or_else(|| panic!("no plan is a run of {}", self.text)).events.len()
    }
}

#[test]
fn the_order_of_a_plan_does_not_matter() {
    let subject = spi(ORACLE);
    let mut plan = subject.plan();
    for _ in 0..2 {
        for _ in 0..plan.firings.len() {
            plan.firings.rotate_left(1);
            assert!(subject.carries_out(&plan), "{plan:?}");
        }
        plan.firings.reverse();
    }
}

#[test]
fn a_firing_that_cannot_happen_is_skipped() {
    let subject = spi(ORACLE);
    let mut plan = subject.plan();
    let mut impossible = plan.firings.iter().find(|firing| !firing.bound.is_empty()).unwrap().clone();
    let origin = subject.model.origins.ids().next().unwrap();
    impossible.bound[0] = PlannedValue::Made { origin, copy: u32::MAX };
    plan.firings.insert(0, impossible);
    assert!(subject.carries_out(&plan));
}

#[test]
fn bookkeeping_may_be_left_out() {
    let subject = spi("new s.c(x).let (y, z) = x in [y = a]c<s>; assert secret s;");
    let mut plan = subject.plan();
    let planned = plan.firings.len();
    plan.firings.retain(|firing| subject.model.point_of(firing.action).role.is_counted());
    assert!(plan.firings.len() < planned && subject.carries_out(&plan));
}

#[test]
fn the_context_sends_only_what_is_planned() {
    let subject = spi(ORACLE);
    let mut plan = subject.plan();
    for (choice, value) in (1000..).zip(plan.firings.iter_mut().flat_map(|firing| &mut firing.bound)) {
        *value = PlannedValue::Chosen(choice);
    }
    assert!(!subject.carries_out(&plan));
}

#[test]
fn a_plan_that_needs_the_context_is_no_run_without_it() {
    let subject = spi(ORACLE);
    assert!(!carries_out(&subject.model, View::Alone, &subject.model.claims[0], &subject.plan(), &mut meter(STEPS)));
}

#[test]
fn a_plan_that_uses_a_message_twice_is_no_run() {
    let subject = spi("new t, s.(t<> | t().t().c<hash(s), s>); assert secret s;");
    assert!(!subject.carries_out(&subject.plan()));
}

#[test]
fn the_search_explores_when_no_plan_is_a_run() {
    let subject = spi("new s.c<s>; assert secret s;");
    let plans = vec![Plan { firings: Vec::new() }];
    assert!(!subject.carries_out(&plans[0]));
    let question = Question { plans, ..Question::new(subject.breach(), View::InContext) };
    let outcome = search(&subject.model, &Guide::blind(&subject.model), &question, &mut meter(STEPS));
    assert!(matches!(outcome, Outcome::Found(_)), "{outcome:?}");
}

#[test]
fn planned_firings_meet_each_other() {
    assert_eq!(pi("new s, a, b.(a<s> | a(x).b<x> | b(y).net<y>); assert secret s;").planned_events(), 3);
    assert_eq!(spi("closed; c<hash(a)> | c(x).[x = hash(a)]@l tau; assert unreachable @l;").planned_events(), 1);
}

#[test]
fn the_context_overhears_what_it_needs() {
    spi("new k, s.(c<k> | c(x).[x = k]c<senc(s, k)>); assert secret s;").planned_events();
}

#[test]
fn an_output_may_need_a_receiver_that_is_not_planned() {
    assert_eq!(spi("new s, a.(a<hash(s)>.net<s> | a(x)); assert secret s;").planned_events(), 2);
    assert_eq!(spi("new s, a.(a<hash(s)>.net<s> | [a = a]a(x)); assert secret s;").planned_events(), 2);
}

#[test]
fn a_name_may_be_sent_by_the_step_that_makes_it() {
    let text = "new k, s.(!new n.c<(n, senc(n, k))> | c(x).let (y, z) = x in [z = senc(y, k)]c<s>); assert secret s;";
    spi(text).planned_events();
}

#[test]
fn equal_firings_are_two_sessions() {
    spi("new k.(begin(a).c<senc(a, k)> | !c(x).let y = sdec(x, k) in end(y)); assert injective agreement;")
        .planned_events();
}

#[test]
fn a_join_pattern_takes_all_its_messages_at_once() {
    let text = "private s; def a<x> | b<y> |> y<x> in a<s> | b<net>; assert secret s;";
    assert_eq!(Subject::new(Calculus::Join, text).planned_events(), 2);
}
