//! The facts of every system of a unit, joined back onto its source.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use mobilens_lower::{OriginSource, SourceMap, Value};
use mobilens_model::OriginId;
use mobilens_prove::Leak;
use mobilens_resolve::{BinderId, Function, ProcessId};

use crate::alarms::Alarm;
use crate::allowances::Allowances;
use crate::database::Db;
use crate::document::{Document, Flaw};
use crate::lines::Lines;
use crate::queries::resolving::{allowances_of, document, flaw_seen_by, has_assertion, lines_of};
use crate::queries::units::Unit;
use crate::system::AnalysedSystem;

pub struct Analysed<'a> {
    pub document: Document<'a>,
    pub flaw: Option<Flaw<'a>>,
    pub systems: Vec<AnalysedSystem<'a>>,
    /// For each restriction that may leak, the best leak among its systems and expansions: confirmed, and short.
    pub leaks: BTreeMap<BinderId, Alarm<'a, Leak>>,
    pub allowances: &'a Allowances,
    /// Whether the unit is all of its file. If not, the rest may spell things as it does.
    pub is_whole_file: bool,
    lines: OnceCell<Lines>,
    db: &'a dyn Db,
    unit: Unit<'a>,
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
    pub fn new(db: &'a dyn Db, unit: Unit<'a>, systems: Vec<AnalysedSystem<'a>>) -> Self {
        let mut leaks = BTreeMap::new();
        let rank = |leak: &Alarm<Leak>| (leak.trace.is_none(), leak.finding.route.len());
        for leak in systems.iter().flat_map(|system| system.leaks()) {
            let Some(binder) = leak.system.binder(leak.finding.origin) else { continue };
            if leaks.get(&binder).is_none_or(|best| rank(&leak) < rank(best)) {
                leaks.insert(binder, leak);
            }
        }
        let (document, flaw) = (document(db, unit).whole(), flaw_seen_by(db, unit));
        let (allowances, is_whole_file) = (allowances_of(db, unit), unit.is_whole(db));
        Self { document, flaw, systems, leaks, allowances, is_whole_file, lines: OnceCell::new(), db, unit }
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

    pub(crate) fn file_has_assertion(&self) -> bool {
        has_assertion(self.db, self.unit.file(self.db))
    }

    /// The output that may give a restricted name away.
    pub fn leaking_output(&self, binder: BinderId) -> Option<ProcessId> {
        self.leaks.get(&binder)?.place
    }

    /// Whether a run shows that it leaks.
    pub fn surely_leaks(&self, binder: BinderId) -> bool {
        self.leaks.get(&binder).is_some_and(|leak| leak.trace.is_some())
    }

    /// Only wording that asks for these is done again when an edit above moves the unit to other lines.
    pub fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| lines_of(self.db, self.unit))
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
