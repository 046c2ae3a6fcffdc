//! Translates a solution to a plain Petri net, as small as one question allows.
//!
//! Here and in `shrink`, the steps that are charged for a row, a column or a transition are rough weights for the
//! hashing and allocation that it takes, so that one budget serves all of coverability.

use indexmap::IndexSet;
use mobilens_model::{Id, Meter, Model, OutOfBudget, any_combination, sorted};
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::marking::add;
use super::petri_net::{PetriNet, Target, Transition};
use crate::counting::matrix::{ColumnId, RowId};
use crate::solution::{CONTEXT_ROW, Counted, Event, MeetingId, Solution};

/// All that a thread can do: for each of its columns, where it takes part, whether it stays, and what else changes.
type Behaviour = Vec<(Option<(MeetingId, usize)>, bool, Vec<(RowId, i32)>)>;

impl PetriNet {
    /// Threads that behave alike, such as the outputs of one message, share a place. Each sum of the target gets a
    /// place of its own that shadows its rows.
    pub fn of(model: &Model, solution: &Solution, target: &Target, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        meter.spend(16 * (solution.events.len() + solution.net.initial.len()))?;
        let mut shadows: Vec<SmallVec<[u32; 2]>> = vec![SmallVec::new(); solution.net.initial.len()];
        for (sum, (rows, _)) in (0..).zip(target) {
            rows.iter().for_each(|row| shadows[row.index()].push(sum));
        }
        let mut classes: IndexSet<_, FxBuildHasher> = IndexSet::default();
        let mut places = shadows.clone();
        for (row, behaviour) in
            behaviours(model, solution).into_iter().enumerate().filter(|row| row.0 != CONTEXT_ROW.index())
        {
            let id = RowId::new(row);
            let is_shareable =
                solution.thread_of(id).map(|thread| model.points[solution.threads[thread].point].role.is_shareable());
            let apart = is_shareable.is_none().then_some(id);
            let (class, _) = classes.insert_full((sorted(behaviour), shadows[row].clone(), is_shareable, apart));
            places[row].push((target.len() + class) as u32);
        }

        let mut initial = vec![0u32; target.len() + classes.len()];
        for (row, &count) in solution.net.initial.iter() {
            places[row.index()]
                .iter()
                .for_each(|&place| initial[place as usize] = initial[place as usize].saturating_add(count));
        }
        let transitions = Translation { model, solution, places }.transitions(meter)?;
        Ok(Self { initial, transitions, target: (0..).zip(target.iter().map(|sum| sum.1)).collect() })
    }
}

fn behaviours(model: &Model, solution: &Solution) -> Vec<Behaviour> {
    let mut behaviours = vec![Behaviour::new(); solution.net.initial.len()];
    for (column, event) in solution.events.iter() {
        let effect = solution.net.effect(column).iter().copied();
        match event {
            Event::Firing(firing) => {
                let stays = model.actions[solution.action_of(firing)].stays;
                let behaviour = (Some((firing.meeting, firing.component)), stays, products(solution, column).collect());
                behaviours[solution.row_of(firing.offer).index()].push(behaviour);
            }
            Event::Move { thread, .. } => {
                let row = solution.threads[*thread].row;
                behaviours[row.index()].push((None, false, effect.filter(|change| change.0 != row).collect()));
            }
        }
    }
    behaviours
}

/// What a firing changes beside its own thread and the balance of its meeting.
fn products(solution: &Solution, column: ColumnId) -> impl Iterator<Item = (RowId, i32)> {
    let spawned = solution.firing(column).into_iter().flat_map(|firing| &firing.spawned);
    let tokens = solution.net.effect(column).iter().filter(|change| solution.rows[change.0] == Counted::Tokens);
    spawned.map(|&thread| (solution.threads[thread].row, 1)).chain(tokens.copied())
}

struct Translation<'a> {
    model: &'a Model,
    solution: &'a Solution,
    /// For each row, its shadows and then its place.
    places: Vec<SmallVec<[u32; 2]>>,
}

impl Translation<'_> {
    fn transitions(&self, meter: &mut Meter) -> Result<Vec<Transition>, OutOfBudget> {
        let mut transitions = Vec::new();
        for meeting in self.solution.meetings.values() {
            let sides: Vec<Vec<ColumnId>> = meeting.sides.iter().map(|side| self.distinct(&side.firings)).collect();
            if any_combination(&sides, |firings| {
                transitions.push(self.transition(firings));
                meter.spend(32).is_err()
            }) {
                return Err(OutOfBudget);
            }
        }
        for (column, _) in self.solution.events.iter().filter(|(_, event)| matches!(event, Event::Move { .. })) {
            let mut moved = Transition::default();
            self.solution.net.effect(column).iter().for_each(|&change| self.put(&mut moved, change));
            transitions.push(moved);
        }
        Ok(transitions)
    }

    fn distinct(&self, firings: &[ColumnId]) -> Vec<ColumnId> {
        let mut seen = FxHashSet::default();
        let is_new = |&firing: &ColumnId| {
            let Transition { takes, gives, .. } = self.transition(&[firing]);
            seen.insert((takes, gives))
        };
        firings.iter().copied().filter(is_new).collect()
    }

    fn transition(&self, columns: &[ColumnId]) -> Transition {
        let (mut transition, mut actions) = (Transition::default(), SmallVec::new());
        let mut shared: SmallVec<[Option<&u32>; 2]> = SmallVec::new();
        for (&column, firing) in columns.iter().zip(self.solution.firings(columns)) {
            let (id, row) = (self.solution.action_of(firing), self.solution.row_of(firing.offer));
            let place = self.places[row.index()].last();
            if !shared.contains(&place) {
                self.put(&mut transition, (row, -1));
                self.put(&mut transition, (row, i32::from(self.model.actions[id].stays)));
            }
            shared.extend(self.model.point_of(id).role.is_shareable().then_some(place));
            products(self.solution, column).for_each(|change| self.put(&mut transition, change));
            actions.extend((!firing.spawned.is_empty()).then_some(id));
        }
        transition.steps.push(actions);
        transition
    }

    fn put(&self, transition: &mut Transition, (row, change): (RowId, i32)) {
        let marking = if change < 0 { &mut transition.takes } else { &mut transition.gives };
        self.places[row.index()].iter().for_each(|&place| add(marking, place, change.unsigned_abs()));
    }
}
