//! The outcomes that the context can pick by what it sends.
//!
//! A test on a name from the context goes both ways in the net. But where the context has only just sent that name, a run
//! that it helps may choose the way.

use mobilens_model::{ActionId, Meter, Operand, OutOfBudget, sorted};

use super::fire::Ending;
use super::name::Name;
use super::net::{GroupNet, Step};
use super::offers::Semantics;

impl Semantics<'_> {
    /// For each name worth sending, the positions of the endings that the step may then have, if those are not all.
    pub(super) fn choices(
        &self,
        net: &GroupNet,
        step: &Step,
        endings: &[Ending],
        meter: &mut Meter,
    ) -> Result<Vec<Vec<usize>>, OutOfBudget> {
        let model = self.model;
        let (Some(rule), Some(context), true) = (step.rule, &model.context, step.is_sure && endings.len() > 1) else {
            return Ok(Vec::new());
        };
        let rule = &model.rules[rule];
        let shown = net
            .actions(step)
            .zip(&rule.components)
            .flat_map(|(id, it)| model.actions[id].params.iter().zip(&it.params));
        let chosen = shown.filter(|&(&operand, &var)| operand == Operand::Known && !rule.compares(var));
        let tests = sorted(endings.iter().flat_map(|ending| &ending.hidden).copied());
        let compared = tests.into_iter().flat_map(|test: ActionId| model.actions[test].early_operands());
        let constants =
            compared.filter_map(|it| if let Operand::Const(origin) = it { Some(Name::Root(origin)) } else { None });
        // The last stands for a new name, which differs from all of those.
        let names = sorted(constants.filter(|&it| self.is_public(it)).chain([Name::Root(context.names)]));
        let mut choices = Vec::new();
        for (var, &name) in chosen.flat_map(|(_, &var)| names.iter().map(move |name| (var, name))) {
            let mut choice = step.clone();
            choice.vars[var as usize] = name;
            let taken = self.endings(self.fire(net, &choice), meter)?;
            choices.push(
                (0..endings.len()).filter(|&at| taken.iter().any(|it| it.hidden == endings[at].hidden)).collect(),
            );
        }
        Ok(sorted(choices.into_iter().filter(|choice: &Vec<usize>| (1..endings.len()).contains(&choice.len()))))
    }
}
