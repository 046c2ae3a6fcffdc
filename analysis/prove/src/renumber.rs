//! Findings about a part, in the ids of the whole model.

use mobilens_model::{Numbering, Renumber, renumber_fields};

use crate::copy_facts::Content;
use crate::findings::{CandidateRun, Count, Doubt, Growth, Hop, Invariant, Leak, Mismatch, Proof, Race, Verdict};

renumber_fields! {
    Content { parent, point; most }
    Count { invariant; most }
    Growth { cause, cycle, piles; view }
    Hop { sender, receiver; position }
    CandidateRun { steps }
    Leak { origin, outputs, subject, route, plans; subject_from_context }
    Mismatch { subject, output, input; output_is_stuck, input_is_stuck }
    Race { subject, contested, sides; kind, view }
}

impl Renumber for Invariant {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        Self { terms: self.terms.iter().map(|&(weight, point)| (weight, ids.point(point))).collect(), ..*self }
    }
}

impl Renumber for Verdict {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match self {
            Verdict::Proved(Proof::Counting(invariants)) => Verdict::Proved(Proof::Counting(invariants.renumber(ids))),
            Verdict::Proved(Proof::PerCopy { site, invariants }) => {
                Verdict::Proved(Proof::PerCopy { site: site.renumber(ids), invariants: invariants.renumber(ids) })
            }
            Verdict::Unknown(Doubt::Origins(origins)) => Verdict::Unknown(Doubt::Origins(origins.renumber(ids))),
            &Verdict::Unknown(Doubt::Unmatched { end, is_replay }) => {
                Verdict::Unknown(Doubt::Unmatched { end: ids.action(end), is_replay })
            }
            &Verdict::Proved(Proof::Progress { ref levels, states }) => {
                Verdict::Proved(Proof::Progress { levels: levels.renumber(ids), states })
            }
            &Verdict::Proved(Proof::AlwaysServes(action)) => Verdict::Proved(Proof::AlwaysServes(ids.action(action))),
            &Verdict::Unknown(Doubt::Waits(action)) => Verdict::Unknown(Doubt::Waits(ids.action(action))),
            Verdict::Proved(Proof::Flow | Proof::Coverability | Proof::Clauses { .. } | Proof::Sessions { .. })
            | Verdict::Proved(Proof::Universal { .. })
            | Verdict::Unknown(Doubt::Possible | Doubt::Bound(_) | Doubt::OutOfReach) => self.clone(),
        }
    }
}
