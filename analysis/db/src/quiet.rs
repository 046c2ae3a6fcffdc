//! The true findings that the author of a protocol would not change. They are remarks, and not warnings.

use mobilens_model::OriginId;
use mobilens_prove::Leak;
use mobilens_resolve::{BinderId, BinderKind, Function, Term, UseId};
use mobilens_syntax::Calculus;

use crate::alarms::Alarm;
use crate::analysed::Analysed;
use crate::system::AnalysedSystem;

/// Whether its files describe protocols, which publish names on purpose and serve any number of runs.
fn describes_protocols(calculus: Calculus) -> bool {
    match calculus {
        Calculus::Spi => true,
        Calculus::Pi | Calculus::Ambients | Calculus::Join | Calculus::BioAmbients => false,
    }
}

impl Analysed<'_> {
    /// Whether the leak of this name is only a remark: the file asserts what it cares about, or the thread that made the
    /// name sends it in the clear.
    pub fn is_quiet_leak(&self, binder: BinderId) -> bool {
        let is_published = |alarm: &Alarm<Leak>| {
            // The prover's account is used, so that the answer is the same before and after the search.
            let leak = alarm.system.facts.leaks.iter().find(|leak| leak.origin == alarm.finding.origin);
            leak.is_some_and(|leak| self.is_published(&alarm.system, binder, leak))
        };
        describes_protocols(self.document.program.calculus)
            && (self.file_has_assertion() || self.leaks.get(&binder).is_some_and(is_published))
    }

    /// Whether growth is only a remark.
    pub fn is_quiet_growth(&self) -> bool {
        describes_protocols(self.document.program.calculus)
    }

    fn is_published(&self, system: &AnalysedSystem, binder: BinderId, leak: &Leak) -> bool {
        let program = self.document.program;
        let holds_only = |name: UseId, origin: OriginId| {
            system.map.values_of_use(program, name).into_iter().any(|value| system.origins(value) == [origin])
        };
        let is_the_name = |name: UseId| {
            let written = program.uses[name].binder;
            let is_parameter = matches!(program.binders[written].kind, BinderKind::Parameter(_));
            written == binder || (is_parameter && leak.route.is_empty() && holds_only(name, leak.origin))
        };
        let outputs = leak.outputs.iter().filter_map(|&output| system.process(output));
        matches!(program.binders[binder].kind, BinderKind::Restricted(_))
            && self.in_the_clear(outputs.flat_map(|it| self.document.sent(it)).copied().collect()).any(is_the_name)
    }

    /// The names that anyone can read in these terms.
    fn in_the_clear(&self, mut terms: Vec<Term>) -> impl Iterator<Item = UseId> {
        std::iter::from_fn(move || {
            loop {
                match terms.pop()? {
                    Term::Name(name) => return Some(name),
                    Term::Path(_) => {}
                    Term::Compound(compound) => {
                        let compound = &self.document.program.compounds[compound];
                        match compound.function {
                            Function::Tuple => terms.extend(&compound.args),
                            Function::Sign => terms.extend(compound.args.first()),
                            _ => {}
                        }
                    }
                }
            }
        })
    }
}
