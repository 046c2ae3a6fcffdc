//! How far each action of the text gets, in its best system and expansion.

use mobilens_db::Analysed;
use mobilens_lower::{ActionSource, PathStep};
use mobilens_model::Table;
use mobilens_resolve::ProcessId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// No thread gets there. This is also the value of every process that is neither a prefix nor an ambient.
    Never,
    Offered,
    Fires,
}

pub(super) fn reach(analysed: &Analysed) -> Table<ProcessId, Reach> {
    let mut table = analysed.document.program.processes.map(|_| Reach::Never);
    for system in &analysed.systems {
        for action in system.model.actions.ids() {
            let processes = match system.map.action(action) {
                ActionSource::Prefix(process)
                | ActionSource::Ambient(process, _)
                | ActionSource::Path(process, PathStep::Call) => [process, process],
                ActionSource::Meeting { output, input } => [output, input],
                _ => continue,
            };
            let reach = match (system.facts.fires(action), system.facts.is_offered(action)) {
                (true, _) => Reach::Fires,
                (false, true) => Reach::Offered,
                (false, false) => Reach::Never,
            };
            processes.into_iter().for_each(|process| table[process] = table[process].max(reach));
        }
    }
    table
}
