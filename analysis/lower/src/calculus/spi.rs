//! The spi-calculus: the π-calculus with terms, `let` and events.
//!
//! Its rules and its context are those of the π-calculus. What the context can take out of a term is said by the term's
//! constructor.

use mobilens_model::Role;
use mobilens_resolve::{Destructor, EventKind, Function, Prefix, Process, ProcessId, Program, Property};

use super::Calculus;
use super::pi::Pi;
use crate::build::draft::{Atom, Condition, Draft, Launch, Renaming, SILENT, Signature, Step};
use crate::build::expand::{Expander, Scope};
use crate::build::terms::Match;
use crate::{ActionSource, PointSource};

/// (term). No rule has it.
const RECORD: Signature = Signature { name: "record", params: 1, binds: 0 };

/// Events leave records only as far as an assertion needs them.
pub(super) fn of(program: &Program) -> &'static dyn Calculus {
    let asserts = |injective| program.assertions.values().any(|it| *it == Some(Property::Agreement { injective }));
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
    fn expand(&self, expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<Launch>) {
        match expander.program.processes[process] {
            Process::Let { .. } => binding(expander, process, scope, out),
            Process::Prefix { prefix: Prefix::Event { kind, term }, next } => {
                let node = expander.thread(process, Role::Thread, scope, out);
                let mut step = expander.prefix_step(process, SILENT, Vec::new());
                let value = expander.term(term, scope, out);
                step.written.push(value);
                if self.recorded.contains(&kind) {
                    step.launches.push(record(&mut expander.draft, process, value));
                }
                expander.continue_as(node, step, next, scope);
            }
            _ => Pi.expand(expander, process, scope, out),
        }
    }

    fn complete(&self, draft: &mut Draft, is_open: bool) {
        Pi.complete(draft, is_open);
    }
}

fn record(draft: &mut Draft, event: ProcessId, value: Atom) -> Launch {
    let (node, held) = (draft.node(PointSource::Process(event), Role::Record), draft.variable());
    draft.nodes[node].params.push(held);
    let step = draft.step(ActionSource::Record(event), RECORD, vec![Atom::Variable(held)]);
    draft.offer(node, Step { stays: true, ..step });
    Launch { renaming: Renaming(vec![(held, value)]), ..Launch::new(node, None) }
}

fn binding(expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<Launch>) {
    let Process::Let { names, destructor, args, then, otherwise } = &expander.program.processes[process] else {
        return;
    };
    let node = expander.thread(process, Role::Transient, scope, out);
    let args: Vec<_> = args.iter().map(|&arg| expander.term(arg, scope, out)).collect();

    let draft = &mut expander.draft;
    let mut success = draft.silent(ActionSource::Test { test: process, then: true });
    let value = destructor.map_or(args[0], |destructor| destruct(draft, &mut success, destructor, &args));
    let values = bind(draft, &mut success, value, (names.len() > 1).then_some(Function::Tuple), names.len());
    names.iter().zip(&values).for_each(|(&name, &value)| expander.assign(name, value));
    success.written = [args, values].concat();
    expander.continue_as(node, success, *then, scope);

    let failure = expander.draft.silent(ActionSource::Test { test: process, then: false });
    expander.continue_as(node, Step { otherwise: true, ..failure }, *otherwise, scope);
}

/// Makes a step depend on the destructor's success, and gives its result.
fn destruct(draft: &mut Draft, step: &mut Step, destructor: Destructor, args: &[Atom]) -> Atom {
    let function = match destructor {
        Destructor::Sdec => Function::Senc,
        Destructor::Adec => Function::Aenc,
        Destructor::CheckSign | Destructor::GetMessage => Function::Sign,
    };
    let parts = bind(draft, step, args[0], Some(function), 2);
    let fitting_key = match destructor {
        Destructor::Sdec => parts[1],
        Destructor::Adec => bind(draft, step, parts[1], Some(Function::Pk), 1)[0],
        Destructor::CheckSign => draft.term(Function::Pk, vec![parts[1]]),
        Destructor::GetMessage => return parts[0],
    };
    step.guards.push(Condition { left: fitting_key, right: args[1], equal: true });
    parts[0]
}

/// New variables for the arguments of a term of this function, or without one for the subject itself.
fn bind(draft: &mut Draft, step: &mut Step, subject: Atom, function: Option<Function>, count: usize) -> Vec<Atom> {
    let variables: Vec<_> = (0..count).map(|_| draft.variable()).collect();
    let atoms = variables.iter().copied().map(Atom::Variable).collect();
    let constructor = function.map(|function| draft.constructor(function, count));
    step.matches.push(Match { subject, constructor, variables });
    atoms
}
