//! Where an action finds each of its values.

use mobilens_model::{Operand, Slot, Work};
use mobilens_resolve::deep;
use rustc_hash::FxHashMap;

use crate::draft::{DraftOperand, Match, Terms, Variable};

/// The variables that an action sees, in the order of its frame. Each list is sorted.
pub(super) struct Frame<'a> {
    located: bool,
    slots: &'a [Variable],
    markers: Vec<Variable>,
    pub works: Vec<Work>,
    /// The terms built and the variables matched so far.
    worked: FxHashMap<DraftOperand, Operand>,
    /// The first slot after those.
    end: Slot,
    binds: &'a [Variable],
}

impl<'a> Frame<'a> {
    pub fn new(located: bool, slots: &'a [Variable], markers: Vec<Variable>, binds: &'a [Variable]) -> Self {
        let end = (usize::from(located) + slots.len() + markers.len()) as Slot;
        Frame { located, slots, markers, works: Vec::new(), worked: FxHashMap::default(), end, binds }
    }

    /// Adds the works that make an operand readable. All works come before the first bound value is asked for.
    pub fn build(&mut self, terms: &Terms, operand: DraftOperand) {
        if let DraftOperand::Term(term) = operand
            && !self.worked.contains_key(&operand)
        {
            let (constructor, args) = &terms.table[term];
            deep(|| args.iter().for_each(|&arg| self.build(terms, arg)));
            self.works.push(Work::Build { constructor: *constructor, args: self.operands(args) });
            self.add_slot(operand);
        }
    }

    pub fn add_match(&mut self, terms: &Terms, Match { subject, constructor, variables }: &Match) {
        self.build(terms, *subject);
        let (subject, variables) = (self.operand(*subject), variables.iter().copied().map(DraftOperand::Variable));
        match *constructor {
            Some(constructor) => {
                self.works.push(Work::Split { constructor, subject });
                variables.for_each(|variable| self.add_slot(variable));
            }
            None => self.worked.extend(variables.map(|variable| (variable, subject))),
        }
    }

    fn add_slot(&mut self, operand: DraftOperand) {
        self.worked.insert(operand, Operand::Slot(self.end));
        self.end += 1;
    }

    pub fn operand(&self, operand: DraftOperand) -> Operand {
        self.worked.get(&operand).copied().unwrap_or_else(|| match operand {
            DraftOperand::Here => Operand::Slot(0),
            DraftOperand::Variable(variable) => Operand::Slot(self.slot(variable)),
            DraftOperand::Const(origin) => Operand::Const(origin),
            DraftOperand::Made { origin, marker } => Operand::Made { origin, copy: self.slot(marker) },
            DraftOperand::Known => Operand::Known,
            DraftOperand::Term(_) => unreachable!("an action builds every term that it reads"),
        })
    }

    pub fn operands(&self, operands: &[DraftOperand]) -> Vec<Operand> {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }

    fn slot(&self, variable: Variable) -> Slot {
        let first = usize::from(self.located);
        let lists = [(first, self.slots), (first + self.slots.len(), &self.markers), (self.end as usize, self.binds)];
        let found = lists.iter().find_map(|(first, variables)| Some(first + variables.binary_search(&variable).ok()?));
        found.expect("a point keeps every variable that its actions read and do not bind") as Slot
    }
}
