//! The manual's section on each diagnostic code and on each kind of assertion.

use mobilens_ide::Code;

const DIAGNOSTICS: &str = include_str!("../../../docs/diagnostics.md");
const ASSERTIONS: &str = include_str!("../../../docs/assertions.md");

/// The section in Markdown, without its heading. A link is reduced to its words, since its target is not at hand.
pub fn section(code: Code) -> String {
    section_of(DIAGNOSTICS, code.name())
}

/// The keywords of the kinds of assertion.
pub fn assertions() -> impl Iterator<Item = &'static str> + Clone {
    ASSERTIONS.lines().filter_map(|line| line.strip_prefix("## "))
}

/// The section on one of those.
pub fn assertion(keyword: &str) -> String {
    section_of(ASSERTIONS, keyword)
}

fn section_of(page: &str, heading: &str) -> String {
    let lines = page.lines().skip_while(|line| line.strip_prefix("## ") != Some(heading)).skip(1);
    let mut in_example = false;
    let lines = lines.take_while(|line| !line.starts_with("## ")).map(|line| {
        in_example ^= line.starts_with("```");
        if in_example { line.to_owned() } else { without_links(line) }
    });
    lines.collect::<Vec<_>>().join("\n").trim().to_owned()
}

/// The first sentence of the section.
pub fn summary(code: Code) -> String {
    first_sentence(&section(code))
}

pub fn first_sentence(section: &str) -> String {
    let opening = section.split("\n\n").next().unwrap_or_default().replace('\n', " ");
    opening.split_inclusive(". ").next().unwrap_or_default().trim_end().to_owned()
}

fn without_links(mut line: &str) -> String {
    let mut plain = String::new();
    while let Some((before, rest)) = line.split_once("](") {
        match (before.rsplit_once('['), rest.split_once(')')) {
            (Some((start, words)), Some((target, after))) if target.starts_with('#') || target.contains(".md") => {
                plain.extend([start, words]);
                line = after;
            }
            _ => {
                plain.extend([before, "]("]);
                line = rest;
            }
        }
    }
    plain + line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_has_a_section() {
        assert!(Code::ALL.iter().all(|&code| summary(code).len() > 10));
    }

    #[test]
    fn a_test_of_two_names_is_no_link() {
        assert_eq!(without_links("`[a = b](P)`, see [this](#x) and [that](a.md)."), "`[a = b](P)`, see this and that.");
    }
}
