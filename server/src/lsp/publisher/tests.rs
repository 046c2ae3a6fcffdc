//! What only an analysis that is slow or crashes on demand can show.

use std::thread;

use mobilens_ide::Calculus;
use tower_lsp::lsp_types::{DiagnosticSeverity, NumberOrString, Position, Range, TextDocumentContentChangeEvent};

use super::*;
use crate::workspace::lines::Unit;

const LEAK: &str = "new key.net<key>;\n";

struct Fixture {
    publisher: Publisher,
    notices: mpsc::UnboundedReceiver<Notice>,
}

/// Never ends while the file calls `Slow`, unless it is cancelled. Panics while it calls `Crash`.
fn analyse(analysis: &Analysis, id: FileId) -> Cancellable<Report> {
    loop {
        let syntax = analysis.syntax_report(id)?;
        let calls = |name| syntax.diagnostics.iter().any(|diagnostic| diagnostic.message.contains(name));
        assert!(!calls("`Crash`"), "on purpose");
        if !calls("`Slow`") {
            return analysis.report(id);
        }
        thread::sleep(Duration::from_millis(1));
    }
}

fn uri(id: u32) -> Url {
    format!("file:///{id}.pi").parse().unwrap()
}

impl Fixture {
    fn new() -> Self {
        let (sender, notices) = mpsc::unbounded_channel();
        let publisher = Publisher {
            open_files: Arc::default(),
            editor: Editor::default(),
            notices: sender,
            analyse,
            search: Analysis::report,
        };
        Self { publisher, notices }
    }

    fn open(&self, id: u32, text: &str) {
        self.publisher.clone().open(Document::new(uri(id), FileId(id), Calculus::Pi, 0, text));
    }

    /// Replaces the first `lines` lines.
    fn edit(&self, id: u32, version: i32, lines: u32, text: &str) {
        let range = Some(Range::new(Position::new(0, 0), Position::new(lines, 0)));
        let change = TextDocumentContentChangeEvent { range, range_length: None, text: text.into() };
        self.publisher.open_files.edit(&uri(id), version, &[change], Unit::Utf16);
    }

    /// The next notice, with each error and warning as its code and line.
    async fn next(&mut self) -> String {
        let params = match self.notices.recv().await.unwrap() {
            Notice::Diagnostics(params) => params,
            Notice::Error(message) => return message,
            Notice::Refresh(answer) => return format!("refresh {answer:?}"),
            Notice::Work(_) => return "work".into(),
        };
        let mut shown = format!("{} v{}", params.uri.path(), params.version.unwrap());
        for diagnostic in params.diagnostics.iter().filter(|it| it.severity <= Some(DiagnosticSeverity::WARNING)) {
            let code = if let Some(NumberOrString::String(code)) = &diagnostic.code { code } else { "crash" };
            shown += &format!(" {code}@{}", diagnostic.range.start.line);
        }
        shown
    }
}

/// A failed test must not wait for an endless analysis.
fn run(test: impl AsyncFnOnce(Fixture)) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    let test = async { tokio::time::timeout(Duration::from_secs(60), test(Fixture::new())).await };
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| runtime.block_on(test)));
    runtime.shutdown_background();
    outcome.unwrap().expect("the notice never came");
}

#[test]
fn syntax_errors_come_first_and_earlier_findings_stay() {
    run(async |mut fixture| {
        fixture.open(0, LEAK);
        assert_eq!(fixture.next().await, "/0.pi v0 leak@0");
        fixture.edit(0, 1, 0, "A := Slow;\n");
        assert_eq!(fixture.next().await, "/0.pi v1 undefined-process@0 leak@1");
        fixture.edit(0, 2, 2, "0;");
        while fixture.next().await != "/0.pi v2" {}
    });
}

#[test]
fn flow_withdraws_a_mended_leak_at_once_and_holds_back_its_own_doubts() {
    run(async |mut fixture| {
        fixture.open(0, LEAK);
        assert_eq!(fixture.next().await, "/0.pi v0 leak@0");
        fixture.edit(0, 1, 1, "new key.net<net> | new c.(!c<> | !c().key<>) | Slow;\n");
        while fixture.next().await.contains("leak@0") {}
        fixture.edit(0, 2, 1, "0;");
        assert_eq!(fixture.next().await, "/0.pi v2");
    });
}

#[test]
fn an_analysis_cancelled_by_another_file_starts_again() {
    static CANCELLED_ONCE: std::sync::OnceLock<()> = std::sync::OnceLock::new();
    run(async |mut fixture| {
        fixture.publisher.analyse = |analysis, id| match CANCELLED_ONCE.get() {
            Some(()) => analysis.report(id),
            None => analyse(analysis, id).inspect_err(|_| *CANCELLED_ONCE.get_or_init(|| ())),
        };
        fixture.open(0, "new key.net<key>.Slow;");
        assert_eq!(fixture.next().await, "/0.pi v0 undefined-process@0");
        fixture.open(1, "0;");
        while !fixture.next().await.contains("leak@0") {}
    });
}

#[test]
fn a_crash_is_logged_and_shown_and_the_text_survives() {
    run(async |mut fixture| {
        fixture.open(0, &format!("A := Crash;\n{LEAK}"));
        let mut notice = fixture.next().await;
        while !notice.contains("crashed") {
            notice = fixture.next().await;
        }
        assert!(notice.contains("file:///0.pi") && notice.contains("on purpose"), "{notice}");
        assert_eq!(fixture.next().await, "/0.pi v0 undefined-process@0 crash@0");
        fixture.edit(0, 1, 1, "");
        while fixture.next().await != "/0.pi v1 leak@0" {}
    });
}

#[test]
fn imports_that_are_slow_to_read_delay_no_other_file() {
    run(async |mut fixture| {
        fixture.open(0, LEAK);
        fixture.open(1, "import \"lib.pi\";");
        let importer = fixture.publisher.open_files.document(&uri(1)).unwrap();
        let (reading, begun) = std::sync::mpsc::channel();
        let (finish, finished) = std::sync::mpsc::channel::<()>();
        thread::spawn(move || {
            importer.imports.get_or_init(|| {
                reading.send(()).unwrap();
                finished.recv().ok();
                Default::default()
            });
        });
        begun.recv().unwrap();
        assert_eq!(fixture.next().await, "/0.pi v0 leak@0");
        drop(finish);
        while !fixture.next().await.starts_with("/1.pi v0") {}
    });
}

/// It is `unknown` without the search, and proved with it.
const BY_SEARCH: &str = "new go, c.(go<> | go<> | !go().(c<> + c()));\nassert deadlock_free;\n";

#[test]
fn an_endless_search_delays_no_abstract_result_of_any_file() {
    run(async |mut fixture| {
        (fixture.publisher.analyse, fixture.publisher.search) = (Analysis::report, analyse);
        fixture.open(0, "new key.net<key>.Slow;\n");
        while !fixture.next().await.contains("leak@0") {}
        fixture.open(1, LEAK);
        assert_eq!(fixture.next().await, "/1.pi v0 leak@0");
        fixture.edit(0, 1, 1, "0;");
        while fixture.next().await != "/0.pi v1" {}
    });
}

#[test]
fn a_warning_that_the_search_withdrew_does_not_blink_at_the_next_edit() {
    run(async |mut fixture| {
        // A paused clock stands still while an analysis runs, so no deadline passes however slow the machine is.
        tokio::time::pause();
        fixture.publisher.search = Analysis::searched_report;
        fixture.open(0, BY_SEARCH);
        assert_eq!(fixture.next().await, "/0.pi v0 assertion@1");
        assert_eq!(fixture.next().await, "/0.pi v0");
        fixture.edit(0, 1, 1, "\nnew a.(a<> | a().a());\n");
        assert_eq!(fixture.next().await, "/0.pi v1");
        assert_eq!(fixture.next().await, "/0.pi v1 assertion@2");
    });
}
