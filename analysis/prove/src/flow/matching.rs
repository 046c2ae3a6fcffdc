//! From signatures to meetings: a join over the parts of each rule, through indexes.

use mobilens_model::{Component, KindId, Model, OutOfBudget, RuleId, Table};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::solver::Solver;
use super::{Frame, Meeting, PoolId, Side, Signature, SignatureId, Value};

/// Which parameters an index is keyed by.
type Positions = SmallVec<[u32; 3]>;
type Index = FxHashMap<Frame, SmallVec<[SignatureId; 2]>>;

pub(super) struct Matcher {
    kinds: Table<KindId, KindIndex>,
}

#[derive(Default)]
struct KindIndex {
    /// The parts that this kind can play.
    parts: Vec<(RuleId, usize)>,
    /// The parameters that some rule compares. The others are payload.
    compared: Positions,
    ids: FxHashMap<Frame, SignatureId>,
    all: Vec<SignatureId>,
    /// Each is built when a join first needs it.
    indexes: Vec<(Positions, Index)>,
    payload_pools: FxHashMap<(Frame, usize), PoolId>,
}

/// A rule with signatures for some of its parts.
#[derive(Clone)]
struct Partial {
    chosen: SmallVec<[Option<SignatureId>; 3]>,
    vars: SmallVec<[Option<Value>; 4]>,
}

impl Matcher {
    pub fn new(model: &Model) -> Self {
        let mut kinds: Table<KindId, KindIndex> = model.kinds.map(|_| KindIndex::default());
        for (id, rule) in model.rules.iter() {
            let mut uses = vec![0; rule.var_count()];
            let broadcast = rule.broadcast.iter().flat_map(|broadcast| [&broadcast.from, &broadcast.to]);
            rule.components
                .iter()
                .flat_map(|part| &part.params)
                .chain(broadcast)
                .for_each(|&var| uses[var as usize] += 1);
            for (index, part) in rule.components.iter().enumerate() {
                let kind = &mut kinds[part.kind];
                kind.parts.push((id, index));
                for (position, &var) in (0..).zip(&part.params) {
                    if uses[var as usize] > 1 && !kind.compared.contains(&position) {
                        kind.compared.push(position);
                    }
                }
                kind.compared.sort_unstable();
            }
        }
        Self { kinds }
    }

    pub fn compares(&self, kind: KindId, param: usize) -> bool {
        self.kinds[kind].compared.contains(&(param as u32))
    }
}

impl KindIndex {
    fn lookup(
        &mut self,
        signatures: &Table<SignatureId, Signature>,
        positions: &Positions,
        key: &Frame,
    ) -> &[SignatureId] {
        let found = self.indexes.iter().position(|(indexed, _)| indexed == positions).unwrap_or_else(|| {
            let mut index = Index::default();
            for &id in &self.all {
                index.entry(project(&signatures[id].params, positions)).or_default().push(id);
            }
            self.indexes.push((positions.clone(), index));
            self.indexes.len() - 1
        });
        self.indexes[found].1.get(key).map_or(&[], |ids| ids)
    }
}

fn project(params: &[Value], positions: &Positions) -> Frame {
    positions.iter().map(|&position| params[position as usize]).collect()
}

impl Partial {
    fn with(&self, index: usize, part: &Component, id: SignatureId, params: &[Value]) -> Option<Self> {
        let mut next = self.clone();
        next.chosen[index] = Some(id);
        let mut pairs = part.params.iter().zip(params);
        pairs.all(|(&var, &value)| *next.vars[var as usize].get_or_insert(value) == value).then_some(next)
    }

    /// The parameters of a part that are already fixed, and their values.
    fn key_for(&self, part: &Component) -> (Positions, Frame) {
        (0..).zip(&part.params).filter_map(|(position, &var)| Some((position, self.vars[var as usize]?))).unzip()
    }
}

impl Solver<'_, '_> {
    /// The signature that covers these parameters. A new one is joined with all others at once.
    pub fn signature(&mut self, kind: KindId, mut params: Frame) -> Result<SignatureId, OutOfBudget> {
        self.meter.spend(1 + params.len())?;
        if !self.matcher.kinds[kind].ids.contains_key(&params) {
            self.pool_payload_if_crowded(kind, &mut params);
        }
        let index = &mut self.matcher.kinds[kind];
        if let Some(&known) = index.ids.get(&params) {
            return Ok(known);
        }
        let id = self.found.signatures.next_id();
        index.ids.insert(params.clone(), id);
        index.all.push(id);
        for (positions, index) in &mut index.indexes {
            index.entry(project(&params, positions)).or_default().push(id);
        }
        self.found.signatures.push(Signature { kind, params, offers: SmallVec::new(), meetings: SmallVec::new() });

        for playable in 0..self.matcher.kinds[kind].parts.len() {
            let (rule, part) = self.matcher.kinds[kind].parts[playable];
            let data = &self.model.rules[rule];
            let empty = Partial {
                chosen: SmallVec::from_elem(None, data.components.len()),
                vars: SmallVec::from_elem(None, data.var_count()),
            };
            if let Some(partial) = empty.with(part, &data.components[part], id, &self.found.signatures[id].params) {
                self.complete(rule, &partial, (part, id))?;
            }
        }
        Ok(id)
    }

    fn pool_payload_if_crowded(&mut self, kind: KindId, params: &mut Frame) {
        let index = &mut self.matcher.kinds[kind];
        if index.compared.len() == params.len() {
            return;
        }
        let (compared, key) = (index.compared.clone(), project(params, &index.compared));
        if index.lookup(&self.found.signatures, &compared, &key).len() < self.lens.split {
            return;
        }
        for (position, value) in params
            .iter_mut()
            .enumerate()
            .filter(|(at, value)| !compared.contains(&(*at as u32)) && !value.is_followed())
        {
            let values = &mut self.found.values;
            let pool = *index.payload_pools.entry((key.clone(), position)).or_insert_with(|| values.add_pool());
            values.pour(*value, pool);
            *value = Value::Pool(pool);
        }
    }

    /// Fills the open part that has the fewest candidates, then the rest.
    fn complete(&mut self, id: RuleId, partial: &Partial, newcomer: (usize, SignatureId)) -> Result<(), OutOfBudget> {
        let rule = &self.model.rules[id];
        let open = rule.components.iter().enumerate().filter(|&(index, _)| partial.chosen[index].is_none());
        let sized = open.map(|(index, part)| {
            let (positions, key) = partial.key_for(part);
            let count = self.matcher.kinds[part.kind].lookup(&self.found.signatures, &positions, &key).len();
            (count, index, positions, key)
        });
        let Some((count, index, positions, key)) = sized.min_by_key(|candidate| candidate.0) else {
            return self.add_meeting(id, partial);
        };
        self.meter.spend(count)?;
        let part = &rule.components[index];
        let candidates: SmallVec<[_; 4]> =
            self.matcher.kinds[part.kind].lookup(&self.found.signatures, &positions, &key).into();
        for candidate in candidates {
            // A meeting with the newcomer in two parts is made once, from the first of them.
            if candidate == newcomer.1 && index < newcomer.0 {
                continue;
            }
            if let Some(next) = partial.with(index, part, candidate, &self.found.signatures[candidate].params) {
                self.complete(id, &next, newcomer)?;
            }
        }
        Ok(())
    }

    fn add_meeting(&mut self, rule: RuleId, full: &Partial) -> Result<(), OutOfBudget> {
        let meeting = self.found.meetings.next_id();
        let sides = full.chosen.iter().flatten().map(|&signature| Side { signature, firings: SmallVec::new() });
        let vars: Frame = full.vars.iter().flatten().copied().collect();
        if let Some(Value::Name(place)) =
            self.model.rules[rule].broadcast.map(|broadcast| vars[broadcast.from as usize])
        {
            self.admissions.add_broadcast(place, meeting, self.meter)?;
        }
        self.found.meetings.push(Meeting { rule, vars, sides: sides.collect(), balance: None });
        for (part, &signature) in full.chosen.iter().flatten().enumerate() {
            let signature = &mut self.found.signatures[signature];
            signature.meetings.push((meeting, part));
            self.meter.spend(4 + signature.offers.len())?;
            signature.offers.iter().for_each(|&offer| self.admissions.add_offer(meeting, part, offer));
        }
        Ok(())
    }
}
