//! Brings a clause into a normal form that derives the same facts, or more.

use std::cmp::Reverse;

use mobilens_model::{Action, Key, KindId, Model, Operand, OriginId, OriginKind, Rule, Table};
use rustc_hash::FxHashSet;

use super::clause::{Clause, Constraint};
use super::sessions;
use super::term::{Symbol, Term, Var};
use super::unify::{Difference, Substitution, difference};
use super::widen::{Limits, widen};

pub(super) struct Simplifier<'a> {
    model: &'a Model,
    /// The restrictions that the context is already known never to learn.
    secrets: &'a FxHashSet<OriginId>,
    /// Whether such an action on a public name is offered just when the context knows its other parameters.
    is_overheard: Table<KindId, bool>,
    limits: Limits,
}

impl<'a> Simplifier<'a> {
    pub fn new(model: &'a Model, secrets: &'a FxHashSet<OriginId>, limits: Limits) -> Self {
        let mut is_overheard = model.kinds.map(|_| model.context.is_some());
        let own = model.actions.iter().filter(|&(id, action)| model.is_own(id) && action.params.len() > 1);
        own.for_each(|(_, action)| is_overheard[action.kind] = false);
        for (id, listener) in model.actions.iter().filter(|&(id, _)| !model.is_own(id)) {
            let rules = model.rules.values().filter(|rule| hears_all(rule, listener, model.first_bound_slot(id)));
            rules.for_each(|rule| is_overheard[rule.components[0].kind] = true);
        }
        Self { model, secrets, is_overheard, limits }
    }

    /// One clause for each fact that its conclusion comes down to, but none that says nothing.
    pub fn simplify(&self, clause: Clause) -> Vec<Clause> {
        let Some(clause) = sessions::equated(clause) else { return Vec::new() };
        let Some(constraints) = self.open_constraints(clause.constraints) else { return Vec::new() };
        let (mut hypotheses, mut conclusions) = (Vec::new(), Vec::new());
        clause.hypotheses.into_iter().for_each(|fact| self.decompose(fact, &mut hypotheses));
        if hypotheses.iter().any(|fact| self.is_false(fact)) {
            return Vec::new();
        }
        let stated = hypotheses.clone();
        hypotheses.retain(|fact| !fact.known().is_some_and(|value| self.is_built(value, &stated)));
        self.decompose(clause.conclusion, &mut conclusions);
        while let Some((position, parts)) = conclusions
            .iter()
            .enumerate()
            .find_map(|(position, fact)| Some((position, self.unlocked(fact.known()?, &hypotheses)?)))
        {
            conclusions.remove(position);
            parts.into_iter().for_each(|part| self.decompose(Term::knows(part), &mut conclusions));
        }
        conclusions.retain(|fact| !hypotheses.contains(fact) && !has_term_as_subject(fact));
        let simplified = conclusions.into_iter().map(|conclusion| {
            let (hypotheses, constraints, firings) = (hypotheses.clone(), constraints.clone(), clause.firings.clone());
            let mut clause = widen(Clause { hypotheses, conclusion, constraints, firings }, self.limits);
            sessions::drop_unrelated_receipts(&mut clause);
            drop_idle_hypotheses(&mut clause);
            // Subsumption matches them in turn, and a large one leaves the fewest choices for the rest.
            clause.hypotheses.sort_by_key(|fact| Reverse(fact.size()));
            clause.renamed(clause.selected().is_some())
        });
        simplified.collect()
    }

    /// Those that depend on the variables. Nothing if one is false.
    pub fn open_constraints(&self, constraints: Vec<Constraint>) -> Option<Vec<Constraint>> {
        let mut open = Vec::new();
        for constraint in constraints {
            let truth = match &constraint {
                Constraint::Differ([one, other]) => match difference(one, other) {
                    Difference::Depends => None,
                    decided => Some(decided == Difference::Always),
                },
                Constraint::Unsealed(subject) => subject.symbol().map(|_| !self.is_sealed(subject)),
            };
            match truth {
                Some(false) => return None,
                None if !open.contains(&constraint) => open.push(constraint),
                _ => {}
            }
        }
        Some(open)
    }

    /// Adds the simplest facts that together say the same, unless they are there already.
    fn decompose(&self, fact: Term, facts: &mut Vec<Term>) {
        let parts = match (fact.symbol(), fact.args()) {
            (Some(Symbol::Knows), [value]) if self.is_public(value) => &[],
            (Some(Symbol::Knows), [value]) if self.is_transparent(value) => value.args(),
            (Some(Symbol::Offers(kind)), [subject, rest @ ..])
                if self.is_overheard[kind] && self.is_public(subject) =>
            {
                rest
            }
            _ if facts.contains(&fact) => return,
            _ => return facts.push(fact),
        };
        parts.iter().for_each(|part| self.decompose(Term::knows(part.clone()), facts));
    }

    /// The parts that the context gets out of a term with what the hypotheses give it, if it can then build the term again.
    /// To learn those is to learn the term. This is for conclusions only: in a hypothesis it could undo a resolution.
    fn unlocked(&self, term: &Term, hypotheses: &[Term]) -> Option<Vec<Term>> {
        let (Symbol::Constructor(constructor), args) = (term.symbol()?, term.args()) else { return None };
        // The clause by which the context builds such terms has to stay.
        if args.iter().all(|arg| arg.var().is_some()) {
            return None;
        }
        let has_key = |key: Key| {
            let locked = &args[key.arg as usize];
            let key = match key.under {
                None => Some(locked),
                Some(under) => locked.args().first().filter(|_| locked.symbol() == Some(Symbol::Constructor(under))),
            };
            key.is_some_and(|key| self.is_given(key, hypotheses))
        };
        let openings = &self.model.constructors[constructor].openings;
        let opens = |arg: usize| openings.iter().any(|it| it.gives as usize == arg && it.key.is_none_or(has_key));
        let missing = args.iter().enumerate().filter(|(_, arg)| !self.is_given(arg, hypotheses));
        missing.map(|(position, arg)| opens(position).then(|| arg.clone())).collect()
    }

    /// Whether these hypotheses show that the context has a value, or can build it.
    fn is_given(&self, value: &Term, hypotheses: &[Term]) -> bool {
        self.is_public(value)
            || hypotheses.iter().any(|fact| fact.known() == Some(value))
            || self.is_built(value, hypotheses)
    }

    fn is_built(&self, value: &Term, hypotheses: &[Term]) -> bool {
        matches!(value.symbol(), Some(Symbol::Constructor(_)))
            && value.args().iter().all(|arg| self.is_given(arg, hypotheses))
    }

    fn is_false(&self, fact: &Term) -> bool {
        fact.known().and_then(Term::origin).is_some_and(|origin| self.secrets.contains(&origin))
            || has_term_as_subject(fact)
    }

    fn is_public(&self, value: &Term) -> bool {
        value.origin().is_some_and(|origin| self.model.origins[origin].kind == OriginKind::Public)
            && !self.is_sealed(value)
    }

    fn is_sealed(&self, value: &Term) -> bool {
        let sealed = self.model.context.iter().map(|context| &context.sealed);
        value.origin().is_some_and(|origin| sealed.into_iter().any(|sealed| sealed.binary_search(&origin).is_ok()))
    }

    /// Whether anyone can take this term wholly apart, as a tuple.
    fn is_transparent(&self, value: &Term) -> bool {
        let Some(Symbol::Constructor(constructor)) = value.symbol() else { return false };
        let constructor = &self.model.constructors[constructor];
        (0..constructor.arity).all(|arg| constructor.openings.iter().any(|it| it.gives == arg && it.key.is_none()))
    }
}

/// Whether by this rule the context, on any subject that it knows, learns all that the first component shows there.
fn hears_all(rule: &Rule, listener: &Action, first_bound: usize) -> bool {
    let [speaker, hearer] = &rule.components[..] else { return false };
    let bound = (first_bound..).take(hearer.binds.len()).map(|slot| Operand::Slot(slot as u32));
    hearer.kind == listener.kind
        && listener.params == [Operand::Known]
        && speaker.params == [&hearer.params[..], &hearer.binds].concat()
        && listener.learns.iter().copied().eq(bound)
}

fn has_term_as_subject(fact: &Term) -> bool {
    let subject = fact.args().first().filter(|_| matches!(fact.symbol(), Some(Symbol::Offers(_))));
    matches!(subject.and_then(Term::symbol), Some(Symbol::Constructor(_)))
}

/// Drops what can always be met. To drop a hypothesis or a constraint is always sound.
fn drop_idle_hypotheses(clause: &mut Clause) {
    let is_past = |fact: &Term| matches!(fact.symbol(), Some(Symbol::Begun(_) | Symbol::Received(_)));
    let is_idle = |fact: &Term| matches!(fact.known(), Some(Term::Var(_)));
    let mut used = FxHashSet::default();
    let facts = clause.hypotheses.iter().filter(|fact| !is_past(fact) && !is_idle(fact));
    facts.chain([&clause.conclusion]).for_each(|fact| fact.visit_vars(&mut |var| _ = used.insert(var)));
    // The context can always make up a name that nothing else is equal to.
    clause.hypotheses.retain(|fact| !matches!(fact.known(), Some(Term::Var(var)) if !used.contains(var)));
    // No resolution can make such a begin agree with an end.
    let is_lost = |fact: &Term| matches!(fact.symbol(), Some(Symbol::Begun(_))) && !is_decided(&fact.args()[0], &used);
    clause.hypotheses.retain(|fact| !is_lost(fact));
    clause.constraints.retain(|constraint| {
        let mut is_used = true;
        constraint.terms().iter().for_each(|term| term.visit_vars(&mut |var| is_used &= used.contains(&var)));
        is_used
    });

    let mut position = 0;
    while position < clause.hypotheses.len() {
        if is_repeated(clause, position) {
            clause.hypotheses.remove(position);
        } else {
            position += 1;
        }
    }
}

/// Whether the values of these variables decide a term. A name is decided by its copy.
fn is_decided(term: &Term, vars: &FxHashSet<Var>) -> bool {
    let deciding = if term.origin().is_some() { 1 } else { usize::MAX };
    term.var().is_none_or(|var| vars.contains(&var))
        && term.args().iter().take(deciding).all(|arg| is_decided(arg, vars))
}

/// Whether another hypothesis is this one with values for the variables that only this one has.
fn is_repeated(clause: &Clause, position: usize) -> bool {
    let fact = &clause.hypotheses[position];
    let others = || clause.hypotheses.iter().enumerate().filter(|it| it.0 != position).map(|it| it.1);
    let head = |fact: &Term| (fact.symbol(), fact.known().map(Term::symbol));
    if matches!(fact.known(), Some(Term::Var(_))) || !others().any(|other| head(other) == head(fact)) {
        return false;
    }
    let mut matcher = Substitution::default();
    let elsewhere = others().chain([&clause.conclusion]).chain(clause.constraints.iter().flat_map(Constraint::terms));
    elsewhere.for_each(|term| term.visit_vars(&mut |var| _ = matcher.matches(&Term::Var(var), &Term::Var(var))));
    let kept = matcher.bound().len();
    others().any(|other| {
        matcher.undo(kept);
        matcher.matches(fact, other)
    })
}
