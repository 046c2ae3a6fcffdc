//! Translates a model to a system that can have together all the observed threads that the model can.
//!
//! A name that only one thread holds, in one field, is left out until that thread hands it on. So its age is that of
//! the step that first shares it, which is the order of a queue, whenever its copy began.

mod draft;
mod fold;
mod steps;

use indexmap::IndexSet;
use mobilens_model::{
    ActionId, Claim, Id, Meter, Model, Operand, OriginId, OutOfBudget, PointId, Probe, Table, any_combination, sorted,
};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use self::draft::{Draft, Frame, Source, Thread, Value};
use self::steps::Steps;
use super::system::{Atom, Name, Predicate, Rule, START, System};
use crate::domain::names::{self, KNOWN};
use crate::solution::Solution;

/// A breach of more threads is too large a pattern to work back from.
const MOST_COUNTED: u64 = 4;

/// An action that a thread offers, with the value that a claim reads there.
type Offer = (ActionId, Option<Operand>);

/// For each thread that it takes to break a claim, the offers of which it makes one. The values read must be equal.
fn breach(claim: &Claim) -> Option<Vec<Vec<Offer>>> {
    let plain = |actions: &Vec<ActionId>| actions.iter().map(|&action| (action, None)).collect();
    let probed = |probes: &Vec<Probe>| probes.iter().map(|probe| (probe.action, Some(probe.operand))).collect();
    Some(match claim {
        Claim::Unreachable(actions) => vec![plain(actions)],
        Claim::Origin { probes, .. } => vec![probed(probes)],
        Claim::Count { actions, most } if *most <= MOST_COUNTED => vec![plain(actions); *most as usize + 1],
        Claim::CountPer { probes, most } if *most <= MOST_COUNTED => vec![probed(probes); *most as usize + 1],
        Claim::Apart(sides) => sides.iter().map(plain).collect(),
        Claim::ApartPer(sides) => sides.iter().map(probed).collect(),
        _ => return None,
    })
}

pub(super) fn is_expressible(model: &Model, claim: &Claim) -> bool {
    let is_plain = model.constructors.is_empty() && !model.has_places();
    breach(claim).is_some() && is_plain && model.actions.values().all(|action| !action.otherwise)
}

/// The system and, for each claim, rules that could fire just where it is broken. It also fails on what it cannot say.
pub(super) fn translate(
    model: &Model,
    solution: &Solution,
    claims: &[&Claim],
    meter: &mut Meter,
) -> Result<(System, Vec<Vec<Rule>>), OutOfBudget> {
    let breaches: Vec<_> = claims.iter().map(|claim| breach(claim).ok_or(OutOfBudget)).collect::<Result<_, _>>()?;
    let (mut probes, mut is_observed) = (Vec::new(), model.points.map(|_| false));
    for &(action, read) in breaches.iter().flatten().flatten() {
        is_observed[model.actions[action].point] = true;
        let tested = model.actions[action].guards.iter().flat_map(|guard| [guard.left, guard.right]);
        probes.extend(tested.chain(read).map(|operand| Probe { action, operand }));
    }
    let known = sorted(solution.values.origins(names::Value::Set(KNOWN)));
    let source = Source { model, steps: Steps::new(model, solution, &probes, meter)?, known, is_observed };
    let (shapes, at) = (IndexSet::from_iter([None]), model.points.map(|_| Vec::new()));
    let mut translation = Translation { source: &source, shapes, at, rules: IndexSet::default() };
    translation.add_rules(meter)?;
    let breaches = claims.iter().zip(&breaches).map(|(claim, threads)| translation.breaches(claim, threads, meter));
    let breaches = breaches.collect::<Result<_, _>>()?;

    let Translation { shapes, rules, .. } = translation;
    let sorts = |shape: &Option<Shape>| {
        let holdings = shape.iter().flat_map(|shape| &shape.1);
        holdings.filter_map(|&it| if let Holding::Name(origin) = it { Some(Some(origin)) } else { None }).collect()
    };
    let mut system = System { predicates: shapes.iter().map(sorts).collect(), rules: rules.into_iter().collect() };
    system.simplify(|predicate| shapes[predicate.index()].as_ref().is_some_and(|shape| source.is_observed[shape.0]));
    Ok((system, breaches))
}

/// What the threads of a predicate have in one field.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holding {
    Const(OriginId),
    /// An argument.
    Name(OriginId),
    /// A name that is nowhere else, which might as well be made later.
    Unshared(OriginId),
}

type Shape = (PointId, Vec<Holding>);

struct Translation<'a> {
    source: &'a Source<'a>,
    /// What each predicate stands for, but for the start.
    shapes: IndexSet<Option<Shape>, FxBuildHasher>,
    /// The predicates of each point whose rules have been added.
    at: Table<PointId, Vec<Predicate>>,
    rules: IndexSet<Rule, FxBuildHasher>,
}

impl Translation<'_> {
    fn add_rules(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let (source, model, mut start) = (self.source, self.source.model, Draft::default());
        start.needs.push((START, SmallVec::new()));
        model.first_threads(model.main_view()).try_for_each(|it| start.spawn(source, it, &Frame::default(), &[]))?;
        self.add(start, meter)?;
        let mut next = 1;
        while let Some(&Some((point, _))) = self.shapes.get_index(next) {
            self.at[point].push(Predicate::new(next));
            for (step, component) in source.steps.at[point].iter().map(|it| (&source.steps.all[it.0], it.1)) {
                let points: Vec<PointId> = step.actions.iter().map(|&action| model.actions[action].point).collect();
                // A rule cannot say that one thread plays two components.
                if model.points[point].role.is_shareable() && points[..component].contains(&point) {
                    return Err(OutOfBudget);
                }
                let mut players: Vec<Vec<Predicate>> = points.iter().map(|&point| self.at[point].clone()).collect();
                players[component] = vec![Predicate::new(next)];
                let threads: Vec<usize> = (0..points.len()).collect();
                let mut fire = |players: &[Predicate]| {
                    meter.spend(64)?;
                    self.draft(players).fire(source, step, &threads, &[], &mut |draft| self.add(draft, meter))
                };
                if any_combination(&players, |players| fire(players).is_err()) {
                    return Err(OutOfBudget);
                }
            }
            next += 1;
        }
        Ok(())
    }

    fn breaches(&mut self, claim: &Claim, threads: &[Vec<Offer>], meter: &mut Meter) -> Result<Vec<Rule>, OutOfBudget> {
        let (source, mut rules) = (self.source, Vec::new());
        let players = |offers: &Vec<Offer>| -> Vec<(Predicate, Offer)> {
            let at = |offer: Offer| self.at[source.model.actions[offer.0].point].iter().map(move |&it| (it, offer));
            offers.iter().copied().flat_map(at).collect()
        };
        let players: Vec<_> = threads.iter().map(players).collect();
        let mut add = |chosen: &[(Predicate, Offer)]| {
            meter.spend(64)?;
            let (mut draft, mut first) = (self.draft(&chosen.iter().map(|it| it.0).collect::<Vec<_>>()), None);
            for (thread, &(_, (action, read))) in chosen.iter().enumerate() {
                let Some(frame) = draft.offer(source, thread, action)? else { return Ok(()) };
                let Some(value) = read.map(|operand| frame.read(operand, None)).transpose()? else { continue };
                let is_allowed = matches!(claim, Claim::Origin { allowed, .. } if allowed.contains(&value.origin()));
                if is_allowed || !draft.assume(*first.get_or_insert(value), value, true) {
                    return Ok(());
                }
            }
            draft.threads.clear();
            rules.push(self.rule(&draft));
            Ok::<(), OutOfBudget>(())
        };
        if any_combination(&players, |chosen| add(chosen).is_err()) { Err(OutOfBudget) } else { Ok(rules) }
    }

    /// A draft that starts from one thread of each predicate.
    fn draft(&self, predicates: &[Predicate]) -> Draft {
        let mut draft = Draft::default();
        for &predicate in predicates {
            let Some((point, holdings)) = &self.shapes[predicate.index()] else { continue };
            let value = |&holding: &Holding| match holding {
                Holding::Const(origin) => Value::Const(origin),
                Holding::Name(origin) => Value::Old(origin, draft.variable()),
                Holding::Unshared(origin) => Value::Fresh(origin, draft.variable()),
            };
            let values: SmallVec<[Value; 4]> = holdings.iter().map(value).collect();
            let frame = Frame(self.source.steps.of_point[*point].iter().copied().zip(values.clone()).collect());
            draft.needs.push((predicate, values.into_iter().filter(|it| matches!(it, Value::Old(..))).collect()));
            draft.threads.push(Thread { point: *point, frame, ancestry: SmallVec::new() });
        }
        draft
    }

    fn add(&mut self, draft: Draft, meter: &mut Meter) -> Result<(), OutOfBudget> {
        for draft in draft.folded(self.source, meter)? {
            meter.spend(128)?;
            let rule = self.rule(&draft);
            if rule.sorts.len() > usize::from(u8::MAX) {
                return Err(OutOfBudget);
            }
            self.rules.insert(rule);
        }
        Ok(())
    }

    fn rule(&mut self, draft: &Draft) -> Rule {
        let mut variables: Vec<Value> = Vec::new();
        let mut atom = |predicate: Predicate, values: &[Value]| {
            let name = |value: Value| {
                variables.extend((!variables.contains(&value)).then_some(value));
                variables.iter().take_while(|&&other| other != value).count() as Name
            };
            Atom { predicate, args: values.iter().map(|&value| draft.resolve(value)).map(name).collect() }
        };
        let mut rule = Rule { takes: draft.needs.iter().map(|it| atom(it.0, &it.1)).collect(), ..Rule::default() };
        let held = || draft.threads.iter().flat_map(|thread| &thread.frame.0);
        let holding = |value: Value| match value {
            Value::Const(origin) => Holding::Const(origin),
            Value::Fresh(origin, _)
                if !self.source.known.contains(&origin) && held().filter(|it| it.1 == value).count() == 1 =>
            {
                Holding::Unshared(origin)
            }
            _ => Holding::Name(value.origin()),
        };
        for thread in &draft.threads {
            let values = || thread.frame.0.iter().map(|entry| entry.1);
            let (predicate, _) = self.shapes.insert_full(Some((thread.point, values().map(holding).collect())));
            let args: Vec<Value> = values().filter(|&value| matches!(holding(value), Holding::Name(_))).collect();
            let given = atom(Predicate::new(predicate), &args);
            match rule.takes.iter().position(|taken| *taken == given) {
                Some(kept) => rule.reads.push(rule.takes.remove(kept)),
                None => rule.gives.push(given),
            }
        }
        let name = |value: Value| variables.iter().position(|&it| it == draft.resolve(value)).map(|at| at as Name);
        rule.distinct = draft.distinct.iter().filter_map(|&[left, right]| Some([name(left)?, name(right)?])).collect();
        rule.fresh = (0..).zip(&variables).filter(|it| matches!(it.1, Value::Fresh(..))).map(|it| it.0).collect();
        rule.sorts = variables.iter().map(|value| Some(value.origin())).collect();
        rule.gives.sort_unstable();
        rule
    }
}
