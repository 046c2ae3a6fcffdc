//! Deals a system's agenda out to its parts, and joins their answers.

use std::collections::BTreeMap;
use std::sync::Arc;

use mobilens_model::{Model, Numbering, PartId, Partition, Renumber};
use rustc_hash::{FxHashMap, FxHashSet};

use super::agenda::{Agenda, Task, Topic};
use super::answers::{Answer, Answers};

impl Agenda {
    /// An agenda for each part with something in doubt, in its own ids.
    pub fn deal<'a>(&self, partition: &Partition, model_of: impl Fn(PartId) -> &'a Model) -> Vec<(PartId, Agenda)> {
        let mut tasks: BTreeMap<PartId, Vec<&Task>> = BTreeMap::new();
        for (part, task) in self.tasks.iter().filter_map(|task| Some((task.topic.part(partition)?, task))) {
            tasks.entry(part).or_default().push(task);
        }
        let agendas = tasks.into_iter().map(|(part, tasks)| {
            let (ids, mut groups) = (&partition.parts[part].inwards(), FxHashMap::default());
            let tasks = tasks.into_iter().map(|task| {
                let (mut question, next) = (task.question.renumber(ids), groups.len());
                // A part that the context cannot touch does in context what it does alone.
                question.view = question.view.min(model_of(part).main_view());
                let group = *groups.entry(task.group).or_insert(next);
                Task { topic: task.topic.renumber(ids), question, group, after: task.after.renumber(ids), ..*task }
            });
            (part, Agenda { tasks: tasks.collect(), ..*self })
        });
        agendas.filter(|(_, agenda)| !agenda.is_empty()).collect()
    }

    /// With one of this many equal shares of its steps.
    pub fn with_share(&self, shares: u64) -> Agenda {
        Agenda { steps: self.steps / shares, ..self.clone() }
    }

    /// The answers to this agenda, from those of the parts.
    pub fn join<'a>(&self, partition: &Partition, parts: impl Iterator<Item = (PartId, &'a Answers)>) -> Answers {
        let (mut settled, mut open, mut is_distrusted) = (FxHashMap::default(), FxHashSet::default(), false);
        let (mut beyond_reach, mut seen) = (FxHashSet::default(), FxHashMap::default());
        for (part, answers) in parts {
            let ids = &partition.parts[part].outwards();
            settled.extend(answers.settled.iter().map(|(topic, answer)| (topic.renumber(ids), answer.renumber(ids))));
            open.extend(answers.open.renumber(ids));
            beyond_reach.extend(answers.beyond_reach.renumber(ids));
            seen.extend(answers.seen.iter().map(|(topic, &states)| (topic.renumber(ids), states)));
            is_distrusted |= !answers.is_conclusive;
        }
        let joined = Answers { settled, seen, is_conclusive: !is_distrusted, ..Answers::default() };
        // A run in one part is enough for a diagnostic that spans several.
        let is_confirmed = |task: &&Task| {
            matches!(joined.get(task.topic), Some(Answer::Found(_)))
                && task.after.is_none_or(|it| joined.is_ruled_out(it))
        };
        let confirmed: FxHashSet<usize> = self.tasks.iter().filter(is_confirmed).map(|task| task.group).collect();
        let unconfirmed = |topics: FxHashSet<Topic>| {
            let tasks = self.tasks.iter().filter(|task| !confirmed.contains(&task.group));
            tasks.map(|task| task.topic).filter(|topic| topics.contains(topic)).collect()
        };
        Answers { open: unconfirmed(open), beyond_reach: unconfirmed(beyond_reach), ..joined }
    }
}

impl Topic {
    fn part(self, partition: &Partition) -> Option<PartId> {
        match self {
            Topic::Claim(claim) | Topic::Premise(claim) => Some(partition.of_claim[claim]),
            Topic::Leak(origin) => partition.of_origin[origin],
            Topic::Race { contest: action, .. } | Topic::Growth { cause: action, .. } | Topic::Deadlock(action) => {
                Some(partition.of_action[action])
            }
        }
    }
}

impl Renumber for Topic {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match *self {
            Topic::Claim(claim) => Topic::Claim(ids.claim(claim)),
            Topic::Premise(claim) => Topic::Premise(ids.claim(claim)),
            Topic::Leak(origin) => Topic::Leak(ids.origin(origin)),
            Topic::Race { contest, subject, is_mixed, view } => {
                Topic::Race { contest: ids.action(contest), subject: ids.origin(subject), is_mixed, view }
            }
            Topic::Growth { cause, view } => Topic::Growth { cause: ids.action(cause), view },
            Topic::Deadlock(action) => Topic::Deadlock(ids.action(action)),
        }
    }
}

impl Renumber for Answer {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match self {
            Answer::Found(trace) => Answer::Found(Arc::new(trace.renumber(ids))),
            Answer::RuledOut { .. } => self.clone(),
        }
    }
}
