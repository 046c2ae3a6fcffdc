//! From signatures to meetings: a join over the components of each rule, through indexes.

use mobilens_model::{Component, KindId, OutOfBudget, RuleId};
use smallvec::SmallVec;

use super::signature_index::{Positions, project};
use super::solver::Solver;
use crate::domain::names::{Tuple, Value};
use crate::solution::{Meeting, Side, Signature, SignatureId};

/// A rule with signatures for some of its components.
#[derive(Clone)]
struct PartialMeeting {
    chosen: SmallVec<[Option<SignatureId>; 3]>,
    vars: SmallVec<[Option<Value>; 4]>,
}

impl PartialMeeting {
    fn with(&self, index: usize, component: &Component, id: SignatureId, params: &[Value]) -> Option<Self> {
        let mut next = self.clone();
        next.chosen[index] = Some(id);
        let mut pairs = component.params.iter().zip(params);
        pairs.all(|(&var, &value)| *next.vars[var as usize].get_or_insert(value) == value).then_some(next)
    }

    /// The parameters of a component that are already fixed, and their values.
    fn key_for(&self, component: &Component) -> (Positions, Tuple) {
        (0..).zip(&component.params).filter_map(|(position, &var)| Some((position, self.vars[var as usize]?))).unzip()
    }
}

impl Solver<'_, '_> {
    /// The signature that covers these parameters. A new one is joined with all others at once.
    pub fn signature(&mut self, kind: KindId, mut params: Tuple) -> Result<SignatureId, OutOfBudget> {
        self.meter.spend(1 + params.len())?;
        if !self.index.kinds[kind].ids.contains_key(&params) {
            self.merge_payload_if_crowded(kind, &mut params);
        }
        let index = &mut self.index.kinds[kind];
        if let Some(&known) = index.ids.get(&params) {
            return Ok(known);
        }
        let id = self.solution.signatures.next_id();
        index.insert(&params, id);
        self.solution.signatures.push(Signature { kind, params, offers: SmallVec::new(), meetings: SmallVec::new() });

        for playable in 0..self.index.kinds[kind].components.len() {
            let (rule, component) = self.index.kinds[kind].components[playable];
            let played = &self.model.rules[rule];
            let empty = PartialMeeting {
                chosen: SmallVec::from_elem(None, played.components.len()),
                vars: SmallVec::from_elem(None, played.var_count()),
            };
            if let Some(partial) =
                empty.with(component, &played.components[component], id, &self.solution.signatures[id].params)
            {
                self.complete(rule, &partial, (component, id))?;
            }
        }
        Ok(id)
    }

    fn merge_payload_if_crowded(&mut self, kind: KindId, params: &mut Tuple) {
        let index = &mut self.index.kinds[kind];
        if index.compared.len() == params.len() {
            return;
        }
        let (compared, key) = (index.compared.clone(), project(params, &index.compared));
        if index.lookup(&compared, &key).len() < self.precision.kept_apart {
            return;
        }
        for (position, value) in params
            .iter_mut()
            .enumerate()
            .filter(|(at, value)| !compared.contains(&(*at as u32)) && !value.is_followed())
        {
            let values = &mut self.solution.values;
            let set = *index.payload_sets.entry((key.clone(), position)).or_insert_with(|| values.sets.add());
            values.sets.include(*value, set);
            *value = Value::Set(set);
        }
    }

    /// Fills the open component that has the fewest candidates, then the rest.
    fn complete(
        &mut self,
        id: RuleId,
        partial: &PartialMeeting,
        newcomer: (usize, SignatureId),
    ) -> Result<(), OutOfBudget> {
        let rule = &self.model.rules[id];
        let open = rule.components.iter().enumerate().filter(|&(index, _)| partial.chosen[index].is_none());
        let sized = open.map(|(index, component)| {
            let (positions, key) = partial.key_for(component);
            let count = self.index.kinds[component.kind].lookup(&positions, &key).len();
            (count, index, positions, key)
        });
        let Some((count, index, positions, key)) = sized.min_by_key(|candidate| candidate.0) else {
            return self.add_meeting(id, partial);
        };
        self.meter.spend(count)?;
        let component = &rule.components[index];
        let candidates: SmallVec<[_; 4]> = self.index.kinds[component.kind].lookup(&positions, &key).into();
        for candidate in candidates {
            // A meeting with the newcomer in two components is made once, from the first of them.
            if candidate == newcomer.1 && index < newcomer.0 {
                continue;
            }
            if let Some(next) = partial.with(index, component, candidate, &self.solution.signatures[candidate].params) {
                self.complete(id, &next, newcomer)?;
            }
        }
        Ok(())
    }

    fn add_meeting(&mut self, rule: RuleId, full: &PartialMeeting) -> Result<(), OutOfBudget> {
        let meeting = self.solution.meetings.next_id();
        let sides = full.chosen.iter().flatten().map(|&signature| Side { signature, firings: SmallVec::new() });
        let vars: Tuple = full.vars.iter().flatten().copied().collect();
        if let Some(Value::Name(place)) =
            self.model.rules[rule].broadcast.map(|broadcast| vars[broadcast.from as usize])
        {
            self.candidates.add_broadcast(place, meeting, self.meter)?;
        }
        self.solution.meetings.push(Meeting { rule, vars, sides: sides.collect(), balance: None });
        for (component, &signature) in full.chosen.iter().flatten().enumerate() {
            let signature = &mut self.solution.signatures[signature];
            signature.meetings.push((meeting, component));
            self.meter.spend(4 + signature.offers.len())?;
            signature.offers.iter().for_each(|&offer| self.candidates.add_offer(meeting, component, offer));
        }
        Ok(())
    }
}
