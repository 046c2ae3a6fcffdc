//! Runs `mobilens` in a temporary folder.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const LEAK: &str = "new key.net<key>;\n";

pub struct Folder(pub TempDir);

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(path, text)| folder.write(path, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// With a file as standard input.
    pub fn pipe(&self, name: &str, arguments: &str) -> Outcome {
        Outcome::of(self.command(arguments).stdin(fs::File::open(self.path(name)).unwrap()))
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mobilens"));
        command
            .current_dir(&self.0)
            .args(arguments.split_whitespace())
            .env_remove("CLICOLOR_FORCE")
            .env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    pub fn check(&self, arguments: &str) -> Outcome {
        self.run(&format!("check {arguments}"))
    }

    /// The JSON of the first file.
    pub fn checked(&self, arguments: &str) -> Value {
        self.run(&format!("check --format json {arguments}")).json()["files"][0].take()
    }

    /// Such as `warning[leak]`.
    pub fn findings(&self, arguments: &str) -> Vec<String> {
        let show = |it: &Value| format!("{}[{}]", it["severity"].as_str().unwrap(), it["code"].as_str().unwrap());
        self.checked(arguments)["diagnostics"].as_array().unwrap().iter().map(show).collect()
    }
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    /// The exit status, and the output followed by the errors.
    pub fn printed(self) -> (i32, String) {
        (self.status, self.stdout + &self.stderr)
    }

    pub fn screen(&self) -> String {
        format!("{}{}[exit {}]", self.stderr, self.stdout, self.status)
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {}", self.stderr))
    }

    pub fn files(&self) -> Vec<Value> {
        self.json()["files"].as_array().unwrap().clone()
    }

    pub fn paths(&self) -> Vec<String> {
        self.files().iter().map(|file| file["path"].as_str().unwrap().replace('\\', "/")).collect()
    }
}
