//! Numbers the points, actions and slots of a finished draft, and fills in the source map.

mod frame;
mod idleness;
mod liveness;

use mobilens_model::{Action, ActionId, Context, Guard, Id, Model, Point, PointId, Probe, Role, Spawn, Table};
use mobilens_resolve::{BinderId, ProcessId};

use self::frame::Frame;
use self::idleness::Idleness;
use self::liveness::Liveness;
use crate::draft::{
    Contest, Draft, DraftAction, DraftGuard, DraftOperand, DraftPoint, DraftPointId, DraftRole, DraftSpawn, Variable,
};
use crate::map::{Feed, SourceMap, Value};
use crate::multimap::Multimap;
use crate::sources::{ActionSource, AmbientStep, Cause, PointSource};

/// For each name that an assertion reads at a process, one probe for each of that process's actions, in order.
pub(crate) type Probes = Multimap<(ProcessId, BinderId), Probe>;

pub(crate) fn emit(mut draft: Draft) -> (Model, SourceMap, Probes) {
    let (model, map) = (std::mem::take(&mut draft.model), std::mem::take(&mut draft.map));
    let liveness = Liveness::new(&draft);
    let mut ids = draft.points.map(|_| None);
    let mut first_action = 0;
    for (position, &point) in liveness.points.iter().enumerate() {
        ids[point] = Some((PointId::new(position), ActionId::new(first_action)));
        first_action += draft.points[point].actions.len();
    }

    let mut emitter = Emitter { draft: &draft, liveness: &liveness, ids, model, map, probes: Probes::default() };
    let mut idleness = Idleness::new(&draft);
    liveness.points.iter().for_each(|&point| emitter.point(point, idleness.is_idle(point)));
    let top = Frame::new(false, &[], Vec::new(), &[]);
    emitter.model.start = emitter.spawns(&draft.start, &top, None);
    if let Some((names, start)) = &draft.context {
        emitter.model.context = Some(Context {
            names: *names,
            start: emitter.spawns(start, &top, None),
            sealed: draft.sealed.iter().copied().collect(),
            is_network: draft.context_is_network,
        });
    }

    let Emitter { model, mut map, probes, .. } = emitter;
    map.origins.iter().for_each(|(origin, &source)| map.origins_by_source.insert(source, origin));
    (model, map, probes)
}

struct Emitter<'a> {
    draft: &'a Draft,
    liveness: &'a Liveness,
    /// For each point that is spawned, its id in the model and that of its first action.
    ids: Table<DraftPointId, Option<(PointId, ActionId)>>,
    model: Model,
    map: SourceMap,
    probes: Probes,
}

impl Emitter<'_> {
    fn point(&mut self, id: DraftPointId, is_idle: bool) {
        let (point, slots) = (&self.draft.points[id], &self.liveness.variables[id]);
        let frame = Frame::new(point.located, slots, Vec::new(), &[]);
        let role = match point.role {
            DraftRole::Plain(role) => role,
            DraftRole::Ambient { identity, name } => {
                Role::Ambient { identity: frame.operand(identity), name: frame.operand(name) }
            }
        };
        let actions = point.actions.iter().map(|action| self.action(point, slots, action)).collect();
        self.map.points.push(point.source);
        self.model.points.push(Point {
            role,
            slots: (usize::from(point.located) + slots.len()) as u32,
            located: point.located,
            of_context: point.source == PointSource::Context,
            is_idle,
            actions,
        });
    }

    fn action(&mut self, point: &DraftPoint, slots: &[Variable], action: &DraftAction) -> ActionId {
        let id = self.model.actions.next_id();
        let mut read = Vec::new();
        if !action.copies.is_empty() {
            read.extend(self.draft.terms.variables(self.liveness.read_by(action)));
            read.sort_unstable();
        }
        let live_copies = action.copies.iter().filter(|(_, marker)| read.binary_search(marker).is_ok());
        let (fresh, markers) =
            live_copies.filter_map(|&(copy, marker)| Some((self.draft.copies[copy].site?, marker))).unzip();
        let mut frame = Frame::new(point.located, slots, markers, &action.binds);
        action.matches.iter().for_each(|it| frame.add_match(&self.draft.terms, it));
        if !self.draft.terms.table.is_empty() {
            self.liveness.read_by(action).for_each(|operand| frame.build(&self.draft.terms, operand));
        }

        self.map_action(id, point, action, &frame);
        let guard =
            |it: &DraftGuard| Guard { left: frame.operand(it.left), right: frame.operand(it.right), equal: it.equal };
        let emitted = Action {
            otherwise: action.otherwise,
            point: self.model.points.next_id(),
            kind: action.kind,
            fresh,
            guards: action.guards.iter().map(guard).collect(),
            params: frame.operands(&action.params),
            stays: action.stays,
            spawns: self.spawns(&action.spawns, &frame, Some(id)),
            learns: frame.operands(&action.learns),
            repeats: action.repeats,
            is_approximate: action.is_approximate,
            may_be_server: action.may_be_server,
            written_as: match action.source {
                ActionSource::Prefix(process) => self.map.actions_of(process).first().copied().unwrap_or(id),
                _ => id,
            },
            contest: match action.contest {
                Contest::None => None,
                Contest::Own => Some(id),
                Contest::WithPrevious => Some(ActionId(id.0 - 1)),
            },
            works: frame.works,
        };
        self.model.actions.push(emitted)
    }

    fn spawns(&mut self, spawns: &[DraftSpawn], frame: &Frame, launched_by: Option<ActionId>) -> Vec<Spawn> {
        let emit = |spawn: &DraftSpawn| {
            let (point, first_action) = self.ids[spawn.point]?;
            if let Some(call) = spawn.call.filter(|_| self.draft.points[spawn.point].actions[0].repeats) {
                let cause = Cause::Call { call: call.process, launched_by, recursive: call.recursive };
                self.map.causes.insert(first_action, cause);
            }
            let passed = self.liveness.variables[spawn.point].iter().map(|&variable| spawn.renaming.of(variable));
            Some(Spawn { point, args: spawn.place.into_iter().chain(passed).map(|arg| frame.operand(arg)).collect() })
        };
        let mut emitted = Vec::with_capacity(spawns.len());
        emitted.extend(spawns.iter().filter_map(emit));
        emitted
    }

    fn map_action(&mut self, id: ActionId, point: &DraftPoint, action: &DraftAction, frame: &Frame) {
        let probe = |operand| Probe { action: id, operand: frame.operand(operand) };
        self.map.actions.push(action.source);
        let own = match action.source {
            ActionSource::Prefix(process) | ActionSource::Ambient(process, AmbientStep::Present) => Some(process),
            _ => None,
        };
        let calls = action.first_of.iter().map(|(call, probed)| (*call, probed));
        for (process, probed) in own.map(|process| (process, &action.probed)).into_iter().chain(calls) {
            self.map.actions_by_process.insert(process, id);
            probed.iter().for_each(|&(name, operand)| self.probes.insert((process, name), probe(operand)));
        }
        for &(name, position) in &action.uses {
            self.map.use_probes.insert(name, probe(action.params[position as usize]));
        }
        action.written.iter().for_each(|&operand| self.map.written.insert(id, frame.operand(operand)));
        let matched = action.matches.iter().flat_map(|it| &it.variables);
        for &variable in point.params.iter().chain(matched).chain(&action.binds) {
            self.map
                .feeds
                .insert(variable.holder(), Feed::Value(Value::Probe(probe(DraftOperand::Variable(variable)))));
        }
        for mut cause in action.causes.iter().copied() {
            if let Cause::Call { launched_by, .. } = &mut cause {
                *launched_by = Some(id);
            }
            self.map.causes.insert(id, cause);
        }
    }
}
