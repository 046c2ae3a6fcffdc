//! Patterns of threads, where they occur, and the states from which a rule leads to one.

use mobilens_model::{Meter, OutOfBudget, any_combination};
use smallvec::SmallVec;

use super::order::{Literal, Order, Relation};
use super::system::{Atom, Name, Predicate, Rule, System};

pub(super) type Predicates = SmallVec<[Predicate; 4]>;

/// Stands for the states that have a thread of its own for each predicate, with arguments that satisfy the literals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    pub predicates: Predicates,
    /// They speak of positions in the arguments of all those threads, laid end to end.
    pub literals: Vec<Literal>,
}

/// No state that can be reached has this pattern.
#[derive(Clone, Debug)]
pub(super) struct Lemma {
    pub pattern: Pattern,
    pub reason: Reason,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// No step leads to it from a state that has the pattern of no lemma.
    Induction,
    /// The counts rule it out.
    Counts,
    /// The counts rule it out, given that it cannot have one more thread of any `capped` predicate. For each of those,
    /// the pattern's [`Pattern::extension`] is a lemma for one of the other reasons.
    Caps { spared: Predicate, capped: Vec<Predicate> },
}

/// Stands for the states that have these threads, with names that satisfy the order.
pub(super) struct Cube {
    pub atoms: Vec<Atom>,
    pub order: Order,
}

/// Visits each way to give every predicate an atom of its own, until `visit` returns true. It gets the positions of
/// those atoms, and their arguments laid end to end.
pub(super) fn any_embedding(
    predicates: &[Predicate],
    atoms: &[Atom],
    visit: &mut impl FnMut(&[usize], &[Name]) -> bool,
) -> bool {
    type Chosen = (SmallVec<[usize; 8]>, SmallVec<[Name; 16]>);
    fn extend(
        rest: &[Predicate],
        atoms: &[Atom],
        chosen: &mut Chosen,
        visit: &mut impl FnMut(&Chosen) -> bool,
    ) -> bool {
        let Some((&predicate, rest)) = rest.split_first() else { return visit(chosen) };
        let mut last = None;
        for (at, atom) in atoms.iter().enumerate().filter(|it| it.1.predicate == predicate) {
            if chosen.0.contains(&at) || last.replace(atom) == Some(atom) {
                continue;
            }
            chosen.0.push(at);
            chosen.1.extend_from_slice(&atom.args);
            if extend(rest, atoms, chosen, visit) {
                return true;
            }
            chosen.0.pop();
            chosen.1.truncate(chosen.1.len() - atom.args.len());
        }
        false
    }
    predicates.iter().all(|&predicate| atoms.iter().any(|atom| atom.predicate == predicate))
        && extend(predicates, atoms, &mut Chosen::default(), &mut |chosen| visit(&chosen.0, &chosen.1))
}

impl Pattern {
    pub fn occurs_in(&self, state: &[Atom]) -> bool {
        any_embedding(&self.predicates, state, &mut |_, names| self.literals.iter().all(|it| it.holds(names)))
    }

    /// For each way in which it may occur among these threads, what that asks of their variables.
    pub fn instances(&self, atoms: &[Atom]) -> Vec<Vec<Literal>> {
        let mut instances = Vec::new();
        any_embedding(&self.predicates, atoms, &mut |_, names| {
            instances.push(self.literals.iter().map(|literal| literal.on(names)).collect());
            false
        });
        instances
    }

    /// The pattern without the threads of `spared` and what it says of them, and with any thread of `added`.
    pub fn extension(&self, system: &System, spared: Predicate, added: Predicate) -> Pattern {
        let owners = self.predicates.iter().flat_map(|&it| system.predicates[it].iter().map(move |_| it));
        let mut next = 0..;
        let moved: Vec<Option<Name>> = owners.map(|owner| if owner == spared { None } else { next.next() }).collect();
        let kept =
            |it: &Literal| Some(Literal { left: moved[it.left as usize]?, right: moved[it.right as usize]?, ..*it });
        let predicates = self.predicates.iter().copied().filter(|&it| it != spared).chain([added]).collect();
        Pattern { predicates, literals: self.literals.iter().filter_map(kept).collect() }
    }

    /// All states from which the rule leads to this pattern, but for those that have it already. The threads that the
    /// rule needs come first in each cube.
    pub fn before(&self, system: &System, rule: &Rule, meter: &mut Meter) -> Result<Vec<Cube>, OutOfBudget> {
        meter.spend(1)?;
        if !rule.gives.iter().any(|atom| self.predicates.contains(&atom.predicate)) {
            return Ok(Vec::new());
        }
        // Each thread of the pattern is one that the rule gives, one that it reads, or a bystander.
        let after: Vec<&Atom> = rule.gives.iter().chain(&rule.reads).collect();
        let roles = |predicate: &Predicate| -> Vec<Option<usize>> {
            (0..after.len()).filter(|&at| after[at].predicate == *predicate).map(Some).chain([None]).collect()
        };
        let mut cubes = Vec::new();
        let mut add = |roles: &[Option<usize>]| {
            meter.spend(16)?;
            let is_shared = |at: usize| roles[at].is_some() && roles[..at].contains(&roles[at]);
            if (0..roles.len()).any(is_shared) || roles.iter().flatten().all(|&at| at >= rule.gives.len()) {
                return Ok(());
            }
            let (mut sorts, mut names, mut atoms) = (rule.sorts.clone(), Vec::new(), Vec::new());
            for (&predicate, role) in self.predicates.iter().zip(roles) {
                if let &Some(at) = role {
                    names.extend_from_slice(&after[at].args);
                } else {
                    let first = sorts.len() as Name;
                    sorts.extend(&system.predicates[predicate]);
                    names.extend(first..sorts.len() as Name);
                    atoms.push(Atom { predicate, args: (first..sorts.len() as Name).collect() });
                }
            }
            meter.spend(4 * sorts.len())?;
            let literals = self.literals.iter().map(|literal| literal.on(&names));
            let order = Order::new(&sorts)?.with(rule.conditions(sorts.len()).chain(literals));
            cubes.extend(order.map(|order| Cube { atoms: rule.needs().cloned().chain(atoms).collect(), order }));
            Ok::<(), OutOfBudget>(())
        };
        let roles: Vec<_> = self.predicates.iter().map(roles).collect();
        if any_combination(&roles, |roles| add(roles).is_err()) { Err(OutOfBudget) } else { Ok(cubes) }
    }
}

impl Rule {
    /// The states in which it can fire.
    pub fn enabling(&self) -> Result<Option<Cube>, OutOfBudget> {
        let order = Order::new(&self.sorts)?.with(self.conditions(self.sorts.len()));
        Ok(order.map(|order| Cube { atoms: self.needs().cloned().collect(), order }))
    }

    /// What a firing says of this many variables, of which its own come first.
    fn conditions(&self, variables: usize) -> impl Iterator<Item = Literal> {
        let older = |left, right| Literal { left, relation: Relation::OLDER, right };
        let old = (0..variables as Name).filter(|name| !self.fresh.contains(name));
        let distinct = self.distinct.iter().map(|&[left, right]| Literal { left, relation: Relation::DISTINCT, right });
        distinct
            .chain(old.filter_map(move |name| Some(older(name, *self.fresh.first()?))))
            .chain(self.fresh.windows(2).map(move |pair| older(pair[0], pair[1])))
    }
}
