//! The facts of every system of a file, joined back onto its source.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use mobilens_lower::{OriginSource, PointSource, SourceMap, Value};
use mobilens_model::{ActionId, Model, OriginId, PointId};
use mobilens_prove::{Leak, Shortfall};
use mobilens_resolve::{BinderId, Function, ProcessId, Root};

use crate::document::{Document, Flaw};
use crate::findings::Standing;
use crate::lines::Lines;
use crate::parts::SystemFacts;
use crate::schedule::Answers;

pub struct Analysed<'a> {
    pub document: Document<'a>,
    pub flaw: Option<Flaw<'a>>,
    pub systems: Vec<AnalysedSystem<'a>>,
    /// For each restriction that may leak, the best leak among its systems and expansions: confirmed, and short.
    pub leaks: BTreeMap<BinderId, Standing<'a, Leak>>,
    lines: OnceCell<Lines>,
    db: &'a dyn salsa::Database,
}

#[derive(Clone, Copy)]
pub struct AnalysedSystem<'a> {
    pub root: Root,
    pub model: &'a Model,
    pub map: &'a SourceMap,
    pub over_budget: bool,
    pub facts: &'a SystemFacts,
    pub copies: crate::queries::LazyCopies<'a>,
    /// Nothing if the search has not run, or had nothing to do.
    pub answers: Option<&'a Answers>,
}

/// An origin as the user sees it, the most telling kinds first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Provenance {
    Restriction(BinderId),
    Path(ProcessId),
    Term(Function),
    ContextName,
    ContextPath,
    Public(BinderId),
}

impl<'a> Analysed<'a> {
    pub fn new(document: Document<'a>, systems: Vec<AnalysedSystem<'a>>, db: &'a dyn salsa::Database) -> Self {
        let mut leaks = BTreeMap::new();
        let rank = |leak: &Standing<Leak>| (leak.trace.is_none(), leak.finding.route.len());
        for leak in systems.iter().flat_map(|system| system.leaks()) {
            let Some(binder) = leak.system.binder(leak.finding.origin) else { continue };
            if leaks.get(&binder).is_none_or(|best| rank(&leak) < rank(best)) {
                leaks.insert(binder, leak);
            }
        }
        Self { document, flaw: document.flaw(), systems, leaks, lines: OnceCell::new(), db }
    }

    /// Unwinds if the file has changed.
    pub fn interrupt(&self) {
        self.db.unwind_if_revision_cancelled();
    }

    /// Whether flow finished in every system. If not, nothing may be concluded from what the facts lack.
    pub fn is_finished(&self) -> bool {
        self.systems.iter().all(|system| system.is_finished())
    }

    pub fn has_context(&self) -> bool {
        self.systems.iter().any(|system| system.model.context.is_some())
    }

    /// The output that may give a restricted name away.
    pub fn leaking_output(&self, binder: BinderId) -> Option<ProcessId> {
        self.leaks.get(&binder)?.place
    }

    /// Whether a run shows that it leaks.
    pub fn surely_leaks(&self, binder: BinderId) -> bool {
        self.leaks.get(&binder).is_some_and(|leak| leak.trace.is_some())
    }

    pub fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::of(&self.document))
    }

    /// What a name can hold, given where each system has its values.
    pub fn holdings(&self, values_in: impl Fn(&SourceMap) -> Vec<Value>) -> BTreeSet<Provenance> {
        let mut holdings = BTreeSet::new();
        for system in self.systems.iter().filter(|system| system.is_finished()) {
            for value in values_in(system.map) {
                self.interrupt();
                holdings.extend(system.origins(value).into_iter().filter_map(|it| self.provenance(system, it)));
            }
        }
        holdings
    }

    pub fn context_supplies(&self, binder: BinderId) -> bool {
        self.systems.iter().any(|system| {
            system.map.values_of_binder(binder).into_iter().any(|value| match value {
                Value::Origin(_) => false,
                Value::Probe(probe) => system.facts.context_supplies(probe),
            })
        })
    }

    pub fn provenance(&self, system: &AnalysedSystem, origin: OriginId) -> Option<Provenance> {
        Some(match system.map.origin(origin) {
            OriginSource::Name(binder) if self.document.program.binders[binder].kind.is_restriction() => {
                Provenance::Restriction(binder)
            }
            OriginSource::Name(binder) => Provenance::Public(binder),
            OriginSource::Path(path) => Provenance::Path(path),
            OriginSource::Term(function) => Provenance::Term(function),
            OriginSource::ContextName => Provenance::ContextName,
            OriginSource::ContextPath => Provenance::ContextPath,
            _ => return None,
        })
    }
}

impl AnalysedSystem<'_> {
    pub fn is_finished(&self) -> bool {
        !self.facts.shortfalls.contains(&Shortfall::Flow)
    }

    pub fn process(&self, action: ActionId) -> Option<ProcessId> {
        self.map.action(action).process()
    }

    /// The actions of these places that some thread may offer.
    pub fn offered_at(&self, places: &[ProcessId]) -> Vec<ActionId> {
        let actions = places.iter().flat_map(|&place| self.map.actions_of(place)).copied();
        actions.filter(|&action| self.facts.is_offered(action)).collect()
    }

    pub fn process_at(&self, point: PointId) -> Option<ProcessId> {
        match self.map.point(point) {
            PointSource::Process(process) => Some(process),
            PointSource::Entry(_) | PointSource::Context => None,
        }
    }

    /// The origins of the name that an ambient is written with.
    pub fn names_of(&self, document: &Document, ambient: ProcessId) -> Vec<OriginId> {
        let values = document.ambient_name(ambient).map(|name| self.map.values_of_use(document.program, name));
        values.into_iter().flatten().flat_map(|value| self.origins(value)).collect()
    }

    pub fn origins(&self, value: Value) -> Vec<OriginId> {
        match value {
            Value::Origin(origin) => vec![origin],
            Value::Probe(probe) => self.facts.origins(probe),
        }
    }

    pub fn binder(&self, origin: OriginId) -> Option<BinderId> {
        match self.map.origin(origin) {
            OriginSource::Name(binder) => Some(binder),
            _ => None,
        }
    }
}

/// In the order of the text, each once.
pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
