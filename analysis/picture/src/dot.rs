//! Writes a picture in Graphviz's DOT.

use mobilens_syntax::TextRange;

use crate::graph::{Mark, NodeKind, Picture};

/// How many characters a line may have. Graphviz cannot lay out a very wide label.
const LONGEST_LINE: usize = 200;

/// How many characters a text may have. Each takes up to 5 bytes when quoted, and Graphviz cannot read 16 KiB.
const LONGEST_TEXT: usize = 3000;

impl Picture {
    /// `place` gives the tooltip of whatever stands for a piece of the source.
    pub fn to_dot(&self, place: &dyn Fn(TextRange) -> String) -> String {
        let extras = |range: Option<TextRange>, mark: Option<Mark>| {
            let tooltip = range.map(|range| format!(", tooltip={}", quote(&place(range))));
            let colour = mark.map(|it| format!(r#", color="{0}", fontcolor="{0}", penwidth=2"#, it.colour().1));
            tooltip.unwrap_or_default() + &colour.unwrap_or_default()
        };
        let mut dot = "digraph {\n  node [fontname=monospace];\n  edge [fontname=monospace];\n".to_owned();
        self.write_nodes(None, 1, &extras, &mut dot);
        for edge in &self.edges {
            let (label, style) = (quote(&edge.label), if edge.is_faint { ", style=dashed" } else { "" });
            dot +=
                &format!("  n{} -> n{} [label={label}{style}{}];\n", edge.from, edge.to, extras(edge.range, edge.mark));
        }
        // The label comes last, or every cluster would inherit it.
        if !self.notes.is_empty() {
            dot += &format!("  label={};\n", quote(&self.notes.join("\n")));
        }
        dot + "}\n"
    }

    fn write_nodes(
        &self,
        parent: Option<usize>,
        depth: usize,
        extras: &dyn Fn(Option<TextRange>, Option<Mark>) -> String,
        dot: &mut String,
    ) {
        let indent = "  ".repeat(depth);
        for (index, node) in self.nodes.iter().enumerate().filter(|(_, node)| node.parent == parent) {
            let is_cluster = self.nodes.iter().any(|other| other.parent == Some(index));
            let shape = match node.kind {
                _ if is_cluster => "plaintext",
                NodeKind::Process | NodeKind::Step(_) => "box",
                NodeKind::PrivateChannel => "ellipse",
                NodeKind::PublicChannel => "ellipse, style=dashed",
                NodeKind::Ambient => "box, style=rounded",
                NodeKind::Context | NodeKind::Gap => "box, style=dashed",
                NodeKind::Conclusion => "box, peripheries=2",
            };
            let label = quote(&node.lines().join("\n"));
            let line = format!("n{index} [label={label}, shape={shape}{}];\n", extras(node.range, node.mark));
            if is_cluster {
                *dot += &format!("{indent}subgraph cluster_{index} {{\n{indent}  style=rounded;\n{indent}  {line}");
                self.write_nodes(Some(index), depth + 1, extras, dot);
                *dot += &format!("{indent}}}\n");
            } else {
                *dot += &format!("{indent}{line}");
            }
        }
    }
}

fn quote(text: &str) -> String {
    let lines: Vec<_> = text.replace('`', "").split('\n').map(|line| shorten(line, LONGEST_LINE)).collect();
    let text = shorten(&lines.join("\n"), LONGEST_TEXT).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", text.replace('\n', r"\n").replace(char::is_control, "\u{fffd}"))
}

/// Cuts out the middle, since the end of a label may say that a name leaks.
fn shorten(text: &str, longest: usize) -> String {
    let (length, half) = (text.chars().count(), longest / 2);
    if length <= longest {
        return text.into();
    }
    text.chars().take(half - 1).chain(['…']).chain(text.chars().skip(length - half)).collect()
}
