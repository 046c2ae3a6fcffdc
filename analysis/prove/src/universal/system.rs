//! Rules that rewrite multisets of threads. More threads never disable a rule.

use mobilens_model::{OriginId, Table, ids, sorted};
use smallvec::SmallVec;

ids! {
    /// The threads at one point whose values have the same origins.
    pub(super) Predicate;
}

/// The first state is one thread of this predicate.
pub(super) const START: Predicate = Predicate(0);

/// In a rule this is a variable. In a state it is a name, and the lower of two is the older.
pub(super) type Name = u16;

/// The origin of the names in one argument. A stamp has none.
pub(super) type Sort = Option<OriginId>;

/// A thread, with those of its values that copies have made.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Atom {
    pub predicate: Predicate,
    pub args: SmallVec<[Name; 8]>,
}

impl Atom {
    pub fn map(&self, rename: impl FnMut(Name) -> Name) -> Atom {
        Atom { predicate: self.predicate, args: self.args.iter().copied().map(rename).collect() }
    }
}

/// A variable that is neither fresh nor in a thread that the rule needs stands for any name of its sort.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Rule {
    /// The sort of each variable.
    pub sorts: Vec<Sort>,
    /// The threads that it needs and leaves as they are.
    pub reads: Vec<Atom>,
    pub takes: Vec<Atom>,
    pub gives: Vec<Atom>,
    pub distinct: Vec<[Name; 2]>,
    /// The names that it makes, oldest first.
    pub fresh: Vec<Name>,
}

impl Rule {
    pub fn needs(&self) -> impl Iterator<Item = &Atom> + Clone {
        self.reads.iter().chain(&self.takes)
    }

    /// Its counterpart in [`System::stamped`].
    pub fn stamped(&self) -> Rule {
        let mut rule = self.clone();
        let mut stamp = || {
            rule.sorts.push(None);
            rule.sorts.len() as Name - 1
        };
        let is_named = |atom: &&mut Atom| !atom.args.is_empty();
        rule.reads.iter_mut().chain(&mut rule.takes).filter(is_named).for_each(|atom| atom.args.push(stamp()));
        let fresh = stamp();
        let inherited =
            if let ([], [alone]) = (&rule.reads[..], &rule.takes[..]) { alone.args.last().copied() } else { None };
        rule.gives.iter_mut().filter(is_named).for_each(|atom| atom.args.push(inherited.unwrap_or(fresh)));
        rule.fresh.push(fresh);
        rule
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct System {
    /// The sorts of the arguments of each predicate.
    pub predicates: Table<Predicate, Vec<Sort>>,
    pub rules: Vec<Rule>,
}

impl System {
    /// The same system, in which each thread that holds a name also holds a *stamp*: a name made when it last
    /// met another thread. No rule looks at stamps, but patterns can then say what happened before what.
    pub fn stamped(&self) -> System {
        let with_stamp = |sorts: &Vec<Sort>| sorts.iter().copied().chain(sorts.first().map(|_| None)).collect();
        System { predicates: self.predicates.map(with_stamp), rules: self.rules.iter().map(Rule::stamped).collect() }
    }

    /// Whether each predicate holds a name of a sort of which some thread holds two, as the links of a chain do.
    pub fn links(&self) -> Table<Predicate, bool> {
        let repeated = |sorts: &Vec<Sort>| -> Vec<Sort> {
            (0..sorts.len()).filter(|&at| sorts[..at].contains(&sorts[at])).map(|at| sorts[at]).collect()
        };
        let linked = sorted(self.predicates.values().flat_map(repeated));
        self.predicates.map(|sorts| sorts.iter().any(|sort| linked.contains(sort)))
    }

    /// Leaves out the threads without names that can be had whenever they are wanted, such as servers and clients yet
    /// to begin, and the rules that give nothing. The other threads can be had together just as before.
    pub fn simplify(&mut self, is_observed: impl Fn(Predicate) -> bool) {
        loop {
            self.rules.retain(|rule| !rule.gives.is_empty());
            let mut is_taken = self.predicates.map(|_| false);
            self.rules.iter().flat_map(|rule| &rule.takes).for_each(|atom| is_taken[atom.predicate] = true);
            let starts = || self.rules.iter().filter(|rule| rule.needs().any(|atom| atom.predicate == START));
            let permanent = starts().take(1).flat_map(|rule| &rule.gives);
            let permanent =
                permanent.filter(|atom| !is_taken[atom.predicate] && starts().all(|rule| rule.gives.contains(atom)));
            let unlimited = self.rules.iter().filter(|rule| rule.needs().next().is_none()).flat_map(|rule| &rule.gives);
            let mut is_free = self.predicates.map(|_| false);
            for atom in permanent.chain(unlimited) {
                is_free[atom.predicate] = atom.args.is_empty() && !is_observed(atom.predicate);
            }
            if !is_free.values().any(|&is_free| is_free) {
                return;
            }
            for atoms in self.rules.iter_mut().flat_map(|rule| [&mut rule.reads, &mut rule.takes, &mut rule.gives]) {
                atoms.retain(|atom| !is_free[atom.predicate]);
            }
        }
    }
}
