//! The queries: text -> tree -> program -> systems -> parts -> facts -> answers -> report.
//!
//! Two of them stop an edit from going further. [`program`] has no positions or spellings, so comments, layout and
//! renamings end there. A part is identified by its model, so one that an edit leaves equal keeps its facts.

mod copies;
mod parallel;
mod proving;
mod searching;

use std::sync::Arc;

use mobilens_lower::System;
use mobilens_resolve::{Finding, LabelId, ProcessId, Program, Source};
use mobilens_syntax::{Calculus, Parse};
use rustc_hash::FxHashMap;

use self::proving::{flow_facts, joined_facts};
use crate::Options;
use crate::analysed::{Analysed, AnalysedSystem};
use crate::document::Document;
use crate::imports::{Imports, Joined};
use crate::parts::Division;
use crate::schedule::Answers;

pub use self::parallel::ANALYSIS_STACK;

pub use self::copies::LazyCopies;
pub use self::searching::{has_doubts, joined_answers};

#[salsa::db]
#[derive(Clone, Default)]
pub struct Database {
    storage: salsa::Storage<Self>,
    /// Of this handle alone. A memoised query sees only a [`Db`], so it cannot depend on it.
    pub haste: Haste,
}

/// What [`analysed`] and [`searched`] do without, so as not to wait.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Haste {
    #[default]
    None,
    /// What a proof did not need to know of single copies.
    SkipCopies,
    /// All stages after flow and counting.
    FlowOnly,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
pub trait Db: salsa::Database {
    /// A handle for another thread.
    fn fork(&self) -> Database;
}

#[salsa::db]
impl Db for Database {
    fn fork(&self) -> Database {
        self.clone()
    }
}

impl Database {
    /// One that tells which queries run.
    pub fn observed(observer: impl Fn(salsa::Event) + Send + Sync + 'static) -> Self {
        Self { storage: salsa::Storage::new(Some(Box::new(observer))), haste: Haste::None }
    }
}

#[salsa::input]
pub struct File {
    pub text: Arc<str>,
    #[returns(copy)]
    pub calculus: Calculus,
    #[returns(copy)]
    pub options: Options,
    #[default]
    pub imports: Arc<Imports>,
}

/// The file with its names resolved. It runs no analysis.
pub fn document(db: &dyn Db, file: File) -> Document<'_> {
    let Resolved { program, source, findings, labels } = resolved(db, file);
    Document {
        text: file.text(db),
        parse: parse(db, file),
        imports: file.imports(db),
        joined: joined(db, file).as_ref(),
        program,
        source,
        findings,
        labels,
        options: file.options(db),
    }
}

/// The file with the facts of all its systems.
pub fn analysed(db: &Database, file: File) -> Analysed<'_> {
    with_results(db, file, db.haste, &[])
}

/// The same, with what the search makes of their doubts.
pub fn searched(db: &Database, file: File) -> Analysed<'_> {
    with_results(db, file, db.haste, if db.haste == Haste::FlowOnly { &[] } else { joined_answers(db, file) })
}

pub fn proved(db: &dyn Db, file: File) -> Analysed<'_> {
    with_results(db, file, Haste::None, &[])
}

pub fn with_results<'db>(db: &'db dyn Db, file: File, haste: Haste, answers: &'db [Option<Answers>]) -> Analysed<'db> {
    let facts = if haste == Haste::FlowOnly { flow_facts(db, file) } else { joined_facts(db, file) };
    let systems = systems(db, file).iter().zip(facts).enumerate().map(|(index, (system, facts))| AnalysedSystem {
        root: system.root,
        model: &system.model,
        map: &system.map,
        over_budget: system.over_budget,
        facts,
        copies: LazyCopies { db, file, haste },
        answers: answers.get(index).and_then(Option::as_ref),
    });
    Analysed::new(document(db, file).whole(), systems.collect(), db)
}

#[salsa::tracked(no_eq)]
fn parse(db: &dyn Db, file: File) -> Parse {
    mobilens_syntax::parse_as(file.text(db), file.calculus(db), file.options(db).dialect)
}

#[salsa::tracked(no_eq)]
fn joined(db: &dyn Db, file: File) -> Option<Joined> {
    file.imports(db).join(file.text(db), parse(db, file))
}

struct Resolved {
    program: Arc<Program>,
    source: Source,
    findings: Vec<Finding>,
    labels: FxHashMap<ProcessId, LabelId>,
}

#[salsa::tracked(no_eq)]
fn resolved(db: &dyn Db, file: File) -> Resolved {
    let own = parse(db, file);
    let whole = joined(db, file).as_ref().map_or(own, |joined| &joined.parse);
    let mobilens_resolve::Resolved { program, source, findings } =
        mobilens_resolve::resolve_with_imports(whole, file.calculus(db), own.syntax().text_range().end());
    let labels = program.labels.iter().flat_map(|(id, label)| label.places.iter().map(move |&place| (place, id)));
    Resolved { labels: labels.collect(), program: Arc::new(program), source, findings }
}

#[salsa::tracked]
fn program(db: &dyn Db, file: File) -> Arc<Program> {
    resolved(db, file).program.clone()
}

#[salsa::tracked(no_eq)]
fn systems(db: &dyn Db, file: File) -> Vec<System> {
    mobilens_lower::lower(program(db, file), mobilens_lower::Options { closed: file.options(db).closed, budget: None })
}

#[salsa::tracked(no_eq)]
fn division(db: &dyn Db, file: File) -> Division {
    Division::of(systems(db, file).iter().map(|system| &system.model))
}
