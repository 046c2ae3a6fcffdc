//! Budgets, in the steps that a [`mobilens_model::Meter`] counts.

use mobilens_model::Model;

/// How much work an analysis may do in each view, beside a share that grows with the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Budget {
    /// The steps for the first pass of flow.
    pub flow: u64,
    /// The steps for each family of questions to the state equation that are not local.
    pub counting: u64,
    /// The steps for exploring sessions.
    pub sessions: u64,
    /// The steps for all the passes that tell copies apart.
    pub copies: u64,
    /// The steps for coverability.
    pub exact: u64,
    /// The steps for saturating the clauses.
    pub clauses: u64,
    /// The steps for finding universal invariants.
    pub universal: u64,
}

/// These are round numbers that trade precision on large models for an answer while the user waits. Running out of any
/// never makes a verdict wrong.
impl Default for Budget {
    fn default() -> Self {
        Self {
            flow: 3_000_000,
            counting: 2_000_000,
            sessions: 600_000,
            copies: 500_000,
            exact: 10_000_000,
            clauses: 24_000_000,
            universal: 14_000_000,
        }
    }
}

impl Budget {
    /// One of this many equal shares. The share that grows with the model comes on top, as always.
    pub fn divided_by(self, shares: u64) -> Self {
        self.map(|steps| steps.div_ceil(shares))
    }

    pub fn map(self, convert: impl Fn(u64) -> u64) -> Self {
        let Self { flow, counting, sessions, copies, exact, clauses, universal } = self;
        let [flow, counting, sessions, copies, exact, clauses, universal] =
            [flow, counting, sessions, copies, exact, clauses, universal].map(convert);
        Self { flow, counting, sessions, copies, exact, clauses, universal }
    }

    /// Adds the share that grows with the model. Flow takes about 40 steps for each action if every point has one
    /// thread, so 150 leaves room for a few. A budget of 0 stays 0.
    pub(crate) fn for_size(self, model: &Model) -> Self {
        let with = |steps: u64, per_action: u64| match steps {
            0 => 0,
            _ => steps.saturating_add(per_action * model.actions.len() as u64),
        };
        Self {
            flow: with(self.flow, 150),
            counting: with(self.counting, 40),
            sessions: with(self.sessions, 150),
            copies: with(self.copies, 150),
            ..self
        }
    }
}
