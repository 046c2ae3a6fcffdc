//! The markers of one run, by their definition.

use mobilens_execute::{Event, Played, Stamp, StepNumber, ThreadId, Value};
use mobilens_model::{Model, Operand};
use mobilens_prove::Link;
use rustc_hash::FxHashMap;

/// The copies that led to a thread, the earliest first.
type Marker = Vec<Started>;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Started {
    link: Link,
    /// The step and the component that started it, if it makes anything and so counts in a distance.
    maker: Option<(StepNumber, usize)>,
}

#[derive(Default)]
pub struct Markers {
    /// The system's first threads have no entry.
    threads: FxHashMap<ThreadId, Marker>,
    copies: FxHashMap<Stamp, Marker>,
}

impl Markers {
    pub fn note(&mut self, model: &Model, event: &Event) {
        let before = |played: &Played| match model.is_own(played.action) {
            true => self.threads.get(&played.thread).cloned().unwrap_or_default(),
            false => vec![Started { link: Link::Context, maker: None }],
        };
        let starts_copy = |played: &Played| model.is_own(played.action) && model.actions[played.action].repeats;
        let is_replicated = |played: &Played| starts_copy(played) && model.actions[played.action].stays;
        let mut after: Vec<Marker> = Vec::new();
        for (component, played) in event.components.iter().enumerate() {
            let mut marker = match event.components.get(1) {
                _ if !is_replicated(played) => before(played),
                _ if component > 0 => after[0].clone(),
                Some(second) if !is_replicated(second) => before(second),
                _ => before(played),
            };
            let maker = (!model.actions[played.action].fresh.is_empty()).then_some((event.number, component));
            marker.extend(starts_copy(played).then_some(Started { link: Link::Copy(played.action), maker }));
            after.push(marker);
        }

        let mut ids = (0..).map(|nth| ThreadId { step: event.number, nth });
        for (played, marker) in event.components.iter().zip(after) {
            let action = &model.actions[played.action];
            self.threads.extend(ids.by_ref().take(action.spawns.len()).map(|id| (id, marker.clone())));
            for slot in (model.point_of(played.action).slots..).take(action.fresh.len()) {
                self.copies.insert(played.read(Operand::Slot(slot)).unwrap().copy, marker.clone());
            }
        }
    }

    pub fn word(&self, name: &Value) -> Vec<Link> {
        self.copies[&name.copy].iter().map(|copy| copy.link).collect()
    }

    /// `None` unless the maker of one of the names led to the maker of the other.
    pub fn distance(&self, one: &Value, other: &Value) -> Option<i32> {
        let makers = |name: &Value| -> Vec<_> { self.copies[&name.copy].iter().filter_map(|it| it.maker).collect() };
        let (one, other) = (makers(one), makers(other));
        (one.starts_with(&other) || other.starts_with(&one)).then(|| other.len() as i32 - one.len() as i32)
    }
}
