//! Recursion over deeply nested text.

/// Makes room on the stack for one more level of a recursion as deep as the text is nested.
pub fn deep<T>(recurse: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, recurse)
}
