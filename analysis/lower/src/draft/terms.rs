//! Terms in a draft. A term is an operand like any other, and each action that reads one builds it.

use mobilens_model::{ConstructorId, Table};
use mobilens_resolve::{Function, deep};
use rustc_hash::{FxHashMap, FxHashSet};

use super::operand::{DraftOperand, Renaming, TermId, Variable, Variables};

/// Equal terms are one, so definitions that each pass on `(x, x)` take linear room.
#[derive(Default)]
pub(crate) struct Terms {
    pub table: Table<TermId, (ConstructorId, Vec<DraftOperand>)>,
    ids: FxHashMap<(ConstructorId, Vec<DraftOperand>), TermId>,
    pub constructors: FxHashMap<(Function, usize), ConstructorId>,
}

/// Gives variables their values before an action's guards are read.
#[derive(Clone)]
pub(crate) struct Match {
    pub subject: DraftOperand,
    /// The subject must be such a term, and the variables are its arguments. Without one, the one variable is the
    /// subject.
    pub constructor: Option<ConstructorId>,
    /// They are sorted.
    pub variables: Variables,
}

impl Terms {
    pub fn intern(&mut self, constructor: ConstructorId, args: Vec<DraftOperand>) -> DraftOperand {
        DraftOperand::Term(
            *self.ids.entry((constructor, args)).or_insert_with_key(|term| self.table.push(term.clone())),
        )
    }

    /// The variables that these operands read, within terms too. Some may come twice.
    pub fn variables(&self, mut operands: impl Iterator<Item = DraftOperand>) -> impl Iterator<Item = Variable> {
        let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                match pending.pop().or_else(|| operands.next())? {
                    DraftOperand::Term(term) if seen.insert(term) => pending.extend(&self.table[term].1),
                    DraftOperand::Variable(variable) | DraftOperand::Made { marker: variable, .. } => {
                        return Some(variable);
                    }
                    _ => {}
                }
            }
        })
    }

    pub fn rename(&mut self, renaming: &Renaming, operand: DraftOperand) -> DraftOperand {
        if renaming.0.is_empty() { operand } else { self.rename_once(renaming, operand, &mut FxHashMap::default()) }
    }

    fn rename_once(
        &mut self,
        renaming: &Renaming,
        operand: DraftOperand,
        done: &mut FxHashMap<TermId, DraftOperand>,
    ) -> DraftOperand {
        match operand {
            DraftOperand::Variable(variable) => renaming.of(variable),
            // A marker is only ever renamed to another.
            DraftOperand::Made { origin, marker } => {
                DraftOperand::Made { origin, marker: renaming.of(marker).variable().unwrap_or(marker) }
            }
            DraftOperand::Term(term) => done.get(&term).copied().unwrap_or_else(|| {
                let (constructor, args) = self.table[term].clone();
                let args = deep(|| args.into_iter().map(|arg| self.rename_once(renaming, arg, done)).collect());
                let renamed = self.intern(constructor, args);
                done.insert(term, renamed);
                renamed
            }),
            DraftOperand::Here | DraftOperand::Const(_) | DraftOperand::Known => operand,
        }
    }
}
