//! The generators' own syntax. It shares nothing with the parser.

mod read;
mod text;

pub use self::read::read;
pub use self::text::joined;
use crate::calculus::Flavour;

#[derive(Clone)]
pub struct Spec {
    pub flavour: &'static dyn Flavour,
    pub is_closed: bool,
    /// Whether it was written to work, and not at random.
    pub is_designed: bool,
    pub globals: Vec<Name>,
    pub definitions: Vec<Definition>,
    pub system: Process,
}

#[derive(Clone)]
pub struct Definition {
    pub params: Vec<Name>,
    pub body: Process,
}

/// What a name is meant for. Each calculus has its own sorts, and mostly keeps to them.
pub type Sort = usize;

/// No two binders have one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name {
    pub binding: Binding,
    pub number: u32,
    pub sort: Sort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Public,
    Private,
    Restricted,
    Variable,
}

#[derive(Clone)]
pub struct Process {
    /// Also its label, if it is an action or an ambient.
    pub id: u32,
    pub form: Form,
    pub children: Vec<Process>,
}

#[derive(Clone)]
pub enum Form {
    Nil,
    Parallel,
    Choice,
    InternalChoice,
    Replication,
    New(Name),
    /// The first child runs if the terms are equal, or differ, as the flag says. Else the second does.
    Test(Term, Term, bool),
    Call(usize, Vec<Term>),
    Ambient(Name),
    Tau,
    /// A message with no channel is local.
    Send(Option<Name>, Vec<Term>),
    Receive(Option<Name>, Vec<Name>),
    Move(Move, Name),
    /// A co-capability. That for opening names no one.
    Consent(Move, Option<Name>),
    /// Several names take a tuple apart. The second child runs if this fails.
    Let(Vec<Name>, Option<Destructor>, Vec<Term>),
    Begin(Term),
    End(Term),
    /// Its children are its rules, and what runs beside them.
    Def(Vec<Name>),
    /// The channels, each with a length, and the names for all that they carry.
    Rule(Vec<(Name, usize)>, Vec<Name>),
    /// The number is its name.
    Compartment(Option<u32>),
    /// The flag is set in the compartment that moves or is merged away.
    Paired(Pair, bool, Name),
    Signal(Direction, Name, Vec<Term>),
    Listen(Direction, Name, Vec<Name>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pair {
    Enter,
    Exit,
    Merge,
}

/// Where the partner is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Local,
    Sibling,
    Down,
    Up,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Tuple,
    Pk,
    Senc,
    Aenc,
    Sign,
    Hash,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destructor {
    Sdec,
    Adec,
    CheckSign,
    GetMessage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    In,
    Out,
    Open,
    Follow,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Term {
    Apply(Function, Vec<Term>),
    Name(Name),
    Path(Vec<(Move, Name)>),
}

impl Spec {
    /// Each comes before its children.
    pub fn processes(&self) -> impl Iterator<Item = &Process> {
        self.definitions.iter().map(|definition| &definition.body).chain([&self.system]).flat_map(Process::descendants)
    }

    pub fn replacing(&self, id: u32, replacement: &Process) -> Spec {
        let mut spec = self.clone();
        let mut pending: Vec<&mut Process> =
            spec.definitions.iter_mut().map(|definition| &mut definition.body).collect();
        pending.push(&mut spec.system);
        while let Some(process) = pending.pop() {
            if process.id == id {
                *process = replacement.clone();
            } else {
                pending.extend(&mut process.children);
            }
        }
        spec
    }

    /// Whether the definition can come to call itself.
    pub fn is_recursive(&self, definition: usize) -> bool {
        let (mut called, mut pending) = (Vec::new(), vec![definition]);
        while let Some(caller) = pending.pop() {
            for process in self.definitions[caller].body.descendants() {
                if let Form::Call(callee, _) = process.form
                    && !called.contains(&callee)
                {
                    called.push(callee);
                    pending.push(callee);
                }
            }
        }
        called.contains(&definition)
    }
}

impl Process {
    pub fn descendants(&self) -> impl Iterator<Item = &Process> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|process| pending.extend(&process.children)))
    }

    pub fn has_label(&self) -> bool {
        use Form::*;
        !matches!(
            self.form,
            Nil | Parallel | Choice | InternalChoice | Replication | New(_) | Test(..) | Call(..) | Let(..) | Def(_)
        )
    }

    pub fn binds(&self) -> &[Name] {
        match &self.form {
            Form::New(name) => std::slice::from_ref(name),
            Form::Receive(_, names) | Form::Listen(_, _, names) | Form::Let(names, ..) => names,
            Form::Def(names) | Form::Rule(_, names) => names,
            _ => &[],
        }
    }

    /// The names that it binds in one of its children.
    pub fn binds_in(&self, child: usize) -> &[Name] {
        if child == 1 && matches!(self.form, Form::Let(..)) { &[] } else { self.binds() }
    }

    /// Whether the name is in its message or among its arguments.
    pub fn passes(&self, name: Name) -> bool {
        let (Form::Call(_, terms) | Form::Send(_, terms) | Form::Signal(_, _, terms)) = &self.form else {
            return false;
        };
        terms.iter().any(|term| term.mentions(name))
    }

    pub fn mentions(&self, name: Name) -> bool {
        let is_own = match &self.form {
            Form::Test(left, right, _) => left.mentions(name) || right.mentions(name),
            Form::Let(_, _, args) => args.iter().any(|arg| arg.mentions(name)),
            Form::Begin(term) | Form::End(term) => term.mentions(name),
            form => form.subjects().contains(&name),
        };
        is_own || self.passes(name) || self.children.iter().any(|child| child.mentions(name))
    }
}

impl Form {
    /// The names that it acts on.
    fn subjects(&self) -> Vec<Name> {
        match self {
            Form::Send(name, _) | Form::Receive(name, _) | Form::Consent(_, name) => Vec::from_iter(*name),
            Form::Ambient(name) | Form::Move(_, name) | Form::Paired(_, _, name) => vec![*name],
            Form::Signal(_, name, _) | Form::Listen(_, name, _) => vec![*name],
            Form::Rule(pattern, _) => pattern.iter().map(|awaited| awaited.0).collect(),
            _ => Vec::new(),
        }
    }
}

impl Term {
    fn mentions(&self, name: Name) -> bool {
        match self {
            Term::Apply(_, args) => args.iter().any(|arg| arg.mentions(name)),
            Term::Name(own) => *own == name,
            Term::Path(moves) => moves.iter().any(|step| step.1 == name),
        }
    }
}

impl Direction {
    pub fn opposite(self) -> Self {
        match self {
            Direction::Down => Direction::Up,
            Direction::Up => Direction::Down,
            Direction::Local | Direction::Sibling => self,
        }
    }
}
