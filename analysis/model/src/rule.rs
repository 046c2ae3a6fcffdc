//! A calculus as a table of rules (Feret 2005, 4.1).

use smallvec::SmallVec;

use crate::ids::KindId;

/// A kind of action, such as "output of two names".
///
/// The first parameter, if there is one, is the action's *subject*: its channel, the place where it happens, or the
/// identity of the ambient that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind {
    /// How many values the action shows to a rule.
    pub params: u32,
    /// How many values it gets back.
    pub binds: u32,
}

/// A variable of one rule. They are numbered from 0 without gaps.
pub type Var = u32;

/// One way for threads to interact. Parameters that share a variable must be equal.
///
/// Each component is played by a thread of its own, except that a replication may play several: two of its copies meet.
/// The first component *drives* the step: it is the output or the capability.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub components: Vec<Component>,
    pub broadcast: Option<Broadcast>,
}

/// What a rule asks of one of the threads that take part in it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Component {
    pub kind: KindId,
    pub params: Vec<Var>,
    /// The values passed to this component. Each is a parameter of some component.
    pub binds: Vec<Var>,
}

/// After the step, every located thread whose place is `from` has the place `to`.
///
/// The step itself must start no thread at `from`: a component that goes on from there binds `to` and starts its
/// threads at that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Broadcast {
    pub from: Var,
    pub to: Var,
}

impl Rule {
    pub fn var_count(&self) -> usize {
        self.components.iter().flat_map(|component| &component.params).max().map_or(0, |&last| last as usize + 1)
    }

    /// The first (component, parameter) that gives this variable its value.
    pub fn source_of(&self, var: Var) -> Option<(usize, usize)> {
        let position = |component: &Component| component.params.iter().position(|&param| param == var);
        self.components.iter().enumerate().find_map(|(index, component)| Some((index, position(component)?)))
    }

    /// For each variable, whether the rule compares it, and does not merely pass it on.
    pub fn compared_vars(&self) -> SmallVec<[bool; 16]> {
        let mut is_seen: SmallVec<[bool; 16]> = SmallVec::from_elem(false, self.var_count());
        let mut is_compared = is_seen.clone();
        for &var in self.components.iter().flat_map(|component| &component.params) {
            is_compared[var as usize] = std::mem::replace(&mut is_seen[var as usize], true);
        }
        is_compared
    }

    /// Whether one variable is among the [`Rule::compared_vars`].
    pub fn compares(&self, var: Var) -> bool {
        self.compared_vars().get(var as usize) == Some(&true)
    }
}
