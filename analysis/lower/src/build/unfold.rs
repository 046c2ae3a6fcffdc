//! Replaces each step that [`unfolds`](Step::unfolds) by the first steps of what it launches.
//!
//! The tests on the way become guards. An entry on the way starts its copy in the step itself. The instance behind that
//! entry may be the very one that holds the choice, as in `A(x) := x(y).(A(y) + b<x>)`, so its variables are renamed.
//!
//! Under the textbook reading of a choice, a summand can be several threads or a replication. Each of their first steps
//! then starts the other threads too, and two of them can [meet](super::meeting).

use mobilens_model::Role;
use mobilens_resolve::{ProcessId, Sharing, deep};

use super::draft::{Atom, Condition, Contest, CopyId, Draft, Launch, NodeId, NodeRole, Renaming, Step, Variable};
use super::meeting::meeting;
use crate::{ActionSource, Cause};

/// What one choice may take, however short the file is: enough for a summand of twenty threads that can all meet.
const LEAST_PER_CHOICE: usize = 4_000;

/// Bounds the work done behind entries, which `A40 := A39 + A39` makes exponential. Past it, the rest of a summand is
/// reached by an [approximate](mobilens_model::Action::is_approximate) step.
pub(super) struct Budget {
    left: usize,
    per_choice: usize,
}

impl Budget {
    pub fn new(sharing: &Sharing) -> Self {
        Budget { left: sharing.budget, per_choice: LEAST_PER_CHOICE.max(8 * sharing.written_size) }
    }
}

pub(super) fn unfold(draft: &mut Draft, budget: &mut Budget) {
    // Nodes are unfolded from their steps as expanded, so none is changed until all are done.
    let mut unfolded = Vec::new();
    let mut seen = draft.nodes.map(|_| false);
    let mut pending: Vec<_> = draft.start.iter().map(|launch| launch.node).collect();
    while let Some(node) = pending.pop() {
        if std::mem::replace(&mut seen[node], true) {
            continue;
        }
        let launched = |step: &Step| step.launches.iter().map(|launch| launch.node).collect::<Vec<_>>();
        if draft.nodes[node].steps.iter().any(|step| step.unfolds) {
            let allowance = budget.left.min(budget.per_choice);
            let mut unfolder = Unfolder { draft, steps: Vec::new(), allowance, entered: Vec::new() };
            unfolder.node(node, &Way::default(), false);
            budget.left -= allowance - unfolder.allowance;
            pending.extend(unfolder.steps.iter().flat_map(launched));
            unfolded.push((node, unfolder.steps));
        } else {
            pending.extend(draft.nodes[node].steps.iter().flat_map(|step| &step.launches).map(|launch| launch.node));
        }
    }
    for (node, steps) in unfolded {
        draft.nodes[node].steps = steps;
    }
}

/// What has been passed on the way from a choice to one of its first steps.
#[derive(Clone, Default)]
struct Way {
    /// For the variables of the innermost instance entered. Empty until one is.
    renaming: Renaming,
    guards: Vec<Condition>,
    copies: Vec<(CopyId, Variable)>,
    /// The threads of structured arguments.
    data: Vec<Launch>,
    causes: Vec<Cause>,
    stays: bool,
    /// The innermost summand, or the replication, that this way leads through.
    summand: Option<ProcessId>,
}

struct Unfolder<'a> {
    draft: &'a mut Draft,
    steps: Vec<Step>,
    allowance: usize,
    /// The entries on the way. To enter one again would never end.
    entered: Vec<NodeId>,
}

impl Unfolder<'_> {
    fn node(&mut self, node: NodeId, way: &Way, is_bookkeeping: bool) {
        for position in 0..self.draft.nodes[node].steps.len() {
            if !way.renaming.0.is_empty() {
                self.spend(1 + way.guards.len() + way.copies.len() + way.data.len());
            }
            let step = self.draft.nodes[node].steps[position].clone();
            if step.unfolds || is_bookkeeping {
                self.pass(step, way.clone());
            } else {
                let step = self.renamed(step, way.renaming.clone());
                self.offer(step, way);
            }
        }
    }

    fn pass(&mut self, step: Step, mut way: Way) {
        way.stays |= step.stays;
        way.causes.extend(step.causes);
        way.guards.extend(step.guards.iter().map(|guard| self.rename_condition(&way.renaming, guard)));
        if let ActionSource::Branch(summand) | ActionSource::Copy(summand) = step.source {
            way.summand = Some(summand);
        }
        for (copy, marker) in step.copies {
            way.copies.push((copy, way.renaming.of(marker).variable().unwrap_or(marker)));
        }
        let is_data = |launch: &Launch| self.role(launch) == NodeRole::Plain(Role::Data);
        let (data, threads): (Vec<_>, Vec<_>) = step.launches.into_iter().partition(is_data);
        way.data.extend(data.into_iter().map(|launch| self.draft.rename_launch(&way.renaming, launch)));

        deep(|| match &threads[..] {
            [] => {}
            [thread] if self.role(thread) != NodeRole::Plain(Role::Replication) => self.thread(thread, &way),
            _ => match self.composition(&threads, &way) {
                Some(steps) => steps.into_iter().for_each(|step| self.offer(step, &way)),
                None => self.approximate(&threads, &way),
            },
        });
    }

    /// Any thread but a replication.
    fn thread(&mut self, thread: &Launch, way: &Way) {
        let Some(call) = thread.call else {
            let is_test = self.role(thread) == NodeRole::Plain(Role::Transient);
            return self.node(thread.node, way, is_test);
        };
        let (entry, mut way) = (thread.node, Way { summand: Some(call.process), ..way.clone() });
        if self.allowance == 0 || self.entered.contains(&entry) {
            return self.approximate(std::slice::from_ref(thread), &way);
        }
        way.renaming = self.draft.rename_launch(&way.renaming, thread.clone()).renaming;
        way.renaming.0.iter().for_each(|&(param, arg)| self.draft.feed(param.holder(), arg));
        if self.draft.nodes[entry].steps[0].repeats {
            way.causes.push(Cause::Call { call: call.process, launched_by: None, recursive: call.recursive });
        }
        self.entered.push(entry);
        self.new_copy(entry, way);
        self.entered.pop();
    }

    /// Passes the one step of an entry or a replication, with a marker that no other way has.
    fn new_copy(&mut self, node: NodeId, mut way: Way) {
        let (_, marker) = self.draft.nodes[node].steps[0].copies[0];
        way.renaming.set(marker, Atom::Variable(self.draft.variable()));
        self.node(node, &way, true);
    }

    /// The first steps of threads side by side, with their meetings. Nothing if the allowance runs out.
    fn composition(&mut self, threads: &[Launch], way: &Way) -> Option<Vec<Step>> {
        let waiting: Vec<_> = threads.iter().map(|it| self.draft.rename_launch(&way.renaming, it.clone())).collect();
        let replicates: Vec<_> = threads.iter().map(|it| self.role(it) == NodeRole::Plain(Role::Replication)).collect();
        let leaving_the_rest = |mut step: Step, players: [usize; 2]| {
            let rest = (0..threads.len()).filter(|&other| replicates[other] || !players.contains(&other));
            step.launches.extend(rest.map(|other| waiting[other].clone()));
            step
        };
        let firsts = threads.iter().map(|thread| self.first_steps(thread, way)).collect::<Option<Vec<_>>>()?;
        let mut steps = Vec::new();
        for (one, own) in firsts.iter().enumerate() {
            self.afford(own.len() * threads.len())?;
            steps.extend(own.iter().map(|step| leaving_the_rest(step.clone(), [one, one])));
            let second_copy = if replicates[one] { self.first_steps(&threads[one], way)? } else { Vec::new() };
            for (other, theirs) in firsts.iter().enumerate() {
                let theirs = if other == one { &second_copy } else { theirs };
                self.afford(own.len() * theirs.len())?;
                for (output, input) in own.iter().flat_map(|output| theirs.iter().map(move |input| (output, input))) {
                    if let Some(step) = meeting(self.draft, output, input) {
                        self.afford(threads.len())?;
                        steps.push(leaving_the_rest(step, [one, other]));
                    }
                }
            }
        }
        Some(steps)
    }

    /// Those of one thread, or of one copy of a replication, without what lies on the way there.
    fn first_steps(&mut self, thread: &Launch, way: &Way) -> Option<Vec<Step>> {
        self.afford(1)?;
        let (before, way) =
            (self.steps.len(), Way { renaming: way.renaming.clone(), summand: way.summand, ..Way::default() });
        match self.role(thread) {
            NodeRole::Plain(Role::Replication) => self.new_copy(thread.node, way),
            _ => self.thread(thread, &way),
        }
        Some(self.steps.drain(before..).map(|step| Step { stays: false, ..step }).collect())
    }

    fn approximate(&mut self, threads: &[Launch], way: &Way) {
        let summand = way.summand.expect("every way starts at a summand or a replication");
        let launches = threads.iter().map(|it| self.draft.rename_launch(&way.renaming, it.clone())).collect();
        let step = Step { launches, is_approximate: true, ..self.draft.silent(ActionSource::Branch(summand)) };
        self.draft.over_budget = true;
        self.offer(step, way);
    }

    fn renamed(&mut self, mut step: Step, mut renaming: Renaming) -> Step {
        if renaming.0.is_empty() {
            return step;
        }
        for bound in &mut step.binds {
            let renamed = self.draft.variable();
            self.draft.feed(bound.holder(), Atom::Variable(renamed));
            renaming.set(std::mem::replace(bound, renamed), Atom::Variable(renamed));
        }
        let atoms = step.params.iter_mut().chain(step.probed.iter_mut().map(|(_, atom)| atom));
        atoms.chain(&mut step.written).for_each(|atom| *atom = self.draft.terms.rename(&renaming, *atom));
        step.launches = step.launches.into_iter().map(|launch| self.draft.rename_launch(&renaming, launch)).collect();
        step
    }

    /// Adds to a step what lies on the way to it.
    fn offer(&mut self, mut step: Step, way: &Way) {
        step.guards.splice(..0, way.guards.iter().copied());
        step.causes.splice(..0, way.causes.iter().copied());
        step.copies.extend(&way.copies);
        step.copies.sort_unstable_by_key(|&(_, marker)| marker);
        step.launches.extend(way.data.iter().cloned());
        // A replicated input is a server.
        let contest = if way.stays { Contest::None } else { step.contest };
        self.steps.push(Step { repeats: !step.causes.is_empty(), stays: way.stays, contest, ..step });
    }

    fn spend(&mut self, cost: usize) {
        self.allowance = self.allowance.saturating_sub(cost);
    }

    fn afford(&mut self, cost: usize) -> Option<()> {
        self.spend(cost);
        (self.allowance > 0).then_some(())
    }

    fn role(&self, launch: &Launch) -> NodeRole {
        self.draft.nodes[launch.node].role
    }

    fn rename_condition(&mut self, renaming: &Renaming, condition: &Condition) -> Condition {
        let [left, right] = [condition.left, condition.right].map(|atom| self.draft.terms.rename(renaming, atom));
        Condition { left, right, equal: condition.equal }
    }
}
