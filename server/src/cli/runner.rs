//! Finds the traces of a model and plays its runs, for `run` and `graph`.

use std::path::Path;

use mobilens_ide::{Analysis, Calculus, Diagnostic, Options, RandomSteps, Run, RunError, RunScript, Severity};

use super::failure::{Failure, trouble};
use super::flags::Flags;
use super::model::{FILE, Model, only_source};
use super::trace_place::TracePlace;
use crate::workspace::size_limit::MAX_SIZE;

pub struct Runner {
    pub model: Model,
    pub analysis: Analysis,
}

impl Runner {
    pub fn open(path: &Path, calculus: Option<Calculus>, flags: &Flags) -> Result<Self, Failure> {
        let source = only_source(path, calculus).map_err(trouble)?;
        let too_large = || trouble(format!("{}: this file is larger than {} MiB", source.name(), MAX_SIZE >> 20));
        let text = source.read().map_err(trouble)?.ok_or_else(too_large)?;
        let options = flags.settings(source.path.as_deref()).map_err(trouble)?.options;
        let model = Model::new(&source, text, Options { search: true, ..options }, flags);
        Ok(Self { analysis: model.host().analysis(), model })
    }

    pub fn first_error(&self) -> Option<String> {
        self.first(|found| found.code.default_severity() == Severity::Error)
    }

    /// The place and the message of the first such diagnostic, among those that take no analysis.
    pub fn first(&self, is_wanted: impl Fn(&Diagnostic) -> bool) -> Option<String> {
        let found = self.analysis.syntax_report(FILE).unwrap_or_default().diagnostics.into_iter().find(is_wanted)?;
        let (line, column) = self.model.place(found.range.start());
        Some(format!("{}:{line}:{column}: {}", self.model.path, found.message))
    }

    pub fn system(&self, wanted: Option<&str>) -> Result<usize, Failure> {
        let systems = self.analysis.systems(FILE).unwrap_or_default();
        let names = systems.iter().flatten().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        let problem = match (wanted, systems.iter().position(|name| wanted.is_some() && name.as_deref() == wanted)) {
            (_, Some(position)) => return Ok(position),
            _ if systems.is_empty() => "the file has no process to run".to_owned(),
            (None, _) if systems.len() == 1 => return Ok(0),
            (None, _) => format!("the file has several systems; choose one of {names} with `--system NAME`"),
            (Some(_), _) if names.is_empty() => "the file has a system of its own, so leave out `--system`".to_owned(),
            (Some(wanted), _) => format!("`{wanted}` is no system of this file; it has {names}"),
        };
        Err(trouble(format!("{}: {problem}", self.model.path)))
    }

    pub fn diagnostic_at(&self, wanted: TracePlace, flag: &str) -> Result<Diagnostic, Failure> {
        let report = self.analysis.searched_report(FILE).unwrap_or_default();
        let traced = report.traced();
        let traced = TracePlace::of_traces(&self.model, &traced);
        if let Some((found, _)) = traced.iter().find(|(_, place)| wanted.matches(*place)) {
            return Ok((*found).clone());
        }
        let places: Vec<_> = traced.iter().take(10).map(|(_, place)| place.shortest(&traced)).collect();
        let others = match places.is_empty() {
            true => "The file has none.".to_owned(),
            false => format!("Try `{flag}` with: {}.", places.join(", ")),
        };
        Err(trouble(format!(
            "{}:{}: no confirmed finding or violated assertion starts here. {others}",
            self.model.path, wanted.line
        )))
    }

    pub fn run(&self, script: &RunScript, random_steps: Option<RandomSteps>) -> Result<Run, Failure> {
        // Nothing changes the file, so nothing cancels this.
        let run = self.analysis.run(FILE, script, random_steps).unwrap_or(Err(RunError::NoSuchSystem));
        run.map_err(|error| self.failure(error))
    }

    pub fn failure(&self, error: RunError) -> Failure {
        let problem = match error {
            RunError::FileHasError => "a file with an error cannot run".to_owned(),
            RunError::NoSuchSystem => "the file has no such process to run".to_owned(),
            RunError::NoSuchStep(position) => format!("step {} of the run is not among those on offer", position + 1),
            RunError::TooLarge => "the run has grown too large to go on".to_owned(),
            RunError::NoTrace => "there is no run to replay here".to_owned(),
        };
        trouble(format!("{}: {problem}", self.model.path))
    }
}
