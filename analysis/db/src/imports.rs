//! The files that a file imports, directly or not.
//!
//! Their texts are laid after the file's own in one space of offsets, and their trees are resolved as one. So a range
//! in an answer may lie past the end of the file, and [`Imports::locate`] tells where it is.

pub(crate) mod files;
mod gather;
