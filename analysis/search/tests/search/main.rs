//! Tests of the public interface: a model text goes in, outcomes and traces come out.

#![cfg(test)]

mod claims;
mod context;
mod growth;
mod joins;
mod limits;
mod plans;
mod protocols;
mod stuck;
mod terms;
mod traces;

use mobilens_execute::Trace;
use mobilens_lower::{Options, lower};
use mobilens_model::{Meter, Model, View};
use mobilens_prove::{Budget, Facts, prove};
use mobilens_resolve::resolve;
use mobilens_search::{Goal, Guide, Outcome, Question, follow_plans, search};
use mobilens_syntax::{Calculus, parse};

const STEPS: u64 = 200_000;

struct Subject {
    text: String,
    model: Model,
    facts: Facts,
}

fn pi(text: &str) -> Subject {
    Subject::new(Calculus::Pi, text)
}

fn spi(text: &str) -> Subject {
    Subject::new(Calculus::Spi, text)
}

fn amb(text: &str) -> Subject {
    Subject::new(Calculus::Ambients, text)
}

fn meter(steps: u64) -> Meter<'static> {
    Meter::new(steps, &|| ())
}

impl Subject {
    fn new(calculus: Calculus, text: &str) -> Self {
        let parse = parse(text, calculus);
        assert_eq!(parse.errors(), [], "{text}");
        let model = lower(&resolve(&parse, calculus).program, Options::default()).remove(0).model;
        assert_eq!(model.claims.len(), text.matches("assert ").count(), "a bad assertion in {text}");
        let facts = prove(&model, Budget::default(), &|| ());
        Self { text: text.to_owned(), model, facts }
    }

    fn ask(&self, goal: Goal, view: View) -> Outcome {
        let guide = Guide::new(&self.model, self.facts.meetings());
        search(&self.model, &guide, &Question::new(goal, view), &mut meter(STEPS))
    }

    /// The text's only assertion.
    fn breach(&self) -> Goal {
        assert_eq!(self.model.claims.len(), 1);
        Goal::Breach(self.model.claims[0].clone())
    }

    /// What the prover's plans lead to, with no exploration.
    fn planned(&self) -> Option<Trace> {
        let plans = self.facts.plans[0].clone();
        let question = Question { plans, ..Question::new(self.breach(), self.model.main_view()) };
        follow_plans(&self.model, &Guide::new(&self.model, self.facts.meetings()), &question, &mut meter(STEPS))
    }

    /// With the facts as a guide, and with none.
    fn outcomes(&self) -> [Outcome; 2] {
        let question = Question::new(self.breach(), self.model.main_view());
        let blind = search(&self.model, &Guide::blind(&self.model), &question, &mut meter(STEPS));
        [self.ask(question.goal, question.view), blind]
    }

    #[track_caller]
    fn violated(&self) -> Trace {
        match self.outcomes() {
            [Outcome::Found(trace), Outcome::Found(_) | Outcome::Unfinished] => trace,
            outcomes => panic!("{}\n{outcomes:?}", self.text),
        }
    }

    /// Returns how many states the proof took.
    #[track_caller]
    fn proved(&self) -> usize {
        match self.outcomes() {
            [Outcome::RuledOut { states }, Outcome::RuledOut { .. } | Outcome::Unfinished] => states,
            outcomes => panic!("{}\n{outcomes:?}", self.text),
        }
    }

    #[track_caller]
    fn not_violated(&self) {
        assert_eq!(self.planned(), None, "{}", self.text);
        let outcomes = self.outcomes();
        assert!(!outcomes.iter().any(|outcome| matches!(outcome, Outcome::Found(_))), "{}\n{outcomes:?}", self.text);
    }
}
