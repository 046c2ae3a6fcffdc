//! Who may talk to whom: an arrow from each sender to its channels, and from these to their receivers.

use std::collections::BTreeMap;

use mobilens_db::{Analysed, AnalysedSystem};
use mobilens_lower::{OriginSource, Value};
use mobilens_model::{ActionId, KindId, OriginId, OriginKind, Probe, sorted};
use mobilens_report::Quote;
use mobilens_resolve::{BinderId, DefinitionId, Prefix, Process, ProcessId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::builder::{self, Builder, excerpt};
use crate::graph::{Edge, Mark, Node, NodeKind, Picture, PictureKind};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Key {
    Thread(ProcessId),
    Name(BinderId),
    /// Whatever name or place the context picks.
    Chosen,
    /// Local messages meet in an ambient, or else at the top level.
    Place(Option<ProcessId>),
    Context,
}

struct Drawing<'a> {
    analysed: &'a Analysed<'a>,
    builder: Builder<Key>,
    races: FxHashMap<ProcessId, Mark>,
    /// What each output gives away.
    leaks: FxHashMap<ProcessId, Vec<BinderId>>,
    threads: FxHashMap<ProcessId, Option<ProcessId>>,
}

pub(crate) fn draw(analysed: &Analysed) -> Picture {
    let mut leaks: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (&binder, leak) in &analysed.leaks {
        leak.place.into_iter().for_each(|output| leaks.entry(output).or_default().push(binder));
    }
    let races = builder::races(analysed);
    let mut drawing = Drawing { analysed, builder: Builder::new(), races, leaks, threads: FxHashMap::default() };
    for system in &analysed.systems {
        let (exposed, patterns) = (exposed(system), patterns(analysed, system));
        let mut offered: BTreeMap<ProcessId, Vec<ActionId>> = BTreeMap::new();
        for action in system.model.actions.ids().filter(|&action| system.facts.is_offered(action)) {
            system.process(action).into_iter().for_each(|process| offered.entry(process).or_default().push(action));
        }
        for (process, mut actions) in offered {
            analysed.interrupt();
            let is_message =
                matches!(analysed.document.prefix(process), Some(Prefix::Output { .. } | Prefix::Input { .. }));
            actions.retain(|&action| is_message || patterns.contains(&system.model.actions[action].kind));
            if !actions.is_empty() {
                drawing.message(system, process, &actions, actions.iter().any(|action| exposed.contains(action)));
            }
        }
    }
    drawing.calls();
    drawing.builder.finish(PictureKind::Channels)
}

/// The actions that may meet the context.
fn exposed(system: &AnalysedSystem) -> FxHashSet<ActionId> {
    let of_context: Vec<_> = system.model.actions.ids().filter(|&action| !system.model.is_own(action)).collect();
    system.facts.partners(&of_context).into_iter().collect()
}

/// The kinds of action that drive a step to take messages, as a join pattern does. Each parameter is a channel.
fn patterns(analysed: &Analysed, system: &AnalysedSystem) -> FxHashSet<KindId> {
    let prefix = |action| analysed.document.prefix(system.process(action)?);
    let outputs = system.model.actions.iter().filter(|&(id, _)| matches!(prefix(id), Some(Prefix::Output { .. })));
    let outputs: FxHashSet<_> = outputs.map(|(_, action)| action.kind).collect();
    let rules = system.model.rules.values().filter_map(|rule| rule.components.split_first());
    rules
        .filter(|(_, others)| others.iter().any(|component| outputs.contains(&component.kind)))
        .map(|(driver, _)| driver.kind)
        .collect()
}

impl Drawing<'_> {
    fn message(&mut self, system: &AnalysedSystem, process: ProcessId, actions: &[ActionId], is_exposed: bool) {
        let (analysed, document) = (self.analysed, &self.analysed.document);
        let is_output = matches!(document.prefix(process), Some(Prefix::Output { .. }));
        let (race, leaked) = (self.races.get(&process).copied(), self.leaks.remove(&process).unwrap_or_default());
        let party = self.party(process);
        if self.builder.is_full() && race.is_none() && leaked.is_empty() {
            return;
        }
        let range = Some(document.focus(process));
        let text = excerpt(document, document.focus(process));
        let origins = self.subjects(system, process, actions);
        let is_chosen = origins.iter().any(|&origin| system.model.origins[origin].kind == OriginKind::Context);
        // A channel that the context picks can be any name that it knows. One node says that better than an arrow to each.
        let is_covered = |origin: OriginId| {
            system.model.origins[origin].kind == OriginKind::Public
                || system.binder(origin).is_some_and(|binder| analysed.leaks.contains_key(&binder))
        };
        let origins: Vec<_> = origins.into_iter().filter(|&it| !is_chosen || !is_covered(it)).collect();
        let keys = sorted(origins.iter().map(|&origin| key(system, origin)));
        let is_sealed =
            |origin| system.model.context.as_ref().is_some_and(|it| it.sealed.binary_search(origin).is_ok());
        let sealed = sorted(origins.iter().filter(|it| is_output && is_sealed(it)).map(|&it| key(system, it)));
        // A leak is drawn only on the channel that it was found to take.
        let way_out = |binder| {
            let leak = &analysed.leaks[binder];
            leak.finding
                .subject
                .map(|subject| key(&leak.system, subject))
                .filter(|key| keys.contains(key))
                .unwrap_or(Key::Chosen)
        };
        let leaked: Vec<_> =
            leaked.iter().map(|it| (way_out(it), *it, Mark::leak(analysed.surely_leaks(*it)))).collect();
        for &key in &keys {
            let channel = self.channel(key);
            let is_heard = is_exposed && self.is_known(key) && sealed.binary_search(&key).is_err();
            let context = is_heard.then(|| self.builder.node(Key::Context, Node::context));
            if is_output {
                let leaked = leaked.iter().filter(|leak| leak.0 == key);
                let mark = leaked.clone().map(|leak| leak.2).max();
                self.builder.edge(Edge { mark, ..Edge::new(party, channel, &text, range) });
                let Some(context) = context else { continue };
                for &(_, binder, mark) in leaked {
                    let label = format!("{} {}", document.name(binder), mark.words());
                    self.builder.edge(Edge { mark: Some(mark), ..Edge::new(channel, context, label, range) });
                }
                if mark.is_none() {
                    self.builder.edge(Edge::new(channel, context, "", None).aside());
                }
            } else {
                let label = race.map_or_else(|| text.clone(), |race| format!("{text}: {}", race.words()));
                self.builder.edge(Edge { mark: race, ..Edge::new(channel, party, label, range) });
                context
                    .into_iter()
                    .for_each(|context| self.builder.edge(Edge::new(context, channel, "", None).aside()));
            }
        }
    }

    /// The channels of a message, or its places if it is local.
    fn subjects(&self, system: &AnalysedSystem, process: ProcessId, actions: &[ActionId]) -> Vec<OriginId> {
        let document = &self.analysed.document;
        let count = if document.sent(process).is_empty() { usize::MAX } else { 1 };
        let subjects = |&action: &ActionId| {
            system.model.actions[action].params.iter().take(count).map(move |&operand| Probe { action, operand })
        };
        let values = match document.channel(process) {
            Some(channel) => system.map.values_of_use(document.program, channel),
            None => actions.iter().flat_map(subjects).map(Value::Probe).collect(),
        };
        let origins = values.into_iter().flat_map(|value| system.origins(value));
        // Nothing can be sent on a term or a path.
        origins
            .filter(|&origin| system.model.constructor_of(origin).is_none())
            .filter(|&origin| !matches!(system.map.origin(origin), OriginSource::Path(_)))
            .collect()
    }

    fn is_private(&self, binder: BinderId) -> bool {
        self.analysed.document.program.binders[binder].kind.is_restriction()
    }

    fn is_known(&self, channel: Key) -> bool {
        !matches!(channel, Key::Name(binder) if self.is_private(binder) && !self.analysed.leaks.contains_key(&binder))
    }

    fn channel(&mut self, key: Key) -> usize {
        if let Some(node) = self.builder.find(&key) {
            return node;
        }
        let (analysed, document) = (self.analysed, &self.analysed.document);
        let node = match key {
            Key::Name(binder) => {
                let (name, range) = (document.name(binder).to_string(), Some(document.source.binder_range(binder)));
                let mark = analysed.leaks.get(&binder).map(|leak| Mark::leak(leak.trace.is_some()));
                let (kind, detail) = match (self.is_private(binder), analysed.has_context()) {
                    (true, _) => (NodeKind::PrivateChannel, mark.map_or("", Mark::words)),
                    (false, true) => (NodeKind::PublicChannel, "public"),
                    (false, false) => (NodeKind::PublicChannel, ""),
                };
                Node { mark, detail: detail.into(), ..Node::new(kind, name, range) }
            }
            Key::Place(Some(ambient)) => {
                let range = document.focus(ambient);
                Node::new(NodeKind::PrivateChannel, format!("in `{}[]`", excerpt(document, range)), Some(range))
            }
            Key::Place(None) => Node::new(NodeKind::PublicChannel, "at the top level", None),
            _ => Node::new(NodeKind::PublicChannel, "the context's choice", None),
        };
        self.builder.node(key, || node)
    }

    /// A definition that is one thread goes by its name, and any other thread by its text.
    fn party(&mut self, process: ProcessId) -> usize {
        let document = &self.analysed.document;
        let thread = self.thread(process).unwrap_or(process);
        self.builder.node(Key::Thread(thread), || {
            let (program, source) = (document.program, document.source);
            let is_whole = program.ancestors(thread).all(|it| !matches!(program.processes[it], Process::Parallel(_)));
            let name = |definition| format!("`{}`", source.definition_name(definition));
            match program.definition_around(thread) {
                Some(it) if is_whole => Node::new(NodeKind::Process, name(it), Some(source.definition_name_range(it))),
                definition => {
                    let range = source.process_range(thread);
                    let detail = definition.map(|it| format!("in {}", name(it))).unwrap_or_default();
                    Node { detail, ..Node::new(NodeKind::Process, excerpt(document, range), Some(range)) }
                }
            }
        })
    }

    /// The outermost process around this one that does more than arrange others, or else the innermost rule.
    fn thread(&mut self, process: ProcessId) -> Option<ProcessId> {
        let program = self.analysed.document.program;
        let outwards = std::iter::successors(Some(process), |&it| program.parent(it));
        let unknown: Vec<_> = outwards.take_while(|it| !self.threads.contains_key(it)).collect();
        for &inner in unknown.iter().rev() {
            let is_rule = !self.analysed.document.pattern(inner).is_empty();
            let outer = program.parent(inner).and_then(|parent| self.threads[&parent]).filter(|_| !is_rule);
            let arranges = matches!(
                program.processes[inner],
                Process::Parallel(_) | Process::Restriction { .. } | Process::Ambient { .. }
            );
            self.threads.insert(inner, outer.or((!arranges).then_some(inner)));
        }
        self.threads[&process]
    }

    /// Joins each thread to the definitions that it goes on as.
    fn calls(&mut self) {
        let document = &self.analysed.document;
        let mut parties: FxHashMap<DefinitionId, Vec<usize>> = FxHashMap::default();
        for process in document.program.processes.ids() {
            let Some(node) = self.builder.find(&Key::Thread(process)) else { continue };
            document
                .program
                .definition_around(process)
                .into_iter()
                .for_each(|it| parties.entry(it).or_default().push(node));
        }
        for call in document.program.processes.ids() {
            let Some((callee, _)) = document.program.callee(call).filter(|_| !self.builder.is_full()) else { continue };
            let Some(caller) = self.thread(call).and_then(|it| self.builder.find(&Key::Thread(it))) else { continue };
            for &party in parties.get(&callee).into_iter().flatten().filter(|&&party| party != caller) {
                self.builder.edge(Edge::new(caller, party, "calls", Some(document.focus(call))).aside());
            }
        }
    }
}

fn key(system: &AnalysedSystem, origin: OriginId) -> Key {
    match system.map.origin(origin) {
        OriginSource::Name(binder) => Key::Name(binder),
        OriginSource::Ambient(ambient) => Key::Place(Some(ambient)),
        OriginSource::TopLevel => Key::Place(None),
        _ => Key::Chosen,
    }
}
