//! The state of a pass of flow while it runs: the solution so far, and what is still to be done.

use std::collections::{BTreeMap, VecDeque};

use mobilens_model::{ActionId, Meter, Model, PointId, Table};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::candidates::Candidates;
use super::precision::Precision;
use super::signature_index::SignatureIndex;
use crate::counting::counter::Counter;
use crate::counting::matrix::RowId;
use crate::counting::net::Net;
use crate::domain::copies::CopyClasses;
use crate::domain::names::{Frame, SetId, Value};
use crate::domain::terms::WorkId;
use crate::domain::values::Values;
use crate::solution::{CONTEXT_ROW, Counted, MeetingId, OfferId, SignatureId, Solution, Thread, ThreadId};

/// What must be looked at again when a set gains a member.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Watcher {
    Guards(ThreadId, ActionId),
    Param(OfferId, usize),
    Place(ThreadId),
}

/// For each point of which a dissolved place holds at most so many threads, a row of tokens and that number.
pub(super) type Permits = BTreeMap<PointId, (RowId, u16)>;

pub(super) struct Solver<'a, 'i> {
    pub model: &'a Model,
    pub precision: Precision<'a>,
    pub solution: Solution,
    pub counter: &'a mut Counter<'i>,
    pub meter: &'a mut Meter<'i>,
    /// Counting leaves this many steps alone, since a pass that does not finish proves nothing. It is half the
    /// budget, as neither knows beforehand how much the other needs.
    pub kept_for_flow: u64,
    pub index: SignatureIndex,
    pub candidates: Candidates,
    /// This and `seen_listings` keep work from being done twice. They hold only what a growing set can bring up again.
    pub seen_offers: FxHashSet<(ThreadId, ActionId, Frame)>,
    pub seen_listings: FxHashSet<(OfferId, SignatureId)>,
    pub permits: FxHashMap<MeetingId, Permits>,
    /// The actions that look into terms, and so may depend on any set.
    pub deep_readers: Vec<(ThreadId, ActionId)>,
    /// Whether a set has grown since the deep readers and the context last looked into terms.
    pub has_grown: bool,
    thread_ids: FxHashMap<(PointId, Frame), ThreadId>,
    slot_sets: FxHashMap<(PointId, usize), SetId>,
    /// The set for each argument that a work takes out of merged terms.
    pub argument_sets: FxHashMap<(WorkId, usize), SetId>,
    pub new_threads: VecDeque<ThreadId>,
    pub watchers: FxHashMap<SetId, Vec<Watcher>>,
    watching: FxHashSet<(SetId, Watcher)>,
}

impl<'a, 'i> Solver<'a, 'i> {
    pub fn new(
        model: &'a Model,
        precision: Precision<'a>,
        counter: &'a mut Counter<'i>,
        meter: &'a mut Meter<'i>,
    ) -> Self {
        let solution = Solution {
            values: Values::new(model, precision.lemmas.secrets.clone()),
            copies: CopyClasses::default(),
            followed: precision.followed,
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
        Self {
            model,
            precision,
            solution,
            counter,
            kept_for_flow: meter.left() / 2,
            meter,
            index: SignatureIndex::new(model),
            candidates: Candidates::default(),
            seen_offers: FxHashSet::default(),
            seen_listings: FxHashSet::default(),
            permits: FxHashMap::default(),
            deep_readers: Vec::new(),
            has_grown: false,
            thread_ids: FxHashMap::default(),
            slot_sets: FxHashMap::default(),
            argument_sets: FxHashMap::default(),
            new_threads: VecDeque::new(),
            watchers: FxHashMap::default(),
            watching: FxHashSet::default(),
        }
    }

    /// Has the watcher told of each name that the value gains, and returns whether it can gain any.
    pub fn watch(&mut self, value: Value, watcher: Watcher) -> bool {
        let Some(set) = value.set() else { return false };
        if self.watching.insert((set, watcher)) {
            self.watchers.entry(set).or_default().push(watcher);
        }
        true
    }

    /// The abstract thread that covers these slots.
    pub fn thread(&mut self, point: PointId, slots: Frame) -> ThreadId {
        let mut key = (point, slots);
        if self.solution.threads_at[point].len() >= self.precision.kept_apart && !self.thread_ids.contains_key(&key) {
            for (slot, value) in key.1.iter_mut().enumerate().filter(|(_, value)| !value.is_followed()) {
                let set = *self.slot_sets.entry((point, slot)).or_insert_with(|| self.solution.values.sets.add());
                self.solution.values.sets.include(*value, set);
                *value = Value::Set(set);
            }
        }
        if let Some(&known) = self.thread_ids.get(&key) {
            return known;
        }
        let next = self.solution.threads.next_id();
        let row = if self.model.points[point].of_context { CONTEXT_ROW } else { self.add_row(Counted::Thread(next)) };
        let thread = self.solution.threads.push(Thread { point, slots: key.1.clone(), row });
        self.thread_ids.insert(key, thread);
        self.solution.threads_at[point].push(thread);
        self.new_threads.push_back(thread);
        thread
    }

    pub fn add_row(&mut self, counted: Counted) -> RowId {
        self.solution.rows.push(counted);
        self.solution.net.add_row()
    }
}
