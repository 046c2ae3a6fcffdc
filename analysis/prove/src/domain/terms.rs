//! Abstract terms: a regular tree grammar whose nonterminals are names and sets of names.
//!
//! The name of a term stands for its constructor applied to any values of its arguments. The plain name of a
//! constructor's origin stands for what the context builds: all its arguments are [`KNOWN`]. Equal terms may have
//! different names, so they are compared by structure.
//!
//! This departs from the thesis, which makes each term a thread (Feret 2005, 5.3). The grammar is kept finite by a
//! widening: a work that has built too many terms, or too deep a one, gets one term whose arguments are sets.

use indexmap::IndexMap;
use mobilens_model::{ActionId, Id, Model, OriginId};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::name_sets::NameSets;
use super::names::{Instance, KEPT_APART, KNOWN, Name, SetId, TermId, Tuple, Value};

/// Terms are exact up to this depth. Some limit must end a loop that wraps a term again and again, and each level lets
/// it make more terms first. This one has room for a tuple in a ciphertext, three times over.
const DEEPEST: u32 = 6;

/// An action, and the position of one of its works.
pub(crate) type WorkId = (ActionId, usize);

#[derive(Default)]
pub(crate) struct Terms {
    arities: FxHashMap<OriginId, usize>,
    /// The origin and the arguments of each term, at the position of its id, with its depth.
    depths: IndexMap<(OriginId, Tuple), u32, FxBuildHasher>,
    /// The name that each work has given to the term with these arguments.
    chosen: FxHashMap<(WorkId, Tuple), Name>,
    /// How many new terms each work has been asked for.
    built: FxHashMap<WorkId, usize>,
    /// The set into which each argument of a work is merged.
    merged: FxHashMap<(WorkId, usize), SetId>,
}

impl Terms {
    pub fn new(model: &Model) -> Self {
        let arities = model.constructors.values().map(|constructor| (constructor.origin, constructor.arity as usize));
        Self { arities: arities.collect(), ..Self::default() }
    }

    /// Whether the system has built no term.
    pub fn is_empty(&self) -> bool {
        self.depths.is_empty()
    }

    pub fn is_term(&self, name: Name) -> bool {
        self.arities.contains_key(&name.origin)
    }

    /// The arguments of a term. A name that is no term has none.
    pub fn args(&self, name: Name) -> Tuple {
        match name.term().and_then(|term| self.depths.get_index(term.index())) {
            Some(((_, args), _)) => args.clone(),
            None => Tuple::from_elem(Value::Set(KNOWN), self.arities.get(&name.origin).copied().unwrap_or(0)),
        }
    }

    /// A name that covers the constructor of this origin applied to these arguments.
    pub fn build(&mut self, sets: &mut NameSets, work: WorkId, origin: OriginId, args: Tuple) -> Name {
        // The first choice stands: another work may since have named this very term, which this one had to merge.
        let asked = (work, args);
        if let Some(&name) = self.chosen.get(&asked) {
            return name;
        }
        let mut key = (origin, asked.1.clone());
        if !self.depths.contains_key(&key) {
            self.widen(sets, work, &mut key.1);
        }
        let depth = self.depth(&key.1);
        let name = Name::new(origin, Instance::Term(TermId::new(self.depths.insert_full(key, depth).0)));
        self.chosen.insert(asked, name);
        name
    }

    /// Merges the arguments of a new term into the work's sets, if the term is one too many or too deep.
    fn widen(&mut self, sets: &mut NameSets, work: WorkId, args: &mut Tuple) {
        let built = self.built.entry(work).or_default();
        *built += 1;
        if *built > KEPT_APART || self.depth(args) > DEEPEST {
            for (position, arg) in args.iter_mut().enumerate() {
                let set = *self.merged.entry((work, position)).or_insert_with(|| sets.add());
                sets.include(*arg, set);
                *arg = Value::Set(set);
            }
        }
    }

    fn depth(&self, args: &[Value]) -> u32 {
        let terms = args.iter().filter_map(|arg| if let Value::Name(name) = arg { name.term() } else { None });
        1 + terms.map(|term| self.depths[term.index()]).max().unwrap_or(0)
    }
}
