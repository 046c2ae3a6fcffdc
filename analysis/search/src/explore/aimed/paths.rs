//! The paths that the context sends, chosen only when they are followed.
//!
//! A name that the context has made up is a *blank*. When a thread comes to follow one, the run is revised: the sender
//! first builds a path, and sends that instead. The path starts with a move that is possible now, and either ends
//! there or goes on with another blank.

use std::collections::BTreeSet;

use mobilens_execute::{State, Step, Thread, ThreadId, Value};
use mobilens_model::{ActionId, Meter, OutOfBudget, Role, View};

use super::errands::{Errand, Errands};
use super::layout::{self, Layout};
use super::repertoire::Repertoire;
use super::stock::Stock;

/// How many steps a revision puts in: one for the first move, and one to join it to the rest.
const STEPS_PUT_IN: u32 = 2;

pub(super) fn has_blank(repertoire: &Repertoire, state: &State) -> bool {
    followed_blanks(repertoire, state).next().is_some()
}

/// Each errand is a whole run, which ends with the first move of a blank. It comes with the state that it leads to.
pub(super) fn fill_in(
    repertoire: &Repertoire,
    layout: &Layout,
    run: &[Step],
    meter: &mut Meter,
) -> Result<Vec<(Errand, State)>, OutOfBudget> {
    let mut filled = Vec::new();
    for (blank, place) in followed_blanks(repertoire, layout.state).collect::<BTreeSet<_>>() {
        meter.spend(4 * run.len())?;
        let Some(revision) = Revision::new(repertoire, run, blank) else { continue };
        for start in revision.starts(layout, &place) {
            let before = filled.len();
            revision.try_out(&start, None, &mut filled, meter)?;
            if let (true, Some(join)) = (filled.len() > before, repertoire.join) {
                revision.try_out(&start, Some(join), &mut filled, meter)?;
            }
        }
    }
    Ok(filled)
}

/// Each blank that is being followed, and where.
fn followed_blanks(repertoire: &Repertoire, state: &State) -> impl Iterator<Item = (Value, Value)> {
    let Repertoire { model, anonymous, .. } = repertoire;
    let calls = state.threads().filter(|thread| model.points[thread.point].role == Role::Transient);
    let calls = calls.filter_map(|call| repertoire.subject_of(call).zip(call.place(model)));
    calls.filter(move |(path, _)| path.origin == anonymous.origin && path != anonymous)
}

/// What a path starts with.
enum Start {
    Move(ActionId, Value),
    KnownPath(Value),
}

/// A run, cut where a path is to be built.
struct Revision<'a> {
    repertoire: &'a Repertoire<'a>,
    blank: Value,
    /// The agent that made up the blank.
    sender: ThreadId,
    earlier: &'a [Step],
    /// The state after the earlier steps.
    state: State,
    later: &'a [Step],
}

impl<'a> Revision<'a> {
    fn new(repertoire: &'a Repertoire, run: &'a [Step], blank: Value) -> Option<Self> {
        let model = repertoire.model;
        let made_up = run.iter().position(|step| blank.copy.is_made_by(step.number))?;
        let sender = run[made_up].components.iter().find(|it| model.actions[it.1].point == repertoire.agent)?.0;
        let has_room = |&at: &usize| at == 0 || run[at].number - run[at - 1].number > STEPS_PUT_IN;
        let (earlier, later) = run.split_at((0..=made_up).rfind(has_room)?);
        let mut state = State::first(model, View::InContext);
        earlier.iter().all(|step| state.apply(model, step)).then_some(())?;
        state.skip_to(later[0].number.checked_sub(STEPS_PUT_IN)?);
        Some(Self { repertoire, blank, sender, earlier, state, later })
    }

    /// The moves that name an ambient near the follower, or one that the context could put there.
    fn starts(&self, layout: &Layout, follower: &Value) -> Vec<Start> {
        let Repertoire { model, anonymous, builds, .. } = self.repertoire;
        let Some(sender) = self.state.thread(self.sender).and_then(|sender| sender.place(model)) else {
            return Vec::new();
        };
        let around = layout.ambient(follower).map(|ambient| &ambient.place);
        let beside = around.into_iter().flat_map(|place| layout.within(place).chain(layout.ambient(place)));
        let names = layout.within(follower).chain(beside).map(|ambient| &ambient.name);
        let names: BTreeSet<&Value> =
            names.filter(|&name| name != anonymous && self.state.knows(model, Some(&sender), name)).collect();
        let moves = std::iter::once(anonymous)
            .chain(names)
            .flat_map(|name| builds.iter().map(|&build| Start::Move(build, name.clone())));
        let known = Layout::of(self.repertoire, &self.state).paths_known_in(self.repertoire, &sender);
        moves.chain(known.into_iter().map(Start::KnownPath)).collect()
    }

    /// Adds the ways in which such a path can take its first step.
    fn try_out(
        &self,
        start: &Start,
        join: Option<ActionId>,
        filled: &mut Vec<(Errand, State)>,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        let (repertoire, model) = (self.repertoire, self.repertoire.model);
        meter.spend(self.earlier.len() + self.later.len() * (4 + self.state.size() / 8) + 2 * self.state.size())?;
        let Some((mut run, mut state)) = self.revised(start, join) else { return Ok(()) };
        let called = state.next_step();
        state.settle_keeping(model, &|point| repertoire.cone.matters[point], &mut run, meter)?;
        layout::tidy(repertoire, &mut state);

        let layout = Layout::of(repertoire, &state);
        let is_of_path = |thread: &&Thread| thread.id.step >= called;
        let stock = Stock::for_threads(repertoire, &layout, state.threads().filter(is_of_path), meter)?;
        for Errand { steps, price } in Errands::list(repertoire, &layout, &stock, meter)?.changes {
            let mut used = steps.iter().flat_map(|step| &step.components).filter_map(|it| state.thread(it.0));
            if used.any(|thread| is_of_path(&thread)) {
                let mut next = state.clone();
                if steps.iter().all(|step| next.apply(model, step)) {
                    filled.push((Errand { steps: [&run[..], &steps].concat(), price }, next));
                }
            }
        }
        Ok(())
    }

    /// The run with a path in place of the blank, if it is still a run.
    fn revised(&self, start: &Start, join: Option<ActionId>) -> Option<(Vec<Step>, State)> {
        let model = self.repertoire.model;
        let (mut run, mut state) = (self.earlier.to_vec(), self.state.clone());
        let mut build = |action: ActionId, picks: &[Option<Value>]| {
            let step = state.lone_move(model, self.sender, action, picks)?;
            let path = state.describe(model, &step).components[0].read(*model.actions[action].learns.first()?);
            state.apply(model, &step).then(|| run.push(step)).and(path)
        };
        let mut path = match start {
            Start::Move(action, name) => build(*action, &[Some(name.clone())])?,
            Start::KnownPath(path) => path.clone(),
        };
        if let Some(join) = join {
            path = build(join, &[Some(path), None])?;
        }
        for step in self.later.iter().map(|step| step.replacing(&self.blank, &path)) {
            state.apply(model, &step).then(|| run.push(step))?;
        }
        Some((run, state))
    }
}
