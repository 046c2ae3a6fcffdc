//! The flags that several commands share.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use mobilens_ide::{Calculus, Dialect, Effort};

use crate::workspace::settings::{EFFORTS, Setting, Settings, dialects};
use crate::workspace::settings_file;

#[derive(clap::Args, Default)]
pub struct Flags {
    /// Assume that there is no context, as if each file said `closed;`
    #[arg(long)]
    closed: bool,
    #[command(flatten)]
    dialect: DialectFlag,
    /// Multiply the budget for proving
    #[arg(long, value_name = "FACTOR", value_parser = effort)]
    prove_effort: Option<Effort>,
    /// Multiply the budget for searching
    #[arg(long, value_name = "FACTOR", value_parser = effort)]
    search_effort: Option<Effort>,
}

#[derive(clap::Args, Default)]
pub struct DialectFlag {
    /// The dialect of .pi files that name none
    #[arg(id = "dialect", long, value_name = "DIALECT", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(dialects()))]
    name: Option<String>,
}

/// `SEVERAL` says whether the command takes several files, which changes the help.
#[derive(clap::Args)]
pub struct CalculusFlag<const SEVERAL: bool> {
    #[arg(id = "calculus", long, value_name = "CALCULUS", ignore_case = true, value_parser = calculus_parser())]
    #[arg(help = match SEVERAL {
        true => "The calculus of standard input, and of files whose extension names none",
        false => "The calculus of standard input, or of a file whose extension names none",
    })]
    pub fallback: Option<Calculus>,
}

fn calculus_parser() -> impl TypedValueParser<Value = Calculus> {
    PossibleValuesParser::new(Calculus::ALL.map(Calculus::extension))
        .try_map(|name| Calculus::from_extension(&name).ok_or("there is no such calculus"))
}

impl DialectFlag {
    /// Gives `None` without the flag, and `Some(None)` if the flag asks for detection.
    pub fn choice(&self) -> Option<Option<Dialect>> {
        self.name.as_deref().map(Dialect::from_name)
    }
}

impl Flags {
    /// These flags over the `mobilens.toml` of a model. Standard input has that of the current folder.
    pub fn settings(&self, model: Option<&Path>) -> Result<Settings, String> {
        let project = settings_file::for_model(model.unwrap_or(Path::new("-"))).map_err(|error| error.to_string())?;
        let flags = [
            self.closed.then_some(Setting::Closed(true)),
            self.dialect.choice().map(Setting::Dialect),
            self.prove_effort.map(Setting::ProveEffort),
            self.search_effort.map(Setting::SearchEffort),
        ];
        Ok(project.into_iter().chain(flags.into_iter().flatten()).collect())
    }

    /// The flags as they are typed, each after a space.
    pub fn words(&self) -> String {
        let words = [
            self.closed.then(|| " --closed".to_owned()),
            self.dialect.name.as_ref().map(|name| format!(" --dialect {name}")),
            self.prove_effort.map(|effort| format!(" --prove-effort {}", effort.factor())),
            self.search_effort.map(|effort| format!(" --search-effort {}", effort.factor())),
        ];
        words.into_iter().flatten().collect()
    }
}

fn effort(text: &str) -> Result<Effort, String> {
    text.parse().ok().and_then(Effort::new).ok_or_else(|| format!("expected {EFFORTS}"))
}
