//! Tests of the public interface: a text goes in; findings, models and source maps come out.

#![cfg(test)]

mod dialects;
mod findings;
mod heads;
mod invariants;
mod limits;
mod lookups;
mod models;
mod print;
mod rewriting;
mod spi;

use mobilens_lower::{Options, System, lower};
use mobilens_resolve::{Resolved, resolve};
use mobilens_syntax::{Calculus, TextRange, parse};

struct Lowered<'a> {
    text: &'a str,
    resolved: Resolved,
    systems: Vec<System>,
}

impl<'a> Lowered<'a> {
    /// The text may have syntax errors.
    fn leniently(calculus: Calculus, text: &'a str) -> Self {
        let parse = parse(text, calculus);
        let resolved = resolve(&parse, calculus);
        let systems = lower(&resolved.program, Options::default());
        systems.iter().for_each(|system| assert_eq!(system.model.validate(), Ok(()), "{text}"));
        Lowered { text, resolved, systems }
    }

    fn new(calculus: Calculus, text: &'a str) -> Self {
        assert_eq!(parse(text, calculus).errors(), []);
        Self::leniently(calculus, text)
    }

    fn system(&self) -> &System {
        assert_eq!(self.systems.len(), 1);
        &self.systems[0]
    }

    fn at(&self, range: TextRange) -> &str {
        &self.text[range]
    }
}

fn pi(text: &str) -> Lowered<'_> {
    Lowered::new(Calculus::Pi, text)
}

fn amb(text: &str) -> Lowered<'_> {
    Lowered::new(Calculus::Ambients, text)
}
