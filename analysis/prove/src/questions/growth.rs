//! Threads that pile up, and the replication or recursion to blame.
//!
//! Each count is either bounded or raised by some set of firings that lowers no count. Such a set names a cause. The
//! cause is then stopped, so that what follows from it is not reported again.

use std::collections::VecDeque;

use mobilens_model::{ActionId, Meter, Model, OutOfBudget, PointId, Table, View, sorted};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;

use super::pass::{Pass, SOME_BOUND};
use crate::counting::equation::{Answer, Goal, ROUNDING, changes};
use crate::counting::matrix::{ColumnId, RowId};
use crate::counting::supply::Supply;
use crate::cover::backward::Cover;
use crate::cover::cover;
use crate::findings::Growth;
use crate::solution::Solution;

impl Pass<'_> {
    /// Finds the causes of growth, but for what follows from the `reported` ones.
    pub fn growths(&mut self, view: View, reported: &[Growth]) -> Vec<Growth> {
        self.start_family();
        let (model, solution) = (self.model, &self.solution);
        let mut blame = Blame::new(model, solution);
        reported.iter().for_each(|growth| blame.stop(growth.cause));

        let mut found = Vec::new();
        let mut is_bounded = solution.net.initial.map(|_| false);
        for row in solution.net.initial.ids() {
            let goal = Goal::Growth(&[row]);
            while blame.is_visible[row] && !is_bounded[row] && !blame.supply.of(row).is_bounded() {
                if self.counter.recall(goal).is_some() {
                    break;
                }
                let growth = match self.counter.answer(&solution.net, goal, &|column| blame.is_stopped[column]) {
                    Ok(Answer::Impossible(proof)) => {
                        proof.weights().iter().for_each(|&(row, _)| is_bounded[row] = true);
                        None
                    }
                    Ok(Answer::Possible(_))
                        if self.exact.as_mut().is_some_and(|meter| stays_low(model, solution, row, meter)) =>
                    {
                        None
                    }
                    Ok(Answer::Possible(firings)) => {
                        blame.explain(row, &firings, view).or_else(|| blame.suspect(row, view))
                    }
                    Err(OutOfBudget) => blame.suspect(row, view),
                };
                let Some(growth) = growth else { break };
                blame.stop(growth.cause);
                // What the context makes of a path that it holds is no growth of the model's.
                if view == View::Alone || model.actions[growth.cause].repeats {
                    found.push(growth);
                }
            }
        }
        found
    }
}

fn stays_low(model: &Model, solution: &Solution, row: RowId, meter: &mut Meter) -> bool {
    let target = [(vec![row], SOME_BOUND as u32 + 1)];
    matches!(meter.with_half(|meter| cover(model, solution, &target, meter)), Ok(Cover::Impossible))
}

/// A node of the net, taken as a graph.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Node {
    Column(ColumnId),
    Row(RowId),
}

impl Node {
    fn column(self) -> Option<ColumnId> {
        if let Node::Column(column) = self { Some(column) } else { None }
    }
}

/// The net without the causes that have been blamed so far.
struct Blame<'a> {
    model: &'a Model,
    solution: &'a Solution,
    /// Whether a row counts threads of the system that the user can see.
    is_visible: Table<RowId, bool>,
    is_stopped: Table<ColumnId, bool>,
    /// Columns that no replication or recursion feeds any more.
    blameless: FxHashSet<ColumnId>,
    supply: Supply<'a>,
}

impl<'a> Blame<'a> {
    fn new(model: &'a Model, solution: &'a Solution) -> Self {
        let mut is_visible = solution.net.initial.map(|_| false);
        for (id, offer) in solution.offers.iter() {
            let point = model.point_of(offer.action);
            is_visible[solution.row_of(id)] = point.role.is_counted() && !point.of_context;
        }
        Self {
            model,
            solution,
            is_visible,
            is_stopped: solution.events.map(|_| false),
            blameless: FxHashSet::default(),
            supply: Supply::new(&solution.net),
        }
    }

    fn stop(&mut self, cause: ActionId) {
        for &column in &self.solution.firings_of[cause] {
            self.is_stopped[column] = true;
            self.supply.stop(column);
        }
    }

    fn own_action(&self, column: ColumnId) -> Option<ActionId> {
        Some(self.solution.action_of(self.solution.firing(column)?)).filter(|&action| self.model.is_own(action))
    }

    fn repeating_action(&self, column: ColumnId) -> Option<ActionId> {
        self.own_action(column).filter(|&action| self.model.actions[action].repeats)
    }

    fn point(&self, row: RowId) -> Option<PointId> {
        Some(self.solution.threads[self.solution.thread_of(row)?].point).filter(|_| self.is_visible[row])
    }

    /// Blames the loop that feeds all the other firings and, within it, the action nearest to the pile.
    fn explain(&self, pile: RowId, firings: &[(ColumnId, f64)], view: View) -> Option<Growth> {
        let fired: FxHashSet<ColumnId> = firings.iter().map(|entry| entry.0).collect();
        let nearest_first: Vec<ColumnId> = self.upstream(pile, &|column| fired.contains(&column)).collect();
        let feeding_first = self.loops(&nearest_first);
        let is_repeating = |column: &ColumnId| self.repeating_action(*column).is_some();
        let driving = feeding_first.iter().find(|members| members.iter().any(is_repeating));
        let cause = match driving {
            Some(members) => nearest_first.iter().copied().filter(is_repeating).find(|column| members.contains(column)),
            None => nearest_first.iter().copied().find(|&column| self.own_action(column).is_some()),
        };
        let surplus =
            changes(&self.solution.net, firings.iter().copied()).into_iter().filter(|entry| entry.1 > ROUNDING);
        Some(Growth {
            cause: self.own_action(cause?)?,
            cycle: sorted(nearest_first.iter().filter_map(|&column| self.own_action(column))),
            piles: sorted(surplus.filter_map(|(row, _)| self.point(row))),
            view,
        })
    }

    /// Without an explanation, the nearest replication or recursion is kept under suspicion. Every endless run has
    /// one, so a row that none feeds is bounded.
    fn suspect(&mut self, pile: RowId, view: View) -> Option<Growth> {
        let is_open = |column: ColumnId| !self.is_stopped[column] && !self.blameless.contains(&column);
        let mut passed = Vec::new();
        let cause =
            self.upstream(pile, &is_open).inspect(|&it| passed.push(it)).find_map(|it| self.repeating_action(it));
        let Some(cause) = cause else {
            self.blameless.extend(passed);
            return None;
        };
        Some(Growth { cause, cycle: vec![cause], piles: self.point(pile).into_iter().collect(), view })
    }

    /// The allowed columns that feed a row, directly or not, nearest first.
    fn upstream(&self, row: RowId, is_allowed: &dyn Fn(ColumnId) -> bool) -> impl Iterator<Item = ColumnId> {
        let net = &self.solution.net;
        let (mut rows, mut columns) = (VecDeque::from([row]), VecDeque::new());
        let (mut seen_rows, mut seen_columns) = (FxHashSet::from_iter([row]), FxHashSet::default());
        std::iter::from_fn(move || {
            while columns.is_empty() {
                let producers = net.producers(rows.pop_front()?);
                columns.extend(producers.filter(|&column| is_allowed(column) && seen_columns.insert(column)));
            }
            let column = columns.pop_front()?;
            rows.extend(net.inputs(column).filter(|&row| seen_rows.insert(row)));
            Some(column)
        })
    }

    /// The strongly connected groups of these columns, each before those that it feeds.
    fn loops(&self, columns: &[ColumnId]) -> Vec<FxHashSet<ColumnId>> {
        let mut draws_on: DiGraphMap<Node, ()> = DiGraphMap::new();
        for &column in columns {
            for &(row, change) in self.solution.net.effect(column) {
                let (column, row) = (Node::Column(column), Node::Row(row));
                let (from, to) = if change < 0 { (column, row) } else { (row, column) };
                draws_on.add_edge(from, to, ());
            }
        }
        let groups = petgraph::algo::kosaraju_scc(&draws_on);
        groups.into_iter().map(|group| group.into_iter().filter_map(Node::column).collect()).collect()
    }
}
