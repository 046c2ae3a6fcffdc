//! The join-calculus (Feret 2005, 5.2).
//!
//! A rule is a replication. It is the first component of its step, shows the names of its pattern and binds what all
//! the messages carry. Only the context has inputs, and none on a name that a rule defines.

use mobilens_model::{Component, Kind, KindId, Role, Rule};
use mobilens_resolve::{Prefix, Process, ProcessId};

use super::pi::Pi;
use crate::common::messages::{self, Lengths};
use crate::draft::{Draft, DraftAction, DraftOperand, DraftSpawn, Signature};
use crate::expand::{Calculus, Expander, Scope};
use crate::sources::{ActionSource, Cause, OriginSource};

pub(super) struct Join;

impl Calculus for Join {
    fn expand(&self, expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) {
        let Process::Prefix { prefix: Prefix::Join { pattern, names }, next } = &expander.program.processes[process]
        else {
            return Pi.expand(expander, process, scope, out);
        };
        let point = expander.thread(process, Role::Replication, scope, out);
        let channels: Vec<_> = pattern.iter().map(|it| expander.name(it.channel)).collect();
        let lengths: Vec<_> = pattern.iter().map(|it| it.length as u32).collect();
        let probed = expander.probed_at(process);

        let draft = &mut expander.draft;
        let mut action = DraftAction {
            kind: pattern_kind(draft, &lengths),
            params: channels.clone(),
            binds: names.iter().map(|_| draft.variable()).collect(),
            stays: true,
            repeats: true,
            causes: vec![Cause::Replication(process)],
            uses: pattern.iter().map(|it| it.channel).zip(0..).collect(),
            probed,
            ..draft.silent(ActionSource::Prefix(process))
        };
        let copy = draft.start_copy(&mut action, OriginSource::Copies(process));
        names
            .iter()
            .zip(&action.binds)
            .for_each(|(&name, &bound)| expander.assign(name, DraftOperand::Variable(bound)));
        expander.continue_as(point, action, *next, scope.in_copy(copy));

        let draft = &mut expander.draft;
        for (position, (channel, length)) in channels.into_iter().zip(lengths).enumerate() {
            if let DraftOperand::Const(origin) | DraftOperand::Made { origin, .. } = channel {
                draft.sealed.insert(origin);
            }
            // The context sends the lengths that some input takes.
            draft.kind(messages::input(None, length));
            let action = draft.action(ActionSource::Awaited(process, position), awaited(length), vec![channel]);
            draft.offer(point, DraftAction { stays: true, ..action });
        }
    }

    fn complete(&self, draft: &mut Draft, is_open: bool) {
        let mut expected: Vec<_> = draft.signatures(awaited(0).name).collect();
        expected.sort_unstable_by_key(|it| it.binds);
        for length in Lengths::in_use(draft).sent {
            for &other in expected.iter().filter(|it| it.binds != length) {
                let mismatch = (draft.kind(messages::output(None, length)), draft.kind(other));
                draft.model.mismatches.push(mismatch);
            }
        }
        Pi.complete(draft, is_open);
    }
}

/// (channel). No rule has it: it is there to be compared with messages of other lengths.
fn awaited(length: u32) -> Signature {
    Signature { name: "awaited", params: 1, binds: length }
}

/// The first pattern with these lengths adds the rule for all of them.
fn pattern_kind(draft: &mut Draft, lengths: &[u32]) -> KindId {
    if let Some(&known) = draft.patterns.get(lengths) {
        return known;
    }
    let (params, binds) = (lengths.len() as u32, lengths.iter().sum());
    let kind = draft.model.kinds.push(Kind { params, binds });
    let mut components =
        vec![Component { kind, params: (0..params).collect(), binds: (params..params + binds).collect() }];
    let mut carried = params..;
    for (channel, &length) in (0..).zip(lengths) {
        let shown: Vec<_> = std::iter::once(channel).chain(carried.by_ref().take(length as usize)).collect();
        components.push(draft.component(messages::output(None, length), &shown, &[]));
    }
    draft.model.rules.push(Rule { components, broadcast: None });
    draft.patterns.insert(lengths.to_vec(), kind);
    kind
}
