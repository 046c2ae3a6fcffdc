//! Runs of a model that reach a goal, found by exploring the states of [the interpreter](mobilens_execute).
//!
//! [`search`] carries out the prover's plans, and then tries several explorations in turn. Each detects the goal in the states that it visits, and a run that
//! meets the goal is validated by replay before it is returned.

mod candidate;
mod cone;
mod detect;
mod dive;
mod explore;
mod goal;
mod guide;
mod outlook;
mod plan;
mod question;
mod strategy;
mod validate;
mod witness;

pub use goal::Goal;
pub use guide::Guide;
pub use plan::carries_out;
pub use question::{Explored, Outcome, Question};
pub use strategy::{explore, follow_plans, grows_by, retell, search};
