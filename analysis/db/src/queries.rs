//! The queries: text -> tree -> units -> programs -> systems -> parts -> facts -> answers.
//!
//! Three things stop an edit from going further. A unit whose pieces it leaves alone is not looked at. A program has no
//! positions or spellings, so comments, layout and renamings end there. A part is identified by its model, so one that an
//! edit leaves equal keeps its facts.

pub(crate) mod analysis;
pub(crate) mod copies;
pub(crate) mod lowering;
pub(crate) mod proving;
pub(crate) mod resolving;
pub(crate) mod searching;
pub(crate) mod text;
pub(crate) mod units;
