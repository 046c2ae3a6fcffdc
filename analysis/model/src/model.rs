//! A whole model, its context, and the two views of it.

use crate::claim::Claim;
use crate::ids::{ActionId, ConstructorId, KindId, OriginId, PointId, RuleId, Table};
use crate::program::{Action, Origin, OriginKind, Point, Spawn, Work};
use crate::rule::{Kind, Rule};
use crate::term::Constructor;

/// One system, the rules that it runs by, its context and what is claimed of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Model {
    pub kinds: Table<KindId, Kind>,
    pub rules: Table<RuleId, Rule>,
    /// Pairs (output, input) of kinds that would meet on their first parameter if their lengths agreed.
    pub mismatches: Vec<(KindId, KindId)>,
    pub origins: Table<OriginId, Origin>,
    pub constructors: Table<ConstructorId, Constructor>,
    pub points: Table<PointId, Point>,
    pub actions: Table<ActionId, Action>,
    /// The first threads. Their arguments are constants.
    pub start: Vec<Spawn>,
    /// A closed system has no context.
    pub context: Option<Context>,
    pub claims: Vec<Claim>,
}

/// Whatever may run beside the system, as more threads of the same model (Feret 2005, 6.3.3).
///
/// It first knows every [`OriginKind::Public`] origin and every copy of `names`, and then what its actions learn,
/// what it can take out of the terms that it knows, and what it can build.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Context {
    /// The origin of the names that the context makes. It is its own site, and there is no end to its copies.
    pub names: OriginId,
    /// The context's first threads, which run beside [`Model::start`] in the view [`View::InContext`].
    pub start: Vec<Spawn>,
    /// Origins, in order, whose values are never the subject of an action that learns, even once they are known.
    pub sealed: Vec<OriginId>,
    /// Whether the channels that it knows are a network that it runs. The system is then meant to cope with any message
    /// there, so no race or mismatch on them is looked for.
    pub is_network: bool,
}

/// Whether the context takes part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum View {
    Alone,
    InContext,
}

impl Model {
    /// Whether any thread stands in a place.
    pub fn has_places(&self) -> bool {
        self.points.values().any(|point| point.located)
    }

    /// See [`Context::is_network`].
    pub fn is_network(&self) -> bool {
        self.context.as_ref().is_some_and(|context| context.is_network)
    }

    /// The view that claims speak of.
    pub fn main_view(&self) -> View {
        if self.context.is_some() { View::InContext } else { View::Alone }
    }

    /// The threads that a view starts with.
    pub fn first_threads(&self, view: View) -> impl Iterator<Item = &Spawn> {
        let context = self.context.iter().filter(move |_| view == View::InContext);
        self.start.iter().chain(context.flat_map(|context| &context.start))
    }

    pub fn point_of(&self, action: ActionId) -> &Point {
        &self.points[self.actions[action].point]
    }

    /// How many slots a [`Work`] adds to a frame.
    pub fn width_of(&self, work: &Work) -> usize {
        match *work {
            Work::Build { .. } => 1,
            Work::Split { constructor, .. } => self.constructors[constructor].arity as usize,
        }
    }

    /// The first slot of an action's frame that holds a bound value.
    pub fn first_bound_slot(&self, action: ActionId) -> usize {
        let worked: usize = self.actions[action].works.iter().map(|work| self.width_of(work)).sum();
        self.point_of(action).slots as usize + self.actions[action].fresh.len() + worked
    }

    /// The constructor whose terms have this origin.
    pub fn constructor_of(&self, origin: OriginId) -> Option<ConstructorId> {
        if let OriginKind::Term(constructor) = self.origins[origin].kind { Some(constructor) } else { None }
    }

    /// Whether the context may not take this action on a subject of this origin.
    pub fn is_sealed(&self, action: ActionId, subject: OriginId) -> bool {
        !self.actions[action].learns.is_empty()
            && self.context.as_ref().is_some_and(|context| context.sealed.binary_search(&subject).is_ok())
    }

    /// Whether the system, and not its context, offers this action.
    pub fn is_own(&self, action: ActionId) -> bool {
        !self.point_of(action).of_context
    }
}
