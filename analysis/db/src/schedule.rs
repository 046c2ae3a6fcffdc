//! Settles what the facts leave in doubt, by sharing one budget among searches.

pub(crate) mod agenda;
pub(crate) mod answers;
mod cycles;
mod dealing;
mod implied;
pub(crate) mod planning;
mod purse;
pub(crate) mod rounds;
pub(crate) mod trial;
