//! An action fires at most once in a session, so two receipts of one action and session have the same values.

use rustc_hash::FxHashSet;

use super::clause::Clause;
use super::term::{Symbol, Term, Var};
use super::unify::Substitution;

pub(super) fn is_receipt(fact: &Term) -> bool {
    matches!(fact.symbol(), Some(Symbol::Received(_)))
}

/// Unifies such receipts among the facts. False if no run can have them all.
pub(super) fn equate<'a>(facts: impl Iterator<Item = &'a Term>, unifier: &mut Substitution) -> bool {
    let receipts: Vec<_> = facts.filter(|fact| is_receipt(fact)).collect();
    loop {
        let before = unifier.bound().len();
        for (position, one) in receipts.iter().enumerate() {
            for other in receipts[..position].iter().filter(|other| other.symbol() == one.symbol()) {
                if unifier.apply(&one.args()[0]) == unifier.apply(&other.args()[0]) && !unifier.unify(one, other) {
                    return false;
                }
            }
        }
        // The values that are equal now may show further sessions to be one.
        if unifier.bound().len() == before {
            return true;
        }
    }
}

/// The instance of a clause that a run can use, if there is any.
pub(super) fn equated(clause: Clause) -> Option<Clause> {
    let mut unifier = Substitution::default();
    let is_possible = equate(clause.hypotheses.iter(), &mut unifier);
    let instance = (is_possible && !unifier.bound().is_empty()).then(|| clause.map(|term| unifier.apply(term)));
    if unifier.is_overrun() { Some(clause) } else { is_possible.then(|| instance.unwrap_or(clause)) }
}

/// Drops the receipts of sessions that nothing else speaks of, since no other receipt can come to be of the same one.
pub(super) fn drop_unrelated(clause: &mut Clause) {
    if !clause.hypotheses.iter().any(is_receipt) {
        return;
    }
    let mut related: FxHashSet<Var> = FxHashSet::default();
    let is_related = |fact: &Term, related: &FxHashSet<Var>| {
        !is_receipt(fact) || fact.args()[0].var().is_none_or(|session| related.contains(&session))
    };
    clause.conclusion.visit_vars(&mut |var| _ = related.insert(var));
    loop {
        let before = related.len();
        for fact in &clause.hypotheses {
            if is_related(fact, &related) {
                fact.visit_vars(&mut |var| _ = related.insert(var));
            }
        }
        if related.len() == before {
            return clause.hypotheses.retain(|fact| is_related(fact, &related));
        }
    }
}
