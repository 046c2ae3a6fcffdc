//! The conditions that make a model well formed (Feret 2005, 4.2.5).

use crate::ids::ActionId;
use crate::model::Model;
use crate::program::{Action, Operand, Origin, OriginKind, Role, Spawn, Work};
use crate::rule::Rule;

type Checked = Result<(), String>;

fn require(holds: bool, fault: &str) -> Checked {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

impl Model {
    /// Names the first fault. The analyses assume that there is none.
    pub fn validate(&self) -> Checked {
        for (id, origin) in self.origins.iter() {
            let sound = origin.site.is_none_or(|site| self.origins[site].site == Some(site));
            require(sound, "its site is no site").map_err(|fault| format!("{id:?}: {fault}"))?;
        }
        for (id, constructor) in self.constructors.iter() {
            let origin = Origin { kind: OriginKind::Term(id), site: Some(constructor.origin) };
            require(self.origins[constructor.origin] == origin, "a constructor has the origin of something else")?;
        }
        for (id, rule) in self.rules.iter() {
            self.validate_rule(rule).map_err(|fault| format!("{id:?}: {fault}"))?;
        }
        for (id, point) in self.points.iter() {
            let owns_actions = point.actions.iter().all(|&action| self.actions[action].point == id);
            require(owns_actions, "lists an action of another point")
                .and(require(!point.located || point.slots > 0, "has no slot for its place"))
                .map_err(|fault| format!("{id:?}: {fault}"))?;
        }
        for (id, action) in self.actions.iter() {
            self.validate_action(id, action).map_err(|fault| format!("{id:?}: {fault}"))?;
        }
        self.first_threads(self.main_view()).try_for_each(|spawn| {
            require(spawn.args.iter().all(|arg| matches!(arg, Operand::Const(_))), "a first thread reads a slot")?;
            self.validate_spawn(spawn)
        })
    }

    fn validate_rule(&self, rule: &Rule) -> Checked {
        require(!rule.components.is_empty(), "has no component")?;
        for component in &rule.components {
            let kind = self.kinds[component.kind];
            require(component.params.len() == kind.params as usize, "wrong number of parameters")?;
            require(component.binds.len() == kind.binds as usize, "wrong number of bound values")?;
            require(
                component.binds.iter().all(|&var| rule.source_of(var).is_some()),
                "passes a value that nobody gives",
            )?;
        }
        Ok(())
    }

    fn validate_action(&self, id: ActionId, action: &Action) -> Checked {
        let (point, kind) = (&self.points[action.point], self.kinds[action.kind]);
        let before_binding = self.first_bound_slot(id) as u32;
        let reads_below = |operand: Operand, end: u32| operand.slot().is_none_or(|slot| slot < end);
        let mut early = action.early_operands();
        let mut worked = point.slots + action.fresh.len() as u32;
        for work in &action.works {
            require(!point.of_context, "the context works on a term")?;
            require(work.operands().iter().all(|&operand| reads_below(operand, worked)), "a work reads a later slot")?;
            if let Work::Build { constructor, args } = work {
                require(
                    args.len() == self.constructors[*constructor].arity as usize,
                    "builds a term of a wrong length",
                )?;
            }
            worked += self.width_of(work) as u32;
        }
        require(!action.otherwise || (action.works.is_empty() && action.guards.is_empty()), "has two conditions")?;

        require(point.actions.contains(&id), "its point does not list it")?;
        require(action.params.len() == kind.params as usize, "wrong number of parameters")?;
        require(early.all(|operand| reads_below(operand, before_binding)), "reads a value before it is bound")?;
        require(action.fresh.iter().all(|&site| self.origins[site].site == Some(site)), "starts a copy of no site")?;
        require(action.stays || !matches!(point.role, Role::Replication | Role::Data), "must stay")?;
        require(point.of_context || action.learns.is_empty(), "only the context learns")?;
        for operand in action.operands() {
            require(reads_below(operand, before_binding + kind.binds), "reads outside its frame")?;
            match operand {
                Operand::Const(origin) => require(self.origins[origin].site.is_none(), "a constant has a site")?,
                Operand::Made { origin, .. } => require(self.origins[origin].site.is_some(), "made without a site")?,
                Operand::Known => require(point.of_context, "only the context chooses among what it knows")?,
                Operand::Slot(_) => {}
            }
        }
        action.spawns.iter().try_for_each(|spawn| self.validate_spawn(spawn))
    }

    fn validate_spawn(&self, spawn: &Spawn) -> Checked {
        require(spawn.args.len() == self.points[spawn.point].slots as usize, "spawns with a wrong number of arguments")
    }
}
