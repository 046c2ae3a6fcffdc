//! Names and terms.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use mobilens_model::{Constructor, OriginId};
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::stamp::Stamp;

/// A run is given up once a thread holds a term of more symbols. A step can double a term, and keys and traces write
/// each term out, so there has to be a limit. This one is far above any term that somebody would read.
const LARGEST_TERM: u32 = 1 << 14;
/// A run is also given up at a deeper term, because terms are compared, printed and dropped by recursion.
const DEEPEST_TERM: u32 = 256;

/// A name is an origin and the marker of the copy that made it. A term has its constructor's origin and no copy of its
/// own, and is equal to any other of the same shape.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value {
    pub origin: OriginId,
    pub copy: Stamp,
    term: Option<Arc<Term>>,
}

#[derive(Debug, Eq, PartialOrd, Ord)]
struct Term {
    /// The number of its symbols when it is written out, with no subterm shared.
    size: u32,
    depth: u32,
    hash: u64,
    args: Box<[Value]>,
}

impl Value {
    pub fn name(origin: OriginId, copy: Stamp) -> Self {
        Self { origin, copy, term: None }
    }

    pub fn term(origin: OriginId, args: impl IntoIterator<Item = Value>) -> Self {
        let args: Box<[Value]> = args.into_iter().collect();
        let size = args.iter().fold(1u32, |size, arg| size.saturating_add(arg.size() as u32));
        let depth = 1 + args.iter().filter_map(|arg| Some(arg.term.as_ref()?.depth)).max().unwrap_or(0);
        let term = Term { size, depth, hash: FxBuildHasher.hash_one(&args), args };
        Self { origin, copy: Stamp::ROOT, term: Some(Arc::new(term)) }
    }

    pub fn is_term(&self) -> bool {
        self.term.is_some()
    }

    /// The arguments of a term. A name has none.
    pub fn args(&self) -> &[Value] {
        self.term.as_ref().map_or(&[], |term| &term.args)
    }

    pub(crate) fn args_of(&self, constructor: &Constructor) -> Option<&[Value]> {
        (self.origin == constructor.origin).then(|| self.args())
    }

    /// The value itself, and all that is within it, from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Value> + Clone {
        let mut pending: SmallVec<[&Value; 8]> = smallvec![self];
        std::iter::from_fn(move || pending.pop().inspect(|value| pending.extend(value.args().iter().rev())))
    }

    /// The names within it, from left to right.
    pub fn names(&self) -> impl Iterator<Item = &Value> + Clone {
        self.subterms().filter(|value| !value.is_term())
    }

    pub(crate) fn size(&self) -> usize {
        self.term.as_ref().map_or(1, |term| term.size as usize)
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.term.as_ref().is_some_and(|term| term.size > LARGEST_TERM || term.depth > DEEPEST_TERM)
    }

    /// The value with each name replaced.
    pub(crate) fn map_names(&self, replace: &mut impl FnMut(&Value) -> Value) -> Value {
        if !self.is_term() {
            return replace(self);
        }
        Value::term(self.origin, self.args().iter().map(|arg| arg.map_names(replace)))
    }
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other, &mut FxHashSet::default())
    }
}

impl Term {
    /// One action can double a term many times, so each pair of large subterms is compared once.
    fn equals(&self, other: &Self, compared: &mut FxHashSet<[*const Term; 2]>) -> bool {
        if std::ptr::eq(self, other) || (self.size > LARGEST_TERM && !compared.insert([self, other])) {
            return true;
        }
        (self.hash, self.args.len()) == (other.hash, other.args.len())
            && self.args.iter().zip(&other.args).all(|(left, right)| match (&left.term, &right.term) {
                (Some(one), Some(other)) => left.origin == right.origin && one.equals(other, compared),
                _ => left == right,
            })
    }
}
