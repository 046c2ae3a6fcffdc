//! Picks the vocabulary of a file's calculus. Each calculus has a module, and no other code names one.

mod ambients;
mod bio;
mod join;
mod pi;
mod spi;

use mobilens_db::Document;
use mobilens_syntax::Calculus;

use crate::lexicon::Lexicon;
use crate::vocabulary::Vocabulary;

pub(crate) fn vocabulary(document: &Document) -> &'static dyn Vocabulary {
    match document.program.calculus {
        Calculus::Pi => &pi::Pi,
        Calculus::Ambients => &ambients::Ambients,
        Calculus::Spi => &spi::Spi,
        Calculus::Join => &join::Join,
        Calculus::BioAmbients => &bio::BioAmbients,
    }
}

pub fn lexicon(document: &Document) -> &'static Lexicon {
    vocabulary(document).lexicon()
}
