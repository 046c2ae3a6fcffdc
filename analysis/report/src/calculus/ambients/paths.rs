//! Prints paths. In the model a path is a name with a thread that serves it, and `x.P` is a call of that thread with
//! another that waits at a return address. The notation has none of these threads.

use mobilens_lower::{ActionSource, ContextAction, PathStep};
use mobilens_model::{ActionId, Role};
use mobilens_resolve::Prefix;

use crate::printer::Printer;
use crate::printer::symbol::{Symbol, Thread, read};
use crate::printer::text::parallel;

/// What an action does towards following a path.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PathAction {
    Serve,
    Call,
    Wait,
    Return,
}

pub(super) fn is_auxiliary(printer: &Printer, action: ActionId) -> bool {
    matches!(path_action(printer, action), Some(PathAction::Serve | PathAction::Wait))
}

/// A call or a return is printed as what it leads to.
pub(super) fn thread(printer: &mut Printer, thread: &Thread) -> Option<Vec<String>> {
    let (model, slots) = (printer.system.model, &thread.slots[..]);
    let first = model.points[thread.point].actions[0];
    match (path_action(printer, first)?, &model.actions[first].params[..]) {
        (PathAction::Call, &[path, place, address]) => {
            Some(follow(printer, read(path, slots), read(place, slots), read(address, slots)))
        }
        (PathAction::Return, &[address]) => Some(resume(printer, read(address, slots))),
        _ => None,
    }
}

/// A path as it is written in a message, unless it is nested too deeply.
pub(super) fn in_message(printer: &mut Printer, path: Symbol) -> Option<String> {
    if printer.is_too_deep() {
        return None;
    }
    let nowhere = printer.placeholder();
    let path = parallel(&follow(printer, path, nowhere.clone(), nowhere));
    Some(path.strip_suffix(".0").map_or_else(|| path.clone(), str::to_owned))
}

/// Prints `x.P`, with the capabilities of `x` in its place if they are known.
fn follow(printer: &mut Printer, path: Symbol, place: Symbol, address: Symbol) -> Vec<String> {
    match printer.auxiliaries.get(&path).cloned() {
        Some(server) => {
            printer.after(printer.system.model.points[server.point].actions[0], &server.slots, &[place, address])
        }
        None => {
            let waiter = printer.auxiliaries.get(&address).and_then(|waiter| printer.system.process_at(waiter.point));
            vec![format!(
                "{}{}.{}",
                printer.label(waiter),
                printer.term(path),
                printer.notation.tight(&resume(printer, address))
            )]
        }
    }
}

fn resume(printer: &mut Printer, address: Symbol) -> Vec<String> {
    let Some(waiter) = printer.auxiliaries.get(&address).cloned() else { return Vec::new() };
    printer.after(printer.system.model.points[waiter.point].actions[0], &waiter.slots, &[])
}

fn path_action(printer: &Printer, action: ActionId) -> Option<PathAction> {
    let model = printer.system.model;
    Some(match printer.system.map.action(action) {
        ActionSource::Path(_, PathStep::Serve) => PathAction::Serve,
        ActionSource::Path(_, PathStep::Call) => PathAction::Call,
        ActionSource::Path(_, PathStep::Return) => PathAction::Return,
        ActionSource::Prefix(it) if matches!(printer.document.prefix(it), Some(Prefix::Follow(_))) => PathAction::Wait,
        ActionSource::Context(ContextAction::Path) => match model.point_of(action).role {
            Role::Data => PathAction::Serve,
            Role::Transient if model.actions[action].params.len() > 1 => PathAction::Call,
            Role::Transient => PathAction::Return,
            _ => PathAction::Wait,
        },
        _ => return None,
    })
}
