//! The wait-for graph. Its edges lead through channels and continuations, so that there are only linearly many.

use mobilens_model::{ActionId, Model, Operand, PointId, RuleId, Var, sorted};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::aliases::{Aliases, Class};
use super::waits::Waits;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    /// A thread that waits at this point.
    Wait(PointId),
    /// What a thread at this point offers, or has ahead of it.
    Ahead(PointId),
    /// The actions that can be this component of a rule.
    Partners(RuleId, usize, Filter),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Filter {
    All,
    /// Those that give the variable a value of this class, or one of which nothing is known.
    With(Var, Option<Class>),
}

pub(super) struct WaitGraph<'a> {
    model: &'a Model,
    waits: &'a Waits,
    aliases: &'a Aliases<'a>,
    graph: DiGraph<Node, ()>,
    nodes: FxHashMap<Node, NodeIndex>,
}

impl<'a> WaitGraph<'a> {
    /// With an edge from each wait to the partners that it waits for.
    pub fn new(model: &'a Model, waits: &'a Waits, aliases: &'a Aliases) -> Self {
        let mut graph = Self { model, waits, aliases, graph: DiGraph::new(), nodes: FxHashMap::default() };
        for (id, action) in model.actions.iter().filter(|(_, action)| waits.is_wait[action.point]) {
            for &(rule, own) in &waits.components[action.kind] {
                let components = &model.rules[rule].components;
                for (other, partner) in components.iter().enumerate().filter(|it| it.0 != own) {
                    let shown = components[own].params.iter().zip(&action.params);
                    // A place is shared by many, so a name tells more.
                    let is_place = |operand: Operand| model.point_of(id).located && operand == Operand::Slot(0);
                    let shared = shown.filter(|it| partner.params.contains(it.0)).min_by_key(|it| is_place(*it.1));
                    let filters = match shared.and_then(|(&var, &operand)| Some((var, aliases.class(id, operand)?))) {
                        Some((var, class)) => vec![Filter::With(var, Some(class)), Filter::With(var, None)],
                        None => vec![Filter::All],
                    };
                    for filter in filters {
                        graph.add_edge(Node::Wait(action.point), Node::Partners(rule, other, filter));
                    }
                }
            }
        }
        graph
    }

    /// Notes that an action is offered at a point.
    pub fn add_offer(&mut self, action: ActionId, point: PointId) {
        self.add_partner(action, Node::Ahead(point));
    }

    /// Notes that a thread at one point may start one at another.
    pub fn add_spawn(&mut self, from: PointId, to: PointId) {
        self.add_edge(Node::Ahead(to), Node::Ahead(from));
        if self.waits.is_wait[from] {
            self.add_edge(Node::Ahead(to), Node::Wait(from));
        }
    }

    /// Notes that an action lies ahead of a wait.
    pub fn add_debt(&mut self, action: ActionId, wait: PointId) {
        self.add_partner(action, Node::Wait(wait));
    }

    /// The actions of the waits that lie on cycles.
    pub fn on_cycles(&self) -> Vec<ActionId> {
        let cyclic = kosaraju_scc(&self.graph).into_iter().filter(|component| component.len() > 1).flatten();
        let waits = cyclic.filter_map(|node| if let Node::Wait(point) = self.graph[node] { Some(point) } else { None });
        sorted(waits.flat_map(|point| &self.model.points[point].actions).copied())
    }

    fn add_partner(&mut self, id: ActionId, giver: Node) {
        let (model, aliases, action) = (self.model, self.aliases, &self.model.actions[id]);
        for &(rule, position) in &self.waits.components[action.kind] {
            let shown = model.rules[rule].components[position].params.iter().zip(&action.params);
            let filters = shown.map(|(&var, &operand)| Filter::With(var, aliases.class(id, operand)));
            for partners in filters.chain([Filter::All]).map(|filter| Node::Partners(rule, position, filter)) {
                if self.nodes.contains_key(&partners) {
                    self.add_edge(partners, giver);
                }
            }
        }
    }

    fn add_edge(&mut self, from: Node, to: Node) {
        let [from, to] = [from, to].map(|node| *self.nodes.entry(node).or_insert_with(|| self.graph.add_node(node)));
        self.graph.add_edge(from, to, ());
    }
}
