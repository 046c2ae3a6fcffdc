//! How far the checking of one version of a file has come, and which answers about it the editor should ask for again.

use std::collections::BTreeSet;
use std::sync::Arc;

use mobilens_ide::Report;
use tokio::sync::watch;

/// Something that an editor asks for and then keeps on show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Refreshable {
    Diagnostics,
    Tokens,
    Hints,
    Lenses,
}

/// The diagnostics of a version. They are put in the protocol's terms only when they are sent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Published {
    pub report: Arc<Report>,
    /// The analysis crashed, and `report` has only what takes no analysis.
    pub has_crashed: bool,
}

#[derive(Default)]
pub struct Progress(watch::Sender<State>);

#[derive(Default)]
struct State {
    diagnostics: Option<Published>,
    /// Neither the analysis nor the search has more to say.
    is_settled: bool,
    /// The file has been edited or closed.
    is_retired: bool,
    answered: BTreeSet<Refreshable>,
    /// The answers that were given early, and may change before the version is settled.
    provisional: BTreeSet<Refreshable>,
}

impl Progress {
    /// The progress of the same text under other settings. The editor sees no reason to ask again, so it will have to
    /// be told.
    pub fn restarted(&self) -> Self {
        let answered = self.0.borrow().answered.clone();
        Self(watch::Sender::new(State { provisional: answered.clone(), answered, ..State::default() }))
    }

    /// Keeps the latest diagnostics, and returns whether the editor has pulled earlier ones.
    pub fn store(&self, diagnostics: Published) -> bool {
        let mut is_stale = false;
        self.0.send_modify(|state| {
            state.diagnostics = Some(diagnostics);
            is_stale = state.provisional.remove(&Refreshable::Diagnostics);
        });
        is_stale
    }

    /// Returns what the editor should ask for again.
    pub fn settle(&self) -> BTreeSet<Refreshable> {
        let mut stale = BTreeSet::new();
        self.0.send_modify(|state| (state.is_settled, stale) = (true, std::mem::take(&mut state.provisional)));
        // The editor was told about new diagnostics as they came.
        stale.remove(&Refreshable::Diagnostics);
        stale
    }

    pub fn retire(&self) {
        self.0.send_modify(|state| (state.is_retired, state.diagnostics) = (true, None));
    }

    /// Notes an answer that is given from what is known now.
    pub fn answering(&self, answer: Refreshable) {
        self.0.send_modify(|state| {
            state.answered.insert(answer);
            // Hints wait for the analysis, and the search does not change them.
            state.provisional.extend((!state.is_settled && answer != Refreshable::Hints).then_some(answer));
        });
    }

    pub fn is_settled(&self) -> bool {
        self.0.borrow().is_settled
    }

    /// Waits until the version is settled or retired.
    pub async fn settled(&self) {
        self.0.subscribe().wait_for(|state| state.is_settled || state.is_retired).await.ok();
    }

    /// Waits for diagnostics and gives the latest, or nothing once the version is retired.
    pub async fn diagnostics(&self) -> Option<Published> {
        let mut changes = self.0.subscribe();
        let state = changes.wait_for(|state| state.diagnostics.is_some() || state.is_retired).await.ok()?;
        state.diagnostics.clone().filter(|_| !state.is_retired)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_answers_from_before_the_end_are_refreshed() {
        let progress = Progress::default();
        assert!(!progress.store(Published::default()));
        [Refreshable::Diagnostics, Refreshable::Lenses, Refreshable::Hints]
            .into_iter()
            .for_each(|answer| progress.answering(answer));
        assert!(progress.store(Published::default()));
        assert_eq!(progress.settle(), [Refreshable::Lenses].into());
        progress.answering(Refreshable::Tokens);
        assert_eq!(progress.settle(), [].into());

        let restarted = progress.restarted();
        assert!(restarted.store(Published::default()));
        assert_eq!(restarted.settle(), [Refreshable::Tokens, Refreshable::Hints, Refreshable::Lenses].into());
    }

    #[tokio::test]
    async fn an_edit_ends_every_wait() {
        let progress = Progress::default();
        let (diagnostics, (), ()) =
            tokio::join!(progress.diagnostics(), progress.settled(), async { progress.retire() });
        assert_eq!(diagnostics, None);
    }
}
