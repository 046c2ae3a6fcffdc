//! Marks the first actions of a labelled call, and those of a recursive definition.
//!
//! What is expanded in place belongs to one call, and is marked where it is. An entry serves many calls, so the marked
//! call gets a twin of it: a copy of its points up to their first actions, after which both go on as one.

use std::collections::VecDeque;

use mobilens_model::Role;
use mobilens_resolve::{Outline, ProcessId, deep};
use rustc_hash::FxHashMap;

use crate::draft::{
    Draft, DraftAction, DraftOperand, DraftPointId, DraftRole, DraftSpawn, Patience, Probed, Variables,
};
use crate::sources::{ActionSource, AmbientStep, PointSource};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    /// They are what the label on this call names.
    Call(ProcessId),
    /// They are where a recursive definition waits for work.
    Rest,
}

pub(crate) struct Heads<'a> {
    outline: &'a Outline,
    /// Each twin has variables for the names that assertions read at its call, which it could not see otherwise.
    twins: FxHashMap<(DraftPointId, Mark), (DraftPointId, Variables)>,
    /// The twins that have no action yet. One that is the twin of a twin comes after that.
    unfilled: VecDeque<(DraftPointId, DraftPointId, Mark, Probed)>,
}

#[derive(Clone, Copy)]
struct Marking<'a> {
    mark: Mark,
    probed: &'a Probed,
    /// Whether the points are an entry's, and so must be copied.
    copies: bool,
}

impl<'a> Heads<'a> {
    pub fn new(outline: &'a Outline) -> Self {
        Heads { outline, twins: FxHashMap::default(), unfilled: VecDeque::new() }
    }

    /// Marks the first actions of threads that have just been expanded at `place`.
    pub fn mark(
        &mut self,
        draft: &mut Draft,
        spawns: &mut [DraftSpawn],
        place: Option<DraftOperand>,
        mark: Mark,
        probed: &Probed,
    ) {
        self.spawns(draft, spawns, place, Marking { mark, probed, copies: false });
    }

    /// Once every entry is expanded, gives the twins their actions.
    pub fn fill_twins(&mut self, draft: &mut Draft) {
        while let Some((entry, twin, mark, probed)) = self.unfilled.pop_front() {
            draft.points[twin].actions = draft.points[entry].actions.clone();
            self.point(draft, twin, Marking { mark, probed: &probed, copies: true });
        }
        self.twins = FxHashMap::default();
    }

    fn spawns(&mut self, draft: &mut Draft, spawns: &mut [DraftSpawn], place: Option<DraftOperand>, marking: Marking) {
        // A label names an ambient, and not its contents.
        for spawn in spawns.iter_mut().filter(|spawn| marking.mark == Mark::Rest || spawn.place == place) {
            let point = &draft.points[spawn.point];
            match point.source {
                _ if point.role == DraftRole::Plain(Role::Data) => {}
                PointSource::Entry(callee) if marking.mark == Mark::Rest && self.outline.calls.is_recursive(callee) => {
                }
                PointSource::Entry(_) => self.redirect(draft, spawn, marking),
                PointSource::Process(_) | PointSource::Context => {
                    if marking.copies {
                        spawn.point = copy_point(draft, spawn.point);
                    }
                    deep(|| self.point(draft, spawn.point, marking));
                }
            }
        }
    }

    fn point(&mut self, draft: &mut Draft, point: DraftPointId, marking: Marking) {
        let mut actions = std::mem::take(&mut draft.points[point].actions);
        let here = draft.top_level.map(|_| DraftOperand::Here);
        for action in &mut actions {
            match (leads_to_first_actions(action, marking.mark), marking.mark) {
                (true, _) => self.spawns(draft, &mut action.spawns, here, marking),
                (false, Mark::Call(call)) if can_be_labelled(action) => {
                    action.first_of.push((call, marking.probed.clone()));
                }
                (false, Mark::Rest) if action.patience == Patience::Passive => action.patience = Patience::Endless,
                (false, _) => {}
            }
        }
        draft.points[point].actions = actions;
    }

    /// Lets a spawn of an entry start its twin instead.
    fn redirect(&mut self, draft: &mut Draft, spawn: &mut DraftSpawn, Marking { mark, probed, .. }: Marking) {
        let entry = spawn.point;
        let (twin, variables) = self.twins.entry((entry, mark)).or_insert_with(|| {
            let twin = draft.points.push(draft.points[entry].clone());
            let variables: Variables = probed.iter().map(|_| draft.variable()).collect();
            let passed = probed.iter().zip(&variables).map(|(&(name, _), &it)| (name, DraftOperand::Variable(it)));
            self.unfilled.push_back((entry, twin, mark, passed.collect()));
            (twin, variables)
        });
        spawn.point = *twin;
        variables.iter().zip(probed).for_each(|(&variable, &(_, value))| spawn.renaming.set(variable, value));
    }
}

/// An ambient that moves starts itself again, so its copy must start the copy.
fn copy_point(draft: &mut Draft, original: DraftPointId) -> DraftPointId {
    let copy = draft.points.push(draft.points[original].clone());
    let spawns = draft.points[copy].actions.iter_mut().flat_map(|action| &mut action.spawns);
    spawns.filter(|spawn| spawn.point == original).for_each(|spawn| spawn.point = copy);
    copy
}

/// Whether an action is no step of a thread as written, so that the first actions are among what it starts.
fn leads_to_first_actions(action: &DraftAction, mark: Mark) -> bool {
    match action.source {
        ActionSource::Test { .. } | ActionSource::Entry(_) | ActionSource::Arguments(_) => true,
        ActionSource::Branch(_) => action.unfolds,
        ActionSource::Copy(_) => mark != Mark::Rest,
        _ => false,
    }
}

fn can_be_labelled(action: &DraftAction) -> bool {
    matches!(
        action.source,
        ActionSource::Prefix(_) | ActionSource::Branch(_) | ActionSource::Ambient(_, AmbientStep::Present)
    )
}
