//! The salsa queries: imports, parts, budgets, scheduling and verdicts. It words nothing.

// salsa's macros name a target that this compiler does not know.
#![allow(unexpected_cfgs)]

mod alarms;
mod allowances;
mod analysed;
mod code;
mod contests;
mod database;
mod document;
mod forms;
mod imports;
mod lines;
mod options;
mod parallel;
mod parts;
mod placement;
mod queries;
mod quiet;
mod schedule;
mod system;
mod verdicts;

pub use alarms::Alarm;
pub use allowances::Allowances;
pub use analysed::{Analysed, Provenance};
pub use code::{Code, Severity};
pub use contests::{Arena, Contest, Contests};
pub use database::{Database, Db, File, Stage};
pub use document::{Document, FileText, Flaw};
pub use imports::files::{Fault, FaultKind, Imported, Imports, Joined, Loader};
pub use lines::Lines;
pub use options::{Effort, Options, Severities};
pub use parallel::{ANALYSIS_STACK, warm};
pub use placement::Placement;
pub use queries::analysis::analysed;
pub use queries::lowering::units;
pub use queries::proving::prove_all;
pub use queries::resolving::{document, flaw, needs_whole_scopes, placement, resolved_units};
pub use queries::searching::{has_doubts, search_all, searched};
pub use queries::text::{file_allowances, file_text, parse};
pub use queries::units::{Unit, whole};
pub use schedule::agenda::Topic;
pub use schedule::answers::Answers;
pub use system::AnalysedSystem;
pub use verdicts::{Grounds, Obstacle, Outcome};
