//! The format for people: a snippet for each error and warning, and one line for anything less or for more of the same.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::ops::Range;

use annotate_snippets::renderer::{AnsiColor, Style};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use anstream::adapter::strip_str;
use anstream::{AutoStream, ColorChoice};
use mobilens_ide::{AssertionResult, Code, Diagnostic, Severity, TextRange, Trace, Verdict};

use super::checked::Checked;
use super::echo::Echo;
use super::excerpt::excerpts;
use super::tally::counted;
use crate::cli::trace_place::TracePlace;
use crate::presentation::printable::{self, escape};
use crate::presentation::trace_lines;
use crate::workspace::imports::ImportedRange;
use crate::workspace::lines::{Lines, Unit};

/// How many errors are shown for one file. With more, it is hardly a model.
const MAX_ERRORS: usize = 50;
/// How many warnings of one pattern get a snippet. These show the pattern, and the rest take a line each.
const MAX_ALIKE: usize = 3;
/// How many infos and hints are listed for one file. More would push its warnings off the screen.
const MAX_REMARKS: usize = 10;
/// How many remarks one line names, so that it stays about as long as one that stands alone.
const MAX_SUBJECTS: usize = 6;
/// How many related places are shown for one diagnostic. With more, its snippet outgrows the screen.
const MAX_RELATED: usize = 12;
/// A message is cut after this many characters, which no ordinary one reaches. A name can be as long as a file.
const MAX_MESSAGE: usize = 600;
/// Messages below a snippet are wrapped at this many characters, so that with their margin they take about 100 columns.
const PROSE_WIDTH: usize = 90;
/// This is wider than any excerpt, which is already trimmed, so the renderer trims nothing.
const RENDERER_WIDTH: usize = 1000;

pub(super) struct Printer {
    coloured: bool,
}

impl Printer {
    pub fn for_stdout() -> Self {
        // Creating the stream also turns on escape sequences in a Windows console.
        Self { coloured: AutoStream::auto(io::stdout()).current_choice() == ColorChoice::AlwaysAnsi }
    }

    pub fn file(&self, file: &Checked) -> String {
        let traced = file.report.traced();
        let traced = TracePlace::of_traces(&file.model, &traced);
        let mut output = String::new();
        let (mut errors, mut remarks, mut folded) = (0, Vec::new(), Vec::new());
        let mut patterns: BTreeMap<(Code, &str), usize> = BTreeMap::new();
        for diagnostic in &file.report.diagnostics {
            errors += usize::from(diagnostic.severity == Severity::Error);
            // Each assertion is a question of the user's own, so none is like another.
            let has_pattern = diagnostic.severity == Severity::Warning && diagnostic.code != Code::Assertion;
            let alike = patterns.entry((diagnostic.code, &diagnostic.title)).or_default();
            *alike += usize::from(has_pattern);
            match diagnostic.severity {
                Severity::Warning if *alike > MAX_ALIKE => folded.push(diagnostic),
                Severity::Error if errors > MAX_ERRORS => {}
                Severity::Error | Severity::Warning => output += &(self.snippet(file, diagnostic, &traced) + "\n\n"),
                Severity::Info | Severity::Hint => remarks.push(diagnostic),
            }
        }
        if !folded.is_empty() {
            output += &(self.folded(file, &folded) + "\n\n");
        }

        // What the analysis left out must not be what the list leaves out.
        remarks.sort_by_key(|remark| (remark.code != Code::Incomplete, remark.severity));
        let remarks = gathered(&remarks);
        let mut lines: Vec<_> = remarks.iter().take(MAX_REMARKS).map(|alike| self.remark(file, alike)).collect();
        for (count, shown, noun) in [(remarks.len(), MAX_REMARKS, "more remark"), (errors, MAX_ERRORS, "more error")] {
            if count > shown {
                let more = counted(count - shown, noun);
                lines.push(format!("{}: {more}; `--format json` lists all", escape(&file.model.path)));
            }
        }
        lines.extend(file.report.assertions.iter().map(|assertion| self.verdict(file, assertion)));
        if !lines.is_empty() {
            output += &(lines.join("\n") + "\n\n");
        }
        printable::lines(&output)
    }

    fn snippet(&self, file: &Checked, diagnostic: &Diagnostic, traced: &[(&Diagnostic, TracePlace)]) -> String {
        let echo = Echo::of(diagnostic, traced);
        let related = if let Some(Echo::Waits(_)) = echo { &[] } else { &diagnostic.related[..] };
        let related = &related[..related.len().min(MAX_RELATED)];
        let mut marks = vec![(AnnotationKind::Primary, diagnostic.range, diagnostic.label.as_str())];
        let mut imported = BTreeMap::new();
        for place in related {
            let (marks, range) = match file.model.imported.locate(place.range) {
                Some(import @ ImportedRange { position, range, .. }) => {
                    (&mut imported.entry(position).or_insert((import, Vec::new())).1, range)
                }
                None => (&mut marks, place.range),
            };
            marks.push((AnnotationKind::Context, range, &place.message));
        }

        let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let (line, column) = place(file, diagnostic.range);
        let mut group = Group::with_title(level.primary_title(tidy(&diagnostic.title)).id(diagnostic.code.name()))
            .element(Origin::path(escape(&file.model.path)).line(line as usize).char_column(column as usize))
            .elements(marked(&file.model.text, &file.model.lines, &marks));
        for (import, marks) in imported.values() {
            let ([(line, column), _], path) =
                (import.ends(Unit::Character), escape(&import.path.display().to_string()));
            let origin = Origin::path(path).line(line as usize + 1).char_column(column as usize + 1);
            group = group.element(origin).elements(marked(import.text, import.lines, marks));
        }
        group = group.element(Level::NOTE.no_name().message(wrap(&tidy(&diagnostic.message))));
        if diagnostic.related.len() > MAX_RELATED {
            let more = counted(diagnostic.related.len() - MAX_RELATED, "more place");
            group = group.element(Level::NOTE.message(format!("{more}; `--format json` lists all")));
        }
        let run = diagnostic.trace.as_ref().map(|trace| match echo {
            Some(Echo::Waits(line)) => format!("It ends in the waits that are shown for line {line} above."),
            Some(Echo::Steps(line)) => wrap(&format!("As for line {line} above. {}", tidy(&trace.conclusion))),
            None => told(trace, diagnostic.code),
        });
        group = group.elements(run.map(|run| Level::NOTE.with_name("run").message(run)));
        group = group.elements(diagnostic.hint.iter().map(|hint| Level::HELP.message(wrap(&tidy(hint)))));
        let place = diagnostic.trace.as_ref().and_then(|_| traced.iter().find(|it| std::ptr::eq(it.0, diagnostic)));
        let replay =
            file.run_command.as_ref().zip(place).map(|(run, it)| format!("{run} --replay {}", it.1.shortest(traced)));
        group = group.elements(replay.map(|command| Level::HELP.with_name("replay").message(escape(&command))));
        let renderer = if self.coloured { Renderer::styled() } else { Renderer::plain() };
        join_excerpts(&renderer.term_width(RENDERER_WIDTH).render(&[group]))
    }

    fn folded(&self, file: &Checked, warnings: &[&Diagnostic]) -> String {
        let line = |warning: &&Diagnostic| self.line(file, warning, &warning.message, AnsiColor::Yellow);
        let mut lines: Vec<_> = warnings.iter().map(line).collect();
        let run = file.run_command.as_ref().filter(|_| warnings.iter().any(|warning| warning.trace.is_some()));
        lines.extend(run.map(|run| escape(&format!("To see the run of one of these: {run} --replay LINE:COLUMN"))));
        lines.join("\n")
    }

    fn remark(&self, file: &Checked, alike: &[&Diagnostic]) -> String {
        let remark = alike[0];
        let message = match &remark.gist {
            Some(gist) => {
                let subjects = alike.iter().flat_map(|it| &it.gist).map(|gist| gist.subject.as_str());
                format!("{} {}.", gist.opening, listed(subjects))
            }
            // What to do about it is the point of this one.
            None if remark.code == Code::Incomplete => {
                remark.hint.iter().fold(remark.message.clone(), |message, hint| format!("{message} {hint}"))
            }
            None => remark.message.clone(),
        };
        self.line(file, remark, &message, AnsiColor::Cyan)
    }

    fn line(&self, file: &Checked, diagnostic: &Diagnostic, message: &str, colour: AnsiColor) -> String {
        let (line, column) = place(file, diagnostic.range);
        let kind = self.paint(&format!("{}[{}]", diagnostic.severity.name(), diagnostic.code.name()), colour);
        format!("{}:{line}:{column}: {kind}: {}", escape(&file.model.path), tidy(message))
    }

    fn verdict(&self, file: &Checked, assertion: &AssertionResult) -> String {
        let colour = match assertion.verdict {
            Verdict::Proved => AnsiColor::Green,
            Verdict::Violated => AnsiColor::Red,
            Verdict::Unknown => AnsiColor::Yellow,
        };
        let (line, _) = place(file, assertion.range);
        let verdict = self.paint(assertion.verdict.name(), colour);
        let because =
            |reason: &String| format!("\n{}", wrap(&tidy(&format!("because {reason}")))).replace('\n', "\n    ");
        let mut how = assertion.reason.as_ref().map(because).unwrap_or_default();
        if let Some(trace) =
            assertion.trace.as_ref().filter(|it| assertion.verdict == Verdict::Proved && !it.steps.is_empty())
        {
            how += &format!(":\n{}", told(trace, Code::Assertion)).replace('\n', "\n    ");
        }
        format!("{}:{line}: {verdict}: {}{how}", escape(&file.model.path), tidy(&assertion.text))
    }

    fn paint(&self, text: &str, colour: AnsiColor) -> String {
        let style = if self.coloured { colour.on_default().bold() } else { Style::new() };
        format!("{style}{text}{style:#}")
    }
}

/// Puts the remarks that share the opening of a gist together, where the first of them stands. A protocol has one for each
/// nonce and each role, and they must not bury its verdicts.
fn gathered<'a>(remarks: &[&'a Diagnostic]) -> Vec<Vec<&'a Diagnostic>> {
    let (mut groups, mut positions) = (Vec::<Vec<_>>::new(), BTreeMap::new());
    for &remark in remarks {
        let key = remark.gist.as_ref().map(|gist| (remark.severity, gist.opening));
        let position = key.map_or(groups.len(), |key| *positions.entry(key).or_insert(groups.len()));
        match groups.get_mut(position) {
            Some(group) => group.push(remark),
            None => groups.push(vec![remark]),
        }
    }
    groups
}

/// Joins the different items as "a, b and c", and counts those that are too many.
fn listed<'a>(items: impl Iterator<Item = &'a str>) -> String {
    let mut seen = BTreeSet::new();
    let mut items: Vec<_> = items.filter(|&item| seen.insert(item)).collect();
    let more = format!("{} more", items.len().saturating_sub(MAX_SUBJECTS));
    if items.len() > MAX_SUBJECTS + 1 {
        items.splice(MAX_SUBJECTS.., [more.as_str()]);
    }
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

fn marked(
    text: &str,
    lines: &Lines,
    marks: &[(AnnotationKind, TextRange, &str)],
) -> Vec<Snippet<'static, Annotation<'static>>> {
    let ranges: Vec<Range<usize>> = marks.iter().map(|(_, range, _)| (*range).into()).collect();
    let snippets = excerpts(text, lines, &ranges).into_iter().filter(|_| !text.is_empty()).map(|excerpt| {
        let annotations = excerpt.marks.into_iter().map(|(index, range)| {
            let (kind, _, label) = marks[index];
            kind.span(range).label((!label.is_empty()).then(|| tidy(label)))
        });
        Snippet::source(excerpt.text + "\n").line_start(excerpt.first_line as usize + 1).annotations(annotations)
    });
    snippets.collect()
}

fn told(trace: &Trace, code: Code) -> String {
    let row = |line: trace_lines::Line| {
        let indent = format!("\n{}", " ".repeat(line.number.len()));
        line.number + &wrap(&tidy(&line.text)).replace('\n', &indent)
    };
    trace_lines::of_trace(trace, code).into_iter().map(row).collect::<Vec<_>>().join("\n")
}

/// The renderer takes each excerpt for another file, and heads it with a blank row and `:::`. Giving it one excerpt
/// with a path instead would cost time in the size of the file, and would miscount the column in a trimmed line.
fn join_excerpts(rendered: &str) -> String {
    let mut rows: Vec<&str> = Vec::new();
    let mut is_first = true;
    for row in rendered.lines() {
        let plain = strip_str(row).to_string();
        if plain.trim() != ":::" {
            // With a path, it does head another file.
            is_first |= plain.trim_start().starts_with("::: ");
            rows.push(row);
        } else if let (false, Some(blank)) = (std::mem::take(&mut is_first), rows.last_mut()) {
            *blank = "...";
        }
    }
    rows.join("\n")
}

fn place(file: &Checked, range: TextRange) -> (u32, u32) {
    file.model.place(range.start())
}

pub(super) fn tidy(message: &str) -> String {
    match message.char_indices().nth(MAX_MESSAGE) {
        Some((end, _)) => escape(&message[..end]) + "...",
        None => escape(message),
    }
}

/// Breaks lines between words, but not between backticks.
fn wrap(prose: &str) -> String {
    let mut in_code = false;
    let words = prose.split(|character| {
        in_code ^= character == '`';
        character == ' ' && !in_code
    });
    let (mut wrapped, mut column) = (String::new(), 0);
    for word in words {
        let width = word.chars().count();
        if column > 0 {
            let fits = column + width <= PROSE_WIDTH;
            wrapped.push(if fits { ' ' } else { '\n' });
            column = if fits { column } else { 0 };
        }
        wrapped.push_str(word);
        column += width + 1;
    }
    wrapped
}

#[cfg(test)]
mod tests;
