//! From a model to clauses, by running each thread on terms with variables.
//!
//! Every action gives a clause for what it offers and for what it lets the context learn. Its hypotheses are the offers of
//! all the partners that its thread has had. So a clause forgets the order of steps and, unless it keeps receipts,
//! that a thread acts only once.

use mobilens_model::{
    Action, ActionId, Component, Meter, Model, Operand, OriginId, OutOfBudget, PointId, Rule, Slot, Spawn, Work,
};
use rustc_hash::FxHashMap;

use super::clause::{Clause, Constraint};
use super::ownership::Ownership;
use super::request::{Begins, Request};
use super::saturate::LARGEST_CLAUSE;
use super::term::{Symbol, Term, Var};
use super::unify::Substitution;

/// The clauses of a model in its main view.
pub(super) fn translate(model: &Model, request: &Request, meter: &mut Meter) -> Result<Vec<Clause>, OutOfBudget> {
    let ownership = Ownership::new(model, &request.probes(), meter)?;
    let mut translator =
        Translator { model, request, ownership, clauses: context_clauses(model), pending: Vec::new(), variants: 0 };
    for spawn in model.first_threads(model.main_view()) {
        translator.start(Path::default(), spawn, meter)?;
    }
    for point in model.points.ids().filter(|&point| translator.ownership.is_junction[point]) {
        translator.pending.push((point, translator.arrival(point)));
    }
    while let Some((point, path)) = translator.pending.pop() {
        for &action in model.points[point].actions.iter().filter(|&&action| (request.is_offered)(action)) {
            translator.action(action, path.copy(meter)?, meter)?;
        }
    }
    Ok(translator.clauses)
}

/// What the context builds, and what it takes apart.
fn context_clauses(model: &Model) -> Vec<Clause> {
    let mut clauses = Vec::new();
    for (id, constructor) in model.constructors.iter().filter(|_| model.context.is_some()) {
        let args: Vec<Term> = (0..constructor.arity).map(Term::Var).collect();
        let known = |args: &[Term]| Term::knows(Term::app(Symbol::Constructor(id), args.iter().cloned()));
        clauses.push(Clause::new(args.iter().cloned().map(Term::knows).collect(), known(&args)));
        for opening in &constructor.openings {
            let mut args = args.clone();
            let key = opening.key.map(|key| {
                let Some(under) = key.under else { return args[key.arg as usize].clone() };
                let parts = (constructor.arity..).take(model.constructors[under].arity as usize).map(Term::Var);
                args[key.arg as usize] = Term::app(Symbol::Constructor(under), parts);
                Term::Var(constructor.arity)
            });
            let hypotheses = [known(&args)].into_iter().chain(key.map(Term::knows)).collect();
            clauses.push(Clause::new(hypotheses, Term::knows(args[opening.gives as usize].clone())));
        }
    }
    clauses
}

/// A thread, and all that had to happen on its way from the start or from a junction.
#[derive(Clone, Default)]
struct Path {
    frame: Vec<Held>,
    hypotheses: Vec<Term>,
    constraints: Vec<Constraint>,
    firings: Vec<Term>,
    /// What it has received, and the copies that it is in.
    history: Vec<Term>,
    /// Tells this thread from the others that come the same way, if there can be any.
    session: Option<Term>,
    /// What its tests have found out. It applies to all the above.
    unifier: Substitution,
    vars: Var,
}

/// The value of a slot. A marker comes with those of its names that are fixed.
#[derive(Clone)]
struct Held {
    value: Term,
    names: Vec<(OriginId, Term)>,
}

struct Translator<'a> {
    model: &'a Model,
    request: &'a Request<'a>,
    ownership: Ownership,
    clauses: Vec<Clause>,
    pending: Vec<(PointId, Path)>,
    variants: u32,
}

impl Translator<'_> {
    fn action(&mut self, id: ActionId, mut path: Path, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let (model, action) = (self.model, &self.model.actions[id]);
        let is_enabled = self.enable(id, &mut path, meter)?;
        path.unifier.finish(meter)?;
        if !is_enabled {
            return Ok(());
        }
        let params: Vec<_> = action.params.iter().map(|&param| self.read(param, &mut path)).collect();
        if let Some(subject) = params.first().filter(|_| !action.learns.is_empty() && self.has_seals()) {
            path.constraints.push(Constraint::Unsealed(subject.clone()));
        }
        if let Some(probes) = self.request.shown.get(&id) {
            let mut shown = path.copy(meter)?;
            let values: Vec<_> = probes.iter().map(|&probe| self.read(probe, &mut shown)).collect();
            // A plan goes on to the action itself, since an end counts against later ones once it has fired.
            let bound: Vec<_> = (0..model.kinds[action.kind].binds).map(|_| shown.var()).collect();
            self.record(id, &mut shown, &bound);
            let fact = Term::app(Symbol::Shows(id), [shown.session()].into_iter().chain(values));
            self.conclude(&mut shown, fact, meter)?;
        }
        let places = model.rules.values().flat_map(|rule| rule.components.iter().enumerate().map(move |it| (rule, it)));
        let places: Vec<_> = places.filter(|(_, (_, component))| component.kind == action.kind).collect();
        if places.iter().any(|(rule, _)| rule.components.len() > 1) {
            let mut offering = path.copy(meter)?;
            let bound: Vec<_> = (0..model.kinds[action.kind].binds).map(|_| offering.var()).collect();
            self.record(id, &mut offering, &bound);
            self.conclude(&mut offering, Term::app(Symbol::Offers(action.kind), params.iter().cloned()), meter)?;
        }
        for (rule, (position, component)) in places.into_iter().filter(|_| (self.request.fires)(id)) {
            self.fire(id, (rule, position, component), &params, path.copy(meter)?, meter)?;
        }
        Ok(())
    }

    /// Extends the frame by the action's markers and works, and assumes its guards. False if they cannot hold.
    fn enable(&mut self, id: ActionId, path: &mut Path, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        let action = &self.model.actions[id];
        if action.otherwise {
            for &other in self.model.point_of(id).actions.iter().filter(|&&other| other != id) {
                let failure = self.failure(other, path, meter)?;
                path.constraints.extend(failure);
            }
        }
        let copies: Vec<_> = action.fresh.iter().map(|_| path.var()).collect();
        if self.model.is_own(id) && (action.stays || !copies.is_empty()) {
            path.session = Some(copies.first().cloned().unwrap_or_else(|| path.var()));
            path.history.extend(path.session.iter().chain(&copies).cloned());
        }
        for (&origin, copy) in action.fresh.iter().zip(copies) {
            path.hold(Term::app(Symbol::Made { origin, variant: 0 }, [copy]));
        }
        Ok(self.work(action, path) && self.guard(action, path))
    }

    fn work(&mut self, action: &Action, path: &mut Path) -> bool {
        action.works.iter().all(|work| match work {
            Work::Build { constructor, args } => {
                let term = Term::app(
                    Symbol::Constructor(*constructor),
                    Vec::from_iter(args.iter().map(|&it| self.read(it, path))),
                );
                path.hold(term);
                true
            }
            Work::Split { constructor, subject } => {
                let subject = self.read(*subject, path);
                let args: Vec<_> = (0..self.model.width_of(work)).map(|_| path.var()).collect();
                args.iter().for_each(|arg| path.hold(arg.clone()));
                path.unifier.unify(&subject, &Term::app(Symbol::Constructor(*constructor), args))
            }
        })
    }

    fn guard(&mut self, action: &Action, path: &mut Path) -> bool {
        action.guards.iter().all(|guard| {
            let [left, right] = [guard.left, guard.right].map(|operand| self.read(operand, path));
            if guard.equal {
                return path.unifier.unify(&left, &right);
            }
            path.constraints.push(Constraint::Differ([left, right]));
            true
        })
    }

    /// A constraint that holds if an action is not offered: the values at hand lack the shape that it asks for.
    fn failure(&mut self, id: ActionId, path: &Path, meter: &mut Meter) -> Result<Option<Constraint>, OutOfBudget> {
        let (action, mut success) = (&self.model.actions[id], path.copy(meter)?);
        if action.otherwise || !action.fresh.is_empty() || action.guards.iter().any(|guard| !guard.equal) {
            return Ok(None);
        }
        let constraint = (self.work(action, &mut success) && self.guard(action, &mut success)).then(|| {
            let asked = success.unifier.bound()[path.unifier.bound().len()..].iter().filter(|&&var| var < path.vars);
            let values = Term::app(Symbol::List, asked.copied().map(Term::Var));
            let shape = success.unifier.apply(&values).map_vars(&mut |var| match var.checked_sub(path.vars) {
                Some(number) => Term::app(Symbol::Any(number), []),
                None => Term::Var(var),
            });
            Constraint::Differ([values, shape])
        });
        success.unifier.finish(meter)?;
        Ok(constraint)
    }

    /// Lets the action play one component of a rule, with any threads that offer the others.
    fn fire(
        &mut self,
        id: ActionId,
        (rule, position, component): (&Rule, usize, &Component),
        params: &[Term],
        mut path: Path,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        let action = &self.model.actions[id];
        let vars: Vec<_> = (0..rule.var_count()).map(|_| path.var()).collect();
        let values = |of: &[u32]| Vec::from_iter(of.iter().map(|&var| vars[var as usize].clone()));
        let fits = values(&component.params).iter().zip(params).all(|(var, param)| path.unifier.unify(var, param));
        path.unifier.finish(meter)?;
        if !fits {
            return Ok(());
        }
        let partners = rule.components.iter().enumerate().filter(|&(other, _)| other != position);
        path.hypotheses.extend(partners.map(|(_, it)| Term::app(Symbol::Offers(it.kind), values(&it.params))));
        let bound = values(&component.binds);
        self.record(id, &mut path, &bound);
        if self.request.round.keeps_receipts && self.model.is_own(id) && !bound.is_empty() {
            path.hypotheses.push(Term::app(Symbol::Received(id), [path.session()].into_iter().chain(bound.clone())));
        }
        path.history.extend(bound.iter().cloned());
        bound.into_iter().for_each(|value| path.hold(value));
        if let Some(&probe) = self.request.begun.get(&id) {
            let mut args = vec![self.read(probe, &mut path)];
            if self.request.begins == Begins::WithSessions {
                args.push(path.session());
                args.extend(path.received());
            }
            path.hypotheses.push(Term::app(Symbol::Begun(id), args));
        }
        for &learnt in &action.learns {
            let fact = Term::knows(self.read(learnt, &mut path));
            self.conclude(&mut path, fact, meter)?;
        }
        self.fix_shared_names(action, &mut path);
        action.spawns.iter().try_for_each(|spawn| self.start(path.copy(meter)?, spawn, meter))
    }

    /// Fixes the names that more than one thread, or one that acts many times, is going to need.
    fn fix_shared_names(&mut self, action: &Action, path: &mut Path) {
        let mut users: FxHashMap<(Slot, OriginId), usize> = FxHashMap::default();
        let mut shared = Vec::new();
        for spawn in &action.spawns {
            let acts_often = self.ownership.is_junction[spawn.point]
                || self.model.points[spawn.point].actions.iter().any(|&it| self.model.actions[it].stays);
            let later = self.ownership.names[spawn.point].iter();
            for name in later.filter_map(|&(slot, origin)| Some((spawn.args[slot as usize].slot()?, origin))) {
                let users = users.entry(name).or_default();
                *users += 1;
                shared.extend((acts_often || *users > 1).then_some(Operand::Made { origin: name.1, copy: name.0 }));
            }
            shared.extend(spawn.args.iter().filter(|arg| matches!(arg, Operand::Made { .. })));
        }
        shared.into_iter().for_each(|name| _ = self.read(name, path));
    }

    fn start(&mut self, mut path: Path, spawn: &Spawn, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let held = |&arg: &Operand| match arg {
            Operand::Slot(slot) => path.frame[slot as usize].clone(),
            _ => Held { value: self.read(arg, &mut path), names: Vec::new() },
        };
        path.frame = spawn.args.iter().map(held).collect();
        if !self.ownership.is_junction[spawn.point] {
            self.pending.push((spawn.point, path));
            return Ok(());
        }
        let mut args: Vec<_> = path.frame.iter().map(|held| held.value.clone()).collect();
        for (copy, origin) in self.ownership.names[spawn.point].clone() {
            args.push(self.read(Operand::Made { origin, copy }, &mut path));
        }
        self.conclude(&mut path, Term::app(Symbol::At(spawn.point), args), meter)
    }

    /// Any thread at a junction. Its arguments are its slots, and then the names that its markers stand for.
    fn arrival(&self, point: PointId) -> Path {
        let mut path = Path::default();
        let names = &self.ownership.names[point];
        let args: Vec<_> = (0..self.model.points[point].slots as usize + names.len()).map(|_| path.var()).collect();
        let (slots, fixed) = args.split_at(args.len() - names.len());
        slots.iter().for_each(|value| path.hold(value.clone()));
        names
            .iter()
            .zip(fixed)
            .for_each(|(&(slot, origin), name)| path.frame[slot as usize].names.push((origin, name.clone())));
        path.session = Some(path.var());
        path.history.extend(path.session.iter().chain(&args).cloned());
        path.hypotheses.push(Term::app(Symbol::At(point), args));
        path
    }

    fn read(&mut self, operand: Operand, path: &mut Path) -> Term {
        match operand {
            Operand::Slot(slot) => path.frame[slot as usize].value.clone(),
            Operand::Const(origin) => Term::app(Symbol::Const(origin), []),
            Operand::Known => {
                let value = path.var();
                path.hypotheses.push(Term::knows(value.clone()));
                value
            }
            Operand::Made { origin, copy } => {
                let marker = &path.frame[copy as usize];
                if let Some((_, name)) = marker.names.iter().find(|(fixed, _)| *fixed == origin) {
                    return name.clone();
                }
                let copy_itself = marker.value.args().first().unwrap_or(&marker.value).clone();
                let received = path.received().into_iter().filter(|value| *value != copy_itself);
                self.variants += 1;
                let symbol = Symbol::Made { origin, variant: self.variants };
                let name = Term::app(symbol, [copy_itself.clone()].into_iter().chain(received));
                path.frame[copy as usize].names.push((origin, name.clone()));
                name
            }
        }
    }

    /// Notes for plans that one of the system's actions fires. `path` has the frame in which it is offered.
    fn record(&self, id: ActionId, path: &mut Path, bound: &[Term]) {
        if self.model.is_own(id) {
            let held = &path.frame[..self.model.point_of(id).slots as usize + self.model.actions[id].fresh.len()];
            let values = held.iter().map(|held| &held.value).chain(bound).cloned();
            path.firings.push(Term::app(Symbol::Fires(id), [path.session()].into_iter().chain(values)));
        }
    }

    fn conclude(&mut self, path: &mut Path, conclusion: Term, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let (hypotheses, constraints, firings) =
            (path.hypotheses.clone(), path.constraints.clone(), path.firings.clone());
        let clause = Clause { hypotheses, conclusion, constraints, firings }.map(|term| path.unifier.apply(term));
        self.clauses.push(clause);
        path.unifier.finish(meter)
    }

    fn has_seals(&self) -> bool {
        self.model.context.as_ref().is_some_and(|context| !context.sealed.is_empty())
    }
}

impl Path {
    /// It fails if the path has grown too large to go on with.
    fn copy(&self, meter: &mut Meter) -> Result<Path, OutOfBudget> {
        meter.spend(1 + self.vars as usize + self.frame.len() + self.firings.len())?;
        let is_too_large = self.frame.iter().any(|held| held.value.size() as usize > LARGEST_CLAUSE);
        if is_too_large { Err(OutOfBudget) } else { Ok(self.clone()) }
    }

    fn var(&mut self) -> Term {
        self.vars += 1;
        Term::Var(self.vars - 1)
    }

    fn hold(&mut self, value: Term) {
        self.frame.push(Held { value, names: Vec::new() });
    }

    fn session(&self) -> Term {
        self.session.clone().unwrap_or_else(|| Term::app(Symbol::List, []))
    }

    /// The variables of its history. They say all that the history does, since the path decides the rest.
    fn received(&mut self) -> Vec<Term> {
        let mut vars = Vec::new();
        for value in &self.history {
            self.unifier.apply(value).visit_vars(&mut |var| vars.extend((!vars.contains(&var)).then_some(var)));
        }
        vars.into_iter().map(Term::Var).collect()
    }
}
