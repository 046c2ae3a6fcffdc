//! The counts of a model, as a Petri net with its state equation.

use mobilens_model::Table;
use smallvec::SmallVec;

use super::matrix::{ColumnId, Effect, IncidenceMatrix, RowId};

/// Least counts that are wanted all at once. No row occurs twice.
pub(crate) type Demand = SmallVec<[(RowId, u32); 4]>;

/// Every reachable state is `initial` plus a sum of effects, and has no negative count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Net {
    pub initial: Table<RowId, u32>,
    pub matrix: IncidenceMatrix,
    consumed: Table<RowId, bool>,
}

impl Net {
    pub fn add_row(&mut self) -> RowId {
        self.consumed.push(false);
        self.initial.push(0)
    }

    /// Adds a firing with these changes. List first the loss that best explains its gains: the thread that acts.
    pub fn add_column(&mut self, changes: impl IntoIterator<Item = (RowId, i32)>) -> ColumnId {
        let effect = sum_by_row(changes);
        for &(row, change) in &effect {
            self.consumed[row] |= change < 0;
        }
        self.matrix.add(effect)
    }

    pub fn effect(&self, column: ColumnId) -> &Effect {
        &self.matrix.columns()[column]
    }

    pub fn producers(&self, row: RowId) -> impl Iterator<Item = ColumnId> {
        self.matrix.row(row).iter().filter(|entry| entry.1 > 0).map(|entry| entry.0)
    }

    pub fn inputs(&self, column: ColumnId) -> impl Iterator<Item = RowId> {
        self.effect(column).iter().filter(|entry| entry.1 < 0).map(|entry| entry.0)
    }

    pub fn is_never_lowered(&self, row: RowId) -> bool {
        !self.consumed[row]
    }

    /// Whether the count is at least `least` in every state.
    pub fn always_has(&self, row: RowId, least: u32) -> bool {
        !self.consumed[row] && self.initial[row] >= least
    }
}

/// Keeps the order in which rows first occur.
fn sum_by_row(changes: impl IntoIterator<Item = (RowId, i32)>) -> Effect {
    let mut numbered: SmallVec<[(RowId, usize, i32); 8]> =
        changes.into_iter().enumerate().map(|(place, (row, change))| (row, place, change)).collect();
    numbered.sort_unstable();
    numbered.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        kept.2 += if same { next.2 } else { 0 };
        same
    });
    numbered.sort_unstable_by_key(|entry| entry.1);
    numbered.into_iter().filter(|entry| entry.2 != 0).map(|(row, _, change)| (row, change)).collect()
}

/// Asks for one more in `row`.
pub(crate) fn demand_another(demand: &mut Demand, row: RowId) {
    match demand.iter_mut().find(|entry| entry.0 == row) {
        Some(entry) => entry.1 += 1,
        None => demand.push((row, 1)),
    }
}

/// Asks for at least `least` in `row`, sharing with what is already asked.
pub(crate) fn demand_at_least(demand: &mut Demand, row: RowId, least: u32) {
    match demand.iter_mut().find(|entry| entry.0 == row) {
        Some(entry) => entry.1 = entry.1.max(least),
        None => demand.push((row, least)),
    }
}
