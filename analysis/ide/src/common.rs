//! What several features share.

pub(crate) mod bounds;
pub(crate) mod draft;
pub(crate) mod files;
pub(crate) mod markup;
pub(crate) mod notation;
pub(crate) mod occurrences;
