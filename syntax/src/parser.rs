//! The machinery that the grammar drives.

mod builder;
pub(crate) mod cursor;
mod error_log;
mod expected;
