//! The one interpreter of models (Feret 2005, 4.4 and 6.2). It serves stepping, searching and the replay of every
//! trace, and knows no goal.
//!
//! The context is exact, where the thesis lets it know everything everywhere (6.3.4.2): each of its threads knows only
//! what was learnt in its place, or before it was sent there. So a real process could make every move of a trace.
//!
//! Work is charged to a [`Meter`](mobilens_model::Meter), whose unit is about one thread copied, compared or stored.
//! The factors in those charges are rough ratios to that unit.

mod apply;
mod assemble;
mod compose;
mod enabled;
mod event;
mod fact;
mod improvise;
mod key;
mod knowledge;
mod renumber;
mod replay;
mod resource;
mod settle;
mod stamp;
mod state;
mod step;
mod thread;
mod trace;
mod value;

pub use assemble::Assembly;
pub use compose::context_composes_terms;
pub use enabled::{Selection, Steps};
pub use event::{Event, Played};
pub use fact::{Fact, FactId};
pub use improvise::standing_name;
pub use key::{Keys, mix};
pub use knowledge::is_common_knowledge;
pub use replay::Replay;
pub use resource::{Resource, ResourceId};
pub use stamp::{Stamp, StepNumber};
pub use state::State;
pub use step::Step;
pub use thread::{Thread, ThreadId};
pub use trace::{Evidence, Trace, Wait};
pub use value::Value;
