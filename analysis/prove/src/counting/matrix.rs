//! The incidence matrix of a net, kept sparse both by column and by row.
//!
//! It stands in for the affine equalities of the thesis (Feret 2005, 9.3.2), which keeps a system of equations in
//! normal form, at a cubic cost for each join. With a counter for the firings of each action, that system always reads
//! *count = first count + sum of firings x effect*. So only the effects are kept, and the equations that matter to a
//! question are derived from them when it is asked.

use mobilens_model::{Table, ids};
use smallvec::SmallVec;

ids! {
    /// A row counts something: threads of one kind, or tokens.
    pub(crate) RowId;
    /// A column is something that fires, and so changes some counts.
    pub(crate) ColumnId;
}

/// What one firing adds to each count. No row occurs twice and no change is 0.
pub(crate) type Effect = SmallVec<[(RowId, i32); 4]>;

#[derive(Clone, Debug, Default)]
pub(crate) struct IncidenceMatrix {
    columns: Table<ColumnId, Effect>,
    rows: Vec<SmallVec<[(ColumnId, i32); 2]>>,
}

impl IncidenceMatrix {
    /// Adds a column.
    pub fn add(&mut self, effect: Effect) -> ColumnId {
        let column = self.columns.next_id();
        for &(RowId(row), change) in &effect {
            if self.rows.len() <= row as usize {
                self.rows.resize_with(row as usize + 1, SmallVec::new);
            }
            self.rows[row as usize].push((column, change));
        }
        self.columns.push(effect)
    }

    pub fn columns(&self) -> &Table<ColumnId, Effect> {
        &self.columns
    }

    /// The columns that change a count.
    pub fn row(&self, RowId(row): RowId) -> &[(ColumnId, i32)] {
        self.rows.get(row as usize).map_or(&[], |entries| entries)
    }
}
