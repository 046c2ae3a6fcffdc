//! Abstract values, and what the context may come to know of them.

use std::cell::Cell;

use indexmap::IndexSet;
use mobilens_execute::{Stamp, Value};
use mobilens_model::{Key, Model, OriginId, OriginKind};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// A term that is yet to be built forgets its arguments of this depth, so that there are only finitely many.
const DEEPEST_ARGUMENT: u32 = 6;

/// A set of values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sketch {
    /// One name, of a copy that has started.
    Name(OriginId, Stamp),
    /// The names of this origin in all copies that are yet to start.
    Later(OriginId),
    /// A position in [`Sketches::terms`].
    Term(usize),
    /// All that the context may come to know.
    Known,
    Any,
}

impl Sketch {
    /// Whether it may share a value with a sketch that differs from it, terms aside.
    pub fn is_vague(self) -> bool {
        matches!(self, Sketch::Known | Sketch::Any)
    }
}

pub(super) type Row = SmallVec<[Sketch; 4]>;

#[derive(PartialEq, Eq, Hash)]
struct Term {
    origin: OriginId,
    args: Row,
    depth: u32,
    is_exact: bool,
}

pub(super) struct Sketches<'a> {
    pub model: &'a Model,
    terms: IndexSet<Term, FxBuildHasher>,
    /// What the context may learn, in any place.
    learnt: IndexSet<Sketch, FxBuildHasher>,
    work: Cell<usize>,
}

impl<'a> Sketches<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, terms: IndexSet::default(), learnt: IndexSet::default(), work: Cell::new(0) }
    }

    /// The work done on terms since the last call, in units of the meter.
    pub fn take_work(&self) -> usize {
        self.work.take()
    }

    fn note_work(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }

    pub fn exactly(&mut self, value: &Value) -> Sketch {
        if !value.is_term() {
            return Sketch::Name(value.origin, value.copy);
        }
        let args = value.args().iter().map(|arg| self.exactly(arg)).collect();
        self.term(value.origin, args)
    }

    pub fn build(&mut self, origin: OriginId, args: Row) -> Sketch {
        let args = args.into_iter().map(|arg| if self.depth(arg) < DEEPEST_ARGUMENT { arg } else { Sketch::Any });
        self.term(origin, args.collect())
    }

    fn term(&mut self, origin: OriginId, args: Row) -> Sketch {
        self.note_work(2);
        let depth = 1 + args.iter().map(|&arg| self.depth(arg)).max().unwrap_or(0);
        let is_exact = args.iter().all(|&arg| self.is_exact(arg));
        Sketch::Term(self.terms.insert_full(Term { origin, args, depth, is_exact }).0)
    }

    fn depth(&self, sketch: Sketch) -> u32 {
        if let Sketch::Term(term) = sketch { self.terms[term].depth } else { 0 }
    }

    /// Whether it stands for one value.
    pub fn is_exact(&self, sketch: Sketch) -> bool {
        match sketch {
            Sketch::Name(..) => true,
            Sketch::Term(term) => self.terms[term].is_exact,
            Sketch::Later(_) | Sketch::Known | Sketch::Any => false,
        }
    }

    /// The arguments that its terms of this origin may have.
    pub fn split(&self, sketch: Sketch, origin: OriginId, arity: usize) -> Vec<Row> {
        let all = |arg| Row::from_elem(arg, arity);
        match sketch {
            Sketch::Known if !self.learnt.contains(&Sketch::Any) => {
                self.note_work(self.learnt.len() / 4);
                let learnt = self.learnt.iter().filter_map(|&term| self.args(term, origin));
                learnt.cloned().chain([all(Sketch::Known)]).collect()
            }
            Sketch::Known | Sketch::Any => vec![all(Sketch::Any)],
            _ => self.args(sketch, origin).into_iter().cloned().collect(),
        }
    }

    fn args(&self, sketch: Sketch, origin: OriginId) -> Option<&Row> {
        let Sketch::Term(term) = sketch else { return None };
        (self.terms[term].origin == origin).then(|| &self.terms[term].args)
    }

    /// A sketch of the values that both have, unless they surely have none.
    pub fn meet(&self, one: Sketch, other: Sketch) -> Option<Sketch> {
        match (one, other) {
            (Sketch::Any, it) | (it, Sketch::Any) => Some(it),
            (Sketch::Known, it) | (it, Sketch::Known) => self.may_know(it).then_some(it),
            _ => self.agree(one, other, &|one, other| self.meet(one, other).is_some()).then_some(one),
        }
    }

    /// Whether they are equal, or terms of one constructor whose arguments pass the test.
    fn agree(&self, one: Sketch, other: Sketch, test: &dyn Fn(Sketch, Sketch) -> bool) -> bool {
        let Sketch::Term(term) = one else { return one == other };
        self.note_work(1);
        let Term { origin, args, .. } = &self.terms[term];
        one == other || self.args(other, *origin).is_some_and(|it| args.iter().zip(it).all(|(&a, &b)| test(a, b)))
    }

    /// Unlike [`Self::meet`], it never asks what is known, so that [`Self::may_know`] ends.
    fn resemble(&self, one: Sketch, other: Sketch) -> bool {
        one.is_vague() || other.is_vague() || self.agree(one, other, &|one, other| self.resemble(one, other))
    }

    fn may_know(&self, sketch: Sketch) -> bool {
        let model = self.model;
        let is_at_hand = match sketch {
            Sketch::Known | Sketch::Any => true,
            Sketch::Name(origin, _) | Sketch::Later(origin) => {
                model.origins[origin].kind == OriginKind::Public
                    || model.context.as_ref().is_some_and(|context| context.names == origin)
            }
            Sketch::Term(term) => {
                self.terms[term].args.iter().all(|&arg| self.may_know(arg))
                    || self.learnt.iter().any(|&learnt| self.resemble(sketch, learnt))
            }
        };
        is_at_hand || self.learnt.contains(&sketch) || self.learnt.contains(&Sketch::Any)
    }

    pub fn learn(&mut self, sketch: Sketch) {
        if sketch != Sketch::Known {
            self.learnt.insert(sketch);
        }
    }

    /// It grows with each thing that is learnt.
    pub fn knowledge(&self) -> usize {
        self.learnt.len()
    }

    /// Learns what the keys that may be known take out of the learnt terms.
    pub fn open_terms(&mut self) {
        let (model, mut next) = (self.model, 0);
        while let Some(&learnt) = self.learnt.get_index(next) {
            next += 1;
            let Sketch::Term(term) = learnt else { continue };
            let (origin, args) = (self.terms[term].origin, self.terms[term].args.clone());
            for opening in model.constructor_of(origin).into_iter().flat_map(|it| &model.constructors[it].openings) {
                if opening.key.is_none_or(|key| self.may_unlock(key, args[key.arg as usize])) {
                    self.learn(args[opening.gives as usize]);
                }
            }
        }
        self.note_work(next);
    }

    fn may_unlock(&self, key: Key, lock: Sketch) -> bool {
        let Some(under) = key.under.filter(|_| !lock.is_vague()) else { return self.may_know(lock) };
        let inner = self.args(lock, self.model.constructors[under].origin).and_then(|args| args.first());
        inner.is_some_and(|&key| self.may_know(key))
    }
}
