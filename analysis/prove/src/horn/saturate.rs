//! Resolution with selection (Blanchet 2001), until the solved clauses derive all that the first ones did.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use indexmap::IndexMap;
use mobilens_model::{Meter, OutOfBudget, Table, ids};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::clause::Clause;
use super::simplify::Simplifier;
use super::term::{Symbol, Term};
use super::unify::Substitution;

ids! {
    pub(super) ClauseId;
}

/// A clause that has grown past this is a sign that saturation will not end. It also keeps terms shallow enough to
/// recurse on.
pub(super) const LARGEST_CLAUSE: usize = 2_000;

pub(super) struct Saturation<'a> {
    pub simplifier: &'a Simplifier<'a>,
    /// As the model gives them, with their firings.
    initial: Vec<Clause>,
    entries: Table<ClauseId, Entry>,
    /// The solved clauses and the others by their conclusions, and the others by their selected hypotheses.
    solved: Index,
    unsolved: Index,
    by_selected: Index,
    /// If not, the budget ran out, and more may follow than the solved clauses say.
    pub is_complete: bool,
}

struct Entry {
    clause: Rc<Clause>,
    selected: Option<usize>,
    source: Source,
    /// False once another clause subsumes it.
    is_needed: bool,
}

/// How a clause came about: it is the one at `position` among the simplifications of what `premises` give.
#[derive(Clone, Copy)]
struct Source {
    premises: Premises,
    position: usize,
}

#[derive(Clone, Copy)]
enum Premises {
    Initial(usize),
    Resolved { solved: ClauseId, unsolved: ClauseId },
}

impl<'a> Saturation<'a> {
    pub fn new(simplifier: &'a Simplifier<'a>, initial: Vec<Clause>, meter: &mut Meter) -> Self {
        let (entries, solved, unsolved, by_selected) = Default::default();
        let mut this = Self { simplifier, initial, entries, solved, unsolved, by_selected, is_complete: false };
        this.is_complete = this.saturate(meter).is_ok();
        this
    }

    /// The solved clauses whose conclusions have this predicate, the earliest first.
    pub fn concluding(&self, predicate: Symbol) -> Vec<(ClauseId, &Clause)> {
        let mut found: Vec<_> = self.solved.with(predicate, None).filter(|&id| self.entries[id].is_needed).collect();
        found.sort_unstable();
        found.into_iter().map(|id| (id, &*self.entries[id].clause)).collect()
    }

    /// A clause once more, with all the firings behind it. Its other parts are the same.
    pub fn with_firings(&self, id: ClauseId, meter: &mut Meter) -> Result<Clause, OutOfBudget> {
        let (mut needed, mut pending) = (vec![], vec![id]);
        while let Some(id) = pending.pop() {
            meter.spend(1)?;
            needed.push(id);
            if let Premises::Resolved { solved, unsolved } = self.entries[id].source.premises {
                pending.extend([solved, unsolved]);
            }
        }
        // A clause is later than its premises.
        needed.sort_unstable();
        needed.dedup();
        let mut rebuilt: FxHashMap<ClauseId, Clause> = FxHashMap::default();
        for id in needed {
            let Source { premises, position } = self.entries[id].source;
            let clause = match premises {
                Premises::Initial(initial) => Some(self.initial[initial].clone()),
                Premises::Resolved { solved, unsolved } => {
                    let selected = self.entries[unsolved].selected.unwrap_or_default();
                    resolve(&rebuilt[&solved], &rebuilt[&unsolved], selected, &mut Substitution::default(), meter)?
                }
            };
            let simplified = clause.and_then(|clause| self.simplifier.simplify(clause).into_iter().nth(position));
            rebuilt.insert(id, simplified.ok_or(OutOfBudget)?);
        }
        rebuilt.remove(&id).ok_or(OutOfBudget)
    }

    fn saturate(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let (mut queue, mut scratch) = (Queue::default(), Substitution::default());
        for (position, clause) in self.initial.iter().enumerate() {
            self.enqueue(
                Clause { firings: Vec::new(), ..clause.clone() },
                Premises::Initial(position),
                &mut queue,
                meter,
            )?;
        }
        while let Some((clause, source)) = queue.pop() {
            if self.is_subsumed(&clause, &mut scratch, meter)? {
                continue;
            }
            self.drop_subsumed_by(&clause, &mut scratch, meter)?;
            let (selected, clause) = (clause.selected(), Rc::new(clause));
            let id = self.entries.push(Entry { clause: clause.clone(), selected, source, is_needed: true });
            let pairs: Vec<_> = match selected {
                None => {
                    self.solved.insert(&clause.conclusion, id);
                    self.by_selected.like(&clause.conclusion).map(|unsolved| (id, unsolved)).collect()
                }
                Some(selected) => {
                    self.unsolved.insert(&clause.conclusion, id);
                    self.by_selected.insert(&clause.hypotheses[selected], id);
                    self.solved.like(&clause.hypotheses[selected]).map(|solved| (solved, id)).collect()
                }
            };
            for (solved, unsolved) in pairs {
                let [one, other] = [solved, unsolved].map(|id| &self.entries[id]);
                if let Some(selected) = other.selected.filter(|_| one.is_needed && other.is_needed)
                    && let Some(resolvent) = resolve(&one.clause, &other.clause, selected, &mut scratch, meter)?
                {
                    self.enqueue(resolvent, Premises::Resolved { solved, unsolved }, &mut queue, meter)?;
                }
            }
        }
        Ok(())
    }

    fn enqueue(
        &self,
        clause: Clause,
        premises: Premises,
        queue: &mut Queue,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        let size = clause.size();
        if size > LARGEST_CLAUSE {
            return Err(OutOfBudget);
        }
        for (position, clause) in self.simplifier.simplify(clause).into_iter().enumerate() {
            meter.spend(size)?;
            queue.push(clause, Source { premises, position });
        }
        meter.spend(size)
    }

    fn is_subsumed(&self, clause: &Clause, matcher: &mut Substitution, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        for id in self.solved.like(&clause.conclusion).chain(self.unsolved.like(&clause.conclusion)) {
            let subsumes = self.entries[id].is_needed && self.entries[id].clause.subsumes(clause, matcher);
            meter.spend(1 + matcher.take_work())?;
            if subsumes {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn drop_subsumed_by(
        &mut self,
        clause: &Clause,
        matcher: &mut Substitution,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        for id in self.solved.like(&clause.conclusion).chain(self.unsolved.like(&clause.conclusion)) {
            let entry = &mut self.entries[id];
            entry.is_needed = entry.is_needed && !clause.subsumes(&entry.clause, matcher);
            meter.spend(1 + matcher.take_work())?;
        }
        Ok(())
    }
}

/// Puts the hypotheses of `solved` in the place of the selected one of `unsolved`. The two share no variable.
fn resolve(
    solved: &Clause,
    unsolved: &Clause,
    selected: usize,
    unifier: &mut Substitution,
    meter: &mut Meter,
) -> Result<Option<Clause>, OutOfBudget> {
    let resolvent = unifier.unify(&solved.conclusion, &unsolved.hypotheses[selected]).then(|| {
        let mut resolvent = unsolved.clone();
        resolvent.hypotheses.splice(selected..=selected, solved.hypotheses.iter().cloned());
        resolvent.constraints.extend(solved.constraints.iter().cloned());
        resolvent.firings.splice(..0, solved.firings.iter().cloned());
        resolvent.map(|term| unifier.apply(term))
    });
    unifier.finish(meter)?;
    unifier.undo(0);
    Ok(resolvent)
}

/// The clauses to come, the smallest first, since those subsume the most.
#[derive(Default)]
struct Queue(BTreeMap<usize, VecDeque<(Clause, Source)>>);

impl Queue {
    fn push(&mut self, clause: Clause, source: Source) {
        self.0.entry(clause.size()).or_default().push_back((clause, source));
    }

    fn pop(&mut self) -> Option<(Clause, Source)> {
        let mut smallest = self.0.first_entry()?;
        let next = smallest.get_mut().pop_front();
        if smallest.get().is_empty() {
            smallest.remove();
        }
        next
    }
}

/// Clauses by the predicate of a fact, and by the symbol of its first argument if that has one.
#[derive(Default)]
struct Index(FxHashMap<Option<Symbol>, IndexMap<Option<Symbol>, Vec<ClauseId>, FxBuildHasher>>);

impl Index {
    fn insert(&mut self, fact: &Term, id: ClauseId) {
        self.0
            .entry(fact.symbol())
            .or_default()
            .entry(fact.args().first().and_then(Term::symbol))
            .or_default()
            .push(id);
    }

    /// Those whose fact may unify with this one.
    fn like(&self, fact: &Term) -> impl Iterator<Item = ClauseId> + use<'_> {
        let head = fact.args().first().and_then(Term::symbol);
        fact.symbol().into_iter().flat_map(move |predicate| self.with(predicate, head))
    }

    fn with(&self, predicate: Symbol, head: Option<Symbol>) -> impl Iterator<Item = ClauseId> + use<'_> {
        let lists = self.0.get(&Some(predicate));
        let all = lists.filter(|_| head.is_none()).into_iter().flat_map(|lists| lists.values());
        let fitting = lists.filter(|_| head.is_some()).into_iter().flat_map(move |it| [it.get(&head), it.get(&None)]);
        all.chain(fitting.flatten()).flatten().copied()
    }
}
