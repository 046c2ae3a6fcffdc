//! Groups: threads that are tied together by local names, up to the numbering of their copies.

use mobilens_model::{Meter, OriginId, OutOfBudget, PointId};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::name::{CopyNumber, Name, Names};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Thread {
    /// Without a point it is no thread, and says that the context knows the name in its one slot.
    pub point: Option<PointId>,
    pub slots: Names,
}

/// A thread after a step and, if it was there before, its position among all the threads of the step's inputs.
pub(super) type Traced = (Thread, Option<u16>);

impl Thread {
    pub fn knowing(name: Name) -> Self {
        Self { point: None, slots: Names::from_elem(name, 1) }
    }

    pub fn knows(&self, name: Name) -> bool {
        self.point.is_none() && self.slots[0] == name
    }

    pub fn copies(&self) -> impl Iterator<Item = CopyNumber> {
        self.slots.iter().filter_map(|name| name.copy())
    }

    pub fn map(&self, convert: impl FnMut(Name) -> Name) -> Self {
        Self { point: self.point, slots: self.slots.iter().copied().map(convert).collect() }
    }

    fn unnumbered(&self) -> Self {
        self.map(|name| name.renumbered(|_| 0))
    }

    /// Copies get the numbers that they have in `order`, to which new ones are added.
    fn numbered(&self, order: &mut Order) -> Self {
        let mut number = |copy| {
            let position = order.iter().position(|&seen| seen == copy).unwrap_or_else(|| {
                order.push(copy);
                order.len() - 1
            });
            position as CopyNumber
        };
        self.map(|name| name.renumbered(&mut number))
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Tie {
    Copy(CopyNumber),
    Place(OriginId),
}

type Order = SmallVec<[CopyNumber; 8]>;

/// Deals threads out to the groups that they form. Beside their copies, the `places` that they hold tie them together.
pub(super) fn split<P: Iterator<Item = OriginId>>(
    threads: Vec<Traced>,
    places: impl Fn(&Thread) -> P,
) -> Vec<Vec<Traced>> {
    let (mut ties, mut holders) = (UnionFind::new(threads.len()), FxHashMap::default());
    for (position, (thread, _)) in threads.iter().enumerate() {
        let held = thread.copies().map(Tie::Copy).chain(places(thread).map(Tie::Place));
        held.for_each(|tie| _ = ties.union(*holders.entry(tie).or_insert(position), position));
    }
    let mut groups = vec![Vec::new(); threads.len()];
    threads.into_iter().enumerate().for_each(|(position, thread)| groups[ties.find(position)].push(thread));
    groups.retain(|group| !group.is_empty());
    groups
}

/// The most threads that a group has at one point.
pub(super) fn most_alike(group: &[Traced]) -> usize {
    let mut points: SmallVec<[PointId; 16]> = group.iter().filter_map(|(thread, _)| thread.point).collect();
    points.sort_unstable();
    points.chunk_by(|one, other| one == other).map(<[_]>::len).max().unwrap_or(0)
}

/// The least way to write a group. Groups that differ only in their numbering get the same, and proofs of progress rely
/// on that.
pub(super) fn canonical(mut group: Vec<Traced>, meter: &mut Meter) -> Result<Vec<Traced>, OutOfBudget> {
    group.sort_by_cached_key(|(thread, _)| thread.unnumbered());
    complete(Vec::with_capacity(group.len()), group, Order::new(), meter)
}

/// Takes the least of the threads that could come next, and tries each if there are several.
fn complete(
    mut done: Vec<Traced>,
    mut rest: Vec<Traced>,
    mut order: Order,
    meter: &mut Meter,
) -> Result<Vec<Traced>, OutOfBudget> {
    while let Some((first, _)) = rest.first() {
        let alike = rest.iter().take_while(|(it, _)| it.point == first.point && it.unnumbered() == first.unnumbered());
        let forms: SmallVec<[Thread; 2]> = alike.map(|(thread, _)| thread.numbered(&mut order.clone())).collect();
        meter.spend(forms.len())?;
        let is_new = |at: usize| rest[..at].iter().all(|(earlier, _)| *earlier != rest[at].0);
        let least = forms.iter().min();
        let ties: SmallVec<[usize; 2]> =
            (0..forms.len()).filter(|&at| Some(&forms[at]) == least && is_new(at)).collect();
        let take = |at: usize, done: &mut Vec<Traced>, rest: &mut Vec<Traced>, order: &mut Order| {
            let (thread, trace) = rest.remove(at);
            done.push((thread.numbered(order), trace));
        };
        if let [only] = ties[..] {
            take(only, &mut done, &mut rest, &mut order);
            continue;
        }
        let attempt = |at: usize| {
            let (mut done, mut rest, mut order) = (done.clone(), rest.clone(), order.clone());
            meter.spend(done.len() + rest.len())?;
            take(at, &mut done, &mut rest, &mut order);
            complete(done, rest, order, meter)
        };
        let attempts = ties.into_iter().map(attempt).collect::<Result<Vec<_>, _>>()?.into_iter();
        let least = attempts.min_by(|one, other| one.iter().map(|it| &it.0).cmp(other.iter().map(|it| &it.0)));
        return Ok(least.unwrap_or_default());
    }
    Ok(done)
}
