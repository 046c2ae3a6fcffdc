//! Prints reaction rules. All that are there at once share one `def`, since their names are spelled apart.

use mobilens_resolve::{Awaited, BinderId, Prefix, ProcessId};

use super::actions::Taken;
use super::{CUT, DEEPEST, Printer, Symbol, Thread, WIDTH, parallel, tight};

impl<'a> Printer<'a, '_> {
    pub(super) fn rule(&self, thread: &Thread) -> Option<(ProcessId, &'a [Awaited], &'a [BinderId])> {
        let process = self.system.process_at(thread.point)?;
        let Prefix::Join { pattern, names } = self.document.prefix(process)? else { return None };
        Some((process, pattern, names))
    }

    pub(super) fn reactions(&mut self, rules: Vec<Thread>, others: Vec<Thread>) -> String {
        let rules: Vec<_> = rules.iter().map(|rule| self.reaction(rule).unwrap_or_else(|| CUT.to_owned())).collect();
        let body = parallel(&self.soup(others));
        let width = rules.iter().chain([&body]).map(|part| part.chars().count() + " and ".len()).sum::<usize>();
        let gap = if self.open_points.is_empty() && width > WIDTH { "\n" } else { " " };
        format!("def {}{gap}in {body}", rules.join(&format!("{gap}and ")))
    }

    fn reaction(&mut self, thread: &Thread) -> Option<String> {
        let (process, pattern, names) = self.rule(thread).filter(|_| self.open_points.len() < DEEPEST)?;
        self.actions_left = self.actions_left.checked_sub(1)?;
        let action = self.system.model.points[thread.point].actions[0];
        let received: Vec<_> = names.iter().map(|_| Symbol::Received(self.scope.number())).collect();
        let depth = self.scope.enter_thread(&thread.slots);
        self.open_points.push(thread.point);
        let Taken { frame, started, copy } = self.take(action, &thread.slots, &received);

        let mut bound = received.into_iter().zip(names.iter().map(|&name| self.document.source.binder_name(name)));
        let mut messages = Vec::new();
        for (awaited, &channel) in pattern.iter().zip(&self.system.model.actions[action].params) {
            let channel = self.name(channel, &frame);
            let names: Vec<_> =
                bound.by_ref().take(awaited.length).map(|(it, stem)| self.scope.bind(it, stem)).collect();
            messages.push(format!("{channel}<{}>", names.join(", ")));
        }
        let parts = self.soup(started);
        let front = self.scope.declare(copy);
        self.scope.close(copy, depth);
        self.open_points.pop();
        let is_plain = front.is_empty() && parts.len() > 1;
        let result = if is_plain { parallel(&parts) } else { front + &tight(&parts) };
        Some(format!("{}{} |> {result}", self.label(Some(process)), messages.join(" | ")))
    }
}
