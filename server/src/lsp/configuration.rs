//! Keeps the settings of each open file up to date. A change makes a new [`Document`], as an edit does.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde_json::Value;
use tokio::sync::mpsc;
use tokio::time;
use tower_lsp::Client;
use tower_lsp::lsp_types::*;

use super::convert::SOURCE;
use super::notices::Notice;
use super::open_files::OpenFiles;
use super::{uris, worker};
use crate::presentation::printable;
use crate::workspace::lines::{Lines, Unit};
use crate::workspace::settings::{Setting, Settings};
use crate::workspace::settings_file::{self, SettingsError};

const SECTION: &str = "mobilens";

/// Editors do not all watch files, and none watches above its workspace, so the server looks for itself. Once a second
/// is cheap, and about as soon as the user is back in the model.
const LOOK_EVERY: Duration = Duration::from_secs(1);

pub struct Configuration {
    client: Client,
    open_files: Arc<OpenFiles>,
    notices: mpsc::UnboundedSender<Notice>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    capabilities: WorkspaceClientCapabilities,
    unit: Unit,
    initial: Vec<Setting>,
    current: Vec<Setting>,
    /// Counts the editor's changes, so that a late answer cannot undo a newer one.
    generation: u64,
    /// What `mobilens.toml` gave each open file.
    projects: BTreeMap<Url, Project>,
    /// The errors in files of settings that the editor now shows.
    errors: BTreeMap<PathBuf, SettingsError>,
}

type Project = Result<Vec<Setting>, SettingsError>;

impl Configuration {
    pub fn new(client: Client, open_files: Arc<OpenFiles>, notices: mpsc::UnboundedSender<Notice>) -> Arc<Self> {
        let configuration = Arc::new(Self { client, open_files, notices, state: Mutex::default() });
        worker::detach(configuration.clone().watch());
        configuration
    }

    pub fn initialize(&self, params: &InitializeParams, unit: Unit) {
        let options = params.initialization_options.as_ref();
        let initial = options.map(|options| self.read(options.get(SECTION).unwrap_or(options))).unwrap_or_default();
        let capabilities = params.capabilities.workspace.clone().unwrap_or_default();
        *self.state() = State { capabilities, unit, initial, ..State::default() };
        self.share_editor_settings();
    }

    pub fn initialized(self: &Arc<Self>) {
        let changes = self.state().capabilities.did_change_configuration;
        if changes.is_some_and(|changes| changes.dynamic_registration == Some(true)) {
            let (client, method) = (self.client.clone(), "workspace/didChangeConfiguration");
            let registration = Registration { id: method.into(), method: method.into(), register_options: None };
            worker::detach(async move { client.register_capability(vec![registration]).await });
        }
        self.changed(&Value::Null);
    }

    /// An editor either sends its settings along, or waits to be asked.
    pub fn changed(self: &Arc<Self>, settings: &Value) {
        self.state().generation += 1;
        if let Some(section) = settings.get(SECTION).filter(|section| section.is_object()) {
            self.adopt(section);
        } else if self.state().capabilities.configuration == Some(true) {
            let (this, generation) = (self.clone(), self.state().generation);
            worker::detach(async move {
                let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
                let answer = this.client.configuration(vec![item]).await.unwrap_or_default();
                if let Some(section) = answer.first().filter(|_| this.state().generation == generation) {
                    this.adopt(section);
                }
            });
        }
    }

    /// The settings of a file that is about to be opened.
    pub fn open(&self, uri: &Url) -> Settings {
        let mut state = self.state();
        state.projects.insert(uri.clone(), project(uri));
        self.show_errors(&mut state);
        state.settings(uri)
    }

    /// Reads each `mobilens.toml` again.
    pub fn refresh(&self) {
        let mut state = self.state();
        state.projects = projects(&self.open_files);
        self.show_errors(&mut state);
        let (mut hints_changed, mut read_anew) = (false, Vec::new());
        for mut file in self.open_files.by_uri.iter_mut() {
            let settings = state.settings(file.key());
            if settings != file.document.settings {
                hints_changed |= settings.inlay_hints != file.document.settings.inlay_hints;
                read_anew.extend(
                    (settings.options.dialect != file.document.settings.options.dialect).then(|| file.document.clone()),
                );
                let document = file.document.with_settings(settings);
                file.replace(document);
            }
        }
        read_anew.iter().for_each(|document| self.open_files.recheck_importers_of(document));
        if hints_changed && state.capabilities.inlay_hint.as_ref().is_some_and(|it| it.refresh_support == Some(true)) {
            let client = self.client.clone();
            worker::detach(async move { client.inlay_hint_refresh().await });
        }
    }

    async fn watch(self: Arc<Self>) {
        loop {
            time::sleep(LOOK_EVERY).await;
            let open_files = self.open_files.clone();
            let found = worker::run(move || projects(&open_files)).await;
            if found.is_ok_and(|found| found != self.state().projects) {
                self.refresh();
            }
            let open_files = self.open_files.clone();
            let stale = worker::run(move || open_files.stale_importers()).await.unwrap_or_default();
            self.open_files.recheck(|document| stale.iter().any(|stale| std::ptr::eq(&**stale, document)));
        }
    }

    fn share_editor_settings(&self) {
        let state = self.state();
        let settings = state.initial.iter().chain(&state.current).copied().collect();
        *self.open_files.editor_settings.lock().unwrap_or_else(PoisonError::into_inner) = settings;
    }

    fn adopt(&self, section: &Value) {
        self.state().current = self.read(section);
        self.share_editor_settings();
        self.refresh();
    }

    /// Skips a bad value, with a message. Other keys of the section belong to the editor's plug-in.
    fn read(&self, section: &Value) -> Vec<Setting> {
        let mut settings = Vec::new();
        let mut tables = vec![(String::new(), section)];
        while let Some((prefix, table)) = tables.pop() {
            for (name, value) in table.as_object().into_iter().flatten() {
                let key = format!("{prefix}{name}");
                // Lua writes an empty table as an empty list.
                let is_unset = value.is_null() || value.as_array().is_some_and(Vec::is_empty);
                if value.is_object() && Setting::is_table(&key) {
                    tables.push((key + ".", value));
                } else if Setting::is_ours(&key) && !is_unset {
                    match Setting::new(&key, value) {
                        Ok(setting) => settings.push(setting),
                        Err(cause) => self.complain(format!("mobilens ignores a setting of the editor: {cause}")),
                    }
                }
            }
        }
        settings
    }

    fn show_errors(&self, state: &mut State) {
        let errors = state.projects.values().filter_map(|project| project.clone().err());
        let errors: BTreeMap<_, _> = errors.map(|error| (error.path.clone(), error)).collect();
        let publish = |path, diagnostics| {
            let params = Url::from_file_path(path).map(|uri| PublishDiagnosticsParams::new(uri, diagnostics, None));
            params.map(|params| self.notices.send(Notice::Diagnostics(params)).ok()).ok();
        };
        state.errors.keys().filter(|path| !errors.contains_key(*path)).for_each(|path| publish(path, Vec::new()));
        for (path, error) in errors.iter().filter(|&(path, error)| state.errors.get(path) != Some(error)) {
            publish(path, vec![diagnostic(error, state.unit)]);
            if !state.errors.contains_key(path) {
                self.complain(format!("mobilens ignores a file of settings: {error}"));
            }
        }
        state.errors = errors;
    }

    fn complain(&self, message: String) {
        let (client, message) = (self.client.clone(), printable::escape(&message));
        worker::detach(async move { client.show_message(MessageType::ERROR, message).await });
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn settings(&self, uri: &Url) -> Settings {
        let project = self.projects.get(uri).into_iter().flatten().flatten();
        self.initial.iter().chain(&self.current).chain(project).copied().collect()
    }
}

fn projects(open_files: &OpenFiles) -> BTreeMap<Url, Project> {
    // The files are listed before any is read, so that no edit waits for the disk.
    let open: Vec<Url> = open_files.by_uri.iter().map(|file| file.key().clone()).collect();
    open.into_iter().map(|uri| (uri.clone(), project(&uri))).collect()
}

fn project(uri: &Url) -> Project {
    let Some(model) = uris::path(uri) else { return Ok(Vec::new()) };
    settings_file::for_model(&model)
        .map_err(|error| SettingsError { path: uris::seen_from(&model, &error.path), ..error })
}

fn diagnostic(error: &SettingsError, unit: Unit) -> Diagnostic {
    let lines = Lines::new(&error.text);
    let [start, end] = [error.range.start, error.range.end].map(|offset| lines.position(&error.text, offset, unit));
    Diagnostic {
        range: Range::new(Position::new(start.0, start.1), Position::new(end.0, end.1)),
        severity: Some(DiagnosticSeverity::ERROR),
        source: Some(SOURCE.into()),
        message: error.cause.clone(),
        ..Diagnostic::default()
    }
}
