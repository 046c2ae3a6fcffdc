//! What must have happened before a group is there.
//!
//! A step that only reads a group, as a call reads its server, leaves no trace of it in the state equation. So that
//! equation would let a server's clients be there before the server is.

use mobilens_model::{Meter, OutOfBudget, Table, sorted};

use crate::counting::matrix::RowId;
use crate::sessions::net::{GroupNet, Takers};

/// For each group, the rows that are marked wherever it is, among those that are marked late and then for good.
pub(super) fn heritage(
    net: &GroupNet,
    takers: &Takers,
    meter: &mut Meter,
) -> Result<Table<RowId, Vec<RowId>>, OutOfBudget> {
    let is_lasting = |row: &RowId| net.counts.initial[*row] == 0 && net.counts.is_never_lowered(*row);
    // It starts from "everything" and shrinks, so `None` is a group that nothing has made yet.
    let mut heritage: Table<RowId, Option<Vec<RowId>>> = net.counts.initial.map(|&count| (count > 0).then(Vec::new));
    let mut pending: Vec<RowId> = heritage.ids().filter(|&row| heritage[row].is_some()).collect();
    while let Some(row) = pending.pop() {
        for (step, _) in &takers[row] {
            let inherited = step.inputs.iter().map(|&row| heritage[row].as_deref()).collect::<Option<Vec<_>>>();
            let Some(inherited) = inherited.map(|lists| lists.concat()) else { continue };
            for outcome in &step.outcomes {
                let lasting = sorted(outcome.given().filter(is_lasting).chain(inherited.iter().copied()));
                for &output in &outcome.outputs {
                    meter.spend(1 + lasting.len())?;
                    let mut common = heritage[output].clone().unwrap_or_else(|| lasting.clone());
                    common.retain(|row| lasting.binary_search(row).is_ok());
                    if heritage[output].replace(common) != heritage[output] {
                        pending.push(output);
                    }
                }
            }
        }
    }
    Ok(heritage.map(|rows| rows.clone().unwrap_or_default()))
}
