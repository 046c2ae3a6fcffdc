//! What to ask the search.

use mobilens_model::{ActionId, Model, OriginId, View};
use mobilens_prove::{Race, RaceKind};
use mobilens_search::{Goal, Question};

/// Something in doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    Claim(usize),
    /// Whether the place that this claim speaks of is ever reached.
    Premise(usize),
    Leak(OriginId),
    Race {
        contest: ActionId,
        subject: OriginId,
        is_mixed: bool,
        view: View,
    },
    Growth {
        cause: ActionId,
        view: View,
    },
    /// A deadlock in the part that has this action.
    Deadlock(ActionId),
}

/// What to ask about one system. Like the model, it holds no position and no spelling.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Agenda {
    pub(super) tasks: Vec<Task>,
    /// Whether the model is the one that the user means, so that exhausting it proves something.
    pub(super) may_prove: bool,
    pub(super) steps: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Task {
    pub(super) topic: Topic,
    pub(super) question: Question,
    pub(super) priority: Priority,
    /// The tasks of a group make one diagnostic, so a run for one of them is enough.
    pub(super) group: usize,
    /// It only arises once this is ruled out.
    pub(super) after: Option<Topic>,
    /// Whether the model is exact enough for a run of it to be a run of the text.
    pub(super) may_confirm: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Priority {
    /// A warning or an assertion.
    Verdict,
    Remark,
    /// A deadlock, of which nothing is said unless it is found.
    Lookout {
        /// Whether threads hold what others wait for, so that one is likely.
        is_warranted: bool,
    },
    /// A comment allows it. It gets no steps, but another answer may rule it out.
    Allowed,
}

impl Agenda {
    pub fn is_empty(&self) -> bool {
        self.tasks.iter().all(|task| task.priority == Priority::Allowed)
    }
}

pub(super) fn race_question(model: &Model, race: &Race) -> Question {
    let contest = model.actions[race.contested[0]].contest.unwrap_or(race.contested[0]);
    let goal = Goal::Race { contest, subject: race.subject, is_mixed: race.kind == RaceKind::Mixed };
    Question { toward: race.sides.to_vec(), ..Question::new(goal, race.view) }
}
