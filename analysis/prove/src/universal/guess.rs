//! Guessing why some threads never occur together: the least that can be said of them and of no sample.

use mobilens_model::{Meter, OutOfBudget};
use smallvec::SmallVec;

use super::order::{Literal, Relation};
use super::pattern::{Pattern, Predicates};
use super::samples::{Samples, View};
use super::system::{Atom, Name};

/// The simplest pattern of at most `width` of these threads that no sample has. They are sorted, and hold names.
pub(super) fn guess(
    atoms: &[Atom],
    width: usize,
    samples: &mut Samples,
    meter: &mut Meter,
) -> Result<Option<Pattern>, OutOfBudget> {
    let mut subsets: Vec<SmallVec<[usize; 4]>> = vec![SmallVec::new()];
    for _ in 0..width {
        let larger = |subset: SmallVec<[usize; 4]>| {
            let later = subset.last().map_or(0, |last| last + 1)..atoms.len();
            later.map(move |next| subset.iter().copied().chain([next]).collect())
        };
        subsets = subsets.into_iter().flat_map(larger).collect();
        let mut patterns = Vec::new();
        for subset in &subsets {
            let predicates: Predicates = subset.iter().map(|&at| atoms[at].predicate).collect();
            let names: Vec<Name> = subset.iter().flat_map(|&at| &atoms[at].args).copied().collect();
            meter.spend(16)?;
            if names.len() > View::MOST_NAMES {
                continue;
            }
            let view = View::of(&names, samples.sees_age);
            if !samples.any(&predicates, |other| other == view, meter)? {
                let literals = separate(view, names.len(), &samples.views(&predicates).collect::<Vec<_>>(), meter)?;
                patterns.push(Pattern { predicates, literals });
            }
        }
        let cost = |pattern: &Pattern| pattern.literals.iter().map(|it| 1 + it.relation.is_about_age() as usize).sum();
        if let Some(pattern) = patterns.into_iter().min_by_key::<usize, _>(cost) {
            return Ok(Some(pattern));
        }
    }
    Ok(None)
}

/// Literals that hold in a view, and not all in any of `views`. They say as little as can be, and least about age.
fn separate(view: View, names: usize, views: &[View], meter: &mut Meter) -> Result<Vec<Literal>, OutOfBudget> {
    let pairs = (0..names as Name).flat_map(|right| (0..right).map(move |left| (left, right)));
    let exact = |(left, right)| Literal { left, relation: view.relation(left, right), right };
    let mut literals: Vec<Literal> = pairs.map(exact).collect();
    meter.spend(literals.len() * (1 + views.len()))?;
    let broken = |view: &View| literals.iter().filter(|&&literal| !view.satisfies(literal)).count();
    let mut broken: Vec<usize> = views.iter().map(broken).collect();
    let mut weaken = |literal: &mut Literal, relation: Relation| {
        let weaker = Literal { relation, ..*literal };
        let is_let_in = |at: &usize| !views[*at].satisfies(*literal) && views[*at].satisfies(weaker);
        if !(0..views.len()).any(|at| broken[at] == 1 && is_let_in(&at)) {
            (0..views.len()).filter(is_let_in).for_each(|at| broken[at] -= 1);
            *literal = weaker;
        }
    };
    literals.iter_mut().filter(|it| it.relation.is_about_age()).for_each(|it| weaken(it, Relation::DISTINCT));
    for literal in literals.iter_mut().filter(|it| it.relation != Relation::SAME) {
        weaken(literal, literal.relation.or(Relation::SAME));
    }
    literals.iter_mut().filter(|it| it.relation == Relation::SAME).for_each(|it| weaken(it, Relation::ANY));
    literals.retain(|literal| literal.relation != Relation::ANY);
    Ok(literals)
}
