//! Answers questions about a net, cheapest method first, and remembers the invariants that it finds.

use std::sync::Arc;

use mobilens_model::{Meter, OutOfBudget, Table, ids};
use smallvec::SmallVec;

use super::certificate::Certificate;
use super::equation::{Answer, Goal};
use super::matrix::{ColumnId, RowId};
use super::net::{Demand, Net};
use super::{equation, guess};

ids! { pub(crate) CertificateId; }

/// How many of the latest invariants on a row are tried before solving anew. A row that everything touches collects
/// thousands, and trying them all would make the questions quadratic. One that is missed is found again by solving, so
/// the value only has to keep a look-up cheaper than that.
const RECALLED: usize = 32;

/// How many firings it takes to meet a demand.
pub(crate) enum Distance {
    Never,
    AtLeast(u64),
}

/// What each question may spend whatever the others have spent: enough for about a hundred rows, or for a dozen if it
/// only asks whether some threads coexist, as thousands may and the answer is mostly yes.
fn local_steps(goal: Goal) -> u64 {
    if matches!(goal, Goal::Each(_)) { 150 } else { 4000 }
}

/// It serves one net, which may grow between questions.
pub(crate) struct Counter<'a> {
    /// An invariant becomes `None` once a new column has broken it.
    certificates: Table<CertificateId, Option<Arc<Certificate>>>,
    by_row: Vec<SmallVec<[CertificateId; 2]>>,
    reserve: Meter<'a>,
    ran_out: bool,
    solved: usize,
    is_stopped: bool,
}

impl<'a> Counter<'a> {
    /// `reserve` pays for the questions that are not local.
    pub fn new(reserve: Meter<'a>) -> Self {
        Self {
            certificates: Table::default(),
            by_row: Vec::new(),
            reserve,
            ran_out: false,
            solved: 0,
            is_stopped: false,
        }
    }

    pub fn refill(&mut self, steps: u64) {
        self.reserve = self.reserve.separate(steps);
        self.is_stopped = false;
    }

    /// Until it is refilled, it only answers from the invariants that it has.
    pub fn stop_solving(&mut self) {
        self.is_stopped = true;
    }

    /// Whether some question was left open for want of steps.
    pub fn ran_out(&self) -> bool {
        self.ran_out
    }

    /// How many questions took a solution of the state equation.
    pub fn solved(&self) -> usize {
        self.solved
    }

    pub fn certificate(&self, id: CertificateId) -> Option<&Arc<Certificate>> {
        self.certificates[id].as_ref()
    }

    /// Looks for a proof that no state has all of `demand`.
    pub fn exclude(&mut self, net: &Net, demand: &[(RowId, u32)]) -> Option<CertificateId> {
        let open: Demand = demand.iter().copied().filter(|&(row, least)| !net.always_has(row, least)).collect();
        // A row is only there because something that can fire fills it.
        if matches!(open[..], [] | [(_, 1)]) { None } else { self.refute(net, Goal::Each(&open)) }
    }

    /// Looks for a proof that the goal is never met.
    pub fn refute(&mut self, net: &Net, goal: Goal) -> Option<CertificateId> {
        if let Some(known) = self.recall(goal) {
            return Some(known);
        }
        match self.answer(net, goal, &|_| false) {
            Ok(Answer::Impossible(certificate)) => Some(self.remember(certificate)),
            Ok(Answer::Possible(_)) | Err(OutOfBudget) => None,
        }
    }

    /// How many firings it takes at least to meet a demand, with all the work charged to `meter`.
    pub fn distance(&mut self, net: &Net, demand: &[(RowId, u32)], meter: &mut Meter) -> Result<Distance, OutOfBudget> {
        meter.spend(demand.len() * demand.len())?;
        if self.recall(Goal::Each(demand)).is_some() {
            return Ok(Distance::Never);
        }
        Ok(match meter.with_half(|meter| equation::solve(net, Goal::Each(demand), &|_| false, meter)) {
            Ok(Answer::Impossible(certificate)) => {
                self.remember(certificate);
                Distance::Never
            }
            Ok(Answer::Possible(firings)) => {
                Distance::AtLeast(firings.iter().map(|entry| entry.1).sum::<f64>().round() as u64)
            }
            Err(OutOfBudget) => Distance::AtLeast(0),
        })
    }

    /// The least bound that can be proved on a sum of counts.
    pub fn least_bound(&mut self, net: &Net, rows: &[RowId]) -> Option<(u64, CertificateId)> {
        let mut proof = self.refute(net, Goal::Growth(rows))?;
        let (mut unproved, mut bound) = (0, self.certificate(proof)?.bound(rows)?);
        while unproved + 1 < bound {
            let middle = unproved + (bound - unproved) / 2;
            match self.refute(net, Goal::Above(rows, middle)) {
                Some(better) => (proof, bound) = (better, self.certificate(better)?.bound(rows)?),
                None => unproved = middle,
            }
        }
        Some((bound, proof))
    }

    /// Tries the cheap methods first. Nothing is remembered, since stopping columns changes what is invariant.
    pub fn answer(&mut self, net: &Net, goal: Goal, stopped: &dyn Fn(ColumnId) -> bool) -> Result<Answer, OutOfBudget> {
        if self.is_stopped {
            self.ran_out = true;
            return Err(OutOfBudget);
        }
        self.solved += 1;
        if let Ok(answer) = equation::solve(net, goal, stopped, &mut self.reserve.separate(local_steps(goal))) {
            return Ok(answer);
        }
        let guessed = self.reserve.with_half(|meter| guess::invariant(net, goal.rows(), stopped, meter));
        if let Some(certificate) = guessed.filter(|certificate| goal.is_refuted_by(certificate)) {
            return Ok(Answer::Impossible(certificate));
        }
        let answer = self.reserve.with_half(|meter| equation::solve(net, goal, stopped, meter));
        self.ran_out |= answer.is_err();
        answer
    }

    /// An invariant already found that refutes the goal.
    pub fn recall(&self, goal: Goal) -> Option<CertificateId> {
        // An invariant that bounds a sum mentions each of its rows, so any one row leads to it.
        let searched = if matches!(goal, Goal::Each(_)) { usize::MAX } else { 1 };
        let mut candidates =
            goal.rows().take(searched).flat_map(|row| self.mentioning(row).iter().rev().take(RECALLED));
        candidates.find(|&&id| self.certificate(id).is_some_and(|found| goal.is_refuted_by(found))).copied()
    }

    /// Forgets the invariants that a new column breaks, and returns them.
    pub fn drop_broken(&mut self, net: &Net, column: ColumnId) -> Vec<CertificateId> {
        let mut broken = Vec::new();
        for &(RowId(row), _) in net.effect(column).iter().filter(|entry| entry.1 > 0) {
            let Some(mentioning) = self.by_row.get_mut(row as usize) else { continue };
            mentioning.retain(|&mut id| {
                let held = &mut self.certificates[id];
                if held.take_if(|certificate| certificate.is_raised_by(net, column)).is_some() {
                    broken.push(id);
                }
                held.is_some()
            });
        }
        broken
    }

    fn mentioning(&self, RowId(row): RowId) -> &[CertificateId] {
        self.by_row.get(row as usize).map_or(&[], |ids| ids)
    }

    fn remember(&mut self, certificate: Certificate) -> CertificateId {
        let id = self.certificates.next_id();
        for &(RowId(row), _) in certificate.weights() {
            if self.by_row.len() <= row as usize {
                self.by_row.resize_with(row as usize + 1, SmallVec::new);
            }
            self.by_row[row as usize].push(id);
        }
        self.certificates.push(Some(Arc::new(certificate)))
    }
}
