//! The step in which two threads of one summand meet (the expansion law of the textbooks).
//!
//! A choice is one thread, and a thread is one component of a rule. So a meeting within it is an action of its own,
//! whose guards ask what the rule would have asked.

use mobilens_model::{Rule, Var};

use crate::draft::{Draft, DraftAction, DraftGuard, DraftOperand, Renaming, Signature};
use crate::sources::ActionSource;

/// Returns `None` if no rule lets `output` drive a step with `input` alone.
pub(super) fn meeting(draft: &mut Draft, output: &DraftAction, input: &DraftAction) -> Option<DraftAction> {
    let (ActionSource::Prefix(sender), ActionSource::Prefix(receiver)) = (output.source, input.source) else {
        return None;
    };
    let joins_them =
        |rule: &&Rule| rule.components.iter().map(|component| component.kind).eq([output.kind, input.kind]);
    let rule = draft.model.rules.values().filter(|rule| rule.broadcast.is_none()).find(joins_them)?;
    let value = |var: Var| rule.source_of(var).map(|(component, position)| [output, input][component].params[position]);

    let mut guards = [&output.guards[..], &input.guards].concat();
    for (&var, &right) in rule.components[1].params.iter().zip(&input.params) {
        match (value(var)?, right) {
            (left, right) if left == right => {}
            (DraftOperand::Const(_), DraftOperand::Const(_)) => return None,
            (left, right) => guards.push(DraftGuard { left, right, equal: true }),
        }
    }
    let mut received = Renaming::default();
    for (&var, &variable) in rule.components[1].binds.iter().zip(&input.binds) {
        received.set(variable, value(var)?);
    }
    received.0.iter().for_each(|&(variable, value)| draft.feed(variable.holder(), value));

    let mut spawns = output.spawns.clone();
    spawns.extend(input.spawns.iter().map(|spawn| draft.rename_spawn(&received, spawn.clone())));
    let source = ActionSource::Meeting { output: sender, input: receiver };
    let params: Vec<_> = output.params.iter().chain(output.params.first()).copied().collect();
    let signature = signature(draft, params.len() as u32);
    Some(DraftAction {
        guards,
        spawns,
        copies: [&output.copies[..], &input.copies].concat(),
        causes: [&output.causes[..], &input.causes].concat(),
        ..draft.action(source, signature, params)
    })
}

/// A meeting shows what its output shows, so that a trace can say what was sent. Its subject comes once more at the
/// end, for the rule to compare, since a term is no channel here either.
fn signature(draft: &mut Draft, params: u32) -> Signature {
    let signature = Signature { name: "meeting", params, binds: 0 };
    if !draft.has(signature) {
        let components = vec![draft.component(signature, &Vec::from_iter((0..params - 1).chain([0])), &[])];
        draft.model.rules.push(Rule { components, broadcast: None });
    }
    signature
}
