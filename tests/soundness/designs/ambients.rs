//! Designs in `.amb`.

use super::script::{Script, times};
use crate::tree::joined;

pub const ALL: &[fn(&mut Script) -> String] = &[locks, calls, calls, taxi, firewall, channels, shuttle, rooms];

/// A lock is an empty ambient, and is taken by opening it.
fn locks(s: &mut Script) -> String {
    let bodies = [(); 2].map(|()| {
        let taken = s.mostly_ordered(&["l1", "l2"]);
        let given = joined(taken.iter().map(|lock| format!("{lock}[]")), " | ");
        format!("{}.tau.({given})", joined(taken.iter().map(|lock| format!("open {lock}")), "."))
    });
    match s.chance(3) {
        true => s.clients(&format!("new l1, l2.(l1[] | l2[] | {} | {})", bodies[0], bodies[1])),
        false => format!("{} | l2[] | {}", times(s.rng.usize(1..=2), "l1[]"), s.kinds_of_clients(&bodies)),
    }
}

/// A packet goes to a server, and an answer comes back by a name or a path.
fn calls(s: &mut Script) -> String {
    let (server, message) = s.one_of(&[
        ("!?(a, v).preply[out aserver.in a.<v>]", "a, v"),
        ("!?(route, v).preply[route.<v>]", "out aserver.in a, v"),
        ("!?(a, v).open l.preply[out aserver.in a.<v>] | !tau.0 | l[]", "a, v"),
        ("!?(route, v).open l.(l[] | preply[route.(<v> | ptag[])]) | l[]", "out aserver.in a, v"),
    ]);
    let wait = "open preply.?(vx).if vx != v then tau";
    let client = s.clients(&format!("new a, v.a[pcall[out a.in aserver.<{message}>] | {wait}]"));
    format!("aserver[!open pcall | {server}] | {client}")
}

fn taxi(s: &mut Script) -> String {
    let rider = "a[in acab.ptrip[out a.<out afrom.in ato>] | open pthere.out acab.tau]";
    let cab = "acab[open ptrip.?(route).route.pthere[in a]]";
    let own = s.one_of(&["a, acab, ptrip, pthere", "a, ptrip, pthere", "a, acab"]);
    format!("afrom[{}] | ato[] | aelse[]", s.clients(&format!("new {own}.({rider} | {cab})")))
}

/// A pilot fetches each agent that knows the keys.
fn firewall(s: &mut Script) -> String {
    let (wall, agent) = ("k[out a.in k1.in a] | open k1.open k2.tau", "k1[open k.k2[tau | pload[]]]");
    match s.chance(2) {
        true => format!("aspy[] | {}", s.clients(&format!("new k, k1, k2.(new a.a[{wall}] | {agent})"))),
        false => format!("aspy[] | new a.a[{}] | {}", s.clients(wall), s.clients(agent)),
    }
}

/// A channel is an ambient in which messages meet.
fn channels(s: &mut Script) -> String {
    let users = "pio[in a.<v>] | pio[in a.?(vx).p[out a.<vx>]] | open p.?(vy).if vy != v then tau";
    match s.chance(2) {
        true => s.clients(&format!("new a, v, p.(a[!open pio] | {users})")),
        false => format!("a[!open pio] | {}", s.clients(&format!("new v, p.({users})"))),
    }
}

/// With co-capabilities: a train has a few seats.
fn shuttle(s: &mut Script) -> String {
    s.define("Shuttle := out a1.in a2.out a2.in a1.Shuttle");
    s.define("Seat := in_ p.out_ p.Seat");
    let train = format!("atrain[{} | {}]", s.one_of(&["Shuttle", "0"]), times(s.rng.usize(1..=2), "Seat"));
    let passengers = match s.chance(2) {
        true => times(2, "p[in atrain.tau.out atrain]"),
        false => "!tau.p[in atrain.tau.out atrain]".to_owned(),
    };
    format!("a1[!out_ atrain | !in_ atrain | {train} | {passengers}] | a2[!in_ atrain | !out_ atrain]")
}

/// What an ambient does once it has moved, or its host has been opened.
fn rooms(s: &mut Script) -> String {
    let guest = s.one_of(&[
        "p[out a1.ptag[]]",
        "new p.p[out a1.in a2.out a2.in a1.tau]",
        "new p, p2.(p[p2[out p.tau] | out a1] | tau)",
        "new p.(p[out a1.in a2.ptag[out a2]] | pkey[out a1.in a2.open p.tau])",
        "new p, p2.(p[in p2.tau.out p2] | p2[out a1.in a2])",
        "new p, p2.(p[in p2.<>] | p2[open p.?().out a1.tau])",
    ]);
    format!("a1[{}] | a2[!open pkey] | {}", s.clients(guest), s.one_of(&["0", "0", "0", "open a2", "open a1"]))
}
