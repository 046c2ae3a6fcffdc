//! The spi-calculus: the π-calculus with terms, `let` and events.
//!
//! Its rules and its context are those of the π-calculus. What the context can take out of a term is said by the term's
//! constructor.

use mobilens_model::Role;
use mobilens_resolve::{Destructor, EventKind, Function, Prefix, Process, ProcessId, Program, Property};

use super::pi::Pi;
use crate::draft::{
    Draft, DraftAction, DraftGuard, DraftOperand, DraftSpawn, Match, Renaming, SILENT, Signature, Variables,
};
use crate::expand::{Calculus, Expander, Scope};
use crate::sources::{ActionSource, PointSource};

/// (term). No rule has it.
const RECORD: Signature = Signature { name: "record", params: 1, binds: 0 };

/// Events leave records only as far as an assertion needs them.
pub(super) fn of(program: &Program) -> &'static dyn Calculus {
    let asserts = |wanted| {
        program
            .assertions
            .values()
            .flatten()
            .any(|it| matches!(*it, Property::Agreement { injective, .. } if injective == wanted))
    };
    match (asserts(true), asserts(false)) {
        (true, _) => &Spi { recorded: &[EventKind::Begin, EventKind::End] },
        (false, true) => &Spi { recorded: &[EventKind::Begin] },
        (false, false) => &Spi { recorded: &[] },
    }
}

struct Spi {
    recorded: &'static [EventKind],
}

impl Calculus for Spi {
    fn expand(&self, expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) {
        match expander.program.processes[process] {
            Process::Let { .. } => binding(expander, process, scope, out),
            Process::Prefix { prefix: Prefix::Event { kind, term }, next } => {
                let point = expander.thread(process, Role::Thread, scope, out);
                let mut action = expander.prefix_action(process, SILENT, Vec::new());
                let value = expander.term(term, scope, out);
                action.written.push(value);
                if self.recorded.contains(&kind) {
                    action.spawns.push(record(&mut expander.draft, process, value));
                }
                expander.continue_as(point, action, next, scope);
            }
            _ => Pi.expand(expander, process, scope, out),
        }
    }

    fn complete(&self, draft: &mut Draft, is_open: bool) {
        Pi.complete(draft, is_open);
        draft.context_is_network = true;
    }
}

fn record(draft: &mut Draft, event: ProcessId, value: DraftOperand) -> DraftSpawn {
    let (point, held) = (draft.point(PointSource::Process(event), Role::Record), draft.variable());
    draft.points[point].params.push(held);
    let action = draft.action(ActionSource::Record(event), RECORD, vec![DraftOperand::Variable(held)]);
    draft.offer(point, DraftAction { stays: true, ..action });
    DraftSpawn { renaming: Renaming(vec![(held, value)]), ..DraftSpawn::new(point, None) }
}

fn binding(expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) {
    let Process::Let { names, destructor, args, then, otherwise } = &expander.program.processes[process] else {
        return;
    };
    let point = expander.thread(process, Role::Transient, scope, out);
    let args: Vec<_> = args.iter().map(|&arg| expander.term(arg, scope, out)).collect();

    let draft = &mut expander.draft;
    let mut success = draft.silent(ActionSource::Test { test: process, then: true });
    let value = destructor.map_or(args[0], |destructor| destruct(draft, &mut success, destructor, &args));
    let values = bind(draft, &mut success, value, (names.len() > 1).then_some(Function::Tuple), names.len());
    names.iter().zip(&values).for_each(|(&name, &value)| expander.assign(name, value));
    success.written = [args, values].concat();
    expander.continue_as(point, success, *then, scope);

    let failure = expander.draft.silent(ActionSource::Test { test: process, then: false });
    expander.continue_as(point, DraftAction { otherwise: true, ..failure }, *otherwise, scope);
}

/// Makes an action depend on the destructor's success, and gives its result.
fn destruct(
    draft: &mut Draft,
    action: &mut DraftAction,
    destructor: Destructor,
    args: &[DraftOperand],
) -> DraftOperand {
    let function = match destructor {
        Destructor::Sdec => Function::Senc,
        Destructor::Adec => Function::Aenc,
        Destructor::CheckSign | Destructor::GetMessage => Function::Sign,
    };
    let contents = bind(draft, action, args[0], Some(function), 2);
    let fitting_key = match destructor {
        Destructor::Sdec => contents[1],
        Destructor::Adec => bind(draft, action, contents[1], Some(Function::Pk), 1)[0],
        Destructor::CheckSign => draft.term(Function::Pk, vec![contents[1]]),
        Destructor::GetMessage => return contents[0],
    };
    action.guards.push(DraftGuard { left: fitting_key, right: args[1], equal: true });
    contents[0]
}

/// New variables for the arguments of a term of this function, or without one for the subject itself.
fn bind(
    draft: &mut Draft,
    action: &mut DraftAction,
    subject: DraftOperand,
    function: Option<Function>,
    count: usize,
) -> Vec<DraftOperand> {
    let variables: Variables = (0..count).map(|_| draft.variable()).collect();
    let operands = variables.iter().copied().map(DraftOperand::Variable).collect();
    let constructor = function.map(|function| draft.constructor(function, count));
    action.matches.push(Match { subject, constructor, variables });
    operands
}
