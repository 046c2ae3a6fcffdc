//! What a variable can hold, and which copy made it.

use std::collections::BTreeMap;

use mobilens_db::{Analysed, AnalysedSystem, Provenance};
use mobilens_lower::{ActionSource, SourceMap, Value};
use mobilens_model::Probe;
use mobilens_prove::Kinship;
use mobilens_resolve::{BinderId, BinderKind, ProcessId, UseId};

use super::copies::{MOST_FOLLOWED, names_in};
use super::provenance::describe_provenance;
use crate::phrase::{Phrase, phrase};
use crate::quote::Quote;

pub struct Origin {
    pub provenance: Provenance,
    /// How the copy that made it is related to the one that made another name of the same action.
    pub kin: Option<(Kinship, BinderId)>,
}

/// A name as one action has it.
#[derive(Clone, Copy)]
enum Occurrence {
    Used(UseId),
    Bound(BinderId),
}

pub fn origins_at_use(analysed: &Analysed, name: UseId) -> Vec<Origin> {
    origins(analysed, Occurrence::Used(name), Some(analysed.document.program.uses[name].process))
}

pub fn origins_at_binder(analysed: &Analysed, binder: BinderId) -> Vec<Origin> {
    let input = match analysed.document.program.binders[binder].kind {
        BinderKind::Received(input) => Some(input),
        _ => None,
    };
    origins(analysed, Occurrence::Bound(binder), input)
}

fn origins(analysed: &Analysed, name: Occurrence, action: Option<ProcessId>) -> Vec<Origin> {
    let document = &analysed.document;
    let holdings = analysed.holdings(|map| name.values(analysed, map));
    let mut kin = BTreeMap::new();
    if let Some(action) = action.filter(|_| holdings.len() <= MOST_FOLLOWED) {
        let bound = document.received(action).iter().take(MOST_FOLLOWED).map(|&it| Occurrence::Bound(it));
        // What an input receives exists only once it fires, while its channel is also there before.
        let others = bound
            .filter(|_| matches!(name, Occurrence::Bound(_)))
            .chain(names_in(document, action).map(Occurrence::Used));
        for other in others.filter(|other| other.binder(analysed) != name.binder(analysed)) {
            for (provenance, kinship) in kinships(analysed, action, [name, other]).unwrap_or_default() {
                if let Some(kinship) = kinship {
                    kin.entry(provenance).or_insert((kinship, other.binder(analysed)));
                }
            }
        }
    }
    holdings.into_iter().map(|provenance| Origin { provenance, kin: kin.get(&provenance).copied() }).collect()
}

/// The kinship of two names for each provenance, as far as all systems and expansions agree on it.
fn kinships(
    analysed: &Analysed,
    action: ProcessId,
    pair: [Occurrence; 2],
) -> Option<BTreeMap<Provenance, Option<Kinship>>> {
    let mut agreed = BTreeMap::new();
    for system in analysed.systems.iter().filter(|system| !system.map.actions_of(action).is_empty()) {
        let [own, others] = pair.map(|name| name.probes(analysed, system, action));
        let (own, others) = (own?, others?);
        for probe in own {
            let origins = system.facts.origins(probe);
            let mut found = Vec::new();
            if origins.iter().any(|&origin| system.model.origins[origin].site.is_some()) {
                let other = *others.iter().find(|other| other.action == probe.action)?;
                found = system.facts.kinship(system.copies, [probe, other]);
            }
            for origin in origins {
                let kinship = found.iter().find(|it| it.0 == origin).and_then(|it| it.1);
                let Some(provenance) = analysed.provenance(system, origin) else { continue };
                let known = agreed.entry(provenance).or_insert(kinship);
                *known = known.filter(|_| *known == kinship);
            }
        }
    }
    Some(agreed)
}

impl Occurrence {
    fn binder(self, analysed: &Analysed) -> BinderId {
        match self {
            Occurrence::Used(name) => analysed.document.program.uses[name].binder,
            Occurrence::Bound(binder) => binder,
        }
    }

    fn values(self, analysed: &Analysed, map: &SourceMap) -> Vec<Value> {
        match self {
            Occurrence::Used(name) => map.values_of_use(analysed.document.program, name),
            Occurrence::Bound(binder) => map.values_of_binder(binder),
        }
    }

    /// Where the name's values are read, provided that all are read at this action, in a few expansions.
    fn probes(self, analysed: &Analysed, system: &AnalysedSystem, action: ProcessId) -> Option<Vec<Probe>> {
        let values = Some(self.values(analysed, system.map)).filter(|values| values.len() <= MOST_FOLLOWED)?;
        let probe = |value| match value {
            Value::Probe(probe) if system.map.action(probe.action) == ActionSource::Prefix(action) => Some(probe),
            _ => None,
        };
        values.into_iter().map(probe).collect()
    }
}

impl Origin {
    pub fn describe(&self, analysed: &Analysed) -> Phrase {
        let kin = self.kin.map(|(kinship, other)| {
            let other = analysed.document.name(other);
            match kinship {
                Kinship::Same => phrase![", made by the same copy as ", other],
                Kinship::Previous => {
                    phrase![", made by the previous copy (the one that started the maker of ", other, ")"]
                }
            }
        });
        phrase![describe_provenance(analysed, self.provenance), kin.unwrap_or_default()]
    }
}
