//! Turning a proved bound into an assertion, so that an edit that breaks it is noticed.

use mobilens_db::{Analysed, Document};
use mobilens_resolve::{Element, LabelId, Process, ProcessId, Property};
use mobilens_syntax::TextSize;

use super::fixer::{Fix, Fixer};
use crate::common::bounds::most_at;
use crate::common::notation::LINE_BREAKS;

/// What the cursor is on, as something to count.
enum Counted {
    Label(LabelId),
    Unlabelled(ProcessId),
}

/// The proved bound of the label or the action at the cursor.
pub(crate) fn bound_at(analysed: &Analysed, offset: TextSize) -> Option<u64> {
    match counted_at(&analysed.document, offset).filter(|_| analysed.flaw.is_none())? {
        Counted::Label(label) => most_at(analysed, &analysed.document.program.labels[label].places),
        Counted::Unlabelled(place) => most_at(analysed, &[place]).filter(|&most| most > 0),
    }
}

fn counted_at(document: &Document, offset: TextSize) -> Option<Counted> {
    if let Some((Element::Label(label), _)) = document.source.element_at(offset) {
        return Some(Counted::Label(label));
    }
    let place = document.source.process_at(document.program, offset)?;
    let is_countable = matches!(document.program.processes[place], Process::Prefix { .. } | Process::Ambient { .. });
    is_countable.then(|| document.labels.get(&place).map_or(Counted::Unlabelled(place), |&label| Counted::Label(label)))
}

impl Fixer<'_> {
    /// Asserts the [bound at](bound_at) the cursor. An action without a label gets one.
    pub(super) fn assert_bound(&self, offset: TextSize, most: u64) -> Option<Fix> {
        let (source, mut edits) = (self.document.source, Vec::new());
        let name = match counted_at(self.document, offset)? {
            Counted::Label(label) if self.is_asserted(label, most) => return None,
            Counted::Label(label) => source.label_name(label).to_owned(),
            Counted::Unlabelled(place) => {
                let name = self.fresh_label(place)?;
                edits.push(self.insert(source.process_range(place).start(), format!("@{name} ")));
                name
            }
        };
        let claim = if most == 0 { format!("unreachable @{name}") } else { format!("count(@{name}) <= {most}") };
        let (text, line_break) = (self.document.text, self.line_break());
        let gap = if text.ends_with(LINE_BREAKS) { "" } else { line_break };
        edits.push(self.insert(TextSize::of(text), format!("{gap}assert {claim};{line_break}")));
        Some(Fix::new(format!("Assert `{claim}`"), edits))
    }

    fn is_asserted(&self, label: LabelId, bound: u64) -> bool {
        self.document.program.assertions.values().flatten().any(|property| match property {
            Property::Count { labels, most } => labels.contains(&label) && *most <= bound,
            Property::Unreachable(unreachable) => *unreachable == label,
            _ => false,
        })
    }

    /// A label that is not in use, named after the channel or the ambient.
    fn fresh_label(&self, place: ProcessId) -> Option<String> {
        let (document, source) = (self.document, self.document.source);
        let subject = document.channel(place).or_else(|| document.ambient_name(place));
        let stem = subject.map_or("here", |name| source.binder_name(document.program.uses[name].binder));
        let mut candidates = [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
        candidates.find(|name| document.program.labels.ids().all(|label| source.label_name(label) != name))
    }
}
