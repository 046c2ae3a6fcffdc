//! Turning a proved bound into an assertion, so that an edit that breaks it is noticed.

use mobilens_db::Analysed;
use mobilens_resolve::{Element, LabelId, Process, ProcessId, Property};
use mobilens_syntax::TextSize;

use super::fixer::{Fix, Fixer};
use crate::editor::bounds::most_at;
use crate::editor::notation::LINE_BREAKS;

impl Fixer<'_> {
    /// Asserts the bound of the label or the action at the cursor. An action without a label gets one.
    pub(super) fn assert_bound(&self, analysed: &Analysed, offset: TextSize) -> Option<Fix> {
        let (program, source) = (self.document.program, self.document.source);
        if analysed.flaw.is_some() {
            return None;
        }
        let place = source.process_at(program, offset);
        let label = match source.element_at(offset) {
            Some((Element::Label(label), _)) => Some(label),
            _ => self.document.labels.get(&place?).copied(),
        };
        let mut edits = Vec::new();
        let (name, most) = match label {
            Some(label) => {
                let most = most_at(analysed, &program.labels[label].places);
                (source.label_name(label).to_owned(), most.filter(|&most| !self.is_asserted(label, most))?)
            }
            None => {
                let place = place?;
                let is_countable = matches!(program.processes[place], Process::Prefix { .. } | Process::Ambient { .. });
                let most = is_countable.then(|| most_at(analysed, &[place]))?.filter(|&most| most > 0)?;
                let name = self.fresh_label(place)?;
                edits.push(self.insert(source.process_range(place).start(), format!("@{name} ")));
                (name, most)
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
