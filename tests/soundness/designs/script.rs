//! What every design is written with: random choices, definitions, and the way in which clients arrive.

use fastrand::Rng;
use mobilens_syntax::Calculus;

use crate::tree::joined;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    /// Each client takes one of a few tickets, so that all the states can be seen.
    Ticketed,
    /// There is no end to them.
    Endless,
    /// The context calls for each.
    Called,
}

pub struct Script {
    pub rng: Rng,
    pub arrival: Arrival,
    /// Whether there is a context, also if it calls no client.
    pub is_open: bool,
    calculus: Calculus,
    definitions: Vec<String>,
}

impl Script {
    pub fn new(calculus: Calculus, mut rng: Rng) -> Self {
        let arrival = [Arrival::Ticketed, Arrival::Ticketed, Arrival::Endless, Arrival::Called][rng.usize(..4)];
        Self { is_open: rng.u32(..6) == 0, rng, arrival, calculus, definitions: Vec::new() }
    }

    /// A copy of the body for each client.
    pub fn clients(&mut self, body: &str) -> String {
        let tickets = self.rng.usize(2..=3);
        match (self.arrival, self.calculus) {
            (Arrival::Endless, _) => format!("!tau.({body})"),
            (Arrival::Called, Calculus::Ambients) => format!("!?(go).({body})"),
            (Arrival::Called, Calculus::BioAmbients) => format!("!(local go().({body}) + s2s go().({body}))"),
            (Arrival::Called, Calculus::Join) => format!("(def ticket: ticket<> |> {body} in go<ticket>)"),
            (Arrival::Called, _) => format!("!go().({body})"),
            (Arrival::Ticketed, Calculus::Ambients) => {
                format!("new ticket.({} | !open ticket.({body}))", times(tickets, "ticket[]"))
            }
            (Arrival::Ticketed, Calculus::BioAmbients) => {
                format!("new ticket.({} | !local ticket().({body}))", times(tickets, "local ticket<>"))
            }
            (Arrival::Ticketed, Calculus::Join) => {
                format!("(def ticket: ticket<> |> {body} in {})", times(tickets, "ticket<>"))
            }
            (Arrival::Ticketed, _) => format!("!ticket().({body})"),
        }
    }

    /// Clients of each kind.
    pub fn kinds_of_clients(&mut self, bodies: &[impl AsRef<str>]) -> String {
        if self.arrival == Arrival::Ticketed && self.calculus != Calculus::Pi {
            return self.clients(&joined(bodies.iter().map(|body| format!("({})", body.as_ref())), " (+) "));
        }
        joined(bodies.iter().map(|body| self.clients(body.as_ref())), " | ")
    }

    pub fn define(&mut self, definition: &str) {
        self.definitions.push(format!("{definition};"));
    }

    pub fn finish(&mut self, system: &str) -> String {
        let shares_tickets = self.arrival == Arrival::Ticketed && self.calculus == Calculus::Pi;
        let tickets = times(if shares_tickets { self.one_of(&[2, 3, 3]) } else { 0 }, "ticket<>");
        format!("public go, wire, yes, no; {} ({system}) | {tickets}", self.definitions.concat())
    }

    pub fn chance(&mut self, one_in: u32) -> bool {
        self.rng.u32(..one_in) == 0
    }

    pub fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    /// Some of them, in their order or, one time in three, in any.
    pub fn mostly_ordered<T: Copy + Ord>(&mut self, items: &[T]) -> Vec<T> {
        let amount = self.rng.usize(1..=items.len()).max(self.rng.usize(1..=items.len()));
        let mut chosen = self.rng.choose_multiple(items.iter().copied(), amount);
        if self.chance(3) {
            self.rng.shuffle(&mut chosen)
        } else {
            chosen.sort()
        }
        chosen
    }
}

pub fn times(amount: usize, process: &str) -> String {
    if amount == 0 { "0".to_owned() } else { vec![process; amount].join(" | ") }
}
