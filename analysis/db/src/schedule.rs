//! Settles what the facts leave in doubt, by sharing one budget among searches.

mod agenda;
mod implied;
mod parts;

use std::cell::LazyCell;
use std::sync::Arc;

use mobilens_model::{ActionId, Meter, Model, OriginId, View};
use mobilens_prove::{Facts, Shortfall};
use mobilens_search::{Guide, Outcome, Question, Trace};
use rustc_hash::{FxHashMap, FxHashSet};

pub use agenda::agendas;

/// Steps for all the questions of a file, beside a share that grows with each model. Unit tests spend them all.
const TOTAL_STEPS: u64 = if cfg!(test) { 400_000 } else { 20_000_000 };
const TOTAL_STEPS_PER_ACTION: u64 = 200;
/// Steps for a first try at one question.
const FIRST_STEPS: u64 = 40_000;
const FIRST_STEPS_PER_ACTION: u64 = 20;
/// The most that a question gets in each round, in first tries. The last round is for what the one before it left.
const ROUNDS: [u64; 4] = [1, 16, u64::MAX, u64::MAX];
/// The most that a remark gets.
const REMARK_TRIES: u64 = 4;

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
        view: View,
    },
    Growth {
        cause: ActionId,
        view: View,
    },
}

/// What to ask about one system. Like the model, it holds no position and no spelling.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Agenda {
    tasks: Vec<Task>,
    /// Whether the model is the one that the user means, so that exhausting it proves something.
    may_prove: bool,
    steps: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Task {
    topic: Topic,
    question: Question,
    stake: Stake,
    /// The tasks of a group make one diagnostic, so a run for one of them is enough.
    group: usize,
    /// It only arises once this is ruled out.
    after: Option<Topic>,
    /// Whether the model is exact enough for a run of it to be a run of the text.
    may_confirm: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Stake {
    /// A warning or an assertion.
    Verdict,
    Remark,
    /// A comment allows it. It gets no steps, but another answer may rule it out.
    Allowed,
}

#[derive(Clone, Debug)]
pub enum Answer {
    Found(Arc<Trace>),
    RuledOut { states: usize },
}

#[derive(Debug, Default)]
pub struct Answers {
    settled: FxHashMap<Topic, Answer>,
    /// The warnings and assertions for which the budget was not enough.
    pub open: Vec<Topic>,
    /// Whether no warning and no assertion is left in doubt, for this or any other reason.
    pub is_conclusive: bool,
}

pub fn answer(model: &Model, facts: &Facts, agenda: &Agenda, interrupt: &dyn Fn()) -> Answers {
    let guide = LazyCell::new(|| match facts.shortfalls.contains(&Shortfall::Flow) {
        true => Guide::blind(model),
        false => Guide::new(model, facts.meetings()),
    });
    let size = model.actions.len() as u64;
    let first_try = FIRST_STEPS + FIRST_STEPS_PER_ACTION * size;
    let mut left = agenda.steps + TOTAL_STEPS_PER_ACTION * size;
    let mut progress = Progress::new(agenda);
    let mut tried: FxHashMap<&Question, u64> = FxHashMap::default();
    for tries in ROUNDS {
        let mut waiting = progress.waiting();
        for task in &agenda.tasks {
            if !progress.is_open(task) {
                continue;
            }
            let most =
                first_try.saturating_mul(if task.stake == Stake::Remark { tries.min(REMARK_TRIES) } else { tries });
            // Too thin a share would settle nothing for anyone.
            let share = (left / waiting.max(1)).clamp(first_try, most).min(left);
            let earlier = tried.entry(&task.question).or_default();
            // A search starts afresh, so a second one must go a good deal further.
            if share / 2 <= *earlier {
                continue;
            }
            *earlier = share;
            let mut meter = Meter::new(share, interrupt);
            let outcome = mobilens_search::search(model, &guide, &task.question, &mut meter);
            left -= share - meter.left();
            waiting = waiting.saturating_sub(u64::from(task.stake == Stake::Verdict));
            match outcome {
                Outcome::Found(trace) => progress.settle(task, &Answer::Found(Arc::new(trace))),
                Outcome::RuledOut { states } => progress.settle(task, &Answer::RuledOut { states }),
                Outcome::Unfinished => {}
            }
        }
    }
    let open = agenda.tasks.iter().filter(|task| task.stake == Stake::Verdict && progress.is_open(task));
    let open: Vec<Topic> = open.map(|task| task.topic).collect();
    let is_distrusted = |task: &Task| {
        task.stake == Stake::Verdict
            && progress.closed.contains(&task.topic)
            && progress.answers.get(task.topic).is_none()
    };
    Answers { is_conclusive: open.is_empty() && !agenda.tasks.iter().any(is_distrusted), open, ..progress.answers }
}

struct Progress<'a> {
    agenda: &'a Agenda,
    answers: Answers,
    /// Those with an answer, whether or not it can be trusted.
    closed: FxHashSet<Topic>,
    confirmed_groups: FxHashSet<usize>,
}

impl<'a> Progress<'a> {
    fn new(agenda: &'a Agenda) -> Self {
        Self {
            agenda,
            answers: Answers::default(),
            closed: FxHashSet::default(),
            confirmed_groups: FxHashSet::default(),
        }
    }

    fn is_open(&self, task: &Task) -> bool {
        task.stake != Stake::Allowed
            && !self.closed.contains(&task.topic)
            && !self.confirmed_groups.contains(&task.group)
            && task.after.is_none_or(|earlier| self.answers.is_ruled_out(earlier))
    }

    /// How many different questions compete for what is left.
    fn waiting(&self) -> u64 {
        let open = self.agenda.tasks.iter().filter(|task| task.stake == Stake::Verdict && self.is_open(task));
        open.map(|task| &task.question).collect::<FxHashSet<_>>().len() as u64
    }

    /// Gives the answer to every task that it settles.
    fn settle(&mut self, asked: &Task, answer: &Answer) {
        for task in self.agenda.tasks.iter().filter(|task| implied::settles(&asked.question, answer, &task.question)) {
            let is_trusted = match answer {
                Answer::Found(_) => task.may_confirm && task.stake != Stake::Allowed,
                Answer::RuledOut { .. } => self.agenda.may_prove,
            };
            if self.closed.insert(task.topic) && is_trusted {
                self.answers.settled.insert(task.topic, answer.clone());
                let has_arisen = task.after.is_none_or(|earlier| self.answers.is_ruled_out(earlier));
                if matches!(answer, Answer::Found(_)) && has_arisen {
                    self.confirmed_groups.insert(task.group);
                }
            }
        }
    }
}

impl Agenda {
    pub fn is_empty(&self) -> bool {
        self.tasks.iter().all(|task| task.stake == Stake::Allowed)
    }
}

impl Answers {
    pub fn get(&self, topic: Topic) -> Option<&Answer> {
        self.settled.get(&topic)
    }

    pub fn is_ruled_out(&self, topic: Topic) -> bool {
        matches!(self.get(topic), Some(Answer::RuledOut { .. }))
    }
}
