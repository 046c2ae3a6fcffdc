//! The abstract domains, one in each file. `tests` holds them to their laws and to the concrete operations.
//!
//! Relations between counts are no domain here: `counting` derives them from a net when it is asked.

pub(crate) mod copies;
pub(crate) mod intervals;
pub(crate) mod name_sets;
pub(crate) mod names;
pub(crate) mod terms;
#[cfg(test)]
mod tests;
pub(crate) mod values;
