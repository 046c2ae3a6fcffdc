//! First-order terms. They stand for values and, under a predicate, for facts.

use std::rc::Rc;

use mobilens_model::{ActionId, ConstructorId, KindId, OriginId, PointId};

pub(super) type Var = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Var(Var),
    App(Rc<App>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct App {
    pub symbol: Symbol,
    /// How many symbols and variables it has, as a tree.
    size: u32,
    is_ground: bool,
    pub args: Box<[Term]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    /// The one value of an origin that has no site.
    Const(OriginId),
    /// A name or a marker. Its first argument is its copy, and the others are what that copy had received when it first
    /// used the name. Their number depends on the place of that use, so each place has a `variant` of its own.
    Made {
        origin: OriginId,
        variant: u32,
    },
    Constructor(ConstructorId),
    /// Several terms as one.
    List,
    /// In a disequation, a variable that stands for every term.
    Any(u32),

    /// The context may know this value.
    Knows,
    /// Some thread may offer an action of this kind with these parameters.
    Offers(KindId),
    /// A thread may be at this point with these values.
    At(PointId),
    /// This begin has fired with this value. Where injectivity matters, its session and what that had received follow.
    Begun(ActionId),
    /// This action has fired in this session and received these values: a *receipt*.
    Received(ActionId),
    /// This action, which a claim speaks of, may be offered in this session with these values at its probes.
    Shows(ActionId),
    /// This action fires in this session, with these slots, markers and received values. Only plans have it.
    Fires(ActionId),
}

impl Term {
    pub fn app(symbol: Symbol, args: impl IntoIterator<Item = Term>) -> Term {
        let args: Box<[Term]> = args.into_iter().collect();
        let size = args.iter().map(Term::size).fold(1, u32::saturating_add);
        Term::App(Rc::new(App { symbol, size, is_ground: args.iter().all(Term::is_ground), args }))
    }

    pub fn knows(value: Term) -> Term {
        Term::app(Symbol::Knows, [value])
    }

    pub fn var(&self) -> Option<Var> {
        if let Term::Var(var) = self { Some(*var) } else { None }
    }

    pub fn symbol(&self) -> Option<Symbol> {
        match self {
            Term::Var(_) => None,
            Term::App(app) => Some(app.symbol),
        }
    }

    pub fn args(&self) -> &[Term] {
        match self {
            Term::Var(_) => &[],
            Term::App(app) => &app.args,
        }
    }

    /// The origin of a name.
    pub fn origin(&self) -> Option<OriginId> {
        match self.symbol()? {
            Symbol::Const(origin) | Symbol::Made { origin, .. } => Some(origin),
            _ => None,
        }
    }

    /// The value in a fact that says that the context knows it.
    pub fn known(&self) -> Option<&Term> {
        self.args().first().filter(|_| self.symbol() == Some(Symbol::Knows))
    }

    pub fn size(&self) -> u32 {
        match self {
            Term::Var(_) => 1,
            Term::App(app) => app.size,
        }
    }

    pub fn depth(&self) -> u32 {
        1 + self.args().iter().map(Term::depth).max().unwrap_or(0)
    }

    pub fn is_ground(&self) -> bool {
        matches!(self, Term::App(app) if app.is_ground)
    }

    /// Visits each occurrence of a variable, from left to right.
    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Term::Var(var) => visit(*var),
            Term::App(app) if app.is_ground => {}
            Term::App(app) => app.args.iter().for_each(|arg| arg.visit_vars(visit)),
        }
    }

    pub fn map_vars(&self, map: &mut impl FnMut(Var) -> Term) -> Term {
        match self {
            Term::Var(var) => map(*var),
            Term::App(app) if app.is_ground => self.clone(),
            Term::App(app) => Term::app(app.symbol, app.args.iter().map(|arg| arg.map_vars(map))),
        }
    }
}
