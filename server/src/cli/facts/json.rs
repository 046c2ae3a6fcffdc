//! The facts as JSON. Released fields are kept for ever.

use mobilens_ide::{
    ActionFacts, AmbientFacts, ContentFacts, DistanceFacts, FactSheet, LocatedText, OriginFacts, TextRange,
    VariableFacts,
};
use serde_json::{Value, json};

use crate::cli::model::Model;
use crate::presentation::printable;

pub(super) fn document(model: &Model, sheet: &FactSheet) -> String {
    let document = json!({
        "path": model.path,
        "caveat": sheet.caveat,
        "variables": each(model, &sheet.variables.entries, variable),
        "actions": each(model, &sheet.actions.entries, action),
        "invariants": sheet.invariants,
        "ambients": each(model, &sheet.ambients.entries, ambient),
        "omitted": {
            "variables": sheet.variables.omitted,
            "actions": sheet.actions.omitted,
            "ambients": sheet.ambients.omitted,
        },
    });
    printable::json(&document.to_string()) + "\n"
}

fn each<T>(model: &Model, items: &[T], convert: fn(&Model, &T) -> Value) -> Value {
    items.iter().map(|item| convert(model, item)).collect()
}

fn variable(model: &Model, variable: &VariableFacts) -> Value {
    json!({"name": variable.name, "range": range(model, variable.range), "origins": each(model, &variable.origins, origin)})
}

fn origin(model: &Model, origin: &OriginFacts) -> Value {
    let mut value = located(model, &origin.origin);
    value["kind"] = json!(origin.kind);
    value["same_copy_as"] = json!(origin.same_copy_as);
    value["copy_before"] = json!(origin.copy_before);
    value["distances"] = each(model, &origin.distances, distance);
    value["lineage"] = json!(origin.lineage);
    value
}

fn distance(model: &Model, distance: &DistanceFacts) -> Value {
    let if_from = distance.if_from.as_ref().map(|origin| located(model, origin));
    json!({"name": distance.name, "copies": distance.copies, "if_from": if_from})
}

fn action(model: &Model, action: &ActionFacts) -> Value {
    json!({
        "text": action.text,
        "range": range(model, action.range),
        "most": action.most,
        "per": action.per.as_ref().map(|(name, most)| json!({"name": name, "most": most})),
        "invariant": action.invariant,
    })
}

fn ambient(model: &Model, ambient: &AmbientFacts) -> Value {
    json!({"text": ambient.text, "range": range(model, ambient.range), "contents": each(model, &ambient.contents, content)})
}

fn content(model: &Model, content: &ContentFacts) -> Value {
    let residents = each(model, &content.residents, |model, (resident, most)| {
        let mut value = located(model, resident);
        value["most"] = json!(most);
        value
    });
    json!({"places": each(model, &content.places, located), "residents": residents})
}

fn located(model: &Model, located: &LocatedText) -> Value {
    json!({"text": located.text, "range": located.range.map(|it| range(model, it))})
}

fn range(model: &Model, range: TextRange) -> Value {
    let (path, ends) = model.locate(range);
    let [start, end] = ends.map(|(line, column)| json!({"line": line, "column": column}));
    let mut range = json!({"start": start, "end": end});
    if let Some(path) = path {
        range["path"] = json!(path);
    }
    range
}
