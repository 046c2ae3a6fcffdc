//! The meta-language in which every calculus is expressed (Feret 2005, chapter 4).
//!
//! A state is a multiset of threads. A thread is a [`Point`] with a value in each of its slots. A value is an
//! [`Origin`] together with the copy that made it, so names are never renamed. A step picks a [`Rule`] and, for each
//! of its components, a thread that offers an [`Action`] of the right [`Kind`].
//!
//! The model holds dense ids and nothing else: no spelling, no position, no calculus. Two texts that differ in
//! layout, comments or the spelling of bound names give equal models.

mod claim;
mod combination;
mod ids;
mod meter;
mod model;
mod parts;
mod plan;
mod program;
mod renumber;
mod rule;
mod sorted;
mod term;
mod validate;

pub use claim::{Agreement, Claim, Probe};
pub use combination::any_combination;
pub use ids::{ActionId, ConstructorId, Id, KindId, OriginId, PointId, RuleId, Table};
pub use meter::{Meter, OutOfBudget};
pub use model::{Context, Model, View};
pub use parts::partition::{Embedding, PartId, Partition};
pub use plan::{Plan, PlannedFiring, PlannedValue};
pub use program::{Action, Guard, Operand, Origin, OriginKind, Point, Role, Slot, Spawn, Work};
pub use renumber::{Numbering, Renumber};
pub use rule::{Broadcast, Component, Kind, Rule, Var};
pub use sorted::sorted;
pub use term::{Constructor, Key, Opening};
