//! The terms that a variable can hold.

use mobilens_db::{Analysed, AnalysedSystem};
use mobilens_lower::{OriginSource, SourceMap, Value};
use mobilens_prove::TermShape;
use mobilens_report::phrase::{Phrase, code, phrase};
use mobilens_report::{explain, lexicon};

use super::builder::HoverBuilder;

/// Within a term, this stands for whatever the context knows.
const KNOWN: &str = "?";

/// Says nothing, and returns false, if the variable can only hold the model's names.
pub(super) fn describe(
    analysed: &Analysed,
    values_in: impl Fn(&SourceMap) -> Vec<Value>,
    hover: &mut HoverBuilder,
) -> bool {
    if !lexicon(&analysed.document).has_terms {
        return false;
    }
    let (mut alternatives, mut has_terms) = (Vec::<Phrase>::new(), false);
    for system in &analysed.systems {
        let shapes = values_in(system.map).into_iter().flat_map(|value| match value {
            Value::Origin(origin) => vec![TermShape::Name(origin)],
            Value::Probe(probe) => system.facts.shapes(system.model, probe),
        });
        for shape in shapes {
            analysed.interrupt();
            has_terms |= !matches!(shape, TermShape::Name(_));
            alternatives.extend(match shape {
                TermShape::Name(origin) => {
                    analysed.provenance(system, origin).map(|it| explain::describe_provenance(analysed, it))
                }
                TermShape::Term(..) => Some(code(spell(analysed, system, &shape))),
                TermShape::Known => Some("anything that the context knows or can build".into()),
                TermShape::Other => Some("another term".into()),
            });
        }
    }
    if has_terms {
        alternatives.sort_by_cached_key(Phrase::to_string);
        alternatives.dedup_by_key(|it| it.to_string());
        let has_holes = alternatives.iter().any(|it| it.to_string().contains(KNOWN));
        hover.alternatives(
            if alternatives.len() == 1 { "It can only be" } else { "It can be" },
            alternatives.into_iter(),
        );
        if has_holes {
            hover.add(phrase![code(KNOWN), " is anything that the context knows."]);
        }
    }
    has_terms
}

fn spell(analysed: &Analysed, system: &AnalysedSystem, shape: &TermShape) -> String {
    match shape {
        TermShape::Name(origin) => {
            system.binder(*origin).map_or(KNOWN, |it| analysed.document.source.binder_name(it)).to_owned()
        }
        TermShape::Term(constructor, args) => {
            let name = match system.map.origin(system.model.constructors[*constructor].origin) {
                OriginSource::Term(function) => function.name(),
                _ => "",
            };
            let either = |arg: &Vec<TermShape>| {
                arg.iter().map(|it| spell(analysed, system, it)).collect::<Vec<_>>().join(" or ")
            };
            format!("{name}({})", args.iter().map(either).collect::<Vec<_>>().join(", "))
        }
        TermShape::Known => KNOWN.to_owned(),
        TermShape::Other => "…".to_owned(),
    }
}
