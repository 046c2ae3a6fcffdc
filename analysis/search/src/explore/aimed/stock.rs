//! A state with all that the context might prepare for its next step, so that one listing of steps finds the uses.
//!
//! A *courier* is a new ambient of the context. A place gets one for each name that a thread nearby waits for, and perhaps
//! one that is anonymous. Each known path is also started, by each agent that could move something with it.

use std::collections::{BTreeMap, BTreeSet};

use mobilens_execute::{Resource, Selection, Stamp, State, Step, StepNumber, Thread, ThreadId, Value};
use mobilens_model::{ActionId, Meter, OutOfBudget, RuleId};

use super::layout::{Ambient, Layout};
use super::repertoire::{Repertoire, Whereabouts};

/// How many step numbers are left unused before an errand's last step. Each move of a path that it sends takes two.
const ROOM_FOR_PATHS: StepNumber = 32;

pub(super) struct Stock {
    pub state: State,
    /// None depends on any other but the one that it names, so each can be taken without the rest.
    preparations: Vec<Preparation>,
}

struct Preparation {
    steps: Vec<Step>,
    /// The agent that takes the first step.
    agent: ThreadId,
}

/// For each place, the names of the couriers that are wanted there.
type Demand = BTreeMap<Value, BTreeSet<Value>>;

impl Stock {
    pub fn for_all(repertoire: &Repertoire, layout: &Layout, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let mut demand = demand_of(repertoire, layout, layout.state.threads());
        let constants = repertoire.sought.iter().filter(|&&origin| repertoire.model.origins[origin].site.is_none());
        let learnt = layout.state.learnt().filter(|value| repertoire.sought.contains(&value.origin));
        let sought: Vec<Value> = constants.map(|&origin| Value::name(origin, Stamp::ROOT)).chain(learnt).collect();
        let held: Vec<&(Value, ThreadId)> = layout.agents.iter().filter(|agent| !layout.is_outpost(&agent.0)).collect();
        let visited = layout.ambients.iter().filter(|it| !it.is_own && !layout.is_outpost(&it.place));
        for place in held.iter().map(|agent| &agent.0).chain(visited.map(|ambient| &ambient.place)) {
            demand.entry(place.clone()).or_default().extend(sought.iter().cloned());
        }

        let mut stock = Self { state: layout.state.clone(), preparations: Vec::new() };
        let couriers = stock.supply(repertoire, layout, &demand, true, meter)?;
        if let Some(follow) = repertoire.follow {
            for (source, agent) in held.into_iter().cloned().chain(couriers) {
                for path in layout.paths_known_in(repertoire, &source) {
                    stock.start_path(repertoire, agent, follow, path, meter)?;
                }
            }
        }
        Ok(stock.with_room())
    }

    /// With only the couriers that these threads wait for.
    pub fn for_threads<'t>(
        repertoire: &Repertoire,
        layout: &Layout,
        threads: impl Iterator<Item = &'t Thread>,
        meter: &mut Meter,
    ) -> Result<Self, OutOfBudget> {
        let mut stock = Self { state: layout.state.clone(), preparations: Vec::new() };
        stock.supply(repertoire, layout, &demand_of(repertoire, layout, threads), false, meter)?;
        Ok(stock.with_room())
    }

    pub fn all_steps(&self) -> Vec<Step> {
        self.preparations.iter().flat_map(|preparation| &preparation.steps).cloned().collect()
    }

    /// The steps that prepare for this one, and then itself.
    pub fn leading_to(&self, step: Step) -> Vec<Step> {
        let mut needed = BTreeSet::new();
        let mut threads: Vec<ThreadId> = step.components.iter().map(|component| component.0).collect();
        while let Some(thread) = threads.pop() {
            let maker = self.maker_of(thread).filter(|&maker| needed.insert(maker));
            threads.extend(maker.map(|maker| self.preparations[maker].agent));
        }
        needed.into_iter().flat_map(|at| &self.preparations[at].steps).cloned().chain([step]).collect()
    }

    pub fn is_prepared(&self, thread: ThreadId) -> bool {
        self.maker_of(thread).is_some()
    }

    fn maker_of(&self, thread: ThreadId) -> Option<usize> {
        self.preparations.partition_point(|preparation| preparation.steps[0].number <= thread.step).checked_sub(1)
    }

    fn with_room(mut self) -> Self {
        self.state.skip_to(self.state.next_step() + ROOM_FOR_PATHS);
        self
    }

    /// Returns the agent of each courier, with the place whose knowledge it has.
    fn supply(
        &mut self,
        repertoire: &Repertoire,
        layout: &Layout,
        demand: &Demand,
        with_anonymous: bool,
        meter: &mut Meter,
    ) -> Result<Vec<(Value, ThreadId)>, OutOfBudget> {
        let mut couriers = Vec::new();
        for (place, names) in demand {
            meter.spend(layout.ambients.len() / 4 + 1)?;
            let mut sources: Vec<&Value> = Vec::new();
            let inside = layout.within(place).filter(|ambient| !ambient.is_own).map(|ambient| &ambient.identity);
            for source in std::iter::once(place).chain(inside) {
                let Some(agent) = layout.agent_in(source) else { continue };
                if sources.iter().any(|earlier| layout.agent_knows(earlier, layout.state.learnt_in(source))) {
                    continue;
                }
                sources.push(source);
                let home = layout.ambient(source).filter(|_| source != place);
                let is_anonymous_wanted = with_anonymous
                    && !names.contains(&repertoire.anonymous)
                    && (!repertoire.names_ambients || has_use_for_anonymous(repertoire, layout, place, source));
                let is_known = |name: &&Value| layout.state.knows(repertoire.model, Some(source), name);
                let named = names.iter().filter(|_| repertoire.names_ambients).filter(is_known);
                for name in named.chain(is_anonymous_wanted.then_some(&repertoire.anonymous)) {
                    let courier = self.send(repertoire, agent, name, home, meter)?;
                    couriers.extend(courier.map(|courier| (source.clone(), courier)));
                }
            }
        }
        Ok(couriers)
    }

    /// Has the agent make a courier, which then leaves `home`. Returns the courier's agent.
    fn send(
        &mut self,
        repertoire: &Repertoire,
        agent: ThreadId,
        name: &Value,
        home: Option<&Ambient>,
        meter: &mut Meter,
    ) -> Result<Option<ThreadId>, OutOfBudget> {
        let (model, state) = (repertoire.model, &mut self.state);
        meter.spend(if home.is_some() { 48 + state.size() } else { 16 })?;
        let picks = Vec::from_iter(repertoire.names_ambients.then(|| Some(name.clone())));
        let made = state.lone_move(model, agent, repertoire.make, &picks).filter(|step| state.apply(model, step));
        let Some(made) = made else { return Ok(None) };
        let number = made.number;
        let mut steps = vec![made];
        if let Some(home) = home {
            let mut nearby = state.clone();
            nearby.retain(|resource| match resource {
                Resource::Thread(it) => it.id.step == number || it.id == agent || it.id == home.thread,
                Resource::Fact(_) => true,
            });
            let is_wanted =
                |rule: RuleId, actions: &[ActionId]| actions.len() > 1 && model.rules[rule].broadcast.is_none();
            let moves =
                nearby.select_steps(model, Selection { is_wanted: &is_wanted, ..Selection::default() }, meter)?;
            let leaves = |step: &Step| {
                let is_put_beside = |at: usize| step.bound(model, at).any(|place| place == home.place);
                (0..step.components.len()).any(|at| step.components[at].0.step == number && is_put_beside(at))
            };
            steps.extend(moves.steps.into_iter().find(leaves).filter(|step| state.apply(model, step)));
        }
        self.preparations.push(Preparation { steps, agent });
        Ok(state.threads().find(|it| it.id.step == number && it.point == repertoire.agent).map(|it| it.id))
    }

    fn start_path(
        &mut self,
        repertoire: &Repertoire,
        agent: ThreadId,
        follow: ActionId,
        path: Value,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        let (model, state) = (repertoire.model, &mut self.state);
        if let Some(step) = state.lone_move(model, agent, follow, &[Some(path)]).filter(|step| state.apply(model, step))
        {
            let mut steps = vec![step];
            state.settle_keeping(model, &|_| true, &mut steps, meter)?;
            self.preparations.push(Preparation { steps, agent });
        }
        Ok(())
    }
}

/// If a thread looks beyond its own ambient and into one of the context's, the context can also change what lies around
/// that.
fn demand_of<'t>(repertoire: &Repertoire, layout: &Layout, threads: impl Iterator<Item = &'t Thread>) -> Demand {
    let mut demand = Demand::new();
    for thread in threads.filter(|thread| repertoire.names_ambients && thread.point != repertoire.agent) {
        let Some(place) = thread.place(repertoire.model) else { continue };
        for (name, whereabouts) in repertoire.awaited_by(thread) {
            let first = layout.ambient(&place).filter(|_| whereabouts == Whereabouts::Around);
            let around = std::iter::successors(first, |inner| layout.ambient(&inner.place).filter(|it| !it.is_own));
            for place in around.map(|it| &it.place).chain((whereabouts == Whereabouts::Here).then_some(&place)) {
                demand.entry(place.clone()).or_default().insert(name.clone());
            }
        }
    }
    demand
}

/// Whether an anonymous courier with the knowledge of `source` could be of use in a place: to follow a path, or to cross
/// a membrane whose name it knows, to where that knowledge is lacking.
fn has_use_for_anonymous(repertoire: &Repertoire, layout: &Layout, place: &Value, source: &Value) -> bool {
    let inwards = layout.within(place).map(|ambient| (&ambient.name, &ambient.identity));
    let mut crossings = inwards.chain(layout.ambient(place).map(|ambient| (&ambient.name, &ambient.place)));
    crossings.any(|(name, beyond)| {
        layout.state.knows(repertoire.model, Some(source), name)
            && !layout.is_served(beyond, layout.state.learnt_in(source))
    }) || !layout.paths_known_in(repertoire, source).is_empty()
}
