//! A compact notation for models: `$n` is a slot, `x@n` is `x` made by the copy in slot `n`, `?` is any known value.

use mobilens_lower::{ActionSource, OriginSource};
use mobilens_model::{ActionId, Operand, OriginId, Role, Spawn, Work};
use mobilens_resolve::ProcessId;

use crate::Lowered;

fn joined<T>(items: impl IntoIterator<Item = T>, separator: &str, show: impl FnMut(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(separator)
}

impl Lowered<'_> {
    pub fn model_text(&self) -> String {
        let model = &self.system().model;
        let mut text = format!("start {}\n", self.spawns(model.first_threads(model.main_view())));
        for (id, point) in model.points.iter() {
            let role = match point.role {
                Role::Ambient { identity, name } => format!("Ambient({})", self.operands(&[identity, name])),
                role => format!("{role:?}"),
            };
            text += &format!("p{}/{} {role}\n", id.0, point.slots);
            point.actions.iter().for_each(|&action| text += &format!("  {}\n", self.action_text(action)));
        }
        text
    }

    fn action_text(&self, id: ActionId) -> String {
        let model = &self.system().model;
        let action = &model.actions[id];
        let guard = |it: &mobilens_model::Guard| {
            format!("[{} {} {}]", self.operand(it.left), if it.equal { "=" } else { "!=" }, self.operand(it.right))
        };
        let binds = model.kinds[action.kind].binds;
        let parts = [
            (true, format!("{}:", self.action_name(id))),
            (!action.fresh.is_empty(), format!("fresh {}", joined(&action.fresh, " ", |&site| self.origin(site)))),
            (!action.works.is_empty(), joined(&action.works, " ", |work| self.work(work))),
            (action.otherwise, "otherwise".to_owned()),
            (!action.guards.is_empty(), joined(&action.guards, "", guard)),
            (true, format!("({})", self.operands(&action.params))),
            (binds > 0, format!("binds {binds}")),
            (action.stays, "stays".to_owned()),
            (action.repeats, "repeats".to_owned()),
            (action.contest == Some(id), "contested".to_owned()),
            (action.contest.is_some_and(|other| other != id), "co-contested".to_owned()),
            (!action.learns.is_empty(), format!("learns {}", self.operands(&action.learns))),
            (!action.spawns.is_empty(), format!("-> {}", self.spawns(&action.spawns))),
        ];
        joined(parts.into_iter().filter(|(shown, _)| *shown), " ", |(_, part)| part)
    }

    fn work(&self, work: &Work) -> String {
        let (Work::Build { constructor, .. } | Work::Split { constructor, .. }) = *work;
        let OriginSource::Term(function) =
            self.system().map.origin(self.system().model.constructors[constructor].origin)
        else {
            panic!()
        };
        let verb = if matches!(work, Work::Build { .. }) { "build" } else { "split" };
        format!("{verb} {}({})", function.name(), self.operands(work.operands()))
    }

    pub fn head(&self, process: ProcessId) -> &str {
        self.at(self.resolved.source.head_range(process))
    }

    pub fn action_name(&self, action: ActionId) -> String {
        match self.system().map.action(action) {
            ActionSource::Prefix(process) => self.head(process).to_owned(),
            ActionSource::Ambient(_, step) => format!("{step:?}"),
            ActionSource::Test { then, .. } => if then { "then" } else { "else" }.to_owned(),
            ActionSource::Entry(definition) => self.resolved.source.definition_name(definition).to_owned(),
            ActionSource::Branch(_) => "Branch".to_owned(),
            ActionSource::Arguments(_) => "Arguments".to_owned(),
            ActionSource::Awaited(..) => "Awaited".to_owned(),
            ActionSource::Record(_) => "Record".to_owned(),
            ActionSource::Copy(_) => "Copy".to_owned(),
            ActionSource::Path(_, step) => format!("{step:?}"),
            ActionSource::Context(action) => format!("context {action:?}"),
            ActionSource::Meeting { .. } => "meeting".to_owned(),
        }
    }

    fn spawns<'a>(&self, spawns: impl IntoIterator<Item = &'a Spawn>) -> String {
        joined(spawns, " | ", |spawn| format!("p{}({})", spawn.point.0, self.operands(&spawn.args)))
    }

    fn operands(&self, operands: &[Operand]) -> String {
        joined(operands, ", ", |&operand| self.operand(operand))
    }

    pub fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Slot(slot) => format!("${slot}"),
            Operand::Const(origin) => self.origin(origin),
            Operand::Made { origin, copy } => format!("{}@{copy}", self.origin(origin)),
            Operand::Known => "?".to_owned(),
        }
    }

    /// Origins with one source are told apart by primes.
    pub fn origin(&self, origin: OriginId) -> String {
        let (map, source) = (&self.system().map, &self.resolved.source);
        let name = match map.origin(origin) {
            OriginSource::Name(binder) => source.binder_name(binder).to_owned(),
            OriginSource::Ambient(ambient) => format!("{}[]", self.head(ambient)),
            OriginSource::Path(_) => "Path".to_owned(),
            OriginSource::ReturnAddress(_) => "Address".to_owned(),
            OriginSource::Copies(_) => "Copies".to_owned(),
            OriginSource::Calls(definition) => source.definition_name(definition).to_owned(),
            other => format!("{other:?}"),
        };
        name + &"'".repeat(map.origins_of(map.origin(origin)).iter().position(|&it| it == origin).unwrap())
    }
}
