//! Files that import others. The first of each list is the one that is checked.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{FILE, codes};
use crate::{
    Analysis, AnalysisHost, Calculus, Depth, Dialect, HintKinds, Imports, Loader, Options, TextRange, TextSize, Verdict,
};

type Files<'a> = &'a [(&'a str, &'a str)];

pub(super) struct Folder<'a>(pub Files<'a>);

impl Loader for Folder<'_> {
    fn identify(&mut self, path: &Path) -> PathBuf {
        path.to_str().unwrap().replace("sub/../", "").into()
    }

    fn read(&mut self, file: &Path) -> Result<(Arc<str>, Option<Dialect>), String> {
        let (_, text) = self.0.iter().find(|(path, _)| Path::new(path) == file).ok_or("there is no such file")?;
        Ok(((*text).into(), None))
    }
}

fn open(files: Files) -> (Analysis, Arc<Imports>) {
    let (path, text) = files[0];
    let imports = Arc::new(Imports::gather(text, Calculus::Pi, None, Some((Path::new(path), &mut Folder(files)))));
    let mut host = AnalysisHost::default();
    host.set_file_with_imports(FILE, text.into(), Calculus::Pi, Options::default(), imports.clone());
    (host.analysis(), imports)
}

/// The code and the message of each diagnostic, then each verdict.
fn outcome(files: Files) -> Vec<String> {
    let report = open(files).0.searched_report(FILE).unwrap();
    assert!(report.diagnostics.iter().all(|it| it.range.end() <= TextSize::of(files[0].1)));
    let diagnostics = report.diagnostics.iter().map(|it| format!("{}: {}", it.code.name(), it.message));
    diagnostics.chain(report.assertions.iter().map(|it| it.verdict.name().to_owned())).collect()
}

fn kinds(files: Files) -> Vec<String> {
    outcome(files).iter().map(|line| line.split(':').next().unwrap().to_owned()).collect()
}

fn written(imports: &Imports, range: TextRange) -> Option<(&str, &str)> {
    let (position, range) = imports.locate(range)?;
    let file = &imports.files()[position];
    Some((file.name.to_str()?, &file.text[range]))
}

const SEND: &str = "Send(c) := new key.c<key>;";

#[test]
fn imports_are_relative_and_transitive_and_bring_a_file_in_once() {
    let files = [
        ("a.pi", "import \"sub/b.pi\"; import \"c.pi\"; B | Send(hidden); assert secret key;"),
        ("sub/b.pi", "import \"../c.pi\"; B := hidden(x); Spare := new s.net<s>;"),
        ("c.pi", "private hidden, idle; public net; Send(c) := new key.c<key>;"),
    ];
    assert_eq!(outcome(&files), ["proved"]);
}

#[test]
fn the_system_the_assertions_and_closed_stay_behind() {
    let library = ("b.pi", "Send(c) := new key.c<key>; closed; new own.net<own>; assert secret own;");
    assert_eq!(kinds(&[("a.pi", "import \"b.pi\"; Send(net);"), library]), ["leak"]);
    assert_eq!(open(&[("a.pi", "import \"b.pi\"; A := 0;"), library]).0.systems(FILE).unwrap(), [Some("A".into())]);
}

#[test]
fn a_definition_that_only_an_import_calls_is_still_analysed() {
    assert_eq!(kinds(&[("a.pi", "import \"b.pi\"; A := new k.net<k>;"), ("b.pi", "B := A;")]), ["leak"]);
}

#[test]
fn a_finding_stands_at_the_import_and_can_be_allowed_in_either_file() {
    let main = "import \"b.pi\";\nSend(net);";
    let (analysis, imports) = open(&[("a.pi", main), ("b.pi", SEND)]);
    let leak = analysis.searched_report(FILE).unwrap().diagnostics.remove(0);
    assert_eq!(&main[leak.range], "\"b.pi\"");
    assert_eq!(written(&imports, leak.related[0].range), Some(("b.pi", "c<key>")));
    assert!(leak.trace.as_ref().unwrap().steps[0].message.contains("line 1 of b.pi"));
    assert!(analysis.replay(FILE, &leak).unwrap().is_ok());

    let allowed = |text: &str| format!("// mobilens: allow leak\n{text}");
    assert_eq!(outcome(&[("a.pi", &allowed(main)), ("b.pi", SEND)]), [""; 0]);
    assert_eq!(outcome(&[("a.pi", main), ("b.pi", &allowed(SEND))]), [""; 0]);
    let library = "// mobilens: allow-file leak\nB := 0;";
    assert_eq!(kinds(&[("a.pi", "import \"b.pi\"; new k.net<k>;"), ("b.pi", library)]), ["leak"]);
}

#[test]
fn a_bad_import_is_an_error_and_nothing_is_proved() {
    let main = ("a.pi", "import \"b.pi\"; new k.0; assert secret k;");
    let fails = |others: Files, message: &str| {
        let outcome = outcome(&[&[main], others].concat());
        assert!(outcome[0].starts_with("import: ") && outcome[0].contains(message), "{outcome:?}");
        assert_eq!(outcome[1..], [Verdict::Unknown.name()]);
    };
    fails(&[], "`b.pi` cannot be imported: there is no such file.");
    fails(&[("b.pi", "import \"a.pi\";")], "`a.pi` imports `b.pi`, which imports `a.pi`.");
    fails(&[("b.pi", "import \"b.pi\";")], "`b.pi` imports itself.");
    fails(&[("b.pi", "import \"\";")], "names no file");
    fails(&[("b.pi", "import \"c.amb\";")], "`c.amb` is not a `.pi` file");
    fails(&[("b.pi", "\nB := a<.;\nC := ;")], "On line 2 of b.pi: ");
    fails(&[("b.pi", "B(x) := B;")], "On line 1 of b.pi: ");
    assert_eq!(codes("import \"b.pi\"; 0"), ["import"]);
}

#[test]
fn files_share_one_scope() {
    assert_eq!(kinds(&[("a.pi", "import \"b.pi\"; A := 0; A;"), ("b.pi", "A := 0;")]), ["duplicate"]);
}

#[test]
fn a_macro_of_one_dialect_leaves_the_definitions_of_another_lexical() {
    let main = "import \"b.pi\"; Tell := c<>; new c.(Tell | c().@heard tau); assert unreachable @heard;";
    let kinds = kinds(&[("a.pi", main), ("b.pi", "// mobilens: dialect pi-sa\nM := 0;")]);
    assert_eq!(kinds.last().unwrap(), "proved", "{kinds:?}");
}

#[test]
fn navigation_and_rename_cross_files() {
    let main = "import \"b.pi\"; Send(net);";
    let (analysis, imports) = open(&[("a.pi", main), ("b.pi", "Send(c) := c<net>; Other := Send(net);")]);
    let call = TextSize::new(main.find("Send").unwrap() as u32);
    assert_eq!(written(&imports, analysis.goto_definition(FILE, call).unwrap()[0].focus), Some(("b.pi", "Send")));
    assert_eq!(written(&imports, analysis.goto_definition(FILE, 9.into()).unwrap()[0].focus), Some(("b.pi", "")));
    assert_eq!(analysis.references(FILE, call).unwrap().len(), 3);
    assert_eq!(analysis.highlights(FILE, call).unwrap().len(), 1);
    assert_eq!(analysis.rename(FILE, call, "Give").unwrap().unwrap().len(), 3);
    assert!(analysis.rename(FILE, call, "Other").unwrap().is_err());
    let refusal = analysis.rename(FILE, call + TextSize::new(5), "c").unwrap().unwrap_err();
    assert!(refusal.to_string().contains("line 1 of b.pi"), "{refusal}");
}

#[test]
fn what_is_drawn_on_a_file_stays_within_it_while_it_is_typed() {
    let main = "import \"b.pi\";\nnew d.(Send(net) | Send(d) | d(x).x<>); assert secret key;";
    for cut in 0..=main.len() {
        let (analysis, _) = open(&[("a.pi", &main[..cut]), ("b.pi", "public net;\nSend(c) := new key.@l c<key>; 0")]);
        let (end, kinds) = (TextSize::new(cut as u32), HintKinds { counts: true, origins: true });
        let own = TextRange::up_to(end);
        let mut ranges: Vec<_> =
            analysis.semantic_tokens(FILE, Depth::Analysis).unwrap().iter().map(|it| it.range).collect();
        ranges.extend(analysis.symbols(FILE).unwrap().iter().map(|it| it.range));
        ranges.extend(analysis.inlay_hints(FILE, own, kinds).unwrap().iter().map(|it| TextRange::empty(it.offset)));
        ranges.extend(
            analysis.fixes(FILE, own, Depth::Analysis).unwrap().iter().flat_map(|it| &it.edits).map(|it| it.range),
        );
        ranges.extend(analysis.format(FILE).unwrap().iter().map(|it| it.range));
        ranges.extend(analysis.hover(FILE, end).unwrap().map(|it| it.range));
        ranges.extend(analysis.completions(FILE, end).unwrap().map(|it| it.range));
        assert!(ranges.iter().all(|&range| own.contains_range(range)), "{}", &main[..cut]);
    }
}
