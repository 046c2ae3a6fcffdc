//! Prints the tables of `docs/performance.md`. Start it with `tests/benchmarks/run`.
//!
//! An argument is the name of a section to run alone, or a folder of models to measure as one more row.
#![allow(clippy::print_stdout, clippy::unwrap_used)]

mod check;
#[allow(dead_code, reason = "the protocol tests use the rest")]
#[path = "../lsp/client.rs"]
mod client;
mod editor;
mod families;
mod measure;
mod spin;
mod stages;

use std::fs;
use std::path::{Path, PathBuf};

use mobilens_ide::Calculus;

use self::families::{FAMILIES, LARGE, SMALL};
use self::measure::table;

/// The same as in the binary.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Section = fn(&Inputs, &mut Vec<Target>);

const SECTIONS: [(&str, Section); 6] = [
    ("check", check::report),
    ("stages", stages::report),
    ("latency", editor::report_latency),
    ("edits", editor::report_edits),
    ("memory", editor::report_memory),
    ("spin", spin::report),
];

struct Inputs {
    folders: Vec<Folder>,
    /// Each family at the small and the large size.
    families: Vec<[Model; 2]>,
    scratch: tempfile::TempDir,
}

struct Folder {
    name: String,
    models: Vec<Model>,
}

struct Model {
    name: String,
    path: PathBuf,
    text: String,
    calculus: Calculus,
}

/// What is compared, the goal, and the figure.
type Target = [String; 3];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let (sections, folders): (Vec<_>, Vec<_>) =
        arguments.iter().partition(|&it| SECTIONS.iter().any(|(name, _)| name == it));
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).unwrap();
    let scratch = tempfile::tempdir().unwrap();
    let inputs = Inputs {
        folders: ["examples", "tests/models"]
            .into_iter()
            .chain(folders.iter().map(|it| it.as_str()))
            .map(folder)
            .collect(),
        families: FAMILIES.iter().map(|family| [SMALL, LARGE].map(|size| family.write(size, scratch.path()))).collect(),
        scratch,
    };

    println!("Measured on {}.", hardware());
    let mut targets = Vec::new();
    for (_, run) in SECTIONS.iter().filter(|(name, _)| sections.is_empty() || sections.iter().any(|it| it == name)) {
        run(&inputs, &mut targets);
    }
    table("Targets", &["What", "Target", "Measured"], targets.into_iter().map(Vec::from));
}

fn folder(name: &str) -> Folder {
    let (mut pending, mut models) = (vec![PathBuf::from(name)], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            models.extend(Model::read(&path));
        }
    }
    assert!(!models.is_empty(), "`{name}` is neither a section nor a folder of models");
    Folder { name: format!("`{name}` ({} files)", models.len()), models }
}

impl Model {
    fn read(path: &Path) -> Option<Self> {
        let calculus = Calculus::from_extension(path.extension()?.to_str()?)?;
        let name = path.file_name()?.to_string_lossy().into_owned();
        Some(Self { name, path: path.to_owned(), text: fs::read_to_string(path).ok()?, calculus })
    }
}

fn hardware() -> String {
    let processor = measure::system_field("cpuinfo", "model name").unwrap_or_else(|| "an unnamed processor".into());
    let memory = measure::kibibytes("meminfo", "MemTotal") / f64::from(1 << 20);
    format!("{processor}, {} cores, {memory:.0} GiB, Linux", std::thread::available_parallelism().unwrap())
}
