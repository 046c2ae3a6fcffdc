//! The slips that an author makes, at random places of any model.

use fastrand::Rng;

use crate::tree::{Binding, Form, Name, Process, Spec, Term};

/// Most faults fit only some places, so so many are tried.
const TRIES: usize = 40;

pub fn put_in(spec: &mut Spec, rng: &mut Rng) {
    let ids: Vec<u32> = spec.processes().map(|process| process.id).collect();
    let names = spec.globals.iter().chain(spec.processes().flat_map(Process::binds));
    let last = names.map(|name| name.number).chain(ids.iter().copied()).max().unwrap_or(0);
    let fault =
        rng.choice([forget, skip, swap, double, detach, give_up, repeat, confuse, confuse, share, leak]).unwrap();
    for _ in 0..TRIES {
        let (id, globals) = (ids[rng.usize(..ids.len())], spec.globals.clone());
        let mut roots =
            spec.definitions.iter_mut().map(|it| (&mut it.body, &it.params[..])).chain([(&mut spec.system, &[][..])]);
        let (process, scope) = roots.find_map(|(root, params)| find(root, id, [&globals, params].concat())).unwrap();
        let mut slip = Slip { rng, scope, last, shared: None };
        if let Some(changed) = fault(&mut slip, process).filter(|_| !matches!(process.form, Form::Nil | Form::Rule(..)))
        {
            *process = changed;
            spec.globals.extend(slip.shared);
            return;
        }
    }
}

/// With the names in scope there.
fn find(process: &mut Process, id: u32, mut scope: Vec<Name>) -> Option<(&mut Process, Vec<Name>)> {
    if process.id == id {
        return Some((process, scope));
    }
    scope.extend(process.binds());
    process.children.iter_mut().find_map(|child| find(child, id, scope.clone()))
}

struct Slip<'a> {
    rng: &'a mut Rng,
    scope: Vec<Name>,
    /// The highest number of a name or a process.
    last: u32,
    /// A name that is now private to the whole file.
    shared: Option<Name>,
}

impl Slip<'_> {
    fn node(&mut self, form: Form, children: impl Into<Vec<Process>>) -> Process {
        self.last += 1;
        Process { id: self.last, form, children: children.into() }
    }

    fn nil(&mut self) -> Process {
        self.node(Form::Nil, [])
    }

    fn copy(&mut self, process: &Process) -> Process {
        let children: Vec<Process> = process.children.iter().map(|child| self.copy(child)).collect();
        self.node(process.form.clone(), children)
    }

    fn action(&mut self, form: Form) -> Process {
        let nil = self.nil();
        self.node(form, [nil])
    }
}

/// What follows an action, if that could run without it.
fn independent_rest(process: &Process) -> Option<&Process> {
    let rest = process.children.first().filter(|_| process.has_label())?;
    (!matches!(rest.form, Form::Nil) && process.binds().iter().all(|&name| !rest.mentions(name))).then_some(rest)
}

fn is_small(process: &Process) -> bool {
    process.descendants().filter(|it| it.has_label()).count() <= 2
}

fn forget(slip: &mut Slip, process: &Process) -> Option<Process> {
    is_small(process).then(|| slip.nil())
}

/// Leaves out an action, a test or a `!`.
fn skip(_: &mut Slip, process: &Process) -> Option<Process> {
    let is_bare = matches!(process.form, Form::Test(..) | Form::Replication);
    if is_bare { process.children.first() } else { independent_rest(process) }.cloned()
}

/// Exchanges two actions in a row, or the branches of a test.
fn swap(slip: &mut Slip, process: &Process) -> Option<Process> {
    if let Form::Test(left, right, is_equal) = &process.form {
        return Some(Process { form: Form::Test(left.clone(), right.clone(), !is_equal), ..process.clone() });
    }
    let second = process.children.first().filter(|second| process.has_label() && second.has_label())?;
    let alone = slip.action(second.form.clone());
    let is_movable =
        process.binds().iter().all(|&name| !alone.mentions(name)) && !matches!(second.children[0].form, Form::Nil);
    let first = Process { children: second.children.clone(), ..process.clone() };
    is_movable.then(|| Process { children: vec![first], ..second.clone() })
}

fn double(slip: &mut Slip, process: &Process) -> Option<Process> {
    let copy = process.descendants().all(|it| it.binds().is_empty()).then(|| slip.copy(process))?;
    Some(slip.node(Form::Parallel, [process.clone(), copy]))
}

/// Goes on without waiting for an action.
fn detach(slip: &mut Slip, process: &Process) -> Option<Process> {
    let children = [independent_rest(process)?.clone(), slip.action(process.form.clone())];
    Some(slip.node(Form::Parallel, children))
}

fn give_up(slip: &mut Slip, process: &Process) -> Option<Process> {
    let children = [process.clone(), slip.nil()];
    process.has_label().then(|| slip.node(Form::InternalChoice, children))
}

fn repeat(slip: &mut Slip, process: &Process) -> Option<Process> {
    let has_partner =
        process.has_label() && !matches!(process.form, Form::Tau | Form::Ambient(_) | Form::Compartment(_));
    has_partner.then(|| slip.node(Form::Replication, [process.clone()]))
}

/// Writes one name for another of its sort.
fn confuse(slip: &mut Slip, process: &Process) -> Option<Process> {
    let mut changed = process.clone();
    let name = slip.rng.choice(uses(&mut changed.form))?;
    let others: Vec<Name> =
        slip.scope.iter().copied().filter(|other| other.sort == name.sort && other != name).collect();
    *name = slip.rng.choice(others)?;
    Some(changed)
}

/// Makes a name once for all copies.
fn share(slip: &mut Slip, process: &Process) -> Option<Process> {
    let Form::New(name) = process.form else { return None };
    let (mut body, shared) = (process.children[0].clone(), Name { binding: Binding::Private, ..name });
    let mut pending = vec![&mut body];
    while let Some(Process { form, children, .. }) = pending.pop() {
        uses(form).into_iter().filter(|used| **used == name).for_each(|used| *used = shared);
        pending.extend(children);
    }
    slip.shared = Some(shared);
    Some(body)
}

/// Also sends a name where the context may hear it.
fn leak(slip: &mut Slip, process: &Process) -> Option<Process> {
    let Form::Send(channel, _) = process.form else { return None };
    let name = slip.scope[slip.rng.usize(..slip.scope.len()).max(slip.rng.usize(..slip.scope.len()))];
    let children = [process.clone(), slip.action(Form::Send(channel.map(|_| slip.scope[1]), vec![Term::Name(name)]))];
    Some(slip.node(Form::Parallel, children))
}

/// The names that a form mentions and does not bind.
fn uses(form: &mut Form) -> Vec<&mut Name> {
    let (subject, terms): (Option<&mut Name>, Vec<&mut Term>) = match form {
        Form::Test(left, right, _) => (None, vec![left, right]),
        Form::Call(_, args) => (None, args.iter_mut().collect()),
        Form::Send(channel, message) => (channel.as_mut(), message.iter_mut().collect()),
        Form::Signal(_, channel, message) => (Some(channel), message.iter_mut().collect()),
        Form::Receive(name, _) | Form::Consent(_, name) => (name.as_mut(), Vec::new()),
        Form::Ambient(name) | Form::Move(_, name) | Form::Paired(_, _, name) | Form::Listen(_, name, _) => {
            (Some(name), Vec::new())
        }
        _ => (None, Vec::new()),
    };
    let in_terms = terms.into_iter().flat_map(|term| match term {
        Term::Name(name) => vec![name],
        Term::Path(steps) => steps.iter_mut().map(|step| &mut step.1).collect(),
        Term::Apply(..) => Vec::new(),
    });
    subject.into_iter().chain(in_terms).collect()
}
