//! Where the parts of a model lie in the whole, and how ids convert between the two.

use crate::ids::{ActionId, ConstructorId, Id, OriginId, PointId, RuleId, Table};
use crate::renumber::Numbering;

crate::ids! {
    pub PartId;
}

/// Where everything of a model lies. Only the part that the context can touch has a context.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Partition {
    pub parts: Table<PartId, Embedding>,
    pub of_action: Table<ActionId, PartId>,
    pub of_point: Table<PointId, PartId>,
    /// An origin that nothing mentions lies in no part. Any part may use the origins of terms, which are listed under
    /// the part that has the context.
    pub of_origin: Table<OriginId, Option<PartId>>,
    pub of_claim: Vec<PartId>,
}

/// For each id of a part, the id in the whole model. Every list is in ascending order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Embedding {
    pub(super) actions: Vec<ActionId>,
    pub(super) points: Vec<PointId>,
    pub(super) origins: Vec<OriginId>,
    pub(super) rules: Vec<RuleId>,
    pub(super) constructors: Vec<ConstructorId>,
    pub(super) claims: Vec<usize>,
    pub(super) first_threads: Vec<usize>,
}

impl Embedding {
    /// Converts the ids of the part to those of the whole.
    pub fn outwards(&self) -> impl Numbering {
        Direction::<true>(self)
    }

    /// Converts the ids of the whole, which must lie in this part, to those of the part.
    pub fn inwards(&self) -> impl Numbering {
        Direction::<false>(self)
    }

    pub fn has_origin(&self, origin: OriginId) -> bool {
        self.origins.binary_search(&origin).is_ok()
    }
}

struct Direction<'a, const OUTWARDS: bool>(&'a Embedding);

impl<const OUTWARDS: bool> Direction<'_, OUTWARDS> {
    fn convert<I: Id + Ord>(wholes: &[I], id: I) -> I {
        match OUTWARDS {
            true => wholes[id.index()],
            false => I::new(wholes.binary_search(&id).expect("what a part mentions lies in that part")),
        }
    }
}

impl<const OUTWARDS: bool> Numbering for Direction<'_, OUTWARDS> {
    fn action(&self, action: ActionId) -> ActionId {
        Self::convert(&self.0.actions, action)
    }

    fn point(&self, point: PointId) -> PointId {
        Self::convert(&self.0.points, point)
    }

    fn origin(&self, origin: OriginId) -> OriginId {
        Self::convert(&self.0.origins, origin)
    }

    fn has_origin(&self, origin: OriginId) -> bool {
        OUTWARDS || self.0.has_origin(origin)
    }

    fn rule(&self, rule: RuleId) -> RuleId {
        Self::convert(&self.0.rules, rule)
    }

    fn constructor(&self, constructor: ConstructorId) -> ConstructorId {
        Self::convert(&self.0.constructors, constructor)
    }

    fn claim(&self, claim: usize) -> usize {
        Self::convert(&self.0.claims, claim)
    }

    fn first_thread(&self, thread: usize) -> usize {
        Self::convert(&self.0.first_threads, thread)
    }
}
