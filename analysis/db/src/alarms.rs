//! The leaks, races, growths and deadlocks of a system that stand after the search. One that a run shows is restated from that run.

use mobilens_execute::{Event, Evidence, Trace, Wait};
use mobilens_lower::Cause;
use mobilens_model::{ActionId, OriginKind, View};
use mobilens_prove::{Growth, Hop, Leak, Race, RaceKind};
use mobilens_resolve::ProcessId;
use rustc_hash::FxHashSet;

use crate::document::Document;
use crate::schedule::agenda::Topic;
use crate::schedule::answers::Answer;
use crate::system::AnalysedSystem;

#[derive(Clone)]
pub struct Alarm<'a, T> {
    pub system: AnalysedSystem<'a>,
    pub finding: T,
    /// The process that its diagnostic is about, or for a leak the first output.
    pub place: Option<ProcessId>,
    pub trace: Option<&'a Trace>,
}

impl<'a> AnalysedSystem<'a> {
    pub fn answer(&self, topic: Topic) -> Option<&'a Answer> {
        self.answers?.get(topic)
    }

    pub fn leaks(self) -> impl Iterator<Item = Alarm<'a, Leak>> {
        self.facts.leaks.iter().filter_map(move |leak| {
            let trace = self.unless_ruled_out(Topic::Leak(leak.origin))?;
            let finding = trace.and_then(|trace| self.leak_in(trace, leak)).unwrap_or_else(|| leak.clone());
            let place = finding.outputs.first().and_then(|&output| self.process(output));
            Some(Alarm { system: self, finding, place, trace })
        })
    }

    /// With those in context on a channel that turns out not to leak.
    pub fn races(self, document: &Document) -> impl Iterator<Item = Alarm<'a, Race>> {
        let is_hidden = move |race: &&Race| self.unless_ruled_out(Topic::Leak(race.subject)).is_none();
        self.facts.races.iter().chain(self.facts.latent_races.iter().filter(is_hidden)).filter_map(move |race| {
            let trace = self.unless_ruled_out(self.race_topic(race))?;
            let finding = trace.and_then(|trace| self.race_in(trace, race)).unwrap_or(*race);
            Some(Alarm { system: self, finding, place: Some(self.contested(document, &finding)), trace })
        })
    }

    /// What cannot grow alone may still grow in context.
    pub fn growths(self, document: &Document) -> impl Iterator<Item = Alarm<'a, Growth>> {
        let meets_context = std::cell::LazyCell::new(move || self.meets_context());
        self.facts.growths.iter().filter_map(move |growth| {
            let unless_ruled_out =
                |view| Some((view, self.unless_ruled_out(Topic::Growth { cause: growth.cause, view })?));
            let (view, trace) = unless_ruled_out(growth.view)
                .or_else(|| unless_ruled_out(View::InContext).filter(|_| *meets_context))?;
            let finding =
                Growth { view, ..trace.and_then(|it| growth_in(it, growth)).unwrap_or_else(|| growth.clone()) };
            Some(Alarm { system: self, finding, place: Some(self.culprit(document, growth)), trace })
        })
    }

    /// At most one for each part, and always with its run. The finding is the cycle, and the place its first wait.
    pub fn deadlocks(self) -> impl Iterator<Item = Alarm<'a, &'a [Wait]>> {
        self.answers.into_iter().flat_map(|answers| answers.deadlocks()).filter_map(move |trace| {
            let Evidence::Stuck(cycle) = &trace.evidence else { return None };
            let place = cycle.iter().find_map(|wait| self.process(wait.action));
            Some(Alarm { system: self, finding: &cycle[..], place, trace: Some(trace) })
        })
    }

    /// If not, it does in context just what it does alone.
    pub fn meets_context(&self) -> bool {
        let of_context: Vec<_> = self.model.actions.ids().filter(|&action| !self.model.is_own(action)).collect();
        self.facts.partners(&of_context).into_iter().any(|partner| self.model.is_own(partner))
    }

    pub fn contest(&self, race: &Race) -> ActionId {
        self.model.actions[race.contested[0]].contest.unwrap_or(race.contested[0])
    }

    pub fn race_topic(&self, race: &Race) -> Topic {
        let is_mixed = race.kind == RaceKind::Mixed;
        Topic::Race { contest: self.contest(race), subject: race.subject, is_mixed, view: race.view }
    }

    /// The input or the ambient that is raced over.
    pub fn contested(&self, document: &Document, race: &Race) -> ProcessId {
        let involved = race.contested.into_iter().chain(race.sides).find_map(|action| self.process(action));
        involved.unwrap_or_else(|| document.start_of(self.root))
    }

    /// The replication, or else the call that closes the cycle.
    pub fn culprit(&self, document: &Document, growth: &Growth) -> ProcessId {
        let cycle: FxHashSet<_> = growth.cycle.iter().collect();
        let ranked = self.map.causes_of(growth.cause).iter().map(|cause| match *cause {
            Cause::Replication(replication) => (0, replication),
            Cause::Call { call, launched_by, recursive } => {
                let is_in_cycle = launched_by.is_some_and(|action| cycle.contains(&action));
                (1 + 2 * u8::from(!is_in_cycle) + u8::from(!recursive), call)
            }
        });
        let culprit = ranked.min().map(|(_, process)| process).or_else(|| self.process(growth.cause));
        culprit.unwrap_or_else(|| document.start_of(self.root))
    }

    /// Nothing if it is ruled out, and else its trace, if it has one.
    fn unless_ruled_out(&self, topic: Topic) -> Option<Option<&'a Trace>> {
        match self.answer(topic) {
            Some(Answer::RuledOut { .. }) => None,
            Some(Answer::Found(trace)) => Some(Some(trace)),
            None => Some(None),
        }
    }

    fn leak_in(&self, trace: &Trace, leak: &Leak) -> Option<Leak> {
        let Evidence::Learnt(secret) = &trace.evidence else { return None };
        let mut route = Vec::new();
        for event in &trace.events {
            let [sender, receiver] = &event.components[..] else { continue };
            let Some(position) = receiver.bound.iter().position(|value| value == secret) else { continue };
            if self.model.is_own(receiver.action) {
                route.push(Hop { sender: sender.action, receiver: receiver.action, position: position as u32 });
                continue;
            }
            let subject = sender.params.first()?.origin;
            let others = leak.outputs.iter().copied().filter(|&output| output != sender.action);
            return Some(Leak {
                origin: leak.origin,
                outputs: std::iter::once(sender.action).chain(others).collect(),
                subject: Some(subject),
                subject_from_context: self.model.origins[subject].kind == OriginKind::Context,
                route,
                plans: Vec::new(),
            });
        }
        None
    }

    fn race_in(&self, trace: &Trace, race: &Race) -> Option<Race> {
        let Evidence::Race(steps) = &trace.evidence else { return None };
        let is_contested = |action: &ActionId| self.model.actions[*action].contest == Some(self.contest(race));
        let side = |step: &Event| {
            Some((step.components.first()?.action, step.components.iter().map(|it| it.action).find(is_contested)?))
        };
        let (one, other) = (side(&steps[0])?, side(&steps[1])?);
        Some(Race { sides: [one.0, other.0], contested: [one.1, other.1], ..*race })
    }
}

fn growth_in(trace: &Trace, growth: &Growth) -> Option<Growth> {
    let Evidence::Threads(left_over) = &trace.evidence else { return None };
    let cycle =
        trace.events.get(trace.loop_start?..)?.iter().flat_map(|event| &event.components).map(|part| part.action);
    let piles = left_over.iter().map(|(thread, _)| thread.point);
    Some(Growth { cycle: cycle.collect(), piles: piles.collect(), ..*growth })
}
