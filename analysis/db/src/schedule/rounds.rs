//! Shares one budget among the questions of an agenda: their plans, a short try for each, then longer ones for those
//! still open.

use std::sync::Arc;

use mobilens_execute::Trace;
use mobilens_model::{Meter, Model};
use mobilens_prove::{Facts, Shortfall};
use mobilens_search::{Explored, Guide, Outcome, Question};
use rustc_hash::{FxHashMap, FxHashSet};

use super::agenda::{Agenda, Priority, Task, Topic};
use super::answers::{Answer, Answers};
use super::implied;
use super::purse::Purse;

/// The most that a question gets in each round, in first tries. The second round lies about halfway, in ratio, between a
/// first try and the whole budget. The last is for what the one before it left.
const ROUNDS: [u64; 4] = [1, 8, u64::MAX, u64::MAX];

pub fn answer(model: &Model, facts: &Facts, agenda: &Agenda, interrupt: &dyn Fn()) -> Answers {
    let guide = match facts.shortfalls.contains(&Shortfall::Flow) {
        true => Guide::blind(model),
        false => Guide::new(model, facts.meetings()),
    };
    let (purse, progress) = (Purse::new(model, facts, agenda), Progress::new(model, agenda));
    let mut rounds = Rounds { model, guide: &guide, agenda, interrupt, purse, progress, tried: FxHashMap::default() };
    for task in agenda.tasks.iter().filter(|task| !task.question.plans.is_empty()) {
        rounds.follow(task, |meter| mobilens_search::follow_plans(model, &guide, &task.question, meter));
    }
    ROUNDS.into_iter().for_each(|tries| rounds.round(tries));
    rounds.progress.into_answers()
}

struct Rounds<'a> {
    model: &'a Model,
    guide: &'a Guide,
    agenda: &'a Agenda,
    interrupt: &'a dyn Fn(),
    purse: Purse,
    progress: Progress<'a>,
    /// The steps that each question had for its last exploration.
    tried: FxHashMap<&'a Question, u64>,
}

impl<'a> Rounds<'a> {
    fn round(&mut self, tries: u64) {
        let mut waiting = self.progress.waiting();
        for task in &self.agenda.tasks {
            if !self.progress.is_worth_asking(task) {
                continue;
            }
            let mut share = self.purse.share(task, tries, waiting);
            if self.purse.if_growing(share) < share && self.is_growing(&task.question) {
                share = self.purse.if_growing(share);
            }
            let earlier = self.tried.entry(&task.question).or_default();
            // A search starts afresh, so a second one must go a good deal further.
            if share / 2 > *earlier {
                *earlier = share;
                self.explore(task, share);
                waiting = waiting.saturating_sub(u64::from(task.priority == Priority::Verdict));
            }
        }
    }

    fn explore(&mut self, task: &'a Task, share: u64) {
        let Self { model, guide, agenda, .. } = *self;
        let mut meter = Meter::new(share, self.interrupt);
        let Explored { outcome, states } = mobilens_search::explore(model, guide, &task.question, &mut meter);
        self.purse.pay(task, share - meter.left());
        match outcome {
            Outcome::Found(trace) => {
                let trace = Arc::new(trace);
                self.progress.settle(task, &Answer::Found(Arc::clone(&trace)));
                // A run that ends in one kind of blockage often ends in the others too.
                let is_blockage = |task: &&Task| task.question.goal.is_blockage();
                for other in agenda.tasks.iter().filter(|other| is_blockage(&task) && is_blockage(other)) {
                    self.follow(other, |meter| mobilens_search::retell(model, guide, &other.question, &trace, meter));
                }
            }
            Outcome::RuledOut { states } => self.progress.settle(task, &Answer::RuledOut { states }),
            Outcome::Unfinished => {
                self.progress.note_seen(&task.question, states);
                self.progress.beyond_reach.extend((meter.left() > 0).then_some(&task.question));
            }
        }
    }

    /// Tries a run that may answer a task, if that is still open.
    fn follow(&mut self, task: &Task, run: impl FnOnce(&mut Meter) -> Option<Trace>) {
        if self.progress.is_open(task) {
            let mut meter = Meter::new(self.purse.for_runs(), self.interrupt);
            let trace = run(&mut meter);
            self.purse.pay(task, self.purse.for_runs() - meter.left());
            trace.into_iter().for_each(|trace| self.progress.settle(task, &Answer::Found(Arc::new(trace))));
        }
    }

    /// Whether a loop that has been found piles up threads that matter to the question.
    fn is_growing(&self, question: &Question) -> bool {
        let traces = self.progress.answers.settled.values().filter_map(|answer| match answer {
            Answer::Found(trace) => Some(&**trace),
            Answer::RuledOut { .. } => None,
        });
        mobilens_search::grows_by(self.model, self.guide, question, traces)
    }
}

struct Progress<'a> {
    model: &'a Model,
    agenda: &'a Agenda,
    answers: Answers,
    /// Those with an answer, whether or not it can be trusted.
    closed: FxHashSet<Topic>,
    confirmed_groups: FxHashSet<usize>,
    /// Their search ended with steps left, so a longer one would end the same way.
    beyond_reach: FxHashSet<&'a Question>,
}

impl<'a> Progress<'a> {
    fn new(model: &'a Model, agenda: &'a Agenda) -> Self {
        Self {
            model,
            agenda,
            answers: Answers::default(),
            closed: FxHashSet::default(),
            confirmed_groups: FxHashSet::default(),
            beyond_reach: FxHashSet::default(),
        }
    }

    fn is_open(&self, task: &Task) -> bool {
        task.priority != Priority::Allowed
            && !self.closed.contains(&task.topic)
            && !self.confirmed_groups.contains(&task.group)
            && task.after.is_none_or(|earlier| self.answers.is_ruled_out(earlier))
    }

    fn is_worth_asking(&self, task: &Task) -> bool {
        self.is_open(task) && !self.beyond_reach.contains(&task.question)
    }

    fn into_answers(self) -> Answers {
        let verdicts = || self.agenda.tasks.iter().filter(|task| task.priority == Priority::Verdict);
        let (mut open, mut beyond_reach) = (Vec::new(), Vec::new());
        for task in verdicts().filter(|task| self.is_open(task)) {
            if self.is_worth_asking(task) { &mut open } else { &mut beyond_reach }.push(task.topic);
        }
        let is_distrusted = |task: &Task| self.closed.contains(&task.topic) && self.answers.get(task.topic).is_none();
        let is_conclusive = open.is_empty() && beyond_reach.is_empty() && !verdicts().any(is_distrusted);
        Answers { open, beyond_reach, is_conclusive, ..self.answers }
    }

    /// How many different questions compete for what is left.
    fn waiting(&self) -> u64 {
        let open =
            self.agenda.tasks.iter().filter(|task| task.priority == Priority::Verdict && self.is_worth_asking(task));
        open.map(|task| &task.question).collect::<FxHashSet<_>>().len() as u64
    }

    fn note_seen(&mut self, asked: &Question, states: usize) {
        for task in self.agenda.tasks.iter().filter(|task| task.question == *asked) {
            let seen = self.answers.seen.entry(task.topic).or_default();
            *seen = states.max(*seen);
        }
    }

    /// Gives the answer to every task that it settles.
    fn settle(&mut self, asked: &Task, answer: &Answer) {
        for task in self
            .agenda
            .tasks
            .iter()
            .filter(|task| implied::settles(self.model, &asked.question, answer, &task.question))
        {
            let is_trusted = match answer {
                Answer::Found(_) => task.may_confirm && task.priority != Priority::Allowed,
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
