//! Designs in `.join`.

use super::script::{Script, times};

pub const ALL: &[fn(&mut Script) -> String] = &[locks, cells, spooler, sessions, rendezvous, queue_lock];

/// A client asks for each lock with a continuation.
fn locks(s: &mut Script) -> String {
    let bodies = [(); 2].map(|()| {
        let taken = s.mostly_ordered(&[1, 2]);
        let given: String = taken.iter().map(|lock| format!("l{lock}<> | ")).collect();
        let ask = |next, lock| format!("(def r: r<> |> {next} in q{lock}<r>)");
        taken.iter().rfold(format!("tau.({given}0)"), ask)
    });
    let (free, clients) = (times(s.rng.usize(1..=2), "l1<>"), s.kinds_of_clients(&bodies));
    format!("def q1, q2, l1, l2: q1<r> | l1<> |> r<> and q2<r> | l2<> |> r<> in {free} | l2<> | {clients}")
}

/// A cell for each client or one for all, which is written and then read.
fn cells(s: &mut Script) -> String {
    let cell = "def qget, qset, cell: qget<r> | cell<v> |> r<v> | cell<v> and qset<v2, r> | cell<v> |> r<> | cell<v2>";
    let user = "new v.(def r, r2: r<> |> qget<r2> and r2<vx> |> if vx != v then tau in qset<v, r>)";
    match s.rng.u32(..4) {
        0 => format!("{cell} in cell<v0> | {}", s.clients(user)),
        1 => s.clients(&format!("({cell} in cell<v0> | {user})")),
        2 => s.clients(&format!("({cell} in cell<v0> | {user} | wire<qget>)")),
        _ => {
            let client = s.clients(&format!("(def r3: r3<qget, qset> |> {user} in make<r3>)"));
            format!("def make: make<r3> |> ({cell} in cell<v0> | r3<qget, qset>) in {client}")
        }
    }
}

fn spooler(s: &mut Script) -> String {
    let client = s.clients("new v.(def r: r<vx> |> if vx != v then tau in job<v, r>)");
    let printers = times(s.rng.usize(1..=2), "(def p: p<v, r> |> r<v> | ready<p> in ready<p>)");
    format!("def ready, job: ready<p> | job<v, r> |> p<v, r> in {printers} | {client}")
}

/// In each round, one side answers with the name on which it waits next.
fn sessions(s: &mut Script) -> String {
    let [mut client, mut server] = ["tau".to_owned(), "0".to_owned()];
    for _ in 0..s.rng.usize(1..=3) {
        client = format!("(def r: r<vx, s> |> if vx = v then {client} else tau in s<v, r>)");
        server = format!("(def s: s<vx, r> |> {server} in r<vx, s>)");
    }
    let clients = s.clients(&format!("new v.(def r: r<vx, s> |> {client} in shop<v, r>)"));
    format!("def shop: shop<vx, r> |> {server} in {clients}")
}

fn rendezvous(s: &mut Script) -> String {
    let side = |port| format!("new v.(def r: r<vx> |> if vx = v then tau in {port}<v, r>)");
    let clients = match s.chance(2) {
        true => s.kinds_of_clients(&[side("q1"), side("q2")]),
        false => s.clients(&format!("{} | {}", side("q1"), side("q2"))),
    };
    format!("def q1, q2: q1<v1, r1> | q2<v2, r2> |> r1<v2> | r2<v1> in {clients}")
}

fn queue_lock(s: &mut Script) -> String {
    let node = "def n, done: n<r> | done<> |> r<>";
    let client = s.clients(&format!("({node} in (def r: r<> |> tau.done<> in swap<n, r>))"));
    format!("def tail, swap: tail<npred> | swap<n, r> |> tail<n> | npred<r> in ({node} in tail<n> | done<>) | {client}")
}
