//! How a file is read, analysed and reported.

use mobilens_prove::Budget;
use mobilens_syntax::Dialect;

use crate::code::{Code, Severity};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    /// Analyse the file as if it said `closed;`.
    pub closed: bool,
    /// For a `.pi` file that names none. Nothing stands for detection.
    pub dialect: Option<Dialect>,
    /// Without it, no file has doubts to search for.
    pub search: bool,
    pub prove_effort: Effort,
    pub search_effort: Effort,
    pub severities: Severities,
    /// Whether a report says why each proved assertion holds. An editor leaves that to its hovers.
    pub reasons: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            closed: false,
            dialect: None,
            search: true,
            prove_effort: Effort::USUAL,
            search_effort: Effort::USUAL,
            severities: Severities::default(),
            reasons: true,
        }
    }
}

impl Options {
    pub fn budget(&self) -> Budget {
        Budget::default().map(|steps| self.prove_effort.scale(steps))
    }
}

/// A factor on a budget, kept in hundredths so that every machine counts the same steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Effort(u32);

impl Effort {
    pub const USUAL: Effort = Effort(100);

    /// Nothing unless the factor is from 0.01 to 100.
    pub fn new(factor: f64) -> Option<Self> {
        (0.01..=100.0).contains(&factor).then(|| Self((factor * 100.0).round() as u32))
    }

    pub fn factor(self) -> f64 {
        f64::from(self.0) / 100.0
    }

    pub fn scale(self, steps: u64) -> u64 {
        steps.saturating_mul(self.0.into()) / 100
    }
}

/// The severity of each code, or nothing if it is off. What is an error by itself stays one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Severities([Option<Severity>; Code::ALL.len()]);

impl Default for Severities {
    fn default() -> Self {
        Self(std::array::from_fn(|index| Some(Code::ALL[index].default_severity())))
    }
}

impl Severities {
    pub fn set(&mut self, code: Code, severity: Option<Severity>) {
        self.0[code as usize] = severity;
    }

    pub fn is_off(&self, code: Code) -> bool {
        self.0[code as usize].is_none()
    }

    /// The severity to show in place of a diagnostic's own, if it is shown. One milder than its kind is never raised.
    pub fn of(&self, code: Code, own: Severity) -> Option<Severity> {
        match (own, self.0[code as usize]) {
            (Severity::Error, _) => Some(Severity::Error),
            (_, Some(chosen)) if own > code.default_severity() => Some(own.max(chosen)),
            (_, chosen) => chosen,
        }
    }
}
