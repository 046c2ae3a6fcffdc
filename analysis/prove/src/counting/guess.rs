//! A guess at an invariant in linear time, for those that span a whole large model.
//!
//! Whenever a firing would raise the weighted sum, the first count that it lowers is made heavier to pay for it: a
//! thread answers for its continuation, and the partner of a replication answers for the copy.

use std::collections::VecDeque;

use mobilens_model::Meter;
use rustc_hash::FxHashMap;

use super::certificate::Certificate;
use super::matrix::{ColumnId, RowId};
use super::net::Net;

/// Weights that pass this are taken to grow for ever, as they do on a loop that gains. It bounds how often a row is
/// revisited, which keeps the guess linear. A heavier invariant is left to the simplex, so the exact value matters
/// little.
const HEAVIEST: i64 = 64;

pub(super) fn invariant(
    net: &Net,
    rows: impl Iterator<Item = RowId>,
    stopped: &dyn Fn(ColumnId) -> bool,
    meter: &mut Meter,
) -> Option<Certificate> {
    let mut raised: VecDeque<RowId> = rows.collect();
    let mut weights: FxHashMap<RowId, i64> = raised.iter().map(|&row| (row, 1)).collect();
    while let Some(row) = raised.pop_front() {
        for column in net.producers(row).filter(|&column| !stopped(column)) {
            let effect = net.effect(column);
            meter.spend(effect.len()).ok()?;
            let gain: i64 =
                effect.iter().map(|(row, change)| weights.get(row).unwrap_or(&0) * i64::from(*change)).sum();
            if gain <= 0 {
                continue;
            }
            let &(payer, loss) = effect.iter().find(|entry| entry.1 < 0)?;
            let weight = weights.entry(payer).or_insert(0);
            *weight += num_integer::div_ceil(gain, i64::from(-loss));
            if *weight > HEAVIEST {
                return None;
            }
            raised.push_back(payer);
        }
    }
    Certificate::check(net, weights.into_iter().map(|(row, weight)| (row, weight as u32)).collect(), stopped)
}
