//! Random models whose stages make names and hand them on, mostly shifted by one place.

use fastrand::Rng;
use mobilens_syntax::Calculus;

const STAGES: usize = 3;

pub fn generate(seed: u64) -> (Calculus, String) {
    let mut rng = Rng::with_seed(seed);
    let is_join = seed % 4 == 3;
    let is_definition = [(); STAGES].map(|()| !is_join && rng.u32(..3) == 0);
    let mut chains = Chains { stages: rng.usize(1..=STAGES), rng, is_definition };
    let start = chains.hand_on(0, ["a", "b", "c"]);
    let stages: Vec<_> = (0..chains.stages).map(|stage| (stage, chains.body(stage, is_join))).collect();
    if is_join {
        let rules = stages.iter().map(|(stage, body)| match chains.rng.u32(..4) {
            0 => format!("s{stage}<x, y, z> | token<> |> (token<> | {body})"),
            1 => format!("token<> | s{stage}<x, y, z> |> (token<> | {body})"),
            _ => format!("s{stage}<x, y, z> |> {body}"),
        });
        let rules = rules.collect::<Vec<_>>().join("\nand ");
        return (Calculus::Join, format!("closed; def {rules}\nin {start} | {start} | token<>;"));
    }
    let (mut text, mut system) = (String::from("closed;\n"), format!("{start} | {start} | !side(u, v).u<v> | box<a>"));
    for (stage, body) in stages {
        match is_definition[stage] {
            true => text += &format!("S{stage}(x, y, z) := tau.{body};\n"),
            false => system += &format!("\n| !s{stage}(x, y, z).{body}"),
        }
    }
    (Calculus::Pi, text + &system + ";")
}

struct Chains {
    rng: Rng,
    stages: usize,
    is_definition: [bool; STAGES],
}

impl Chains {
    fn body(&mut self, stage: usize, is_join: bool) -> String {
        let makes = self.rng.u32(..4) > 0;
        let mut names = if makes { ["n", "x", "y"] } else { ["x", "y", "z"] };
        let scope = [names[0], "x", "y", "z", "a"];
        if self.rng.u32(..4) == 0 {
            names[self.rng.usize(..3)] = scope[self.rng.usize(..scope.len())];
        }
        let [one, other] = [(); 2].map(|()| self.rng.usize(..self.stages));
        let (next, branch) = (self.hand_on((stage + 1) % self.stages, names), self.hand_on(one, names));
        let ([first, second, _], odd) = (names, self.hand_on(other, ["w", names[0], names[1]]));
        let rest = match self.rng.u32(..if is_join { 3 } else { 12 }) {
            0 => format!("{next} | {branch}"),
            3 => format!("!tau.{next}"),
            4 => format!("!{next}"),
            5 => format!("tau.{next} + tau.{branch}"),
            6 => format!("side<{first}, {second}> | {first}(w).{odd}"),
            7 => format!("box(w).(box<{first}> | {odd})"),
            8 => format!("{next} | [{first} = z]{branch} | [y = z]{branch}"),
            9 => format!("{next} | !new m.{first}<m> | {second}(w).{odd}"),
            _ => next,
        };
        match (makes, is_join) {
            (false, _) => format!("({rest})"),
            (true, false) => format!("new n.({rest})"),
            (true, true) => format!("(def n<> |> 0 in ({rest}))"),
        }
    }

    fn hand_on(&self, stage: usize, names: [&str; 3]) -> String {
        let names = names.join(", ");
        if self.is_definition[stage] { format!("S{stage}({names})") } else { format!("s{stage}<{names}>") }
    }
}
