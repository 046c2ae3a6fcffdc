//! Each stage on its own, in this process and on one thread.

use std::collections::HashSet;

use mobilens_ide::{AnalysisHost, FileId, Options};
use mobilens_prove::{Budget, prove};

use crate::families::ISLANDS;
use crate::measure::{over_files, repeat, row, table, timed};
use crate::{Inputs, Model, Target, editor};

pub fn report(inputs: &Inputs, _: &mut Vec<Target>) {
    let folders = inputs
        .folders
        .iter()
        .map(|folder| row(&folder.name, over_files(folder.models.iter().map(|model| repeat(50, || stages(model))))));
    let edited = ISLANDS.write(editor::ISLAND_COUNT, inputs.scratch.path());
    let models = inputs.families.iter().map(|[_, large]| large).chain([&edited]);
    let families = models.map(|model| row(&model.name, repeat(2_000, || stages(model))));
    let head = ["Model", "Resolve", "Lower", "Split", "Flow and counting", "All of proving", "Search"];
    table("Stages, ms", &head, folders.chain(families));
}

fn stages(model: &Model) -> [f64; 6] {
    let parse = mobilens_syntax::parse(&model.text, model.calculus);
    let (resolve, resolved) = timed(|| mobilens_resolve::resolve(&parse, model.calculus));
    let (lower, systems) = timed(|| mobilens_lower::lower(&resolved.program, mobilens_lower::Options::default()));
    let mut parts = HashSet::<_, rustc_hash::FxBuildHasher>::default();
    let (split, ()) = timed(|| systems.iter().for_each(|system| _ = system.model.split(|part| _ = parts.insert(part))));
    let prove_all = |budget| timed(|| Vec::from_iter(parts.iter().map(|part| prove(part, budget, &|| ())))).0;
    let (flow, all) = (
        prove_all(Budget { sessions: 0, copies: 0, exact: 0, clauses: 0, universal: 0, ..Budget::default() }),
        prove_all(Budget::default()),
    );

    let (mut host, file) = (AnalysisHost::default(), FileId(0));
    host.set_file(file, model.text.as_str().into(), model.calculus, Options::default());
    let analysis = host.analysis();
    analysis.report(file).unwrap();
    let (search, _) = timed(|| analysis.has_doubts(file).unwrap().then(|| analysis.searched_report(file)));
    [resolve, lower, split, flow, all, search]
}
