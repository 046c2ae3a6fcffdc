//! Random models, executed and compared with what the analyses say of them. See `docs/testing.md`.

#![cfg(test)]

mod agree;
mod assertions;
mod attacks;
mod budgets;
mod calculus;
mod case;
mod clauses;
mod context;
mod counts;
mod cover;
mod designs;
mod explore;
mod generate;
mod graph;
mod intruders;
mod lineage;
mod oracle;
mod parts;
mod precision;
mod progress;
mod races;
mod shrink;
mod stages;
mod sweep;
mod textbook;
mod tree;

use std::sync::Mutex;

use case::{Case, Checked};
use counts::Counts;
use precision::Tally;
use sweep::{Source, Sweep};
use tree::Spec;

#[test]
fn soundness() {
    Sweep::from_environment(70, calculus::ALL).run(&|spec, seed| {
        textbook::compare(spec)?;
        in_each_view(spec, seed, |mut case| {
            cover::check(&case)?;
            clauses::check(&mut case)?;
            agree::check(&case, seed)?;
            parts::check(case, seed)
        })
    });
}

#[test]
fn protocols() {
    let (broken, proved) = (Counts::default(), Counts::default());
    let sweep = Sweep::from_environment(48, calculus::ATTACKED);
    sweep.run(&|spec, seed| {
        let usual = budgets::for_seed(seed);
        let budget = if seed % 15 == 14 { usual } else { budgets::leaving_more_to_clauses(usual) };
        let open = Spec { is_closed: false, ..spec.clone() };
        [Some(&open), Some(spec).filter(|spec| spec.is_closed)].into_iter().flatten().try_for_each(|spec| {
            attacks::check(spec, seed, budget, &broken)?;
            let case = Case::within(spec, seed, budget)?;
            clauses::count_proofs(&case, &proved);
            context::check(&case, &case.runs)?;
            cover::check_facts(&case)
        })
    });
    broken.print("broken by the attacker");
    proved.print("proved by clauses");
    for kind in ["secret", "unreachable", "origin", "same_copy", "agreement", "injective"] {
        assert!(!sweep.is_broad || broken.has(kind), "the attacker broke no `{kind}`");
    }
    for kind in ["agreement", "injective"] {
        assert!(!sweep.is_broad || proved.has(kind), "the clauses proved no `{kind}`");
    }
}

#[test]
fn progress() {
    let tally = progress::Tally::default();
    Sweep::from_environment(34, &Source::all()).run(&|spec, seed| progress::check(spec, seed, &tally));
    tally.print(&std::env::var("MOBILENS_UNPROVED").unwrap_or_default());
}

#[test]
fn designs() {
    let proofs: [Counts; 2] = Default::default();
    Sweep::from_environment(4, designs::ALL).run(&|spec, seed| {
        let mut case = Case::deep(spec, seed)?;
        cover::check_facts(&case)?;
        stages::check(&mut case, seed, &proofs)
    });
    proofs[0].print("proofs");
    proofs[1].print("proofs with one late stage");
}

#[test]
fn intruders() {
    let counts = Counts::default();
    let sweep = Sweep::from_environment(12, calculus::WITH_PLACES);
    sweep.run(&|spec, seed| intruders::check(spec, seed, &counts));
    counts.print("intruders");
    for what in [intruders::NEEDED_CONTEXT, intruders::REPLAYED] {
        assert!(!sweep.is_broad || counts.has(what), "none are {what}");
    }
}

#[test]
fn tiny_budgets() {
    let shortages = Counts::default();
    Sweep::from_environment(28, calculus::ALL)
        .run(&|spec, seed| in_each_view(spec, seed, |case| budgets::check(case, seed, &shortages)));
    shortages.print("budgets that ran out");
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
