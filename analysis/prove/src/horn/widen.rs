//! Keeps clauses small, by putting variables in the place of what lies too deep in them.
//!
//! The clause is an instance of the result, so nothing is lost but precision.

use rustc_hash::FxHashMap;

use super::clause::{Clause, Constraint};
use super::term::{Symbol, Term, Var};

#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// A name that lies within this many others keeps its copy, and forgets what that had received.
    pub names: u32,
    /// A subterm at this depth is forgotten.
    pub depth: u32,
}

pub(super) fn widen(clause: Clause, limits: Limits) -> Clause {
    if !clause.hypotheses.iter().chain([&clause.conclusion]).any(|fact| exceeds(fact, limits)) {
        return clause;
    }
    let mut next = 0;
    let constraints = clause.constraints.iter().flat_map(Constraint::terms);
    let terms = clause.hypotheses.iter().chain(&clause.firings).chain(constraints).chain([&clause.conclusion]);
    terms.for_each(|term| term.visit_vars(&mut |var| next = next.max(var + 1)));
    let mut widening = Widening { forgotten: FxHashMap::default(), next };
    let mut cut = |facts: &[Term], limits| facts.iter().map(|fact| widening.cut(fact, limits)).collect();
    Clause {
        hypotheses: cut(&clause.hypotheses, limits),
        // A plan needs the whole of each value.
        firings: cut(&clause.firings, Limits { depth: u32::MAX, ..limits }),
        conclusion: widening.cut(&clause.conclusion, limits),
        constraints: clause.constraints,
    }
}

impl Limits {
    /// Those for the arguments of a term. Nothing if all but the first are to be forgotten.
    fn within(self, term: &Term) -> Option<Limits> {
        let names = self.names.checked_sub(term.origin().map_or(0, |_| 1))?;
        Some(Limits { names, depth: self.depth - 1 })
    }
}

fn exceeds(term: &Term, limits: Limits) -> bool {
    match term.args() {
        [] => false,
        _ if limits.depth == 0 => true,
        [_, received @ ..] if limits.within(term).is_none() => !received.is_empty(),
        args => args.iter().any(|arg| limits.within(term).is_some_and(|limits| exceeds(arg, limits))),
    }
}

struct Widening {
    /// Equal terms get one variable, so that an end still agrees with its begin.
    forgotten: FxHashMap<Term, Var>,
    next: Var,
}

impl Widening {
    fn cut(&mut self, term: &Term, limits: Limits) -> Term {
        let Some(symbol) = term.symbol().filter(|_| exceeds(term, limits)) else { return term.clone() };
        if limits.depth == 0 {
            return self.forget(term);
        }
        let args = term.args().iter().enumerate().map(|(position, arg)| match limits.within(term) {
            Some(limits) => self.cut(arg, limits),
            None if position == 0 => arg.clone(),
            None => {
                self.forget(&Term::app(Symbol::Any(position as u32), [Term::app(symbol, [term.args()[0].clone()])]))
            }
        });
        Term::app(symbol, args)
    }

    fn forget(&mut self, term: &Term) -> Term {
        let next = self.next + self.forgotten.len() as Var;
        Term::Var(*self.forgotten.entry(term.clone()).or_insert(next))
    }
}
