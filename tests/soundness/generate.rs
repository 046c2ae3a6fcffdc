//! Random models, from the forms that all calculi share. A [`Flavour`] adds its own.
//!
//! Purely random processes hardly ever take a step. So there are few names, each with a sort, and actions often come
//! together with their partners.

use fastrand::Rng;

use crate::calculus::Flavour;
use crate::tree::{Binding, Definition, Form, Name, Process, Sort, Spec, Term};

pub fn generate(flavour: &'static dyn Flavour, seed: u64) -> Spec {
    let mut g = Generator { rng: Rng::with_seed(seed), flavour, made: 0, signatures: Vec::new(), calls_in: 8 };
    let publics = g.rng.usize(1..=2);
    let binding = |nth| if nth < publics { Binding::Public } else { Binding::Private };
    let globals: Vec<Name> = (0..publics + g.rng.usize(2..=3)).map(|nth| g.any_name(binding(nth))).collect();
    g.signatures = (0..g.one_of(&[0, 0, 0, 1, 1, 2]))
        .map(|_| (0..g.rng.usize(0..=2)).map(|_| g.any_name(Binding::Variable)).collect())
        .collect();

    let mut components: Vec<Process> = (0..g.signatures.len()).map(|definition| g.call(definition, &globals)).collect();
    components.push(match g.rng.u32(..40) {
        0 if flavour.has_plain_inputs() => g.wide(&globals),
        0..20 => flavour.pattern(&mut g, &globals),
        _ => flavour.meeting(&mut g, &globals, 8),
    });
    for _ in 0..g.rng.usize(0..=2) {
        components.push(g.process(&globals, 4));
    }
    let system = g.parallel(components);
    g.calls_in = 2;
    let definitions = g.signatures.clone().into_iter().map(|params| g.definition(&globals, params)).collect();
    let mut spec = Spec { flavour, is_closed: !g.chance(3), is_designed: false, globals, definitions, system };
    flavour.finish(&mut g, &mut spec);
    spec
}

pub struct Generator {
    pub rng: Rng,
    flavour: &'static dyn Flavour,
    made: u32,
    signatures: Vec<Vec<Name>>,
    /// One in so many processes ends with a call.
    calls_in: u32,
}

pub fn with(scope: &[Name], names: &[Name]) -> Vec<Name> {
    [scope, names].concat()
}

pub fn terms(names: &[Name]) -> Vec<Term> {
    names.iter().copied().map(Term::Name).collect()
}

/// Random processes. A `size` is roughly a number of actions.
impl Generator {
    pub fn process(&mut self, scope: &[Name], size: usize) -> Process {
        if size == 0 {
            return self.end(scope);
        }
        let flavour = self.flavour;
        match self.rng.u32(..40) {
            0..8 if size > 1 => flavour.meeting(self, scope, size),
            8..12 if size > 1 => self.two(Form::Parallel, |g| g.process(scope, size / 2)),
            12..15 => self.two(Form::Choice, |g| g.summand(scope, size.div_ceil(2))),
            15 => self.two(Form::InternalChoice, |g| g.process(scope, size / 2)),
            16..20 => self.restriction(scope, |g, scope| g.process(scope, size)),
            20..24 if scope.iter().any(|name| name.binding == Binding::Variable) => {
                self.test(scope, |g| g.process(scope, size / 2 + 1))
            }
            24..26 => {
                let body = if self.chance(5) { self.process(scope, size.min(2)) } else { self.summand(scope, size) };
                self.replication(body)
            }
            _ => flavour.basic(self, scope, size),
        }
    }

    /// A process of up to this size.
    pub fn some(&mut self, scope: &[Name], most: usize) -> Process {
        let size = self.rng.usize(..=most);
        self.process(scope, size)
    }

    fn summand(&mut self, scope: &[Name], size: usize) -> Process {
        match self.rng.u32(..14) {
            0 => self.restriction(scope, |g, scope| g.summand(scope, size)),
            1 => self.test(scope, |g| g.summand(scope, size.div_ceil(2))),
            2 => self.two(Form::Choice, |g| g.summand(scope, size.div_ceil(2))),
            3 => self.process(scope, size - 1),
            _ => self.flavour.basic(self, scope, size),
        }
    }

    fn end(&mut self, scope: &[Name]) -> Process {
        if !self.signatures.is_empty() && self.chance(self.calls_in) { self.any_call(scope) } else { self.nil() }
    }

    /// `0` if the model has no definition.
    pub fn any_call(&mut self, scope: &[Name]) -> Process {
        if self.signatures.is_empty() {
            return self.nil();
        }
        let definition = self.rng.usize(..self.signatures.len());
        self.call(definition, scope)
    }

    fn call(&mut self, definition: usize, scope: &[Name]) -> Process {
        let params = self.signatures[definition].clone();
        let args = params.iter().map(|param| self.flavour.term(self, scope, param.sort)).collect();
        self.node(Form::Call(definition, args), Vec::new())
    }

    fn definition(&mut self, globals: &[Name], params: Vec<Name>) -> Definition {
        let (scope, size) = (with(globals, &params), self.rng.usize(1..=3));
        let body = if self.chance(5) { self.process(&scope, size) } else { self.summand(&scope, size) };
        Definition { params, body }
    }

    pub fn restriction(&mut self, scope: &[Name], body: impl FnOnce(&mut Self, &[Name]) -> Process) -> Process {
        let name = self.any_name(Binding::Restricted);
        let body = body(self, &with(scope, &[name]));
        self.restrict(&[name], body)
    }

    pub fn test(&mut self, scope: &[Name], mut branch: impl FnMut(&mut Self) -> Process) -> Process {
        let left = scope.iter().rfind(|name| name.binding == Binding::Variable).unwrap_or(&scope[scope.len() - 1]);
        let others: Vec<Name> = scope.iter().copied().filter(|name| name != left || self.chance(8)).collect();
        let form = Form::Test(Term::Name(*left), Term::Name(self.pick(&others, left.sort)), !self.chance(3));
        let branches = vec![branch(self), if self.chance(2) { branch(self) } else { self.nil() }];
        self.node(form, branches)
    }

    /// Three of four names, in every combination: more than the prover keeps apart at one point.
    fn wide(&mut self, scope: &[Name]) -> Process {
        let names = [(); 4].map(|()| self.any_name(Binding::Restricted));
        let (scope, channel) = (with(scope, &names), self.flavour.channel(self, scope));
        let [first, second] = [(); 2].map(|()| [(); 3].map(|()| self.any_name(Binding::Variable)));
        let mut children = Vec::new();
        for name in names {
            let offer = self.send(channel, &[name]);
            children.push(self.replication(offer));
        }
        let held = with(&scope, &first);
        let rest = self.test(&held, |g| g.process(&held, 2));
        let mut collector = self.prefix(Form::Send(channel, terms(&first)), rest);
        for variable in first.into_iter().rev() {
            collector = self.receive(channel, &[variable], collector);
        }
        let held = with(&scope, &second);
        let user = self.test(&held, |g| g.process(&held, 3));
        children.extend([collector, self.receive(channel, &second, user)]);
        let body = self.parallel(children);
        self.restrict(&names, body)
    }
}

/// Choices.
impl Generator {
    pub fn chance(&mut self, one_in: u32) -> bool {
        self.rng.u32(..one_in) == 0
    }

    pub fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    /// Nearer binders are likelier.
    pub fn recent(&mut self, scope: &[Name]) -> Name {
        scope[self.rng.usize(..scope.len()).max(self.rng.usize(..scope.len()))]
    }

    /// Now and then, or for want of one, it is of another sort.
    pub fn pick(&mut self, scope: &[Name], sort: Sort) -> Name {
        let of_sort: Vec<Name> = scope.iter().copied().filter(|name| name.sort == sort).collect();
        if of_sort.is_empty() || self.chance(20) { self.recent(scope) } else { self.recent(&of_sort) }
    }

    pub fn name(&mut self, binding: Binding, sort: Sort) -> Name {
        self.made += 1;
        Name { binding, number: self.made, sort }
    }

    fn any_name(&mut self, binding: Binding) -> Name {
        let sort = self.one_of(self.flavour.sorts(binding));
        self.name(binding, sort)
    }
}

/// Constructors.
impl Generator {
    pub fn node(&mut self, form: Form, children: Vec<Process>) -> Process {
        self.made += 1;
        Process { id: self.made, form, children }
    }

    pub fn two(&mut self, form: Form, mut child: impl FnMut(&mut Self) -> Process) -> Process {
        let children = vec![child(self), child(self)];
        self.node(form, children)
    }

    pub fn nil(&mut self) -> Process {
        self.node(Form::Nil, Vec::new())
    }

    pub fn prefix(&mut self, form: Form, next: Process) -> Process {
        self.node(form, vec![next])
    }

    pub fn parallel(&mut self, children: impl Into<Vec<Process>>) -> Process {
        self.node(Form::Parallel, children.into())
    }

    pub fn replication(&mut self, body: Process) -> Process {
        self.prefix(Form::Replication, body)
    }

    pub fn restrict(&mut self, names: &[Name], body: Process) -> Process {
        names.iter().rev().fold(body, |body, &name| self.prefix(Form::New(name), body))
    }

    pub fn send(&mut self, channel: Option<Name>, names: &[Name]) -> Process {
        let nil = self.nil();
        self.prefix(Form::Send(channel, terms(names)), nil)
    }

    pub fn receive(&mut self, channel: Option<Name>, names: &[Name], next: Process) -> Process {
        self.prefix(Form::Receive(channel, names.to_vec()), next)
    }
}
