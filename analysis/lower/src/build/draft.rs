//! A model in the making. Its steps name variables, which a node sees without being passed them.

use std::collections::BTreeSet;

use mobilens_model::{Component, Kind, KindId, Model, Origin, OriginId, OriginKind, Role, Rule, Table, ids};
use mobilens_resolve::{BinderId, ProcessId, UseId};
use rustc_hash::FxHashMap;

use super::terms::{Match, TermId, Terms};
use crate::map::{Feed, Holder};
use crate::{ActionSource, Cause, OriginSource, PointSource, SourceMap, Value};

ids! {
    pub(crate) NodeId;
    pub(crate) CopyId;
    /// A received value, a parameter or a marker, in one expansion.
    pub(crate) Variable;
}

#[derive(Default)]
pub(crate) struct Draft {
    /// Has its kinds, rules and origins from the start.
    pub model: Model,
    pub map: SourceMap,
    pub nodes: Table<NodeId, Node>,
    pub copies: Table<CopyId, Copier>,
    pub terms: Terms,
    pub top_level: Option<Atom>,
    pub start: Vec<Launch>,
    /// The origin of the context's names, and its first threads.
    pub context: Option<(OriginId, Vec<Launch>)>,
    /// The origins that the context cannot receive on.
    pub sealed: BTreeSet<OriginId>,
    /// The kind of the rules whose patterns have these lengths.
    pub patterns: FxHashMap<Vec<u32>, KindId>,
    pub over_budget: bool,
    kinds: FxHashMap<Signature, KindId>,
    variables: u32,
}

/// An operand, before slots are assigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    /// The place of the thread that takes the step.
    Here,
    Variable(Variable),
    Const(OriginId),
    Made {
        origin: OriginId,
        marker: Variable,
    },
    Term(TermId),
    Known,
}

/// A replication, a definition or a path, in one expansion: something that runs any number of times.
pub(crate) struct Copier {
    source: OriginSource,
    pub marker: Variable,
    /// Made when the first name needs it.
    pub site: Option<OriginId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub name: &'static str,
    pub params: u32,
    pub binds: u32,
}

pub(crate) const SILENT: Signature = Signature { name: "silent", params: 0, binds: 0 };

/// A point.
pub(crate) struct Node {
    pub source: PointSource,
    pub role: NodeRole,
    pub located: bool,
    /// The parameters of an entry or a record, which keep their slots whether they are read or not.
    pub params: Vec<Variable>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NodeRole {
    Plain(Role),
    Ambient { identity: Atom, name: Atom },
}

/// An action.
#[derive(Clone)]
pub(crate) struct Step {
    pub source: ActionSource,
    pub kind: KindId,
    /// Whether this silent step is to be replaced by the first steps of the threads that it launches.
    pub unfolds: bool,
    /// The copies that it starts, each with the variable that holds its marker.
    pub copies: Vec<(CopyId, Variable)>,
    pub matches: Vec<Match>,
    /// Whether it is offered only if no other step of its node is.
    pub otherwise: bool,
    pub guards: Vec<Condition>,
    pub params: Vec<Atom>,
    pub binds: Vec<Variable>,
    pub stays: bool,
    pub launches: Vec<Launch>,
    pub learns: Vec<Atom>,
    pub repeats: bool,
    pub is_approximate: bool,
    pub causes: Vec<Cause>,
    pub contest: Contest,
    pub may_be_server: bool,
    /// The written names among `params`, each with its position.
    pub uses: Vec<(UseId, usize)>,
    /// See [`SourceMap::written_in`].
    pub written: Vec<Atom>,
    /// The names that assertions read here.
    pub probed: Vec<(BinderId, Atom)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Condition {
    pub left: Atom,
    pub right: Atom,
    pub equal: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Contest {
    None,
    Own,
    /// It shares the contest of the step before it.
    WithPrevious,
}

/// A spawn.
#[derive(Clone)]
pub(crate) struct Launch {
    pub node: NodeId,
    pub place: Option<Atom>,
    pub renaming: Renaming,
    pub call: Option<Call>,
}

#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub process: ProcessId,
    pub recursive: bool,
}

/// Values for some variables, in the order of those variables. Any other stands for itself.
#[derive(Clone, Default)]
pub(crate) struct Renaming(pub Vec<(Variable, Atom)>);

impl Draft {
    pub fn new() -> Self {
        let mut draft = Draft::default();
        let kind = draft.kind(SILENT);
        draft
            .model
            .rules
            .push(Rule { components: vec![Component { kind, params: vec![], binds: vec![] }], broadcast: None });
        draft
    }

    pub fn kind(&mut self, signature: Signature) -> KindId {
        let Signature { params, binds, .. } = signature;
        *self.kinds.entry(signature).or_insert_with(|| self.model.kinds.push(Kind { params, binds }))
    }

    /// The kinds so far that have this name, in no order.
    pub fn signatures(&self, name: &str) -> impl Iterator<Item = Signature> {
        self.kinds.keys().copied().filter(move |signature| signature.name == name)
    }

    pub fn has(&self, signature: Signature) -> bool {
        self.kinds.contains_key(&signature)
    }

    pub fn part(&mut self, signature: Signature, params: &[u32], binds: &[u32]) -> Component {
        Component { kind: self.kind(signature), params: params.to_vec(), binds: binds.to_vec() }
    }

    pub fn variable(&mut self) -> Variable {
        self.variables += 1;
        Variable(self.variables - 1)
    }

    pub fn copy(&mut self, source: OriginSource) -> CopyId {
        let marker = self.variable();
        self.copies.push(Copier { source, marker, site: None })
    }

    pub fn origin(&mut self, kind: OriginKind, source: OriginSource, site: Option<OriginId>) -> OriginId {
        self.map.origins.push(source);
        self.model.origins.push(Origin { kind, site })
    }

    /// An origin that is its own site.
    pub fn site(&mut self, kind: OriginKind, source: OriginSource) -> OriginId {
        self.origin(kind, source, Some(self.model.origins.next_id()))
    }

    /// A new value: one for each run of `copy`, or else one in all.
    pub fn make(&mut self, kind: OriginKind, source: OriginSource, copy: Option<CopyId>) -> Atom {
        let Some(copy) = copy else { return Atom::Const(self.origin(kind, source, None)) };
        let Copier { source: site_source, marker, site } = self.copies[copy];
        let site_kind = if kind == OriginKind::Context { kind } else { OriginKind::Internal };
        let site = site.unwrap_or_else(|| self.site(site_kind, site_source));
        self.copies[copy].site = Some(site);
        Atom::Made { origin: self.origin(kind, source, Some(site)), marker }
    }

    /// A node with no step yet, for threads that have a place if the calculus has any.
    pub fn node(&mut self, source: PointSource, role: Role) -> NodeId {
        let located = self.top_level.is_some() && role != Role::Data;
        self.nodes.push(Node { source, role: NodeRole::Plain(role), located, params: Vec::new(), steps: Vec::new() })
    }

    /// A step that does nothing yet but show `params`. It has new variables for the values that it binds.
    pub fn step(&mut self, source: ActionSource, signature: Signature, params: Vec<Atom>) -> Step {
        Step {
            source,
            kind: self.kind(signature),
            unfolds: false,
            copies: Vec::new(),
            matches: Vec::new(),
            otherwise: false,
            guards: Vec::new(),
            params,
            binds: (0..signature.binds).map(|_| self.variable()).collect(),
            stays: false,
            launches: Vec::new(),
            learns: Vec::new(),
            repeats: false,
            is_approximate: false,
            causes: Vec::new(),
            contest: Contest::None,
            may_be_server: false,
            uses: Vec::new(),
            written: Vec::new(),
            probed: Vec::new(),
        }
    }

    pub fn silent(&mut self, source: ActionSource) -> Step {
        self.step(source, SILENT, Vec::new())
    }

    /// Lets a step start a new copy each time it fires.
    pub fn start_copy(&mut self, step: &mut Step, source: OriginSource) -> CopyId {
        let copy = self.copy(source);
        step.copies.push((copy, self.copies[copy].marker));
        copy
    }

    pub fn offer(&mut self, node: NodeId, step: Step) {
        // Most nodes have one step, and a step is big.
        let steps = &mut self.nodes[node].steps;
        if steps.is_empty() {
            steps.reserve_exact(1);
        }
        steps.push(step);
    }

    /// Puts values in for the variables that a launch passes on.
    pub fn rename_launch(&mut self, renaming: &Renaming, mut launch: Launch) -> Launch {
        launch.place = launch.place.map(|place| self.terms.rename(renaming, place));
        let own = std::mem::take(&mut launch.renaming);
        if !self.nodes[launch.node].sees_only_params() {
            launch.renaming = renaming.clone();
        }
        for (variable, value) in own.0 {
            launch.renaming.set(variable, self.terms.rename(renaming, value));
        }
        launch
    }

    /// Notes for the source map that `holder` can hold `value`.
    pub fn feed(&mut self, holder: Holder, value: Atom) {
        let feed = match value {
            Atom::Const(origin) | Atom::Made { origin, .. } => Feed::Value(Value::Origin(origin)),
            Atom::Variable(variable) => Feed::SameAs(variable.holder()),
            Atom::Term(term) => Feed::Value(Value::Origin(self.model.constructors[self.terms.table[term].0].origin)),
            Atom::Here | Atom::Known => return,
        };
        self.map.feeds.insert(holder, feed);
    }
}

impl Node {
    /// Any other node sees the variables of the instance that it is in.
    pub fn sees_only_params(&self) -> bool {
        matches!(self.source, PointSource::Entry(_)) || self.role == NodeRole::Plain(Role::Record)
    }
}

impl Variable {
    pub fn holder(self) -> Holder {
        Holder::Variable(self.0)
    }
}

impl Atom {
    pub fn variable(self) -> Option<Variable> {
        match self {
            Atom::Variable(variable) | Atom::Made { marker: variable, .. } => Some(variable),
            Atom::Here | Atom::Const(_) | Atom::Term(_) | Atom::Known => None,
        }
    }
}

impl Launch {
    pub fn new(node: NodeId, place: Option<Atom>) -> Self {
        Launch { node, place, renaming: Renaming::default(), call: None }
    }
}

impl Renaming {
    pub fn of(&self, variable: Variable) -> Atom {
        let found = self.0.binary_search_by_key(&variable, |&(renamed, _)| renamed);
        found.map_or(Atom::Variable(variable), |position| self.0[position].1)
    }

    pub fn set(&mut self, variable: Variable, value: Atom) {
        match self.0.binary_search_by_key(&variable, |&(renamed, _)| renamed) {
            Ok(position) => self.0[position].1 = value,
            Err(position) => self.0.insert(position, (variable, value)),
        }
    }
}
