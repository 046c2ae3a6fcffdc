//! Whether the state equation has a marking in which some sums are large enough and some rows are empty.
//!
//! An empty row is a bound from above, so the invariants behind "impossible" have weights of both signs. Like
//! [`equation`](super::equation), it takes a row in only when the solution so far breaks its constraint.

use mobilens_model::{Meter, OutOfBudget};
use rustc_hash::{FxHashMap, FxHashSet};

use super::equation::{ROUNDING, changes, merge_neighbours};
use super::matrix::{ColumnId, RowId};
use super::net::Net;
use super::tableau::Tableau;

/// Asks that a weighted sum of counts be at least some number.
pub(crate) struct Sum {
    pub terms: Vec<(RowId, u32)>,
    pub least: u32,
}

pub(crate) enum Marking {
    Impossible {
        /// The rows whose emptiness the proof needs.
        empty: Vec<RowId>,
    },
    /// The counts that differ from the first ones in one rational solution, in the order of rows.
    Possible(Vec<(RowId, f64)>),
}

/// The weighted sum of the counts is at least the number.
type Constraint = (Vec<(RowId, i64)>, i64);

/// A row for which `is_empty` holds is only looked at if a solution changes it, or if it is among `marked`.
pub(crate) fn solve(
    net: &Net,
    sums: &[Sum],
    marked: &[RowId],
    is_empty: &dyn Fn(RowId) -> bool,
    meter: &mut Meter,
) -> Result<Marking, OutOfBudget> {
    let signed = |sum: &Sum| (sum.terms.iter().map(|&(row, weight)| (row, weight.into())).collect(), sum.least.into());
    let emptied = marked.iter().filter(|&&row| is_empty(row)).map(|&row| (vec![(row, -1)], 0));
    let mut constraints: Vec<Constraint> = sums.iter().map(signed).chain(emptied).collect();
    let (mut tableau, mut required, mut taken_in) = (Tableau::default(), 0, FxHashSet::default());
    loop {
        for (terms, least) in &constraints[required..] {
            let first: i64 = terms.iter().map(|&(row, weight)| weight * i64::from(net.initial[row])).sum();
            tableau.require(first - least, &effects(net, terms.iter().copied(), meter)?, meter)?;
        }
        required = constraints.len();
        if let Some(multipliers) = tableau.solve(meter)? {
            return certify(net, &constraints, &multipliers, meter).ok_or(OutOfBudget);
        }
        let mut counts = changes(net, tableau.firings());
        meter.spend(counts.len())?;
        for (row, count) in &mut counts {
            *count += f64::from(net.initial[*row]);
            let sign = if *count < -ROUNDING { 1 } else { -i64::from(*count > ROUNDING && is_empty(*row)) };
            if sign != 0 && taken_in.insert((*row, sign)) {
                constraints.push((vec![(*row, sign)], 0));
            }
        }
        if constraints.len() == required {
            return Ok(Marking::Possible(counts));
        }
    }
}

/// What each column adds to a weighted sum.
fn effects<W: Copy + Default + PartialEq + From<i32> + std::ops::Mul<Output = W> + std::ops::AddAssign>(
    net: &Net,
    terms: impl Iterator<Item = (RowId, W)>,
    meter: &mut Meter,
) -> Result<Vec<(ColumnId, W)>, OutOfBudget> {
    let scaled = |(row, weight): (RowId, W)| net.matrix.row(row).iter().map(move |it| (it.0, weight * W::from(it.1)));
    let mut effects: Vec<(ColumnId, W)> = terms.flat_map(scaled).collect();
    meter.spend(effects.len())?;
    effects.sort_unstable_by_key(|entry| entry.0);
    merge_neighbours(&mut effects);
    effects.retain(|entry| entry.1 != W::default());
    Ok(effects)
}

/// Checks in integers that the constraints add up to a sum which starts too low, and which no column raises.
fn certify(net: &Net, constraints: &[Constraint], multipliers: &[(u32, i64)], meter: &mut Meter) -> Option<Marking> {
    let (mut weights, mut least) = (FxHashMap::<RowId, i128>::default(), 0);
    for &(constraint, multiplier) in multipliers {
        // With multipliers of 32 bits, no product or sum here can overflow.
        let ((terms, own), multiplier) =
            (&constraints[constraint as usize], i128::from(u32::try_from(multiplier).ok()?));
        terms.iter().for_each(|&(row, weight)| *weights.entry(row).or_default() += multiplier * i128::from(weight));
        least += multiplier * i128::from(*own);
    }
    let first: i128 = weights.iter().map(|(&row, weight)| weight * i128::from(net.initial[row])).sum();
    let effects = effects(net, weights.iter().map(|(&row, &weight)| (row, weight)), meter).ok()?;
    let empty = weights.iter().filter(|entry| *entry.1 < 0).map(|entry| *entry.0).collect();
    (first < least && effects.iter().all(|effect| effect.1 < 0)).then_some(Marking::Impossible { empty })
}
