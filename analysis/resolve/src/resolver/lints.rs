//! What can only be judged once the whole file is resolved.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::{FreeUse, Resolver, WordId};
use crate::finding::{Finding, Outside};
use crate::outline::calls::Calls;
use crate::outline::heads::{Heads, unguarded_calls};
use crate::outline::sharing::Sharing;
use crate::program::{BinderId, BinderKind, DefinitionId, Process, ProcessId, Root, UseId};

impl Resolver {
    /// Without a system, each group of definitions that nothing else calls is analysed from its first member.
    pub(super) fn choose_roots(&mut self, calls: &Calls) {
        let found = self.program.processes.values().filter(|process| **process != Process::Nil).count();
        if found > Sharing::MOST_PROCESSES {
            self.findings.push(Finding::TooLarge { range: Default::default(), most: Sharing::MOST_PROCESSES, found });
            self.program.roots.clear();
            return;
        }
        if self.first_system.is_some() {
            return;
        }
        let uncalled = calls.groups.values().filter(|group| group.calls_from_outside == 0);
        let mut roots: Vec<_> = uncalled.map(|group| group.members[0]).filter(|&it| self.is_callable(it)).collect();
        let relevant = self.own_definitions_and_callers(calls);
        roots.retain(|root| relevant.contains(root));
        roots.sort_unstable();
        self.program.roots = roots.iter().copied().map(Root::Definition).collect();

        let analysed = Sharing::new(&self.program, calls, None).affordable_roots;
        if let Some(&left_out) = roots.get(analysed) {
            let range = self.source.definition_name_range(left_out);
            self.findings.push(Finding::TooManySystems { range, analysed, found: roots.len() });
            self.program.roots.truncate(analysed);
        }
    }

    /// An imported definition is a system only if that is the way to one of the file's own.
    fn own_definitions_and_callers(&self, calls: &Calls) -> FxHashSet<DefinitionId> {
        let is_own = |&id: &DefinitionId| self.source.definition_range(id).start() <= self.own_end;
        let mut pending: Vec<_> = self.program.definitions.ids().filter(is_own).collect();
        let mut found: FxHashSet<_> = pending.iter().copied().collect();
        while let Some(callee) = pending.pop() {
            let callers = self.program.definitions[callee].calls.iter().filter_map(|&call| calls.homes[call]);
            pending.extend(callers.filter(|&caller| found.insert(caller)));
        }
        found
    }

    /// False for a duplicate, and for a definition without a name.
    fn is_callable(&self, definition: DefinitionId) -> bool {
        let word = self.word_ids.get(self.source.definition_name(definition));
        word.is_some_and(|&word| self.words[word].definition == Some(definition))
    }

    pub(super) fn lint(&mut self, calls: &Calls) {
        self.free_names(calls);
        self.unused_names();
        self.unused_definitions(calls);
        self.silent_summands();
        self.unguarded_definitions();
    }

    fn free_names(&mut self, calls: &Calls) {
        let mut strays: BTreeMap<(BinderId, Option<DefinitionId>), (Vec<UseId>, Outside)> = BTreeMap::new();
        let mut around_calls = FxHashMap::default();
        for FreeUse { name, after } in std::mem::take(&mut self.free_uses) {
            let used = self.program.uses[name];
            let (word, home) = (self.binder_words[used.binder], calls.homes[used.process]);
            // Whoever declares a free name means it, whatever else has that spelling.
            if self.words[word].public.is_some() {
                continue;
            }
            let ended = after.map(|(restriction, widen)| (restriction, Outside::After { widen }));
            let missed = ended.or_else(|| {
                let definition = home.filter(|_| self.words[word].is_restricted)?;
                *around_calls
                    .entry((word, definition))
                    .or_insert_with(|| self.restriction_around_call(word, definition))
            });
            if let Some((restriction, outside)) = missed {
                let stray = strays.entry((restriction, home)).or_insert((Vec::new(), outside));
                stray.0.push(name);
                stray.1 = outside;
            } else if self.lists_public {
                self.undeclared(name, word, used.process);
            }
        }
        for ((restriction, _), (uses, outside)) in strays {
            let (range, name) = (self.source.use_range(uses[0]), self.source.binder_name(restriction).to_owned());
            self.meant.insert(restriction);
            self.findings.push(Finding::OutOfScope { range, name, restriction, uses, outside });
        }
    }

    fn restriction_around_call(&self, word: WordId, definition: DefinitionId) -> Option<(BinderId, Outside)> {
        self.program.definitions[definition].calls.iter().find_map(|&call| {
            let binder = self.bound_as(word, call).filter(|&it| self.program.binders[it].kind.is_restriction())?;
            Some((binder, Outside::InDefinition { definition, call }))
        })
    }

    fn undeclared(&mut self, name: UseId, word: WordId, process: ProcessId) {
        let bound = self.program.bound_at(process).map(|binder| self.source.binder_name(binder));
        let declared = self.declared.iter().map(|&word| self.words[word].text.as_str());
        let text = self.words[word].text.clone();
        let nearest = self.speller.nearest(&text, bound.chain(declared));
        self.findings.push(Finding::UndeclaredName { range: self.source.use_range(name), name: text, nearest });
    }

    fn unused_names(&mut self) {
        for (id, binder) in self.program.binders.iter() {
            let is_variable = matches!(binder.kind, BinderKind::Received(_) | BinderKind::Parameter(_));
            if !is_variable && binder.uses.is_empty() && !self.meant.contains(&id) {
                self.findings.push(Finding::UnusedName { range: self.source.binder_range(id), binder: id });
            }
        }
    }

    fn unused_definitions(&mut self, calls: &Calls) {
        if self.first_system.is_none() {
            return;
        }
        let uncalled = calls.groups.values().filter(|group| group.calls_from_outside == 0);
        for &definition in uncalled.flat_map(|group| &group.members) {
            if self.is_callable(definition) {
                let range = self.source.definition_name_range(definition);
                self.findings.push(Finding::UnusedDefinition { range, definition });
            }
        }
    }

    fn silent_summands(&mut self) {
        let heads = Heads::new(&self.program);
        for (choice, process) in self.program.processes.iter() {
            let Process::Choice(summands) = process else { continue };
            for &summand in summands.iter().filter(|&&it| !heads.offers_first_actions(&self.program, choice, it)) {
                let range = self.source.process_range(summand);
                let has_textbook_reading = heads.could_be_textbook_summand(summand);
                self.findings.push(Finding::SilentSummand { range, summand, has_textbook_reading });
            }
        }
    }

    fn unguarded_definitions(&mut self) {
        for calls in unguarded_calls(&self.program) {
            self.findings.push(Finding::Unguarded { range: self.source.process_range(calls[0]), calls });
        }
    }
}
