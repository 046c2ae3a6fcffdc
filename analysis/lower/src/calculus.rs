//! What sets each calculus apart: its actions, its rules and its context. There is one module for each.

mod ambients;
mod bio;
mod join;
mod pi;
mod spi;

use mobilens_resolve::Program;

use crate::expand::Calculus;

pub(crate) fn of(program: &Program) -> &'static dyn Calculus {
    match program.calculus {
        mobilens_syntax::Calculus::Pi => &pi::Pi,
        mobilens_syntax::Calculus::Spi => spi::of(program),
        mobilens_syntax::Calculus::Join => &join::Join,
        mobilens_syntax::Calculus::BioAmbients => &bio::BioAmbients,
        mobilens_syntax::Calculus::Ambients if program.needs_consent => &ambients::Ambients { needs_consent: true },
        mobilens_syntax::Calculus::Ambients => &ambients::Ambients { needs_consent: false },
    }
}
