//! Random models, executed and compared with what the analyses say of them. See `docs/testing.md`.

#![cfg(test)]

mod agree;
mod assertions;
mod budgets;
mod calculus;
mod case;
mod cover;
mod explore;
mod generate;
mod oracle;
mod parts;
mod precision;
mod races;
mod shrink;
mod sweep;
mod textbook;
mod tree;

use std::sync::Mutex;

use budgets::Shortages;
use case::{Case, Checked};
use precision::Tally;
use sweep::Sweep;
use tree::Spec;

#[test]
fn soundness() {
    Sweep::from_environment(70, calculus::ALL).run(&|spec, seed| {
        textbook::compare(spec)?;
        in_each_view(spec, seed, |case| {
            cover::check(&case)?;
            agree::check(&case, seed)?;
            parts::check(case, seed)
        })
    });
}

#[test]
fn tiny_budgets() {
    let shortages = Shortages::default();
    Sweep::from_environment(28, calculus::ALL)
        .run(&|spec, seed| in_each_view(spec, seed, |case| budgets::check(case, seed, &shortages)));
    shortages.print();
}

/// Checks a model closed and, if it is open, in context.
fn in_each_view(spec: &Spec, seed: u64, check: impl Fn(Case) -> Checked) -> Checked {
    let alone = Spec { is_closed: true, ..spec.clone() };
    let views = [Some(&alone), Some(spec).filter(|spec| !spec.is_closed)];
    views.into_iter().flatten().try_for_each(|spec| check(Case::quick(spec, seed)?))
}

#[test]
fn precision() {
    let tally = Mutex::new(Tally::default());
    Sweep::from_environment(150, calculus::MEASURED).run(&|spec, seed| -> Checked {
        let Some(case) = Case::exhausted(spec, seed)? else { return Ok(()) };
        cover::check_verdicts(&case)?;
        tally.lock().unwrap().add(&case, seed);
        Ok(())
    });
    let tally = tally.into_inner().unwrap();
    tally.print(&std::env::var("MOBILENS_UNPROVED").unwrap_or_default());
    assert!(tally.share() >= 0.9, "only {:.1}% of the true assertions were proved", 100.0 * tally.share());
}
