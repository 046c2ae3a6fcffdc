//! What sets each calculus apart: its actions, its rules and its context.

mod ambients;
mod bio;
mod join;
mod messages;
mod pi;
mod places;
mod spi;

use mobilens_model::{OriginKind, Role};
use mobilens_resolve::{ProcessId, Program};

use crate::build::draft::{Atom, Draft, Launch, NodeId, Step};
use crate::build::expand::{Expander, Scope};
use crate::{OriginSource, PointSource};

pub(crate) fn of(program: &Program) -> &'static dyn Calculus {
    match program.calculus {
        mobilens_syntax::Calculus::Pi => &pi::Pi,
        mobilens_syntax::Calculus::Spi => spi::of(program),
        mobilens_syntax::Calculus::Join => &join::Join,
        mobilens_syntax::Calculus::BioAmbients => &bio::BioAmbients,
        mobilens_syntax::Calculus::Ambients if program.needs_consent => &ambients::Ambients { needs_consent: true },
        mobilens_syntax::Calculus::Ambients => &ambients::Ambients { needs_consent: false },
    }
}

pub(crate) trait Calculus {
    /// Expands a process that is not common to all calculi.
    fn expand(&self, expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<Launch>);

    /// The value of a term that is no name. Adds to `out` the thread that gives it its meaning, if it has one here.
    fn structure(&self, expander: &mut Expander, term: ProcessId, scope: Scope, _out: &mut Vec<Launch>) -> Atom {
        expander.draft.make(OriginKind::Internal, OriginSource::Path(term), scope.copy)
    }

    /// Once the system is expanded, adds the rules for its kinds of action and, if it `is_open`, its context.
    fn complete(&self, draft: &mut Draft, is_open: bool);
}

/// The one replication that all of the context's doings start from.
#[derive(Clone, Copy)]
struct Agent(NodeId);

impl Agent {
    fn start(draft: &mut Draft) -> Agent {
        let names = draft.site(OriginKind::Context, OriginSource::ContextName);
        let node = draft.node(PointSource::Context, Role::Replication);
        draft.context = Some((names, vec![Launch::new(node, draft.top_level)]));
        Agent(node)
    }

    fn offer(self, draft: &mut Draft, step: Step) {
        draft.offer(self.0, Step { stays: true, repeats: true, ..step });
    }
}
