//! Prints a state as a process.
//!
//! A thread keeps only the values that it needs, in numbered slots. So what follows an action is printed by taking that
//! action with placeholders for the values to come, and printing the threads that it would start.

mod scope;
pub(crate) mod symbol;
pub(crate) mod text;

use mobilens_db::{AnalysedSystem, Document};
use mobilens_execute::State;
use mobilens_lower::{ActionSource, Cause, OriginSource, PointSource};
use mobilens_model::{ActionId, Guard, Operand, PointId, Role, Work};
use mobilens_resolve::{Prefix, Process, ProcessId};
use rustc_hash::FxHashMap;

use self::scope::Scope;
use self::symbol::{Successor, Symbol, Thread, read};
use self::text::{CUT, WIDTH, before_else, parallel};
use crate::names::Names;

/// The printer recurses, so what is nested more deeply is cut to spare the stack.
const DEEPEST: usize = 400;
/// Continuations that the model shares are printed once for each use, so without a limit the text could be exponential.
const MOST_ACTIONS: usize = 200_000;

pub(crate) fn print<'a>(
    document: &'a Document,
    system: AnalysedSystem<'a>,
    notation: &'static dyn Notation,
    names: &mut Names<'a>,
    state: &State,
) -> String {
    let real = |thread: &mobilens_execute::Thread| Thread {
        point: thread.point,
        slots: thread.slots.iter().cloned().map(Symbol::Real).collect(),
    };
    let mut printer = Printer {
        document,
        system,
        notation,
        scope: Scope::new(system, names),
        auxiliaries: FxHashMap::default(),
        open_points: Vec::new(),
        actions_left: MOST_ACTIONS,
    };
    let mut threads: Vec<Thread> = state.threads().map(real).collect();
    // A state has them by age. The order of the text is easier to follow.
    threads.sort_by_key(|thread| thread.point);
    let operands = printer.composition(threads);
    let front = printer.scope.restrictions();
    let one_line = if front.is_empty() { parallel(&operands) } else { format!("{front}{}", notation.tight(&operands)) };
    match operands.len() > 1 && one_line.chars().count() > WIDTH {
        true if front.is_empty() => format!("  {}", operands.join("\n| ")),
        true => format!("{front}(\n  {}\n)", operands.join("\n| ")),
        false => one_line,
    }
}

/// How a calculus prints its own forms. It calls the [`Printer`] back for what they contain. The defaults are those of
/// the π-calculus, and `None` leaves a form to the printer.
pub(crate) trait Notation {
    /// The operands of the parallel composition of these threads.
    fn composition(&self, printer: &mut Printer, threads: Vec<Thread>) -> Vec<String> {
        printer.nested(threads)
    }

    /// The operands that one thread is printed as.
    fn thread(&self, _: &mut Printer, _: &Thread) -> Option<Vec<String>> {
        None
    }

    /// An action that is no input or output, without its label and what follows it.
    fn action(&self, _: &mut Printer, _: ActionId, _frame: &[Symbol]) -> Option<String> {
        None
    }

    /// The word before the channel of an input or output. Such an action shows its place as its last parameter.
    fn direction(&self, _: &Prefix) -> Option<&'static str> {
        None
    }

    /// Whether a thread with this first action is printed only through others: see [`Printer::auxiliaries`].
    fn is_auxiliary(&self, _: &Printer, _: ActionId) -> bool {
        false
    }

    /// A value that an auxiliary thread stands for. With `None` it is cut.
    fn auxiliary_value(&self, _: &mut Printer, _: Symbol) -> Option<String> {
        None
    }

    /// The composition of these operands in a form that can follow a dot.
    fn tight(&self, operands: &[String]) -> String {
        text::tight(operands)
    }
}

pub(crate) struct Printer<'a, 'n> {
    pub document: &'a Document<'a>,
    pub system: AnalysedSystem<'a>,
    pub notation: &'static dyn Notation,
    pub scope: Scope<'a, 'n>,
    /// The threads that the notation does not have, each under the value that its first action shows first.
    pub auxiliaries: FxHashMap<Symbol, Thread>,
    /// The points of the threads being printed, outermost first.
    pub open_points: Vec<PointId>,
    pub actions_left: usize,
}

impl<'a> Printer<'a, '_> {
    /// The operands of the parallel composition of these threads.
    pub fn composition(&mut self, mut threads: Vec<Thread>) -> Vec<String> {
        self.set_aside(&mut threads);
        self.notation.composition(self, threads)
    }

    /// Prints each thread inside its ambient.
    pub fn nested(&mut self, threads: Vec<Thread>) -> Vec<String> {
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
        let mut operands = Vec::new();
        for thread in threads {
            if self.is_too_deep() || self.actions_left == 0 {
                operands.push(CUT.to_owned());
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
                    operands.push(format!("{label}{name}[{}]", self.residents(inside, contents).join(" | ")));
                }
                _ => operands.extend(self.thread(&thread)),
            }
            self.open_points.pop();
            self.scope.leave(held);
        }
        operands
    }

    /// Takes out the threads that are printed through others, and those that stand for the context itself.
    fn set_aside(&mut self, threads: &mut Vec<Thread>) {
        let model = self.system.model;
        threads.retain(|thread| {
            let point = &model.points[thread.point];
            let Some(&action) = point.actions.first() else { return false };
            if !self.notation.is_auxiliary(self, action) {
                return point.role != Role::Record && !(point.of_context && point.role == Role::Replication);
            }
            self.auxiliaries.insert(read(model.actions[action].params[0], &thread.slots), thread.clone());
            self.scope.hold_everywhere(&thread.slots);
            false
        });
    }

    fn identity(&self, thread: &Thread) -> Option<Symbol> {
        let Role::Ambient { identity, .. } = self.system.model.points[thread.point].role else { return None };
        Some(read(identity, &thread.slots))
    }

    /// A thread that is only bookkeeping is printed as what it starts, which may be several operands or none.
    fn thread(&mut self, thread: &Thread) -> Vec<String> {
        if let Some(operands) = self.notation.thread(self, thread) {
            return operands;
        }
        let (point, slots) = (&self.system.model.points[thread.point], &thread.slots[..]);
        let first = point.actions[0];
        let process = self.system.process_at(thread.point).map(|it| &self.document.program.processes[it]);
        vec![match (self.system.map.action(first), process) {
            (ActionSource::Arguments(_), _) => return self.after(first, slots, &[]),
            (_, None) if !point.of_context => self.call(thread),
            (ActionSource::Test { .. }, _) => self.test(thread),
            _ if point.role == Role::Replication => format!("!{}", self.notation.tight(&[self.choice(thread)])),
            (_, Some(Process::InternalChoice(_))) => {
                let branches: Vec<_> =
                    point.actions.iter().map(|&action| self.notation.tight(&self.after(action, slots, &[]))).collect();
                branches.join(" (+) ")
            }
            _ => self.choice(thread),
        }]
    }

    fn call(&mut self, thread: &Thread) -> String {
        let PointSource::Entry(definition) = self.system.map.point(thread.point) else {
            return CUT.to_owned();
        };
        let args = thread.slots.iter().skip(usize::from(self.system.model.points[thread.point].located));
        let args: Vec<_> = args.map(|arg| self.term(arg.clone())).collect();
        let name = self.document.source.definition_name(definition);
        if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
    }

    fn test(&mut self, thread: &Thread) -> String {
        let model = self.system.model;
        let [then, otherwise] = model.points[thread.point].actions[..] else { return CUT.to_owned() };
        let (guard, frame) = (model.actions[then].guards[0], self.successor(then, &thread.slots, &[]).frame);
        let (left, right) = (self.name(guard.left, &frame), self.name(guard.right, &frame));
        let (then, otherwise) = (self.after(then, &thread.slots, &[]), self.after(otherwise, &thread.slots, &[]));
        if otherwise.is_empty() {
            return format!("[{left} {} {right}]{}", relation(guard), self.notation.tight(&then));
        }
        let (same, different) = if guard.equal { (then, otherwise) } else { (otherwise, then) };
        format!(
            "if {left} = {right} then {} else {}",
            before_else(self.notation.tight(&same)),
            self.notation.tight(&different)
        )
    }

    fn choice(&mut self, thread: &Thread) -> String {
        let is_reentered = self.open_points.iter().filter(|&&point| point == thread.point).count() > 1;
        let mut summands: Vec<String> = Vec::new();
        let mut last_call = None;
        for &action in &self.system.model.points[thread.point].actions {
            // A call in a choice is unfolded in the model, which can lead back to that choice.
            let call = self.system.map.causes_of(action).iter().find_map(|cause| match cause {
                Cause::Call { call, .. } if is_reentered => Some(*call),
                _ => None,
            });
            match call {
                Some(_) if call == last_call => {}
                Some(call) => summands.push(self.folded_call(call)),
                None => summands.push(self.summand(action, &thread.slots)),
            }
            last_call = call;
        }
        summands.join(" + ")
    }

    /// The model does not keep the arguments of a call that it has unfolded, so they are cut.
    fn folded_call(&self, call: ProcessId) -> String {
        let Some((definition, args)) = self.document.program.callee(call) else { return CUT.to_owned() };
        let name = self.document.source.definition_name(definition);
        if args.is_empty() { name.to_owned() } else { format!("{name}({CUT})") }
    }

    fn summand(&mut self, id: ActionId, slots: &[Symbol]) -> String {
        let (action, source) = (&self.system.model.actions[id], self.system.map.action(id));
        let binders = source.process().filter(|_| matches!(source, ActionSource::Prefix(_)));
        let binders = binders.map_or(&[][..], |process| self.document.received(process));
        let received: Vec<_> = binders.iter().map(|_| self.placeholder()).collect();
        let Successor { frame, started, copy } = self.successor(id, slots, &received);

        let mut head = String::new();
        for &guard in &action.guards {
            let (left, right) = (self.name(guard.left, &frame), self.name(guard.right, &frame));
            head += &format!("[{left} {} {right}]", relation(guard));
        }
        let depth = self.scope.depth();
        head += &self.action(id, &frame, &received);
        let before = self.scope.declare(copy);
        let next = self.composition(started);
        let after = self.scope.declare(copy);
        self.scope.close(copy, depth);
        match (head.is_empty(), next.is_empty()) {
            (true, _) => format!("{after}{}", self.notation.tight(&next)),
            (false, true) => format!("{before}{head}"),
            (false, false) => format!("{before}{head}.{after}{}", self.notation.tight(&next)),
        }
    }

    /// An action with its label. An input binds `received` in the scope.
    fn action(&mut self, action: ActionId, frame: &[Symbol], received: &[Symbol]) -> String {
        let (source, params) = (self.system.map.action(action), &self.system.model.actions[action].params);
        let label = self.label(source.process().filter(|_| matches!(source, ActionSource::Prefix(_))));
        let Some(prefix @ (Prefix::Output { channel, .. } | Prefix::Input { channel, .. })) = self.prefix(action)
        else {
            let silent = if matches!(source, ActionSource::Copy(_)) { "" } else { "tau" };
            return label + self.notation.action(self, action, frame).as_deref().unwrap_or(silent);
        };
        let direction = self.notation.direction(prefix);
        let mut head = label;
        head.extend(direction.map(|direction| format!("{direction} ")));
        head.extend(channel.map(|_| self.name(params[0], frame)));
        if let Prefix::Input { names, .. } = prefix {
            let written = names.iter().map(|&binder| self.document.source.binder_name(binder));
            let names: Vec<_> =
                received.iter().zip(written).map(|(it, stem)| self.scope.bind(it.clone(), stem)).collect();
            return format!("{head}({})", names.join(", "));
        }
        let message = &params[1..params.len() - usize::from(direction.is_some())];
        let sent: Vec<_> = message.iter().map(|&param| self.term(read(param, frame))).collect();
        format!("{head}<{}>", sent.join(", "))
    }

    /// What follows an action that is not printed itself.
    pub fn after(&mut self, action: ActionId, slots: &[Symbol], received: &[Symbol]) -> Vec<String> {
        let Successor { started, copy, .. } = self.successor(action, slots, received);
        let operands = self.composition(started);
        let front = self.scope.declare(copy);
        self.scope.close(copy, self.scope.depth());
        if front.is_empty() { operands } else { vec![format!("{front}{}", self.notation.tight(&operands))] }
    }

    pub fn successor(&mut self, action: ActionId, slots: &[Symbol], received: &[Symbol]) -> Successor {
        let model = self.system.model;
        let (action, copy) = (&model.actions[action], self.scope.number());
        let markers = action.fresh.iter().enumerate().map(|(marker, &origin)| Symbol::Made { origin, copy, marker });
        let mut frame: Vec<_> = slots.iter().cloned().chain(markers).collect();
        for work in &action.works {
            match work {
                Work::Build { constructor, args } => {
                    let args = args.iter().map(|&arg| read(arg, &frame)).collect();
                    frame.push(Symbol::Term(model.constructors[*constructor].origin, args));
                }
                Work::Split { .. } => frame.extend((0..model.width_of(work)).map(|_| self.placeholder())),
            }
        }
        frame.extend_from_slice(received);
        // What is bound without a name is the place that takes over from the thread's own.
        frame.extend((received.len()..model.kinds[action.kind].binds as usize).map(|_| slots[0].clone()));
        let start = |spawn: &mobilens_model::Spawn| Thread {
            point: spawn.point,
            slots: spawn.args.iter().map(|&arg| read(arg, &frame)).collect(),
        };
        let mut started = action.spawns.iter().map(start).collect();
        // The action itself may send a value that one of these threads stands for.
        self.set_aside(&mut started);
        Successor { frame, started, copy }
    }

    /// A value as it is written in a message.
    pub fn term(&mut self, symbol: Symbol) -> String {
        let printed = match self.compound(&symbol, 0) {
            None if self.auxiliaries.contains_key(&symbol) => self.notation.auxiliary_value(self, symbol),
            None => self.scope.spell(symbol),
            compound => compound,
        };
        printed.unwrap_or_else(|| CUT.to_owned())
    }

    /// Prints a constructor with its arguments, and gives `None` for any other symbol.
    fn compound(&mut self, symbol: &Symbol, depth: usize) -> Option<String> {
        let (origin, args): (_, Vec<_>) = match symbol {
            Symbol::Term(origin, args) => (*origin, args.to_vec()),
            Symbol::Real(value) => (value.origin, value.args().iter().cloned().map(Symbol::Real).collect()),
            Symbol::Received(_) | Symbol::Made { .. } => return None,
        };
        let OriginSource::Term(function) = self.system.map.origin(origin) else { return None };
        if depth >= DEEPEST || self.actions_left == 0 {
            return Some(CUT.to_owned());
        }
        self.actions_left -= 1;
        let print = |arg: Symbol| self.compound(&arg, depth + 1).unwrap_or_else(|| self.term(arg));
        Some(format!("{}({})", function.name(), args.into_iter().map(print).collect::<Vec<_>>().join(", ")))
    }

    /// A path can arrive where only a name makes sense. The thread is then stuck, and no notation has it.
    pub fn name(&mut self, operand: Operand, frame: &[Symbol]) -> String {
        let symbol = read(operand, frame);
        if self.auxiliaries.contains_key(&symbol) { format!("({})", self.term(symbol)) } else { self.term(symbol) }
    }

    pub fn label(&self, process: Option<ProcessId>) -> String {
        let label = process.and_then(|process| self.document.labels.get(&process));
        label.map(|&label| format!("@{} ", self.document.source.label_name(label))).unwrap_or_default()
    }

    /// The prefix of the text that an action is, if it is one.
    pub fn prefix(&self, action: ActionId) -> Option<&'a Prefix> {
        let ActionSource::Prefix(process) = self.system.map.action(action) else { return None };
        self.document.prefix(process)
    }

    /// A new symbol for a value that is yet to be received.
    pub fn placeholder(&mut self) -> Symbol {
        Symbol::Received(self.scope.number())
    }

    pub fn is_too_deep(&self) -> bool {
        self.open_points.len() >= DEEPEST
    }
}

fn relation(guard: Guard) -> &'static str {
    if guard.equal { "=" } else { "!=" }
}
