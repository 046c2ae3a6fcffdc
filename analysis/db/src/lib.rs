//! The salsa queries: imports, parts, budgets, scheduling and verdicts. It words nothing.

// salsa's macros name a target that this compiler does not know.
#![allow(unexpected_cfgs)]

mod allowances;
mod analysed;
mod code;
mod document;
mod findings;
mod forms;
mod imports;
mod lines;
mod options;
mod parts;
mod queries;
mod schedule;
mod verdicts;

pub use allowances::Allowances;
pub use analysed::{Analysed, AnalysedSystem, Provenance, distinct};
pub use code::{Code, Severity};
pub use document::{Document, Flaw};
pub use findings::Standing;
pub use imports::{Imported, Imports, Joined, Loader};
pub use lines::Lines;
pub use options::{Effort, Options, Severities};
pub use queries::{
    ANALYSIS_STACK, Database, Db, File, Haste, analysed, document, has_doubts, joined_answers, proved, searched,
    with_results,
};
pub use schedule::Topic;
pub use verdicts::{Obstacle, Outcome};
