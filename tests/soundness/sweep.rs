//! Runs a check on many seeds, on all cores, and reports the failures.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::calculus::{self, Flavour};
use crate::case::{Checked, Failure};
use crate::designs::{self, Designs};
use crate::generate::generate;
use crate::shrink::shrink;
use crate::tree::Spec;

/// A sweep stops after this many.
const MOST_FAILURES: u64 = 8;

pub type Check<'a> = dyn Fn(&Spec, u64) -> Checked + Sync + 'a;

pub struct Sweep {
    first_seed: u64,
    models: u64,
    /// Whether it has at least the models of the short run.
    pub is_broad: bool,
    /// Taken in turn.
    sources: Vec<Source>,
}

/// What writes the model for a seed.
#[derive(Clone, Copy)]
pub enum Source {
    Random(&'static dyn Flavour),
    Designed(Designs),
}

impl From<&'static dyn Flavour> for Source {
    fn from(flavour: &'static dyn Flavour) -> Self {
        Source::Random(flavour)
    }
}

impl From<Designs> for Source {
    fn from(designs: Designs) -> Self {
        Source::Designed(designs)
    }
}

impl Source {
    pub fn all() -> Vec<Self> {
        let random = calculus::ALL.iter().copied().map(Source::Random);
        random.chain(designs::ALL.iter().copied().map(Source::Designed)).collect()
    }

    fn name(self) -> &'static str {
        match self {
            Source::Random(flavour) => flavour.name(),
            Source::Designed(designs) => designs.name,
        }
    }

    fn write(self, seed: u64) -> Spec {
        match self {
            Source::Random(flavour) => generate(flavour, seed),
            Source::Designed(designs) => designs.generate(seed),
        }
    }
}

impl Sweep {
    pub fn from_environment(models: u64, sources: &[impl Into<Source> + Copy]) -> Self {
        let number =
            |name: &str| Some(std::env::var(name).ok()?.parse().unwrap_or_else(|_| panic!("{name} is no number")));
        let named = std::env::var("MOBILENS_CALCULUS").ok().map(|name| {
            Source::all()
                .into_iter()
                .find(|source| source.name() == name)
                .expect("MOBILENS_CALCULUS names no generator")
        });
        let asked = number("MOBILENS_MODELS").unwrap_or(models);
        Self {
            is_broad: asked >= models && named.is_none(),
            first_seed: number("MOBILENS_SEED").unwrap_or(0),
            models: asked,
            sources: named.map_or(sources.iter().map(|&source| source.into()).collect(), |source| vec![source]),
        }
    }

    pub fn run(&self, check: &Check) {
        let (next, failures) = (AtomicU64::new(0), AtomicU64::new(0));
        let work = || {
            while failures.load(Ordering::Relaxed) < MOST_FAILURES {
                let nth = next.fetch_add(1, Ordering::Relaxed);
                if nth >= self.models {
                    break;
                }
                let seed = self.first_seed + nth;
                if let Some(report) = try_seed(self.source(seed), seed, check) {
                    // At once, since a long run may be stopped before its end.
                    println!("{report}");
                    failures.fetch_add(1, Ordering::Relaxed);
                }
            }
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        std::thread::scope(|scope| (0..cores).for_each(|_| drop(scope.spawn(work))));

        let (models, failures) = (next.into_inner().min(self.models), failures.into_inner());
        println!("{models} models from seed {}, {failures} failed", self.first_seed);
        assert_eq!(failures, 0);
    }

    fn source(&self, seed: u64) -> Source {
        self.sources[seed as usize % self.sources.len()]
    }
}

fn try_seed(source: Source, seed: u64, check: &Check) -> Option<String> {
    let failure_of = |spec: &Spec| match catch_unwind(AssertUnwindSafe(|| check(spec, seed))) {
        Ok(checked) => checked.err(),
        Err(panic) => {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Some(Failure {
                law: "nothing panics",
                detail: message.unwrap_or_default().to_owned(),
                text: spec.to_string(),
            })
        }
    };
    let spec = source.write(seed);
    let first = failure_of(&spec)?;
    let small = shrink(spec, |smaller| failure_of(smaller).is_some_and(|failure| failure.law == first.law));
    let Failure { law, detail, text } = failure_of(&small).unwrap_or(first);
    let again = format!("MOBILENS_CALCULUS={} MOBILENS_SEED={seed} MOBILENS_MODELS=1", source.name());
    Some(format!("---- {again}\nexpected: {law}\nbut: {detail}\n{text}"))
}
