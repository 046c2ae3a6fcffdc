//! What each calculus adds to the generator.

mod ambients;
mod bio;
mod choice;
mod consent;
mod join;
mod pi;
mod spi;

use mobilens_syntax::Calculus;

pub use self::ambients::Ambients;
pub use self::bio::Bio;
pub use self::join::Join;
pub use self::pi::Pi;
use crate::generate::Generator;
use crate::tree::{Binding, Name, Process, Sort, Spec, Term};

pub const ALL: &[&dyn Flavour] =
    &[&Pi, &Ambients, &spi::Spi, &Join, &Bio, &consent::Consenting, &choice::TextbookChoice, &spi::Sessions];
/// Those that the textbook attacker runs against, each as often as it should come up.
pub const ATTACKED: &[&dyn Flavour] =
    &[&spi::Sessions, &spi::Spi, &spi::Sessions, &Pi, &spi::Sessions, &Join, &spi::Sessions, &choice::TextbookChoice];
/// Those whose context makes ambients or compartments.
pub const WITH_PLACES: &[&dyn Flavour] = &[&Ambients, &consent::Consenting, &Bio];
/// Those on which precision is measured.
pub const MEASURED: &[&dyn Flavour] = &[&Pi, &Ambients];

pub trait Flavour: Sync {
    fn calculus(&self) -> Calculus;

    /// What `MOBILENS_CALCULUS` calls it.
    fn name(&self) -> &'static str;

    /// The sorts of such names, each as often as it should come up.
    fn sorts(&self, binding: Binding) -> &'static [Sort];

    /// Where a message could be sent.
    fn channel(&self, g: &mut Generator, scope: &[Name]) -> Option<Name>;

    fn term(&self, g: &mut Generator, scope: &[Name], sort: Sort) -> Term;

    /// An action or an ambient, with what follows. The size is at least 1.
    fn basic(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process;

    /// Processes that can take a step together. The size is at least 2.
    fn meeting(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process;

    /// An idiom, such as a server and its clients, with random processes in its holes.
    fn pattern(&self, g: &mut Generator, scope: &[Name]) -> Process;

    /// Whether it has the inputs of `.pi` or those of `.amb`.
    fn has_plain_inputs(&self) -> bool {
        true
    }

    /// Whether its files have the item `textbook_choice;`.
    fn has_textbook_choice(&self) -> bool {
        false
    }

    /// A last change to the whole model.
    fn finish(&self, _: &mut Generator, _: &mut Spec) {}
}
