//! The reason for the verdict of an assertion.

use std::cell::OnceCell;

use mobilens_db::{Analysed, AnalysedSystem, Grounds, Obstacle, Topic};
use mobilens_lower::OriginSource;
use mobilens_model::{OriginId, sorted};
use mobilens_prove::{Doubt, Shortfall};
use mobilens_resolve::{AssertionId, BinderId, ProcessId, Property};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::{self, InvariantWriter, why};
use crate::phrase::{Phrase, code, link, list, phrase, quantity};
use crate::quote::Quote;
use crate::trace::Trace;

/// An [`Obstacle`] in words.
pub struct Objection {
    /// What stands in the way of a proof, as a clause.
    pub reason: Phrase,
    /// What to say at each place that `reason` links to.
    pub note: &'static str,
}

pub struct Reasons<'a> {
    analysed: &'a Analysed<'a>,
    writer: InvariantWriter<'a>,
    /// For each name, the sides of one race on a channel or an ambient that it names.
    races: OnceCell<FxHashMap<BinderId, Vec<ProcessId>>>,
}

impl<'a> Reasons<'a> {
    pub fn new(analysed: &'a Analysed<'a>) -> Self {
        Self { analysed, writer: InvariantWriter::new(analysed), races: OnceCell::new() }
    }

    /// Why an assertion holds, as a clause that follows "because".
    pub fn why_proved(&self, assertion: AssertionId, Grounds { proofs, states }: &Grounds) -> Phrase {
        self.property(assertion).map(|property| why(&self.writer, property, proofs, *states)).unwrap_or_default()
    }

    /// The sentence that says why a `reachable` is violated.
    pub fn why_never_reached(&self, assertion: AssertionId, grounds: &Grounds) -> Phrase {
        let reason = self.why_proved(assertion, grounds);
        phrase![claim(self.analysed, assertion), " is violated, since its opposite is proved: ", reason, "."]
    }

    pub fn why_unknown(&self, assertion: AssertionId, obstacle: &Obstacle) -> Objection {
        let (reason, note) = match *obstacle {
            Obstacle::UndefinedProcess { name, range } => {
                (phrase!["nothing is proved while ", link(name, range), " is undefined"], "this call has no definition")
            }
            Obstacle::NoSystem => ("the file has no process to analyse".into(), ""),
            Obstacle::OutOfBudget => ("the analysis ran out of its budget".into(), ""),
            Obstacle::OutOfReach { was_searched: true } => ("the search could not settle it".into(), ""),
            Obstacle::OutOfReach { was_searched: false } => {
                ("no proof was found, and the search has not run".into(), "")
            }
            Obstacle::Doubt(system, doubt) => {
                let (reason, note) =
                    self.property(assertion).map(|it| self.reason(system, it, doubt)).unwrap_or_default();
                let ran_out = |shortfall| system.facts.shortfalls.contains(&shortfall) && could_lift(shortfall, doubt);
                let excuse = match (ran_out(Shortfall::Counting), ran_out(Shortfall::Clauses)) {
                    (true, _) => ", though counting ran out of its budget",
                    (false, true) => ", though the analysis ran out of its budget",
                    (false, false) => "",
                };
                (phrase![reason, excuse], note)
            }
        };
        Objection { reason: phrase![reason, self.states_seen(assertion, obstacle)], note }
    }

    /// How far the search got, for the claims that so often have nothing else to go by.
    fn states_seen(&self, assertion: AssertionId, obstacle: &Obstacle) -> String {
        let sought = match self.property(assertion) {
            Some(Property::DeadlockFree) => "a deadlock",
            Some(Property::Progress(_)) => "a thread that is stuck",
            _ => return String::new(),
        };
        let seen = self
            .analysed
            .systems
            .iter()
            .filter_map(|system| system.answers?.states_seen(Topic::Claim(system.map.claim_of(assertion)?)));
        let who = if matches!(obstacle, Obstacle::OutOfReach { .. }) { ". It" } else { ". The search" };
        match seen.sum() {
            0 => String::new(),
            states => format!("{who} saw {} without finding {sought}", quantity(states, "state")),
        }
    }

    fn property(&self, assertion: AssertionId) -> Option<&'a Property> {
        self.analysed.document.program.assertions[assertion].as_ref()
    }

    fn reason(&self, system: &AnalysedSystem, property: &Property, doubt: &Doubt) -> (Phrase, &'static str) {
        let document = &self.analysed.document;
        let names = |binders: &[BinderId]| binders.first().map(|&binder| document.name(binder)).unwrap_or_default();
        let reason = match (property, doubt) {
            (Property::Secret(binders), _) => {
                return match binders.iter().find_map(|&binder| self.analysed.leaking_output(binder)) {
                    Some(output) => {
                        (phrase![names(binders), " may leak through ", document.quote(output)], "it may leak here")
                    }
                    None => (phrase!["the context may learn ", names(binders)], ""),
                };
            }
            (Property::Unreachable(label), _) => {
                let is_offered = |place| system.map.actions_of(place).iter().any(|&it| system.facts.is_offered(it));
                let places = &document.program.labels[*label].places;
                let place = places.iter().find(|&&place| is_offered(place)).or(places.first());
                let place = place.map_or_else(|| "it".into(), |&place| document.quote(place));
                return (phrase!["a thread may get to ", place], "this may be reached");
            }
            (Property::Reachable(_), _) if system.answers.is_none() => "it takes the search, which has not run".into(),
            (Property::Reachable(_), _) => "the search found no run that gets there".into(),
            (Property::Apart(sides), _) => {
                return self.together(sides.map(|label| document.program.labels[label].places.clone()), "".into());
            }
            (Property::ApartPer(sides), _) => {
                let name = sides[0].first().map(|&(_, name)| phrase![" with the same ", document.name(name)]);
                let places = sides.each_ref().map(|side| side.iter().map(|&(place, _)| place).collect());
                return self.together(places, name.unwrap_or_default());
            }
            (Property::DeadlockFree | Property::Progress(_), &Doubt::Waits(action)) => {
                let place = system.process(action).map_or_else(|| "a call".into(), |place| document.quote(place));
                return (phrase!["a thread may wait for ever at ", place], "no proof was found that this is answered");
            }
            (Property::RaceFree(binders), _) => {
                let races = self.races.get_or_init(|| races_by_name(self.analysed));
                return match binders.iter().find_map(|binder| races.get(binder)).map(Vec::as_slice) {
                    Some(&[side]) => (phrase!["copies of ", document.quote(side), " may race"], "a side of the race"),
                    Some(&[one, other]) => {
                        let reason = phrase![document.quote(one), " and ", document.quote(other), " may race"];
                        (reason, "a side of the race")
                    }
                    _ => (phrase!["there may be a race on ", names(binders)], ""),
                };
            }
            (Property::Origin { places, .. }, _) => {
                let name = places.first().map(|&(_, binder)| document.name(binder)).unwrap_or_default();
                return (phrase![name, " may be ", self.strays(system, doubt)], "this may arrive there");
            }
            (Property::Never { inner, outer }, _) => {
                phrase!["an ambient named ", names(inner), " may get inside one named ", names(outer)]
            }
            (_, Doubt::Bound(Some(most))) => format!("the best bound that the analysis finds is {most}").into(),
            (Property::Bounded(label), _) => return self.piling(&document.program.labels[*label].places),
            (Property::Count { labels, .. }, _) => {
                let places = labels.iter().flat_map(|&label| &document.program.labels[label].places);
                return self.piling(&sorted(places.copied()));
            }
            (Property::CountPer { places, .. }, _) => return self.piling(&sorted(places.iter().map(|it| it.0))),
            (Property::SameCopy(_), _) => "the two names may come from different copies".into(),
            (Property::Agreement { .. }, &Doubt::Unmatched { end, is_replay }) => {
                let end = system.process(end).map_or_else(|| "an `end`".into(), |end| document.quote(end));
                let lack = "a `begin` that has the same values";
                return match is_replay {
                    true => (
                        phrase!["a replay is not ruled out, in which ", end, " is reached twice for one `begin`"],
                        "two runs may end here on one `begin`",
                    ),
                    false => (phrase![end, " may be reached without ", lack], "this may have no `begin`"),
                };
            }
            (Property::Agreement { .. }, _) => "an `end` may be reached without its `begin`".into(),
            (Property::DeadlockFree | Property::Progress(_), _) => "a thread may be left waiting for ever".into(),
        };
        (reason, "")
    }

    fn together(&self, sides: [Vec<ProcessId>; 2], proviso: Phrase) -> (Phrase, &'static str) {
        let [one, other] = sides.each_ref().map(|places| self.analysed.document.quote_all(places));
        let reason = match sides[0] == sides[1] {
            true => phrase!["two threads", proviso, " may be at ", one, " at once"],
            false => phrase!["a thread may be at ", one, " while another", proviso, " is at ", other],
        };
        (reason, "a thread may be here")
    }

    fn piling(&self, places: &[ProcessId]) -> (Phrase, &'static str) {
        (
            phrase!["the analysis finds no bound on the copies of ", self.analysed.document.quote_all(places)],
            "counted here",
        )
    }

    fn strays(&self, system: &AnalysedSystem, doubt: &Doubt) -> Phrase {
        let origins: &[OriginId] = if let Doubt::Origins(origins) = doubt { origins } else { &[] };
        let strays = sorted(origins.iter().filter_map(|&origin| self.analysed.provenance(system, origin)));
        if strays.is_empty() {
            return "something else".into();
        }
        list(strays.into_iter().map(|stray| explain::describe_provenance(self.analysed, stray)), "or")
    }
}

/// Whether more of the budget that fell short could remove this doubt.
pub(crate) fn could_lift(shortfall: Shortfall, doubt: &Doubt) -> bool {
    match (doubt, shortfall) {
        (Doubt::OutOfReach | Doubt::Waits(_), _) => shortfall == Shortfall::Progress,
        (_, Shortfall::Progress)
        | (Doubt::Unmatched { .. }, Shortfall::Counting | Shortfall::Copies)
        | (Doubt::Bound(_), Shortfall::Clauses) => false,
        (Doubt::Possible | Doubt::Origins(_) | Doubt::Unmatched { .. } | Doubt::Bound(_), _) => true,
    }
}

fn races_by_name(analysed: &Analysed) -> FxHashMap<BinderId, Vec<ProcessId>> {
    let mut races = FxHashMap::default();
    for system in &analysed.systems {
        let mut seen = FxHashSet::default();
        let remaining = system.races(&analysed.document).map(|race| race.finding);
        for race in remaining.filter(|race| seen.insert(system.map.origin(race.subject))) {
            let names = match system.map.origin(race.subject) {
                OriginSource::Ambient(ambient) => system.names_of(&analysed.document, ambient),
                _ => vec![race.subject],
            };
            for binder in names.into_iter().filter_map(|name| system.binder(name)) {
                races.entry(binder).or_insert_with(|| sorted(race.sides.iter().filter_map(|&it| system.process(it))));
            }
        }
    }
    races
}

/// The claim as the user wrote it, cut if it is long.
pub fn claim(analysed: &Analysed, assertion: AssertionId) -> Phrase {
    code(analysed.document.excerpt(analysed.document.source.property_range(assertion)))
}

/// A sentence such as "`secret key` is violated by a run of 3 steps."
pub fn violation(analysed: &Analysed, assertion: AssertionId, trace: &Trace) -> Phrase {
    let by = match trace.steps.len() {
        _ if trace.loop_start.is_some() => "by a loop that leaves more behind in each round".to_owned(),
        0 => "from the start".to_owned(),
        steps => format!("by a run of {}", quantity(steps, "step")),
    };
    phrase![claim(analysed, assertion), " is violated ", by, "."]
}

/// Why a `reachable` holds, as a clause that follows "because".
pub fn arrival(trace: &Trace) -> String {
    match trace.steps.len() {
        0 => "a thread is there from the start".to_owned(),
        steps => format!("a run of {} leads a thread there", quantity(steps, "step")),
    }
}
