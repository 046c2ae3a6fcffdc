//! What the clauses of a model have to show, and what is already known of it.

use std::collections::BTreeMap;

use mobilens_model::{ActionId, Claim, Operand, Probe};

pub(super) struct Request<'a> {
    /// The actions that claims speak of, each with the operands that they read there.
    pub shown: BTreeMap<ActionId, Vec<Operand>>,
    /// The begins that stay as hypotheses, each with its value.
    pub begun: BTreeMap<ActionId, Operand>,
    pub begins: Begins,
    pub round: Round,
    /// Whether flow lets an action be offered, and fire. The clauses need not speak of any other.
    pub is_offered: &'a dyn Fn(ActionId) -> bool,
    pub fires: &'a dyn Fn(ActionId) -> bool,
}

/// How much the clauses say of sessions.
#[derive(Clone, Copy)]
pub(super) struct Round {
    /// Whether what each session receives stays as a hypothesis.
    pub keeps_receipts: bool,
    /// How many names within one another keep what their copies had received.
    pub names: u32,
}

/// How much the clauses say of begins. The more they say, the fewer of them subsume one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Begins {
    Nothing,
    Values,
    WithSessions,
}

impl Begins {
    /// What it takes to decide a claim. Nothing for a claim that clauses cannot decide, since they do not count.
    pub fn needed_by(claim: &Claim) -> Option<Begins> {
        match claim {
            Claim::Agreement(agreement) if agreement.ended.is_some() => Some(Begins::WithSessions),
            Claim::Agreement(_) => Some(Begins::Values),
            Claim::Secret(_)
            | Claim::Unreachable(_)
            | Claim::Count { most: 0, .. }
            | Claim::Origin { .. }
            | Claim::SameCopy(_) => Some(Begins::Nothing),
            Claim::Count { .. }
            | Claim::CountPer { .. }
            | Claim::Bounded(_)
            | Claim::RaceFree(_)
            | Claim::Never { .. }
            | Claim::Apart(_)
            | Claim::ApartPer(_)
            | Claim::DeadlockFree
            | Claim::Progress(_) => None,
        }
    }
}

impl Request<'_> {
    pub fn add(&mut self, claim: &Claim) {
        match claim {
            Claim::Unreachable(actions) | Claim::Count { actions, .. } => {
                actions.iter().for_each(|&action| _ = self.shown.entry(action).or_default());
            }
            Claim::Origin { probes, .. } => self.show(probes),
            Claim::SameCopy(pairs) => self.show(pairs.as_flattened()),
            Claim::Agreement(agreement) => {
                self.show(&agreement.ends);
                self.begun.extend(agreement.begins.iter().map(|begin| (begin.action, begin.operand)));
            }
            _ => {}
        }
    }

    pub fn probes(&self) -> Vec<Probe> {
        let shown =
            self.shown.iter().flat_map(|(action, operands)| operands.iter().map(move |operand| (action, operand)));
        shown.chain(&self.begun).map(|(&action, &operand)| Probe { action, operand }).collect()
    }

    /// Where the value of a probe stands among the arguments of its action's fact, after the session.
    pub fn position(&self, probe: Probe) -> Option<usize> {
        Some(1 + self.shown.get(&probe.action)?.iter().position(|&operand| operand == probe.operand)?)
    }

    fn show(&mut self, probes: &[Probe]) {
        for probe in probes {
            let operands = self.shown.entry(probe.action).or_default();
            operands.extend((!operands.contains(&probe.operand)).then_some(probe.operand));
        }
    }
}
