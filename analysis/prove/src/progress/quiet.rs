//! The groups that no quiet state has, which is one where none of certain steps is possible.

use std::collections::{BTreeMap, VecDeque};

use mobilens_model::{ActionId, Meter, OutOfBudget, sorted};
use rustc_hash::FxHashMap;

use super::classes::{ClassId, Classes, Position, awaited, positions};
use super::refute::{Case, Effort, Level, Refutation, States, needs};
use crate::counting::matrix::RowId;
use crate::sessions::name::Age;
use crate::sessions::reading::Sessions;

pub(super) struct Quiet<'a> {
    sessions: &'a Sessions<'a>,
    classes: Classes,
    pub states: States<'a>,
    /// Set once it is clear that there is no quiet state at all, to the level of that proof.
    pub has_none: Option<Level>,
    pending: VecDeque<RowId>,
    /// For each group, those to try again once it is known to be absent.
    watchers: FxHashMap<RowId, Vec<RowId>>,
}

impl<'a> Quiet<'a> {
    /// Finds all that takes little effort.
    pub fn new(
        sessions: &'a Sessions<'a>,
        classes: Classes,
        barred: impl Iterator<Item = usize>,
        meter: &mut Meter,
    ) -> Result<Self, OutOfBudget> {
        let net = &sessions.net;
        let needs_of = |step: usize| needs(&net.steps[step].inputs, |row, count| net.counts.always_has(row, count));
        let states = States::new(net, barred.filter_map(needs_of), meter)?;
        let mut quiet = Self {
            sessions,
            classes,
            states,
            has_none: None,
            pending: VecDeque::new(),
            watchers: FxHashMap::default(),
        };
        // Those that need no partner cost nothing, and the others need them.
        let candidates = quiet.candidates().into_iter();
        let (free, waiting): (Vec<_>, _) = candidates.partition(|&row| quiet.states.barred[row].contains(&vec![row]));
        quiet.pending.extend(free.into_iter().chain(waiting));
        quiet.saturate(meter).map(|()| quiet)
    }

    /// Returns whether it found any more.
    pub fn try_harder(&mut self, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        let before = self.candidates();
        for &row in &before {
            self.attempt(row, Effort::Whole, meter)?;
            self.saturate(meter)?;
        }
        for age in [Age::Older, Age::Younger] {
            self.induct(age, meter)?;
            self.saturate(meter)?;
        }
        Ok(self.candidates().len() < before.len())
    }

    /// The actions by which the threads of these groups, and of those on lower levels, wait for other groups, level by
    /// level.
    pub fn explain(&self, groups: Vec<(RowId, Level)>) -> Vec<Vec<ActionId>> {
        let (model, net) = (self.sessions.semantics.model, &self.sessions.net);
        let top = groups.iter().map(|it| it.1).chain(self.has_none).max().unwrap_or(0);
        let mut levels = self.states.levels.map(|level| level.filter(|&level| level < top));
        groups.into_iter().for_each(|(row, level)| levels[row] = Some(level));
        let mut waits: BTreeMap<ActionId, Level> = BTreeMap::new();
        for step in net.steps.iter().filter(|step| step.inputs.len() > 1) {
            for (&actor, action) in step.actors.iter().zip(net.actions(step)) {
                if let Some(level @ 1..) = levels[step.inputs[actor.input]].filter(|_| !model.point_of(action).is_idle)
                {
                    waits.entry(action).and_modify(|highest| *highest = level.max(*highest)).or_insert(level);
                }
            }
        }
        let waits = sorted(waits.into_iter().map(|(action, level)| (level, action)));
        waits.chunk_by(|one, other| one.0 == other.0).map(|level| level.iter().map(|it| it.1).collect()).collect()
    }

    /// The groups that are needed by some of the steps and may still be there, the latest first.
    fn candidates(&self) -> Vec<RowId> {
        let rows = self.sessions.net.reached().rev().map(|(row, _)| row);
        rows.filter(|&row| self.states.levels[row].is_none() && !self.states.barred[row].is_empty()).collect()
    }

    fn saturate(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        while let Some(row) = self.pending.pop_front() {
            self.attempt(row, Effort::Near, meter)?;
        }
        Ok(())
    }

    fn attempt(&mut self, row: RowId, effort: Effort, meter: &mut Meter) -> Result<(), OutOfBudget> {
        if self.states.levels[row].is_some() || self.has_none.is_some() {
            return Ok(());
        }
        match self.states.refute(Case { present: vec![row], ..Case::default() }, effort, meter)? {
            Refutation::Awaits(rows) => rows.into_iter().for_each(|it| self.watchers.entry(it).or_default().push(row)),
            Refutation::Found(level) => {
                self.rule_out(row, level);
                if self.sessions.net.counts.initial[row] > 0 {
                    let without = Case { absent: [row].into_iter().collect(), ..Case::default() };
                    if let Refutation::Found(level) = self.states.refute(without, Effort::Near, meter)? {
                        self.has_none = Some(level);
                    }
                }
                let class = self.classes.of[row];
                for position in positions(self.sessions, row) {
                    meter.spend(self.classes.members[class].len())?;
                    if self.with_age((class, position), Age::Followed).all(|it| self.states.levels[it].is_some()) {
                        self.rule_out_class(class, level);
                    }
                }
            }
        }
        Ok(())
    }

    /// Among the waits on shared names that a quiet state has, take the one on the oldest name, or the youngest, and
    /// follow that. So a wait may count on all those on names of this age being answered, as in a queue or a stack.
    fn induct(&mut self, age: Age, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let of_row = |row| positions(self.sessions, row).into_iter().map(move |position| (row, position));
        let waits = self.candidates().into_iter().flat_map(of_row);
        let mut waits = sorted(waits.map(|(row, position)| (self.classes.of[row], position)));
        loop {
            let absent =
                Case { absent: waits.iter().flat_map(|&it| self.with_age(it, age)).collect(), ..Case::default() };
            let (mut answered, mut level) = (Vec::new(), 0);
            'waits: for &wait in &waits {
                for row in self.with_age(wait, Age::Followed).filter(|&row| self.states.levels[row].is_none()) {
                    match self.states.refute(Case { present: vec![row], ..absent.clone() }, Effort::Whole, meter)? {
                        Refutation::Found(own) => level = level.max(own),
                        Refutation::Awaits(_) => continue 'waits,
                    }
                }
                answered.push(wait);
            }
            if answered.len() == waits.len() {
                waits.into_iter().for_each(|(class, _)| self.rule_out_class(class, level));
                return Ok(());
            }
            waits = answered;
        }
    }

    /// The members of a class that have a name of this age in a position.
    fn with_age(&self, (class, position): (ClassId, Position), age: Age) -> impl Iterator<Item = RowId> {
        let members = self.classes.members[class].iter().copied();
        members.filter(move |&row| awaited(self.sessions, row).any(|it| (it.1, it.2) == (position, age)))
    }

    fn rule_out_class(&mut self, class: ClassId, level: Level) {
        self.classes.members[class].clone().into_iter().for_each(|row| self.rule_out(row, level));
    }

    fn rule_out(&mut self, row: RowId, level: Level) {
        self.states.levels[row].get_or_insert(level);
        self.pending.extend(sorted(self.watchers.remove(&row).unwrap_or_default()));
    }
}
