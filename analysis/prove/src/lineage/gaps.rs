//! How many generations lie between the copies of some threads and values.
//!
//! The copies of a run form a tree, in which each hangs below its trigger. An element says, for each pair of *nodes*
//! (threads or values), that the copy of one is a fixed number of generations above the copy of the other. It says
//! nothing of a pair while either holds a value that no copy made, so the first rounds of a chain spoil no relation.
//!
//! The thesis relates the lengths of two markers by affine equalities (Feret 2005, 8.3.2.3). This keeps only their
//! differences, but also that one marker is a prefix of the other, which lengths cannot tell.

use mobilens_model::{Meter, OutOfBudget};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gap {
    /// The two are never both made by copies.
    Void,
    /// The first is so many generations above the second, or below it if negative.
    Exactly(i32),
    Unknown,
}

impl Gap {
    pub fn join(self, other: Gap) -> Gap {
        match (self, other) {
            (Gap::Void, gap) | (gap, Gap::Void) => gap,
            _ if self == other => self,
            _ => Gap::Unknown,
        }
    }

    fn meet(self, other: Gap) -> Gap {
        match (self, other) {
            (Gap::Unknown, gap) | (gap, Gap::Unknown) => gap,
            _ if self == other => self,
            _ => Gap::Void,
        }
    }

    fn reversed(self) -> Gap {
        if let Gap::Exactly(gap) = self { gap.checked_neg().map_or(Gap::Unknown, Gap::Exactly) } else { self }
    }

    /// The gap across a node that surely has a copy.
    fn then(self, next: Gap) -> Gap {
        match (self, next) {
            (Gap::Void, _) | (_, Gap::Void) => Gap::Void,
            // Two copies below a third may be on different branches.
            (Gap::Exactly(..0), Gap::Exactly(1..)) => Gap::Unknown,
            (Gap::Exactly(one), Gap::Exactly(other)) => one.checked_add(other).map_or(Gap::Unknown, Gap::Exactly),
            _ => Gap::Unknown,
        }
    }
}

/// A position in [`Gaps`], or `None` for a value of which nothing is known.
pub(super) type Node = Option<usize>;

#[derive(Clone)]
pub(super) struct Gaps {
    size: usize,
    cells: Vec<Gap>,
}

impl Gaps {
    pub fn unrelated(size: usize, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        meter.spend(size.saturating_mul(size))?;
        let mut gaps = Self { size, cells: vec![Gap::Unknown; size * size] };
        (0..size).for_each(|node| gaps.restrict(node, node, Gap::Exactly(0)));
        Ok(gaps)
    }

    pub fn get(&self, one: usize, other: usize) -> Gap {
        self.cells[one * self.size + other]
    }

    pub fn restrict(&mut self, one: usize, other: usize, gap: Gap) {
        let gap = self.get(one, other).meet(gap);
        self.cells[one * self.size + other] = gap;
        self.cells[other * self.size + one] = gap.reversed();
    }

    /// Assumes that no copy made the value of this node.
    pub fn make_void(&mut self, node: usize) {
        (0..self.size).for_each(|other| self.restrict(node, other, Gap::Void));
    }

    /// Assumes that two nodes hold the same value.
    pub fn identify(&mut self, one: Node, other: Node) {
        let (Some(one), Some(other)) = (one, other) else { return };
        for third in 0..self.size {
            self.restrict(one, third, self.get(other, third));
            self.restrict(other, third, self.get(one, third));
        }
    }

    /// Assumes all that `part` says, whose nodes are these.
    pub fn assume(&mut self, part: &Gaps, nodes: &[Node]) {
        let known = || nodes.iter().enumerate().filter_map(|(at, &node)| Some((at, node?)));
        for (row, one) in known() {
            known().for_each(|(column, other)| self.restrict(one, other, part.get(row, column)));
        }
    }

    /// Adds what follows across the nodes that surely have a copy.
    pub fn close(&mut self, sure: &[usize], meter: &mut Meter) -> Result<(), OutOfBudget> {
        for &middle in sure {
            for one in 0..self.size {
                let first = self.get(one, middle);
                if first != Gap::Unknown && self.get(one, one) != Gap::Void {
                    meter.spend(self.size)?;
                    (0..self.size).for_each(|other| self.restrict(one, other, first.then(self.get(middle, other))));
                }
            }
        }
        Ok(())
    }

    pub fn project(&self, nodes: &[Node], meter: &mut Meter) -> Result<Gaps, OutOfBudget> {
        let mut part = Self::unrelated(nodes.len(), meter)?;
        let known = || nodes.iter().enumerate().filter_map(|(at, &node)| Some((at, node?)));
        for (row, one) in known() {
            known().for_each(|(column, other)| part.restrict(row, column, self.get(one, other)));
        }
        for (row, _) in known().filter(|&(_, node)| self.get(node, node) == Gap::Void) {
            part.make_void(row);
        }
        Ok(part)
    }

    /// Joins this to what is known so far, which is `None` at first. Returns whether that has changed.
    pub fn join_into(self, known: &mut Option<Gaps>) -> bool {
        let Some(known) = known else {
            *known = Some(self);
            return true;
        };
        let mut has_changed = false;
        for (cell, gap) in known.cells.iter_mut().zip(self.cells) {
            let joined = cell.join(gap);
            has_changed |= std::mem::replace(cell, joined) != joined;
        }
        has_changed
    }
}
