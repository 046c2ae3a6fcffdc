//! The spi-calculus: the π-calculus with terms, patterns, `let` and events.
//!
//! Its rules and its context are those of the π-calculus. What the context can take out of a term is said by the term's
//! constructor.

use mobilens_model::Role;
use mobilens_resolve::{
    Destructor, EventKind, Expression, ExpressionId, Function, Pattern, PatternId, Prefix, Process, ProcessId, Program,
    Property, deep,
};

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
        if is_open {
            // No pattern opens a digest, so it stands for the terms of all the functions that the file does not use.
            draft.constructor(Function::Hash, 1);
        }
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
    let Process::Let { matches, then, otherwise, .. } = &expander.program.processes[process] else { return };
    let point = expander.thread(process, Role::Transient, scope, out);

    let mut success = expander.draft.silent(ActionSource::Test { test: process, then: true });
    let values: Vec<_> = matches.iter().map(|&(_, value)| evaluate(expander, &mut success, value)).collect();
    let mut results = Vec::new();
    for (&(pattern, _), value) in matches.iter().zip(values) {
        // What follows must get a variable of this action, whatever the value is.
        let value = match expander.program.patterns[pattern] {
            Pattern::Name(_) => bind(&mut expander.draft, &mut success, value, None, 1)[0],
            Pattern::Equal(_) | Pattern::Tuple(_) => value,
        };
        match_with(expander, &mut success, pattern, value, &mut results);
    }
    success.written.extend(results);
    expander.continue_as(point, success, *then, scope);

    let failure = expander.draft.silent(ActionSource::Test { test: process, then: false });
    expander.continue_as(point, DraftAction { otherwise: true, ..failure }, *otherwise, scope);
}

/// Makes an action depend on the success of each destructor in an expression, and gives its value.
fn evaluate(expander: &mut Expander, action: &mut DraftAction, expression: ExpressionId) -> DraftOperand {
    let program = expander.program;
    let mut all = |args: &[ExpressionId]| -> Vec<_> {
        deep(|| args.iter().map(|&arg| evaluate(expander, action, arg)).collect())
    };
    match &program.expressions[expression] {
        Expression::Name(name) => {
            let value = expander.name(*name);
            action.written.push(value);
            value
        }
        Expression::Construct(function, args) => {
            let args = all(args);
            expander.draft.term(*function, args)
        }
        Expression::Destruct(destructor, args) => {
            let args = all(args);
            destruct(&mut expander.draft, action, *destructor, &args)
        }
    }
}

/// Makes an action depend on a value's matching a pattern, and adds to `results` what the pattern's names get.
fn match_with(
    expander: &mut Expander,
    action: &mut DraftAction,
    pattern: PatternId,
    value: DraftOperand,
    results: &mut Vec<DraftOperand>,
) {
    match &expander.program.patterns[pattern] {
        Pattern::Name(name) => {
            expander.assign(*name, value);
            results.push(value);
        }
        Pattern::Equal(expected) => {
            let right = evaluate(expander, action, *expected);
            action.guards.push(DraftGuard { left: value, right, equal: true });
        }
        Pattern::Tuple(parts) => {
            let values = bind(&mut expander.draft, action, value, Some(Function::Tuple), parts.len());
            deep(|| {
                parts.iter().zip(values).for_each(|(&part, value)| match_with(expander, action, part, value, results))
            });
        }
    }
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
