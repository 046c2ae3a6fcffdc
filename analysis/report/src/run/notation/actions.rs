//! Prints one thread: its actions, and what follows each.

use mobilens_lower::{ActionSource, Cause, ContextAction, PointSource};
use mobilens_model::{ActionId, Guard, Operand, Role, Work};
use mobilens_resolve::{CapabilityKind, Prefix, Process, ProcessId};

use super::spi::closed;
use super::{CUT, Chore, DEEPEST, Printer, Symbol, Thread, parallel, read, tight};

/// An action, taken with placeholders.
pub(super) struct Taken {
    pub frame: Vec<Symbol>,
    pub started: Vec<Thread>,
    /// The number of the copies that it starts.
    pub copy: usize,
}

impl Printer<'_, '_> {
    /// Several parts, or none, if the thread is only bookkeeping.
    pub(super) fn thread(&mut self, thread: &Thread) -> Vec<String> {
        let (model, slots) = (self.system.model, &thread.slots[..]);
        let point = &model.points[thread.point];
        let first = point.actions[0];
        let params: Vec<_> = self.chore(first).iter().flat_map(|_| &model.actions[first].params).collect();
        match (self.chore(first), &params[..]) {
            (Some(Chore::Call), &[&path, &place, &address]) => {
                return self.follow(read(path, slots), read(place, slots), read(address, slots));
            }
            (Some(Chore::Return), &[&address]) => return self.resume(read(address, slots)),
            _ if matches!(self.system.map.action(first), ActionSource::Arguments(_)) => {
                return self.after(first, slots, &[]);
            }
            _ => {}
        }
        let process = self.system.process_at(thread.point).map(|it| &self.document.program.processes[it]);
        vec![match (self.system.map.action(first), process) {
            (_, None) if !point.of_context => self.call(thread),
            (_, Some(Process::Let { names, destructor, .. })) => self.binding(thread, names, *destructor),
            (ActionSource::Test { .. }, _) => self.test(thread),
            (_, Some(Process::InternalChoice(_))) => {
                let branches: Vec<_> =
                    point.actions.iter().map(|&action| tight(&self.after(action, slots, &[]))).collect();
                branches.join(" (+) ")
            }
            _ if point.role == Role::Replication => format!("!{}", tight(&[self.choice(thread)])),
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
        let (guard, frame) = (model.actions[then].guards[0], self.take(then, &thread.slots, &[]).frame);
        let (left, right) = (self.name(guard.left, &frame), self.name(guard.right, &frame));
        let (then, otherwise) = (self.after(then, &thread.slots, &[]), self.after(otherwise, &thread.slots, &[]));
        if otherwise.is_empty() {
            return format!("[{left} {} {right}]{}", relation(guard), tight(&then));
        }
        let (same, different) = if guard.equal { (then, otherwise) } else { (otherwise, then) };
        format!("if {left} = {right} then {} else {}", closed(tight(&same)), tight(&different))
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

    /// The model does not keep its arguments.
    fn folded_call(&self, call: ProcessId) -> String {
        let Some((definition, args)) = self.document.program.callee(call) else { return CUT.to_owned() };
        let name = self.document.source.definition_name(definition);
        if args.is_empty() { name.to_owned() } else { format!("{name}({CUT})") }
    }

    fn summand(&mut self, id: ActionId, slots: &[Symbol]) -> String {
        let (action, source) = (&self.system.model.actions[id], self.system.map.action(id));
        let binders = source.process().filter(|_| matches!(source, ActionSource::Prefix(_)));
        let binders = binders.map_or(&[][..], |process| self.document.received(process));
        let received: Vec<_> = binders.iter().map(|_| Symbol::Received(self.scope.number())).collect();
        let Taken { frame, started, copy } = self.take(id, slots, &received);

        let mut head = String::new();
        for &guard in &action.guards {
            let (left, right) = (self.name(guard.left, &frame), self.name(guard.right, &frame));
            head += &format!("[{left} {} {right}]", relation(guard));
        }
        let (depth, mut sent) = (self.scope.depth(), Vec::new());
        let prefix = source.process().and_then(|process| self.document.prefix(process));
        if let (
            ActionSource::Prefix(_),
            Some(Prefix::Output { direction, channel, .. } | Prefix::Input { direction, channel, .. }),
        ) = (source, prefix)
        {
            head += &self.label(source.process());
            head.extend(direction.map(|direction| format!("{} ", direction.name())));
            head.extend(channel.map(|_| self.name(action.params[0], &frame)));
            let message = &action.params[1..action.params.len() - usize::from(direction.is_some())];
            sent.extend(message.iter().map(|&param| self.term(read(param, &frame))));
        }
        head += &match (source, prefix) {
            (ActionSource::Prefix(_), Some(Prefix::Output { .. })) => format!("<{}>", sent.join(", ")),
            (ActionSource::Prefix(_), Some(Prefix::Input { .. })) => {
                let written = binders.iter().map(|&binder| self.document.source.binder_name(binder));
                let names: Vec<_> =
                    received.iter().zip(written).map(|(it, stem)| self.scope.bind(it.clone(), stem)).collect();
                format!("({})", names.join(", "))
            }
            (ActionSource::Prefix(_), Some(&Prefix::Capability { kind, .. }))
            | (ActionSource::Context(ContextAction::Capability(kind)), _) => {
                format!("{}{} {}", self.label(source.process()), keyword(kind), self.name(action.params[1], &frame))
            }
            (ActionSource::Prefix(process), Some(&Prefix::CoCapability { kind, guest })) => {
                let guest = guest.map(|_| format!(" {}", self.name(action.params[1], &frame))).unwrap_or_default();
                format!("{}{}_{guest}", self.label(Some(process)), keyword(kind))
            }
            (ActionSource::Prefix(process), Some(Prefix::Paired { kind, .. })) => {
                format!("{}{} {}", self.label(Some(process)), kind.name(), self.name(action.params[0], &frame))
            }
            (ActionSource::Prefix(process), Some(Prefix::Event { kind, .. })) => {
                let term = self.name(self.system.map.written_in(id)[0], &frame);
                format!("{}{}({term})", self.label(Some(process)), kind.name())
            }
            (ActionSource::Prefix(process), _) => format!("{}tau", self.label(Some(process))),
            (ActionSource::Copy(_), _) => String::new(),
            _ => "tau".to_owned(),
        };
        let before = self.scope.declare(copy);
        let next = self.soup(started);
        let after = self.scope.declare(copy);
        self.scope.close(copy, depth);
        match (head.is_empty(), next.is_empty()) {
            (true, _) => format!("{after}{}", tight(&next)),
            (false, true) => format!("{before}{head}"),
            (false, false) => format!("{before}{head}.{after}{}", tight(&next)),
        }
    }

    /// What follows an action that is not printed itself.
    pub(super) fn after(&mut self, action: ActionId, slots: &[Symbol], received: &[Symbol]) -> Vec<String> {
        let Taken { started, copy, .. } = self.take(action, slots, received);
        let parts = self.soup(started);
        let front = self.scope.declare(copy);
        self.scope.close(copy, self.scope.depth());
        if front.is_empty() { parts } else { vec![format!("{front}{}", tight(&parts))] }
    }

    pub(super) fn take(&mut self, action: ActionId, slots: &[Symbol], received: &[Symbol]) -> Taken {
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
                Work::Split { .. } => {
                    frame.extend((0..model.width_of(work)).map(|_| Symbol::Received(self.scope.number())))
                }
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
        // The action itself may send one of these paths.
        self.set_aside(&mut started);
        Taken { frame, started, copy }
    }

    /// `x.P`, with the capabilities of `x` in its place if they are known.
    fn follow(&mut self, path: Symbol, place: Symbol, address: Symbol) -> Vec<String> {
        match self.paths.get(&path).cloned() {
            Some(server) => {
                self.after(self.system.model.points[server.point].actions[0], &server.slots, &[place, address])
            }
            None => {
                let waiter = self.waiters.get(&address).and_then(|waiter| self.system.process_at(waiter.point));
                vec![format!("{}{}.{}", self.label(waiter), self.term(path), tight(&self.resume(address)))]
            }
        }
    }

    fn resume(&mut self, address: Symbol) -> Vec<String> {
        let Some(waiter) = self.waiters.get(&address).cloned() else { return Vec::new() };
        self.after(self.system.model.points[waiter.point].actions[0], &waiter.slots, &[])
    }

    /// A name, a term, or a path as it is written in a message.
    pub(super) fn term(&mut self, symbol: Symbol) -> String {
        if let Some(compound) = self.compound(&symbol, 0) {
            return compound;
        }
        if !self.paths.contains_key(&symbol) {
            return self.scope.spell(symbol).unwrap_or_else(|| CUT.to_owned());
        }
        if self.open_points.len() >= DEEPEST {
            return CUT.to_owned();
        }
        let nowhere = Symbol::Received(self.scope.number());
        let path = parallel(&self.follow(symbol, nowhere.clone(), nowhere));
        path.strip_suffix(".0").map_or_else(|| path.clone(), str::to_owned)
    }

    /// A path can arrive where only a name makes sense. The thread is then stuck, and no notation has it.
    pub(super) fn name(&mut self, operand: Operand, frame: &[Symbol]) -> String {
        let symbol = read(operand, frame);
        if self.paths.contains_key(&symbol) { format!("({})", self.term(symbol)) } else { self.term(symbol) }
    }

    pub(super) fn label(&self, process: Option<ProcessId>) -> String {
        let label = process.and_then(|process| self.document.labels.get(&process));
        label.map(|&label| format!("@{} ", self.document.source.label_name(label))).unwrap_or_default()
    }
}

fn relation(guard: Guard) -> &'static str {
    if guard.equal { "=" } else { "!=" }
}

fn keyword(kind: CapabilityKind) -> &'static str {
    match kind {
        CapabilityKind::In => "in",
        CapabilityKind::Out => "out",
        CapabilityKind::Open => "open",
    }
}
