//! Hovers: finds what the cursor is on, and lays out what its module has to say.

mod action;
mod ambient;
mod assertion;
mod builder;
mod definition;
mod name;
mod overbar;
mod terms;

use mobilens_db::{Analysed, Document};
use mobilens_report::explain::caveat;
use mobilens_resolve::{Element, Process, ProcessId};
use mobilens_syntax::{TextRange, TextSize};

use self::builder::HoverBuilder;
use crate::common::markup::Hover;

pub(crate) fn hover(analysed: &Analysed, offset: TextSize) -> Option<Hover> {
    let Document { source, program, .. } = analysed.document;
    let mut hover = HoverBuilder::new(analysed.lines());
    let element = source.element_at(offset);
    let process = source.process_at(program, offset);
    // A name that only ends at the cursor gives way to the action that the cursor is in.
    let is_in_action = process.is_some_and(|it| source.head_range(it).contains(offset) && is_action(analysed, it));
    let range = match (element.filter(|(_, range)| range.contains(offset) || !is_in_action), process) {
        (Some((element, range)), _) => {
            describe_element(analysed, element, &mut hover);
            range
        }
        (None, Some(process)) => describe_process(analysed, process, &mut hover)?,
        (None, None) => {
            let assertion = source.assertion_at(offset)?;
            assertion::describe(analysed, assertion, &mut hover);
            return Some(hover.finish(source.assertion_range(assertion)));
        }
    };
    overbar::describe(&analysed.document, range, &mut hover);
    if let Some(caveat) = caveat(analysed) {
        hover.say(caveat);
    }
    Some(hover.finish(range))
}

fn describe_element(analysed: &Analysed, element: Element, hover: &mut HoverBuilder) {
    match element {
        Element::Binder(binder) => name::describe_binder(analysed, binder, hover),
        Element::Definition(definition) => definition::describe(analysed, definition, hover),
        Element::Label(label) => action::describe_label(analysed, label, hover),
        Element::Use(name) => {
            name::describe_use(analysed, name, hover);
            // An ambient or a bare action has no other text to hover on.
            let process = analysed.document.program.uses[name].process;
            if analysed.document.subject(process) == Some(name) {
                describe_process(analysed, process, hover);
            }
        }
    }
}

fn describe_process(analysed: &Analysed, process: ProcessId, hover: &mut HoverBuilder) -> Option<TextRange> {
    let document = &analysed.document;
    match &document.program.processes[process] {
        Process::Prefix { .. } => action::describe(analysed, process, hover),
        Process::Replication(body) if document.prefix(*body).is_some() => action::describe(analysed, *body, hover),
        Process::Ambient { .. } => ambient::describe(analysed, process, hover),
        Process::Restriction { names, .. } if !names.is_empty() => name::describe_restriction(analysed, names, hover),
        Process::Call { definition, .. } => definition::describe(analysed, (*definition)?, hover),
        _ => document.computed_names(process)?.iter().for_each(|&name| name::describe_binder(analysed, name, hover)),
    }
    Some(document.focus(process))
}

fn is_action(analysed: &Analysed, process: ProcessId) -> bool {
    analysed.document.prefix(process).is_some()
}
