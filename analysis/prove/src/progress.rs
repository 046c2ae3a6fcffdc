//! Progress and freedom from deadlock, for any number of threads, on the net of [groups](crate::sessions).
//!
//! Some steps are *helpful*: `ranking` shows that no run takes only those for ever. So every state leads to a *quiet*
//! one, in which none is possible, and a thread that is stuck for good is still there. `quiet` finds the groups that no
//! quiet state has, level by level as in Kobayashi 2002: a group is not left waiting if, by the invariants of counting,
//! its partner is there or is held by a group of a lower level. `waits` shows that the threads of the other groups can
//! act from a quiet state. A deadlock is a state in which no step at all is possible, so `halts` needs no ranking.

mod classes;
pub(crate) mod halts;
mod heritage;
pub(crate) mod plain;
mod quiet;
mod ranking;
mod refute;

mod trap;
mod waits;

use mobilens_model::{ActionId, Meter, OutOfBudget};

use self::classes::Classes;
use self::quiet::Quiet;
use self::waits::Waits;
use crate::counting::matrix::RowId;
use crate::findings::{Doubt, Proof, Verdict};
use crate::sessions::reading::Sessions;

/// What has been shown of one net so far, which serves all claims of progress.
pub(crate) struct Progress<'a> {
    sessions: &'a Sessions<'a>,
    quiet: Quiet<'a>,
    waits: Waits<'a>,
}

impl<'a> Progress<'a> {
    pub fn new(sessions: &'a Sessions<'a>, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let classes = Classes::new(&sessions.net, meter)?;
        let helpful = ranking::helpful_steps(sessions, &classes, meter)?;
        let quiet = Quiet::new(sessions, classes, helpful.into_iter(), meter)?;
        Ok(Self { sessions, quiet, waits: Waits::new(&sessions.net, meter)? })
    }

    /// Whether every thread that offers one of these actions, which are in order, can always act.
    pub fn judge(&mut self, actions: &[ActionId], meter: &mut Meter) -> Result<Verdict, OutOfBudget> {
        let groups = self.sessions.net.groups.iter();
        let offers = groups.flat_map(|(row, group)| group.offers.iter().map(move |offer| (row, offer)));
        let claimed = offers.filter(|(_, offer)| actions.binary_search(&offer.action).is_ok());
        let mut open: Vec<(RowId, usize, ActionId)> = claimed.map(|(row, it)| (row, it.thread, it.action)).collect();
        open.dedup_by_key(|&mut (row, thread, _)| (row, thread));
        open.retain(|&(row, thread, _)| classes::is_representative(self.sessions, row, thread));
        let mut levels = Vec::new();
        loop {
            let mut still_open = Vec::new();
            for (row, thread, action) in open {
                match self.waits.level(&self.quiet, row, thread, meter)? {
                    Some(level) => levels.push((row, level)),
                    None => still_open.push((row, thread, action)),
                }
            }
            open = still_open;
            // The last to be reached is the likeliest cause of the others.
            let Some(&(_, _, action)) = open.last() else { break };
            if !self.quiet.try_harder(meter)? {
                return Ok(Verdict::Unknown(Doubt::Waits(action)));
            }
        }
        let levels = self.quiet.explain(levels);
        Ok(Verdict::Proved(Proof::Progress { levels, states: self.sessions.net.session_states() }))
    }
}
