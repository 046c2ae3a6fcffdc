//! How finely one pass of flow tells things apart.

use mobilens_model::OriginId;

use super::lemmas::Lemmas;

#[derive(Clone, Copy)]
pub(crate) struct Precision<'a> {
    /// How many threads a point, and how many messages a channel, keeps apart before it merges the rest.
    pub kept_apart: usize,
    /// Whether the terms of a set are taken apart all at once. One by one, each pattern multiplies the frames.
    pub merges_terms: bool,
    /// Whether an action fires only if the counts allow it.
    pub counts: bool,
    /// Whether copies are told apart by the values that they start with.
    pub classifies_copies: bool,
    /// The site of which one copy is followed.
    pub followed: Option<OriginId>,
    /// What earlier passes have proved.
    pub lemmas: &'a Lemmas,
}
