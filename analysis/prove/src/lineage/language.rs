//! Sets of markers, by the letters that can start one, follow each other and end one (Feret 2005, 8.2.5.3.1).
//!
//! For a reader, such a set is widened to a sequence of stages in which each letter is written once.

use std::collections::BTreeSet;
use std::hash::Hash;

use mobilens_model::sorted;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

/// The words in which all neighbours, the start and the end among them, are one of these pairs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lineage<L>(BTreeSet<[Symbol<L>; 2]>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Symbol<L> {
    Start,
    Letter(L),
    End,
}

/// A stretch of a word, which is one of the alternatives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage<L> {
    pub alternatives: Vec<Alternative<L>>,
    /// Whether the stretch can be empty.
    pub is_optional: bool,
}

/// One letter or, if it repeats, one or more of these letters in any order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Alternative<L> {
    pub letters: Vec<L>,
    pub repeats: bool,
}

impl<L> Default for Lineage<L> {
    fn default() -> Self {
        Self(BTreeSet::new())
    }
}

impl<L: Copy + Ord + Hash> Lineage<L> {
    pub(super) fn allow(&mut self, earlier: Symbol<L>, later: Symbol<L>) {
        self.0.insert([earlier, later]);
    }

    /// Adds the empty word, which is the marker of what no copy made.
    pub fn include_empty(&mut self) {
        self.allow(Symbol::Start, Symbol::End);
    }

    /// Adds the words of another lineage, letter for letter. Several letters may become one.
    pub fn include<M: Copy>(&mut self, other: &Lineage<M>, rename: impl Fn(M) -> L) {
        let rename = |symbol| match symbol {
            Symbol::Start => Symbol::Start,
            Symbol::Letter(letter) => Symbol::Letter(rename(letter)),
            Symbol::End => Symbol::End,
        };
        self.0.extend(other.0.iter().map(|pair| pair.map(rename)));
    }

    /// Stages, the earliest first, into which each word can be cut. There are none if there is no word.
    ///
    /// Letters that can lead to each other are one alternative. Its stage is its greatest distance from the end, so a
    /// word passes the stages in order and meets one alternative of each at most.
    pub fn stages(&self) -> Vec<Stage<L>> {
        let graph: DiGraphMap<Symbol<L>, ()> = self.0.iter().map(|&[earlier, later]| (earlier, later)).collect();
        let mut heights: FxHashMap<Symbol<L>, usize> = FxHashMap::default();
        let mut stages: Vec<Stage<L>> = Vec::new();
        // Each group comes after all that it leads to.
        for group in kosaraju_scc(&graph) {
            let letter = |symbol: &Symbol<L>| if let Symbol::Letter(letter) = *symbol { Some(letter) } else { None };
            let letters = sorted(group.iter().filter_map(letter));
            if letters.is_empty() {
                continue;
            }
            let later = group.iter().flat_map(|&symbol| graph.neighbors(symbol));
            let height = later.filter_map(|symbol| heights.get(&symbol)).max().map_or(0, |highest| highest + 1);
            heights.extend(group.iter().map(|&symbol| (symbol, height)));
            if height == stages.len() {
                stages.push(Stage { alternatives: Vec::new(), is_optional: false });
            }
            let repeats = group.len() > 1 || graph.contains_edge(group[0], group[0]);
            stages[height].alternatives.push(Alternative { letters, repeats });
        }
        for [earlier, later] in &self.0 {
            let skipped =
                heights.get(later).map_or(0, |it| it + 1)..heights.get(earlier).map_or(stages.len(), |&it| it);
            skipped.for_each(|height| stages[height].is_optional = true);
        }
        stages.iter_mut().for_each(|stage| stage.alternatives.sort());
        stages.reverse();
        stages
    }
}
