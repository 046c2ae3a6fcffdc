//! Reasons for proofs, and what is said of single copies.

use expect_test::expect;

use super::hover::check as hover;
use super::{FILE, analyse, check, report};

const CELLS: &str = "!make().new cell.(@init cell<> | !read().cell().@kept cell<>)";

fn reason(text: &str) -> String {
    analyse(text).searched_report(FILE).unwrap().assertions.remove(0).reason.unwrap()
}

#[test]
fn each_kind_of_proof_has_its_reason() {
    expect!["no output that the context can hear ever carries the name"]
        .assert_eq(&reason("new k.k<>; assert secret k;"));
    expect!["every step keeps `s<>` + `@work` ≤ 1"]
        .assert_eq(&reason("new s.(s<> | !job().s().@work tau.s<>); assert count(@work) <= 1;"));
    expect!["every step keeps `@init` + `@kept` ≤ 1 among the threads that concern any one copy of `!make()`"]
        .assert_eq(&reason(&format!("{CELLS}; assert count(@init + @kept) <= 1 per cell;")));
    expect!["no name of another copy can flow there, as following each copy of `!go()` on its own shows"]
        .assert_eq(&reason("new c.(!go().new a, b.c<a, b> | !c(x, y).@l x<y>); assert same_copy(@l, x, y);"));
    expect!["wherever a thread is left, some step is possible"]
        .assert_eq(&reason("new c.(c<> | c()); assert deadlock_free;"));
    expect!["all 4 states that can matter were explored"]
        .assert_eq(&reason("new go, c.(go<> | go<> | !go().(c<> + c())); assert deadlock_free;"));
    assert_eq!(report("new k.net<k>; assert secret k;").assertions[0].reason, None);
}

#[test]
fn a_sum_over_one_expansion_does_not_pass_for_all() {
    let lock = "Lock(s) := s<> | !job().s().work<$0>.s<>;\n";
    hover(
        &format!("{lock}new a.Lock(a)"),
        expect![[r#"
        1:29 «work<>»
        At most 1 thread is at `work<>` at a time. It can be received by the context. Every step keeps `s<>` + `work<>` ≤ 1.
    "#]],
    );
    let text = "Give(s) := s<>;\nnew a, b.(Give(a) | Give(b) | !job().a().@work tau.a<>); assert count(@work) <= 1;";
    assert!(reason(text).ends_with("among some of these threads"), "{}", reason(text));
}

#[test]
fn a_term_names_its_place_if_it_has_a_namesake() {
    let model = "new s.(s<> | !job().s().@work tau.s<>)";
    expect!["every step keeps `s<>` (line 1) + `@work` ≤ 1"]
        .assert_eq(&reason(&format!("{model}\n| new s.s<>; assert count(@work) <= 1;")));
    expect!["every step keeps `s<>` (at 1:8 and 1:35) + `@work` ≤ 1"]
        .assert_eq(&reason(&format!("{model} | new s.s<>; assert count(@work) <= 1;")));
}

#[test]
fn names_are_related_by_their_copies() {
    hover(
        "new c.(!go().new a, b.c<a, b> | !c(x, y).x<$0y>)",
        expect![[r#"
        1:44 «y»
        `y` is received by [c(x, y)](1:34). It can only be a name from [new b](1:21), made by the same copy as `x`. The context cannot supply it.
    "#]],
    );
    hover(
        "new c, d.(!go().new a, b.(c<a> | d<b>) | !c(x).d(y).x<$0y>)",
        expect![[r#"
        1:55 «y»
        `y` is received by [d(y)](1:48). It can only be a name from [new b](1:24). The context cannot supply it.
    "#]],
    );
    hover(
        "closed; new first.(make<first> | !make(left).new right.(link<$0left, right> | make<right>))",
        expect![[r#"
            1:62 «left»
            `left` is received by [make(left)](1:35). It can be:
            - a name from [new first](1:13)
            - a name from [new right](1:50), made one copy before `right`
            The lineage of `new right` (each copy starts the next): [!make(left)](1:34), one or more times.
        "#]],
    );
}

#[test]
fn a_bound_per_name_is_given_where_it_is_tighter() {
    hover(
        &CELLS.replace("@kept cell", "@kept $0cell"),
        expect![[r#"
        1:55 «cell»
        `cell` is private, from [new cell](1:13). The context never learns it.
        No bound is found on the threads at `cell<>`, but there is at most 1 per `cell`. It can be received by [cell()](1:42). Every step keeps `@init` + `@kept` ≤ 1 among the threads that concern any one `cell`.
    "#]],
    );
}

#[test]
fn equal_partners_are_counted() {
    hover(
        "new go.(go<> | go<> | go<> | !go($0))",
        expect![[r#"
        1:31 «go()»
        At most 1 thread is at `go()` at a time (a replication counts as one). It can receive from [go<>](1:9) in 3 places.
    "#]],
    );
}

#[test]
fn a_route_names_the_channel_behind_a_parameter() {
    check(
        "Send(to, m) := to<m>;\nnew outbox, k.(Send(outbox, k) | outbox(x).net<x>);\nassert secret k;",
        expect![[r#"
        warning[leak] Possible leak
          `k` may leak: `net<x>` can send it to the context, because the channel `net` is public.
          2:44 «net<x>» the context may get `k` here
          2:13 «k» 1. `k` is created here
          1:16 «to<m>» 2. it is sent on `to`, which is `outbox`
          2:34 «outbox(x)» 3. it is received as `x`
          hint: Send it on a restricted channel. If it is intended: `// mobilens: allow leak`.
        warning[assertion] Assertion not proved
          `secret k` is not proved: `k` may leak through `net<x>`.
          3:8 «secret k» not proved
          hint: See the `leak` warning on line 2.
        unknown: secret k
    "#]],
    );
}

#[test]
fn a_large_file_has_its_labelled_actions_counted_first() {
    let sheet = analyse(&format!("{}@last b<>", "a<> | ".repeat(250))).facts(FILE).unwrap();
    assert_eq!((sheet.actions.entries.len(), sheet.actions.omitted), (200, 51));
    assert_eq!(sheet.actions.entries[199].text, "b<>");
}
