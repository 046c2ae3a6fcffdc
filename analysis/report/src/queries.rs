//! The reports of a file. Each unit is worded by a query of its own, in its own offsets.

use mobilens_db::{self as db, Db, File, Flaw, Severity, Stage, Unit};

use crate::diagnostic::{Diagnostic, Report};
use crate::diagnostics::{self, UnitReport};
use crate::relocate::Relocate;

/// The diagnostics that take no analysis: syntax, scopes and calls. It lists no assertions.
pub fn syntax_report(db: &dyn Db, file: File) -> Report {
    join(db, file, Vec::new())
}

/// By flow and counting alone. It comes sooner, and may have doubts that [`report`] has not.
pub fn flow_report(db: &dyn Db, file: File) -> Report {
    db::prove_all(db, file, Stage::Flow);
    of_units(db, file, flow_unit)
}

/// By abstract interpretation alone.
#[salsa::tracked(no_eq)]
pub fn report(db: &dyn Db, file: File) -> Report {
    db::prove_all(db, file, Stage::Proofs);
    of_units(db, file, proved_unit)
}

/// Once the search has confirmed or ruled out what it can.
#[salsa::tracked(no_eq)]
pub fn searched_report(db: &dyn Db, file: File) -> Report {
    db::search_all(db, file);
    of_units(db, file, searched_unit)
}

#[salsa::tracked(no_eq)]
fn flow_unit<'db>(db: &'db dyn Db, unit: Unit<'db>) -> UnitReport {
    UnitReport::new(&db::analysed(db, unit, Stage::Flow))
}

#[salsa::tracked(no_eq)]
fn proved_unit<'db>(db: &'db dyn Db, unit: Unit<'db>) -> UnitReport {
    UnitReport::new(&db::analysed(db, unit, Stage::Proofs))
}

#[salsa::tracked(no_eq)]
fn searched_unit<'db>(db: &'db dyn Db, unit: Unit<'db>) -> UnitReport {
    UnitReport::new(&db::searched(db, unit, Stage::Proofs))
}

#[salsa::tracked(no_eq)]
fn scopes_of<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<Diagnostic> {
    diagnostics::of_scopes(&db::document(db, unit))
}

fn of_units(db: &dyn Db, file: File, query: for<'db> fn(&'db dyn Db, Unit<'db>) -> &'db UnitReport) -> Report {
    let units = db::units(db, file);
    db::warm(db, units, |db, unit| _ = query(db, unit));
    join(db, file, units.iter().map(|&unit| query(db, unit).clone().relocated(db::placement(db, unit))).collect())
}

fn join(db: &dyn Db, file: File, units: Vec<UnitReport>) -> Report {
    let whole = [db::whole(db, file)];
    let resolved = if db::needs_whole_scopes(db, file) { &whole[..] } else { db::resolved_units(db, file) };
    let placed = |&unit| scopes_of(db, unit).clone().relocated(db::placement(db, unit));
    let mut scopes: Vec<_> = resolved.iter().flat_map(placed).collect();
    // An error may hide the uses that a hint misses.
    if db::flaw(db, file) == Some(Flaw::Error) {
        scopes.retain(|diagnostic| diagnostic.severity != Severity::Hint);
    }
    diagnostics::join(db::file_text(db, file), db::file_allowances(db, file), scopes, units)
}
