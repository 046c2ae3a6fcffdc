//! The context's lone moves, told apart by what they start and teach.

use mobilens_execute::{Thread, Value, standing_name};
use mobilens_model::{ActionId, Claim, KindId, Model, Operand, OriginId, PointId, Role, Table};

use crate::cone::Cone;
use crate::goal::Goal;

pub(super) struct Repertoire<'a> {
    pub model: &'a Model,
    pub cone: &'a Cone,
    /// The point of the threads through which the context acts, one in each place that it holds.
    pub agent: PointId,
    /// It makes an ambient with an agent in it.
    pub make: ActionId,
    /// Whether `make` picks a name.
    pub names_ambients: bool,
    /// It starts to follow the path that it picks.
    pub follow: Option<ActionId>,
    /// Each builds a path of one move, to the name that it picks.
    pub builds: Vec<ActionId>,
    /// It builds a path from the two that it picks.
    pub join: Option<ActionId>,
    /// The name of an ambient whose name does not matter.
    pub anonymous: Value,
    /// The origins of the names of the ambients that the goal looks for.
    pub sought: Vec<OriginId>,
    /// For each kind of action, the parameters that name an ambient.
    naming: Table<KindId, Vec<(usize, Whereabouts)>>,
}

/// Where the ambient stands that an action names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Whereabouts {
    /// It is in the place of the action's thread.
    Here,
    /// It is further out.
    Around,
}

impl<'a> Repertoire<'a> {
    /// Returns `None` unless the context makes ambients, and can matter to the goal.
    pub fn of(model: &'a Model, cone: &'a Cone, goal: &Goal) -> Option<Self> {
        let agent = model.context.as_ref()?.start.first().filter(|spawn| cone.matters[spawn.point])?.point;
        let spawns = |action: ActionId| model.actions[action].spawns.iter();
        let picks = |action| spawns(action).flat_map(|it| &it.args).filter(|&&arg| arg == Operand::Known).count();
        let starts =
            |action, is_wanted: fn(Role) -> bool| spawns(action).any(|it| is_wanted(model.points[it.point].role));
        let actions = || model.points[agent].actions.iter().copied();
        let building = |operands| {
            actions().filter(move |&action| starts(action, |role| role == Role::Data) && picks(action) == operands)
        };
        let make = actions().find(|&action| starts(action, |role| matches!(role, Role::Ambient { .. })))?;
        Some(Self {
            model,
            cone,
            agent,
            make,
            names_ambients: picks(make) > 0,
            follow: actions().find(|&action| starts(action, |role| role == Role::Transient)),
            builds: building(1).collect(),
            join: building(2).next(),
            anonymous: standing_name(model)?,
            sought: match goal {
                Goal::Breach(Claim::Never { inner, outer }) => [&inner[..], outer].concat(),
                _ => Vec::new(),
            },
            naming: naming_parameters(model, spawns(make).map(|spawn| spawn.point)),
        })
    }

    /// The names of the ambients that the thread waits for.
    pub fn awaited_by<'s>(&'s self, thread: &'s Thread) -> impl Iterator<Item = (Value, Whereabouts)> {
        let model = self.model;
        model.points[thread.point].actions.iter().flat_map(move |&id| {
            let (action, read) = (&model.actions[id], move |operand| thread.read(model, id, operand));
            self.naming[action.kind].iter().filter_map(move |&(at, found)| Some((read(action.params[at])?, found)))
        })
    }

    /// The value that a thread waits on or, if it is data, stands for.
    pub fn subject_of(&self, thread: &Thread) -> Option<Value> {
        let action = thread.offers(self.model).next()?;
        thread.read(self.model, action, *self.model.actions[action].params.first()?)
    }
}

/// Finds the parameters that some rule compares with the name of an ambient at one of these points.
fn naming_parameters(model: &Model, points: impl Iterator<Item = PointId>) -> Table<KindId, Vec<(usize, Whereabouts)>> {
    // For each kind of an ambient's actions, the positions of its place and of its name.
    let mut shown = model.kinds.map(|_| None);
    for point in points.map(|point| &model.points[point]) {
        let Role::Ambient { name, .. } = point.role else { continue };
        for action in point.actions.iter().map(|&action| &model.actions[action]) {
            let position = |operand| action.params.iter().position(|&param| param == operand);
            shown[action.kind] = Some(position(Operand::Slot(0)).zip(position(name)));
        }
    }
    let mut naming = model.kinds.map(|_| Vec::new());
    for components in model.rules.values().map(|rule| &rule.components) {
        for ambient in components {
            let Some(Some((place, name))) = shown[ambient.kind] else { continue };
            for other in components.iter().filter(|other| shown[other.kind].is_none()) {
                let is_here = other.params.contains(&ambient.params[place]);
                let position = other.params.iter().position(|&var| var == ambient.params[name]);
                let whereabouts = if is_here { Whereabouts::Here } else { Whereabouts::Around };
                naming[other.kind].extend(position.map(|at| (at, whereabouts)));
            }
        }
    }
    naming
}
