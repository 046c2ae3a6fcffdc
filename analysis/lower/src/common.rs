//! What several calculi have in common.

pub(crate) mod agent;
pub(crate) mod messages;
pub(crate) mod places;
