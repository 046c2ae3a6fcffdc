//! Threads that can never act again: breaches of progress, deadlocks, and the runs that show them.

use mobilens_execute::{Evidence, Trace, Wait};
use mobilens_search::{Goal, Guide, Outcome, Question, retell, search};
use mobilens_syntax::Calculus;

use crate::{Subject, amb, meter, pi, spi};

fn waits(trace: &Trace) -> &[Wait] {
    let Evidence::Stuck(waits) = &trace.evidence else { panic!("{:?}", trace.evidence) };
    waits
}

fn givers(trace: &Trace) -> Vec<Vec<usize>> {
    waits(trace).iter().map(|wait| wait.givers.iter().map(|giver| giver.0).collect()).collect()
}

impl Subject {
    fn deadlock(&self) -> Option<Trace> {
        if let Outcome::Found(trace) = self.ask(Goal::Deadlock, self.model.main_view()) { Some(trace) } else { None }
    }

    /// The number of steps, and of threads in the cycle.
    #[track_caller]
    fn deadlock_size(&self) -> (usize, usize) {
        let trace = self.deadlock().unwrap_or_else(|| panic!("no deadlock in {}", self.text));
        let threads = waits(&trace).len();
        assert_eq!(givers(&trace), Vec::from_iter((1..=threads).map(|next| vec![next % threads])));
        (trace.events.len(), threads)
    }
}

fn ring(size: usize, definitions: &str, seat: impl Fn(usize, usize) -> String) -> String {
    let seats: Vec<String> = (0..size).map(|at| seat(at, (at + 1) % size)).collect();
    format!("closed; {definitions} {};", seats.join(" | "))
}

fn philosophers(size: usize) -> String {
    ring(size, "Phil(l, r) := l().r().tau.(l<> | r<> | Phil(l, r));", |l, r| format!("f{l}<> | Phil(f{l}, f{r})"))
}

#[test]
fn a_server_beside_a_stuck_thread_hides_nothing() {
    let trace = pi("new a, b.(a().b<> | b().a<>) | !ping(); assert progress;").violated();
    assert_eq!((trace.events.len(), givers(&trace)), (0, vec![vec![1], vec![0]]));
}

#[test]
fn a_reply_that_is_never_sent_has_no_giver() {
    let trace = pi("new s.(!s(r).tau | !ask().new r.s<r>.r().tau); assert progress;").violated();
    assert_eq!(givers(&trace), [[]; 1]);
}

#[test]
fn the_context_helps_with_what_it_may_learn() {
    pi("new a.(a().tau | tau.out<a>); assert progress;").proved();
    pi("new a, b.(a().tau | out<b> | b(c).c<a>); assert progress;").not_violated();
    pi("new a, b.(a().tau | out<b>); assert progress;").violated();
    pi("new a, k.(@l a().tau | !guess(x).if x = k then a<>); assert progress @l;").violated();
    pi("new a, k.(@l a().tau | out<k> | !guess(x).if x = k then a<>); assert progress @l;").not_violated();
}

#[test]
fn a_later_copy_does_not_free_an_earlier_one() {
    pi("!go().new a.(@l a().tau | (a<> (+) 0)); assert progress @l;").violated();
    pi("new q.(!go().new a.(@l a().tau | q<a>) | !free().q(x).x<>); assert progress @l;").not_violated();
}

#[test]
fn a_thread_is_no_partner_of_itself() {
    pi("new a.(a().tau + a<>.tau); assert progress;").violated();
    pi("P(a) := a().tau + a<>.tau; new a.(P(a) | P(a)); assert progress;").proved();
    pi("P(a) := a().tau + a<>.tau; new a.(P(a) | P(a) | P(a)); assert progress;").violated();
}

#[test]
fn terms_open_only_to_their_keys() {
    spi("new a, k.(@l a(x).tau | c<senc(a, k)>); assert progress @l;").violated();
    spi("new a, k.(@l a(x).tau | c<senc(a, k)> | d(x).e<k>); assert progress @l;").not_violated();
    spi("new a, k.(@l a(x).tau | c<senc(a, k)> | !d(x).let y = sdec(x, k) in e<y>); assert progress @l;")
        .not_violated();
    spi("new a.(@l a(x).tau | !c(k).d<aenc(a, k)>); assert progress @l;").not_violated();
    // The context may spend its one turn on a key that it cannot undo.
    spi("new a.(@l a(x).tau | c(k).d<aenc(a, k)>); assert progress @l;").violated();
}

#[test]
fn opening_an_ambient_brings_threads_together() {
    amb("closed; @l (x).tau | tau.open a | a[<b>]; assert progress @l;").proved();
    amb("closed; @l (x).tau | a[<b>]; assert progress @l;").violated();
    amb("new b.(@l open b.tau | a[b[]]); assert progress @l;").not_violated();
    amb("new a, b.(@l open b.tau | a[b[]]); assert progress @l;").violated();
}

#[test]
fn the_end_of_a_path_is_a_step_of_its_follower() {
    amb("closed; <open a> | (x).x.tau | a[]; assert progress;").proved();
    amb("closed; <open a> | (x).x.tau; assert progress;").violated();
}

#[test]
fn tokens_that_take_turns_free_no_join() {
    let text = "closed; def a<> |> b<> and b<> |> a<> and a<> | b<> | c<> |> 0 in (a<> | @l c<>); assert progress @l;";
    Subject::new(Calculus::Join, text).violated();
}

#[test]
fn a_token_that_circulates_may_be_of_no_use() {
    let pool = "Try := a().(a().done<> + tau.(a<> | Try)); closed; Try | @l done().tau | a<>";
    pi(&format!("{pool}; assert progress @l;")).violated();
    pi(&format!("{pool} | a<>; assert progress @l;")).proved();
    // Here the states never run out.
    let pool = "private a, done; Try := a().(a().done<> + tau.(a<> | Try)); Try | @l done().tau | a<>";
    pi(&format!("{pool} | !go().@m tau; assert progress;")).violated();
}

#[test]
fn a_thread_is_followed_through_states_that_are_alike() {
    // Only ever the newer of two equal-looking threads is served.
    let text = "closed; Serve := new c.(c().tau | c<>.Serve); Serve | new c.c().tau; assert progress;";
    assert_eq!(pi(text).violated().events.len(), 0);
    pi("closed; Serve := new c.(c().Serve | c<>); Serve | Serve; assert progress;").proved();
}

#[test]
fn a_thread_that_can_always_act_may_starve() {
    pi("closed; a<> | !a().a<> | a().tau.a<>; assert progress;").proved();
}

#[test]
fn the_run_keeps_the_thief_and_drops_the_bystander() {
    let trace =
        pi("new a, b.(a<> | a().0 | @l a().tau | b<> | b().tau.tau | !go().tau); assert progress @l;").violated();
    assert_eq!(trace.events.len(), 1);
}

#[test]
fn locks_in_opposite_orders() {
    let clients = "!pay().a().b().tau.(a<> | b<>) | !refund().b().a().tau.(a<> | b<>)";
    assert_eq!(pi(&format!("new a, b.(a<> | b<> | {clients});")).deadlock_size(), (4, 2));
    assert_eq!(pi(&format!("!bank().new a, b.(a<> | b<> | {clients});")).deadlock_size(), (5, 2));
    assert_eq!(pi("new a, b.(a<> | b<> | !pay().a().b().tau.(a<> | b<>));").deadlock(), None);
}

#[test]
fn writers_that_share_out_the_permits() {
    let writers = "p<> | p<> | p<> | !read().p().tau.p<> | !write().p().p().p().tau.(p<> | p<> | p<>)";
    assert_eq!(pi(&format!("new p.({writers});")).deadlock_size(), (5, 2));
    assert_eq!(pi(&format!("!file().new p.({writers});")).deadlock_size(), (6, 2));
}

#[test]
fn a_deadlock_needs_a_cycle_with_a_busy_thread() {
    assert_eq!(pi("new a, b.(a().b<> | b().tau);").deadlock(), None);
    assert_eq!(pi("new a, b.(!a().b<> | !b().a<>);").deadlock(), None);
    assert_eq!(pi("new a, b, c.(a().b<> | b().if a = c then a<>);").deadlock(), None);
    assert_eq!(amb("closed; n[in m.in k];").deadlock(), None);
    assert_eq!(amb("closed; open a.b[] | open b.a[];").deadlock_size(), (0, 2));
}

#[test]
fn a_giver_may_be_about_to_receive_the_channel() {
    assert_eq!(pi("new ask, r, b.(ask<r> | r().b<> | b().ask(x).x<>);").deadlock_size(), (0, 2));
}

#[test]
fn the_cycle_leaves_out_those_that_only_queue() {
    let text = "closed; P(x, y) := x().y().(x<> | y<>); a<> | b<> | P(a, b) | P(a, b) | P(b, a) | P(b, a);";
    let trace = pi(text).deadlock().unwrap();
    assert!(waits(&trace).iter().all(|wait| wait.thread.id.step > 0), "{:?}", trace.evidence);
}

#[test]
fn a_large_ring_is_dived_into() {
    assert_eq!(pi(&philosophers(40)).deadlock_size(), (40, 40));
    for assertion in ["progress", "deadlock_free"] {
        assert_eq!(pi(&format!("{} assert {assertion};", philosophers(40))).violated().events.len(), 40);
    }
}

#[test]
fn forks_may_be_processes() {
    let definitions = "Fork(g, p) := g().p().Fork(g, p); Phil(a, b, c, d) := tau.a<>.c<>.b<>.d<>.Phil(a, b, c, d);";
    let text = ring(20, definitions, |l, r| format!("Fork(g{l}, p{l}) | Phil(g{l}, p{l}, g{r}, p{r})"));
    assert_eq!(pi(&text).deadlock_size(), (40, 40));
}

#[test]
fn one_run_answers_another_question() {
    let subject = pi(&format!("{} assert deadlock_free;", philosophers(3)));
    let (model, guide) = (&subject.model, Guide::blind(&subject.model));
    let question = Question::new(Goal::Deadlock, model.main_view());
    let trace = retell(model, &guide, &question, &subject.violated(), &mut meter(10_000));
    assert_eq!(trace.map(|trace| waits(&trace).len()), Some(3));
}

#[test]
fn no_budget_turns_a_verdict_round() {
    for (text, holds) in
        [("closed; a<> | a().b<> | tau.b().tau", true), ("closed; a<> | a().b<> | a() | b().tau", false)]
    {
        let subject = pi(&format!("{text}; assert progress;"));
        let (guide, question) =
            (Guide::blind(&subject.model), Question::new(subject.breach(), subject.model.main_view()));
        for steps in (0..3_000).step_by(7) {
            match search(&subject.model, &guide, &question, &mut meter(steps)) {
                Outcome::Found(_) => assert!(!holds, "{text}"),
                Outcome::RuledOut { .. } => assert!(holds, "{text}"),
                Outcome::Unfinished => {}
            }
        }
    }
}
