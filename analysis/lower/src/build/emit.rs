//! Numbers the points, actions and slots of a finished draft, and fills in the source map.

use mobilens_model::{Action, ActionId, Context, Guard, Id, Model, Point, PointId, Probe, Role, Spawn, Table};
use mobilens_resolve::{BinderId, ProcessId};

use super::draft::{Atom, Condition, Contest, Draft, Launch, Node, NodeId, NodeRole, Step, Variable};
use super::frame::Frame;
use super::live::Liveness;
use crate::map::{Feed, Multimap};
use crate::{ActionSource, AmbientStep, Cause, PointSource, SourceMap, Value};

/// For each name that an assertion reads at a process, one probe for each of that process's actions, in order.
pub(super) type Probes = Multimap<(ProcessId, BinderId), Probe>;

pub(super) fn emit(mut draft: Draft) -> (Model, SourceMap, Probes) {
    let (model, map) = (std::mem::take(&mut draft.model), std::mem::take(&mut draft.map));
    let liveness = Liveness::new(&draft);
    let mut ids = draft.nodes.map(|_| None);
    let mut first_action = 0;
    for (point, &node) in liveness.nodes.iter().enumerate() {
        ids[node] = Some((PointId::new(point), ActionId::new(first_action)));
        first_action += draft.nodes[node].steps.len();
    }

    let mut emitter = Emitter { draft: &draft, liveness: &liveness, ids, model, map, probes: Probes::default() };
    liveness.nodes.iter().for_each(|&node| emitter.point(node));
    let top = Frame::new(false, &[], Vec::new(), &[]);
    emitter.model.start = emitter.spawns(&draft.start, &top, None);
    if let Some((names, start)) = &draft.context {
        emitter.model.context = Some(Context {
            names: *names,
            start: emitter.spawns(start, &top, None),
            sealed: draft.sealed.iter().copied().collect(),
        });
    }

    let Emitter { model, mut map, probes, .. } = emitter;
    map.origins.iter().for_each(|(origin, &source)| map.origins_by_source.insert(source, origin));
    (model, map, probes)
}

struct Emitter<'a> {
    draft: &'a Draft,
    liveness: &'a Liveness,
    /// The point of each node that is launched, and its first action.
    ids: Table<NodeId, Option<(PointId, ActionId)>>,
    model: Model,
    map: SourceMap,
    probes: Probes,
}

impl Emitter<'_> {
    fn point(&mut self, id: NodeId) {
        let (node, slots) = (&self.draft.nodes[id], &self.liveness.variables[id]);
        let frame = Frame::new(node.located, slots, Vec::new(), &[]);
        let role = match node.role {
            NodeRole::Plain(role) => role,
            NodeRole::Ambient { identity, name } => {
                Role::Ambient { identity: frame.operand(identity), name: frame.operand(name) }
            }
        };
        let actions = node.steps.iter().map(|step| self.action(node, slots, step)).collect();
        self.map.points.push(node.source);
        self.model.points.push(Point {
            role,
            slots: (usize::from(node.located) + slots.len()) as u32,
            located: node.located,
            of_context: node.source == PointSource::Context,
            actions,
        });
    }

    fn action(&mut self, node: &Node, slots: &[Variable], step: &Step) -> ActionId {
        let id = self.model.actions.next_id();
        let mut read = Vec::new();
        if !step.copies.is_empty() {
            read.extend(self.draft.terms.variables(self.liveness.read_by(step)));
            read.sort_unstable();
        }
        let live_copies = step.copies.iter().filter(|(_, marker)| read.binary_search(marker).is_ok());
        let (fresh, markers) =
            live_copies.filter_map(|&(copy, marker)| Some((self.draft.copies[copy].site?, marker))).unzip();
        let mut frame = Frame::new(node.located, slots, markers, &step.binds);
        step.matches.iter().for_each(|it| frame.add_match(&self.draft.terms, it));
        if !self.draft.terms.table.is_empty() {
            self.liveness.read_by(step).for_each(|atom| frame.build(&self.draft.terms, atom));
        }

        self.map_action(id, node, step, &frame);
        let guard =
            |it: &Condition| Guard { left: frame.operand(it.left), right: frame.operand(it.right), equal: it.equal };
        let action = Action {
            works: frame.works.clone(),
            otherwise: step.otherwise,
            point: self.model.points.next_id(),
            kind: step.kind,
            fresh,
            guards: step.guards.iter().map(guard).collect(),
            params: frame.operands(&step.params),
            stays: step.stays,
            spawns: self.spawns(&step.launches, &frame, Some(id)),
            learns: frame.operands(&step.learns),
            repeats: step.repeats,
            is_approximate: step.is_approximate,
            may_be_server: step.may_be_server,
            contest: match step.contest {
                Contest::None => None,
                Contest::Own => Some(id),
                Contest::WithPrevious => Some(ActionId(id.0 - 1)),
            },
        };
        self.model.actions.push(action)
    }

    fn spawns(&mut self, launches: &[Launch], frame: &Frame, launched_by: Option<ActionId>) -> Vec<Spawn> {
        let spawn = |launch: &Launch| {
            let (point, first_action) = self.ids[launch.node]?;
            if let Some(call) = launch.call.filter(|_| self.draft.nodes[launch.node].steps[0].repeats) {
                let cause = Cause::Call { call: call.process, launched_by, recursive: call.recursive };
                self.map.causes.insert(first_action, cause);
            }
            let passed = self.liveness.variables[launch.node].iter().map(|&variable| launch.renaming.of(variable));
            Some(Spawn { point, args: launch.place.into_iter().chain(passed).map(|arg| frame.operand(arg)).collect() })
        };
        launches.iter().filter_map(spawn).collect()
    }

    fn map_action(&mut self, action: ActionId, node: &Node, step: &Step, frame: &Frame) {
        let probe = |atom| Probe { action, operand: frame.operand(atom) };
        self.map.actions.push(step.source);
        if let ActionSource::Prefix(process) | ActionSource::Ambient(process, AmbientStep::Present) = step.source {
            self.map.actions_by_process.insert(process, action);
            step.probed.iter().for_each(|&(name, atom)| self.probes.insert((process, name), probe(atom)));
        }
        for &(name, position) in &step.uses {
            self.map.use_probes.insert(name, probe(step.params[position]));
        }
        step.written.iter().for_each(|&atom| self.map.written.insert(action, frame.operand(atom)));
        let matched = step.matches.iter().flat_map(|it| &it.variables);
        for &variable in node.params.iter().chain(matched).chain(&step.binds) {
            self.map.feeds.insert(variable.holder(), Feed::Value(Value::Probe(probe(Atom::Variable(variable)))));
        }
        for mut cause in step.causes.iter().copied() {
            if let Cause::Call { launched_by, .. } = &mut cause {
                *launched_by = Some(action);
            }
            self.map.causes.insert(action, cause);
        }
    }
}
