//! Lineages and distances in hovers. The numbered examples are those of Feret 2005.

use expect_test::expect;

use super::hover::check as hover;

const FTP: &str = "new make, server.(make<>
| !make().new address, request.(server<address, request> | make<>)
| !server(email, data).new deal.(deal<data> | deal(rep).email<rep>))";

const FTP_IN_AMBIENTS: &str = "closed; server[!open forward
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
    hover(&FTP.replace("new deal", "new $0deal"), expect![[""]]);
    hover(&FTP.replace("email<rep>", "email<$0rep>"), expect![[""]]);
}

/// Examples 8.2.7 and 8.3.15.
#[test]
fn a_node_is_linked_to_the_next() {
    hover(&RING.replace("mon<left,", "mon<$0left,"), expect![[""]]);
    hover(&RING.replace("left, right>", "left, $0right>"), expect![[""]]);
}

/// Example 8.2.8.
#[test]
fn a_query_descends_from_a_chain_of_clients() {
    hover(&FTP_IN_AMBIENTS.replace("(rep)", "($0rep)"), expect![[""]]);
}

/// Example 8.3.17.
#[test]
fn a_distance_can_depend_on_the_other_origin() {
    hover(&RING.replace("mon(x", "mon($0x"), expect![[""]]);
}

#[test]
fn names_keep_their_distance_after_the_first_rounds() {
    hover(&SHIFT.replace("p3)", "$0p3)"), expect![[""]]);
    hover(&SHIFT.replace("(p1", "($0p1"), expect![[""]]);
    hover("Mk(p1, p2, $0p3) := tau.new me.Mk(me, p1, p2); closed; Mk(a, b, c)", expect![[""]]);
}

#[test]
fn copies_that_make_nothing_add_no_distance() {
    hover("closed; mk<a, b> | !mk(p, $0q).new me.via<me, p> | !via(x, y).(via<x, y> (+) mk<x, y>)", expect![[""]]);
}

#[test]
fn no_distance_is_given_that_can_vary() {
    hover("closed; mk<a, b> | !mk(p, $0q).new me.(mk<me, p> | mk<me, q>)", expect![[""]]);
    hover(&SHIFT.replace("closed; ", "").replace("p3)", "$0p3)"), expect![[""]]);
}

#[test]
fn a_lineage_says_who_can_have_asked() {
    hover("new ask.(!tau.ask<> | !go().ask<> | !ask().new $0s.s<>)", expect![[""]]);
    hover("!tau.ask<> | !ask().new $0s.s<>", expect![[""]]);
    hover(
        "closed; def tick<> |> (tick<> | job<>) and job<> | idle<> |> (def $0s<> |> idle<> in s<>) in tick<> | idle<> | job<>",
        expect![[""]],
    );
}

#[test]
fn a_lineage_is_that_of_the_names_that_arrive() {
    hover("new ask, a, b.(!tau.ask<a> | !go().ask<b> | !ask(r).new s.r<s> | !a($0x) | !b(y))", expect![[""]]);
}

#[test]
fn each_origin_has_its_lineage() {
    hover("new c, a, b.(!tau.a<> | !go().b<> | !a().new s.c<s> | !b().new t.c<t> | !c($0x))", expect![[""]]);
}

#[test]
fn a_long_lineage_keeps_its_end() {
    hover(
        "closed; a<> | !a().b<> | !b().c<> | !c().d<> | !d().e<> | !e().f<> | !f().g<> | !g().new $0s.s<>",
        expect![[""]],
    );
}

#[test]
fn a_trivial_lineage_is_left_out() {
    hover("!go().new $0s.s<>", expect![[""]]);
    hover("Loop() := go().new $0s.(s<> | Loop()); Loop()", expect![[""]]);
}
