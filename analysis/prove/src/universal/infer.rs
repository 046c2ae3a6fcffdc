//! The search for lemmas that rule out a breach, and every way to one another.
//!
//! Whatever leads to the pattern of a lemma in one step must have the pattern of some lemma. Where it has none, another
//! is guessed. Where no few of its threads tell it from the samples, it is supposed to be reachable, which refutes the
//! lemma. So the samples grow towards the fixpoint of view abstraction (Abdulla et al.), only as far as the claim
//! needs. If they come to show a breach, the search starts again with one more thread in a guess.

use mobilens_model::{Meter, OutOfBudget, Table, ids, sorted};
use rustc_hash::FxHashSet;

use super::counts::{Counts, excluding_caps};
use super::guess::guess;
use super::order::Literal;
use super::pattern::{Cube, Lemma, Pattern, Reason};
use super::samples::{Samples, View};
use super::system::{Atom, Name, Predicate, Rule, System};

ids! { CandidateId; }

/// How many threads a guess may have, at first and at last. Each one more multiplies the patterns to guess among.
const LEAST_WIDTH: usize = 2;
const GREATEST_WIDTH: usize = 4;

pub(super) enum Outcome {
    Excluded(Vec<Lemma>),
    /// The system gets there. The model may not.
    Reached,
    /// No patterns of the greatest width will do.
    Inexpressible,
}

struct Candidate {
    pattern: Pattern,
    /// Whether counting relies on it, so that it must not rely on counting in turn.
    is_cap: bool,
    is_refuted: bool,
    /// Why it holds if these others do.
    argument: Option<(Reason, Vec<CandidateId>)>,
}

pub(super) struct Inference<'a> {
    system: &'a System,
    /// How many threads a guess may have.
    width: usize,
    samples: Samples<'a>,
    /// The samples before any was supposed.
    reached: Option<Samples<'a>>,
    counts: Counts<'a>,
    is_link: Table<Predicate, bool>,
    candidates: Table<CandidateId, Candidate>,
}

impl<'a> Inference<'a> {
    pub fn new(system: &'a System, sees_age: bool, meter: &Meter<'a>) -> Self {
        Self {
            system,
            is_link: system.links(),
            width: LEAST_WIDTH,
            reached: None,
            samples: Samples::new(system, sees_age),
            counts: Counts::new(system, meter),
            candidates: Table::default(),
        }
    }

    /// Tries to show that none of these rules could ever fire.
    pub fn exclude(&mut self, breaches: &[Rule], meter: &mut Meter) -> Result<Outcome, OutOfBudget> {
        self.samples.begin(meter)?;
        'anew: loop {
            let mut needed = Vec::new();
            for breach in breaches {
                let Some(cube) = breach.enabling()? else { continue };
                if self.block(&cube, &mut needed, meter)?.is_some() {
                    match self.reached.take() {
                        None if cube.atoms.len() <= self.width => return Ok(Outcome::Reached),
                        _ if self.width >= GREATEST_WIDTH => return Ok(Outcome::Inexpressible),
                        reached => reached.into_iter().for_each(|reached| self.samples = reached),
                    }
                    (self.width, self.candidates) = (self.width + 1, Table::default());
                    continue 'anew;
                }
            }
            // Only what the claim still needs is looked at, so the guesses that served a wrong one cost no more.
            let (mut lemmas, mut visited, mut next) = (Vec::new(), FxHashSet::default(), 0);
            while let Some(&id) = needed.get(next) {
                next += 1;
                meter.spend(2)?;
                if visited.insert(id) {
                    let Some((reason, premises)) = self.argue(id, meter)? else { continue 'anew };
                    needed.extend(premises);
                    lemmas.push((id, reason));
                }
            }
            let lemma = |(id, reason)| Lemma { pattern: self.candidates[id].pattern.clone(), reason };
            return Ok(Outcome::Excluded(lemmas.into_iter().map(lemma).collect()));
        }
    }

    /// Why a candidate holds if some others do, none of which is refuted. There is no answer if it is refuted itself.
    fn argue(&mut self, id: CandidateId, meter: &mut Meter) -> Result<Option<(Reason, Vec<CandidateId>)>, OutOfBudget> {
        let Candidate { pattern, is_cap, argument, .. } = &self.candidates[id];
        if argument.as_ref().is_none_or(|it| it.1.iter().any(|&premise| self.candidates[premise].is_refuted)) {
            let (pattern, is_cap) = (pattern.clone(), *is_cap);
            let mut argument = None;
            if self.counts.excludes(&pattern.predicates, meter)? {
                argument = Some((Reason::Counts, Vec::new()));
            } else if !is_cap {
                argument = self.by_counting(&pattern, meter)?;
            }
            if argument.is_none() {
                argument = self.by_induction(&pattern, meter)?.map(|premises| (Reason::Induction, premises));
            }
            self.candidates[id].argument = argument;
        }
        Ok(self.candidates[id].argument.clone())
    }

    /// Tries to show that some threads which are no links of a chain need a link to balance their count, and guesses
    /// that the rest of the pattern never occurs with such a link.
    fn by_counting(
        &mut self,
        pattern: &Pattern,
        meter: &mut Meter,
    ) -> Result<Option<(Reason, Vec<CandidateId>)>, OutOfBudget> {
        let system = self.system;
        let arity = |&predicate: &Predicate| system.predicates[predicate].len();
        let room = View::MOST_NAMES - pattern.predicates.iter().map(arity).sum::<usize>();
        let is_spare = |&it: &Predicate| !self.is_link[it] && pattern.predicates.iter().any(|&other| other != it);
        for spared in sorted(pattern.predicates.iter().copied().filter(is_spare)) {
            let mut capped = Vec::new();
            for link in system
                .predicates
                .ids()
                .filter(|it| *it != spared && (1..=room).contains(&arity(it)) && self.is_link[*it])
            {
                let Pattern { predicates, literals } = pattern.extension(system, spared, link);
                let is_shown = |view: View| literals.iter().all(|&literal| view.satisfies(literal));
                capped.extend((!self.samples.any(&predicates, is_shown, meter)?).then_some(link));
            }
            if let Some(capped) = excluding_caps(self.system, &pattern.predicates, &capped, meter)? {
                let premises =
                    capped.iter().map(|&link| self.propose(pattern.extension(system, spared, link), true)).collect();
                return Ok(Some((Reason::Caps { spared, capped }, premises)));
            }
        }
        Ok(None)
    }

    fn by_induction(&mut self, pattern: &Pattern, meter: &mut Meter) -> Result<Option<Vec<CandidateId>>, OutOfBudget> {
        let mut premises = Vec::new();
        for rule in &self.system.rules {
            for cube in pattern.before(self.system, rule, meter)? {
                if let Some(ages) = self.block(&cube, &mut premises, meter)? {
                    self.suppose(&cube, &ages, rule, meter)?;
                    return Ok(None);
                }
            }
        }
        Ok(Some(sorted(premises)))
    }

    /// Supposes that the rule fires in the cube with these names, and refutes the candidates that then occur.
    fn suppose(&mut self, cube: &Cube, ages: &[Name], rule: &Rule, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let known = self.samples.states.len();
        self.reached.get_or_insert_with(|| self.samples.clone());
        let after = rule.reads.iter().chain(&rule.gives).chain(&cube.atoms[rule.needs().count()..]);
        let ran = self.samples.suppose(after.map(|atom| atom.map(|name| ages[name as usize])).collect(), meter);
        let new = &self.samples.states[known..];
        for id in self.candidates.ids() {
            let candidate = &mut self.candidates[id];
            candidate.is_refuted = candidate.is_refuted || new.iter().any(|state| candidate.pattern.occurs_in(state));
        }
        ran.and(meter.spend(4 * new.len() * self.candidates.len()))
    }

    /// Notes candidates of which one occurs in each state of the cube. Or else it gives the names of a state for which
    /// there is no guess.
    fn block(
        &mut self,
        cube: &Cube,
        premises: &mut Vec<CandidateId>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Name>>, OutOfBudget> {
        meter.spend(32)?;
        if self.counts.is_known_to_exclude(cube.atoms.iter().map(|atom| atom.predicate)) {
            return Ok(None);
        }
        meter.spend(self.candidates.len())?;
        let (mut instances, mut read, mut cases) = (Vec::<(CandidateId, Vec<Literal>)>::new(), 0, vec![cube.order]);
        while let Some(mut order) = cases.pop() {
            for (id, candidate) in self.candidates.iter().skip(read).filter(|it| !it.1.is_refuted) {
                let found = candidate.pattern.instances(&cube.atoms);
                meter.spend(8 * found.len())?;
                instances.extend(found.into_iter().map(|literals| (id, literals)));
            }
            read = self.candidates.len();
            meter.spend(32 + instances.len())?;
            let ages = order.solution();
            let fitting = instances.iter().filter(|it| it.1.iter().all(|literal| literal.holds(&ages)));
            match fitting.min_by_key(|it| it.1.iter().filter(|&&literal| !order.entails(literal)).count()) {
                Some((id, literals)) => {
                    premises.push(*id);
                    for &literal in literals {
                        meter.spend(16)?;
                        cases.extend(order.with([literal.negated()]));
                        order = order.with([literal]).unwrap_or(order);
                    }
                }
                None => {
                    let mut atoms: Vec<Atom> = cube.atoms.iter().map(|it| it.map(|name| ages[name as usize])).collect();
                    atoms.sort_unstable();
                    let Some(pattern) = guess(&atoms, self.width, &mut self.samples, meter)? else {
                        let threads: Vec<Predicate> = atoms.iter().map(|atom| atom.predicate).collect();
                        return Ok((!self.counts.excludes(&threads, meter)?).then_some(ages));
                    };
                    self.propose(pattern, false);
                    cases.push(order);
                }
            }
        }
        Ok(None)
    }

    fn propose(&mut self, pattern: Pattern, is_cap: bool) -> CandidateId {
        let known = self.candidates.iter().find(|(_, it)| it.is_cap == is_cap && it.pattern == pattern).map(|it| it.0);
        known.unwrap_or_else(|| self.candidates.push(Candidate { pattern, is_cap, is_refuted: false, argument: None }))
    }
}
