//! Who would have freed whom: the actions that lie ahead of stuck threads, matched with what those wait for.
//!
//! A thread's continuation is followed as if each of its actions found a partner. It receives what the state offers
//! it, or else a value that matches nothing. So a partner that is named here surely is one.

use indexmap::{IndexMap, IndexSet};
use mobilens_execute::{State, Thread};
use mobilens_model::{ActionId, KindId, Meter, Model, OutOfBudget, PointId};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::frames::{offered, read_all};
use super::offers::{Offer, Offers};
use super::sketch::{Row, Sketch, Sketches};
use crate::guide::Guide;

/// A stuck thread that has a partner ahead of it for an action of another.
#[derive(Clone, Copy)]
pub(crate) struct Giver {
    /// A position among the stuck threads.
    pub thread: usize,
    /// The action that waits.
    pub wait: ActionId,
    /// The nearest partner for it.
    pub partner: ActionId,
    /// Whether it would give more than it takes before it repeats itself, as the holder of a lock does.
    pub owes: bool,
}

/// For each of these threads of the state, its givers among them.
pub(crate) fn givers(
    model: &Model,
    guide: &Guide,
    state: &State,
    stuck: &[&Thread],
    meter: &mut Meter,
) -> Result<Vec<Vec<Giver>>, OutOfBudget> {
    let (mut sketches, mut offers) = (Sketches::new(model), Offers::new(model, guide));
    let mut own_offers = FxHashMap::default();
    for (index, thread) in state.threads().enumerate() {
        let slots: Row = thread.slots.iter().map(|value| sketches.exactly(value)).collect();
        let (sole, first) = ((!model.points[thread.point].role.is_shareable()).then_some(index), offers.all.len());
        for (action, frame) in offered(&mut sketches, thread.point, &slots, meter)? {
            offers.add(Offer::new(model, action, frame, sole));
        }
        own_offers.insert(thread.id, first..offers.all.len());
    }
    let own_offers = |thread: usize| own_offers[&stuck[thread].id].clone();

    let mut ahead = Ahead { model, sketches, found: Vec::new(), takes: FxHashMap::default() };
    for thread in 0..stuck.len() {
        ahead.follow(thread, &offers.all[own_offers(thread)], &offers, meter)?;
    }
    let shown = |offer: &Offer| (model.actions[offer.action].kind, offer.params.clone());
    let (present, first_ahead): (FxHashSet<_>, _) = (offers.all.iter().map(shown).collect(), offers.all.len());
    let mut owners = Vec::new();
    for (offer, owner) in ahead.found {
        // In a rule of several components, only those that nobody plays are waited for.
        let is_lacking = !present.contains(&shown(&offer));
        owners.push(is_lacking.then_some(owner));
        offers.add(offer);
    }

    let mut of_thread = |thread: usize| {
        let mut givers = Vec::new();
        for wait in &offers.all[own_offers(thread)] {
            let mut partners: Vec<(usize, Owner)> = Vec::new();
            for instance in offers.instances(wait, &surely_equal, meter)? {
                let awaited =
                    instance.others.iter().filter_map(|it| Some((it.1, owners[it.1.checked_sub(first_ahead)?]?)));
                if awaited.clone().all(|(_, owner)| owner.thread != thread) {
                    partners.extend(awaited);
                }
            }
            partners.sort_unstable_by_key(|partner| partner.0);
            partners.dedup_by_key(|partner| partner.0);
            givers.extend(partners.chunk_by(|one, other| one.1.thread == other.1.thread).map(|gifts| {
                let (nearest, Owner { thread, .. }) = gifts[0];
                let takes = ahead.takes.get(&taking(model, thread, wait)).copied().unwrap_or(0);
                let owes = gifts.iter().filter(|gift| !gift.1.has_repeated).count() > takes;
                Giver { thread, wait: wait.action, partner: offers.all[nearest].action, owes }
            }));
        }
        Ok(givers)
    };
    (0..stuck.len()).map(&mut of_thread).collect()
}

fn surely_equal(one: Sketch, other: Sketch) -> Option<Sketch> {
    (one == other && !one.is_vague()).then_some(one)
}

/// A thread, and the kind and subject of an action.
type Taking = (usize, KindId, Option<Sketch>);

fn taking(model: &Model, thread: usize, offer: &Offer) -> Taking {
    (thread, model.actions[offer.action].kind, offer.params.first().copied())
}

/// The stuck thread that an offer lies ahead of.
#[derive(Clone, Copy)]
struct Owner {
    thread: usize,
    /// Whether the way there leads through a replication or a recursion.
    has_repeated: bool,
}

struct Ahead<'a> {
    model: &'a Model,
    sketches: Sketches<'a>,
    /// Thread by thread, and for each the nearest first.
    found: Vec<(Offer, Owner)>,
    /// How many such actions each thread has before it repeats itself.
    takes: FxHashMap<Taking, usize>,
}

/// Threads that lie ahead of one, each with [`Owner::has_repeated`].
type Continuations = IndexMap<(PointId, Row), bool, FxBuildHasher>;

impl Ahead<'_> {
    fn follow(&mut self, thread: usize, own: &[Offer], present: &Offers, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let (mut continuations, mut next) = (Continuations::default(), 0);
        for offer in own {
            self.pass(offer, Owner { thread, has_repeated: false }, present, &mut continuations, meter)?;
        }
        while let Some(((point, slots), &has_repeated)) = continuations.get_index(next) {
            next += 1;
            for (action, frame) in offered(&mut self.sketches, *point, slots, meter)? {
                let (offer, owner) = (Offer::new(self.model, action, frame, None), Owner { thread, has_repeated });
                self.pass(&offer, owner, present, &mut continuations, meter)?;
                self.found.push((offer, owner));
            }
        }
        Ok(())
    }

    /// Adds the threads that the offer would start.
    fn pass(
        &mut self,
        offer: &Offer,
        owner: Owner,
        present: &Offers,
        continuations: &mut Continuations,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        let (model, action) = (self.model, &self.model.actions[offer.action]);
        *self.takes.entry(taking(model, owner.thread, offer)).or_default() += usize::from(!owner.has_repeated);
        let binds = model.kinds[action.kind].binds as usize;
        let instances = if binds == 0 { Vec::new() } else { present.instances(offer, &surely_equal, meter)? };
        let mut received: IndexSet<Row, FxBuildHasher> = instances.iter().map(|it| it.bound(model, it.own)).collect();
        if received.is_empty() {
            received.insert(Row::from_elem(Sketch::Any, binds));
        }
        for bound in received {
            meter.spend(3 + action.spawns.len())?;
            let frame: Row = offer.frame.iter().copied().chain(bound).collect();
            for spawn in &action.spawns {
                let thread = (spawn.point, read_all(&spawn.args, &frame));
                continuations.entry(thread).or_insert(owner.has_repeated || action.repeats);
            }
        }
        Ok(())
    }
}
