//! The π-calculus: messages on channels.

use mobilens_resolve::ProcessId;

use crate::common::agent::Agent;
use crate::common::messages::{self, Lengths};
use crate::draft::{Draft, DraftOperand, DraftSpawn};
use crate::expand::{Calculus, Expander, Scope};

pub(super) struct Pi;

impl Calculus for Pi {
    fn expand(&self, expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) {
        messages::expand(expander, process, scope, out);
    }

    fn complete(&self, draft: &mut Draft, is_open: bool) {
        let lengths = Lengths::in_use(draft);
        lengths.add_rules(draft);
        if is_open {
            let agent = Agent::start(draft);
            lengths.add_partners(draft, agent, DraftOperand::Known);
        }
    }
}
