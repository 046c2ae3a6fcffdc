//! Which definitions call each other.

use mobilens_model::{Table, ids};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::program::{DefinitionId, Owner, ProcessId, Program};

ids! {
    pub GroupId;
}

/// Definitions that all reach each other, or one definition that is not recursive.
pub struct Group {
    /// In the order of the text.
    pub members: Vec<DefinitionId>,
    pub is_recursive: bool,
    pub calls_from_outside: usize,
}

pub struct Calls {
    /// A group comes after those that it calls.
    pub groups: Table<GroupId, Group>,
    pub group_of: Table<DefinitionId, GroupId>,
    /// The definition that each process is written in.
    pub homes: Table<ProcessId, Option<DefinitionId>>,
}

impl Calls {
    pub fn new(program: &Program) -> Self {
        let mut homes = Table::default();
        for owner in program.owners.values() {
            homes.push(match *owner {
                Owner::Process(parent) => homes[parent],
                Owner::Definition(definition) => Some(definition),
                Owner::System => None,
            });
        }
        let calls = || program.definitions.iter().flat_map(|(id, it)| it.calls.iter().map(move |&call| (call, id)));
        let group_of = components(program, calls().filter_map(|(call, callee)| Some((homes[call]?, callee))));

        let count = group_of.values().max().map_or(0, |last| last.0 + 1);
        let groups = (0..count).map(|_| Group { members: Vec::new(), is_recursive: false, calls_from_outside: 0 });
        let mut this = Calls { groups: groups.collect(), group_of, homes };
        for (definition, &group) in this.group_of.iter() {
            this.groups[group].members.push(definition);
        }
        for (call, callee) in calls() {
            let is_recursive = this.is_recursive_call(call, callee);
            let group = &mut this.groups[this.group_of[callee]];
            group.is_recursive |= is_recursive;
            group.calls_from_outside += usize::from(!is_recursive);
        }
        this
    }

    pub fn is_recursive(&self, definition: DefinitionId) -> bool {
        self.groups[self.group_of[definition]].is_recursive
    }

    /// Whether a call is written in the group that it calls.
    pub fn is_recursive_call(&self, call: ProcessId, callee: DefinitionId) -> bool {
        self.homes[call].is_some_and(|home| self.group_of[home] == self.group_of[callee])
    }
}

/// The strongly connected components of a graph of (caller, callee), numbered callees first.
pub(super) fn components(
    program: &Program,
    edges: impl Iterator<Item = (DefinitionId, DefinitionId)>,
) -> Table<DefinitionId, GroupId> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes = program.definitions.map(|_| graph.add_node(()));
    graph.extend_with_edges(edges.map(|(caller, callee)| (nodes[caller], nodes[callee])));

    let definition = |node: NodeIndex| DefinitionId(node.index() as u32);
    let mut component_of = program.definitions.map(|_| GroupId(0));
    // Unlike petgraph's Tarjan, this one does not recurse.
    for (component, members) in (0..).zip(petgraph::algo::kosaraju_scc(&graph)) {
        members.into_iter().for_each(|node| component_of[definition(node)] = GroupId(component));
    }
    component_of
}
