//! Ambients, each drawn where it starts, with an arrow for each move that it may make. Where moves and messages
//! go by channels, the action that waits for one is a box of its own, and the arrow points at that.

use std::collections::VecDeque;

use mobilens_db::{Analysed, AnalysedSystem};
use mobilens_lower::{ActionSource, AmbientStep, ContextAction};
use mobilens_model::{ActionId, Operand, OriginId, PointId, Probe, Role, sorted};
use mobilens_report::Quote;
use mobilens_resolve::{ProcessId, Root};
use rustc_hash::FxHashMap;

use crate::builder::{self, Builder, excerpt};
use crate::graph::{Edge, Mark, Node, NodeKind, Picture, PictureKind};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// The position of a system, and a place of its model.
    Place(usize, OriginId),
    /// The node of a place, and an action that waits there for a partner.
    Counterpart(usize, ProcessId),
    Context,
}

struct Drawing<'a, 'b> {
    analysed: &'a Analysed<'a>,
    system: &'a AnalysedSystem<'a>,
    builder: &'b mut Builder<Key>,
    /// The node in which the threads of each point start. For an ambient, that is its own node.
    homes: FxHashMap<PointId, usize>,
}

pub(crate) fn draw(analysed: &Analysed) -> Picture {
    let mut builder = Builder::new();
    if has_ambients(analysed) {
        let races = builder::races(analysed);
        for (position, system) in analysed.systems.iter().enumerate() {
            let mut drawing = Drawing { analysed, system, builder: &mut builder, homes: FxHashMap::default() };
            drawing.nest(position);
            for (&point, &node) in &drawing.homes {
                let is_ambient = matches!(system.model.points[point].role, Role::Ambient { .. });
                let Some(&race) = system.process_at(point).and_then(|it| races.get(&it)).filter(|_| is_ambient) else {
                    continue;
                };
                let node = &mut drawing.builder.nodes[node];
                (node.mark, node.detail) = (Some(race), race.words().into());
            }
            drawing.counterparts();
            drawing.moves();
            drawing.messages();
            drawing.leaks();
        }
    }
    builder.finish(PictureKind::Ambients)
}

pub(crate) fn has_ambients(analysed: &Analysed) -> bool {
    let mut points = analysed.systems.iter().flat_map(|system| system.model.points.values());
    points.any(|point| !point.of_context && matches!(point.role, Role::Ambient { .. }))
}

/// The origin of an operand that has only one.
fn origin(operand: Operand) -> Option<OriginId> {
    match operand {
        Operand::Const(origin) | Operand::Made { origin, .. } => Some(origin),
        Operand::Slot(_) | Operand::Known => None,
    }
}

impl Drawing<'_, '_> {
    /// Follows who starts whom. A thread starts where its starter is, unless it names another place.
    fn nest(&mut self, position: usize) {
        let (model, document) = (self.system.model, &self.analysed.document);
        let title = match self.system.root {
            Root::Definition(definition) => document.definition_link(definition).to_string(),
            _ => "top level".to_owned(),
        };
        let Some(top) = model.start.iter().find_map(|spawn| origin(*spawn.args.first()?)) else { return };
        let top = self.builder.node(Key::Place(position, top), || Node::new(NodeKind::Process, title, None));
        let mut pending: VecDeque<_> = model.start.iter().map(|spawn| (spawn, top)).collect();
        while let Some((spawn, starter)) = pending.pop_front() {
            if self.homes.contains_key(&spawn.point) {
                continue;
            }
            let point = &model.points[spawn.point];
            let named = spawn.args.first().filter(|_| point.located).and_then(|&place| origin(place));
            let place = named.and_then(|place| self.builder.find(&Key::Place(position, place))).unwrap_or(starter);
            let is_reached = point.actions.iter().any(|&action| self.system.facts.is_offered(action));
            let home = match point.role {
                Role::Ambient { identity, name } if is_reached => origin(identity).map(|identity| {
                    let node = Node { parent: Some(place), ..self.ambient(spawn.point, name) };
                    self.builder.node(Key::Place(position, identity), || node)
                }),
                _ => None,
            };
            self.homes.insert(spawn.point, home.unwrap_or(place));
            let spawns = point.actions.iter().flat_map(|&action| &model.actions[action].spawns);
            pending.extend(spawns.map(|spawn| (spawn, place)));
        }
    }

    /// An ambient goes by the one name that it can have, or else by what is written.
    fn ambient(&self, point: PointId, name: Operand) -> Node {
        let (system, document) = (self.system, &self.analysed.document);
        let range = system.process_at(point).map(|ambient| document.focus(ambient));
        let probe = system.model.points[point].actions.first().map(|&action| Probe { action, operand: name });
        let names = probe.map(|probe| system.facts.origins(probe)).unwrap_or_default();
        let binder = if let [name] = names[..] { system.binder(name) } else { None };
        let written = || range.map(|range| excerpt(document, range)).unwrap_or_default().replace('[', "");
        let name = binder.map_or_else(written, |binder| document.source.binder_name(binder).to_owned());
        Node::new(NodeKind::Ambient, if name.is_empty() { "[ ]".into() } else { format!("`{name}`") }, range)
    }

    fn counterparts(&mut self) {
        let (system, document) = (self.system, &self.analysed.document);
        for action in system.model.actions.ids().filter(|&action| system.facts.is_offered(action)) {
            let process = system.process(action).filter(|&it| document.is_counterpart(it));
            let Some((home, process)) = self.home(action).zip(process) else { continue };
            let range = document.focus(process);
            let node =
                || Node { parent: Some(home), ..Node::new(NodeKind::Process, excerpt(document, range), Some(range)) };
            self.builder.node(Key::Counterpart(home, process), node);
        }
    }

    fn counterpart(&self, action: ActionId) -> Option<usize> {
        self.builder.find(&Key::Counterpart(self.home(action)?, self.system.process(action)?))
    }

    fn moves(&mut self) {
        let document = &self.analysed.document;
        let mut moves = Vec::new();
        for sides in self.system.facts.meetings() {
            let Some((drivers, others)) = sides.split_first() else { continue };
            let homes = |step| {
                sorted(others.iter().flatten().filter(|&&it| self.step(it) == Some(step)).map(|&it| self.home(it)))
            };
            // What moves, or merges, goes to a host. With no host it is opened, from where the capability is.
            let changed = [homes(AmbientStep::Move), homes(AmbientStep::Dissolve)].concat();
            let mut hosts = homes(AmbientStep::Present);
            let partners = sorted(others.iter().take(1).flatten().map(|&it| self.counterpart(it)));
            if partners.iter().any(Option::is_some) {
                // The context's share has no box, so the host stands for it.
                hosts.retain(|_| partners.contains(&None));
                hosts.extend(partners.into_iter().filter(Option::is_some));
            }
            let opens = hosts.is_empty();
            for &driver in drivers.iter().filter(|_| !changed.is_empty()) {
                self.analysed.interrupt();
                let (opener, process) = (vec![self.home(driver)], self.system.process(driver));
                let (sources, targets) = if opens { (&opener, &changed) } else { (&changed, &hosts) };
                let pairs = sources.iter().flat_map(|&source| targets.iter().map(move |&target| (source, target)));
                let room = builder::MOST_COLLECTED.saturating_sub(moves.len());
                moves.extend(pairs.take(room).map(|pair| (process.is_none(), process, opens, pair)));
            }
        }
        for (_, process, opens, (source, target)) in sorted(moves) {
            let range = process.map(|process| document.focus(process));
            let edge = match (range, source, target) {
                (Some(range), Some(source), _) => {
                    let edge = Edge::new(source, self.or_context(target), excerpt(document, range), Some(range));
                    Edge { is_faint: target.is_none(), ..edge }
                }
                (None, _, Some(target)) if opens => Edge::new(self.or_context(None), target, "can open", None).aside(),
                (None, Some(mover), _) => Edge::new(self.or_context(None), mover, "can move", None).aside(),
                (_, None, Some(target)) => {
                    let is_place = matches!(self.builder.nodes.get_index(target), Some((Key::Place(..), _)));
                    Edge::new(self.or_context(None), target, if is_place { "can enter" } else { "can use" }, range)
                        .aside()
                }
                (_, None, None) => continue,
            };
            self.builder.edge(edge);
        }
    }

    /// Messages on channels. An output that leaks has its arrow to the context from [`Self::leaks`].
    fn messages(&mut self) {
        let (system, document) = (self.system, &self.analysed.document);
        let leaking = sorted(self.analysed.leaks.values().filter_map(|leak| leak.place));
        let output = |action| system.process(action).filter(|&it| document.channel(it).is_some());
        let is_sent = |action| system.map.action(action) == ActionSource::Context(ContextAction::Send);
        let mut messages = Vec::new();
        for sides in system.facts.meetings() {
            let [senders, receivers, ..] = &sides[..] else { continue };
            let receivers = sorted(receivers.iter().map(|&it| self.counterpart(it)));
            for &sender in senders.iter().filter(|&&it| output(it).is_some() || is_sent(it)) {
                self.analysed.interrupt();
                let (from, room) = (self.home(sender).zip(output(sender)), builder::MOST_COLLECTED - messages.len());
                messages.extend(receivers.iter().take(room).map(|&receiver| (from, receiver)));
            }
        }
        for (from, receiver) in sorted(messages) {
            let edge = match (from, receiver) {
                (Some((_, output)), None) if leaking.binary_search(&output).is_ok() => continue,
                (Some((home, output)), _) => {
                    let range = document.focus(output);
                    let edge = Edge::new(home, self.or_context(receiver), excerpt(document, range), Some(range));
                    Edge { is_faint: receiver.is_none(), ..edge }
                }
                (None, Some(input)) => Edge::new(self.or_context(None), input, "can send", None).aside(),
                (None, None) => continue,
            };
            self.builder.edge(edge);
        }
    }

    fn leaks(&mut self) {
        let document = &self.analysed.document;
        for (&binder, leak) in self.analysed.leaks.iter().filter(|(_, leak)| leak.system.root == self.system.root) {
            let home = leak.finding.outputs.first().and_then(|&output| self.home(output));
            let Some((home, output)) = home.zip(leak.place) else { continue };
            let (mark, range) = (Mark::leak(leak.trace.is_some()), document.focus(output));
            let label = format!("{}: {} {}", excerpt(document, range), document.name(binder), mark.words());
            let context = self.or_context(None);
            self.builder.edge(Edge { mark: Some(mark), ..Edge::new(home, context, label, Some(range)) });
        }
    }

    fn step(&self, action: ActionId) -> Option<AmbientStep> {
        match self.system.map.action(action) {
            ActionSource::Ambient(_, step) | ActionSource::Context(ContextAction::Ambient(step)) => Some(step),
            _ => None,
        }
    }

    /// The node in which an action's thread starts. An action of the context has none.
    fn home(&self, action: ActionId) -> Option<usize> {
        self.homes.get(&self.system.model.actions[action].point).copied()
    }

    fn or_context(&mut self, node: Option<usize>) -> usize {
        node.unwrap_or_else(|| self.builder.node(Key::Context, Node::context))
    }
}
