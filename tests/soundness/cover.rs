//! Whatever happens in a run lies within the facts.

use std::collections::{BTreeMap, BTreeSet};

use mobilens_model::{ActionId, Operand, OriginId, OriginKind, Probe, Role, View};
use mobilens_prove::{Race, Shortfall, Verdict};

use crate::case::{Case, Checked};
use crate::explore::{Bounds, Runs};
use crate::{context, oracle};

/// Warnings of races and growth also speak of an open model alone.
const ALONE: Bounds = Bounds { steps: 40, walks: 1, is_patient: false };

pub fn check(case: &Case) -> Checked {
    case.require(!case.facts.shortfalls.contains(&Shortfall::Flow), "flow finishes on a small model", ())?;
    counts(case)?;
    context::check(case, &case.runs)?;
    check_facts(case)
}

pub fn check_facts(case: &Case) -> Checked {
    threads(case, &case.runs)?;
    steps(case, &case.runs)?;
    check_findings(case)
}

/// What the user is told: verdicts and warnings.
pub fn check_findings(case: &Case) -> Checked {
    check_verdicts(case)?;
    leaks(case, &case.runs)?;
    warnings(case, &case.runs, case.view())?;
    if case.view() == View::InContext {
        warnings(case, &Runs::of(case.model(), View::Alone, ALONE, 0), View::Alone)?;
    }
    Ok(())
}

pub fn check_verdicts(case: &Case) -> Checked {
    let mut all = case.assertions.iter().zip(&case.is_broken).zip(&case.facts.verdicts);
    all.try_for_each(|((assertion, &is_broken), verdict)| {
        case.require(
            !(is_broken && matches!(verdict, Verdict::Proved(_))),
            "no false assertion is proved",
            (&assertion.text, verdict),
        )
    })
}

pub fn check_runs(case: &Case, runs: &Runs, view: View) -> Checked {
    context::check(case, runs)?;
    threads(case, runs)?;
    steps(case, runs)?;
    leaks(case, runs)?;
    warnings(case, runs, view)
}

fn threads(case: &Case, runs: &Runs) -> Checked {
    let (model, facts) = (case.model(), &case.facts);
    let mut seen = rustc_hash::FxHashSet::default();
    for thread in
        runs.states().flat_map(|state| state.threads()).filter(|thread| seen.insert((thread.point, &thread.slots)))
    {
        for action in thread.offers(model) {
            case.require(facts.is_offered(action), "every offer is foreseen", action)?;
            let slots = (0..model.first_bound_slot(action) as u32).map(Operand::Slot);
            for operand in slots.chain(model.actions[action].params.iter().copied()) {
                let Some(value) = thread.read(model, action, operand) else { continue };
                origin(case, Probe { action, operand }, value.origin)?;
            }
        }
        if let Some(place) = thread.place(model) {
            let is_foreseen = facts.parents(model, thread.point).contains(&place.origin)
                && facts.residents(model, place.origin).contains(&thread.point);
            case.require(is_foreseen, "every place is foreseen", thread)?;
        }
    }
    Ok(())
}

fn origin(case: &Case, probe: Probe, origin: OriginId) -> Checked {
    let is_foreseen = case.facts.origins(case.model(), probe).contains(&origin);
    case.require(is_foreseen, "every origin is foreseen", (probe, origin))
}

fn steps(case: &Case, runs: &Runs) -> Checked {
    let (model, facts) = (case.model(), &case.facts);
    let (mut fired, mut received) = (BTreeSet::new(), BTreeSet::new());
    for event in &runs.events {
        fired.insert(event.components.iter().map(|played| played.action).collect::<Vec<_>>());
        for played in &event.components {
            let first_bound = model.first_bound_slot(played.action) as u32;
            let probe = |slot| Probe { action: played.action, operand: Operand::Slot(slot) };
            received.extend((first_bound..).zip(&played.bound).map(|(slot, value)| (probe(slot), value.origin)));
        }
    }
    let meetings = facts.meetings();
    for actions in fired {
        case.require(actions.iter().all(|&action| facts.fires(action)), "every firing is foreseen", &actions)?;
        let partners = facts.partners(&actions[..1]);
        let plays = |sides: &[Vec<ActionId>]| {
            sides.len() == actions.len() && sides.iter().zip(&actions).all(|(side, it)| side.contains(it))
        };
        let is_foreseen =
            actions[1..].iter().all(|action| partners.contains(action)) && meetings.iter().any(|it| plays(&it.1));
        case.require(is_foreseen, "every meeting is foreseen", &actions)?;
    }
    received.into_iter().try_for_each(|(probe, value)| origin(case, probe, value))
}

fn leaks(case: &Case, runs: &Runs) -> Checked {
    let learnt: BTreeSet<OriginId> =
        runs.states().flat_map(|state| oracle::derived(case.model(), state)).map(|value| value.origin).collect();
    learnt.into_iter().filter(|&origin| case.model().origins[origin].kind == OriginKind::Private).try_for_each(
        |origin| {
            let is_reported =
                case.facts.context_knows(origin) && case.facts.leaks.iter().any(|leak| leak.origin == origin);
            case.require(is_reported, "every leak is reported", case.lowered.spelling(origin))
        },
    )
}

/// The counts that hovers show, for the actions that were offered most.
fn counts(case: &Case) -> Checked {
    let mut most: BTreeMap<ActionId, u64> = BTreeMap::new();
    for state in case.runs.states() {
        let mut offers: Vec<ActionId> = state.threads().flat_map(|thread| thread.offers(case.model())).collect();
        offers.sort_unstable();
        for equal in offers.chunk_by(|one, other| one == other) {
            let known = most.entry(equal[0]).or_default();
            *known = (equal.len() as u64).max(*known);
        }
    }
    let mut most: Vec<_> = most.into_iter().filter(|&(action, _)| case.model().is_own(action)).collect();
    most.sort_by_key(|&(_, count)| count);
    most.iter().rev().take(3).try_for_each(|&(action, count)| {
        let bound = case.facts.count(case.model(), &[action], &|| ()).most;
        case.require(
            bound.is_none_or(|bound| count <= bound),
            "every count is within its bound",
            (action, count, bound),
        )
    })
}

fn warnings(case: &Case, runs: &Runs, view: View) -> Checked {
    let (model, facts) = (case.model(), &case.facts);
    let found =
        runs.visits.iter().flat_map(|visit| visit.races(model)).map(|(contest, subject)| (*contest, subject.origin));
    for (contest, subject) in found.collect::<BTreeSet<_>>() {
        let is_it = |race: &Race| race.subject == subject && model.actions[race.contested[0]].contest == Some(contest);
        let is_on_network = model.context.as_ref().is_some_and(|it| it.is_network) && facts.context_knows(subject);
        // Where the context could stir up a race from outside, only those of the model alone are reported.
        let is_exposed = model.has_places() || model.origins[subject].kind != OriginKind::Private;
        let is_reported = facts.races.iter().any(is_it)
            || is_on_network
            || (view == View::InContext && (is_exposed || facts.latent_races.iter().any(is_it)));
        case.require(is_reported, "every race is reported", (view, contest, subject))?;
    }
    if oracle::anything_grows(model, runs) { growth(case, view) } else { Ok(()) }
}

/// Something was seen to pile up in this view.
pub fn growth(case: &Case, view: View) -> Checked {
    let is_reported = case.facts.growths.iter().any(|growth| growth.view <= view);
    // The context can follow a path that it holds any number of times, and that is no growth of the model's.
    let has_paths = case.model().points.values().any(|point| point.role == Role::Data && !point.of_context);
    case.require(is_reported || (view == View::InContext && has_paths), "all growth is reported", view)
}
