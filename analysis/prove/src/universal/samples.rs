//! States met on random runs of a system. They guide guesses, and a proof needs only the first state to be among them.

use fastrand::Rng;
use indexmap::IndexSet;
use mobilens_model::{Meter, OutOfBudget, Table, any_combination, sorted};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::order::{Literal, Relation};
use super::pattern::{Predicates, any_embedding};
use super::system::{Atom, Name, Predicate, Rule, START, System};

/// These trade wrong guesses, each of which is found out and adds samples, against the cost of testing a guess.
const FIRST_RUNS: usize = 16;
const RUN_LENGTH: usize = 24;
/// A run stops growing once it has this many threads more than any one rule gives.
const MOST_THREADS: usize = 8;

/// The names of a state are multiples of this, which leaves room for others between them.
const SPACING: Name = 8;

/// How the arguments of some threads compare: for each, in four bits, how many of them are older. Where age
/// is not seen, it is where that name first occurs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct View(u64);

impl View {
    pub const MOST_NAMES: usize = 16;

    pub fn of(names: &[Name], sees_age: bool) -> Self {
        let rank = |name: &Name| match sees_age {
            true => names.iter().filter(|&other| other < name).count(),
            false => names.iter().take_while(|&other| other != name).count(),
        };
        Self(names.iter().rev().fold(0, |view, name| view << 4 | rank(name) as u64))
    }

    pub fn relation(self, left: Name, right: Name) -> Relation {
        Relation::between(self.0 >> (4 * left) & 15, self.0 >> (4 * right) & 15)
    }

    pub fn satisfies(self, literal: Literal) -> bool {
        literal.relation.allows(self.relation(literal.left, literal.right))
    }
}

/// The views of some predicates, among the states that have been scanned for them.
#[derive(Clone, Default)]
struct Views {
    found: IndexSet<View, FxBuildHasher>,
    scanned: usize,
}

#[derive(Clone)]
pub(super) struct Samples<'a> {
    system: &'a System,
    /// Whether views tell the older of two names, or only whether they are equal.
    pub sees_age: bool,
    runs: usize,
    pub states: IndexSet<Vec<Atom>, FxBuildHasher>,
    /// The states that have a thread of each predicate.
    holders: Table<Predicate, Vec<usize>>,
    views: FxHashMap<Predicates, Views>,
    rng: Rng,
}

impl<'a> Samples<'a> {
    pub fn new(system: &'a System, sees_age: bool) -> Self {
        let (holders, rng) = (system.predicates.map(|_| Vec::new()), Rng::with_seed(0));
        Self { system, sees_age, runs: 0, states: IndexSet::default(), holders, views: FxHashMap::default(), rng }
    }

    /// Makes the first runs, unless they have been made.
    pub fn begin(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let start = self.add(vec![Atom { predicate: START, args: Default::default() }], meter)?;
        while self.runs < FIRST_RUNS {
            self.run(start, meter)?;
        }
        Ok(())
    }

    /// Adds a state that need not be reachable, and a run from it.
    pub fn suppose(&mut self, state: Vec<Atom>, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let state = self.add(state, meter)?;
        self.run(state, meter)
    }

    /// Whether threads of these predicates have a view that is wanted, in any state. They must fit in a view.
    pub fn any(
        &mut self,
        predicates: &[Predicate],
        is_wanted: impl Fn(View) -> bool,
        meter: &mut Meter,
    ) -> Result<bool, OutOfBudget> {
        let views = self.views.entry(predicates.into()).or_default();
        meter.spend(8 + views.found.len() / 4)?;
        let mut is_found = views.found.iter().any(|&view| is_wanted(view));
        let rarest = predicates.iter().map(|&it| &self.holders[it][..]).min_by_key(|it| it.len()).unwrap_or_default();
        for &state in &rarest[rarest.partition_point(|&state| state < views.scanned)..] {
            if is_found {
                break;
            }
            meter.spend(4)?;
            if any_embedding(predicates, &self.states[state], &mut |_, names| {
                let view = View::of(names, self.sees_age);
                is_found |= views.found.insert(view) && is_wanted(view);
                meter.spend(4 + names.len()).is_err()
            }) {
                return Err(OutOfBudget);
            }
            views.scanned = state + 1;
        }
        Ok(is_found)
    }

    /// All the views of these predicates, once [`Samples::any`] has failed on them.
    pub fn views(&self, predicates: &[Predicate]) -> impl Iterator<Item = View> {
        self.views.get(predicates).into_iter().flat_map(|views| views.found.iter().copied())
    }

    /// Each run favours other rules, so that some build long chains and others take them down.
    fn run(&mut self, mut state: usize, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let rules = &self.system.rules;
        self.runs += 1;
        let weights: Vec<u32> = rules.iter().map(|_| 1 << self.rng.u32(..3)).collect();
        let most = MOST_THREADS + rules.iter().map(|rule| rule.gives.len()).max().unwrap_or(0);
        for _ in 0..RUN_LENGTH {
            meter.spend(4 * rules.len())?;
            let atoms = &self.states[state];
            let may_fire = |rule: &Rule| {
                let grows = rule.gives.len() > rule.takes.len();
                rule.needs().all(|need| atoms.iter().any(|atom| atom.predicate == need.predicate))
                    && !(grows && atoms.len() >= most)
            };
            let mut open: Vec<usize> = (0..rules.len()).filter(|&rule| may_fire(&rules[rule])).collect();
            open.sort_by_cached_key(|&rule| self.rng.u32(..) / weights[rule]);
            let mut next = Vec::new();
            for rule in open {
                next = self.successors(state, &rules[rule], meter)?;
                if !next.is_empty() {
                    break;
                }
            }
            if next.is_empty() {
                break;
            }
            let chosen = next.swap_remove(self.rng.u32(..next.len() as u32) as usize);
            state = self.add(chosen, meter)?;
        }
        Ok(())
    }

    fn successors(&self, state: usize, rule: &Rule, meter: &mut Meter) -> Result<Vec<Vec<Atom>>, OutOfBudget> {
        let (atoms, mut successors) = (&self.states[state], Vec::new());
        let predicates: Predicates = rule.needs().map(|atom| atom.predicate).collect();
        let end = atoms.iter().flat_map(|atom| &atom.args).max().map_or(0, |&last| last) + SPACING;
        let mut fire = |chosen: &[usize], names: &[Name]| {
            meter.spend(8)?;
            let mut values: Vec<Option<Name>> = vec![None; rule.sorts.len()];
            let mut bound = rule.needs().flat_map(|atom| &atom.args).zip(names);
            if !bound.all(|(&variable, &name)| *values[variable as usize].get_or_insert(name) == name) {
                return Ok(());
            }
            (end + SPACING..).zip(&rule.fresh).for_each(|(name, &variable)| values[variable as usize] = Some(name));
            let choices = |(variable, value): (usize, &Option<Name>)| match *value {
                Some(name) => vec![name],
                None => {
                    let held = atoms.iter().flat_map(|it| it.args.iter().zip(&self.system.predicates[it.predicate]));
                    let held = held.filter(|it| *it.1 == rule.sorts[variable]).map(|it| *it.0);
                    let unheld = (1 + variable as Name % (SPACING - 1)..end).step_by(SPACING.into());
                    sorted(held.chain(unheld))
                }
            };
            let choices: Vec<Vec<Name>> = values.iter().enumerate().map(choices).collect();
            let ran_out = any_combination(&choices, |values| {
                if rule.distinct.iter().all(|&[left, right]| values[left as usize] != values[right as usize]) {
                    let stays = |at: &usize| !chosen[rule.reads.len()..].contains(at);
                    let given = rule.gives.iter().map(|atom| atom.map(|variable| values[variable as usize]));
                    successors.push((0..atoms.len()).filter(stays).map(|at| atoms[at].clone()).chain(given).collect());
                }
                meter.spend(16 + 2 * atoms.len()).is_err()
            });
            if ran_out { Err(OutOfBudget) } else { Ok(()) }
        };
        let ran_out = any_embedding(&predicates, atoms, &mut |chosen, names| fire(chosen, names).is_err());
        if ran_out { Err(OutOfBudget) } else { Ok(successors) }
    }

    fn add(&mut self, atoms: Vec<Atom>, meter: &mut Meter) -> Result<usize, OutOfBudget> {
        meter.spend(16 * atoms.len())?;
        let names = sorted(atoms.iter().flat_map(|atom| &atom.args).copied());
        if names.len() > usize::from(u8::MAX) {
            return Err(OutOfBudget);
        }
        let spaced = |name| SPACING * names.partition_point(|&other| other <= name) as Name;
        let mut atoms: Vec<Atom> = atoms.iter().map(|atom| atom.map(spaced)).collect();
        atoms.sort_unstable();
        let (state, is_new) = self.states.insert_full(atoms);
        if is_new {
            let predicates = sorted(self.states[state].iter().map(|atom| atom.predicate));
            predicates.into_iter().for_each(|predicate| self.holders[predicate].push(state));
        }
        Ok(state)
    }
}
