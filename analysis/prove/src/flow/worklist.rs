//! The worklist that drives flow to its fixpoint.

use mobilens_model::{OriginKind, OutOfBudget, View};
use smallvec::SmallVec;

use super::solver::{Solver, Watcher};
use crate::domain::names::{KNOWN, Name, SetId, Value};
use crate::solution::{CONTEXT_ROW, Counted, ThreadId, UNSTARTED_ROW};

impl Solver<'_, '_> {
    /// Adds the first threads, and what the context knows from the start.
    pub fn start(&mut self, view: View) {
        let model = self.model;
        for (row, count) in [(CONTEXT_ROW, u32::MAX), (UNSTARTED_ROW, 1)] {
            self.add_row(Counted::Tokens);
            self.solution.net.initial[row] = count;
        }
        if let (View::InContext, Some(context)) = (view, &model.context) {
            let public = model.origins.iter().filter(|(_, origin)| origin.kind == OriginKind::Public);
            let terms = model.constructors.values().map(|constructor| constructor.origin);
            for origin in [context.names].into_iter().chain(public.map(|(id, _)| id)).chain(terms) {
                self.solution.values.sets.include(Value::Name(Name::of(origin)), KNOWN);
            }
            if self.precision.followed == Some(context.names) {
                self.solution.values.sets.include(Value::Name(Name::followed(context.names)), KNOWN);
            }
        }
        for spawn in model.first_threads(view) {
            let slots = spawn.args.iter().map(|&arg| self.solution.values.read(arg, &[])).collect();
            let thread = self.thread(spawn.point, slots);
            let count = &mut self.solution.net.initial[self.solution.threads[thread].row];
            *count = count.saturating_add(1);
        }
        self.candidates.start_witness(&self.solution.net);
    }

    /// Works until nothing is left to do. Flow goes first, so that counting is asked with as much known as
    /// possible.
    pub fn run(&mut self) -> Result<(), OutOfBudget> {
        loop {
            self.meter.spend(1)?;
            if let Some((set, name, work)) = self.solution.values.sets.propagate_next() {
                self.meter.spend(work)?;
                self.has_grown = true;
                self.tell_watchers(set, name)?;
            } else if let Some(thread) = self.new_threads.pop_front() {
                self.examine(thread)?;
            } else if !self.consider_next()? {
                if !std::mem::take(&mut self.has_grown) {
                    return Ok(());
                }
                self.look_into_terms()?;
            }
        }
    }

    fn look_into_terms(&mut self) -> Result<(), OutOfBudget> {
        let values = &mut self.solution.values;
        for term in values.members(Value::Set(KNOWN)).filter(|&name| values.is_term(name)).collect::<Vec<_>>() {
            self.meter.spend(1)?;
            values.openable(self.model, term, self.meter)?.into_iter().for_each(|arg| values.sets.include(arg, KNOWN));
        }
        (0..self.deep_readers.len()).try_for_each(|reader| {
            let (thread, action) = self.deep_readers[reader];
            self.make_offers(thread, action, true)
        })
    }

    fn examine(&mut self, thread: ThreadId) -> Result<(), OutOfBudget> {
        let point = &self.model.points[self.solution.threads[thread].point];
        // A thread is stored several times over, so it is charged for what it costs in memory.
        self.meter.spend(4 + point.slots as usize)?;
        if point.located {
            let place = self.solution.threads[thread].slots[0];
            self.watch(place, Watcher::Place(thread));
            for place in self.solution.values.members(place).collect::<SmallVec<[_; 1]>>() {
                self.candidates.add_resident(place, thread, self.meter)?;
            }
        }
        point.actions.iter().try_for_each(|&action| self.start_offering(thread, action))
    }

    fn tell_watchers(&mut self, set: SetId, name: Name) -> Result<(), OutOfBudget> {
        for index in 0..self.watchers.get(&set).map_or(0, Vec::len) {
            self.meter.spend(1)?;
            match self.watchers[&set][index] {
                Watcher::Guards(thread, action) => self.make_offers(thread, action, true)?,
                Watcher::Param(offer, param) => self.list(offer, Some((param, name)))?,
                Watcher::Place(thread) => {
                    let place = self.solution.threads[thread].slots[0].member_for(name);
                    self.candidates.add_resident(place, thread, self.meter)?
                }
            }
        }
        Ok(())
    }
}
