//! Copies one part out of a model.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::partition::Embedding;
use crate::ids::{ActionId, ConstructorId, Id, KindId, RuleId, Table};
use crate::model::{Context, Model, View};
use crate::program::{Action, Origin, OriginKind, Point, Role, Spawn, Work};
use crate::renumber::{Numbering, Renumber};
use crate::sorted::sorted;
use crate::term::{Constructor, Key, Opening};

/// The kinds of the whole that a part uses. The position of each is its id in the part.
type Kinds = IndexSet<KindId, FxBuildHasher>;

pub(super) struct Extractor<'a> {
    whole: &'a Model,
    first_threads: Vec<&'a Spawn>,
    rules_of: Table<KindId, Vec<RuleId>>,
    /// For each kind of output, its positions in [`Model::mismatches`].
    mismatches_of: Table<KindId, Vec<usize>>,
}

impl<'a> Extractor<'a> {
    pub fn new(whole: &'a Model) -> Self {
        let (mut rules_of, mut mismatches_of) = (whole.kinds.map(|_| Vec::new()), whole.kinds.map(|_| Vec::new()));
        for (id, rule) in whole.rules.iter() {
            rule.components.iter().for_each(|component| rules_of[component.kind].push(id));
        }
        whole.mismatches.iter().enumerate().for_each(|(index, &(output, _))| mismatches_of[output].push(index));
        Self { whole, first_threads: whole.first_threads(View::InContext).collect(), rules_of, mismatches_of }
    }

    /// Adds to the embedding the rules and constructors that the part needs.
    pub fn extract(&self, embedding: &mut Embedding) -> Model {
        let whole = self.whole;
        // The whole numbers its kinds by first use, which other parts have a say in.
        let mut kinds = Kinds::default();
        embedding.actions.iter().for_each(|&action| _ = number(&mut kinds, whole.actions[action].kind));
        let mismatches = sorted(kinds.iter().flat_map(|&kind| &self.mismatches_of[kind]).copied()).into_iter();
        let mismatches: Vec<_> = mismatches.map(|it| whole.mismatches[it]).filter(|it| kinds.contains(&it.1)).collect();
        embedding.rules = sorted(kinds.iter().flat_map(|&kind| &self.rules_of[kind]).copied());
        self.add_constructors(embedding);

        let ids = &embedding.inwards();
        // The first expansion of a prefix may lie in another part.
        let mut firsts = FxHashMap::default();
        let copy_action = |&id: &ActionId| {
            let written_as = *firsts.entry(whole.actions[id].written_as).or_insert(ids.action(id));
            action(&whole.actions[id], written_as, &mut kinds, ids)
        };
        let actions = embedding.actions.iter().map(copy_action).collect();
        let copy_rule = |&id: &RuleId| {
            let mut rule = whole.rules[id].clone();
            rule.components.iter_mut().for_each(|component| component.kind = number(&mut kinds, component.kind));
            rule
        };
        let rules = embedding.rules.iter().map(copy_rule).collect();
        let spawns = |threads: &[usize]| threads.iter().map(|&it| self.first_threads[it].renumber(ids)).collect();
        let threads = &embedding.first_threads;
        let (own, of_context) = threads.split_at(threads.partition_point(|&thread| thread < whole.start.len()));
        let context = whole.context.as_ref().filter(|context| embedding.has_origin(context.names));
        Model {
            rules,
            mismatches: mismatches.iter().map(|it| (number(&mut kinds, it.0), number(&mut kinds, it.1))).collect(),
            origins: embedding.origins.iter().map(|&id| origin(whole.origins[id], ids)).collect(),
            constructors: embedding.constructors.iter().map(|&id| constructor(&whole.constructors[id], ids)).collect(),
            points: embedding.points.iter().map(|&id| point(&whole.points[id], ids)).collect(),
            actions,
            start: spawns(own),
            context: context.map(|Context { names, start: _, sealed, is_network }| Context {
                names: ids.origin(*names),
                start: spawns(of_context),
                is_network: *is_network,
                sealed: sealed.iter().filter(|&&it| ids.has_origin(it)).map(|&it| ids.origin(it)).collect(),
            }),
            claims: embedding.claims.iter().map(|&claim| whole.claims[claim].renumber(ids)).collect(),
            kinds: kinds.iter().map(|&kind| whole.kinds[kind]).collect(),
        }
    }

    fn add_constructors(&self, embedding: &mut Embedding) {
        let whole = self.whole;
        if whole.constructors.is_empty() {
            return;
        }
        let works = embedding.actions.iter().flat_map(|&action| &whole.actions[action].works);
        let worked = works.map(|(Work::Build { constructor, .. } | Work::Split { constructor, .. })| *constructor);
        let mut pending: Vec<ConstructorId> =
            sorted(worked.chain(embedding.origins.iter().filter_map(|&origin| whole.constructor_of(origin))));
        let mut needed = FxHashSet::default();
        while let Some(constructor) = pending.pop() {
            if needed.insert(constructor) {
                pending.extend(whole.constructors[constructor].openings.iter().filter_map(|it| it.key?.under));
            }
        }
        embedding.constructors = sorted(needed);
        let origins = embedding.constructors.iter().map(|&constructor| whole.constructors[constructor].origin);
        embedding.origins = sorted(embedding.origins.iter().copied().chain(origins));
    }
}

/// The id in the part of a kind of the whole, which is added if it is new.
fn number(kinds: &mut Kinds, kind: KindId) -> KindId {
    KindId::new(kinds.insert_full(kind).0)
}

fn origin(Origin { kind, site }: Origin, ids: &impl Numbering) -> Origin {
    let kind = if let OriginKind::Term(term) = kind { OriginKind::Term(ids.constructor(term)) } else { kind };
    Origin { kind, site: site.renumber(ids) }
}

fn constructor(whole: &Constructor, ids: &impl Numbering) -> Constructor {
    let opening =
        |it: &Opening| Opening { key: it.key.map(|key| Key { under: key.under.renumber(ids), ..key }), ..*it };
    Constructor { origin: ids.origin(whole.origin), openings: whole.openings.iter().map(opening).collect(), ..*whole }
}

fn point(whole: &Point, ids: &impl Numbering) -> Point {
    let role = match whole.role {
        Role::Ambient { identity, name } => {
            Role::Ambient { identity: identity.renumber(ids), name: name.renumber(ids) }
        }
        role => role,
    };
    Point {
        role,
        slots: whole.slots,
        located: whole.located,
        of_context: whole.of_context,
        is_idle: whole.is_idle,
        actions: whole.actions.renumber(ids),
    }
}

fn action(whole: &Action, written_as: ActionId, kinds: &mut Kinds, ids: &impl Numbering) -> Action {
    Action {
        point: ids.point(whole.point),
        kind: number(kinds, whole.kind),
        fresh: whole.fresh.renumber(ids),
        works: whole.works.renumber(ids),
        otherwise: whole.otherwise,
        guards: whole.guards.renumber(ids),
        params: whole.params.renumber(ids),
        stays: whole.stays,
        spawns: whole.spawns.renumber(ids),
        learns: whole.learns.renumber(ids),
        repeats: whole.repeats,
        is_approximate: whole.is_approximate,
        may_be_server: whole.may_be_server,
        written_as,
        contest: whole.contest.renumber(ids),
    }
}
