//! Horn clauses with constraints, and when one makes another needless.

use super::term::{Symbol, Term, Var};
use super::unify::{Difference, Substitution, difference};

/// For all values of its variables that meet the constraints, the hypotheses imply the conclusion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Clause {
    pub hypotheses: Vec<Term>,
    pub conclusion: Term,
    pub constraints: Vec<Constraint>,
    /// The firings that it stands for, which say nothing of its truth. They are only kept while a plan is made.
    pub firings: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Constraint {
    /// See [`difference`].
    Differ([Term; 2]),
    /// The context may receive on this subject.
    Unsealed(Term),
}

impl Constraint {
    pub fn terms(&self) -> &[Term] {
        match self {
            Constraint::Differ(terms) => terms,
            Constraint::Unsealed(subject) => std::slice::from_ref(subject),
        }
    }

    pub fn map(&self, mut map: impl FnMut(&Term) -> Term) -> Constraint {
        match self {
            Constraint::Differ([one, other]) => Constraint::Differ([map(one), map(other)]),
            Constraint::Unsealed(subject) => Constraint::Unsealed(map(subject)),
        }
    }
}

impl Clause {
    pub fn new(hypotheses: Vec<Term>, conclusion: Term) -> Self {
        Self { hypotheses, conclusion, constraints: Vec::new(), firings: Vec::new() }
    }

    /// The firings come last, so that they do not change what a map with a state makes of the rest.
    pub fn map(&self, mut map: impl FnMut(&Term) -> Term) -> Clause {
        Clause {
            conclusion: map(&self.conclusion),
            hypotheses: self.hypotheses.iter().map(&mut map).collect(),
            constraints: self.constraints.iter().map(|constraint| constraint.map(&mut map)).collect(),
            firings: self.firings.iter().map(map).collect(),
        }
    }

    /// With its variables numbered in order of appearance, among the even numbers or else among the odd ones. Two
    /// clauses that differ in that share none.
    pub fn renamed(&self, is_odd: bool) -> Clause {
        let (mut numbers, mut next): (Vec<Option<Var>>, _) = (Vec::new(), Var::from(is_odd)..);
        let mut next = next.by_ref().step_by(2);
        self.map(|term| {
            term.map_vars(&mut |var| {
                if numbers.len() <= var as usize {
                    numbers.resize(var as usize + 1, None);
                }
                Term::Var(*numbers[var as usize].get_or_insert_with(|| next.next().unwrap_or_default()))
            })
        })
    }

    pub fn size(&self) -> usize {
        self.hypotheses.iter().chain(&self.firings).chain([&self.conclusion]).map(|term| term.size() as usize).sum()
    }

    /// The hypothesis to resolve on. Without one the clause is *solved*.
    ///
    /// Never one that only says that the context knows some variable, which everything resolves with, nor a begin or a
    /// receipt, which nothing concludes. Of the others, those with the fewest derivations come first, to fail early.
    pub fn selected(&self) -> Option<usize> {
        let rank = |hypothesis: &Term| match (hypothesis.symbol()?, hypothesis.known()) {
            (Symbol::Begun(_) | Symbol::Received(_), _) | (_, Some(Term::Var(_))) => None,
            (Symbol::At(_), _) => Some((4, 0)),
            (_, Some(value)) if value.origin().is_some() => Some((3, 0)),
            // A private channel has few senders, and what they send often decides a key.
            (Symbol::Offers(_), _) if hypothesis.args().first().is_some_and(|it| it.var().is_none()) => {
                Some((2, hypothesis.size()))
            }
            _ if hypothesis.is_ground() => Some((3, 0)),
            _ => Some((1, hypothesis.size())),
        };
        let ranked = self.hypotheses.iter().enumerate().filter_map(|(position, it)| Some((position, rank(it)?)));
        ranked.rev().max_by_key(|&(_, rank)| rank).map(|(position, _)| position)
    }

    /// Whether all that follows by `other` follows by this clause. A no may be wrong. `matcher` is left empty.
    pub fn subsumes(&self, other: &Clause, matcher: &mut Substitution) -> bool {
        let subsumes = self.hypotheses.len() <= other.hypotheses.len()
            && matcher.matches(&self.conclusion, &other.conclusion)
            && self.covers(0, other, &mut vec![false; other.hypotheses.len()], matcher);
        matcher.undo(0);
        subsumes
    }

    /// Matches the hypotheses from `next` on with different ones of `other`. Were two to share one, resolution on it
    /// could be lost.
    fn covers(&self, next: usize, other: &Clause, is_taken: &mut [bool], matcher: &mut Substitution) -> bool {
        let Some(hypothesis) = self.hypotheses.get(next) else {
            return self.constraints.iter().all(|constraint| other.implies(constraint, matcher));
        };
        let kept = matcher.bound().len();
        (0..other.hypotheses.len()).any(|position| {
            if is_taken[position] || matcher.is_overrun() {
                return false;
            }
            is_taken[position] = true;
            let is_covered = matcher.matches(hypothesis, &other.hypotheses[position])
                && self.covers(next + 1, other, is_taken, matcher);
            is_taken[position] = false;
            matcher.undo(kept);
            is_covered
        })
    }

    fn implies(&self, general: &Constraint, matcher: &Substitution) -> bool {
        let has = |constraint| self.constraints.contains(&constraint);
        match general {
            Constraint::Unsealed(subject) => matcher.instance(subject).is_some_and(|it| has(Constraint::Unsealed(it))),
            Constraint::Differ([one, other]) => {
                matcher.instance(one).zip(matcher.instance(other)).is_some_and(|(one, other)| {
                    difference(&one, &other) == Difference::Always
                        || has(Constraint::Differ([one.clone(), other.clone()]))
                        || has(Constraint::Differ([other, one]))
                })
            }
        }
    }
}
