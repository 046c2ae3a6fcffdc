//! `mobilens.toml`.

use std::fmt;
use std::fs::{self, File};
use std::io::Read;
use std::ops::Range;
use std::path::{self, Path, PathBuf};

use serde_json::Value;
use toml::de::{DeTable, DeValue};

use super::encoding;
use super::lines::Lines;
use super::settings::Setting;

const NAME: &str = "mobilens.toml";
/// Real settings take a few lines. The limit only keeps a wrong file from filling the memory.
const MAX_SIZE: usize = 1 << 20;

/// Why a file of settings cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingsError {
    pub path: PathBuf,
    pub text: String,
    pub range: Range<usize>,
    pub cause: String,
}

type ParseError = (Range<usize>, String);

/// What the nearest file above a model sets, if there is one.
pub fn for_model(model: &Path) -> Result<Vec<Setting>, SettingsError> {
    let model = path::absolute(model).unwrap_or_else(|_| model.into());
    // The folders above `a/../b` are not those that it spells.
    let folder = model.parent().map(|folder| fs::canonicalize(folder).unwrap_or_else(|_| folder.into()));
    let mut candidates = folder.iter().flat_map(|folder| folder.ancestors()).map(|folder| folder.join(NAME));
    let Some(path) = candidates.find(|path| path.is_file()) else { return Ok(Vec::new()) };
    let (text, settings) = match read(&path) {
        Ok(text) => (text.clone(), parse(&text)),
        Err(cause) => (String::new(), Err((0..0, cause))),
    };
    settings.map_err(|(range, cause)| SettingsError { path, text, range, cause })
}

fn read(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_SIZE as u64 + 1).read_to_end(&mut bytes));
    if read.map_err(|error| format!("cannot read it: {error}"))? > MAX_SIZE {
        return Err(format!("it is larger than {} MiB", MAX_SIZE >> 20));
    }
    let (text, _) = encoding::decode(&bytes).map_err(|problem| format!("cannot read it at {problem}"))?;
    // TOML has no lone CR.
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn parse(text: &str) -> Result<Vec<Setting>, ParseError> {
    let table = DeTable::parse(text)
        .map_err(|error| (error.span().unwrap_or_default(), format!("this is not TOML: {}", error.message())))?;
    let mut settings = Vec::new();
    collect("", table.get_ref(), &mut settings)?;
    Ok(settings)
}

fn collect(prefix: &str, table: &DeTable, settings: &mut Vec<Setting>) -> Result<(), ParseError> {
    for (name, value) in table {
        let key = format!("{prefix}{}", name.get_ref());
        let value = match value.get_ref() {
            DeValue::Table(inner) if Setting::is_table(&key) => {
                collect(&format!("{key}."), inner, settings)?;
                continue;
            }
            DeValue::String(word) => word.as_ref().into(),
            DeValue::Boolean(switch) => (*switch).into(),
            DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix()).ok().into(),
            DeValue::Float(number) => number.as_str().parse::<f64>().ok().into(),
            _ => Value::Null,
        };
        settings.push(Setting::new(&key, &value).map_err(|cause| (name.span(), cause))?);
    }
    Ok(())
}

impl fmt::Display for SettingsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = Lines::new(&self.text).place(&self.text, self.range.start);
        write!(f, "{}:{line}:{column}: {}", self.path.display(), self.cause)
    }
}
