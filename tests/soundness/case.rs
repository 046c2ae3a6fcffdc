//! One model, with its assertions, its runs and its facts.

use std::fmt::Debug;

use mobilens_lower::{ActionSource, Options, OriginSource, System, lower};
use mobilens_model::{ActionId, Model, OriginId, View};
use mobilens_prove::{Budget, Facts, prove};
use mobilens_resolve::{Resolved, resolve};
use mobilens_syntax::{Calculus, parse};
use rustc_hash::FxHashMap;

use crate::assertions::{self, Assertion, Draft};
use crate::explore::{Bounds, DEEP, QUICK, Runs, THOROUGH};
use crate::tree::{Function, Spec};
use crate::{budgets, oracle};

pub type Checked = Result<(), Failure>;

pub struct Failure {
    /// What should have held. Shrinking keeps to it.
    pub law: &'static str,
    pub detail: String,
    pub text: String,
}

pub struct Case<'a> {
    pub spec: &'a Spec,
    pub lowered: Lowered,
    /// One for each claim of the model.
    pub assertions: Vec<Assertion>,
    /// For each, whether the runs break it.
    pub is_broken: Vec<bool>,
    /// In the main view.
    pub runs: Runs,
    pub facts: Facts,
    pub budget: Budget,
}

impl<'a> Case<'a> {
    pub fn quick(spec: &'a Spec, seed: u64) -> Result<Self, Failure> {
        Self::within(spec, seed, budgets::for_seed(seed))
    }

    pub fn within(spec: &'a Spec, seed: u64, budget: Budget) -> Result<Self, Failure> {
        Self::new(spec, Drafted::new(spec, seed, QUICK)?, budget, seed)
    }

    /// With runs that are long enough for whole sessions.
    pub fn deep(spec: &'a Spec, seed: u64) -> Result<Self, Failure> {
        Self::new(spec, Drafted::new(spec, seed, DEEP)?, budgets::for_seed(seed), seed)
    }

    /// `None` unless all the states were seen, so that each assertion is known to be true or false.
    pub fn exhausted(spec: &'a Spec, seed: u64) -> Result<Option<Self>, Failure> {
        let drafted = Drafted::new(spec, seed, THOROUGH)?;
        drafted.runs.is_exhaustive.then(|| Self::new(spec, drafted, Budget::default(), seed)).transpose()
    }

    fn new(
        spec: &'a Spec,
        Drafted { drafts, draft, runs }: Drafted,
        budget: Budget,
        seed: u64,
    ) -> Result<Self, Failure> {
        let assertions = assertions::sharpen(spec, &drafts, &draft, &runs, seed);

        let lowered = Lowered::new(spec, assertions.iter().map(|assertion| assertion.text.clone()))?;
        let model = lowered.model();
        assert!(model.actions == draft.model().actions && model.points == draft.model().points);
        let is_broken = model.claims.iter().map(|claim| oracle::is_broken(model, claim, &runs)).collect();
        let facts = prove(model, budget, &|| ());
        Ok(Self { spec, lowered, assertions, is_broken, runs, facts, budget })
    }

    pub fn model(&self) -> &Model {
        self.lowered.model()
    }

    pub fn view(&self) -> View {
        self.model().main_view()
    }

    /// The text of a failure has all the assertions, since they change the model.
    pub fn require(&self, holds: bool, law: &'static str, detail: impl Debug) -> Checked {
        self.lowered.require(holds, law, detail)
    }
}

/// Assertions that name a variable keep it in the state, so they are drafted first. The runs then give their bounds.
struct Drafted {
    drafts: Vec<Draft>,
    draft: Lowered,
    runs: Runs,
}

impl Drafted {
    fn new(spec: &Spec, seed: u64, bounds: Bounds) -> Result<Self, Failure> {
        let drafts = assertions::draft(spec, seed);
        let draft = Lowered::new(spec, drafts.iter().map(Draft::text))?;
        let runs = Runs::of(draft.model(), draft.model().main_view(), bounds, seed);
        Ok(Self { drafts, draft, runs })
    }
}

#[derive(Clone)]
pub struct Lowered {
    pub text: String,
    resolved: Resolved,
    system: System,
}

impl Lowered {
    pub fn new(spec: &Spec, assertions: impl Iterator<Item = String>) -> Result<Self, Failure> {
        let text = assertions.fold(spec.to_string(), |text, assertion| text + "assert " + &assertion + ";\n");
        Self::of_text(text, spec.flavour.calculus())
    }

    pub fn of_text(text: String, calculus: Calculus) -> Result<Self, Failure> {
        let parse = parse(&text, calculus);
        let resolved = resolve(&parse, calculus);
        let has_bad_assertion = resolved.program.assertions.values().any(Option::is_none);
        if !parse.errors().is_empty() || has_bad_assertion {
            let detail = format!("{:?} {:?}", parse.errors(), resolved.findings);
            return Err(Failure { law: "a generated text is well formed", detail, text });
        }
        let system = lower(&resolved.program, Default::default()).remove(0);
        Ok(Self { text, resolved, system })
    }

    pub fn model(&self) -> &Model {
        &self.system.model
    }

    /// The same text with another budget for expanding definitions. `None` if that is enough.
    pub fn starved(&self, budget: usize) -> Option<Self> {
        let system = lower(&self.resolved.program, Options { budget: Some(budget), ..Options::default() }).remove(0);
        (system.model != self.system.model).then(|| Self { system, ..self.clone() })
    }

    /// Whether some replication makes its copies by a step of its own, which the textbooks do not have.
    pub fn starts_copies_silently(&self) -> bool {
        self.model().actions.ids().any(|action| matches!(self.system.map.action(action), ActionSource::Copy(_)))
    }

    pub fn source(&self, action: ActionId) -> ActionSource {
        self.system.map.action(action)
    }

    /// The id of the process that each labelled action stands for.
    pub fn labels(&self) -> FxHashMap<ActionId, u32> {
        let mut labels = FxHashMap::default();
        for (id, label) in self.resolved.program.labels.iter() {
            let number: u32 = self.resolved.source.label_name(id)[1..].parse().unwrap();
            let actions = label.places.iter().flat_map(|&place| self.system.map.actions_of(place));
            labels.extend(actions.map(|&action| (action, number)));
        }
        labels
    }

    pub fn actions_at(&self, number: u32) -> Vec<ActionId> {
        let (name, labels) = (format!("l{number}"), self.resolved.program.labels.iter());
        let places = labels.filter(|it| self.resolved.source.label_name(it.0) == name).flat_map(|it| &it.1.places);
        places.flat_map(|&place| self.system.map.actions_of(place)).copied().collect()
    }

    /// `None` if it is no name of the text.
    pub fn spelling(&self, origin: OriginId) -> Option<&str> {
        let OriginSource::Name(binder) = self.system.map.origin(origin) else { return None };
        Some(self.resolved.source.binder_name(binder))
    }

    /// `None` if it is the origin of names.
    pub fn function(&self, origin: OriginId) -> Option<Function> {
        let OriginSource::Term(function) = self.system.map.origin(origin) else { return None };
        Some(match function {
            mobilens_resolve::Function::Tuple => Function::Tuple,
            mobilens_resolve::Function::Pk => Function::Pk,
            mobilens_resolve::Function::Senc => Function::Senc,
            mobilens_resolve::Function::Aenc => Function::Aenc,
            mobilens_resolve::Function::Sign => Function::Sign,
            mobilens_resolve::Function::Hash => Function::Hash,
        })
    }

    pub fn require(&self, holds: bool, law: &'static str, detail: impl Debug) -> Checked {
        if holds { Ok(()) } else { Err(self.failure(law, format!("{detail:?}"))) }
    }

    pub fn failure(&self, law: &'static str, detail: String) -> Failure {
        Failure { law, detail, text: self.text.clone() }
    }
}
