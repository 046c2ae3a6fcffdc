//! Designs in `.bio`.

use super::script::{Script, times};

pub const ALL: &[fn(&mut Script) -> String] = &[enzyme, complexes, vesicles];

fn enzyme(s: &mut Script) -> String {
    s.define("Site := accept cbind.(expel cfree.Site + expel creact.Site) + accept cblock.expel cunblock.Site");
    s.define("Substrate := enter cbind.(exit cfree.Substrate + exit creact.tau)");
    s.define("Inhibitor := enter cblock.exit cunblock.Inhibitor");
    format!("[{}] | [Inhibitor] | {}", times(s.rng.usize(1..=2), "Site"), s.clients("[Substrate]"))
}

/// Two compartments agree on a name of their own, by which one then visits the other.
fn complexes(s: &mut Script) -> String {
    s.define("Host := s2s meet(c).accept c.p2c c(v).p2c c<v>.expel c.Host");
    let guest = "[new c, v.s2s meet<c>.enter c.c2p c<v>.c2p c(vx).exit c.if vx != v then tau]";
    format!("{} | {}", times(s.rng.usize(1..=2), "[Host]"), s.clients(guest))
}

/// Each merges with a cell, where its content takes a lock.
fn vesicles(s: &mut Script) -> String {
    let cargo = s.one_of(&["local l().tau.local l<>", "new c.([exit c.tau] | local l().expel c.local l<>)"]);
    let cells = times(s.rng.usize(1..=2), "[!merge+ cfuse | local l<>]");
    format!("{cells} | {}", s.clients(&format!("[merge- cfuse | {cargo}]")))
}
