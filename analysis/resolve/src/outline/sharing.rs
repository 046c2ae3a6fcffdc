//! Which definitions are too big to be expanded at each call.

use mobilens_model::Table;

use super::calls::{Calls, GroupId};
use crate::program::{BinderKind, DefinitionId, Process, Program, Root};

/// How many processes a file may expand to, however short it is.
const LEAST_BUDGET: usize = 200_000;
/// A longer file may expand to this many times its length.
const GROWTH: usize = 4;
/// The sizes above which a definition is shared, tried in turn. The last makes the expansion linear.
const SIZE_LIMITS: [usize; 5] = [usize::MAX, 1024, 128, 16, 0];
/// Each system has its own origins, claims and shared instances. All together may cost this many budgets.
const BUDGETS_FOR_ALL_SYSTEMS: usize = 5;

pub struct Sharing {
    shared: Table<GroupId, bool>,
    pub written_size: usize,
    pub budget: usize,
    /// How many of the program's roots can be lowered in near-linear time. At least one.
    pub affordable_roots: usize,
}

/// The processes written in a group or in the system, and the other groups that they call.
#[derive(Default)]
struct Body {
    size: usize,
    callees: Vec<GroupId>,
}

impl Sharing {
    /// How many a file may have, as written or expanded. The analysis takes some kilobytes for each.
    pub const MOST_PROCESSES: usize = 400_000;

    pub fn new(program: &Program, calls: &Calls, budget: Option<usize>) -> Self {
        let (bodies, system) = bodies(program, calls);
        let written_size = bodies.values().map(|body| body.size).sum::<usize>() + system.size;
        let budget = budget.unwrap_or((GROWTH * written_size).clamp(LEAST_BUDGET, Self::MOST_PROCESSES));
        let root_body = |root: &Root| match *root {
            Root::System(_) => &system,
            Root::Definition(definition) => &bodies[calls.group_of[definition]],
        };

        let mut plan = Plan::default();
        for limit in SIZE_LIMITS {
            plan = Plan::new(&bodies, calls, limit);
            let sizes = program.roots.iter().map(|root| plan.expanded(root_body(root)));
            if sizes.fold(plan.shared_size, usize::saturating_add) <= budget {
                break;
            }
        }

        let globals = program
            .binders
            .values()
            .filter(|it| matches!(it.kind, BinderKind::Free | BinderKind::Private | BinderKind::Compartment));
        let overhead = plan.shared_size + globals.count() + program.assertions.len();
        let affordable_roots = (BUDGETS_FOR_ALL_SYSTEMS * budget / overhead.max(1)).max(1);
        Sharing { shared: plan.shared, written_size, budget, affordable_roots }
    }

    /// What one of so many units may expand to, so that all together stay within about the budget of their file.
    pub(crate) fn share_of_budget(own_size: usize, file_size: usize, units: usize) -> usize {
        let growth = (Self::MOST_PROCESSES / file_size.max(1)).clamp(1, GROWTH);
        growth * own_size + LEAST_BUDGET / units
    }

    pub fn is_shared(&self, calls: &Calls, definition: DefinitionId) -> bool {
        self.shared[calls.group_of[definition]]
    }
}

fn bodies(program: &Program, calls: &Calls) -> (Table<GroupId, Body>, Body) {
    let (mut bodies, mut system) = (calls.groups.map(|_| Body::default()), Body::default());
    for (id, process) in program.processes.iter() {
        let body = calls.homes[id].map_or(&mut system, |home| &mut bodies[calls.group_of[home]]);
        body.size += usize::from(*process != Process::Nil);
        let outward = program.callee(id).filter(|&(callee, _)| !calls.is_recursive_call(id, callee));
        body.callees.extend(outward.map(|(callee, _)| calls.group_of[callee]));
    }
    (bodies, system)
}

#[derive(Default)]
struct Plan {
    shared: Table<GroupId, bool>,
    /// What a call to each group adds to its caller.
    costs: Table<GroupId, usize>,
    shared_size: usize,
}

impl Plan {
    fn new(bodies: &Table<GroupId, Body>, calls: &Calls, limit: usize) -> Self {
        let mut plan = Plan::default();
        for (group, body) in bodies.iter() {
            let size = plan.expanded(body);
            let is_shared = size > limit && calls.groups[group].calls_from_outside > 1;
            plan.shared.push(is_shared);
            plan.costs.push(if is_shared { 0 } else { size });
            plan.shared_size = plan.shared_size.saturating_add(if is_shared { size } else { 0 });
        }
        plan
    }

    fn expanded(&self, body: &Body) -> usize {
        body.callees.iter().map(|&callee| self.costs[callee]).fold(body.size, usize::saturating_add)
    }
}
