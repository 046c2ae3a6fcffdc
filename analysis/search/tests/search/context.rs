//! What the context can and cannot do.

use mobilens_model::View;
use mobilens_search::Outcome;

use crate::{amb, pi};

#[test]
fn it_uses_what_it_learns() {
    assert_eq!(pi("new door, gold.(net<door> | door<gold>); assert secret gold;").violated().events.len(), 2);
    pi("new door, gold.((net<door> + tau.door<gold>)); assert secret gold;").proved();
}

#[test]
fn it_can_send_one_new_name_twice() {
    pi("c(x, y).[x = y][x != c]@l tau; assert unreachable @l;").violated();
    pi("c(x).c(y).[x = y][x != c]@l tau; assert unreachable @l;").violated();
    pi("c(x, y).[x != y][x != c][y != c]@l tau; assert unreachable @l;").violated();
}

#[test]
fn it_is_absent_when_alone() {
    let subject = pi("c().@l tau; assert unreachable @l;");
    assert!(matches!(subject.ask(subject.breach(), View::Alone), Outcome::RuledOut { .. }));
    subject.violated();
}

#[test]
fn moves_that_are_left_out_forbid_a_proof() {
    let subject = pi("c(v, w, x, y, z).[v = a][w = b][x = d][y = e][z = f]@l tau; assert unreachable @l;");
    assert!(!subject.outcomes().iter().any(|outcome| matches!(outcome, Outcome::RuledOut { .. })));
}

#[test]
fn its_help_ends_a_deadlock() {
    pi("c().d<>; assert deadlock_free;").proved();
    pi("c(x).new d.d<x>; assert deadlock_free;").violated();
    amb("open a; assert deadlock_free;").not_violated();
    amb("new a.open a; assert deadlock_free;").violated();
}

#[test]
fn its_own_ambients_nest() {
    amb("new c.c[a[] | b[]]; assert never a inside b;").violated();
}

#[test]
fn it_gets_into_an_ambient_that_opens_it() {
    amb("new s.box[open guest | <s>]; assert secret s;").violated();
}

#[test]
fn it_builds_paths() {
    amb("(x).x.@l tau; assert unreachable @l;").violated();
}

#[test]
fn what_is_learnt_in_a_prison_stays_there() {
    // A guest learns `s` within `jail`, which nothing can leave, and the door asks for `s` outside.
    let jail = "new jail, s.(jail[in pick.in cell | open guest.<s>] | (x).[x = s]@l tau);";
    amb(&format!("{jail} assert unreachable @l;")).not_violated();
}
