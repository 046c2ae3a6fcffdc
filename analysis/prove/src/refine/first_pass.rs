//! The first pass over a view, which tells no copies apart, and what is done if that is too costly.

use mobilens_model::{Meter, Model, OutOfBudget, View};

use crate::budget::Budget;
use crate::domain::names::KEPT_APART;
use crate::flow::lemmas::Lemmas;
use crate::flow::precision::Precision;
use crate::questions::pass::Pass;
use crate::sessions::{self, reading::Sessions};

/// With terms, the finer first pass gets the budget for flow divided by this, since the clauses make up for a coarse one.
const EXACT_TERMS_DIVISOR: u64 = 32;
/// Where sessions may help, the first try gets the budgets divided by this, beside their share for the model's size.
const BRIEF_DIVISOR: u64 = 128;
/// In a model with more actions, counting is costly by the size alone, and a first try would only double the work.
const LARGEST_TRIED_BRIEFLY: usize = 1_000;

pub(super) struct FirstPass<'a> {
    pub pass: Pass<'a>,
    pub merges_terms: bool,
    pub counts: bool,
    pub lemmas: Lemmas,
    /// The exploration of sessions, if there has been one.
    pub sessions: Option<Result<Sessions<'a>, OutOfBudget>>,
}

pub(super) fn first_pass<'a>(
    model: &'a Model,
    view: View,
    budget: Budget,
    interrupt: &'a dyn Fn(),
) -> Result<FirstPass<'a>, OutOfBudget> {
    let (brief, budget) = (budget.divided_by(BRIEF_DIVISOR).for_size(model), budget.for_size(model));
    let attempt =
        |precision, flow, counting| Pass::new(model, view, precision, &mut Meter::new(flow, interrupt), counting);
    // The clauses settle most of what is asked about terms, and counting would take most of the time.
    let has_terms = !model.constructors.is_empty();
    let counts = !has_terms || view != model.main_view();
    let none = Lemmas::default();
    let fine = Precision {
        kept_apart: KEPT_APART,
        merges_terms: false,
        counts,
        classifies_copies: false,
        followed: None,
        lemmas: &none,
    };

    // Flow lets every message of a session meet every input of another, and counting then labours over all those pairs.
    let mut sessions = None;
    if budget.sessions > 0 && model.actions.len() <= LARGEST_TRIED_BRIEFLY && sessions::may_help(model) {
        let rough = match attempt(fine, brief.flow, brief.counting) {
            Ok(mut pass) if !pass.ran_out() => {
                pass.allow(budget.counting);
                return Ok(FirstPass { pass, merges_terms: false, counts, lemmas: none, sessions });
            }
            rough => {
                rough.or_else(|OutOfBudget| attempt(Precision { kept_apart: 1, counts: false, ..fine }, budget.flow, 0))
            }
        };
        let mut meter = Meter::new(budget.sessions, interrupt);
        sessions = rough.ok().map(|rough| sessions::explore(model, view, &rough.solution, &mut meter));
    }
    let mut lemmas = Lemmas::default();
    lemmas.occurrences = sessions.iter().flatten().next().map(Sessions::occurrences);

    // The sessions settle most of what counting would, so it waits until they have been asked.
    let (counts, counting) =
        if lemmas.occurrences.is_some() { (false, brief.counting) } else { (counts, budget.counting) };
    let fine = Precision { counts, lemmas: &lemmas, ..fine };
    let steps = if has_terms { budget.flow / EXACT_TERMS_DIVISOR } else { budget.flow };
    let coarse = Precision { kept_apart: 1, merges_terms: has_terms, ..fine };
    let (pass, merges_terms) = match attempt(fine, steps, counting) {
        Ok(pass) => (pass, false),
        Err(OutOfBudget) => (attempt(coarse, budget.flow, counting)?, has_terms),
    };
    Ok(FirstPass { pass, merges_terms, counts, lemmas, sessions })
}
