//! What may still happen from one state, by a flow analysis that starts there.
//!
//! The names of the state stay exact. Those yet to be made are told apart only by their origins, and what the context
//! will choose only by what it may learn. No thread is ever used up, so the analysis covers every run.

mod ahead;
mod frames;
mod future;
mod offers;
mod sketch;

pub(crate) use self::ahead::{Giver, givers};
pub(crate) use self::future::never_acting;
