//! Whether a thread can act from a quiet state, with the help of steps that start another round.

use mobilens_model::{Meter, OutOfBudget, Table, sorted};

use super::quiet::Quiet;
use super::refute::{Case, Level, Needs, needs};
use crate::counting::matrix::RowId;
use crate::sessions::net::{GroupNet, Outcome, Step, Takers};

/// Some threads of a group, by their positions.
type Threads = u64;

pub(super) struct Waits<'a> {
    net: &'a GroupNet,
    takers: Takers<'a>,
    makers: Table<RowId, Vec<&'a Step>>,
    /// The groups of which any number can be made in any state, and without disturbing any other.
    is_at_hand: Table<RowId, bool>,
    /// The threads that can act by steps which need only their own group and what is at hand.
    free: Table<RowId, Threads>,
}

impl<'a> Waits<'a> {
    pub fn new(net: &'a GroupNet, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let (takers, mut makers) = (net.takers(), net.groups.map(|_| Vec::new()));
        for step in &net.steps {
            let outputs = sorted(step.outcomes.iter().flat_map(|outcome| &outcome.outputs));
            outputs.into_iter().for_each(|&row| makers[row].push(step));
        }
        let is_at_hand = net.groups.map(|_| false);
        let mut waits = Self { net, takers, makers, is_at_hand, free: net.groups.map(|_| 0) };
        waits.find_what_is_at_hand(meter)?;
        waits.find_the_free(meter).map(|()| waits)
    }

    /// The level of a thread's wait, if no quiet state has it stuck.
    pub fn level(
        &self,
        quiet: &Quiet,
        row: RowId,
        thread: usize,
        meter: &mut Meter,
    ) -> Result<Option<Level>, OutOfBudget> {
        if self.free[row] >> thread & 1 == 1 {
            return Ok(Some(0));
        }
        if let Some(level) = quiet.states.levels[row] {
            return Ok(Some(level));
        }
        quiet.states.level(self.stuck(quiet, row, thread, meter)?, meter)
    }

    /// What a state must be like if the thread is stuck: it has no partner, and nothing that can be turned into one.
    fn stuck(&self, quiet: &Quiet, row: RowId, thread: usize, meter: &mut Meter) -> Result<Case, OutOfBudget> {
        let frees = |&(step, input): &(&Step, usize)| self.freed_by(step, input) >> thread & 1 == 1;
        // If so, the other groups can be taken to a quiet state while this one waits.
        let is_steady = self.takers[row].iter().all(frees);
        let freeing = self.takers[row].iter().filter(|taker| frees(taker));
        let mut pending: Vec<Needs> = freeing.filter_map(|&(step, input)| self.needs(step, Some(input))).collect();
        let mut case = Case { present: vec![row], ..Case::default() };
        while let Some(needs) = pending.pop() {
            let [partner] = needs[..] else {
                case.barred.push(needs);
                continue;
            };
            if !case.absent.insert(partner) {
                continue;
            }
            let leads_on = |step: &Step| {
                step.outcomes.iter().all(|outcome| outcome.outputs.iter().any(|output| case.absent.contains(output)))
            };
            for step in self.makers[partner].iter().filter(|step| !step.moves_others && !step.inputs.contains(&row)) {
                meter.spend(4)?;
                pending.extend(self.needs(step, None).filter(|_| leads_on(step)));
                for &input in step.inputs.iter().filter(|&&it| is_steady && quiet.states.levels[it].is_some()) {
                    meter.spend(self.takers[input].len())?;
                    pending.extend(self.takers[input].iter().all(|taker| leads_on(taker.0)).then(|| vec![input]));
                }
            }
        }
        Ok(case)
    }

    /// What a sure step needs beside one of its inputs.
    fn needs(&self, step: &Step, beside: Option<usize>) -> Option<Needs> {
        let is_given = |row| beside.is_some_and(|input| step.inputs[input] == row);
        let is_there = |row, count| {
            self.is_at_hand[row] || self.net.counts.always_has(row, count) || (count == 1 && is_given(row))
        };
        needs(&step.inputs, is_there).filter(|_| step.is_sure)
    }

    /// The threads of an input that take the step, or that are free after it.
    fn freed_by(&self, step: &Step, input: usize) -> Threads {
        let size = |row: &RowId| self.net.groups[*row].threads.len();
        let first: usize = step.inputs[..input].iter().map(size).sum();
        let free_after = |outcome: &Outcome| -> Threads {
            let fates = outcome.fates[first..].iter().take(size(&step.inputs[input])).enumerate();
            let free = fates.filter(|(_, fate)| fate.is_some_and(|(row, thread)| self.free[row] >> thread & 1 == 1));
            free.fold(0, |threads, (thread, _)| threads | 1 << thread)
        };
        let freed =
            step.outcomes.iter().map(free_after).reduce(|one, other| one & other).filter(|_| !step.moves_others);
        let actors = step.actors.iter().filter(|actor| actor.input == input);
        actors.fold(freed.unwrap_or(0), |threads, &actor| threads | 1 << self.net.offer(step, actor).thread)
    }

    fn find_what_is_at_hand(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let mut pending: Vec<RowId> = self.is_at_hand.ids().filter(|&row| self.net.counts.always_has(row, 1)).collect();
        while let Some(row) = pending.pop() {
            meter.spend(self.takers[row].len())?;
            for &(step, _) in &self.takers[row] {
                let is_free = !step.moves_others && self.needs(step, None).is_some_and(|needs| needs.is_empty());
                for &output in step.outcomes.iter().take(usize::from(is_free)).flat_map(|outcome| &outcome.outputs) {
                    let count = |rows: &[RowId]| rows.iter().filter(|&&row| row == output).count();
                    let is_certain = step.outcomes.iter().all(|outcome| count(&outcome.outputs) > count(&step.inputs));
                    if is_certain && !std::mem::replace(&mut self.is_at_hand[output], true) {
                        pending.push(output);
                    }
                }
            }
        }
        Ok(())
    }

    fn find_the_free(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let mut pending: Vec<&Step> = self.net.steps.iter().collect();
        while let Some(step) = pending.pop() {
            meter.spend(2 * step.inputs.len())?;
            for (input, &row) in step.inputs.iter().enumerate() {
                let is_free = self.needs(step, Some(input)).is_some_and(|needs| needs.is_empty());
                let new = if is_free { self.freed_by(step, input) & !self.free[row] } else { 0 };
                if new != 0 {
                    self.free[row] |= new;
                    pending.extend(&self.makers[row]);
                }
            }
        }
        Ok(())
    }
}
