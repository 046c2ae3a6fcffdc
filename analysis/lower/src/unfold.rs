//! Replaces each action that [`unfolds`](DraftAction::unfolds) by the first actions of what it spawns.
//!
//! The tests on the way become guards. An entry on the way starts its copy in the action itself. The instance behind
//! that entry may be the very one that holds the choice, as in `A(x) := x(y).(A(y) + b<x>)`, so its variables are
//! renamed.
//!
//! Under the textbook reading of a choice, a summand can be several threads or a replication. Each of their first
//! actions then starts the other threads too, and two of them can [meet](meeting).

mod meeting;

use mobilens_model::Role;
use mobilens_resolve::{ProcessId, Sharing, deep};

use self::meeting::meeting;
use crate::draft::{
    Contest, CopyId, Draft, DraftAction, DraftGuard, DraftOperand, DraftPointId, DraftRole, DraftSpawn, Renaming,
    Variable,
};
use crate::sources::{ActionSource, Cause};

/// What one choice may take, however short the file is: enough for a summand of twenty threads that can all meet.
const LEAST_PER_CHOICE: usize = 4_000;

/// In a long file, a choice may take this much for each process that is written. That lets one choice unfold all of
/// the file, with a few tests and copies on the way to each action.
const PER_WRITTEN_PROCESS: usize = 8;

/// Bounds the work done behind entries, which `A40 := A39 + A39` makes exponential. Past it, the rest of a summand is
/// reached by an [approximate](mobilens_model::Action::is_approximate) action.
pub(crate) struct Budget {
    left: usize,
    per_choice: usize,
}

impl Budget {
    pub fn new(sharing: &Sharing) -> Self {
        Budget { left: sharing.budget, per_choice: LEAST_PER_CHOICE.max(PER_WRITTEN_PROCESS * sharing.written_size) }
    }
}

pub(crate) fn unfold(draft: &mut Draft, budget: &mut Budget) {
    // Points are unfolded from their actions as expanded, so none is changed until all are done.
    let mut unfolded = Vec::new();
    let mut seen = draft.points.map(|_| false);
    let mut pending: Vec<_> = draft.start.iter().map(|spawn| spawn.point).collect();
    while let Some(point) = pending.pop() {
        if std::mem::replace(&mut seen[point], true) {
            continue;
        }
        if draft.points[point].actions.iter().any(|action| action.unfolds) {
            let allowance = budget.left.min(budget.per_choice);
            let mut unfolder = Unfolder { draft, actions: Vec::new(), allowance, entered: Vec::new() };
            unfolder.point(point, &Way::default(), false);
            budget.left -= allowance - unfolder.allowance;
            pending.extend(unfolder.actions.iter().flat_map(|action| &action.spawns).map(|spawn| spawn.point));
            unfolded.push((point, unfolder.actions));
        } else {
            pending
                .extend(draft.points[point].actions.iter().flat_map(|action| &action.spawns).map(|spawn| spawn.point));
        }
    }
    for (point, actions) in unfolded {
        draft.points[point].actions = actions;
    }
}

/// What has been passed on the way from a choice to one of its first actions.
#[derive(Clone, Default)]
struct Way {
    /// The values of the variables of the innermost instance entered. It is empty until one is.
    renaming: Renaming,
    guards: Vec<DraftGuard>,
    copies: Vec<(CopyId, Variable)>,
    /// The threads of structured arguments.
    data: Vec<DraftSpawn>,
    causes: Vec<Cause>,
    stays: bool,
    /// The innermost summand, or the replication, that this way leads through.
    summand: Option<ProcessId>,
}

struct Unfolder<'a> {
    draft: &'a mut Draft,
    actions: Vec<DraftAction>,
    allowance: usize,
    /// The entries on the way. To enter one again would never end.
    entered: Vec<DraftPointId>,
}

impl Unfolder<'_> {
    fn point(&mut self, point: DraftPointId, way: &Way, is_bookkeeping: bool) {
        for position in 0..self.draft.points[point].actions.len() {
            if !way.renaming.0.is_empty() {
                self.spend(1 + way.guards.len() + way.copies.len() + way.data.len());
            }
            let action = self.draft.points[point].actions[position].clone();
            if action.unfolds || is_bookkeeping {
                self.pass(action, way.clone());
            } else {
                let action = self.renamed(action, way.renaming.clone());
                self.offer(action, way);
            }
        }
    }

    fn pass(&mut self, action: DraftAction, mut way: Way) {
        way.stays |= action.stays;
        way.causes.extend(action.causes);
        way.guards.extend(action.guards.iter().map(|guard| self.rename_guard(&way.renaming, guard)));
        if let ActionSource::Branch(summand) | ActionSource::Copy(summand) = action.source {
            way.summand = Some(summand);
        }
        for (copy, marker) in action.copies {
            way.copies.push((copy, way.renaming.of(marker).variable().unwrap_or(marker)));
        }
        let is_data = |spawn: &DraftSpawn| self.role(spawn) == DraftRole::Plain(Role::Data);
        let (data, threads): (Vec<_>, Vec<_>) = action.spawns.into_iter().partition(is_data);
        way.data.extend(data.into_iter().map(|spawn| self.draft.rename_spawn(&way.renaming, spawn)));

        deep(|| match &threads[..] {
            [] => {}
            [thread] if self.role(thread) != DraftRole::Plain(Role::Replication) => self.thread(thread, &way),
            _ => match self.composition(&threads, &way) {
                Some(actions) => actions.into_iter().for_each(|action| self.offer(action, &way)),
                None => self.approximate(&threads, &way),
            },
        });
    }

    /// Offers the first actions of a thread that is no replication.
    fn thread(&mut self, thread: &DraftSpawn, way: &Way) {
        let Some(call) = thread.call else {
            let is_test = self.role(thread) == DraftRole::Plain(Role::Transient);
            return self.point(thread.point, way, is_test);
        };
        let (entry, mut way) = (thread.point, Way { summand: Some(call.process), ..way.clone() });
        if self.allowance == 0 || self.entered.contains(&entry) {
            return self.approximate(std::slice::from_ref(thread), &way);
        }
        way.renaming = self.draft.rename_spawn(&way.renaming, thread.clone()).renaming;
        way.renaming.0.iter().for_each(|&(param, arg)| self.draft.feed(param.holder(), arg));
        if self.draft.points[entry].actions[0].repeats {
            way.causes.push(Cause::Call { call: call.process, launched_by: None, recursive: call.recursive });
        }
        self.entered.push(entry);
        self.new_copy(entry, way);
        self.entered.pop();
    }

    /// Passes the one action of an entry or a replication, with a marker that no other way has.
    fn new_copy(&mut self, point: DraftPointId, mut way: Way) {
        let (_, marker) = self.draft.points[point].actions[0].copies[0];
        way.renaming.set(marker, DraftOperand::Variable(self.draft.variable()));
        self.point(point, &way, true);
    }

    /// The first actions of threads side by side, with their meetings. It is `None` if the allowance runs out.
    fn composition(&mut self, threads: &[DraftSpawn], way: &Way) -> Option<Vec<DraftAction>> {
        let waiting: Vec<_> = threads.iter().map(|it| self.draft.rename_spawn(&way.renaming, it.clone())).collect();
        let replicates: Vec<_> =
            threads.iter().map(|it| self.role(it) == DraftRole::Plain(Role::Replication)).collect();
        let leaving_the_rest = |mut action: DraftAction, acting: [usize; 2]| {
            let rest = (0..threads.len()).filter(|&other| replicates[other] || !acting.contains(&other));
            action.spawns.extend(rest.map(|other| waiting[other].clone()));
            action
        };
        let firsts = threads.iter().map(|thread| self.first_actions(thread, way)).collect::<Option<Vec<_>>>()?;
        let mut actions = Vec::new();
        for (one, own) in firsts.iter().enumerate() {
            self.afford(own.len() * threads.len())?;
            actions.extend(own.iter().map(|action| leaving_the_rest(action.clone(), [one, one])));
            let second_copy = if replicates[one] { self.first_actions(&threads[one], way)? } else { Vec::new() };
            for (other, theirs) in firsts.iter().enumerate() {
                let theirs = if other == one { &second_copy } else { theirs };
                self.afford(own.len() * theirs.len())?;
                for (output, input) in own.iter().flat_map(|output| theirs.iter().map(move |input| (output, input))) {
                    if let Some(action) = meeting(self.draft, output, input) {
                        self.afford(threads.len())?;
                        actions.push(leaving_the_rest(action, [one, other]));
                    }
                }
            }
        }
        Some(actions)
    }

    /// The first actions of one thread, or of one copy of a replication, without what lies on the way there.
    fn first_actions(&mut self, thread: &DraftSpawn, way: &Way) -> Option<Vec<DraftAction>> {
        self.afford(1)?;
        let (before, way) =
            (self.actions.len(), Way { renaming: way.renaming.clone(), summand: way.summand, ..Way::default() });
        match self.role(thread) {
            DraftRole::Plain(Role::Replication) => self.new_copy(thread.point, way),
            _ => self.thread(thread, &way),
        }
        Some(self.actions.drain(before..).map(|action| DraftAction { stays: false, ..action }).collect())
    }

    fn approximate(&mut self, threads: &[DraftSpawn], way: &Way) {
        let summand = way.summand.expect("every way starts at a summand or a replication");
        let spawns = threads.iter().map(|it| self.draft.rename_spawn(&way.renaming, it.clone())).collect();
        let action = DraftAction { spawns, is_approximate: true, ..self.draft.silent(ActionSource::Branch(summand)) };
        self.draft.over_budget = true;
        self.offer(action, way);
    }

    fn renamed(&mut self, mut action: DraftAction, mut renaming: Renaming) -> DraftAction {
        if renaming.0.is_empty() {
            return action;
        }
        for bound in &mut action.binds {
            let renamed = self.draft.variable();
            self.draft.feed(bound.holder(), DraftOperand::Variable(renamed));
            renaming.set(std::mem::replace(bound, renamed), DraftOperand::Variable(renamed));
        }
        let probed = action.probed.iter_mut().chain(action.first_of.iter_mut().flat_map(|(_, probed)| probed));
        let operands = action.params.iter_mut().chain(probed.map(|(_, operand)| operand));
        operands.chain(&mut action.written).for_each(|operand| *operand = self.draft.terms.rename(&renaming, *operand));
        action.spawns = action.spawns.into_iter().map(|spawn| self.draft.rename_spawn(&renaming, spawn)).collect();
        action
    }

    /// Adds to an action what lies on the way to it.
    fn offer(&mut self, mut action: DraftAction, way: &Way) {
        action.guards.splice(..0, way.guards.iter().copied());
        action.causes.splice(..0, way.causes.iter().copied());
        action.copies.extend(&way.copies);
        action.copies.sort_unstable_by_key(|&(_, marker)| marker);
        action.spawns.extend(way.data.iter().cloned());
        // A replicated input is a server.
        let contest = if way.stays { Contest::None } else { action.contest };
        self.actions.push(DraftAction { repeats: !action.causes.is_empty(), stays: way.stays, contest, ..action });
    }

    fn spend(&mut self, cost: usize) {
        self.allowance = self.allowance.saturating_sub(cost);
    }

    fn afford(&mut self, cost: usize) -> Option<()> {
        self.spend(cost);
        (self.allowance > 0).then_some(())
    }

    fn role(&self, spawn: &DraftSpawn) -> DraftRole {
        self.draft.points[spawn.point].role
    }

    fn rename_guard(&mut self, renaming: &Renaming, guard: &DraftGuard) -> DraftGuard {
        let [left, right] = [guard.left, guard.right].map(|operand| self.draft.terms.rename(renaming, operand));
        DraftGuard { left, right, equal: guard.equal }
    }
}
