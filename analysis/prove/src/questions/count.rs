//! The best bound on a sum of counts, and the invariant behind it in the model's terms.

use mobilens_model::sorted;

use crate::counting::certificate::Certificate;
use crate::counting::counter::Counter;
use crate::counting::matrix::RowId;
use crate::findings::{Count, Invariant};
use crate::solution::Solution;

pub(crate) fn count(solution: &Solution, counter: &mut Counter, rows: &[RowId]) -> Count {
    if rows.is_empty() {
        return Count { most: Some(0), invariant: None };
    }
    let bound = counter.least_bound(&solution.net, rows);
    let certificate = bound.and_then(|(_, id)| counter.certificate(id));
    Count { most: bound.map(|bound| bound.0), invariant: certificate.map(|found| solution.explain(found)) }
}

impl Solution {
    /// Restates a certificate over points. Rows that count no thread are never negative, so the sum holds without them.
    pub fn explain(&self, certificate: &Certificate) -> Invariant {
        let weighted = certificate.weights().iter().filter_map(|&(row, _)| self.thread_of(row));
        let points = sorted(weighted.map(|thread| self.threads[thread].point));
        let mut is_partial = false;
        let terms = points.into_iter().filter_map(|point| {
            let weights = self.threads_at[point].iter().map(|&thread| certificate.weight(self.threads[thread].row));
            is_partial |= weights.clone().any(|weight| weight == 0);
            Some((u64::from(weights.filter(|&weight| weight > 0).min()?), point))
        });
        let mut terms: Vec<_> = terms.collect();
        let common = terms.iter().fold(0, |common, term| num_integer::gcd(common, term.0)).max(1);
        terms.iter_mut().for_each(|term| term.0 /= common);
        Invariant { terms, most: certificate.total() / common, is_partial }
    }
}
