//! Which copy can trigger which, and from that the markers that a name can have.

use mobilens_model::{ActionId, Meter, Model, OriginId, OutOfBudget, Table};
use rustc_hash::{FxHashMap, FxHashSet};

use super::language::{Lineage, Symbol};
use super::markers::{Trigger, Triggers, covering, is_replicated, starts_copy};
use crate::counting::matrix::ColumnId;
use crate::domain::names::{Name, Value};
use crate::solution::{Event, Firing, MeetingId, Solution, ThreadId};

/// How many links between copies are followed for one name. A lineage that takes more is too long to be read, and one
/// is asked for each variable of a file.
const MOST_LINKS: usize = 10_000;

/// A letter of a marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Link {
    Context,
    /// A copy that this action started.
    Copy(ActionId),
}

/// How a marker ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Last {
    Nothing,
    Context,
    Copy(ColumnId, ActionId),
}

pub(crate) struct Descent {
    /// For each firing that starts a copy or makes names, how the marker of its trigger can end.
    triggers: FxHashMap<ColumnId, Vec<Last>>,
    /// For each site, the abstract name of each of its copies, and how the marker of such a copy can end.
    makers: FxHashMap<OriginId, Vec<(Name, Last)>>,
}

impl Descent {
    pub fn of(model: &Model, solution: &Solution, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let heritage = Heritage::of(model, solution, meter)?;
        let mut descent = Self { triggers: FxHashMap::default(), makers: FxHashMap::default() };
        for (column, firing) in solution.events.ids().filter_map(|column| Some((column, solution.firing(column)?))) {
            let action = solution.action_of(firing);
            let (fresh, is_copy) = (&model.actions[action].fresh, starts_copy(model, action));
            if !is_copy && fresh.is_empty() {
                continue;
            }
            let triggers = heritage.triggers_of(firing, meter)?;
            let lasts = if is_copy { &[Last::Copy(column, action)][..] } else { &triggers };
            for (&site, &value) in fresh.iter().zip(&firing.frame[model.point_of(action).slots as usize..]) {
                let copy = if let Value::Name(copy) = value { copy } else { Name::of(site) };
                descent.makers.entry(site).or_default().extend(lasts.iter().map(|&last| (copy, last)));
            }
            descent.triggers.insert(column, triggers);
        }
        Ok(descent)
    }

    /// The markers of these names of one site. A name without a class stands for all its copies.
    pub fn lineage(&self, site: OriginId, names: &[Name]) -> Option<Lineage<Link>> {
        let is_named = |copy: Name| {
            names.iter().any(|name| name.class().zip(copy.class()).is_none_or(|(one, other)| one == other))
        };
        let makers = self.makers.get(&site).into_iter().flatten().filter(|maker| is_named(maker.0));
        let mut pending: Vec<_> = makers.map(|maker| (maker.1, Symbol::End)).collect();
        let (mut lineage, mut seen) = (Lineage::default(), FxHashSet::default());
        for _ in 0..MOST_LINKS {
            let Some((last, next)) = pending.pop() else { return Some(lineage) };
            let (symbol, earlier) = match last {
                Last::Nothing => (Symbol::Start, &[][..]),
                Last::Context => (Symbol::Letter(Link::Context), &[Last::Nothing][..]),
                Last::Copy(column, action) => (Symbol::Letter(Link::Copy(action)), &self.triggers[&column][..]),
            };
            lineage.allow(symbol, next);
            if seen.insert(last) {
                pending.extend(earlier.iter().map(|&last| (last, symbol)));
            }
        }
        None
    }
}

/// Something that has a marker.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Bearer {
    /// A first thread of the system.
    First,
    Thread(ThreadId),
    /// The threads that a firing starts.
    Sequel(ColumnId),
    /// One component of a meeting, as a trigger.
    Component(MeetingId, usize),
}

/// From whom each thread has its marker.
struct Heritage<'a> {
    model: &'a Model,
    solution: &'a Solution,
    triggers: Triggers,
    sources: Table<ThreadId, Vec<Bearer>>,
}

impl<'a> Heritage<'a> {
    fn of(model: &'a Model, solution: &'a Solution, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let mut sources = solution.threads.map(|_| Vec::new());
        for first in &model.start {
            meter.spend(solution.threads_at[first.point].len())?;
            covering(solution, first).for_each(|thread| sources[thread].push(Bearer::First));
        }
        for (column, event) in solution.events.iter() {
            match event {
                Event::Firing(firing) => firing.spawned.iter().for_each(|&it| sources[it].push(Bearer::Sequel(column))),
                Event::Move { thread, moved, .. } => sources[*moved].push(Bearer::Thread(*thread)),
            }
        }
        Ok(Self { model, solution, triggers: Triggers::of(model, solution), sources })
    }

    /// Goes back from the triggers of a firing to the nearest copies.
    fn triggers_of(&self, firing: &Firing, meter: &mut Meter) -> Result<Vec<Last>, OutOfBudget> {
        let Self { model, solution, .. } = *self;
        let thread_of = |firing: &Firing| Bearer::Thread(solution.offers[firing.offer].thread);
        let bearer = |trigger: &Trigger| match *trigger {
            Trigger::Itself => thread_of(firing),
            Trigger::Component(component) => Bearer::Component(firing.meeting, component),
        };
        let mut pending: Vec<_> = self.triggers.of_firing(model, solution, firing).iter().map(bearer).collect();
        let (mut lasts, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(bearer) = pending.pop() {
            meter.spend(1)?;
            match bearer {
                _ if !seen.insert(bearer) => {}
                Bearer::First => lasts.push(Last::Nothing),
                Bearer::Thread(it) if model.points[solution.threads[it].point].of_context => lasts.push(Last::Context),
                Bearer::Thread(thread) => pending.extend(&self.sources[thread]),
                Bearer::Sequel(column) => match solution.firing(column).map(|it| (it, solution.action_of(it))) {
                    Some((_, action)) if starts_copy(model, action) => lasts.push(Last::Copy(column, action)),
                    other => pending.extend(other.map(|it| thread_of(it.0))),
                },
                Bearer::Component(meeting, 0) => {
                    pending.extend(solution.meetings[meeting].sides[0].firings.iter().copied().map(Bearer::Sequel));
                }
                Bearer::Component(meeting, component) => {
                    let firings = solution.firings(&solution.meetings[meeting].sides[component].firings);
                    pending.extend(firings.filter(|it| !is_replicated(model, solution.action_of(it))).map(thread_of));
                }
            }
        }
        Ok(lasts)
    }
}
