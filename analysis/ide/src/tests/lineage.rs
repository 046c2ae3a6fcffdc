//! Lineages and distances in hovers. The numbered examples are those of Feret 2005.

use expect_test::expect;

use super::hover::check as hover;

const FTP: &str = "new make, server.(make<>
| !make().new address, request.(server<address, request> | make<>)
| !server(email, data).new deal.(deal<data> | deal(rep).email<rep>))";

const FTP_IN_AMBIENTS: &str = "/*amb*/ closed; server[!open forward
| !(k).instance[in k.open request.(rep).(answer[<rep>] | out server.in client)]]
| client[<again> | !(x).(<again> | new query, packet.packet[
request[<query>] | open instance | out client.in server.forward[out packet.<packet>]])]";

const RING: &str = "new make, mon, left0.(make<left0>
| !make(left).new right.(mon<left, right> | make<right>)
| !make(last).mon<last, left0>
| mon(x, y).[x = y]tau)";

const SHIFT: &str = "closed; mk<r1, r2, r3> | !mk(p1, p2, p3).new me.mk<me, p1, p2>";

/// Example 8.2.6.
#[test]
fn a_session_descends_from_a_chain_of_clients() {
    hover(
        &FTP.replace("new deal", "new $0deal"),
        expect![[r#"
        3:28 «deal»
        `deal` is private, from `new deal`. The context never learns it. No input of the model ever receives it.
        Its lineage (each copy starts the next): [!make()](2:3), one or more times, then [!server(email, data)](3:3).
    "#]],
    );
    hover(
        &FTP.replace("email<rep>", "email<$0rep>"),
        expect![[r#"
        3:63 «rep»
        `rep` is received by [deal(rep)](3:47). It can only be a name from [new request](2:24), made by the same copy as `email`. The context cannot supply it.
        Its lineage (each copy starts the next): [!make()](2:3), one or more times.
    "#]],
    );
}

/// Examples 8.2.7 and 8.3.15.
#[test]
fn a_node_is_linked_to_the_next() {
    hover(
        &RING.replace("mon<left,", "mon<$0left,"),
        expect![[r#"
        2:30 «left»
        `left` is received by [make(left)](2:4). It can be:
        - a name from [new left0](1:16)
        - a name from [new right](2:19), made one copy before `right`
        The context cannot supply it.
        The lineage of `new right` (each copy starts the next): [!make(left)](2:3), one or more times.
    "#]],
    );
    hover(
        &RING.replace("new right", "new $0right"),
        expect![[r#"
            2:19 «right»
            `right` is private, from `new right`. The context never learns it. It can travel to:
            - `left` in [make(left)](2:4)
            - `last` in [make(last)](3:4)
            - `x` in [mon(x, y)](4:3)
            - `y` in [mon(x, y)](4:3)
            Its lineage (each copy starts the next): [!make(left)](2:3), one or more times.
        "#]],
    );
}

/// Example 8.2.8.
#[test]
fn a_query_descends_from_a_chain_of_clients() {
    hover(
        &FTP_IN_AMBIENTS.replace("(rep)", "($0rep)"),
        expect![[r#"
            2:36 «rep»
            `rep` is received by `(rep)`. It can only be a name from [new query](3:40).
            Its lineage (each copy starts the next): [!(x)](3:20), one or more times.
        "#]],
    );
}

/// Example 8.3.17.
#[test]
fn a_distance_can_depend_on_the_other_origin() {
    hover(
        &RING.replace("mon(x", "mon($0x"),
        expect![[r#"
        4:7 «x»
        `x` is received by `mon(x, y)`. It can be:
        - a name from [new left0](1:16)
        - a name from [new right](2:19), made one copy before `y` if that is from `new right`
        The context cannot supply it.
        The lineage of `new right` (each copy starts the next): [!make(left)](2:3), one or more times.
    "#]],
    );
}

#[test]
fn names_keep_their_distance_after_the_first_rounds() {
    hover(
        &SHIFT.replace("p3)", "$0p3)"),
        expect![[r#"
        1:38 «p3»
        `p3` is received by `mk(p1, p2, p3)`. It can be:
        - a name from [new me](1:46), made one copy before `p2` and two copies before `p1`
        - the free name [r1](1:12)
        - the free name [r2](1:16)
        - the free name [r3](1:20)
        The lineage of `new me` (each copy starts the next): `!mk(p1, p2, p3)`, one or more times.
    "#]],
    );
    hover(
        &SHIFT.replace("(p1", "($0p1"),
        expect![[r#"
        1:30 «p1»
        `p1` is received by `mk(p1, p2, p3)`. It can be:
        - a name from [new me](1:46), made one copy after `p2` and two copies after `p3` if those are from `new me`
        - the free name [r1](1:12)
        The lineage of `new me` (each copy starts the next): `!mk(p1, p2, p3)`, one or more times.
    "#]],
    );
    hover(
        "Mk(p1, p2, $0p3) := tau.new me.Mk(me, p1, p2); closed; Mk(a, b, c)",
        expect![[r#"
        1:12 «p3»
        `p3` is a parameter of [Mk](1:1). It can be:
        - a name from [new me](1:27), made one copy before `p2` and two copies before `p1`
        - the free name [a](1:57)
        - the free name [b](1:60)
        - the free name [c](1:63)
    "#]],
    );
}

#[test]
fn copies_that_make_nothing_add_no_distance() {
    hover(
        "closed; mk<a, b> | !mk(p, $0q).new me.via<me, p> | !via(x, y).(via<x, y> (+) mk<x, y>)",
        expect![[r#"
        1:27 «q»
        `q` is received by `mk(p, q)`. It can be:
        - a name from [new me](1:34), made one copy before `p`
        - the free name [a](1:12)
        - the free name [b](1:15)
        The lineage of `new me` (each copy starts the next): `!mk(p, q)` or [!via(x, y)](1:50), one or more times.
    "#]],
    );
}

#[test]
fn no_distance_is_given_that_can_vary() {
    hover(
        "closed; mk<a, b> | !mk(p, $0q).new me.(mk<me, p> | mk<me, q>)",
        expect![[r#"
        1:27 «q»
        `q` is received by `mk(p, q)`. It can be a name from [new me](1:34), the free name [a](1:12) or the free name [b](1:15).
        The lineage of `new me` (each copy starts the next): `!mk(p, q)`, one or more times.
    "#]],
    );
    hover(
        &SHIFT.replace("closed; ", "").replace("p3)", "$0p3)"),
        expect![[r#"
        1:30 «p3»
        `p3` is received by `mk(p1, p2, p3)`. It can be:
        - a name from [new me](1:38)
        - a name that the context made
        - the public name [mk](1:1)
        - the public name [r1](1:4)
        - and 2 more
        The context can supply it.
        The lineage of `new me` (each copy starts the next): possibly the context, then `!mk(p1, p2, p3)`, one or more times.
    "#]],
    );
}

#[test]
fn a_lineage_says_who_can_have_asked() {
    hover(
        "new ask.(!tau.ask<> | !go().ask<> | !ask().new $0s.s<>)",
        expect![[r#"
        1:48 «s»
        `s` is private, from `new s`. The context never learns it. No input of the model ever receives it.
        Its lineage (each copy starts the next): possibly the context, then [!tau](1:10) or [!go()](1:23), then [!ask()](1:37).
    "#]],
    );
    hover(
        "!tau.ask<> | !ask().new $0s.s<>",
        expect![[r#"
        1:25 «s»
        `s` is private, from `new s`. The context never learns it. No input of the model ever receives it.
        Its lineage (each copy starts the next): the context or [!tau](1:1), then [!ask()](1:14).
    "#]],
    );
    hover(
        "/*join*/ closed; def tick<> |> (tick<> | job<>) and job<> | idle<> |> (def $0s<> |> idle<> in s<>) in tick<> | idle<> | job<>",
        expect![[r#"
            1:76 «s»
            `s` is private, from `def s`. It stays secret: the model is closed.
            Its lineage (each copy starts the next): [tick<> |> …](1:22), any number of times, then [job<> | idle<> |> …](1:53).
        "#]],
    );
}

#[test]
fn a_lineage_is_that_of_the_names_that_arrive() {
    hover(
        "new ask, a, b.(!tau.ask<a> | !go().ask<b> | !ask(r).new s.r<s> | !a($0x) | !b(y))",
        expect![[r#"
        1:69 «x»
        `x` is received by `a(x)`. It can only be a name from [new s](1:57). The context cannot supply it.
        Its lineage (each copy starts the next): [!tau](1:16), then [!ask(r)](1:45).
    "#]],
    );
}

#[test]
fn each_origin_has_its_lineage() {
    hover(
        "new c, a, b.(!tau.a<> | !go().b<> | !a().new s.c<s> | !b().new t.c<t> | !c($0x))",
        expect![[r#"
        1:76 «x»
        `x` is received by `c(x)`. It can be a name from [new s](1:46) or a name from [new t](1:64). The context cannot supply it.
        Lineages (each copy starts the next):
        - `new s`: [!tau](1:14), then [!a()](1:37)
        - `new t`: the context, then [!go()](1:25), then [!b()](1:55)
    "#]],
    );
}

#[test]
fn a_long_lineage_keeps_its_end() {
    hover(
        "closed; a<> | !a().b<> | !b().c<> | !c().d<> | !d().e<> | !e().f<> | !f().g<> | !g().new $0s.s<>",
        expect![[r#"
            1:90 «s»
            `s` is private, from `new s`. It stays secret: the model is closed. No input of the model ever receives it.
            Its lineage (each copy starts the next): …, then [!c()](1:37), then [!d()](1:48), then [!e()](1:59), then [!f()](1:70), then [!g()](1:81).
        "#]],
    );
}

#[test]
fn a_trivial_lineage_is_left_out() {
    hover(
        "!go().new $0s.s<>",
        expect![[r#"
        1:11 «s»
        `s` is private, from `new s`. The context never learns it. No input of the model ever receives it.
    "#]],
    );
    hover(
        "Loop() := go().new $0s.(s<> | Loop()); Loop()",
        expect![[r#"
        1:20 «s»
        `s` is private, from `new s`. The context never learns it. No input of the model ever receives it.
    "#]],
    );
}
