//! Intervals for how much can ever be made, which settle in linear time whatever lies on no cycle.

use mobilens_model::Table;

use super::matrix::{ColumnId, RowId};
use super::net::Net;
use crate::domain::intervals::Interval;

/// A column fires at most as often as any of its inputs is supplied; a row is supplied by its producers.
pub(crate) struct Supply<'a> {
    net: &'a Net,
    rows: Table<RowId, Interval>,
    columns: Table<ColumnId, Interval>,
    unbounded_producers: Table<RowId, usize>,
}

impl<'a> Supply<'a> {
    pub fn new(net: &'a Net) -> Self {
        let mut supply = Self {
            net,
            rows: net.initial.map(|_| Interval::Unbounded),
            columns: net.matrix.columns().map(|_| Interval::Unbounded),
            unbounded_producers: net.initial.ids().map(|row| net.producers(row).count()).collect(),
        };
        supply.settle(net.initial.ids().filter(|&row| supply.unbounded_producers[row] == 0).collect());
        supply
    }

    /// All that is ever put in a row, and so a bound on its count.
    pub fn of(&self, row: RowId) -> Interval {
        self.rows[row]
    }

    pub fn into_intervals(self) -> Table<RowId, Interval> {
        self.rows
    }

    /// Goes on as if the column never fired.
    pub fn stop(&mut self, column: ColumnId) {
        let mut ready = Vec::new();
        self.bound_column(column, Interval::UpTo(0), &mut ready);
        self.settle(ready);
    }

    fn settle(&mut self, mut ready: Vec<RowId>) {
        while let Some(row) = ready.pop() {
            let entries = self.net.matrix.row(row);
            let made = entries.iter().filter(|entry| entry.1 > 0);
            let made = made.map(|&(column, change)| self.columns[column].times(change.unsigned_abs().into()));
            self.rows[row] = made.fold(Interval::UpTo(self.net.initial[row].into()), Interval::plus);
            for &(column, _) in entries.iter().filter(|entry| entry.1 < 0) {
                self.bound_column(column, self.rows[row], &mut ready);
            }
        }
    }

    fn bound_column(&mut self, column: ColumnId, firings: Interval, ready: &mut Vec<RowId>) {
        let was_bounded = self.columns[column].is_bounded();
        self.columns[column] = self.columns[column].meet(firings);
        if was_bounded {
            return;
        }
        for &(row, _) in self.net.effect(column).iter().filter(|entry| entry.1 > 0) {
            self.unbounded_producers[row] -= 1;
            if self.unbounded_producers[row] == 0 {
                ready.push(row);
            }
        }
    }
}
