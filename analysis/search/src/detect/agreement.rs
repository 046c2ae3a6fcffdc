//! An end that no begin accounts for.

use mobilens_execute::{Evidence, Resource, State, Thread, Value};
use mobilens_model::{Agreement, Model, Probe};
use rustc_hash::FxHashMap;

use super::values::probed;
use crate::witness::Witness;

pub(super) fn detect(model: &Model, state: &State, agreement: &Agreement) -> Option<Witness> {
    let offered = |&end: &Probe| probed(model, state, end).map(move |(thread, value)| (end.action, thread, value));
    let mut ends = agreement.ends.iter().flat_map(offered).peekable();
    ends.peek()?;
    let begun = records(model, state, &agreement.begun);
    let ended = records(model, state, agreement.ended.as_deref().unwrap_or_default());
    ends.find_map(|(end, thread, value)| {
        let earlier = ended.get(&value).map_or(&[][..], Vec::as_slice);
        let (begun, ended) = (begun.get(&value).map_or(0, Vec::len), earlier.len());
        // Leaving out steps can only take begins away, so a trace need keep none.
        let kept = earlier.iter().take(begun).copied().chain([thread]).map(Resource::Thread);
        (begun <= ended).then(|| Witness::new(Evidence::Unmatched { end, value, begun, ended }, kept))
    })
}

fn records<'a>(model: &'a Model, state: &'a State, probes: &[Probe]) -> FxHashMap<Value, Vec<&'a Thread>> {
    let mut records: FxHashMap<Value, Vec<_>> = FxHashMap::default();
    for (record, value) in probes.iter().flat_map(|&probe| probed(model, state, probe)) {
        records.entry(value).or_default().push(record);
    }
    records
}
