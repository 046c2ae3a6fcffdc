//! Which threads of a state can never act again.

use indexmap::{IndexMap, IndexSet};
use mobilens_execute::{State, Thread, Value};
use mobilens_model::{ActionId, Meter, Model, OutOfBudget, PointId};
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::frames::{offered, read, read_all};
use super::offers::{Instance, Offer, Offers};
use super::sketch::{Row, Sketch, Sketches};
use crate::guide::Guide;

/// The threads of a settled state that no run from there has take a step, oldest first. It is empty unless one of them
/// is a suspect, so that the analysis can stop once all suspects may act.
pub(crate) fn never_acting<'s>(
    model: &Model,
    guide: &Guide,
    state: &'s State,
    is_suspect: &dyn Fn(&Thread) -> bool,
    meter: &mut Meter,
) -> Result<Vec<&'s Thread>, OutOfBudget> {
    if !state.threads().any(is_suspect) {
        return Ok(Vec::new());
    }
    meter.spend(8 + state.size())?;
    let mut classes: IndexMap<(PointId, &[Value]), Class, FxBuildHasher> = IndexMap::default();
    for thread in state.threads() {
        let is_sole = !model.points[thread.point].role.is_shareable();
        let first = || Class { is_sole, is_suspect: is_suspect(thread), acts: false };
        classes.entry((thread.point, &thread.slots)).and_modify(|class| class.is_sole = false).or_insert_with(first);
    }
    let mut sketches = Sketches::new(model);
    for value in state.learnt() {
        let learnt = sketches.exactly(&value);
        sketches.learn(learnt);
    }
    let threads = classes.keys().enumerate().map(|(class, &(point, slots))| Sketched {
        point,
        slots: slots.iter().map(|value| sketches.exactly(value)).collect(),
        class: Some(class),
    });
    let mut future = Future {
        model,
        guide,
        threads: threads.collect(),
        sketches,
        classes: classes.values().copied().collect(),
        suspects: classes.values().filter(|class| class.is_suspect).count(),
        broadcasts: IndexSet::default(),
    };
    future.saturate(meter)?;
    let never_acts = |thread: &&Thread| {
        let class = classes.get_index_of(&(thread.point, &thread.slots[..]));
        future.suspects > 0 && class.is_some_and(|class| !future.classes[class].acts)
    };
    Ok(state.threads().filter(never_acts).collect())
}

/// Equal threads of the state. If one can act, so can each.
#[derive(Clone, Copy)]
struct Class {
    /// See [`Offer::sole`].
    is_sole: bool,
    is_suspect: bool,
    acts: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Sketched {
    point: PointId,
    slots: Row,
    /// Set if it is there already, though a broadcast may have moved it.
    class: Option<usize>,
}

struct Future<'a> {
    model: &'a Model,
    guide: &'a Guide,
    sketches: Sketches<'a>,
    classes: Vec<Class>,
    /// How many classes are suspects and have not acted.
    suspects: usize,
    threads: IndexSet<Sketched, FxBuildHasher>,
    /// The places from and to which threads may be moved.
    broadcasts: IndexSet<[Sketch; 2], FxBuildHasher>,
}

/// The offers of one pass over all threads.
struct Pass<'a> {
    offers: Offers<'a>,
    /// For each offer, the class of its thread.
    classes: Vec<Option<usize>>,
    fired: FxHashSet<(usize, Row)>,
}

impl Future<'_> {
    /// What the context learns changes which values may be equal, so the last pass is one in which it learns nothing.
    fn saturate(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        loop {
            let knowledge = self.sketches.knowledge();
            self.pass(meter)?;
            self.sketches.open_terms();
            meter.spend(self.sketches.take_work())?;
            if self.suspects == 0 || self.sketches.knowledge() == knowledge {
                return Ok(());
            }
        }
    }

    fn pass(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let (model, guide) = (self.model, self.guide);
        let mut pass = Pass { offers: Offers::new(model, guide), classes: Vec::new(), fired: FxHashSet::default() };
        let mut next = 0;
        while let Some(thread) = self.threads.get_index(next).filter(|_| self.suspects > 0).cloned() {
            self.relocate(next..next + 1, 0..self.broadcasts.len(), meter)?;
            next += 1;
            let sole = thread.class.filter(|&class| self.classes[class].is_sole);
            for (action, frame) in offered(&mut self.sketches, thread.point, &thread.slots, meter)? {
                if guide.sides_of(action).is_empty() {
                    continue;
                }
                let id = pass.offers.add(Offer::new(model, action, frame, sole));
                pass.classes.push(thread.class);
                let meet = |one, other| self.sketches.meet(one, other);
                for instance in pass.offers.instances(&pass.offers.all[id], &meet, meter)? {
                    self.fire(&mut pass, id, &instance, meter)?;
                }
                meter.spend(2 + self.sketches.take_work())?;
            }
        }
        Ok(())
    }

    fn fire(&mut self, pass: &mut Pass, own: usize, instance: &Instance, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let (model, rule) = (self.model, &self.model.rules[instance.rule]);
        let mut ids: SmallVec<[usize; 4]> = smallvec![own; rule.components.len()];
        instance.others.iter().for_each(|&(component, id)| ids[component] = id);
        let actions: SmallVec<[ActionId; 4]> = ids.iter().map(|&id| pass.offers.all[id].action).collect();
        let is_sealed = rule.components.iter().zip(&actions).any(|(component, &action)| {
            let subject = component.params.first().map(|&var| instance.value(var));
            matches!(subject, Some(Sketch::Name(origin, _) | Sketch::Later(origin)) if model.is_sealed(action, origin))
        });
        meter.spend(ids.len())?;
        if is_sealed || !self.guide.may_meet(instance.rule, &actions) {
            return Ok(());
        }
        for (component, &id) in ids.iter().enumerate() {
            let bound = instance.bound(model, component);
            if !pass.fired.insert((id, bound.clone())) {
                continue;
            }
            if let Some(class) = pass.classes[id].map(|class| &mut self.classes[class]).filter(|class| !class.acts) {
                class.acts = true;
                self.suspects -= usize::from(class.is_suspect);
            }
            let action = &model.actions[actions[component]];
            let frame: Row = pass.offers.all[id].frame.iter().copied().chain(bound).collect();
            meter.spend(action.spawns.len())?;
            action.learns.iter().for_each(|&learnt| self.sketches.learn(read(learnt, &frame)));
            let spawns = action.spawns.iter();
            self.threads.extend(spawns.map(|it| Sketched {
                point: it.point,
                slots: read_all(&it.args, &frame),
                class: None,
            }));
        }
        if let Some(broadcast) = rule.broadcast
            && let (new, true) =
                self.broadcasts.insert_full([broadcast.from, broadcast.to].map(|it| instance.value(it)))
        {
            self.relocate(0..self.threads.len(), new..new + 1, meter)?;
        }
        Ok(())
    }

    /// Adds what these broadcasts may make of these threads.
    fn relocate(
        &mut self,
        threads: std::ops::Range<usize>,
        broadcasts: std::ops::Range<usize>,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        meter.spend(threads.len() * broadcasts.len() / 8)?;
        for (thread, broadcast) in threads.flat_map(|thread| broadcasts.clone().map(move |it| (thread, it))) {
            let (thread, [from, to]) = (&self.threads[thread], self.broadcasts[broadcast]);
            if self.model.points[thread.point].located && self.sketches.meet(thread.slots[0], from).is_some() {
                let mut moved = thread.clone();
                moved.slots[0] = to;
                self.threads.insert(moved);
            }
        }
        Ok(())
    }
}
