//! The worklist that drives flow to its fixpoint.

use std::collections::VecDeque;

use mobilens_model::{ActionId, Meter, Model, OriginKind, OutOfBudget, PointId, Table, View};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::admit::Admissions;
use super::fire::Permits;
use super::matching::Matcher;
use super::{
    CONTEXT_ROW, Copies, CopyId, Counted, Frame, KNOWN, Lens, MeetingId, Name, OfferId, PoolId, SignatureId, Solution,
    Thread, ThreadId, UNSTARTED_ROW, Value, Values,
};
use crate::counting::{Counter, Net};
use crate::domain::RowId;

/// Who must hear of a pool's new members.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Watcher {
    Guards(ThreadId, ActionId),
    Param(OfferId, usize),
    Place(ThreadId),
}

pub(super) struct Solver<'a, 'i> {
    pub model: &'a Model,
    pub lens: Lens<'a>,
    pub found: Solution,
    pub counter: &'a mut Counter<'i>,
    pub meter: &'a mut Meter<'i>,
    /// Counting leaves this many steps alone, since a run that does not finish proves nothing.
    pub kept_for_flow: u64,
    pub matcher: Matcher,
    pub admissions: Admissions,
    /// Only kept for what is looked at again when a pool grows.
    pub seen_offers: FxHashSet<(ThreadId, ActionId, Frame)>,
    pub seen_listings: FxHashSet<(OfferId, SignatureId)>,
    pub permits: FxHashMap<MeetingId, Permits>,
    /// The actions that look into terms, and so may depend on any pool.
    pub deep_readers: Vec<(ThreadId, ActionId)>,
    /// Whether a pool has grown since they, and the context, last looked.
    has_grown: bool,
    pub unused_markers: Table<PointId, Vec<bool>>,
    thread_ids: FxHashMap<(PointId, Frame), ThreadId>,
    slot_pools: FxHashMap<(PointId, usize), PoolId>,
    new_threads: VecDeque<ThreadId>,
    watchers: FxHashMap<PoolId, Vec<Watcher>>,
    watching: FxHashSet<(PoolId, Watcher)>,
}

/// The invariants that the counter is left with hold of the solution's net.
pub(crate) fn solve<'i>(
    model: &Model,
    view: View,
    lens: Lens,
    counter: &mut Counter<'i>,
    meter: &mut Meter<'i>,
) -> Result<Solution, OutOfBudget> {
    let found = Solution {
        values: Values::new(model, lens.bans.secrets.clone()),
        copies: Copies::default(),
        followed: lens.followed,
        threads: Table::default(),
        offers: Table::default(),
        signatures: Table::default(),
        meetings: Table::default(),
        events: Table::default(),
        net: Net::default(),
        rows: Table::default(),
        threads_at: model.points.map(|_| SmallVec::new()),
        offers_of: model.actions.map(|_| SmallVec::new()),
        firings_of: model.actions.map(|_| SmallVec::new()),
    };
    let mut solver = Solver {
        model,
        lens,
        found,
        counter,
        kept_for_flow: meter.left() / 2,
        meter,
        matcher: Matcher::new(model),
        admissions: Admissions::default(),
        seen_offers: FxHashSet::default(),
        seen_listings: FxHashSet::default(),
        permits: FxHashMap::default(),
        deep_readers: Vec::new(),
        has_grown: false,
        unused_markers: super::keys::unused_markers(model),
        thread_ids: FxHashMap::default(),
        slot_pools: FxHashMap::default(),
        new_threads: VecDeque::new(),
        watchers: FxHashMap::default(),
        watching: FxHashSet::default(),
    };
    solver.start(view);
    solver.run()?;
    if cfg!(debug_assertions) {
        solver.assert_fixpoint();
    }
    Ok(solver.found)
}

impl Solver<'_, '_> {
    fn start(&mut self, view: View) {
        let model = self.model;
        for (row, count) in [(CONTEXT_ROW, u32::MAX), (UNSTARTED_ROW, 1)] {
            self.add_row(Counted::Tokens);
            self.found.net.initial[row] = count;
        }
        if let (View::InContext, Some(context)) = (view, &model.context) {
            let public = model.origins.iter().filter(|(_, origin)| origin.kind == OriginKind::Public);
            let terms = model.constructors.values().map(|constructor| constructor.origin);
            for origin in [context.names].into_iter().chain(public.map(|(id, _)| id)).chain(terms) {
                self.found.values.pour(Value::Name(Name::of(origin)), KNOWN);
            }
            if self.lens.followed == Some(context.names) {
                self.found.values.pour(Value::Name(Name { origin: context.names, copy: CopyId::FOLLOWED }), KNOWN);
            }
        }
        for spawn in model.first_threads(view) {
            let slots = spawn.args.iter().map(|&arg| self.found.values.read(arg, &[])).collect();
            let thread = self.thread(spawn.point, slots);
            let count = &mut self.found.net.initial[self.found.threads[thread].row];
            *count = count.saturating_add(1);
        }
        self.admissions.start_witness(&self.found.net);
    }

    /// Flow goes first, so that counting is asked with as much known as possible.
    fn run(&mut self) -> Result<(), OutOfBudget> {
        loop {
            self.meter.spend(1)?;
            if let Some((pool, name, work)) = self.found.values.next_arrival() {
                self.meter.spend(work)?;
                self.has_grown = true;
                self.tell_watchers(pool, name)?;
            } else if let Some(thread) = self.new_threads.pop_front() {
                self.examine(thread)?;
            } else if !self.consider_next()? {
                if !std::mem::take(&mut self.has_grown) {
                    return Ok(());
                }
                self.look_into_terms()?;
            }
        }
    }

    fn look_into_terms(&mut self) -> Result<(), OutOfBudget> {
        let values = &mut self.found.values;
        for term in values.members(Value::Pool(KNOWN)).filter(|&name| values.is_term(name)).collect::<Vec<_>>() {
            self.meter.spend(1)?;
            values.openable(self.model, term, self.meter)?.into_iter().for_each(|arg| values.pour(arg, KNOWN));
        }
        (0..self.deep_readers.len()).try_for_each(|reader| {
            let (thread, action) = self.deep_readers[reader];
            self.make_offers(thread, action, true)
        })
    }

    fn examine(&mut self, thread: ThreadId) -> Result<(), OutOfBudget> {
        let point = &self.model.points[self.found.threads[thread].point];
        // A thread is stored several times over, so it is charged for what it costs in memory.
        self.meter.spend(4 + point.slots as usize)?;
        if point.located {
            let place = self.found.threads[thread].slots[0];
            self.watch(place, Watcher::Place(thread));
            for place in self.found.values.members(place).collect::<SmallVec<[_; 1]>>() {
                self.admissions.add_resident(place, thread, self.meter)?;
            }
        }
        point.actions.iter().try_for_each(|&action| self.start_offering(thread, action))
    }

    fn tell_watchers(&mut self, pool: PoolId, name: Name) -> Result<(), OutOfBudget> {
        for index in 0..self.watchers.get(&pool).map_or(0, Vec::len) {
            self.meter.spend(1)?;
            match self.watchers[&pool][index] {
                Watcher::Guards(thread, action) => self.make_offers(thread, action, true)?,
                Watcher::Param(offer, param) => self.list(offer, Some((param, name)))?,
                Watcher::Place(thread) => {
                    let place = self.found.threads[thread].slots[0].member_for(name);
                    self.admissions.add_resident(place, thread, self.meter)?
                }
            }
        }
        Ok(())
    }

    /// Returns whether the value can grow.
    pub fn watch(&mut self, value: Value, watcher: Watcher) -> bool {
        let Some(pool) = value.pool() else { return false };
        if self.watching.insert((pool, watcher)) {
            self.watchers.entry(pool).or_default().push(watcher);
        }
        true
    }

    /// The abstract thread that covers these slots.
    pub fn thread(&mut self, point: PointId, slots: Frame) -> ThreadId {
        let mut key = (point, slots);
        if self.found.threads_at[point].len() >= self.lens.split && !self.thread_ids.contains_key(&key) {
            for (slot, value) in key.1.iter_mut().enumerate().filter(|(_, value)| !value.is_followed()) {
                let pool = *self.slot_pools.entry((point, slot)).or_insert_with(|| self.found.values.add_pool());
                self.found.values.pour(*value, pool);
                *value = Value::Pool(pool);
            }
        }
        if let Some(&known) = self.thread_ids.get(&key) {
            return known;
        }
        let next = self.found.threads.next_id();
        let row = if self.model.points[point].of_context { CONTEXT_ROW } else { self.add_row(Counted::Thread(next)) };
        let thread = self.found.threads.push(Thread { point, slots: key.1.clone(), row });
        self.thread_ids.insert(key, thread);
        self.found.threads_at[point].push(thread);
        self.new_threads.push_back(thread);
        thread
    }

    pub fn add_row(&mut self, counted: Counted) -> RowId {
        self.found.rows.push(counted);
        self.found.net.add_row()
    }
}
