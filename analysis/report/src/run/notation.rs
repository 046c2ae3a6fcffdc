//! Prints a state as a process.
//!
//! A thread keeps only the values that it needs, in numbered slots. So what follows an action is printed by taking that
//! action with placeholders for the values to come, and printing the threads that it would start.

mod actions;
mod join;
mod scope;
mod spi;

use std::rc::Rc;

use mobilens_db::{AnalysedSystem, Document};
use mobilens_lower::{ActionSource, ContextAction, PathStep};
use mobilens_model::{ActionId, Operand, OriginId, PointId, Role};
use mobilens_resolve::Prefix;
use mobilens_search::{Stamp, State, Value};
use rustc_hash::FxHashMap;

use self::scope::Scope;
use crate::narrate::Names;

/// A state that is wider is printed with one thread on each line.
const WIDTH: usize = 96;
/// Past this nesting, or this many actions in one state, the rest is cut.
const DEEPEST: usize = 400;
const MOST_ACTIONS: usize = 200_000;
const CUT: &str = "…";

pub(super) fn print<'a>(
    document: &'a Document,
    system: AnalysedSystem<'a>,
    names: &mut Names<'a>,
    state: &State,
) -> String {
    let real = |thread: &mobilens_search::Thread| Thread {
        point: thread.point,
        slots: thread.slots.iter().cloned().map(Symbol::Real).collect(),
    };
    let mut printer = Printer {
        document,
        system,
        scope: Scope::new(system, names),
        paths: FxHashMap::default(),
        waiters: FxHashMap::default(),
        open_points: Vec::new(),
        actions_left: MOST_ACTIONS,
    };
    let mut threads: Vec<Thread> = state.threads().map(real).collect();
    // A state has them by age. The order of the text is easier to follow.
    threads.sort_by_key(|thread| thread.point);
    let parts = printer.soup(threads);
    let front = printer.scope.restrictions();
    let one_line = if front.is_empty() { parallel(&parts) } else { format!("{front}{}", tight(&parts)) };
    match parts.len() > 1 && one_line.chars().count() > WIDTH {
        true if front.is_empty() => format!("  {}", parts.join("\n| ")),
        true => format!("{front}(\n  {}\n)", parts.join("\n| ")),
        false => one_line,
    }
}

/// A value, or a placeholder for one.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Symbol {
    Real(Value),
    /// What an action will receive. The number is its own.
    Received(usize),
    /// What a copy will make: `copy` numbers the action that starts it, and `marker` its place among those it starts.
    Made {
        origin: OriginId,
        copy: usize,
        marker: usize,
    },
    /// What an action will build.
    Term(OriginId, Rc<[Symbol]>),
}

#[derive(Clone)]
struct Thread {
    point: PointId,
    slots: Vec<Symbol>,
}

/// The bookkeeping of paths.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Chore {
    Serve,
    Call,
    Wait,
    Return,
}

struct Printer<'a, 'n> {
    document: &'a Document<'a>,
    system: AnalysedSystem<'a>,
    scope: Scope<'a, 'n>,
    /// The thread that serves each path.
    paths: FxHashMap<Symbol, Thread>,
    /// The thread that goes on when a path returns to an address.
    waiters: FxHashMap<Symbol, Thread>,
    /// The points of the threads being printed, outermost first.
    open_points: Vec<PointId>,
    actions_left: usize,
}

impl Printer<'_, '_> {
    /// The parts of a parallel composition, with each thread inside its ambient.
    fn soup(&mut self, mut threads: Vec<Thread>) -> Vec<String> {
        self.set_aside(&mut threads);
        let rules: Vec<_> = threads.extract_if(.., |thread| self.rule(thread).is_some()).collect();
        if !rules.is_empty() {
            return vec![self.reactions(rules, threads)];
        }
        let identities = threads.iter().filter_map(|thread| self.identity(thread));
        let mut contents: FxHashMap<Symbol, Vec<Thread>> = identities.map(|identity| (identity, Vec::new())).collect();
        let mut outermost = Vec::new();
        for thread in threads {
            let place = thread.slots.first().filter(|_| self.system.model.points[thread.point].located);
            place.and_then(|place| contents.get_mut(place)).unwrap_or(&mut outermost).push(thread);
        }
        self.residents(outermost, &mut contents)
    }

    fn residents(&mut self, threads: Vec<Thread>, contents: &mut FxHashMap<Symbol, Vec<Thread>>) -> Vec<String> {
        let mut parts = Vec::new();
        for thread in threads {
            if self.open_points.len() >= DEEPEST || self.actions_left == 0 {
                parts.push(CUT.to_owned());
                break;
            }
            self.actions_left -= 1;
            let held = self.scope.enter_thread(&thread.slots);
            self.open_points.push(thread.point);
            match self.system.model.points[thread.point].role {
                Role::Ambient { identity, name } => {
                    let label = self.label(self.system.process_at(thread.point));
                    let name = self.name(name, &thread.slots);
                    let inside = contents.remove(&read(identity, &thread.slots)).unwrap_or_default();
                    parts.push(format!("{label}{name}[{}]", self.residents(inside, contents).join(" | ")));
                }
                _ => parts.extend(self.thread(&thread)),
            }
            self.open_points.pop();
            self.scope.leave(held);
        }
        parts
    }

    /// Takes out the threads that are printed through others, and those that stand for the context itself.
    fn set_aside(&mut self, threads: &mut Vec<Thread>) {
        let model = self.system.model;
        threads.retain(|thread| {
            let point = &model.points[thread.point];
            let Some(&action) = point.actions.first() else { return false };
            let table = match self.chore(action) {
                Some(Chore::Serve) => &mut self.paths,
                Some(Chore::Wait) => &mut self.waiters,
                _ if point.role == Role::Record => return false,
                _ => return !(point.of_context && point.role == Role::Replication),
            };
            table.insert(read(model.actions[action].params[0], &thread.slots), thread.clone());
            self.scope.hold_everywhere(&thread.slots);
            false
        });
    }

    fn chore(&self, action: ActionId) -> Option<Chore> {
        let model = self.system.model;
        Some(match self.system.map.action(action) {
            ActionSource::Path(_, PathStep::Serve) => Chore::Serve,
            ActionSource::Path(_, PathStep::Call) => Chore::Call,
            ActionSource::Path(_, PathStep::Return) => Chore::Return,
            ActionSource::Prefix(it) if matches!(self.document.prefix(it), Some(Prefix::Follow(_))) => Chore::Wait,
            ActionSource::Context(ContextAction::Path) => match model.point_of(action).role {
                Role::Data => Chore::Serve,
                Role::Transient if model.actions[action].params.len() > 1 => Chore::Call,
                Role::Transient => Chore::Return,
                _ => Chore::Wait,
            },
            _ => return None,
        })
    }

    fn identity(&self, thread: &Thread) -> Option<Symbol> {
        let Role::Ambient { identity, .. } = self.system.model.points[thread.point].role else { return None };
        Some(read(identity, &thread.slots))
    }
}

fn read(operand: Operand, frame: &[Symbol]) -> Symbol {
    match operand {
        Operand::Slot(slot) => frame[slot as usize].clone(),
        Operand::Const(origin) => Symbol::Real(Value::name(origin, Stamp::ROOT)),
        Operand::Made { origin, copy } => match frame[copy as usize] {
            Symbol::Real(ref marker) => Symbol::Real(Value::name(origin, marker.copy)),
            Symbol::Made { copy, marker, .. } => Symbol::Made { origin, copy, marker },
            Symbol::Received(copy) => Symbol::Made { origin, copy, marker: 0 },
            Symbol::Term(..) => unreachable!("a marker is no term"),
        },
        // Only the context's own agent chooses, and it is not printed.
        Operand::Known => Symbol::Received(usize::MAX),
    }
}

fn parallel(parts: &[String]) -> String {
    if parts.is_empty() { "0".to_owned() } else { parts.join(" | ") }
}

/// What can follow a dot.
fn tight(parts: &[String]) -> String {
    match parts {
        [only] if !is_choice(only) && !only.starts_with("def ") => only.clone(),
        [] => parallel(parts),
        _ => format!("({})", parallel(parts)),
    }
}

/// Whether a printed thread has a `+` or a `(+)` outside all brackets.
fn is_choice(printed: &str) -> bool {
    let mut depth = 0;
    printed.char_indices().any(|(at, character)| {
        depth += i32::from(matches!(character, '(' | '[')) - i32::from(matches!(character, ')' | ']'));
        depth == 0 && (printed[at..].starts_with(" + ") || printed[at..].starts_with(" (+) "))
    })
}
