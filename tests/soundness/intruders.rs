//! The context of `.amb` and `.bio`, against contexts that are written out as processes and run by the textbook.
//!
//! What such a process achieves, mobilens must allow for. What mobilens has its context do, such a process must achieve.

mod grow;
mod script;
mod writer;

use std::collections::BTreeSet;

use fastrand::Rng;
use mobilens_execute::Trace;
use mobilens_model::{Meter, View};
use mobilens_prove::{Verdict, prove};
use mobilens_search::{Goal, Guide, Outcome, Question, search};

use self::writer::beside;
use crate::budgets;
use crate::case::{Checked, Lowered};
use crate::counts::Counts;
use crate::textbook::{Sight, Title, Watcher};
use crate::tree::{Binding, Form, Name, Process, Spec, joined};

/// How many of the sights are asserted against, those that took longest to come up first.
const ASSERTED: usize = 12;
/// For how many of those a run is searched, and for how many guesses.
const SEARCHED: usize = 3;
const STEPS: u64 = 150_000;

pub const NEEDED_CONTEXT: &str = "seen only beside a context";
pub const REPLAYED: &str = "replayed in the textbook";
const UNDECIDED: &str = "with too many states to replay";

pub fn check(spec: &Spec, seed: u64, counts: &Counts) -> Checked {
    let (spec, mut rng) = (&Spec { is_closed: false, ..spec.clone() }, Rng::with_seed(seed));
    let mut seen = grow::achievements(spec, &mut rng);
    seen.truncate(ASSERTED);
    let guesses = guesses(spec, &mut rng).into_iter().filter(|guess| seen.iter().all(|it| it.0 != *guess));
    let sights: Vec<Sight> = seen.iter().map(|it| it.0).chain(guesses).collect();

    let lowered = Lowered::new(spec, sights.iter().map(|&sight| denial(spec, sight)))?;
    let facts = prove(lowered.model(), budgets::for_seed(seed), &|| ());
    let is_proved = |at: usize| matches!(facts.verdicts[at], Verdict::Proved(_));
    let is_reported = |name: Name| facts.leaks.iter().any(|it| lowered.spelling(it.origin) == Some(&name.to_string()));
    let failure = |law, at: usize| lowered.failure(law, format!("{}, beside {}", denial(spec, sights[at]), seen[at].1));
    for (at, (sight, _)) in seen.iter().enumerate() {
        counts.note(NEEDED_CONTEXT);
        if is_proved(at) || matches!(*sight, Sight::Learnt(name) if !is_reported(name)) {
            return Err(failure("nothing that a written context achieves is proved impossible", at));
        }
    }

    let (model, guide) = (lowered.model(), Guide::new(lowered.model(), facts.meetings()));
    let open_guesses = (seen.len()..sights.len()).filter(|&at| !is_proved(at));
    for at in (0..seen.len()).take(SEARCHED).chain(open_guesses.take(SEARCHED)) {
        let question = Question::new(Goal::Breach(model.claims[at].clone()), View::InContext);
        let outcome = search(model, &guide, &question, &mut Meter::new(STEPS, &|| ()));
        if at < seen.len() {
            counts.note(if matches!(outcome, Outcome::Found(_)) {
                "of those, found by search"
            } else {
                "of those, missed"
            });
        }
        match outcome {
            Outcome::Found(trace) => replay(spec, &lowered, &trace, sights[at], counts)?,
            Outcome::RuledOut { .. } if at < seen.len() => {
                return Err(failure("nothing that a written context achieves is ruled out", at));
            }
            Outcome::RuledOut { .. } | Outcome::Unfinished => {}
        }
    }
    Ok(())
}

fn replay(spec: &Spec, lowered: &Lowered, trace: &Trace, sight: Sight, counts: &Counts) -> Checked {
    let wanted = match sight {
        // The textbook counts `!x.P` as one thread, where the model has its copies.
        Sight::Twice(_) => return Ok(()),
        // No `origin` allows a path of the system's.
        Sight::Holds(label, variable, _) => vec![sight, Sight::Holds(label, variable, None)],
        _ => vec![sight],
    };
    if trace.steps().iter().flat_map(|step| step.actions()).all(|action| lowered.model().is_own(action)) {
        return Ok(());
    }
    let context = script::context_of(spec, lowered, trace)
        .map_err(|detail| lowered.failure("the context of a trace can be written as a process", detail))?;
    let together = beside(&script::confined_to(spec, lowered, trace), &context);
    match Watcher::new(spec, &together).can_show(&wanted) {
        Some(true) => counts.note(REPLAYED),
        None => counts.note(UNDECIDED),
        Some(false) => {
            let detail = format!("{}, beside {context}", denial(spec, sight));
            return Err(lowered.failure("the context of a trace achieves the same in the textbook", detail));
        }
    }
    Ok(())
}

/// Sights that may or may not be possible, in random order.
fn guesses(spec: &Spec, rng: &mut Rng) -> Vec<Sight> {
    let labels = spec.processes().filter(|process| process.has_label()).map(|process| Sight::Reached(process.id));
    let secrets = names(spec).into_iter().filter(|name| name.binding != Binding::Public).map(Sight::Learnt);
    let titles = spec.processes().filter_map(|process| match process.form {
        Form::Ambient(name) if name.binding != Binding::Variable => Some(Title::Ambient(name)),
        Form::Compartment(name) => name.map(Title::Compartment),
        _ => None,
    });
    let titles: BTreeSet<Title> = titles.collect();
    let nestings = titles.iter().flat_map(|&inner| titles.iter().map(move |&outer| Sight::Inside(inner, outer)));
    let mut guesses = rng.choose_multiple(labels, SEARCHED);
    guesses.extend(rng.choose_multiple(secrets, SEARCHED));
    guesses.extend(rng.choose_multiple(nestings, SEARCHED));
    rng.shuffle(&mut guesses);
    guesses
}

/// The assertion that nothing but this sight breaks.
fn denial(spec: &Spec, sight: Sight) -> String {
    let spelt = |title| match title {
        Title::Ambient(name) => name.to_string(),
        Title::Compartment(number) => format!("c{number}"),
    };
    match sight {
        Sight::Reached(label) => format!("unreachable @l{label}"),
        Sight::Twice(label) => format!("count(@l{label}) <= 1"),
        Sight::Learnt(name) => format!("secret {name}"),
        Sight::Inside(inner, outer) => format!("never {} inside {}", spelt(inner), spelt(outer)),
        Sight::Holds(label, variable, held) => {
            let others = names(spec).into_iter().filter(|&name| held != Some(name)).map(|name| name.to_string());
            let allowed = joined(others.chain(held.map(|_| "context".to_owned())), ", ");
            format!("origin(@l{label}, {variable}) in {{{allowed}}}")
        }
    }
}

fn names(spec: &Spec) -> BTreeSet<Name> {
    let names = spec.globals.iter().chain(spec.processes().flat_map(Process::binds));
    names.copied().filter(|name| name.binding != Binding::Variable).collect()
}
