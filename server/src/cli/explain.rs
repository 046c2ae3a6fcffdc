//! `mobilens explain`: prints what the manual says about a diagnostic code or a kind of assertion.

use std::io;
use std::process::ExitCode;

use mobilens_ide::Code;

use super::output::print;
use super::status::Status;
use crate::presentation::{manual, suggest};

#[derive(clap::Args)]
pub struct Arguments {
    /// A diagnostic code such as `leak`, or a kind of assertion such as `progress`. Without it, all are listed
    #[arg(value_name = "WORD")]
    word: Option<String>,
}

pub fn run(arguments: Arguments) -> io::Result<ExitCode> {
    print(&match arguments.word {
        Some(word) => sections(&word.to_lowercase()).map_err(io::Error::other)?,
        None => index(),
    })?;
    Ok(Status::Passed.into())
}

/// `unreachable` is a code and an assertion, and gets both sections.
fn sections(word: &str) -> Result<String, String> {
    let section = |name: &str, kind: &str, text: String| format!("# {name} ({kind})\n\n{text}\n");
    let code = Code::from_name(word).map(|it| section(it.name(), it.default_severity().name(), manual::section(it)));
    let keyword = manual::assertions().find(|keyword| *keyword == word.replace('-', "_"));
    let assertion = keyword.map(|it| section(it, "assertion", manual::assertion(it)));
    code.into_iter().chain(assertion).reduce(|one, other| format!("{one}\n{other}")).ok_or_else(|| {
        let guess = suggest::did_you_mean(word, Code::ALL.iter().map(|code| code.name()).chain(manual::assertions()));
        let advice = guess.unwrap_or_else(|| "`mobilens explain` lists them".into());
        format!("`{word}` is not a diagnostic code or a kind of assertion; {advice}")
    })
}

fn index() -> String {
    let codes = Code::ALL.iter().map(|&it| (it.name(), it.default_severity().name(), manual::summary(it)));
    let assertions = manual::assertions().map(|it| (it, "assert", manual::first_sentence(&manual::assertion(it))));
    let rows: Vec<_> = codes.chain(assertions).collect();
    let width = rows.iter().map(|row| row.0.len()).max().unwrap_or_default();
    rows.iter().map(|(name, kind, summary)| format!("{name:width$}  {kind:7}  {summary}\n")).collect()
}
