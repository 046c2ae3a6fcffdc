//! The facts for people: a section for each kind, and a row for each place.

use crate::presentation::printable::escape;
use mobilens_ide::{ActionFacts, AmbientFacts, FactSheet, Listing, LocatedText, OriginFacts, TextRange, VariableFacts};

use crate::cli::model::Model;

/// The rows below an entry start under its text.
const INDENT: &str = "             ";

pub(super) fn document(model: &Model, sheet: &FactSheet) -> String {
    let invariants = (1..).zip(&sheet.invariants).map(|(number, sum)| format!("  {:<9}{sum}", format!("[{number}]")));
    let sections = [
        sheet.caveat.iter().cloned().collect(),
        section("Origins", &sheet.variables, |it| variable(model, it)),
        section("Counts", &sheet.actions, |it| vec![action(model, it)]),
        titled("Invariants", invariants.collect()),
        section("Ambients", &sheet.ambients, |it| ambient(model, it)),
    ];
    let sections = sections.iter().filter(|rows| !rows.is_empty());
    let sections: Vec<String> = sections.map(|rows| rows.iter().map(|row| escape(row) + "\n").collect()).collect();
    if sections.is_empty() { format!("{} has no actions.\n", escape(&model.path)) } else { sections.join("\n") }
}

fn section<T>(title: &str, listing: &Listing<T>, rows: impl Fn(&T) -> Vec<String>) -> Vec<String> {
    let cut = (listing.omitted > 0).then(|| format!("  {} more are left out: the file is too large.", listing.omitted));
    titled(title, listing.entries.iter().flat_map(rows).chain(cut).collect())
}

fn titled(title: &str, mut rows: Vec<String>) -> Vec<String> {
    if !rows.is_empty() {
        rows.insert(0, title.to_owned());
    }
    rows
}

fn variable(model: &Model, variable: &VariableFacts) -> Vec<String> {
    let origin = |origin: &OriginFacts| located(model, &origin.origin) + &origin.kinship;
    let lineage = |origin: &OriginFacts| origin.lineage.as_ref().map(|lineage| format!("lineage: {lineage}"));
    let head = head(model, variable.range, &variable.name);
    match &variable.origins[..] {
        [] => vec![format!("{head} never gets a value")],
        [only] => below(format!("{head} is {}", origin(only)), lineage(only).into_iter()),
        origins => {
            let rows = |it| [origin(it)].into_iter().chain(lineage(it).map(|row| format!("  {row}")));
            below(format!("{head} can be"), origins.iter().flat_map(rows))
        }
    }
}

fn action(model: &Model, action: &ActionFacts) -> String {
    let most = match action.most {
        Some(0) => "never reached".to_owned(),
        Some(most) => format!("at most {most}"),
        None => "no bound found".to_owned(),
    };
    let per = action.per.as_ref().map(|(name, most)| format!("; at most {most} per `{name}`")).unwrap_or_default();
    let invariant = action.invariant.map(|index| format!(", by [{}]", index + 1)).unwrap_or_default();
    let head = head(model, action.range, &action.text);
    // The invariant is behind the first bound that there is.
    if action.most.is_some() {
        format!("{head}: {most}{invariant}{per}")
    } else {
        format!("{head}: {most}{per}{invariant}")
    }
}

fn ambient(model: &Model, ambient: &AmbientFacts) -> Vec<String> {
    let resident = |(resident, most): &(LocatedText, Option<u64>)| match most {
        Some(most) => format!("  at most {most} × {}", located(model, resident)),
        None => format!("  {}", located(model, resident)),
    };
    let rows = ambient.contents.iter().filter(|content| !content.places.is_empty()).flat_map(|content| {
        let places: Vec<_> = content.places.iter().map(|place| located(model, place)).collect();
        let holds = if content.residents.is_empty() { "it is empty" } else { "it can hold" };
        [format!("{}, {holds}", places.join(" or "))].into_iter().chain(content.residents.iter().map(resident))
    });
    let rows: Vec<_> = rows.collect();
    let never = if rows.is_empty() { " is never reached" } else { "" };
    below(head(model, ambient.range, &ambient.text) + never, rows.into_iter())
}

fn below(head: String, rows: impl Iterator<Item = String>) -> Vec<String> {
    [head].into_iter().chain(rows.map(|row| format!("{INDENT}{row}"))).collect()
}

fn head(model: &Model, range: TextRange, text: &str) -> String {
    format!("  {:<8} `{text}`", place(model, range))
}

fn located(model: &Model, located: &LocatedText) -> String {
    located.range.map_or_else(|| located.text.clone(), |range| format!("{} ({})", located.text, place(model, range)))
}

fn place(model: &Model, range: TextRange) -> String {
    match model.locate(range) {
        (Some(path), [(line, column), _]) => format!("{path}:{line}:{column}"),
        (None, [(line, column), _]) => format!("{line}:{column}"),
    }
}
