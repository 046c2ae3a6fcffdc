//! The macros of pi-sa, as definitions with more parameters.
//!
//! A macro stands for its text, so a binder around a use captures its free names. Passing those names as further
//! arguments means the same, and leaves scope lexical for everything that comes after.

use std::collections::BTreeSet;

use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{self, AstNode};
use crate::kind::SyntaxKind;

/// How many pairs of a name and a call are looked at. The work can be quadratic in the text, but only a
/// chain of about a thousand macros that each capture a name comes near this.
const BUDGET: usize = 1_000_000;

/// For each macro, the names that it takes from around some use of it.
#[derive(Debug, Default)]
pub struct Captures {
    names: FxHashMap<String, Vec<String>>,
    /// The parser reports this as an error.
    pub(crate) is_over_budget: bool,
}

impl Captures {
    /// Empty for a file without macros.
    pub fn new(file: &ast::SourceFile) -> Captures {
        let mut captures = Captures::default();
        if !file.items().any(|item| matches!(item, ast::Item::Definition(it) if it.is_macro())) {
            return captures;
        }
        let (survey, mut budget) = (Survey::new(file), BUDGET);
        for (name, places) in &survey.bound {
            let Some(takers) = survey.takers(name, places, &mut budget) else {
                return Captures { is_over_budget: true, ..captures };
            };
            for taker in takers {
                captures.names.entry(taker.to_owned()).or_default().push(name.clone());
            }
        }
        captures
    }

    /// The further parameters of the macro with this name.
    pub fn of(&self, name: &str) -> &[String] {
        self.names.get(name).map_or(&[], Vec::as_slice)
    }
}

/// Where something is written: at an offset, in a macro or else outside any.
struct Place {
    offset: TextSize,
    home: Option<String>,
}

/// The outermost scopes of the binders of one spelling, in order.
#[derive(Default)]
struct Scopes(Vec<TextRange>);

impl Scopes {
    fn cover(&self, place: &Place) -> bool {
        let next = self.0.partition_point(|scope| scope.end() <= place.offset);
        self.0.get(next).is_some_and(|scope| scope.contains(place.offset))
    }
}

#[derive(Default)]
struct Survey {
    /// In the order of their first binders.
    bound: Vec<(String, Scopes)>,
    bound_index: FxHashMap<String, usize>,
    uses: FxHashMap<String, Vec<Place>>,
    calls: FxHashMap<String, Vec<Place>>,
}

impl Survey {
    fn new(file: &ast::SourceFile) -> Survey {
        let mut survey = Survey::default();
        for item in file.items() {
            let home = match &item {
                ast::Item::Definition(definition) if definition.is_macro() => definition.name().map(|name| name.text()),
                // An import can bring macros and plain definitions together.
                ast::Item::Definition(_) | ast::Item::System(_) => None,
                _ => continue,
            };
            for node in item.syntax().descendants() {
                let Some(parent) = node.parent() else { continue };
                if node.kind() == SyntaxKind::NameList {
                    let scope = TextRange::new(node.text_range().end(), parent.text_range().end());
                    node.children().filter_map(ast::Name::cast).for_each(|name| survey.bind(name.text(), scope));
                } else if let Some(name) = ast::NameRef::cast(node) {
                    let table = if parent.kind() == SyntaxKind::Call { &mut survey.calls } else { &mut survey.uses };
                    let place = Place { offset: name.range().start(), home: home.clone() };
                    table.entry(name.text()).or_default().push(place);
                }
            }
        }
        survey
    }

    fn bind(&mut self, name: String, scope: TextRange) {
        let index = *self.bound_index.entry(name).or_insert_with_key(|name| {
            self.bound.push((name.clone(), Scopes::default()));
            self.bound.len() - 1
        });
        let Scopes(scopes) = &mut self.bound[index].1;
        if scopes.last().is_none_or(|last| last.end() <= scope.start()) {
            scopes.push(scope);
        }
    }

    /// The macros in which `name` is free and may be captured. `None` once the budget is spent.
    fn takers(&self, name: &str, scopes: &Scopes, budget: &mut usize) -> Option<BTreeSet<&str>> {
        // Outwards from the free uses, through the callers that leave the name free.
        let free = self.uses.get(name).into_iter().flatten().filter(|place| !scopes.cover(place));
        let mut pending: Vec<&str> = free.filter_map(|place| place.home.as_deref()).collect();
        let (mut seen, mut captured) = (FxHashSet::default(), Vec::new());
        let mut callees: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        while let Some(callee) = pending.pop() {
            for call in self.calls.get(callee).filter(|_| seen.insert(callee)).into_iter().flatten() {
                *budget = budget.checked_sub(1)?;
                if scopes.cover(call) {
                    captured.push(callee);
                } else if let Some(caller) = call.home.as_deref() {
                    callees.entry(caller).or_default().push(callee);
                    pending.push(caller);
                }
            }
        }
        // And back inwards from the calls that a binder surrounds.
        let mut takers = BTreeSet::new();
        while let Some(taker) = captured.pop() {
            takers.insert(taker);
            captured.extend(callees.remove(taker).into_iter().flatten());
        }
        Some(takers)
    }
}
