//! Prints terms and `let`.

use mobilens_lower::OriginSource;
use mobilens_resolve::{BinderId, Destructor};

use super::actions::Taken;
use super::{CUT, DEEPEST, Printer, Symbol, Thread, read, tight};

impl Printer<'_, '_> {
    pub(super) fn binding(&mut self, thread: &Thread, names: &[BinderId], destructor: Option<Destructor>) -> String {
        let [then, otherwise] = self.system.model.points[thread.point].actions[..] else { return CUT.to_owned() };
        let Taken { frame, started, copy } = self.take(then, &thread.slots, &[]);
        let written = self.system.map.written_in(then);
        let (args, results) = written.split_at(written.len() - names.len());
        let args = args.iter().map(|&arg| self.name(arg, &frame)).collect::<Vec<_>>().join(", ");
        let value = destructor.map_or_else(|| args.clone(), |destructor| format!("{}({args})", destructor.name()));

        let (depth, can_fail) = (self.scope.depth(), destructor.is_some() || names.len() > 1);
        let mut spellings = Vec::new();
        for (&name, &result) in names.iter().zip(results) {
            // Where nothing is taken apart, what follows has the term itself in place of the name.
            let symbol = if can_fail { read(result, &frame) } else { Symbol::Received(self.scope.number()) };
            spellings.push(self.scope.bind(symbol, self.document.source.binder_name(name)));
        }
        let pattern = if let [only] = &spellings[..] { only.clone() } else { format!("({})", spellings.join(", ")) };
        let then = tight(&self.soup(started));
        self.scope.close(copy, depth);
        match &self.after(otherwise, &thread.slots, &[])[..] {
            [] => format!("let {pattern} = {value} in {then}"),
            otherwise => format!("let {pattern} = {value} in {} else {}", closed(then), tight(otherwise)),
        }
    }

    /// Nothing if the symbol is no term.
    pub(super) fn compound(&mut self, symbol: &Symbol, depth: usize) -> Option<String> {
        let (origin, args): (_, Vec<_>) = match symbol {
            Symbol::Term(origin, args) => (*origin, args.to_vec()),
            Symbol::Real(value) => (value.origin, value.args().iter().cloned().map(Symbol::Real).collect()),
            Symbol::Received(_) | Symbol::Made { .. } => return None,
        };
        let OriginSource::Term(function) = self.system.map.origin(origin) else { return None };
        if depth >= DEEPEST || self.actions_left == 0 {
            return Some(CUT.to_owned());
        }
        self.actions_left -= 1;
        let print = |arg: Symbol| self.compound(&arg, depth + 1).unwrap_or_else(|| self.term(arg));
        Some(format!("{}({})", function.name(), args.into_iter().map(print).collect::<Vec<_>>().join(", ")))
    }
}

/// A branch before `else`, which no `let` within it may take for its own.
pub(super) fn closed(branch: String) -> String {
    if branch.contains("let ") && !branch.starts_with('(') { format!("({branch})") } else { branch }
}
