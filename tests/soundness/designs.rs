//! Models that are meant to work for any number of clients, with a few random faults put in.
//!
//! A purely random model seldom has a session that runs to its end, so it says little about proofs that rest on one.

mod ambients;
mod bio;
mod faults;
mod join;
mod pi;
mod script;

use fastrand::Rng;

use self::script::{Arrival, Script};
use crate::calculus::{Ambients, Bio, Flavour, Join, Pi};
use crate::tree::{Spec, read};

/// Each as often as it should come up.
pub const ALL: &[Designs] = &[PI, AMBIENTS, PI, JOIN, PI, AMBIENTS, PI, BIO, PI];

const PI: Designs = Designs { name: "pi-designs", flavour: &Pi, writers: pi::ALL };
const JOIN: Designs = Designs { name: "join-designs", flavour: &Join, writers: join::ALL };
const AMBIENTS: Designs = Designs { name: "amb-designs", flavour: &Ambients, writers: ambients::ALL };
const BIO: Designs = Designs { name: "bio-designs", flavour: &Bio, writers: bio::ALL };

#[derive(Clone, Copy)]
pub struct Designs {
    /// What `MOBILENS_CALCULUS` calls them.
    pub name: &'static str,
    flavour: &'static dyn Flavour,
    writers: &'static [fn(&mut Script) -> String],
}

impl Designs {
    pub fn generate(self, seed: u64) -> Spec {
        let mut script = Script::new(self.flavour.calculus(), Rng::with_seed(seed));
        let system = script.one_of(self.writers)(&mut script);
        let text = script.finish(&system);
        let mut spec = read(self.flavour, &text, script.arrival != Arrival::Called && !script.is_open);
        for _ in 0..script.one_of(&[0, 0, 0, 1, 1, 1, 1, 2]) {
            faults::put_in(&mut spec, &mut script.rng);
        }
        spec
    }
}
