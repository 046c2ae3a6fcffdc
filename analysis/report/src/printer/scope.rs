//! Spells the names of a printed state so that no binder captures one.

use std::collections::BTreeMap;

use mobilens_db::AnalysedSystem;
use mobilens_execute::Value;
use mobilens_model::{OriginId, OriginKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::symbol::Symbol;
use crate::names::Names;

pub(crate) struct Scope<'a, 'n> {
    system: AnalysedSystem<'a>,
    names: &'n mut Names<'a>,
    /// The restricted names that have been printed.
    restricted: BTreeMap<Value, String>,
    /// For each site, the names that its copies make.
    made_by: FxHashMap<OriginId, Vec<OriginId>>,
    /// The spellings of the names that any thread may mention.
    everywhere: FxHashSet<String>,
    /// The spellings that the threads being printed hold or bind.
    nearby: Vec<String>,
    placeholders: FxHashMap<Symbol, String>,
    /// For each copy that has yet to start, its names so far, and how many of them have their `new`.
    copies: FxHashMap<usize, (Vec<String>, usize)>,
    numbers: usize,
}

impl<'a, 'n> Scope<'a, 'n> {
    pub fn new(system: AnalysedSystem<'a>, names: &'n mut Names<'a>) -> Self {
        let (mut made_by, mut everywhere) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for (id, origin) in system.model.origins.iter() {
            match (names.stem(id), origin.site) {
                (Some(_), Some(site)) => made_by.entry(site).or_default().push(id),
                (Some(stem), None) => drop(everywhere.insert(stem.to_owned())),
                (None, _) => {}
            }
        }
        let (restricted, nearby, placeholders, copies) = Default::default();
        Self { system, names, restricted, made_by, everywhere, nearby, placeholders, copies, numbers: 0 }
    }

    /// A number that no other placeholder or copy has.
    pub fn number(&mut self) -> usize {
        self.numbers += 1;
        self.numbers
    }

    /// Spells a name, and gives `None` for any other value.
    pub fn spell(&mut self, symbol: Symbol) -> Option<String> {
        if let Some(known) = self.placeholders.get(&symbol) {
            return Some(known.clone());
        }
        match symbol {
            Symbol::Real(value) => {
                let spelling = self.names.spell(value.clone())?;
                let is_private = self.system.model.origins[value.origin].kind == OriginKind::Private;
                if is_private && !self.names.is_global(value.origin) && !self.names.is_defined_by_rules(value.origin) {
                    self.restricted.entry(value).or_insert_with(|| spelling.clone());
                }
                Some(spelling)
            }
            Symbol::Made { origin, copy, .. } => {
                let spelling = self.unused(self.names.stem(origin)?);
                // Its `def` binds it. It is never freed, so no other name can get its spelling.
                if self.names.is_defined_by_rules(origin) {
                    self.everywhere.insert(spelling.clone());
                } else {
                    self.copies.entry(copy).or_default().0.push(spelling.clone());
                }
                self.placeholders.insert(symbol, spelling.clone());
                Some(spelling)
            }
            Symbol::Received(_) | Symbol::Term(..) => None,
        }
    }

    /// Spells a received name, until [`Self::close`]. None is written for what an input matches with a pattern.
    pub fn bind(&mut self, symbol: Symbol, written: &str) -> String {
        let spelling = self.unused(if written.is_empty() { "m" } else { written });
        self.nearby.push(spelling.clone());
        self.placeholders.insert(symbol, spelling.clone());
        spelling
    }

    /// Prints `new x, y.` for the names of a copy that have been spelled since the last call.
    pub fn declare(&mut self, copy: usize) -> String {
        let Some((names, declared)) = self.copies.get_mut(&copy) else { return String::new() };
        restriction(&names[std::mem::replace(declared, names.len())..])
    }

    pub fn restrictions(&self) -> String {
        restriction(&self.restricted.values().cloned().collect::<Vec<_>>())
    }

    pub fn depth(&self) -> usize {
        self.nearby.len()
    }

    pub fn close(&mut self, copy: usize, depth: usize) {
        self.copies.remove(&copy);
        self.leave(depth);
    }

    /// Reserves the spellings that a thread holds, and returns the depth to [`Self::leave`] it at.
    pub fn enter_thread(&mut self, slots: &[Symbol]) -> usize {
        let (depth, held) = (self.depth(), self.held(slots));
        self.nearby.extend(held);
        depth
    }

    pub fn leave(&mut self, depth: usize) {
        self.nearby.truncate(depth);
    }

    /// Reserves for good the spellings of a thread that is printed through others.
    pub fn hold_everywhere(&mut self, slots: &[Symbol]) {
        let held = self.held(slots);
        self.everywhere.extend(held);
    }

    /// A marker stands for all the names of its copy. The numbered spellings are never those of a binder.
    fn held(&self, slots: &[Symbol]) -> Vec<String> {
        let real = slots.iter().filter_map(|slot| if let Symbol::Real(value) = slot { Some(value) } else { None });
        let real = real.flat_map(Value::names).map(|name| &name.origin);
        let origins = real.flat_map(|origin| self.made_by.get(origin).into_iter().flatten().chain([origin]));
        origins.filter_map(|&origin| self.names.stem(origin)).map(str::to_owned).collect()
    }

    fn unused(&self, written: &str) -> String {
        let mut spelling = written.to_owned();
        let is_taken = |spelling: &String| {
            self.everywhere.contains(spelling)
                || self.nearby.contains(spelling)
                || self.copies.values().any(|(names, _)| names.contains(spelling))
        };
        while is_taken(&spelling) {
            spelling.push('\'');
        }
        spelling
    }
}

fn restriction(names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!("new {}.", names.join(", ")) }
}
