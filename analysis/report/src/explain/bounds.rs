//! How many threads can be at some actions at once.

use mobilens_db::{Analysed, AnalysedSystem};
use mobilens_lower::Value;
use mobilens_model::{Probe, Role, sorted};
use mobilens_prove::{Count, Invariant};
use mobilens_resolve::{BinderId, Owner, Process, ProcessId, Program, Root};

use super::copies::{MOST_FOLLOWED, names_in};
use super::invariants::InvariantWriter;
use crate::phrase::Phrase;
use crate::quote::Quote;

pub struct Bound<'a> {
    /// How many threads there can be at once, or `None` if no bound was found.
    pub most: Option<u64>,
    pub is_replicated: bool,
    /// A tighter bound among the threads that share one value of a name.
    pub per: Option<(BinderId, u64)>,
    /// The invariant behind `most` or, if no such bound was found, behind `per`.
    invariant: Option<(AnalysedSystem<'a>, Invariant)>,
}

/// Bounds the threads at these places. Gives `None` if they are never reached.
pub fn bound<'a>(analysed: &Analysed<'a>, places: &[ProcessId]) -> Option<Bound<'a>> {
    let mut is_replicated = false;
    let counts = analysed.systems.iter().filter_map(|system| {
        let offered = system.offered_at(places);
        is_replicated |= offered.iter().any(|&action| system.model.point_of(action).role == Role::Replication);
        (!offered.is_empty()).then(|| (*system, system.facts.count(&offered, &|| analysed.interrupt())))
    });
    let counts: Vec<_> = counts.collect();
    let is_in_one_system = counts.len() == 1;
    let worst = counts.into_iter().max_by_key(|(_, count)| (count.most.is_none(), count.most));
    let (system, Count { most, invariant }) = worst.filter(|(_, count)| count.most != Some(0))?;

    let per = (is_in_one_system && most != Some(1)).then(|| least_per_name(analysed, &system, places)).flatten();
    let (per, invariant) = match per.filter(|per| most.is_none_or(|most| per.1 < most)) {
        Some((name, least, finer)) => (Some((name, least)), if most.is_some() { invariant } else { finer }),
        None => (None, invariant),
    };
    let is_plain = matches!(places, &[place] if runs_once(analysed.document.program, place));
    Some(Bound { most, is_replicated, per, invariant: invariant.filter(|_| !is_plain).map(|it| (system, it)) })
}

impl Bound<'_> {
    pub fn invariant(&self, writer: &InvariantWriter) -> Option<Phrase> {
        let (system, invariant) = self.invariant.as_ref()?;
        let unit = self.per.filter(|_| self.most.is_none()).map(|(name, _)| writer.analysed.document.name(name));
        writer.invariant(system, invariant, unit)
    }
}

fn least_per_name<'a>(
    analysed: &Analysed<'a>,
    system: &AnalysedSystem<'a>,
    places: &[ProcessId],
) -> Option<(BinderId, u64, Option<Invariant>)> {
    let program = analysed.document.program;
    let bounds = names_in(&analysed.document, *places.first()?).filter_map(|name| {
        let binder = program.uses[name].binder;
        let probes = probes_at(analysed, system, places, binder)?;
        let origins = sorted(probes.iter().flat_map(|&probe| system.facts.origins(probe)));
        let has_many_values = origins.len() > 1 || origins.iter().any(|&it| system.model.origins[it].site.is_some());
        if !has_many_values || origins.len() > MOST_FOLLOWED {
            return None;
        }
        let count = system.facts.count_per(system.copies, probes)?;
        Some((binder, count.most.filter(|&most| most > 0)?, count.invariant))
    });
    bounds.min_by_key(|bound| bound.1)
}

/// Where to read a name, if every expansion of every place uses it.
fn probes_at(analysed: &Analysed, system: &AnalysedSystem, places: &[ProcessId], name: BinderId) -> Option<Vec<Probe>> {
    let program = analysed.document.program;
    let mut probes = Vec::new();
    for &place in places {
        let used = names_in(&analysed.document, place).find(|&it| program.uses[it].binder == name)?;
        let (values, actions) = (system.map.values_of_use(program, used), system.map.actions_of(place));
        if actions.len() > MOST_FOLLOWED {
            return None;
        }
        for &action in actions {
            probes.push(values.iter().find_map(|value| match *value {
                Value::Probe(probe) if probe.action == action => Some(probe),
                _ => None,
            })?);
        }
    }
    Some(probes)
}

/// Whether the text alone shows that at most one thread ever gets there.
fn runs_once(program: &Program, mut process: ProcessId) -> bool {
    // A replication is one thread that offers the action it starts with.
    if let Some(parent) = program.parent(process).filter(|&it| matches!(program.processes[it], Process::Replication(_)))
    {
        process = parent;
    }
    // More rounds than definitions would be a recursion.
    for _ in 0..=program.definitions.len() {
        if program.ancestors(process).any(|it| matches!(program.processes[it], Process::Replication(_))) {
            return false;
        }
        let Owner::Definition(definition) = program.owners[program.ancestors(process).last().unwrap_or(process)] else {
            return true;
        };
        match program.definitions[definition].calls[..] {
            [] => return true,
            [call] if !program.roots.contains(&Root::Definition(definition)) => process = call,
            _ => return false,
        }
    }
    false
}
