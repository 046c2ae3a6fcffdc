//! Linear invariants, checked in integers. Whatever finds one need not be trusted.

use super::matrix::{ColumnId, RowId};
use super::net::Net;

/// Weights for some counts such that no firing raises the weighted sum, which so never exceeds its first value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Certificate {
    /// The weights are positive, and sorted by row.
    weights: Vec<(RowId, u32)>,
    total: u64,
}

impl Certificate {
    /// Accepts the weights if no column raises their sum, but for those that are `stopped`.
    pub fn check(net: &Net, mut weights: Vec<(RowId, u32)>, stopped: &dyn Fn(ColumnId) -> bool) -> Option<Self> {
        weights.retain(|entry| entry.1 > 0);
        weights.sort_unstable();
        if weights.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return None;
        }
        let total: u128 = weights.iter().map(|&(row, weight)| u128::from(weight) * u128::from(net.initial[row])).sum();
        let certificate = Self { weights, total: u64::try_from(total).ok()? };
        certificate.holds(net, stopped).then_some(certificate)
    }

    pub fn holds(&self, net: &Net, stopped: &dyn Fn(ColumnId) -> bool) -> bool {
        let mut producers: Vec<ColumnId> = self.weights.iter().flat_map(|&(row, _)| net.producers(row)).collect();
        producers.sort_unstable();
        producers.dedup();
        producers.into_iter().all(|column| stopped(column) || !self.is_raised_by(net, column))
    }

    pub fn is_raised_by(&self, net: &Net, column: ColumnId) -> bool {
        // Fewer than 2^32 products of two 32-bit numbers: an i128 cannot overflow.
        let products =
            net.effect(column).iter().map(|&(row, change)| i128::from(self.weight(row)) * i128::from(change));
        products.sum::<i128>() > 0
    }

    pub fn weights(&self) -> &[(RowId, u32)] {
        &self.weights
    }

    pub fn total(&self) -> u64 {
        self.total
    }

    pub fn weight(&self, row: RowId) -> u32 {
        self.weights.binary_search_by_key(&row, |entry| entry.0).map_or(0, |found| self.weights[found].1)
    }

    /// Whether it rules out having all of `demand` at once.
    pub fn excludes(&self, demand: &[(RowId, u32)]) -> bool {
        let products = demand.iter().map(|&(row, least)| u128::from(self.weight(row)) * u128::from(least));
        products.sum::<u128>() > u128::from(self.total)
    }

    /// The bound that it puts on the sum of these counts.
    pub fn bound(&self, rows: &[RowId]) -> Option<u64> {
        let lightest = rows.iter().map(|&row| self.weight(row)).min()?;
        self.total.checked_div(u64::from(lightest))
    }
}
