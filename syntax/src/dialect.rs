//! The dialects of `.pi`, and how one is chosen.
//!
//! A dialect is mostly other spellings of the same tokens ([`respell`]). The few places where its grammar differs ask
//! the [`table`].

pub(crate) mod detect;
pub(crate) mod marks;
pub(crate) mod respell;
pub(crate) mod table;
mod workbench;
