//! Invariants in the user's words.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use mobilens_db::{Analysed, AnalysedSystem};
use mobilens_model::{PointId, sorted};
use mobilens_prove::Invariant;
use mobilens_resolve::ProcessId;
use rustc_hash::FxHashMap;

use crate::phrase::{Phrase, code, list, phrase};
use crate::quote::Quote;

/// A longer sum explains nothing.
const MOST_TERMS: usize = 6;

pub struct InvariantWriter<'a> {
    pub(super) analysed: &'a Analysed<'a>,
    census: OnceCell<Census>,
}

/// What a term could be taken to count.
#[derive(Default)]
struct Census {
    /// How many points that threads get to each process has, in all its expansions.
    points: FxHashMap<ProcessId, usize>,
    /// The processes with such a point, by how a term spells them.
    namesakes: FxHashMap<String, Vec<ProcessId>>,
}

impl<'a> InvariantWriter<'a> {
    pub fn new(analysed: &'a Analysed<'a>) -> Self {
        Self { analysed, census: OnceCell::new() }
    }

    /// "`a<>` + 2 × `b()` ≤ 3", unless that is too long to read or says no more than the bound itself.
    /// `unit` is what it was found for, if that is a single copy or name.
    pub fn invariant(&self, system: &AnalysedSystem, invariant: &Invariant, unit: Option<Phrase>) -> Option<Phrase> {
        let census = self.census.get_or_init(|| self.census());
        // Weights are positive, so the sum stays within the bound if a term is left out or weighs less.
        let mut counted: BTreeMap<ProcessId, (u64, usize)> = BTreeMap::new();
        for &(weight, point) in invariant.terms.iter().filter(|term| is_reached(system, term.1)) {
            let Some(process) = system.process_at(point) else { continue };
            let (least, points) = counted.entry(process).or_insert((weight, 0));
            (*least, *points) = (weight.min(*least), *points + 1);
        }
        let mut terms: Vec<(u64, String, Vec<ProcessId>)> = Vec::new();
        for (&process, &(weight, _)) in &counted {
            let spelling = self.spell(process);
            match terms.iter().position(|term| term.0 == weight && term.1 == spelling) {
                Some(index) => terms[index].2.push(process),
                None if terms.len() == MOST_TERMS => return None,
                None => terms.push((weight, spelling, vec![process])),
            }
        }
        if terms.len() < 2 {
            return None;
        }
        let sum = terms.into_iter().enumerate().fold(Phrase::default(), |sum, (index, (weight, spelling, places))| {
            let plus = if index == 0 { "" } else { " + " };
            let times = if weight == 1 { String::new() } else { format!("{weight} × ") };
            let which = self.which(&places, census.namesakes.get(&spelling).map_or(&[], Vec::as_slice));
            phrase![sum, plus, times, code(spelling), which]
        });
        let lacks_expansions = counted.iter().any(|(process, it)| census.points.get(process) != Some(&it.1));
        let scope = match unit {
            _ if !invariant.is_partial && !lacks_expansions => Phrase::default(),
            Some(unit) => phrase![" among the threads that concern any one ", unit],
            None => " among some of these threads".into(),
        };
        Some(phrase![sum, format!(" ≤ {}", invariant.most), scope])
    }

    /// Nothing if a term counts all that is spelled like it, and else its lines, with columns if it takes them.
    fn which(&self, places: &[ProcessId], namesakes: &[ProcessId]) -> Phrase {
        let document = &self.analysed.document;
        // All the places of a label lie in one unit, but other units may have actions that are spelled like these.
        let sees_all = self.analysed.is_whole_file || places.iter().all(|place| document.labels.contains_key(place));
        if sees_all && places.len() == namesakes.len() {
            return Phrase::default();
        }
        let lines = self.analysed.lines();
        let start = |process: ProcessId| document.focus(process).start();
        // Namesakes are in the order of the text, so another on the same line is next to one of these.
        let shares_line = places.iter().any(|&place| {
            let index = namesakes.partition_point(|&it| it < place);
            let neighbours = namesakes.iter().skip(index.saturating_sub(1)).take(3);
            let mut others = neighbours.filter(|it| places.binary_search(it).is_err());
            others.any(|&other| lines.number(start(other)) == lines.number(start(place)))
        });
        let column = |place| shares_line.then(|| lines.column(start(place)));
        let positions = sorted(places.iter().map(|&place| (lines.number(start(place)), column(place))));
        let noun = match positions.len() {
            _ if shares_line => "at",
            1 => "line",
            _ => "lines",
        };
        let positions = positions.into_iter().map(|(line, column)| lines.cite_line(line, column).into());
        phrase![" (", noun, " ", list(positions, "and"), ")"]
    }

    fn spell(&self, process: ProcessId) -> String {
        let document = &self.analysed.document;
        match document.labels.get(&process) {
            Some(&label) => format!("@{}", document.source.label_name(label)),
            None => document.quote(process).into_plain(),
        }
    }

    fn census(&self) -> Census {
        let mut census = Census::default();
        for system in &self.analysed.systems {
            let points = system.model.points.ids().filter(|&point| is_reached(system, point));
            points.filter_map(|it| system.process_at(it)).for_each(|it| *census.points.entry(it).or_default() += 1);
        }
        for process in sorted(census.points.keys().copied()) {
            census.namesakes.entry(self.spell(process)).or_default().push(process);
        }
        census
    }
}

fn is_reached(system: &AnalysedSystem, point: PointId) -> bool {
    system.model.points[point].actions.iter().any(|&action| system.facts.is_offered(action))
}
