//! Freedom from deadlock: no state in which the system has no step has an ordinary thread.

use mobilens_model::{ActionId, Meter, OutOfBudget, Role};

use super::classes::Classes;
use super::quiet::Quiet;
use super::refute::{Case, needs};
use crate::counting::matrix::RowId;
use crate::findings::Proof;
use crate::sessions::net::Step;
use crate::sessions::reading::Sessions;

/// A proof that needs no call from the context is tried first, since it says more.
pub(crate) fn prove(sessions: &Sessions, meter: &mut Meter) -> Result<Option<Proof>, OutOfBudget> {
    let (model, net) = (sessions.semantics.model, &sessions.net);
    let own = |step: &Step| net.actions(step).find(|&action| model.is_own(action));
    let called = |step: &Step| {
        let is_call = net.actions(step).any(|action| !model.is_own(action));
        own(step).filter(|&it| is_call && model.point_of(it).is_idle && !model.actions[it].spawns.is_empty())
    };
    let sure = net.steps.iter().enumerate().filter(|(_, step)| step.is_sure && own(step).is_some());
    let is_endless =
        |step: &Step| needs(&step.inputs, |row, count| net.counts.always_has(row, count)) == Some(Vec::new());
    if let Some(action) = sure.clone().filter(|(_, step)| is_endless(step)).find_map(|(_, step)| own(step)) {
        return Ok(Some(Proof::AlwaysServes(action)));
    }
    let uncalled = sure.clone().filter(|(_, step)| called(step).is_none()).map(|it| it.0);
    if let Some(levels) = levels(sessions, uncalled, meter)? {
        return Ok(Some(Proof::Progress { levels, states: net.session_states() }));
    }
    let Some(server) = sure.clone().find_map(|(_, step)| called(step)) else { return Ok(None) };
    Ok(levels(sessions, sure.map(|it| it.0), meter)?.map(|_| Proof::AlwaysServes(server)))
}

/// The order of the waits, if some of these steps is possible wherever there is an ordinary thread.
fn levels(
    sessions: &Sessions,
    steps: impl Iterator<Item = usize>,
    meter: &mut Meter,
) -> Result<Option<Vec<Vec<ActionId>>>, OutOfBudget> {
    let (model, net) = (sessions.semantics.model, &sessions.net);
    let is_ordinary = |action: ActionId| model.is_own(action) && model.point_of(action).role == Role::Thread;
    let waiting = net.groups.iter().filter(|(_, group)| group.offers.iter().any(|offer| is_ordinary(offer.action)));
    let mut open: Vec<RowId> = waiting.map(|(row, _)| row).collect();
    let (mut quiet, mut levels) = (Quiet::new(sessions, Classes::new(net, meter)?, steps, meter)?, Vec::new());
    while let Some(&row) = open.last().filter(|_| quiet.has_none.is_none()) {
        let level = match quiet.states.levels[row] {
            None => quiet.states.level(Case { present: vec![row], ..Case::default() }, meter)?,
            known => known,
        };
        match level {
            Some(level) => levels.extend(open.pop().map(|row| (row, level))),
            None if quiet.try_harder(meter)? || quiet.has_none.is_some() => {}
            None => return Ok(None),
        }
    }
    Ok(Some(quiet.explain(levels)))
}
