//! Files that were written for other tools.

use std::path::Path;
use std::sync::Arc;

use expect_test::expect;

use super::imports::Folder;
use super::{FILE, check};
use crate::{AnalysisHost, Calculus, Imports, Options};

/// The diagnostics of `text`, beside which there is one more file.
fn importing(text: &str, library: (&str, &str)) -> Vec<String> {
    let imports = Imports::gather(text, Calculus::Pi, None, Some((Path::new("main.pi"), &mut Folder(&[library]))));
    let mut host = AnalysisHost::default();
    host.set_file_with_imports(FILE, text.into(), Calculus::Pi, Options::default(), Arc::new(imports));
    host.analysis()
        .report(FILE)
        .unwrap()
        .diagnostics
        .iter()
        .map(|it| format!("{}: {}", it.code.name(), it.title))
        .collect()
}

#[test]
fn another_language_gets_one_info() {
    check(
        "% Sums.\nimport util.\nmain => X = 1, Y = f(X), println(Y).\n",
        expect![[r#"
        info[foreign] Another language
          This looks like a Picat program, not a model, so it is not checked.
          1:1 «%»
          hint: If it is a model, add the line `// mobilens: dialect native` to see its errors.
    "#]],
    );
    check(
        "/*spi*/ directive sample 1.0\nnew c@1.0 : chan\nrun !c",
        expect![[r#"
        info[foreign] Another language
          This looks like a SPiM program, not a model, so it is not checked.
          1:9 «directive»
          hint: If it is a model, add the line `// mobilens: dialect native` to see its errors.
    "#]],
    );
}

#[test]
fn importing_another_language_is_an_error() {
    assert_eq!(importing("import \"lib.pi\"; 0", ("lib.pi", "main => go.")), ["import: Not a model"]);
}

#[test]
fn input_imports_a_workbench_file_whatever_its_extension() {
    let library = "agent Send(a,x) = 'a<x>.0\ny";
    let main = |line| format!("{line}\nagent Main(a) = (^k)Send<a,k>");
    assert_eq!(importing(&main("input \"lib.pi\""), ("lib.pi", library)), ["leak: Possible leak"]);
    assert_eq!(importing(&main("input \"lib.ag\""), ("lib.ag", library)), ["leak: Possible leak"]);
    assert_eq!(importing(&main("input \"notes\""), ("notes", "a secret"))[0], "import: Not a model");
    assert_eq!(importing(&main("input \"lib.amb\""), ("lib.amb", library))[0], "import: Not this calculus");
    assert_eq!(importing(&main("import \"lib.ag\""), ("lib.ag", library))[0], "import: Not this calculus");
}
