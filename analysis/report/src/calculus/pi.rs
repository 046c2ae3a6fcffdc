//! The π-calculus. Its forms are those that all calculi share, so it keeps every default.

use crate::printer::Notation;
use crate::vocabulary::Vocabulary;

pub(super) struct Pi;

impl Vocabulary for Pi {}

impl Notation for Pi {}
