//! The settings. Flags, `mobilens.toml` and the editor each give a list of [`Setting`]s, and a later one wins.

use mobilens_ide::{Code, Dialect, Effort, Options, Severity};
use serde_json::Value;

use crate::presentation::suggest::{self, did_you_mean};

/// The value of `dialect` that leaves it to be detected.
const DETECT: &str = "auto";
pub const EFFORTS: &str = "a number from 0.01 to 100";

/// The settings that hold for one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub options: Options,
    pub inlay_hints: InlayHints,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InlayHints {
    pub counts: bool,
    pub origins: bool,
}

impl Default for InlayHints {
    fn default() -> Self {
        Self { counts: true, origins: true }
    }
}

/// One key with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Closed(bool),
    Dialect(Option<Dialect>),
    Search(bool),
    ProveEffort(Effort),
    SearchEffort(Effort),
    Severity(Code, Option<Severity>),
    CountHints(bool),
    OriginHints(bool),
}

const KEYS: [&str; 8] = [
    "closed",
    "dialect",
    "search",
    "effort.prove",
    "effort.search",
    "severity.CODE",
    "inlayHints.counts",
    "inlayHints.origins",
];

impl FromIterator<Setting> for Settings {
    fn from_iter<I: IntoIterator<Item = Setting>>(weakest_first: I) -> Self {
        let Self { mut options, mut inlay_hints } = Self::default();
        for setting in weakest_first {
            match setting {
                Setting::Closed(closed) => options.closed = closed,
                Setting::Dialect(dialect) => options.dialect = dialect,
                Setting::Search(search) => options.search = search,
                Setting::ProveEffort(effort) => options.prove_effort = effort,
                Setting::SearchEffort(effort) => options.search_effort = effort,
                Setting::Severity(code, severity) => options.severities.set(code, severity),
                Setting::CountHints(shown) => inlay_hints.counts = shown,
                Setting::OriginHints(shown) => inlay_hints.origins = shown,
            }
        }
        Self { options, inlay_hints }
    }
}

impl Setting {
    /// `key` has a dot after the name of each table.
    pub fn new(key: &str, value: &Value) -> Result<Self, String> {
        let expected = |what: &str| format!("`{key}` must be {what}");
        let switch = || value.as_bool().ok_or_else(|| expected("true or false"));
        let effort = || value.as_f64().and_then(Effort::new).ok_or_else(|| expected(EFFORTS));
        match key {
            "closed" => switch().map(Self::Closed),
            "search" => switch().map(Self::Search),
            "effort.prove" => effort().map(Self::ProveEffort),
            "effort.search" => effort().map(Self::SearchEffort),
            "inlayHints.counts" => switch().map(Self::CountHints),
            "inlayHints.origins" => switch().map(Self::OriginHints),
            "dialect" => match value.as_str().map(|name| (name, Dialect::from_name(name))) {
                Some((DETECT, dialect) | (_, dialect @ Some(_))) => Ok(Self::Dialect(dialect)),
                _ => Err(expected(&one_of(dialects()))),
            },
            _ if Self::is_table(key) => Err(expected("a table")),
            _ => match key.strip_prefix("severity.") {
                Some(code) => severity(code, value),
                None => Err(match did_you_mean(key, KEYS) {
                    Some(guess) => format!("`{key}` is not a setting; {guess}"),
                    None => format!("`{key}` is not a setting; there are {}", KEYS.join(", ")),
                }),
            },
        }
    }

    pub fn is_table(key: &str) -> bool {
        KEYS.iter().any(|known| known.split_once('.').is_some_and(|(table, _)| table == key))
    }

    /// Whether the key is a setting or lies in one of their tables.
    pub fn is_ours(key: &str) -> bool {
        KEYS.iter().any(|known| known.split('.').next() == key.split('.').next())
    }
}

fn severity(name: &str, value: &Value) -> Result<Setting, String> {
    let levels = [Some(Severity::Error), Some(Severity::Warning), Some(Severity::Info), Some(Severity::Hint), None];
    let spelling = |level: Option<Severity>| level.map_or("off", Severity::name);
    let code = suggest::code(name)?;
    match levels.into_iter().find(|&level| value == spelling(level)) {
        None => Err(format!("`severity.{name}` must be {}", one_of(levels.map(spelling)))),
        Some(level) if code.default_severity() == Severity::Error && level != Some(Severity::Error) => {
            Err(format!("`{name}` is an error, and cannot be lowered"))
        }
        Some(level) => Ok(Setting::Severity(code, level)),
    }
}

fn one_of(words: impl IntoIterator<Item = &'static str>) -> String {
    format!("one of \"{}\"", Vec::from_iter(words).join("\", \""))
}

/// The values of `dialect`.
pub fn dialects() -> impl Iterator<Item = &'static str> {
    [DETECT].into_iter().chain(Dialect::ALL.map(Dialect::name))
}
