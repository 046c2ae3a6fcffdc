//! The independent parts of a unit's systems. Each is analysed on its own, and the rest of this crate sees only the
//! joined results, in the ids of the whole system.

pub(crate) mod division;
pub(crate) mod facts;
