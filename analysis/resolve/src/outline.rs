//! What the text of a program says about its definitions, before any is expanded.

pub(crate) mod calls;
pub(crate) mod heads;
mod servers;
pub(crate) mod sharing;

use rustc_hash::FxHashMap;

use self::calls::Calls;
use self::heads::Heads;
pub use self::servers::Serving;
pub use self::sharing::Sharing;
use crate::{ProcessId, Program};

pub struct Outline {
    pub calls: Calls,
    pub heads: Heads,
    pub sharing: Sharing,
    /// The inputs that serve by recursion.
    pub servers: FxHashMap<ProcessId, Serving>,
}

impl Outline {
    pub fn new(program: &Program, budget: Option<usize>) -> Self {
        let calls = Calls::new(program);
        let heads = Heads::new(program);
        let sharing = Sharing::new(program, &calls, budget);
        let servers = servers::find(program, &calls);
        Outline { calls, heads, sharing, servers }
    }
}
