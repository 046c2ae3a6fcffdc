//! What a session decides. It fires an action at most once and makes one name of an origin, so two receipts, begins or
//! names of one session are equal.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::Clause;
use super::term::{Symbol, Term, Var};
use super::unify::Substitution;

fn is_receipt(fact: &Term) -> bool {
    matches!(fact.symbol(), Some(Symbol::Received(_)))
}

/// Unifies such terms in the clauses. False if no run can have them all.
pub(super) fn equate(clauses: &[&Clause], unifier: &mut Substitution) -> bool {
    loop {
        let (before, mut decided) = (unifier.bound().len(), FxHashMap::default());
        for fact in clauses.iter().flat_map(|clause| clause.hypotheses.iter().chain([&clause.conclusion])) {
            let fact = if before == 0 { fact.clone() } else { unifier.apply(fact) };
            if !equate_within(&fact, &mut decided, unifier) {
                return false;
            }
        }
        // The values that are equal now may show further sessions to be one.
        if unifier.bound().len() == before {
            return true;
        }
    }
}

fn equate_within(
    term: &Term,
    decided: &mut FxHashMap<(Symbol, Option<Var>), Term>,
    unifier: &mut Substitution,
) -> bool {
    if let Some(key) = decided_by(term)
        && let Some(earlier) = decided.insert(key, term.clone())
    {
        return earlier == *term || unifier.unify(&earlier, term);
    }
    term.args().iter().all(|arg| equate_within(arg, decided, unifier))
}

/// The symbol and the session of a term, if they decide the rest of it. A thread that is in no copy has no variable.
fn decided_by(term: &Term) -> Option<(Symbol, Option<Var>)> {
    let session = match (term.symbol()?, term.args()) {
        (Symbol::Made { .. } | Symbol::Received(_), [session, _, ..]) | (Symbol::Begun(_), [_, session, ..]) => session,
        _ => return None,
    };
    (session.var().is_some() || session.symbol() == Some(Symbol::List)).then_some((term.symbol()?, session.var()))
}

/// The instance of a clause that a run can use, if there is any.
pub(super) fn equated(clause: Clause) -> Option<Clause> {
    let mut unifier = Substitution::default();
    let is_possible = equate(&[&clause], &mut unifier);
    let instance = (is_possible && !unifier.bound().is_empty()).then(|| clause.map(|term| unifier.apply(term)));
    if unifier.is_overrun() { Some(clause) } else { is_possible.then(|| instance.unwrap_or(clause)) }
}

/// Drops the receipts of sessions that nothing else speaks of, since no other receipt can come to be of the same one.
pub(super) fn drop_unrelated_receipts(clause: &mut Clause) {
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
