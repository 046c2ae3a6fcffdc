//! The requests behind an editor's panel: pictures, traces and runs. Each answers `null` for a file that is not open.
//!
//! A field with no value is left out, since some editors decode `null` as a value that counts as true.

use std::borrow::Cow;

use mobilens_ide::{
    Analysis, Cancellable, Diagnostic, FileId, Picture, PictureKind, PrintedState, RandomSteps, Report, RunError,
    RunScript, TextRange, TextSize, TraceStep,
};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::LspServiceBuilder;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier, TextDocumentPositionParams};

use crate::lsp::backend::Backend;
use crate::lsp::convert;
use crate::lsp::document::Document;
use crate::lsp::editor::Editor;

/// How many of the steps on offer an answer lists. Nobody picks from more, and each costs the panel a row.
const MOST_ENABLED: usize = 200;

pub fn add_requests(service: LspServiceBuilder<Backend>) -> LspServiceBuilder<Backend> {
    service
        .custom_method("mobilens/picture", picture)
        .custom_method("mobilens/trace", trace)
        .custom_method("mobilens/run", run)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PictureParams {
    text_document: TextDocumentIdentifier,
    kind: Option<Kind>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Channels,
    Ambients,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TraceParams {
    text_document: TextDocumentIdentifier,
    position: Option<Position>,
    #[serde(default)]
    index: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct RunParams {
    text_document: TextDocumentIdentifier,
    #[serde(default)]
    system: usize,
    #[serde(default)]
    choices: Vec<usize>,
    /// Asks for one more step, chosen at random.
    seed: Option<u64>,
}

async fn picture(backend: &Backend, params: PictureParams) -> Result<Value> {
    let kind = params.kind.map(|kind| match kind {
        Kind::Channels => PictureKind::Channels,
        Kind::Ambients => PictureKind::Ambients,
    });
    let question = move |analysis: &Analysis, id, _| analysis.picture(id, kind);
    let Some((document, picture)) = backend.ask(at(params.text_document, None), question).await? else {
        return Ok(Value::Null);
    };
    let kind = if picture.kind == PictureKind::Ambients { "ambients" } else { "channels" };
    Ok(json!({"kind": kind, "svg": Writer(&document, backend.editor()).svg(&picture)}))
}

async fn trace(backend: &Backend, params: TraceParams) -> Result<Value> {
    let TraceParams { text_document, position, index } = params;
    let question = move |analysis: &Analysis, id, offset| {
        let mut report = analysis.searched_report(id)?;
        report.diagnostics = report.traced().into_iter().map(Cow::into_owned).collect();
        Ok((report, offset))
    };
    let Some((document, (report, offset))) = backend.ask(at(text_document.clone(), position), question).await? else {
        return Ok(Value::Null);
    };
    let writer = Writer(&document, backend.editor());
    let index = match position {
        Some(_) => nearest(&document, &report, offset),
        None => report.diagnostics.len().checked_sub(1).map(|last| index.min(last)),
    };
    let findings =
        report.diagnostics.iter().map(|found| json!({"message": found.message, "range": writer.range(found.range)}));
    let findings: Vec<_> = findings.collect();
    let Some((found, trace)) =
        index.map(|index| &report.diagnostics[index]).and_then(|it| Some((it, it.trace.as_ref()?)))
    else {
        return Ok(json!({"findings": findings}));
    };
    let found = found.clone();
    let states = backend.ask(at(text_document, None), move |analysis, id, _| states(analysis, id, &found)).await?;
    let states = states.filter(|(current, _)| current.version == document.version).map(|(_, states)| states);
    let mut shown = json!({
        "index": index,
        "steps": writer.steps(&trace.steps),
        "conclusion": {"message": trace.conclusion, "ranges": writer.ranges(&trace.ranges)},
        "states": snapshots(&states.unwrap_or_default()),
        "svg": writer.svg(&Picture::of_trace(trace)),
    });
    if let Some(start) = trace.loop_start {
        shown["loopStart"] = start.into();
    }
    Ok(json!({"findings": findings, "trace": shown}))
}

/// The finding at an offset, or else in the assertion there, or else on its line.
fn nearest(document: &Document, report: &Report, offset: TextSize) -> Option<usize> {
    let line = |offset: TextSize| document.lines.line_of(&document.text, offset.into());
    let assertion = report.assertions.iter().find(|assertion| assertion.range.contains_inclusive(offset));
    let first = |is_near: &dyn Fn(TextRange) -> bool| report.diagnostics.iter().position(|found| is_near(found.range));
    first(&|range| range.start() == offset).or_else(|| first(&|range| range.contains_inclusive(offset))).or_else(|| {
        match assertion {
            Some(assertion) => first(&|range| assertion.range.contains_range(range)),
            None => first(&|range| line(range.start()) == line(offset)),
        }
    })
}

/// The states along the trace of a finding, or none if they are too large to write out.
fn states(analysis: &Analysis, id: FileId, found: &Diagnostic) -> Cancellable<Vec<PrintedState>> {
    let Ok(replay) = analysis.replay(id, found)? else { return Ok(Vec::new()) };
    Ok(analysis.run(id, &replay.script, None)?.map(|run| run.states).unwrap_or_default())
}

async fn run(backend: &Backend, params: RunParams) -> Result<Value> {
    let script = RunScript { system: params.system, alone: false, choices: params.choices };
    let random_steps = params.seed.map(|seed| RandomSteps { seed, steps: 1 });
    let question = move |analysis: &Analysis, id, _| {
        let (systems, mut script) = (analysis.systems(id)?, script.clone());
        // After an edit, a run goes as far as it still can.
        script.system = script.system.min(systems.len().saturating_sub(1));
        let mut run = analysis.run(id, &script, random_steps)?;
        if let Err(RunError::NoSuchStep(position)) = run {
            script.choices.truncate(position);
            run = analysis.run(id, &script, random_steps)?;
        }
        Ok((systems, run))
    };
    let Some((document, (systems, run))) = backend.ask(at(params.text_document, None), question).await? else {
        return Ok(Value::Null);
    };
    let writer = Writer(&document, backend.editor());
    Ok(match run {
        Ok(run) => json!({
            "systems": systems,
            "system": run.script.system,
            "choices": run.script.choices,
            "steps": writer.steps(&run.steps),
            "states": snapshots(&run.states),
            "enabled": writer.steps(&run.enabled[..run.enabled.len().min(MOST_ENABLED)]),
            "hasMore": run.has_more || run.enabled.len() > MOST_ENABLED,
        }),
        Err(RunError::FileHasError) => json!({"problem": "A file with an error cannot run."}),
        Err(RunError::TooLarge) => json!({"problem": "The run has grown too large to go on."}),
        Err(_) => json!({"problem": "The file has no process to run."}),
    })
}

fn at(text_document: TextDocumentIdentifier, position: Option<Position>) -> TextDocumentPositionParams {
    TextDocumentPositionParams { text_document, position: position.unwrap_or_default() }
}

fn snapshots(states: &[PrintedState]) -> Value {
    states.iter().map(|state| json!({"process": state.process, "learnt": state.learnt})).collect()
}

struct Writer<'a>(&'a Document, Editor);

impl Writer<'_> {
    fn range(&self, range: TextRange) -> Value {
        json!(convert::range(self.0, self.1, range))
    }

    fn ranges(&self, ranges: &[TextRange]) -> Value {
        ranges.iter().map(|&range| self.range(range)).collect()
    }

    fn steps(&self, steps: &[TraceStep]) -> Value {
        steps.iter().map(|step| json!({"message": step.message, "ranges": self.ranges(&step.ranges)})).collect()
    }

    fn svg(&self, picture: &Picture) -> String {
        let position = |position: Position| format!("{}:{}", position.line + 1, position.character + 1);
        picture.to_svg(&|range| {
            let range = convert::range(self.0, self.1, range);
            format!("{}-{}", position(range.start), position(range.end))
        })
    }
}
