//! The database and its one input.

use std::sync::{Arc, Mutex};

use mobilens_resolve::{Grouping, Interface};
use mobilens_syntax::{Calculus, Dialect, Parse, Piece};

use crate::imports::files::Imports;
use crate::options::Options;

/// A unit of this size is resolved, lowered and worded in about a millisecond.
const UNIT_BYTES: usize = 8 << 10;

#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    unit_bytes: usize,
}

#[salsa::db]
pub trait Db: salsa::Database {
    /// A handle for another thread.
    fn fork(&self) -> Database;

    /// About how much of a file goes into one unit.
    fn unit_bytes(&self) -> usize;
}

/// How much of the prover's work an answer waits for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    /// Flow and counting, which are soon done. They are as sound as the rest, and less precise.
    Flow,
    /// Every proof.
    Proofs,
    /// Also what no proof needed to know of single copies.
    #[default]
    Copies,
}

#[salsa::input]
pub struct File {
    pub text: Arc<str>,
    #[returns(copy)]
    pub calculus: Calculus,
    #[returns(copy)]
    pub options: Options,
    #[default]
    pub imports: Arc<Imports>,
    #[default]
    pub(crate) previous: Arc<Previous>,
}

/// What two queries gave the last time, which salsa does not show them. It saves them work and changes no result.
#[derive(Default)]
pub struct Previous {
    pub(crate) parse: Mutex<Option<Parsed>>,
    pub(crate) grouping: Mutex<Option<Grouped>>,
}

pub(crate) struct Parsed {
    pub text: Arc<str>,
    pub notation: (Calculus, Option<Dialect>),
    pub parse: Parse,
}

pub(crate) struct Grouped {
    pub setting: GroupSetting,
    pub pieces: Vec<Piece>,
    pub interfaces: Vec<Interface>,
    pub grouping: Option<Arc<Grouping>>,
}

/// All that a grouping depends on besides the pieces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct GroupSetting {
    pub calculus: Calculus,
    pub most_units: usize,
    pub is_closed: bool,
}

impl Default for Database {
    fn default() -> Self {
        Self { storage: salsa::Storage::default(), unit_bytes: UNIT_BYTES }
    }
}

impl Database {
    /// One that tells which queries run.
    pub fn observed(observer: impl Fn(salsa::Event) + Send + Sync + 'static) -> Self {
        Self { storage: salsa::Storage::new(Some(Box::new(observer))), ..Self::default() }
    }

    /// With units of another size, so that a test can split a small file. It must come before any query.
    pub fn with_unit_bytes(self, unit_bytes: usize) -> Self {
        Self { unit_bytes, ..self }
    }
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn fork(&self) -> Database {
        self.clone()
    }

    fn unit_bytes(&self) -> usize {
        self.unit_bytes
    }
}
