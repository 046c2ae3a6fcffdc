//! Helpful steps, of which no run has endlessly many in a row.
//!
//! Classes of groups are ranked one after another. A step is helpful if it uses up a group that ranks above all that it
//! makes, so the multiset of ranks falls. Any order is sound. A good one cuts each loop where threads rest, at the head
//! of a definition or at a token, and so leaves all steps helpful but those that start another round.

use mobilens_model::{Meter, OutOfBudget, Role, Table, sorted};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxBuildHasher;

use super::classes::{ClassId, Classes};
use crate::counting::matrix::RowId;
use crate::sessions::net::{Outcome, Step};
use crate::sessions::reading::Sessions;

/// How good a place to cut a loop a class is, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rest {
    /// An idle thread with something to do afterwards.
    Head,
    /// A token that is there from the start.
    Resource,
    Message,
    /// Any other group that is there from the start.
    First,
    Busy,
}

/// What a sure step uses up in all its outcomes, and makes in any.
struct Change {
    step: usize,
    used_up: Vec<ClassId>,
    made: Vec<ClassId>,
    /// How many of those are still without a rank.
    unranked: usize,
    is_helpful: bool,
}

struct Ranking {
    changes: Vec<Change>,
    rests: Table<ClassId, Rest>,
    users: Table<ClassId, Vec<usize>>,
    makers: Table<ClassId, Vec<usize>>,
    is_ranked: Table<ClassId, bool>,
    /// For each class, how many steps that use it up would not be helpful if it were ranked now.
    unready: Table<ClassId, usize>,
    /// The classes for which that is none.
    ready: Vec<ClassId>,
}

pub(super) fn helpful_steps(
    sessions: &Sessions,
    classes: &Classes,
    meter: &mut Meter,
) -> Result<Vec<usize>, OutOfBudget> {
    let steps = sessions.net.steps.iter().enumerate().filter(|(_, step)| step.is_sure && !step.moves_others);
    let changes: Vec<Change> = steps.filter_map(|(id, step)| Change::of(id, step, classes)).collect();
    let mut ranking = Ranking::new(changes, classes.members.ids().map(|it| rest(sessions, classes, it)).collect());
    for outer in ranking.loops(classes.members.ids().collect(), meter)? {
        ranking.cut_where_threads_rest(&outer);
        for inner in ranking.loops(outer, meter)? {
            ranking.cut_anywhere(inner, meter)?;
        }
    }
    Ok(ranking.changes.into_iter().filter(|change| change.is_helpful).map(|change| change.step).collect())
}

fn rest(sessions: &Sessions, classes: &Classes, class: ClassId) -> Rest {
    let (model, net) = (sessions.semantics.model, &sessions.net);
    let is_first = classes.members[class].iter().any(|&row| net.counts.initial[row] > 0);
    let alone = classes.members[class].first().and_then(|&row| match &net.groups[row].threads[..] {
        [thread] => thread.point.map(|point| &model.points[point]),
        _ => None,
    });
    match alone.filter(|point| point.is_idle && point.role != Role::Transient) {
        Some(point) if point.actions.iter().any(|&action| !model.actions[action].spawns.is_empty()) => Rest::Head,
        Some(_) if is_first => Rest::Resource,
        Some(_) => Rest::Message,
        None if is_first => Rest::First,
        None => Rest::Busy,
    }
}

impl Change {
    fn of(id: usize, step: &Step, classes: &Classes) -> Option<Self> {
        let balance = |outcome: &Outcome, class: ClassId| {
            let count = |rows: &[RowId]| rows.iter().filter(|&&row| classes.of[row] == class).count();
            count(&outcome.outputs).cmp(&count(&step.inputs))
        };
        let mut used_up = sorted(step.inputs.iter().map(|&row| classes.of[row]));
        used_up.retain(|&class| step.outcomes.iter().all(|outcome| balance(outcome, class).is_lt()));
        let made = sorted(step.outcomes.iter().flat_map(|outcome| {
            outcome.outputs.iter().map(|&row| classes.of[row]).filter(|&class| balance(outcome, class).is_gt())
        }));
        (!used_up.is_empty()).then_some(Self { step: id, used_up, unranked: made.len(), made, is_helpful: false })
    }
}

impl Ranking {
    fn new(changes: Vec<Change>, rests: Table<ClassId, Rest>) -> Self {
        let (mut users, mut makers) = (rests.map(|_| Vec::new()), rests.map(|_| Vec::new()));
        for (position, change) in changes.iter().enumerate() {
            change.used_up.iter().for_each(|&class| users[class].push(position));
            change.made.iter().for_each(|&class| makers[class].push(position));
        }
        let unready = users.map(|users| users.iter().filter(|&&change| changes[change].unranked > 0).count());
        let ready = unready.ids().filter(|&class| unready[class] == 0).collect();
        Self { changes, rests, makers, is_ranked: users.map(|_| false), users, unready, ready }
    }

    /// Those of these classes that have no rank, by the loops that they lie on. Each comes after all that it leads to.
    fn loops(&mut self, mut classes: Vec<ClassId>, meter: &mut Meter) -> Result<Vec<Vec<ClassId>>, OutOfBudget> {
        self.rank_the_ready();
        classes.retain(|&class| !self.is_ranked[class]);
        let mut graph = DiGraphMap::<ClassId, (), FxBuildHasher>::default();
        classes.iter().for_each(|&class| _ = graph.add_node(class));
        for &class in &classes {
            for &made in self.users[class].iter().flat_map(|&change| &self.changes[change].made) {
                meter.spend(2)?;
                if graph.contains_node(made) {
                    graph.add_edge(class, made, ());
                }
            }
        }
        let in_order = |classes: Vec<ClassId>| sorted(classes.into_iter().map(|class| (self.rests[class], class)));
        Ok(kosaraju_scc(&graph).into_iter().map(|it| in_order(it).into_iter().map(|it| it.1).collect()).collect())
    }

    /// Nothing is lost by a class whose steps all use up something else too. So those come first: the idle threads, and then
    /// the ones that a mere message starts, as it does the head of a loop that is written with `!`.
    fn cut_where_threads_rest(&mut self, classes: &[ClassId]) {
        let is_message = |class: ClassId| matches!(self.rests[class], Rest::Resource | Rest::Message);
        let is_call = |&change: &usize| matches!(self.changes[change].used_up[..], [only] if is_message(only));
        let idle = classes.iter().filter(|&&class| self.rests[class] <= Rest::Message);
        let called = classes.iter().filter(|&&class| self.makers[class].iter().any(is_call));
        for class in idle.chain(called).copied().collect::<Vec<_>>() {
            let has_other = |change: &Change| change.used_up.iter().any(|&it| it != class && !self.is_ranked[it]);
            if self.users[class].iter().map(|&it| &self.changes[it]).all(|it| it.unranked == 0 || has_other(it)) {
                self.rank(class);
            }
        }
        for &class in classes {
            if self.rests[class] <= Rest::Resource {
                self.rank(class);
            }
        }
    }

    /// A loop with a way out is cut there, and any other at a message, or else where it is entered.
    fn cut_anywhere(&mut self, mut classes: Vec<ClassId>, meter: &mut Meter) -> Result<(), OutOfBudget> {
        loop {
            classes.retain(|&class| !self.is_ranked[class]);
            meter.spend(classes.len() / 8)?;
            let exit = classes.iter().find(|&&class| self.unready[class] < self.users[class].len());
            let Some(&class) = exit.or(classes.first()) else { return Ok(()) };
            self.rank(class);
        }
    }

    fn rank(&mut self, class: ClassId) {
        self.ready.push(class);
        self.rank_the_ready();
    }

    fn rank_the_ready(&mut self) {
        while let Some(class) = self.ready.pop() {
            if std::mem::replace(&mut self.is_ranked[class], true) {
                continue;
            }
            self.users[class].iter().for_each(|&it| self.changes[it].is_helpful |= self.changes[it].unranked == 0);
            for &maker in &self.makers[class] {
                let change = &mut self.changes[maker];
                change.unranked -= 1;
                for &used in change.used_up.iter().filter(|_| change.unranked == 0) {
                    self.unready[used] -= 1;
                    self.ready.extend((self.unready[used] == 0).then_some(used));
                }
            }
        }
    }
}
