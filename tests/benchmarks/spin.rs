//! Philosophers, by Spin's verifier and by mobilens: finding their deadlock, and proving that they have none.

use std::path::Path;
use std::process::Command;

use crate::families::seated;
use crate::measure::{number, peak_memory, repeat, row, table, timed_process};
use crate::{Inputs, Model, Target, check};

/// The number of seats, whether the first philosopher takes his forks the other way round, and the most milliseconds.
const TABLES: [(usize, bool, Option<u32>); 4] =
    [(12, false, Some(100)), (500, false, Some(2_000)), (14, true, None), (500, true, Some(2_000))];
/// Spin cannot run more processes than this.
const MOST_PROCESSES: usize = 255;

pub fn report(inputs: &Inputs, targets: &mut Vec<Target>) {
    let folder = inputs.scratch.path();
    let mut rows = Vec::new();
    for (seats, is_swapped, most) in TABLES {
        let name = format!("{} {seats}", if is_swapped { "Proof for" } else { "Deadlock of" });
        let claims = if is_swapped { "assert deadlock_free;\nassert progress;\n" } else { "assert deadlock_free;\n" };
        let path = folder.join("table.pi");
        std::fs::write(&path, seated(seats, is_swapped) + claims).unwrap();
        let mut check = check::command(&Model::read(&path).unwrap());
        let output = timed_process(check.arg("--deny-warnings")).1;
        let is_violated = String::from_utf8_lossy(&output.stdout).contains("violated: deadlock_free");
        assert!(if is_swapped { output.status.success() } else { is_violated }, "{name}: {output:?}");

        let [time] = repeat(3_000, || [timed_process(&mut check).0]);
        let spin =
            if seats <= MOST_PROCESSES { verify(seats, is_swapped, folder) } else { ["–"; 3].map(String::from) };
        rows.push(row(&name, [time.to_string(), number(peak_memory(&check))].into_iter().chain(spin)));
        targets.extend(most.map(|most| {
            [format!("{name} philosophers"), format!("≤ {most} ms"), format!("{} ms", number(time.median()))]
        }));
    }
    let spin = format!("Spin {}, ms", said(Command::new("spin").arg("-V")).split_whitespace().nth(2).unwrap());
    table("Philosophers", &["Question", "mobilens, ms", "Peak, MiB", &spin, "Peak, MiB", "States"], rows);
}

/// The verifier's time, memory and states.
fn verify(seats: usize, is_swapped: bool, folder: &Path) -> [String; 3] {
    std::fs::write(folder.join("seats.pml"), include_str!("philosophers.pml")).unwrap();
    let constants = [format!("-DN={seats}"), format!("-DSWAPPED={}", u8::from(is_swapped))];
    said(Command::new("spin").args(constants).args(["-a", "seats.pml"]).current_dir(folder));
    said(Command::new("gcc").args(["-O2", "-DSAFETY", "-o", "pan", "pan.c"]).current_dir(folder));
    // The stack and the hash table are sized to fit.
    let mut verifier = Command::new(folder.join("pan"));
    let result = said(verifier.args(["-m300000", "-w20"]).current_dir(folder));
    let verdict = if is_swapped { "errors: 0" } else { "invalid end state (at depth" };
    assert!(result.contains(verdict) && !result.contains("too small"), "{result}");
    let states = result.lines().find_map(|line| line.trim().strip_suffix(" states, stored")).unwrap();
    let [time] = repeat(4_000, || [timed_process(&mut verifier).0]);
    [time.to_string(), number(peak_memory(&verifier)), states.to_owned()]
}

fn said(command: &mut Command) -> String {
    let output = timed_process(command).1;
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}
