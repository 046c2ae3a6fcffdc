//! Tells a trace in the user's names.

mod conclusion;
mod steps;

use mobilens_db::{Analysed, AnalysedSystem};
use mobilens_resolve::Property;

use crate::calculus::lexicon;
use crate::names::Names;
use crate::narrator::Narrator;
use crate::roles::Roles;
use crate::trace::Trace;

pub(crate) use self::steps::step;

/// `property` is the claim that the run breaks, if it is not for a finding.
pub fn tell(
    analysed: &Analysed,
    system: AnalysedSystem,
    found: &mobilens_execute::Trace,
    property: Option<&Property>,
) -> Trace {
    let (document, lines) = (&analysed.document, analysed.lines());
    let lexicon = lexicon(document);
    let mut roles = lexicon.has_roles.then(|| Roles::new(document, system));
    roles.iter_mut().for_each(|roles| roles.follow(found.steps()));
    let mut narrator = Narrator { document, system, lines, names: Names::for_trace(document, system, lexicon), roles };
    // The first telling finds out which spellings stand for several names, and which roles run several times.
    tell_once(&mut narrator, found, property);
    narrator.names.start_again();
    tell_once(&mut narrator, found, property)
}

fn tell_once(narrator: &mut Narrator, found: &mobilens_execute::Trace, property: Option<&Property>) -> Trace {
    let steps = found.events.iter().map(|event| step(narrator, event)).collect();
    let (conclusion, ranges) = conclusion::conclusion(narrator, found, property);
    Trace { steps, loop_start: found.loop_start, conclusion: format!("{conclusion}."), ranges }
}
