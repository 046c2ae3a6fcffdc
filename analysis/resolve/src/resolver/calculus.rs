//! The forms that only one calculus has.

mod bio;
mod join;
mod spi;
