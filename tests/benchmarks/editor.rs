//! From an edit to its diagnostics, through `mobilens lsp`.

use serde_json::{Value, json};

use crate::client::{Client, edit};
use crate::families::ISLANDS;
use crate::measure::{kibibytes, number, over_files, repeat, row, table, timed};
use crate::{Inputs, Model, Target};

pub const ISLAND_COUNT: usize = 1_000;
const EDITS: usize = 10_000;

/// Which diagnostics an editor waits for.
#[derive(Clone, Copy, PartialEq)]
enum Until {
    First,
    Abstract,
    Final,
}

struct Editor {
    client: Client,
    until: Until,
    uri: String,
    version: u32,
}

/// The whole model is pasted into an empty file, so nothing can be reused.
pub fn report_latency(inputs: &Inputs, targets: &mut Vec<Target>) {
    let paste = |model: &Model, milliseconds| {
        [Until::First, Until::Abstract, Until::Final].map(|until| {
            let mut editor = Editor::open(until, model.calculus.extension(), "");
            let [times] = repeat(milliseconds, || {
                editor.change(json!({"text": ""}));
                [editor.change(json!({"text": model.text}))]
            });
            times
        })
    };
    let (mut rows, mut slowest) = (Vec::new(), [0.0_f64; 2]);
    for folder in &inputs.folders {
        let times = over_files(folder.models.iter().map(|model| {
            let times = paste(model, 20);
            slowest = [0, 1].map(|column| slowest[column].max(times[column].median()));
            times
        }));
        rows.push(row(&folder.name, times));
    }
    rows.extend(inputs.families.iter().flatten().map(|model| row(&model.name, paste(model, 200))));
    table("From pasting a model to its diagnostics, ms", &["Model", "First", "All abstract results", "Final"], rows);
    for (what, target, time) in [("First diagnostics", 10, slowest[0]), ("All abstract results", 100, slowest[1])] {
        targets.push([
            format!("{what}, slowest small model"),
            format!("≤ {target} ms"),
            format!("{} ms", number(time)),
        ]);
    }
}

pub fn report_edits(_: &Inputs, targets: &mut Vec<Target>) {
    let text = (ISLANDS.text)(ISLAND_COUNT);
    let label = format!("@work{} ", ISLAND_COUNT / 2);
    let place = text.lines().zip(0..).find_map(|(line, number)| Some((number, line.find(&label)? as u32))).unwrap();
    let [cold] = repeat(3_000, || {
        let mut editor = Editor::start(Until::Final, "pi");
        [timed(|| editor.load(&text)).0]
    });
    let mut editor = Editor::open(Until::Final, "pi", &text);
    // Each edit makes an island that no version has had.
    let [island, comment, line] =
        repeat(3_000, || ["tau.", "/* a note */", "\n"].map(|text| editor.change(edit(place, place, text))));
    let title = format!("Edits to islands {ISLAND_COUNT}, to the final diagnostics, ms");
    table(
        &title,
        &["Opening the file", "An edit inside one island", "A comment", "A new line"],
        [[&cold, &island, &comment, &line].map(ToString::to_string).into()],
    );
    for (what, target, times) in [("An edit inside one island", 10, island), ("A comment", 5, comment)] {
        targets.push([what.into(), format!("≤ {target} ms"), format!("{} ms", number(times.median()))]);
    }
}

/// Each edit has a part proved and searched that no version has had.
pub fn report_memory(_: &Inputs, _: &mut Vec<Target>) {
    let leak = |bound| format!("Gossip := new key.@said net<key>; assert count(@said) <= {bound};\n");
    let mut editor = Editor::open(Until::Final, "pi", &(leak(1) + &(ISLANDS.text)(10).replace("\n0\n", "\nGossip\n")));
    let status = format!("{}/status", editor.client.process_id());
    let mut resident = Vec::new();
    for count in 1..=EDITS {
        editor.change(edit((0, 0), (1, 0), &leak(count + 1)));
        if [EDITS / 10, EDITS / 2, EDITS].contains(&count) {
            resident.push(vec![count.to_string(), format!("{:.1}", kibibytes(&status, "VmRSS") / 1024.0)]);
        }
    }
    table("Memory of the server", &["Edits", "Resident, MiB"], resident);
}

impl Editor {
    fn start(until: Until, extension: &str) -> Self {
        let mut client = Client::spawn();
        client.request(
            "initialize",
            json!({"capabilities": {}, "initializationOptions": {"search": until != Until::Abstract}}),
        );
        client.notify("initialized", json!({}));
        Self { client, until, uri: format!("untitled:model.{extension}"), version: 0 }
    }

    fn open(until: Until, extension: &str, text: &str) -> Self {
        let mut editor = Self::start(until, extension);
        editor.load(text);
        editor
    }

    fn load(&mut self, text: &str) {
        self.client.open(&self.uri, text);
        self.wait();
    }

    fn change(&mut self, change: Value) -> f64 {
        self.version += 1;
        let (time, ()) = timed(|| {
            self.client.change(&self.uri, self.version, &[change]);
            self.wait();
        });
        time
    }

    fn wait(&mut self) {
        if self.until == Until::First {
            while self.client.published(&self.uri).0 != u64::from(self.version) {}
        } else {
            // An editor that cannot be told to ask again gets its answer once nothing more can change.
            let answer = self.client.request("textDocument/diagnostic", json!({"textDocument": {"uri": self.uri}}));
            assert!(answer["result"]["items"].is_array(), "{answer}");
        }
    }
}
