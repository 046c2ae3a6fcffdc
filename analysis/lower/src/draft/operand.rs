//! The values that an action reads, before there are slots.

use mobilens_model::{OriginId, ids};
use smallvec::SmallVec;

use crate::map::Holder;

ids! {
    /// A received value, a parameter or a marker, in one expansion.
    pub(crate) Variable;
    pub(crate) TermId;
}

/// A list of variables. Most are short enough to take no allocation.
pub(crate) type Variables = SmallVec<[Variable; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DraftOperand {
    /// The place of the thread that takes the action.
    Here,
    Variable(Variable),
    Const(OriginId),
    Made {
        origin: OriginId,
        marker: Variable,
    },
    Term(TermId),
    Known,
}

/// Values for some variables, in the order of those variables. Any other stands for itself.
#[derive(Clone, Default)]
pub(crate) struct Renaming(pub Vec<(Variable, DraftOperand)>);

impl Variable {
    pub fn holder(self) -> Holder {
        Holder::Variable(self.0)
    }
}

impl DraftOperand {
    pub fn variable(self) -> Option<Variable> {
        match self {
            DraftOperand::Variable(variable) | DraftOperand::Made { marker: variable, .. } => Some(variable),
            DraftOperand::Here | DraftOperand::Const(_) | DraftOperand::Term(_) | DraftOperand::Known => None,
        }
    }
}

impl Renaming {
    pub fn of(&self, variable: Variable) -> DraftOperand {
        let found = self.0.binary_search_by_key(&variable, |&(renamed, _)| renamed);
        found.map_or(DraftOperand::Variable(variable), |position| self.0[position].1)
    }

    pub fn set(&mut self, variable: Variable, value: DraftOperand) {
        match self.0.binary_search_by_key(&variable, |&(renamed, _)| renamed) {
            Ok(position) => self.0[position].1 = value,
            Err(position) => self.0.insert(position, (variable, value)),
        }
    }
}
