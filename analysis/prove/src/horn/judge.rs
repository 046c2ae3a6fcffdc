//! Reads claims off the solved clauses: which of them, if any, derive something that a claim forbids.

use std::collections::BTreeMap;

use mobilens_model::{ActionId, Claim, Meter, OriginId, OutOfBudget, Probe};

use super::clause::Clause;
use super::request::Request;
use super::saturate::{ClauseId, Saturation};
use super::sessions;
use super::term::{Symbol, Term, Var};
use super::unify::Substitution;

/// Why a claim may be broken.
#[derive(Clone, Copy)]
pub(super) enum Counterexample {
    Derivation(ClauseId),
    /// The same, with some term for this variable, in case the claim allows any name there.
    WithTerm(ClauseId, Var),
    /// A derivation of this end that has no begin with its value.
    Unmatched(ActionId, ClauseId),
    /// Two ends in different sessions may have one and the same begin.
    Replay(ActionId, [Match; 2]),
}

/// A clause that concludes an end, and the position of its begin among the hypotheses.
pub(super) type Match = (ClauseId, usize);

/// For each origin, the clauses by which the context learns its names. `None` has those that may give it any name.
pub(super) fn leaks(saturation: &Saturation) -> BTreeMap<Option<OriginId>, Vec<Counterexample>> {
    let mut leaks: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (id, clause) in saturation.concluding(Symbol::Knows) {
        if let Some(value) = clause.conclusion.known().filter(|it| it.symbol().is_none() || it.origin().is_some()) {
            leaks.entry(value.origin()).or_default().push(Counterexample::Derivation(id));
        }
    }
    leaks
}

/// For a claim about what is offered. `secret` is read off [`leaks`].
pub(super) fn counterexamples(
    saturation: &Saturation,
    request: &Request,
    claim: &Claim,
    meter: &mut Meter,
) -> Result<Vec<Counterexample>, OutOfBudget> {
    let value =
        |clause: &Clause, probe| request.position(probe).map(|position| clause.conclusion.args()[position].clone());
    let breaking = |action: ActionId, holds: &dyn Fn(&Clause) -> bool| {
        let clauses = saturation.concluding(Symbol::Shows(action)).into_iter();
        Vec::from_iter(clauses.filter(|(_, clause)| !holds(clause)).map(|(id, _)| Counterexample::Derivation(id)))
    };
    Ok(match claim {
        Claim::Unreachable(actions) | Claim::Count { actions, .. } => {
            actions.iter().flat_map(|&action| breaking(action, &|_| false)).collect()
        }
        Claim::Origin { probes, allowed } => {
            let is_allowed = |value: Term| value.origin().is_some_and(|origin| allowed.contains(&origin));
            let mut found = Vec::new();
            for &probe in probes {
                found.extend(breaking(probe.action, &|clause| value(clause, probe).is_some_and(is_allowed)));
                for (id, clause) in saturation.concluding(Symbol::Shows(probe.action)) {
                    found.extend(
                        value(clause, probe).and_then(|it| it.var()).map(|var| Counterexample::WithTerm(id, var)),
                    );
                }
            }
            found
        }
        Claim::SameCopy(pairs) => {
            let copy = |clause: &Clause, probe| {
                value(clause, probe).and_then(|name| name.origin().map(|_| name.args().first().cloned()))
            };
            let is_same = |clause: &Clause, [left, right]: [Probe; 2]| {
                copy(clause, left).is_some_and(|one| Some(one) == copy(clause, right))
            };
            pairs.iter().flat_map(|&pair| breaking(pair[0].action, &|clause| is_same(clause, pair))).collect()
        }
        Claim::Agreement(agreement) => {
            let mut ends = Vec::new();
            for &end in &agreement.ends {
                for (id, clause) in saturation.concluding(Symbol::Shows(end.action)) {
                    let (value, facts) = (value(clause, end), clause.hypotheses.iter().enumerate());
                    let is_begin = |fact: &Term| {
                        matches!(fact.symbol(), Some(Symbol::Begun(_))) && fact.args().first() == value.as_ref()
                    };
                    let begins = facts.filter(|(_, fact)| is_begin(fact)).map(|(position, _)| position).collect();
                    ends.push(End { action: end.action, id, clause, begins });
                }
            }
            let unmatched = ends.iter().filter(|end| end.begins.is_empty());
            let unmatched: Vec<_> = unmatched.map(|end| Counterexample::Unmatched(end.action, end.id)).collect();
            if unmatched.is_empty() && agreement.ended.is_some() {
                replays(saturation, &ends, meter)?
            } else {
                unmatched
            }
        }
        _ => unreachable!("clauses are not asked about such a claim"),
    })
}

struct End<'a> {
    action: ActionId,
    id: ClauseId,
    clause: &'a Clause,
    /// The positions of the hypotheses that could be its begin.
    begins: Vec<usize>,
}

/// Gives each end a begin that no other end can have, and lists those for which there is none (Blanchet 2009).
fn replays(saturation: &Saturation, ends: &[End], meter: &mut Meter) -> Result<Vec<Counterexample>, OutOfBudget> {
    let (mut matched, mut replays): (Vec<(&End, usize)>, _) = (Vec::new(), Vec::new());
    for end in ends {
        let other = end.clause.renamed(true);
        let mut clash = None;
        for &begin in &end.begins {
            clash = None;
            for &(earlier, its_begin) in [(end, begin)].iter().chain(&matched) {
                if may_share(saturation, [(earlier.clause, its_begin), (&other, begin)], meter)? {
                    clash = Some(Counterexample::Replay(end.action, [(earlier.id, its_begin), (end.id, begin)]));
                    break;
                }
            }
            if clash.is_none() {
                matched.push((end, begin));
                break;
            }
        }
        replays.extend(clash);
    }
    Ok(replays)
}

/// Whether one firing of a begin can serve two different offers of ends. The clauses share no variable.
fn may_share(saturation: &Saturation, ends: [(&Clause, usize); 2], meter: &mut Meter) -> Result<bool, OutOfBudget> {
    let mut unifier = Substitution::default();
    let [one, other] = ends.map(|(clause, begin)| &clause.hypotheses[begin]);
    let may_share = unifier.unify(one, other) && sessions::equate(&ends.map(|(clause, _)| clause), &mut unifier) && {
        let offer = |clause: &Clause| (clause.conclusion.symbol(), unifier.apply(&clause.conclusion.args()[0]));
        let [one, other] = ends.map(|(clause, _)| clause).map(offer);
        let constraints = ends.iter().flat_map(|(clause, _)| &clause.constraints);
        let constraints = constraints.map(|constraint| constraint.map(|term| unifier.apply(term))).collect();
        one != other && saturation.simplifier.open_constraints(constraints).is_some()
    };
    unifier.finish(meter)?;
    Ok(may_share)
}
