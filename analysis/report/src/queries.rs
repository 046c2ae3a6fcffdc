//! The reports of a file, as queries.

use mobilens_db::{self as db, Db, File, Haste};

use crate::diagnostic::Report;
use crate::diagnostics;

#[salsa::tracked(no_eq)]
pub fn report(db: &dyn Db, file: File) -> Report {
    diagnostics::report(&db::proved(db, file))
}

#[salsa::tracked(no_eq)]
pub fn searched_report(db: &dyn Db, file: File) -> Report {
    diagnostics::report(&db::with_results(db, file, Haste::None, db::joined_answers(db, file)))
}

pub fn flow_report(db: &dyn Db, file: File) -> Report {
    diagnostics::report(&db::with_results(db, file, Haste::FlowOnly, &[]))
}
