//! The names and labels of assertions.

use mobilens_syntax::TextRange;
use mobilens_syntax::ast::{self, AstNode};

use super::scopes::{Resolver, WordId};
use crate::finding::{AssertionFault, Finding};
use crate::program::{BinderId, BinderKind, LabelId, ProcessId, Property, Root};
use crate::source::{Element, Span};

impl Resolver {
    pub(super) fn assertion(&mut self, assertion: &ast::Assertion) {
        let whole = assertion.syntax().text_range();
        let written = assertion.property();
        let head = written.as_ref().map_or(whole, |property| property.syntax().text_range());
        let property = written.and_then(|property| self.property(&property));
        self.source.assertions.push(Span { head, whole });
        self.program.assertions.push(property);
    }

    /// Every part is resolved before any is required, so that each fault is reported.
    fn property(&mut self, property: &ast::Property) -> Option<Property> {
        let range = property.syntax().text_range();
        Some(match property {
            ast::Property::Secret(it) => Property::Secret(self.secret(it.name()?)?),
            ast::Property::Reachable(it) => Property::Reachable(self.known_label(it.label())?),
            ast::Property::Unreachable(it) => Property::Unreachable(self.known_label(it.label())?),
            ast::Property::Bounded(it) => Property::Bounded(self.known_label(it.label())?),
            ast::Property::Count(it) => self.count(it)?,
            ast::Property::Origin(it) => {
                let places = self.known_label(it.label()).and_then(|label| self.at_label(label, it.name()?));
                let allowed: Vec<_> = it.origins().map(|name| self.origins_named(&name)).collect();
                let allowed = allowed.into_iter().collect::<Option<Vec<_>>>()?.concat();
                Property::Origin { places: places?, allowed, context: it.allows_context() }
            }
            ast::Property::SameCopy(it) => {
                let label = self.known_label(it.label())?;
                let [left, right] = [it.left(), it.right()].map(|name| self.at_label(label, name?));
                let pairs = left?.into_iter().zip(right?);
                Property::SameCopy(pairs.map(|((place, left), (_, right))| (place, [left, right])).collect())
            }
            ast::Property::RaceFree(it) => Property::RaceFree(self.channels_and_ambients(&it.name()?)?),
            ast::Property::Never(_) if !self.program.calculus.has_ambients() => {
                self.fault(range, "never".to_owned(), AssertionFault::WrongCalculus)?
            }
            ast::Property::Never(it) => {
                let [inner, outer] = [it.inner(), it.outer()].map(|name| self.ambients_named(&name?));
                Property::Never { inner: inner?, outer: outer? }
            }
            ast::Property::Apart(it) => self.apart(it)?,
            ast::Property::Progress(it) if it.label().is_none() => Property::Progress(None),
            ast::Property::Progress(it) => Property::Progress(Some(self.known_label(it.label())?)),
            ast::Property::DeadlockFree(_) => Property::DeadlockFree,
            ast::Property::Agreement(it) if self.has_events() => self.agreement(it)?,
            ast::Property::Agreement(_) => self.fault(range, "agreement".to_owned(), AssertionFault::WrongCalculus)?,
        })
    }

    fn secret(&mut self, name: ast::NameRef) -> Option<Vec<BinderId>> {
        let mut binders = self.origins_named(&name)?;
        binders.retain(|&binder| self.program.binders[binder].kind.is_restriction());
        if binders.is_empty() {
            return self.fault(name.range(), name.text(), AssertionFault::PublicSecret);
        }
        Some(binders)
    }

    fn count(&mut self, count: &ast::Count) -> Option<Property> {
        let labels: Vec<_> = count.labels().map(|label| self.known_label(Some(label))).collect();
        let labels = labels.into_iter().collect::<Option<Vec<_>>>().filter(|labels| !labels.is_empty())?;
        let most = count.bound()?;
        let Some(name) = count.per() else { return Some(Property::Count { labels, most }) };
        let places = labels.into_iter().map(|label| self.at_label(label, name.clone())).collect::<Option<Vec<_>>>()?;
        Some(Property::CountPer { places: places.concat(), most })
    }

    fn apart(&mut self, apart: &ast::Apart) -> Option<Property> {
        let [one, other] = apart.sides().map(|label| self.known_label(label));
        let (one, other) = (one?, other?);
        let Some(name) = apart.per() else { return Some(Property::Apart([one, other])) };
        Some(Property::ApartPer([self.at_label(one, name.clone())?, self.at_label(other, name)?]))
    }

    pub(super) fn known_label(&mut self, label: Option<ast::LabelRef>) -> Option<LabelId> {
        let label = label?;
        let name = label.name()?;
        let word = self.word(name.text());
        let Some(id) = self.words[word].label else {
            let nearest = self.speller.nearest(&name.text(), self.source.labels.values().map(|it| it.text.as_str()));
            return self.fault(label.range(), name.text(), AssertionFault::UnknownLabel { nearest });
        };
        self.source.mentions.push((name.range(), Element::Label(id)));
        Some(id)
    }

    /// What a name means at each place of a label.
    fn at_label(&mut self, label: LabelId, name: ast::NameRef) -> Option<Vec<(ProcessId, BinderId)>> {
        let word = self.asserted_word(&name);
        let meaning = |&place| Some((place, self.bound_as(word, place).or(self.words[word].global)?));
        let Some(places) = self.program.labels[label].places.iter().map(meaning).collect::<Option<Vec<_>>>() else {
            if self.words[word].locals.is_empty() {
                return self.unknown_name(&name);
            }
            let label = self.source.label_name(label).to_owned();
            return self.fault(name.range(), name.text(), AssertionFault::NotInScope { label });
        };
        self.mention(&name, places.iter().map(|&(_, binder)| binder));
        Some(places)
    }

    /// The restrictions and the public names with this spelling.
    pub(super) fn origins_named(&mut self, name: &ast::NameRef) -> Option<Vec<BinderId>> {
        let word = self.asserted_word(name);
        let word = &self.words[word];
        let makes_names = |&binder: &BinderId| match self.program.binders[binder].kind {
            BinderKind::Parameter(definition) => {
                self.program.roots.binary_search(&Root::Definition(definition)).is_ok()
            }
            kind => kind.is_restriction(),
        };
        let binders: Vec<_> = word.locals.iter().copied().filter(makes_names).chain(word.global).collect();
        match (binders.is_empty(), word.locals.is_empty()) {
            (true, true) => self.unknown_name(name),
            (true, false) => self.fault(name.range(), name.text(), AssertionFault::Variable),
            (false, _) => {
                self.mention(name, binders.iter().copied());
                Some(binders)
            }
        }
    }

    /// An integer needs no other mention: it cannot be a misspelling.
    fn asserted_word(&mut self, name: &ast::NameRef) -> WordId {
        let word = self.word(name.text());
        if name.is_integer() {
            self.global(word, name.range());
        }
        word
    }

    pub(super) fn mention(&mut self, name: &ast::NameRef, binders: impl Iterator<Item = BinderId> + Clone) {
        self.source.mentions.extend(binders.clone().map(|binder| (name.range(), Element::Binder(binder))));
        self.meant.extend(binders);
    }

    fn unknown_name<T>(&mut self, name: &ast::NameRef) -> Option<T> {
        let word = self.word(name.text());
        if self.words[word].compartment.is_some() {
            return self.fault(name.range(), name.text(), AssertionFault::Compartment);
        }
        let nearest = self.speller.nearest(&name.text(), self.source.binders.values().map(|it| it.text.as_str()));
        self.fault(name.range(), name.text(), AssertionFault::UnknownName { nearest })
    }

    pub(super) fn fault<T>(&mut self, range: TextRange, name: String, fault: AssertionFault) -> Option<T> {
        let assertion = self.program.assertions.next_id();
        self.findings.push(Finding::BadAssertion { range, assertion, name, fault });
        None
    }

    /// The innermost binder of a word around a process.
    pub(super) fn bound_as(&self, word: WordId, process: ProcessId) -> Option<BinderId> {
        if self.words[word].locals.is_empty() {
            return None;
        }
        self.program.bound_at(process).find(|&binder| self.binder_words[binder] == word)
    }
}
