//! Rules of many components, sealed names and merging.

use mobilens_syntax::Calculus;

use crate::Subject;

#[test]
fn the_context_sends_on_a_defined_name_and_never_receives() {
    let join = |text: &str| Subject::new(Calculus::Join, text);
    join("def s<> |> 0 and a<x> |> 0 in publish<a> | a<s>; assert secret s;").proved();
    join("def s<> |> 0 and a<x> | b<y> |> x<y> in publish<a> | b<s>; assert secret s;").violated();
}

#[test]
fn a_merge_brings_contents_together() {
    let bio = |text: &str| Subject::new(Calculus::BioAmbients, text);
    bio("closed; [merge- d.p2c w<a>] | [merge+ d | [c2p w(x).@l tau]]; assert unreachable @l;").violated();
    bio("closed; [merge- d.p2c w<a>] | [merge+ d] | [[c2p w(x).@l tau]]; assert unreachable @l;").proved();
}
