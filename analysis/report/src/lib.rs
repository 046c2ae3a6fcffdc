//! All wording: what the analysis has found, as plain data in the user's names. It decides no verdict and does no I/O.
//!
//! - [`diagnostics`] builds the [`Report`] of a file, with a module for each code.
//! - [`explain`] and [`reasons`] say what is known and why, and [`sheet`] lists all of it.
//! - [`tell`] narrates a trace, and [`run`] steps through a model and prints its states.
//! - [`phrase`] and [`Quote`] give the pieces that all sentences are made of.
//!
//! Only the modules in `calculus` know the forms of one calculus. The rest asks them through the trait in `vocabulary`.

// salsa's macros name a target that this compiler does not know.
#![allow(unexpected_cfgs)]

mod calculus;
mod diagnostic;
pub mod diagnostics;
pub mod explain;
pub mod fact_sheet;
mod lexicon;
mod names;
mod narrate;
mod narrator;
pub mod phrase;
mod printer;
mod queries;
mod quote;
mod quoting;
pub mod reasons;
mod relocate;
mod roles;
pub mod run;
mod trace;
mod typos;
mod vocabulary;

pub use calculus::lexicon;
pub use diagnostic::{AssertionResult, Certainty, Diagnostic, Gist, Related, Report, Verdict};
pub use lexicon::{Keyword, Lexicon};
pub use narrate::tell;
pub use phrase::Inline;
pub use queries::{flow_report, report, searched_report, syntax_report};
pub use quote::Quote;
pub use relocate::Relocate;
pub use trace::{Cited, Trace, TraceStep, TraceWait};
pub use typos::nearest_word;
