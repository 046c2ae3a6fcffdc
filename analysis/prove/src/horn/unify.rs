//! Unification and matching.

use std::rc::Rc;

use mobilens_model::{Meter, OutOfBudget};

use super::term::{Symbol, Term, Var};

/// Terms for some variables. Each may mention other variables that have one.
#[derive(Clone, Default)]
pub(super) struct Substitution {
    terms: Vec<Option<Term>>,
    /// The variables that have a term, in the order in which they got it.
    bound: Vec<Var>,
    /// How many symbols it has looked at since this was last taken.
    work: usize,
}

/// A unifier can be exponentially larger than its terms. Work past this ends in [`Substitution::is_overrun`].
const MOST_WORK: usize = 20_000;

impl Substitution {
    pub fn bound(&self) -> &[Var] {
        &self.bound
    }

    /// Forgets all but the first `kept` bindings.
    pub fn undo(&mut self, kept: usize) {
        self.bound.drain(kept..).for_each(|var| self.terms[var as usize] = None);
    }

    /// Pays for its work. It fails if that was too much for its answers to be right.
    pub fn finish(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let is_overrun = self.is_overrun();
        meter.spend(self.take_work())?;
        if is_overrun { Err(OutOfBudget) } else { Ok(()) }
    }

    /// Whether it has stopped short since its work was last taken. Unification then fails, whatever the terms.
    pub fn is_overrun(&self) -> bool {
        self.work > MOST_WORK
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Makes two terms equal if it can, and else changes nothing. Of two variables, the later stands for the earlier.
    pub fn unify(&mut self, one: &Term, other: &Term) -> bool {
        let kept = self.bound.len();
        let is_unified = self.unify_or_spoil(one, other);
        if !is_unified {
            self.undo(kept);
        }
        is_unified
    }

    fn unify_or_spoil(&mut self, one: &Term, other: &Term) -> bool {
        self.work += 1;
        match (self.head(one).clone(), self.head(other).clone()) {
            _ if self.is_overrun() => false,
            (Term::Var(one), Term::Var(other)) => one == other || self.bind(one.max(other), Term::Var(one.min(other))),
            (Term::Var(var), term) | (term, Term::Var(var)) => !self.occurs(var, &term) && self.bind(var, term),
            (Term::App(one), Term::App(other)) => {
                let mut pairs = one.args.iter().zip(&other.args);
                Rc::ptr_eq(&one, &other)
                    || one.symbol == other.symbol
                        && one.args.len() == other.args.len()
                        && pairs.all(|(one, other)| self.unify_or_spoil(one, other))
            }
        }
    }

    /// Makes `general` equal to `instance`, whose own variables count as constants. A failure leaves bindings to undo.
    pub fn matches(&mut self, general: &Term, instance: &Term) -> bool {
        self.work += 1;
        match general {
            Term::Var(var) => match self.get(*var) {
                Some(term) => term == instance,
                None => self.bind(*var, instance.clone()),
            },
            Term::App(app) => {
                Some(app.symbol) == instance.symbol()
                    && general.size() <= instance.size()
                    && app.args.len() == instance.args().len()
                    && app.args.iter().zip(instance.args()).all(|(general, instance)| self.matches(general, instance))
            }
        }
    }

    /// The result of [`Self::unify`] on a term.
    pub fn apply(&mut self, term: &Term) -> Term {
        self.work += 1;
        match self.head(term).clone() {
            term @ Term::App(_) if term.is_ground() || self.is_overrun() => term,
            Term::App(app) => Term::app(app.symbol, app.args.iter().map(|arg| self.apply(arg))),
            free => free,
        }
    }

    /// The result of [`Self::matches`] on a term. Nothing if that has left one of its variables open.
    pub fn instance(&self, general: &Term) -> Option<Term> {
        let mut is_open = false;
        let instance = general.map_vars(&mut |var| {
            is_open |= self.get(var).is_none();
            self.get(var).cloned().unwrap_or(Term::Var(var))
        });
        (!is_open).then_some(instance)
    }

    fn get(&self, var: Var) -> Option<&Term> {
        self.terms.get(var as usize)?.as_ref()
    }

    fn head<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Term::Var(var) = term
            && let Some(next) = self.get(*var)
        {
            term = next;
        }
        term
    }

    fn occurs(&mut self, var: Var, term: &Term) -> bool {
        self.work += 1;
        match self.head(term).clone() {
            Term::Var(other) => other == var,
            term => !term.is_ground() && (self.is_overrun() || term.args().iter().any(|arg| self.occurs(var, arg))),
        }
    }

    /// It always succeeds, and says so for the sake of its callers' conditions.
    fn bind(&mut self, var: Var, term: Term) -> bool {
        if self.terms.len() <= var as usize {
            self.terms.resize(var as usize + 1, None);
        }
        self.terms[var as usize] = Some(term);
        self.bound.push(var);
        true
    }
}

/// Whether two terms differ for some, for all or for no values of their variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Difference {
    Always,
    Depends,
    Never,
}

/// They differ if no choice for their [`Symbol::Any`] makes them equal.
pub(super) fn difference(one: &Term, other: &Term) -> Difference {
    let mut first_any = 0;
    [one, other].into_iter().for_each(|term| term.visit_vars(&mut |var| first_any = first_any.max(var + 1)));
    let mut unifier = Substitution::default();
    match unifier.unify(&opened(one, first_any), &opened(other, first_any)) {
        _ if unifier.is_overrun() => Difference::Depends,
        false => Difference::Always,
        true if unifier.bound.iter().all(|&var| var >= first_any) => Difference::Never,
        true => Difference::Depends,
    }
}

fn opened(term: &Term, first_any: Var) -> Term {
    match term.symbol() {
        Some(Symbol::Any(number)) => Term::Var(first_any + number),
        Some(symbol) if !term.args().is_empty() => {
            Term::app(symbol, term.args().iter().map(|it| opened(it, first_any)))
        }
        _ => term.clone(),
    }
}
