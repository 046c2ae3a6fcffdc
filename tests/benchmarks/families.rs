//! Models of any size, whose assertions all hold and which deserve no warning.

use std::path::Path;

use crate::Model;

pub const SMALL: usize = 500;
pub const LARGE: usize = 5_000;

pub struct Family {
    name: &'static str,
    extension: &'static str,
    pub text: fn(usize) -> String,
}

pub const ISLANDS: Family = Family { name: "islands", extension: "pi", text: islands };
pub const FAMILIES: [Family; 6] = [
    Family { name: "services", extension: "pi", text: services },
    ISLANDS,
    Family { name: "ring", extension: "pi", text: ring },
    Family { name: "philosophers", extension: "pi", text: |n| seated(n, true) },
    Family { name: "hub", extension: "pi", text: hub },
    Family { name: "sites", extension: "amb", text: sites },
];

impl Family {
    pub fn write(&self, size: usize, folder: &Path) -> Model {
        let path = folder.join(format!("{}{size}.{}", self.name, self.extension));
        std::fs::write(&path, (self.text)(size)).unwrap();
        Model { name: format!("{} {size}", self.name), ..Model::read(&path).unwrap() }
    }
}

/// A chain of servers, each with a pool of two workers.
fn services(n: usize) -> String {
    [
        lines(n + 1, |i| format!("private call{i};")),
        lines(n, |i| server(i, &format!("call{}", i + 1))),
        format!("!start(back).call0<back> | !call{n}(back).back<>\n{};\n", lines(n, |i| format!("| Service{i}"))),
        lines(n, |i| format!("assert count(@work{i}) <= 2;")),
    ]
    .concat()
}

/// Such servers that share no name.
fn islands(n: usize) -> String {
    let island = |i| format!("| Service{i} | !store{i}(back).back<> | client{i}<> | !client{i}().call{i}<client{i}>");
    [
        lines(n, |i| format!("private call{i}, store{i}, client{i};")),
        lines(n, |i| server(i, &format!("store{i}"))),
        format!("0\n{};\n", lines(n, island)),
        lines(n, |i| format!("assert count(@work{i}) <= 2;")),
    ]
    .concat()
}

fn server(i: usize, target: &str) -> String {
    let work = format!("new done.(@work{i} {target}<done> | done().(slot<> | back<>))");
    format!("Service{i} := new slot.(slot<> | slot<> |\n  !call{i}(back).slot().{work});")
}

/// One token goes round: a single invariant spans the model.
fn ring(n: usize) -> String {
    [
        lines(n, |i| format!("private hop{i};")),
        "new token.hop0<token>\n".into(),
        lines(n, |i| format!("| !hop{i}(t).@critical{i} tau.hop{}<t>", (i + 1) % n)),
        format!(";\nassert count(@critical0 + @critical{} + @critical{}) <= 1;\nassert secret token;\n", n / 2, n - 1),
    ]
    .concat()
}

/// The number of states is exponential. Unless the first philosopher's forks are swapped, they can deadlock.
pub fn seated(n: usize, is_swapped: bool) -> String {
    let seat = |i| {
        let (left, right) = if is_swapped && i == 0 { (1, 0) } else { (i, (i + 1) % n) };
        format!("Seat{i} := fork{left}().fork{right}().@eat{i} tau.(fork{left}<> | fork{right}<> | Seat{i});")
    };
    [
        lines(n, |i| format!("private fork{i};")),
        lines(n, seat),
        format!("0\n{};\n", lines(n, |i| format!("| fork{i}<> | Seat{i}"))),
        lines(n, |i| format!("assert count(@eat{i} + @eat{}) <= 1;", (i + 1) % n)),
    ]
    .concat()
}

/// Any of the senders can meet any of the receivers.
fn hub(n: usize) -> String {
    let users = lines(n, |i| format!("| !bus(x).@hold{i} tau.bus<x>"));
    format!("private bus, key;\nbus<key>\n{users};\nassert count(@hold0 + @hold{}) <= 1;\nassert secret key;\n", n - 1)
}

/// An agent visits each ambient in turn.
fn sites(n: usize) -> String {
    [
        "closed;\n".into(),
        lines(n, |i| format!("Visit{i} := in site{i}.@at{i} out site{i}.Visit{};", (i + 1) % n)),
        format!("agent[Visit0] | vault[]\n{};\n", lines(n, |i| format!("| site{i}[]"))),
        format!("assert count(@at0 + @at{}) <= 1;\nassert never agent inside vault;\n", n - 1),
    ]
    .concat()
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}
