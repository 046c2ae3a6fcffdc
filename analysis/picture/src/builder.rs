//! Collects the nodes and edges of a picture, and cuts it down to size.

use std::cmp::Reverse;
use std::hash::Hash;

use indexmap::IndexMap;
use mobilens_db::{Analysed, Document};
use mobilens_report::Quote;
use mobilens_resolve::ProcessId;
use mobilens_syntax::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Edge, Mark, Node, Picture, PictureKind};

/// A larger picture cannot be read on a screen, and the layouts take more than linear time.
const MOST_NODES: usize = 60;
/// This allows two arrows for each node, as a channel with one sender and one receiver has.
const MOST_EDGES: usize = 120;
/// A model can have edges for all pairs of its parts. Past this many, only marked ones are collected.
pub(crate) const MOST_COLLECTED: usize = 20_000;
/// How many characters of the model a label quotes. With a mark of a cut, that fits on one line of a node.
const LONGEST_EXCERPT: usize = 28;

/// `K` says what a node stands for, so that each thing is drawn once.
pub(crate) struct Builder<K> {
    pub nodes: IndexMap<K, Node>,
    /// Each edge is filed under its ends and its label.
    edges: IndexMap<(usize, usize, String), Edge>,
}

impl<K: Eq + Hash> Builder<K> {
    pub fn new() -> Self {
        Self { nodes: IndexMap::new(), edges: IndexMap::new() }
    }

    pub fn find(&self, key: &K) -> Option<usize> {
        self.nodes.get_index_of(key)
    }

    pub fn node(&mut self, key: K, make: impl FnOnce() -> Node) -> usize {
        let entry = self.nodes.entry(key);
        let position = entry.index();
        entry.or_insert_with(make);
        position
    }

    /// Edges that would look alike are one, which has the graver mark.
    pub fn edge(&mut self, edge: Edge) {
        if self.is_full() && edge.mark.is_none() {
            return;
        }
        let key = (edge.from, edge.to, edge.label.clone());
        if self.edges.get(&key).is_none_or(|old| old.mark < edge.mark) {
            self.edges.insert(key, edge);
        }
    }

    pub fn is_full(&self) -> bool {
        self.edges.len() >= MOST_COLLECTED
    }

    /// Keeps what is marked, and then what came first.
    pub fn finish(self, kind: PictureKind) -> Picture {
        let Self { nodes, edges } = self;
        let mut by_weight: Vec<usize> = (0..edges.len()).collect();
        by_weight.sort_by_key(|&edge| Reverse(edges[edge].mark));
        let (mut kept_nodes, mut kept_edges) = (FxHashSet::default(), FxHashSet::default());
        for position in by_weight {
            let ends = [edges[position].from, edges[position].to];
            let added = ends.iter().filter(|end| !kept_nodes.contains(*end)).count();
            if kept_edges.len() < MOST_EDGES && (kept_nodes.len() + added <= MOST_NODES || nodes.len() <= MOST_NODES) {
                kept_nodes.extend(ends);
                kept_edges.insert(position);
            }
        }
        for node in 0..nodes.len() {
            if kept_nodes.len() < MOST_NODES {
                kept_nodes.insert(node);
            }
        }

        let mut picture = Picture { kind, ..Picture::default() };
        if (kept_nodes.len(), kept_edges.len()) != (nodes.len(), edges.len()) {
            let (shown, arrows, all) = (kept_nodes.len(), kept_edges.len(), nodes.len());
            picture.notes.push(format!(
                "The model is too large to draw whole: this is {shown} of {all} nodes and {arrows} arrows, leaks and \
                 races first."
            ));
        }
        // For each old node its new position, or else that of the nearest kept node around it.
        let mut moved: Vec<Option<usize>> = Vec::new();
        for (position, node) in nodes.into_values().enumerate() {
            let parent = node.parent.and_then(|parent| moved[parent]);
            moved.push(if kept_nodes.contains(&position) { Some(picture.nodes.len()) } else { parent });
            picture.nodes.extend(kept_nodes.contains(&position).then_some(Node { parent, ..node }));
        }
        let edges = edges.into_values().enumerate().filter(|(position, _)| kept_edges.contains(position));
        picture.edges =
            edges.filter_map(|(_, edge)| Some(Edge { from: moved[edge.from]?, to: moved[edge.to]?, ..edge })).collect();
        picture
    }
}

/// The inputs and ambients that are raced over, where that is more than a remark.
pub(crate) fn races(analysed: &Analysed) -> FxHashMap<ProcessId, Mark> {
    let mut races = FxHashMap::default();
    for race in analysed.systems.iter().flat_map(|system| system.races(&analysed.document)) {
        let Some(place) = race.place.filter(|_| !race.finding.kind.is_quiet()) else { continue };
        let mark = Mark::race(race.trace.is_some());
        races.entry(place).and_modify(|old: &mut Mark| *old = mark.max(*old)).or_insert(mark);
    }
    races
}

pub(crate) fn excerpt(document: &Document, range: TextRange) -> String {
    let text = document.excerpt(range).replace('`', "'");
    match text.char_indices().nth(LONGEST_EXCERPT) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text,
    }
}
