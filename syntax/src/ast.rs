//! A typed view of the tree, the same for every spelling of a construct.
//!
//! Any part may be missing from half-typed text, so accessors give options. A missing continuation or body means `0`.

mod items;
mod names;
mod processes;
mod properties;

pub use rowan::ast::{AstChildren, AstNode, AstPtr};

pub use crate::calculus::ambients::CapabilityKind;
pub use crate::calculus::bio::{Direction, PairedKind};
pub use crate::calculus::pi::BarReading;
pub use crate::calculus::spi::{Destructor, EventKind, Function};
pub use crate::nodes::*;
