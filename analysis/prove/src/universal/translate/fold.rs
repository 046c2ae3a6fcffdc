//! Folding into a rule the steps after it that nothing can disturb or observe: tests, calls, and replies on a new name.
//!
//! A run loses nothing by taking such a step at once. Its patterns are then free of the threads in between.

use mobilens_model::{Meter, Operand, OutOfBudget, PointId, Rule, any_combination, sorted};

use super::draft::{Draft, Source, Thread, Value};

impl Draft {
    /// One draft for each way in which those steps can go.
    pub fn folded(self, source: &Source, meter: &mut Meter) -> Result<Vec<Draft>, OutOfBudget> {
        let (mut open, mut done) = (vec![self], Vec::new());
        while let Some(mut draft) = open.pop() {
            meter.spend(32 + 8 * draft.threads.len().pow(2))?;
            let groups = (0..draft.threads.len()).filter_map(|thread| draft.isolated(source, thread));
            let Some(group) = groups.min_by_key(Vec::len) else {
                done.push(draft);
                continue;
            };
            // With every guard decided, the group either has a step whatever the names are, or never has one.
            if let Some([left, right]) = group.iter().find_map(|&it| draft.open_guard(source, &draft.threads[it])) {
                for (mut case, equal) in [(draft.clone(), true), (draft, false)] {
                    case.assume(left, right, equal);
                    open.push(case);
                }
                continue;
            }
            let before = open.len();
            draft.fire_within(source, &group, &mut open, meter)?;
            if open.len() == before {
                group.iter().rev().for_each(|&thread| drop(draft.threads.remove(thread)));
                open.push(draft);
            }
        }
        Ok(done)
    }

    /// The thread and all that it may meet, in order, if these can only meet one another.
    fn isolated(&self, source: &Source, first: usize) -> Option<Vec<usize>> {
        let (mut group, mut next) = (vec![first], 0);
        while let Some(thread) = group.get(next).map(|&thread| &self.threads[thread]) {
            next += 1;
            if source.is_observed[thread.point] || thread.ancestry.contains(&thread.point) {
                return None;
            }
            for &(step, component) in &source.steps.at[thread.point] {
                let step = &source.steps.all[step];
                let action = &source.model.actions[step.actions[component]];
                if action.stays || !compares_only_subjects(&source.model.rules[step.rule]) {
                    return None;
                }
                if step.actions.len() > 1 {
                    let subject = thread.frame.read(action.params[0], None).ok()?;
                    if !matches!(subject, Value::Fresh(origin, _) if !source.known.contains(&origin)) {
                        return None;
                    }
                    for (holder, other) in self.threads.iter().enumerate() {
                        if other.frame.0.iter().any(|entry| entry.1 == subject) && !group.contains(&holder) {
                            group.push(holder);
                        }
                    }
                }
            }
        }
        Some(sorted(group))
    }

    fn open_guard(&self, source: &Source, thread: &Thread) -> Option<[Value; 2]> {
        let actions = source.steps.at[thread.point].iter().map(|&(step, at)| source.steps.all[step].actions[at]);
        actions.flat_map(|action| &source.model.actions[action].guards).find_map(|guard| {
            // What the thread does not hold, the action makes, and so its comparisons are settled.
            let read = |operand: Operand| thread.frame.read(operand, None).ok();
            let (left, right) = (read(guard.left)?, read(guard.right)?);
            self.compare(left, right).is_none().then_some([left, right])
        })
    }

    fn fire_within(
        &self,
        source: &Source,
        group: &[usize],
        out: &mut Vec<Draft>,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        let steps = group.iter().flat_map(|&thread| &source.steps.at[self.threads[thread].point]).map(|it| it.0);
        for step in sorted(steps).into_iter().map(|step| &source.steps.all[step]) {
            let players = |&action: &_| -> Vec<usize> {
                let point = source.model.actions[action].point;
                group.iter().copied().filter(|&thread| self.threads[thread].point == point).collect()
            };
            let mut fire = |threads: &[usize]| {
                meter.spend(64 + 16 * self.threads.len())?;
                if sorted(threads).len() < threads.len() {
                    return Ok(());
                }
                let players = threads.iter().map(|&thread| &self.threads[thread]);
                let ancestry: Vec<PointId> =
                    sorted(players.flat_map(|it| it.ancestry.iter().copied().chain([it.point])));
                self.clone().fire(source, step, threads, &ancestry, &mut |next| {
                    out.push(next);
                    meter.spend(32)
                })
            };
            if any_combination(&step.actions.iter().map(players).collect::<Vec<_>>(), |it| fire(it).is_err()) {
                return Err(OutOfBudget);
            }
        }
        Ok(())
    }
}

/// Whether a rule asks just that its components, if there are several, have one subject.
fn compares_only_subjects(rule: &Rule) -> bool {
    let (is_compared, subject) = (rule.compared_vars(), rule.components[0].params.first());
    rule.components.iter().all(|it| {
        (rule.components.len() == 1 || subject.is_some() && it.params.first() == subject)
            && it.params.iter().skip(1).all(|&var| !is_compared[var as usize])
    })
}
