//! The result of an analysis, and what can be looked up in it.

use mobilens_model::{ActionId, Meter, Model, Operand, OriginId, OriginKind, Plan, PointId, Probe, Table, sorted};

use crate::budget::Budget;
use crate::counting::counter::Counter;
use crate::findings::{CandidateRun, Count, Doubt, Growth, Leak, Mismatch, Race, Shortfall, Verdict};
use crate::questions::count::count;
use crate::solution::Solution;
use crate::term_shapes::{TermShape, shapes};
use crate::trials::Meetings;

/// What holds of every run. The methods speak of [`Model::main_view`], and take the model that was analysed.
///
/// After [`Shortfall::Flow`] they know nothing, and their empty answers prove nothing.
pub struct Facts {
    /// The verdict on each of [`Model::claims`].
    pub verdicts: Vec<Verdict>,
    /// For each claim, a run that may break it, if counting has found one.
    pub candidate_runs: Vec<Option<CandidateRun>>,
    /// One list for each claim: runs that may break it, the likeliest first.
    pub plans: Vec<Vec<Plan>>,
    pub leaks: Vec<Leak>,
    pub growths: Vec<Growth>,
    pub races: Vec<Race>,
    /// Races in context on channels that may leak. They count for a channel that turns out not to.
    pub latent_races: Vec<Race>,
    pub mismatches: Vec<Mismatch>,
    pub shortfalls: Vec<Shortfall>,
    pub(crate) known: Table<OriginId, bool>,
    pub(crate) solution: Option<Solution>,
}

impl Facts {
    pub(crate) fn none(model: &Model) -> Self {
        Self {
            verdicts: vec![Verdict::Unknown(Doubt::Possible); model.claims.len()],
            candidate_runs: vec![None; model.claims.len()],
            plans: vec![Vec::new(); model.claims.len()],
            leaks: Vec::new(),
            growths: Vec::new(),
            races: Vec::new(),
            latent_races: Vec::new(),
            mismatches: Vec::new(),
            shortfalls: vec![Shortfall::Flow],
            known: model.origins.map(|_| false),
            solution: None,
        }
    }

    /// Whether some thread may offer the action.
    pub fn is_offered(&self, action: ActionId) -> bool {
        self.solution.as_ref().is_some_and(|solution| !solution.offers_of[action].is_empty())
    }

    /// Whether the action may take part in a step.
    pub fn fires(&self, action: ActionId) -> bool {
        self.solution.as_ref().is_some_and(|solution| !solution.firings_of[action].is_empty())
    }

    /// The actions that may play the other components in steps of these.
    pub fn partners(&self, actions: &[ActionId]) -> Vec<ActionId> {
        self.collect(|solution| {
            let firings = actions.iter().flat_map(|&action| solution.firings(&solution.firings_of[action]));
            let played = sorted(firings.map(|firing| (firing.meeting, firing.component)));
            played.into_iter().flat_map(move |(meeting, component)| {
                let others =
                    solution.meetings[meeting].sides.iter().enumerate().filter(move |side| side.0 != component);
                others.flat_map(|(_, side)| solution.firings(&side.firings)).map(|firing| solution.action_of(firing))
            })
        })
    }

    pub fn meetings(&self) -> Meetings {
        self.solution.as_ref().map(Solution::meeting_actions).unwrap_or_default()
    }

    /// Where the values of a probe may come from.
    pub fn origins(&self, model: &Model, probe: Probe) -> Vec<OriginId> {
        self.collect(|solution| solution.origins(model, probe))
    }

    /// Where the values of a probe may come from, with the structure of the terms among them.
    pub fn shapes(&self, model: &Model, probe: Probe) -> Vec<TermShape> {
        self.collect(|solution| {
            let frames = solution.frames(model, &[probe]).into_iter();
            let values = sorted(frames.map(|frame| solution.values.read(probe.operand, frame)));
            values.into_iter().flat_map(|value| shapes(model, &solution.values, value))
        })
    }

    /// Whether the value may have been chosen by the context.
    pub fn context_supplies(&self, model: &Model, probe: Probe) -> bool {
        self.origins(model, probe).iter().any(|&origin| model.origins[origin].kind == OriginKind::Context)
    }

    pub fn context_knows(&self, origin: OriginId) -> bool {
        self.known[origin]
    }

    /// The bound or worked slots that a value of these origins may reach.
    pub fn receivers(&self, model: &Model, origins: &[OriginId]) -> Vec<Probe> {
        let origins = &sorted(origins.iter().copied());
        self.collect(|solution| {
            let firings = solution.events.ids().filter_map(|column| solution.firing(column));
            firings.flat_map(move |firing| {
                let action = solution.action_of(firing);
                let holds = move |&slot: &usize| {
                    solution.values.origins(firing.frame[slot]).any(|origin| origins.binary_search(&origin).is_ok())
                };
                let bound =
                    model.point_of(action).slots as usize + model.actions[action].fresh.len()..firing.frame.len();
                bound.filter(holds).map(move |slot| Probe { action, operand: Operand::Slot(slot as u32) })
            })
        })
    }

    /// How many threads can offer any of these actions at once.
    pub fn count(&self, model: &Model, actions: &[ActionId], interrupt: &dyn Fn()) -> Count {
        let Some(solution) = &self.solution else { return Count { most: None, invariant: None } };
        let mut counter = Counter::new(Meter::new(Budget::default().for_size(model).counting, interrupt));
        count(solution, &mut counter, &solution.rows_of(solution.offers_for(actions)))
    }

    /// The places where the threads, or ambients, of a point can be.
    pub fn parents(&self, model: &Model, point: PointId) -> Vec<OriginId> {
        self.collect(|solution| {
            let threads = solution.threads_at[point].iter().filter(move |_| model.points[point].located);
            threads.flat_map(|&thread| solution.values.origins(solution.threads[thread].slots[0]))
        })
    }

    /// The points whose threads can be in a place.
    pub fn residents(&self, model: &Model, place: OriginId) -> Vec<PointId> {
        self.collect(|solution| {
            let located = solution.threads.values().filter(|thread| model.points[thread.point].located);
            let inside = located.filter(move |thread| solution.values.origins(thread.slots[0]).any(|own| own == place));
            inside.map(|thread| thread.point)
        })
    }

    fn collect<'a, T: Ord, I: Iterator<Item = T>>(&'a self, look_up: impl FnOnce(&'a Solution) -> I) -> Vec<T> {
        sorted(self.solution.as_ref().map(look_up).into_iter().flatten())
    }
}
