//! How finely one pass of flow tells things apart.

use mobilens_model::{ActionId, Operand, OriginId, Probe};

use super::lemmas::Lemmas;
use crate::domain::ground_terms::GroundTerm;

#[derive(Clone, Copy)]
pub(crate) struct Precision<'a> {
    /// How many threads a point, and how many messages a channel, keeps apart before it merges the rest.
    pub kept_apart: usize,
    /// Whether copies are told apart by the values that they start with.
    pub classifies_copies: bool,
    /// The site of which one copy is followed.
    pub followed: Option<OriginId>,
    /// What earlier passes have proved.
    pub lemmas: &'a Lemmas,
    pub withheld: Option<Withheld<'a>>,
}

/// A pass with this leaves out the runs in which one of these probes' actions fires with this value.
#[derive(Clone, Copy)]
pub(crate) struct Withheld<'a> {
    pub begins: &'a [Probe],
    pub value: &'a GroundTerm,
}

impl Withheld<'_> {
    pub fn operand_of(&self, action: ActionId) -> Option<Operand> {
        self.begins.iter().find(|begin| begin.action == action).map(|begin| begin.operand)
    }
}
