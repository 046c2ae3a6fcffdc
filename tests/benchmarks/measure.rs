//! Timing, and printing tables.

use std::process::{Command, Output};
use std::time::{Duration, Instant};
use std::{fmt, fs};

const FEWEST_RUNS: usize = 3;
const MOST_RUNS: usize = 21;

/// Times in milliseconds. It prints as "median / slowest".
#[derive(Default)]
pub struct Sample(Vec<f64>);

impl Sample {
    pub fn median(&self) -> f64 {
        self.0[self.0.len() / 2]
    }
}

impl FromIterator<f64> for Sample {
    fn from_iter<I: IntoIterator<Item = f64>>(times: I) -> Self {
        let mut times = Vec::from_iter(times);
        times.sort_by(f64::total_cmp);
        Self(times)
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} / {}", number(self.median()), number(self.0[self.0.len() - 1]))
    }
}

/// Repeats a run that takes several times, for about `milliseconds`. Taking them in turn spreads the noise evenly.
pub fn repeat<const N: usize>(milliseconds: u64, mut run: impl FnMut() -> [f64; N]) -> [Sample; N] {
    let (start, allowed) = (Instant::now(), Duration::from_millis(milliseconds));
    let mut runs = vec![run()];
    // One run that takes far longer than that is not short enough for noise to matter.
    while runs.len() < MOST_RUNS && start.elapsed() < allowed * if runs.len() < FEWEST_RUNS { 10 } else { 1 } {
        runs.push(run());
    }
    std::array::from_fn(|column| runs.iter().map(|run| run[column]).collect())
}

/// From the samples of several files, a sample of their medians.
pub fn over_files<const N: usize>(files: impl Iterator<Item = [Sample; N]>) -> [Sample; N] {
    let files = Vec::from_iter(files);
    std::array::from_fn(|column| files.iter().map(|file| file[column].median()).collect())
}

/// The result is freed off the clock.
pub fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (start.elapsed().as_secs_f64() * 1e3, result)
}

/// From the start of the process to its end.
pub fn timed_process(command: &mut Command) -> (f64, Output) {
    timed(|| command.output().unwrap_or_else(|error| panic!("{command:?}: {error}")))
}

/// In MiB. A process that this one starts would inherit its peak, so GNU time stands between them.
pub fn peak_memory(command: &Command) -> f64 {
    let mut time = Command::new("time");
    time.arg("--format=%M").arg(command.get_program()).args(command.get_args());
    time.current_dir(command.get_current_dir().unwrap_or(".".as_ref()));
    let errors = String::from_utf8(timed_process(&mut time).1.stderr).unwrap();
    errors.lines().last().unwrap().parse::<f64>().unwrap() / 1024.0
}

pub fn system_field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(format!("/proc/{file}")).ok()?;
    Some(text.lines().find(|line| line.starts_with(name))?.split_once(':')?.1.trim().to_owned())
}

pub fn kibibytes(file: &str, name: &str) -> f64 {
    system_field(file, name).unwrap().trim_end_matches(" kB").parse().unwrap()
}

/// With two significant digits, or else whole.
pub fn number(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 10.0) + usize::from(value < 1.0))
}

pub fn table(title: &str, head: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
    println!("\n### {title}\n\n| {} |\n|{}", head.join(" | "), "---|".repeat(head.len()));
    rows.into_iter().for_each(|row| println!("| {} |", row.join(" | ")));
}

pub fn row(name: &str, cells: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    std::iter::once(name.to_owned()).chain(cells.into_iter().map(|cell| cell.to_string())).collect()
}
