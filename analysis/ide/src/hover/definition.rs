//! Hovers on definitions and calls.

use mobilens_db::Analysed;
use mobilens_report::phrase::{link, list, phrase};
use mobilens_report::{Quote, explain};
use mobilens_resolve::{DefinitionId, Root};

use super::builder::HoverBuilder;

pub(super) fn describe(analysed: &Analysed, id: DefinitionId, hover: &mut HoverBuilder) {
    let document = &analysed.document;
    let (source, definition) = (document.source, &document.program.definitions[id]);
    let name_range = source.definition_name_range(id);
    hover.say(link(document.excerpt(source.definition_range(id).cover(name_range)), name_range));

    if document.program.roots.contains(&Root::Definition(id)) {
        hover.say("The file has no system, so this is analysed as one, with public parameters.");
    } else if definition.calls.is_empty() {
        return hover.say("Nothing calls it.");
    }
    if !definition.calls.is_empty() {
        hover.say("It is");
        hover.all("called as", definition.calls.iter().map(|&call| document.quote(call)));
    }

    if analysed.is_finished() {
        let parameters = definition.params.iter().map(|&parameter| {
            let origins = analysed.holdings(|map| map.values_of_binder(parameter));
            let name = document.name(parameter);
            if origins.is_empty() {
                return phrase![name, " never gets a value"];
            }
            phrase![
                name,
                " can be ",
                list(origins.iter().map(|&origin| explain::describe_provenance(analysed, origin)), "or")
            ]
        });
        hover.bullets("Over all calls", parameters);
    }
}
