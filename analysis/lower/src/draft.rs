//! A model in the making. Its actions name variables, which a point sees without being passed them.

mod operand;
mod point;
mod terms;

use std::collections::BTreeSet;

use mobilens_model::{Component, Kind, KindId, Model, Origin, OriginId, OriginKind, Role, Rule, Table};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use self::operand::{DraftOperand, Renaming, Variable, Variables};
pub(crate) use self::point::{
    Call, Contest, CopyId, DraftAction, DraftGuard, DraftPoint, DraftPointId, DraftRole, DraftSpawn, Patience, Probed,
};
pub(crate) use self::terms::{Match, Terms};
use crate::map::{Feed, Holder, SourceMap, Value};
use crate::sources::{ActionSource, OriginSource, PointSource};

#[derive(Default)]
pub(crate) struct Draft {
    /// Its kinds, rules, origins and constructors are added as they are needed, and the rest when the draft is emitted.
    pub model: Model,
    pub map: SourceMap,
    pub points: Table<DraftPointId, DraftPoint>,
    pub copies: Table<CopyId, DraftSite>,
    pub terms: Terms,
    pub top_level: Option<DraftOperand>,
    pub start: Vec<DraftSpawn>,
    /// The origin of the context's names, and its first threads.
    pub context: Option<(OriginId, Vec<DraftSpawn>)>,
    /// The origins that the context cannot receive on.
    pub sealed: BTreeSet<OriginId>,
    /// See [`mobilens_model::Context::is_network`].
    pub context_is_network: bool,
    /// The kind of the rules whose patterns have these lengths.
    pub patterns: FxHashMap<Vec<u32>, KindId>,
    pub over_budget: bool,
    kinds: FxHashMap<Signature, KindId>,
    variables: u32,
}

/// A replication, a definition or a path, in one expansion: something that runs any number of times.
pub(crate) struct DraftSite {
    source: OriginSource,
    pub marker: Variable,
    /// The origin of its markers, which is added when the first name needs it.
    pub site: Option<OriginId>,
}

/// A kind of action, by a name that tells it from others with the same numbers of values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub name: &'static str,
    pub params: u32,
    pub binds: u32,
}

pub(crate) const SILENT: Signature = Signature { name: "silent", params: 0, binds: 0 };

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

    pub fn component(&mut self, signature: Signature, params: &[u32], binds: &[u32]) -> Component {
        Component { kind: self.kind(signature), params: params.to_vec(), binds: binds.to_vec() }
    }

    pub fn variable(&mut self) -> Variable {
        self.variables += 1;
        Variable(self.variables - 1)
    }

    pub fn copy(&mut self, source: OriginSource) -> CopyId {
        let marker = self.variable();
        self.copies.push(DraftSite { source, marker, site: None })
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
    pub fn make(&mut self, kind: OriginKind, source: OriginSource, copy: Option<CopyId>) -> DraftOperand {
        let Some(copy) = copy else { return DraftOperand::Const(self.origin(kind, source, None)) };
        let DraftSite { source: site_source, marker, site } = self.copies[copy];
        let site_kind = if kind == OriginKind::Context { kind } else { OriginKind::Internal };
        let site = site.unwrap_or_else(|| self.site(site_kind, site_source));
        self.copies[copy].site = Some(site);
        DraftOperand::Made { origin: self.origin(kind, source, Some(site)), marker }
    }

    /// A point with no action yet, for threads that have a place if the calculus has any.
    pub fn point(&mut self, source: PointSource, role: Role) -> DraftPointId {
        let located = self.top_level.is_some() && role != Role::Data;
        self.points.push(DraftPoint {
            source,
            role: DraftRole::Plain(role),
            located,
            params: Variables::new(),
            actions: Vec::new(),
        })
    }

    /// An action that does nothing yet but show `params`. It has new variables for the values that it binds.
    pub fn action(&mut self, source: ActionSource, signature: Signature, params: Vec<DraftOperand>) -> DraftAction {
        DraftAction {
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
            spawns: Vec::new(),
            learns: Vec::new(),
            repeats: false,
            is_approximate: false,
            causes: Vec::new(),
            contest: Contest::None,
            may_be_server: false,
            uses: SmallVec::new(),
            written: Vec::new(),
            probed: Vec::new(),
            first_of: Vec::new(),
            patience: Patience::None,
        }
    }

    pub fn silent(&mut self, source: ActionSource) -> DraftAction {
        self.action(source, SILENT, Vec::new())
    }

    /// Lets an action start a new copy each time it fires.
    pub fn start_copy(&mut self, action: &mut DraftAction, source: OriginSource) -> CopyId {
        let copy = self.copy(source);
        action.copies.push((copy, self.copies[copy].marker));
        copy
    }

    pub fn offer(&mut self, point: DraftPointId, action: DraftAction) {
        // Most points have one action, and an action is big.
        let actions = &mut self.points[point].actions;
        if actions.is_empty() {
            actions.reserve_exact(1);
        }
        actions.push(action);
    }

    /// Puts values in for the variables that a spawn passes on.
    pub fn rename_spawn(&mut self, renaming: &Renaming, mut spawn: DraftSpawn) -> DraftSpawn {
        spawn.place = spawn.place.map(|place| self.terms.rename(renaming, place));
        let own = std::mem::take(&mut spawn.renaming);
        if !self.points[spawn.point].sees_only_params() {
            spawn.renaming = renaming.clone();
        }
        for (variable, value) in own.0 {
            spawn.renaming.set(variable, self.terms.rename(renaming, value));
        }
        spawn
    }

    /// Notes for the source map that `holder` can hold `value`.
    pub fn feed(&mut self, holder: Holder, value: DraftOperand) {
        let feed = match value {
            DraftOperand::Const(origin) | DraftOperand::Made { origin, .. } => Feed::Value(Value::Origin(origin)),
            DraftOperand::Variable(variable) => Feed::SameAs(variable.holder()),
            DraftOperand::Term(term) => {
                Feed::Value(Value::Origin(self.model.constructors[self.terms.table[term].0].origin))
            }
            DraftOperand::Here | DraftOperand::Known => return,
        };
        self.map.feeds.insert(holder, feed);
    }
}
