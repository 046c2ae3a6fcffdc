//! All wording: diagnostics, explanations, traces and states, as plain data in the user's names.

// salsa's macros name a target that this compiler does not know.
#![allow(unexpected_cfgs)]

mod diagnostic;
pub mod diagnostics;
pub mod explain;
mod narrate;
pub mod phrase;
mod queries;
mod quote;
pub mod reasons;
pub mod run;
pub mod sheet;
mod spelling;
mod trace;

pub use diagnostic::{AssertionResult, Certainty, Diagnostic, Related, Report, Verdict};
pub use narrate::tell;
pub use phrase::Inline;
pub use queries::{flow_report, report, searched_report};
pub use quote::Quote;
pub use spelling::nearest_word;
pub use trace::{Trace, TraceStep};
