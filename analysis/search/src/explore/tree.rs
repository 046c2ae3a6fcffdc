//! The tree of the runs that have been explored, and what can be asked of the run that leads to a node.

use mobilens_execute::{ResourceId, State, Step};
use mobilens_model::{Model, Table, ids};

use super::waits::Waiting;

/// How many steps back a run is looked at, for the start of a loop or for an earlier step like the next. Without a
/// limit, the work for each state would grow with the length of its run.
const LONGEST_LOOP: usize = 256;

ids! {
    pub(super) NodeId;
}

#[derive(Default)]
pub(super) struct Node {
    pub parent: Option<NodeId>,
    /// A step and its bookkeeping, which lead from the parent's state to this one.
    pub steps: Vec<Step>,
    /// It is kept until the node is expanded or, in a search for growth, to the end.
    pub state: Option<State>,
    /// What the steps use. Only a search for growth notes it.
    pub used: Vec<ResourceId>,
    /// The suspects in its state. Only a search for stuck threads notes them.
    pub waiting: Waiting,
    /// If this is set, the node has its parent's state, and stands for the rest of its parent's expansion.
    pub remaining: Option<RemainingSteps>,
    /// The price of the run so far.
    pub cost: u32,
    /// The estimated number of steps to the goal.
    pub distance: u32,
    /// How many of the run's last steps were taken without trying any other.
    pub forced: u32,
    /// The number of steps since the run last showed something new.
    pub staleness: u32,
    /// The size of the state, which is still needed when the state is gone.
    pub size: usize,
    pub is_expanded: bool,
}

/// The steps of a state that have a penalty, and wait until runs of that cost have their turn.
pub(super) struct RemainingSteps {
    pub least_penalty: u32,
    /// They are sorted by falling penalty. It is `None` until their first turn, as composing them is costly.
    pub steps: Option<Vec<Step>>,
}

#[derive(Default)]
pub(super) struct Tree {
    pub nodes: Table<NodeId, Node>,
}

impl Tree {
    /// All steps from the first state to that of the node.
    pub fn run_to(&self, last: &Node) -> Vec<Step> {
        let mut run: Vec<Step> = self.ancestry(last).flat_map(|node| node.steps.iter().rev()).cloned().collect();
        run.reverse();
        run
    }

    /// The node and its nearest ancestors.
    pub fn recent<'a>(&'a self, last: &'a Node) -> impl Iterator<Item = &'a Node> {
        self.ancestry(last).take(LONGEST_LOOP)
    }

    /// Whether the step repeats, and the state has grown since it was last taken. It might be taken first for ever.
    pub fn is_piling_up(&self, model: &Model, node: NodeId, step: &Step) -> bool {
        let now = &self.nodes[node];
        let is_like = |node: &&Node| node.steps.first().is_some_and(|first| first.actions().eq(step.actions()));
        self.recent(now).find(is_like).is_some_and(|last| {
            last.parent.is_some_and(|before| self.nodes[before].size < now.size)
                && last.steps.iter().flat_map(Step::actions).any(|action| model.actions[action].repeats)
        })
    }

    /// If the step uses nothing up, how many such steps its thread has lately taken by the same action.
    pub fn copies_before(&self, model: &Model, node: NodeId, step: &Step) -> usize {
        let is_free = |step: &&Step| step.actions().all(|action| model.actions[action].stays);
        let starter = step.components.iter().find(|component| !model.actions[component.1].spawns.is_empty());
        let Some(starter) = starter.filter(|_| is_free(&step)) else { return 0 };
        let earlier = self.recent(&self.nodes[node]).filter_map(|node| node.steps.first()).filter(is_free);
        earlier.filter(|earlier| earlier.components.contains(starter)).count()
    }

    fn ancestry<'a>(&'a self, last: &'a Node) -> impl Iterator<Item = &'a Node> {
        std::iter::successors(Some(last), |node| Some(&self.nodes[node.parent?]))
    }
}
