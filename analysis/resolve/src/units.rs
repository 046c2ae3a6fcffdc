//! Deals the pieces of a file out to units that share no word, so that each can be resolved and lowered alone.
//!
//! Pieces that share a word stay together. Such clusters are dealt out by a hash, so a unit keeps its pieces while
//! others come and go.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::outline::sharing::Sharing;
use crate::resolver::interface::{Interface, Scope, Word};

/// The units of a file. There are at least two.
pub struct Grouping {
    pub units: Vec<Unit>,
    /// Whether the file says `closed;`.
    pub is_closed: bool,
}

pub struct Unit {
    /// Tells it from the other units, before and after an edit.
    pub number: usize,
    /// Positions among the pieces, in order.
    pub pieces: Vec<usize>,
    /// Its share of the file's budget for expanding definitions.
    pub budget: usize,
}

impl Grouping {
    /// Into at most `most` units. Nothing if the file has to be taken as a whole.
    pub fn new(interfaces: &[Interface], most: usize, is_closed: bool) -> Option<Grouping> {
        let says = |scope| interfaces.iter().any(|interface| interface.scope == scope);
        let size: usize = interfaces.iter().map(|interface| interface.size).sum();
        // The system's `|` is a process too.
        if says(Scope::Everything) || size >= Sharing::MOST_PROCESSES {
            return None;
        }
        let is_closed = is_closed || says(Scope::Closed);
        let mut clusters = clusters(interfaces, !is_closed || says(Scope::ListsPublic));

        let (mut pieces, mut numbers) = (vec![Vec::new(); most], vec![None; interfaces.len()]);
        for (piece, interface) in interfaces.iter().enumerate() {
            let number = numbers[clusters.find_mut(piece)].get_or_insert((interface.key.0 % most as u64) as usize);
            pieces[*number].push(piece);
        }
        let size_of = |pieces: &[usize]| pieces.iter().map(|&piece| interfaces[piece].size).sum::<usize>();
        // Splitting off less than a tenth saves an edit less than it costs to have the whole beside the units.
        if pieces.iter().any(|pieces| 10 * size_of(pieces) > 9 * size) {
            return None;
        }
        let unit = |(number, pieces): (usize, Vec<usize>)| Unit {
            number,
            budget: Sharing::share_of_budget(size_of(&pieces), size, most),
            pieces,
        };
        let units: Vec<_> = pieces.into_iter().enumerate().filter(|(_, pieces)| !pieces.is_empty()).map(unit).collect();
        (units.len() > 1).then_some(Grouping { units, is_closed })
    }
}

/// `public_names_meet` is whether the context, or a `public` line, concerns all the free names together.
fn clusters(interfaces: &[Interface], public_names_meet: bool) -> UnionFind<usize> {
    let private: FxHashSet<Word> = interfaces.iter().flat_map(|it| &it.private).copied().collect();
    let free =
        |interface: &Interface| Vec::from_iter(interface.unbound.iter().filter(|it| !private.contains(it)).copied());
    // A free name looks for a restriction that was meant to cover it.
    let mut sought: FxHashSet<Word> = interfaces.iter().flat_map(|it| &it.asserted).copied().collect();
    sought.extend(interfaces.iter().flat_map(free));

    let mut clusters = UnionFind::new(interfaces.len());
    let mut firsts = FxHashMap::with_capacity_and_hasher(interfaces.len(), Default::default());
    let mut first_public = None;
    for (piece, interface) in interfaces.iter().enumerate() {
        for &word in interface.shared.iter().chain(interface.restricted.iter().filter(|it| sought.contains(it))) {
            clusters.union(piece, *firsts.entry(word).or_insert(piece));
        }
        if public_names_meet && (interface.scope == Scope::ListsPublic || !free(interface).is_empty()) {
            clusters.union(piece, *first_public.get_or_insert(piece));
        }
    }
    clusters
}
