//! Hovers: finds what the cursor is on, and lays out what its module has to say.

mod action;
mod ambient;
mod assertion;
mod bar;
mod definition;
mod name;
mod page;
mod shapes;

use mobilens_db::{Analysed, Document};
use mobilens_report::explain::caveat;
use mobilens_resolve::{Element, Process, ProcessId};

use self::page::Page;
use crate::{Hover, TextRange, TextSize};

pub(crate) fn hover(analysed: &Analysed, offset: TextSize) -> Option<Hover> {
    let Document { source, program, .. } = analysed.document;
    let mut page = Page::new(analysed.lines());
    let element = source.element_at(offset);
    let process = source.process_at(program, offset);
    // A name that only ends at the cursor gives way to the action that the cursor is in.
    let is_in_action = process.is_some_and(|it| source.head_range(it).contains(offset) && is_action(analysed, it));
    let range = match (element.filter(|(_, range)| range.contains(offset) || !is_in_action), process) {
        (Some((element, range)), _) => {
            describe_element(analysed, element, &mut page);
            range
        }
        (None, Some(process)) => describe_process(analysed, process, &mut page)?,
        (None, None) => {
            let assertion = source.assertion_at(offset)?;
            assertion::describe(analysed, assertion, &mut page);
            return Some(page.finish(source.assertion_range(assertion)));
        }
    };
    bar::describe(&analysed.document, range, &mut page);
    if let Some(caveat) = caveat(analysed) {
        page.say(caveat);
    }
    Some(page.finish(range))
}

fn describe_element(analysed: &Analysed, element: Element, page: &mut Page) {
    match element {
        Element::Binder(binder) => name::describe_binder(analysed, binder, page),
        Element::Definition(definition) => definition::describe(analysed, definition, page),
        Element::Label(label) => action::describe_label(analysed, label, page),
        Element::Use(name) => {
            name::describe_use(analysed, name, page);
            // An ambient or a bare action has no other text to hover on.
            let process = analysed.document.program.uses[name].process;
            if analysed.document.subject(process) == Some(name) {
                describe_process(analysed, process, page);
            }
        }
    }
}

fn describe_process(analysed: &Analysed, process: ProcessId, page: &mut Page) -> Option<TextRange> {
    let document = &analysed.document;
    match &document.program.processes[process] {
        Process::Prefix { .. } => action::describe(analysed, process, page),
        Process::Replication(body) if document.prefix(*body).is_some() => action::describe(analysed, *body, page),
        Process::Ambient { .. } => ambient::describe(analysed, process, page),
        Process::Restriction { names, .. } if !names.is_empty() => name::describe_restriction(analysed, names, page),
        Process::Call { definition, .. } => definition::describe(analysed, (*definition)?, page),
        _ => document.computed_names(process)?.iter().for_each(|&name| name::describe_binder(analysed, name, page)),
    }
    Some(document.focus(process))
}

fn is_action(analysed: &Analysed, process: ProcessId) -> bool {
    analysed.document.prefix(process).is_some()
}
