//! From the doubts of a unit to the questions for each of its systems.

use mobilens_model::{ActionId, Claim, OriginId, PartId, Renumber, View};
use mobilens_prove::{Doubt, Growth, Proof, Race, Verdict};
use mobilens_resolve::{BinderId, ProcessId};
use mobilens_search::{Goal, Question};
use rustc_hash::{FxHashMap, FxHashSet};

use super::agenda::{Agenda, Priority, Task, Topic, race_question};
use super::cycles::Cycles;
use super::{cycles, implied};
use crate::analysed::Analysed;
use crate::code::Code;
use crate::contests::{Contest, Contests};
use crate::document::Flaw;
use crate::system::AnalysedSystem;

/// Steps for all the questions of a file at the usual effort. They take about half a second.
const TOTAL_STEPS: u64 = 4_000_000;

/// One for each system.
pub fn agendas(analysed: &Analysed) -> Vec<Agenda> {
    let contests = Contests::new(analysed);
    let agenda = |&system| {
        let mut planner =
            Planner { analysed, system, tasks: Vec::new(), topics: FxHashSet::default(), groups: FxHashMap::default() };
        if analysed.document.options.search && analysed.flaw != Some(Flaw::Error) {
            let cycles = planner.cycles();
            planner.claims(&cycles);
            planner.leaks();
            planner.races(&contests);
            planner.growths();
            planner.premises();
            planner.deadlocks(cycles);
        }
        let steps = analysed.document.options.search_effort.scale(TOTAL_STEPS);
        Agenda { tasks: planner.tasks, may_prove: analysed.flaw.is_none(), steps }
    };
    analysed.systems.iter().map(agenda).collect()
}

/// What a diagnostic is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Group {
    Claim(usize),
    Premise(usize),
    Leak(BinderId),
    Race(Contest),
    Growth(ProcessId, View),
    Deadlock(ActionId),
}

struct Planner<'a> {
    analysed: &'a Analysed<'a>,
    system: AnalysedSystem<'a>,
    tasks: Vec<Task>,
    topics: FxHashSet<Topic>,
    groups: FxHashMap<Group, usize>,
}

impl Planner<'_> {
    fn claims(&mut self, cycles: &[Cycles]) {
        let AnalysedSystem { model, facts, over_budget, .. } = self.system;
        let outputs: FxHashMap<OriginId, ActionId> =
            facts.leaks.iter().filter_map(|leak| Some((leak.origin, *leak.outputs.first()?))).collect();
        let sides: FxHashMap<OriginId, [ActionId; 2]> =
            facts.races.iter().chain(&facts.latent_races).rev().map(|race| (race.subject, race.sides)).collect();
        for (index, (claim, verdict)) in model.claims.iter().zip(&facts.verdicts).enumerate() {
            if matches!(verdict, Verdict::Proved(_)) {
                continue;
            }
            let toward = match claim {
                Claim::Secret(origins) => origins.iter().find_map(|it| outputs.get(it)).map(|&output| vec![output]),
                Claim::RaceFree(origins) => origins.iter().find_map(|it| sides.get(it)).map(|sides| sides.to_vec()),
                Claim::Progress(_) | Claim::DeadlockFree => {
                    let part = facts.layout.partition.of_claim[index];
                    let own = cycles.iter().find(|it| facts.layout.partition.of_action[it.wait] == part);
                    let doubted = if let Verdict::Unknown(Doubt::Waits(it)) = verdict { Some(vec![*it]) } else { None };
                    own.map(|it| it.holding.clone()).filter(|holding| !holding.is_empty()).or(doubted)
                }
                _ => None,
            };
            let question = Question::new(Goal::Breach(claim.clone()), model.main_view());
            let candidate_run = facts.candidate_runs[index].as_ref().map(|run| run.steps.clone()).unwrap_or_default();
            let plans = facts.plans[index].clone();
            let question = Question { toward: toward.unwrap_or_default(), plans, candidate_run, ..question };
            let task = self.task(Topic::Claim(index), question, Group::Claim(index));
            // Past that budget, calls start copies that the text does not have.
            let is_distorted = over_budget && matches!(claim, Claim::SameCopy(_));
            // An undefined process might have freed the thread.
            let lacks_help = self.analysed.flaw.is_some() && matches!(claim, Claim::Progress(_));
            self.add(Task { may_confirm: !is_distorted && !lacks_help, ..task });
        }
    }

    /// Those of each part that may have a deadlock, unless nobody asks.
    fn cycles(&self) -> Vec<Cycles> {
        let AnalysedSystem { model, facts, .. } = self.system;
        let claims = model.claims.iter().zip(&facts.verdicts);
        let (proved, open): (Vec<_>, Vec<_>) = claims.partition(|(_, verdict)| matches!(verdict, Verdict::Proved(_)));
        let is_claimed = open.iter().any(|(claim, _)| matches!(claim, Claim::Progress(_) | Claim::DeadlockFree));
        if proved.iter().any(|(claim, _)| implied::excludes_deadlock(model, claim))
            || !(is_claimed || self.looks_for_deadlocks())
        {
            return Vec::new();
        }
        let of_part = |part: PartId| {
            let part = facts.part(part);
            let (Cycles { wait, holding }, ids) = (cycles::of(part.model, part.facts)?, &part.ids.outwards());
            Some(Cycles { wait: wait.renumber(ids), holding: holding.renumber(ids) })
        };
        facts.layout.partition.parts.ids().filter_map(of_part).collect()
    }

    fn looks_for_deadlocks(&self) -> bool {
        self.analysed.flaw.is_none() && !self.analysed.document.options.severities.is_off(Code::Deadlock)
    }

    fn deadlocks(&mut self, cycles: Vec<Cycles>) {
        for Cycles { wait, holding } in if self.looks_for_deadlocks() { cycles } else { Vec::new() } {
            let priority = Priority::Lookout { is_warranted: !holding.is_empty() };
            let question = Question { toward: holding, ..Question::new(Goal::Deadlock, self.system.model.main_view()) };
            let task = self.task(Topic::Deadlock(wait), question, Group::Deadlock(wait));
            self.add(Task { priority, ..task });
        }
    }

    /// Flow takes these places to be reached, so a proof by counting or by search may have shown that they are not.
    /// A proof by clauses says so itself.
    fn premises(&mut self) {
        let AnalysedSystem { model, facts, .. } = self.system;
        for (index, (claim, verdict)) in model.claims.iter().zip(&facts.verdicts).enumerate() {
            let after = match verdict {
                Verdict::Proved(Proof::Flow | Proof::Clauses { .. }) => continue,
                Verdict::Proved(_) => None,
                Verdict::Unknown(_) => Some(Topic::Claim(index)),
            };
            if let Some(actions) = claim.premises().filter(|actions| actions.iter().any(|&it| facts.is_offered(it))) {
                let question = Question::new(Goal::Breach(Claim::Unreachable(actions)), model.main_view());
                let task = self.task(Topic::Premise(index), question, Group::Premise(index));
                self.add(Task { priority: Priority::Remark, after, ..task });
            }
        }
    }

    fn leaks(&mut self) {
        let system = self.system;
        for leak in &system.facts.leaks {
            let Some(binder) = system.binder(leak.origin) else { continue };
            let question = Question::new(Goal::Breach(Claim::Secret(vec![leak.origin])), system.model.main_view());
            let toward = leak.outputs.iter().take(1).copied().collect();
            let question = Question { toward, plans: leak.plans.clone(), ..question };
            let priority = match self.analysed.leaking_output(binder).map(|it| self.priority(Code::Leak, it)) {
                Some(Priority::Verdict) | None if self.analysed.is_quiet_leak(binder) => Priority::Remark,
                priority => priority.unwrap_or(Priority::Verdict),
            };
            let task = self.task(Topic::Leak(leak.origin), question, Group::Leak(binder));
            self.add(Task { priority, ..task });
        }
    }

    fn races(&mut self, contests: &Contests) {
        let facts = self.system.facts;
        facts.races.iter().for_each(|race| self.race(race, contests, None));
        facts.latent_races.iter().for_each(|race| self.race(race, contests, Some(Topic::Leak(race.subject))));
    }

    fn race(&mut self, race: &Race, contests: &Contests, after: Option<Topic>) {
        let (system, contested) = (self.system, self.system.contested(&self.analysed.document, race));
        let task = self.task(
            system.race_topic(race),
            race_question(system.model, race),
            Group::Race(contests.of(&system, race)),
        );
        let priority = match self.priority(Code::Race, contested) {
            Priority::Verdict if race.kind.is_quiet() => Priority::Remark,
            priority => priority,
        };
        self.add(Task { priority, after, ..task });
    }

    fn growths(&mut self) {
        let growths = &self.system.facts.growths;
        growths.iter().for_each(|growth| self.growth(growth, growth.view, None));
        if !growths.is_empty() && self.system.meets_context() {
            for growth in growths.iter().filter(|growth| growth.view == View::Alone) {
                self.growth(growth, View::InContext, Some(Topic::Growth { cause: growth.cause, view: View::Alone }));
            }
        }
    }

    fn growth(&mut self, growth: &Growth, view: View, after: Option<Topic>) {
        let culprit = self.system.culprit(&self.analysed.document, growth);
        let question = Question::new(Goal::Growth { cause: growth.cause, piles: growth.piles.clone() }, view);
        let priority = match self.priority(Code::Unbounded, culprit) {
            Priority::Verdict if view == View::InContext || self.analysed.is_quiet_growth() => Priority::Remark,
            priority => priority,
        };
        let task = self.task(Topic::Growth { cause: growth.cause, view }, question, Group::Growth(culprit, view));
        self.add(Task { priority, after, ..task });
    }

    fn priority(&self, code: Code, place: ProcessId) -> Priority {
        let document = &self.analysed.document;
        if document.options.severities.is_off(code) || self.analysed.allowances.covers(code, document.focus(place)) {
            Priority::Allowed
        } else {
            Priority::Verdict
        }
    }

    fn task(&mut self, topic: Topic, question: Question, group: Group) -> Task {
        let next = self.groups.len();
        let group = *self.groups.entry(group).or_insert(next);
        Task { topic, question, priority: Priority::Verdict, group, after: None, may_confirm: true }
    }

    fn add(&mut self, task: Task) {
        if self.topics.insert(task.topic) {
            self.tasks.push(task);
        }
    }
}
