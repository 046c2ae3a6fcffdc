//! Lineages and distances, against markers that are worked out from the steps of random runs.

mod chains;
mod markers;

use std::collections::BTreeSet;

use fastrand::Rng;
use mobilens_execute::{State, Step, Value};
use mobilens_lower::lower;
use mobilens_model::{ActionId, Model, Operand, OriginKind, Probe};
use mobilens_prove::{Budget, Copies, Lineage, Link, Stage};
use mobilens_resolve::resolve;
use mobilens_syntax::{Calculus, parse};
use rustc_hash::FxHashMap;

use self::markers::Markers;
use crate::calculus;
use crate::case::Lowered;
use crate::counts::Counts;
use crate::explore::meter;
use crate::sweep::Sweep;

const CHAINS: u64 = 60;
const WALKS: usize = 2;
const LONGEST_WALK: usize = 30;
const MOST_THREADS: usize = 40;

#[test]
fn lineages_hold_in_every_calculus() {
    let counts = Counts::default();
    let sweep = Sweep::from_environment(64, calculus::ALL);
    sweep.run(&|spec, seed| {
        let lowered = Lowered::new(spec, std::iter::empty())?;
        check(lowered.model(), seed, &counts).map_err(|(law, detail)| lowered.failure(law, detail))
    });
    counts.print("checked");
    assert!(!sweep.is_broad || counts.has("lineage of 2 copies"));
}

/// The other generators seldom pass a name down several generations.
#[test]
fn distances_hold_along_chains() {
    let counts = Counts::default();
    let models = std::env::var("MOBILENS_MODELS").map_or(CHAINS, |number| number.parse::<u64>().unwrap().max(CHAINS));
    for seed in 0..models {
        let (calculus, text): (Calculus, _) = chains::generate(seed);
        let parse = parse(&text, calculus);
        assert!(parse.errors().is_empty(), "{text}");
        let system = lower(&resolve(&parse, calculus).program, Default::default()).remove(0);
        assert_eq!(check(&system.model, seed, &counts), Ok(()), "seed {seed}\n{text}");
    }
    counts.print("checked");
    for what in ["distance of 1", "distance of 2", "lineage of 5 copies"] {
        assert!(counts.has(what), "no {what} was checked");
    }
}

/// The law that is broken, and how.
type Outcome = Result<(), (&'static str, String)>;

/// The values that some operands of one action had together.
type Reading = (ActionId, Vec<(Operand, Value)>);

fn check(model: &Model, seed: u64, counts: &Counts) -> Outcome {
    // Without the budget to tell copies apart, the facts are read off another solution.
    let budget = if seed % 5 == 4 { Budget { copies: 0, ..Budget::default() } } else { Budget::default() };
    let copies = Copies::of(model, budget, &|| ());
    let mut rng = Rng::with_seed(seed);
    let (mut lineages, mut distances) = (FxHashMap::default(), FxHashMap::default());
    for _ in 0..WALKS {
        let (markers, readings) = walk(model, &mut rng);
        for (action, values) in readings {
            let is_made = |value: &Value| {
                model.origins[value.origin].site.is_some_and(|site| model.origins[site].kind == OriginKind::Internal)
            };
            let made: Vec<_> = values.iter().filter(|it| is_made(&it.1) && !it.1.copy.is_pending()).collect();
            for (operand, value) in &made {
                let (probe, word) = (Probe { action, operand: *operand }, markers.word(value));
                for probe in [Some(probe), None] {
                    let find = || copies.lineage(model, value.origin, probe, &|| ()).map(|it| readable(&it));
                    let Some((exact, merged)) = lineages.entry((value.origin, probe)).or_insert_with(find) else {
                        continue;
                    };
                    counts.note(&format!("lineage of {} copies", word.len().min(5)));
                    if !accepts(exact, &word) || !accepts(merged, &word.iter().map(|&it| merge(it)).collect::<Vec<_>>())
                    {
                        return Err(("a lineage has each marker", format!("{probe:?} {word:?} {exact:?}")));
                    }
                }
                for (other_operand, other) in values.iter().filter(|it| it.0 != *operand && !it.1.copy.is_pending()) {
                    let pair = [probe, Probe { action, operand: *other_operand }];
                    let find = || copies.distances(model, pair, &|| ());
                    let Some(found) = distances.entry(pair).or_insert_with(find) else { continue };
                    let Some(found) = found.iter().find(|it| it.origins == [value.origin, other.origin]) else {
                        return Err(("each pair of origins is listed", format!("{pair:?} {value:?} {other:?}")));
                    };
                    let Some(claimed) = found.copies else { continue };
                    counts.note(&format!("distance of {}", claimed.abs()));
                    if markers.distance(value, other) != Some(claimed) {
                        return Err(("a distance holds", format!("{pair:?} {found:?} {value:?} {other:?}")));
                    }
                }
            }
        }
    }
    Ok(())
}

/// The stages of a lineage as it is, and with letters merged as those of several expansions are.
fn readable(lineage: &Lineage<Link>) -> (Vec<Stage<Link>>, Vec<Stage<u32>>) {
    let mut merged = Lineage::default();
    merged.include(lineage, merge);
    (lineage.stages(), merged.stages())
}

fn merge(link: Link) -> u32 {
    if let Link::Copy(action) = link { action.0 % 3 } else { 3 }
}

fn accepts<L: PartialEq>(stages: &[Stage<L>], word: &[L]) -> bool {
    let ends = stages.iter().fold(BTreeSet::from([0]), |starts, stage| {
        let mut ends = if stage.is_optional { starts.clone() } else { BTreeSet::new() };
        for (start, it) in starts.iter().flat_map(|&start| stage.alternatives.iter().map(move |it| (start, it))) {
            let run = word[start..].iter().take_while(|letter| it.letters.contains(letter)).count();
            ends.extend(start + 1..=start + if it.repeats { run } else { run.min(1) });
        }
        ends
    });
    ends.contains(&word.len())
}

/// One random run, with its bookkeeping step by step.
fn walk(model: &Model, rng: &mut Rng) -> (Markers, Vec<Reading>) {
    let mut state = State::first(model, model.main_view());
    let (mut markers, mut readings) = (Markers::default(), Vec::new());
    let mut take = |state: &mut State, step: &Step| {
        let event = state.describe(model, step);
        markers.note(model, &event);
        for played in &event.components {
            let first_bound = model.first_bound_slot(played.action) as u32;
            let bound = (first_bound..).map(Operand::Slot).zip(played.bound.iter().cloned());
            let early = operands(model, played.action).filter_map(|it| Some((it, played.read(it)?)));
            readings.push((played.action, early.chain(bound).collect()));
        }
        assert!(state.apply(model, step));
    };
    for _ in 0..LONGEST_WALK {
        let (mut settled, mut bookkeeping) = (state.clone(), Vec::new());
        if settled.settle_keeping(model, &|_| true, &mut bookkeeping, &mut meter()).is_err() {
            break;
        }
        bookkeeping.iter().for_each(|step| take(&mut state, step));
        state = settled;
        let Ok(enabled) = state.steps(model, &mut meter()) else { break };
        let own: Vec<_> = enabled.steps.iter().filter(|step| step.actions().any(|it| model.is_own(it))).collect();
        let step = if own.is_empty() || rng.u32(..5) == 0 { rng.choice(&enabled.steps) } else { rng.choice(own) };
        let Some(step) = step.filter(|_| state.threads().len() <= MOST_THREADS) else { break };
        take(&mut state, step);
    }
    for (thread, action) in state.threads().flat_map(|thread| thread.offers(model).map(move |it| (thread, it))) {
        let read = |operand| Some((operand, thread.read(model, action, operand)?));
        readings.push((action, operands(model, action).filter_map(read).collect()));
    }
    readings.retain(|reading| model.is_own(reading.0));
    (markers, readings)
}

fn operands(model: &Model, action: ActionId) -> impl Iterator<Item = Operand> {
    let slots = (0..model.first_bound_slot(action) as u32).map(Operand::Slot);
    slots.chain(model.actions[action].params.iter().copied().filter(|it| !matches!(it, Operand::Slot(_))))
}
