//! The most that is read of one file. Users are told these numbers, so they are round.

/// How many actions, prefixes and brackets may lie one within another. It bounds the stack that a walk of a tree needs.
pub const MAX_DEPTH: usize = 5_000;

/// The longest text. It leaves room in 32-bit offsets for a file and its imports.
pub const MAX_MEBIBYTES: usize = 32;

/// What a tree and its names can hold in about a gigabyte.
pub(crate) const MAX_TOKENS: usize = 4_000_000;

/// How many errors are listed. Nobody reads more, and the rest are counted.
pub(crate) const MAX_ERRORS: usize = 100;
