//! The manual's section on each diagnostic code.

use mobilens_ide::Code;

const MANUAL: &str = include_str!("../../../docs/diagnostics.md");

/// The section in Markdown, without its heading. A link is reduced to its words, since its target is not at hand.
pub fn section(code: Code) -> String {
    let lines = MANUAL.lines().skip_while(|line| line.strip_prefix("## ") != Some(code.name())).skip(1);
    let mut in_example = false;
    let lines = lines.take_while(|line| !line.starts_with("## ")).map(|line| {
        in_example ^= line.starts_with("```");
        if in_example { line.to_owned() } else { without_links(line) }
    });
    lines.collect::<Vec<_>>().join("\n").trim().to_owned()
}

/// The first sentence of the section.
pub fn summary(code: Code) -> String {
    let opening = section(code).split("\n\n").next().unwrap_or_default().replace('\n', " ");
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
