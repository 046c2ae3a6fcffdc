//! Terms in a draft. A term is an [`Atom`] like any other, and each action that reads one builds it.

use mobilens_model::{Constructor, ConstructorId, Key, Opening, OriginKind, Table, ids};
use mobilens_resolve::{Function, deep};
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Atom, Draft, Renaming, Variable};
use crate::OriginSource;

ids! {
    pub(crate) TermId;
}

/// Equal terms are one, so definitions that each pass on `(x, x)` take linear room.
#[derive(Default)]
pub(crate) struct Terms {
    pub table: Table<TermId, (ConstructorId, Vec<Atom>)>,
    ids: FxHashMap<(ConstructorId, Vec<Atom>), TermId>,
    constructors: FxHashMap<(Function, usize), ConstructorId>,
}

/// Gives variables their values before a step's guards are read.
#[derive(Clone)]
pub(crate) struct Match {
    pub subject: Atom,
    /// The subject must be such a term, and the variables are its arguments. Without one, the one variable is the subject.
    pub constructor: Option<ConstructorId>,
    /// Sorted.
    pub variables: Vec<Variable>,
}

impl Draft {
    pub fn term(&mut self, function: Function, args: Vec<Atom>) -> Atom {
        let constructor = self.constructor(function, args.len());
        self.terms.intern(constructor, args)
    }

    pub fn constructor(&mut self, function: Function, arity: usize) -> ConstructorId {
        if let Some(&known) = self.terms.constructors.get(&(function, arity)) {
            return known;
        }
        let locked = |under| vec![Opening { gives: 0, key: Some(Key { arg: 1, under }) }];
        let openings = match (function, arity) {
            (Function::Tuple, _) => (0..arity as u32).map(|gives| Opening { gives, key: None }).collect(),
            (Function::Senc, 2) => locked(None),
            (Function::Aenc, 2) => locked(Some(self.constructor(Function::Pk, 1))),
            (Function::Sign, 2) => vec![Opening { gives: 0, key: None }],
            _ => Vec::new(),
        };
        let id = self.model.constructors.next_id();
        let origin = self.site(OriginKind::Term(id), OriginSource::Term(function));
        self.terms.constructors.insert((function, arity), id);
        self.model.constructors.push(Constructor { origin, arity: arity as u32, openings })
    }
}

impl Terms {
    fn intern(&mut self, constructor: ConstructorId, args: Vec<Atom>) -> Atom {
        Atom::Term(*self.ids.entry((constructor, args)).or_insert_with_key(|term| self.table.push(term.clone())))
    }

    /// The variables that these atoms read, within terms too. Some may come twice.
    pub fn variables(&self, mut atoms: impl Iterator<Item = Atom>) -> impl Iterator<Item = Variable> {
        let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                match pending.pop().or_else(|| atoms.next())? {
                    Atom::Term(term) if seen.insert(term) => pending.extend(&self.table[term].1),
                    Atom::Variable(variable) | Atom::Made { marker: variable, .. } => return Some(variable),
                    _ => {}
                }
            }
        })
    }

    pub fn rename(&mut self, renaming: &Renaming, atom: Atom) -> Atom {
        if renaming.0.is_empty() { atom } else { self.rename_once(renaming, atom, &mut FxHashMap::default()) }
    }

    fn rename_once(&mut self, renaming: &Renaming, atom: Atom, done: &mut FxHashMap<TermId, Atom>) -> Atom {
        match atom {
            Atom::Variable(variable) => renaming.of(variable),
            // A marker is only ever renamed to another.
            Atom::Made { origin, marker } => {
                Atom::Made { origin, marker: renaming.of(marker).variable().unwrap_or(marker) }
            }
            Atom::Term(term) => done.get(&term).copied().unwrap_or_else(|| {
                let (constructor, args) = self.table[term].clone();
                let args = deep(|| args.into_iter().map(|arg| self.rename_once(renaming, arg, done)).collect());
                let renamed = self.intern(constructor, args);
                done.insert(term, renamed);
                renamed
            }),
            Atom::Here | Atom::Const(_) | Atom::Known => atom,
        }
    }
}
