//! What is read off a solution: one file for each kind of finding, and one for claims. All extend [`pass::Pass`].

mod ambients;
pub(crate) mod claims;
pub(crate) mod count;
mod growth;
mod leak;
mod mismatch;
mod nesting;
pub(crate) mod pass;
pub(crate) mod race;
