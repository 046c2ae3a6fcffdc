//! Writes a picture as SVG.
//!
//! Each colour is given twice: as a CSS variable for a page that has a theme, and as an attribute for programs that
//! know no variables.

use mobilens_syntax::TextRange;

use crate::colours::{BACKGROUND, BOX, CHANNEL, COLOURS, Colour, FAINT, LEAK, TEXT};
use crate::geometry::{FONT_SIZE, LINE, PADDING, Point, Rect, Route, width, wrap};
use crate::graph::{Edge, Mark, Node, NodeKind, Picture, PictureKind};
use crate::{layered_layout, nested_layout};

/// The space around the picture, in pixels. It keeps strokes at the edge from being clipped.
const MARGIN: f64 = 12.0;
/// How many columns a line of a note may take, so that a note does not widen a small picture by much.
const NOTE_WIDTH: usize = 56;

impl Picture {
    /// `place` gives the value of the `data-range` attribute of whatever stands for a piece of the source.
    pub fn to_svg(&self, place: &dyn Fn(TextRange) -> String) -> String {
        let is_nested = self.kind == PictureKind::Ambients;
        let layout = if is_nested { nested_layout::lay_out(self) } else { layered_layout::lay_out(self) };
        let group = |class: &str, range: Option<TextRange>, more: String, content: String| {
            let range = range.map(|range| format!(r#" data-range="{}""#, escape(&place(range)))).unwrap_or_default();
            format!("<g class=\"{class}\"{range}{more}>{content}</g>\n")
        };
        let mut body = String::new();
        for (node, rect) in self.nodes.iter().zip(&layout.rects) {
            let step = match node.kind {
                NodeKind::Step(position) => format!(r#" data-step="{}""#, position + 1),
                _ => String::new(),
            };
            body += &group("node", node.range, step, self::node(node, rect, is_nested));
        }
        for (edge, route) in self.edges.iter().zip(&layout.routes) {
            body += &group("edge", edge.range, String::new(), arrow(edge, route, is_nested));
        }
        let (mut right, mut bottom) = layout.size;
        for (index, line) in self.notes.iter().flat_map(|note| wrap(note, NOTE_WIDTH)).enumerate() {
            bottom += if index == 0 { 1.5 * LINE } else { LINE };
            right = right.max(width(&line));
            body += &(text(&line, (0.0, bottom - LINE / 2.0), "start", FAINT) + "\n");
        }

        let (width, height) = ((right + 2.0 * MARGIN).ceil(), (bottom + 2.0 * MARGIN).ceil());
        let rules = COLOURS.map(|Colour(name, default)| {
            let value = format!("var(--mobilens-{name},{default})");
            format!(".fill-{name}{{fill:{value}}}.stroke-{name}{{stroke:{value}}}")
        });
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"-{MARGIN} -{MARGIN} {width} {height}\" font-size=\"{FONT_SIZE}\" \
             font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\">\n<style>{}</style>\n\
             <rect x=\"-{MARGIN}\" y=\"-{MARGIN}\" width=\"{width}\" height=\"{height}\" {}/>\n{body}</svg>\n",
            rules.concat(),
            paint(Some(BACKGROUND), None),
        )
    }
}

fn node(node: &Node, rect: &Rect, is_nested: bool) -> String {
    let (fill, stroke, radius, is_dashed) = match node.kind {
        NodeKind::Process if is_nested => (BACKGROUND, FAINT, 3.0, false),
        NodeKind::Process | NodeKind::Step(_) => (BOX, FAINT, 3.0, false),
        NodeKind::PrivateChannel => (BACKGROUND, CHANNEL, 14.0, false),
        NodeKind::PublicChannel => (BACKGROUND, CHANNEL, 14.0, true),
        NodeKind::Ambient => (BOX, CHANNEL, 8.0, false),
        NodeKind::Context | NodeKind::Gap => (BACKGROUND, FAINT, 3.0, true),
        NodeKind::Conclusion => (BACKGROUND, LEAK, 3.0, false),
    };
    let Rect { left, top, width, height } = rect;
    let mut drawn = format!(
        r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" rx="{radius}" {}{}/>"#,
        paint(Some(fill), Some(node.mark.map_or(stroke, Mark::colour))),
        stroke_style(node.mark, is_dashed),
    );
    let lines = node.lines();
    let is_flush = is_nested || matches!(node.kind, NodeKind::Step(_) | NodeKind::Conclusion);
    let (x, anchor) = if is_flush { (left + 1.5 * PADDING, "start") } else { (rect.middle(), "middle") };
    for (index, line) in lines.iter().enumerate() {
        let is_detail = index + 1 == lines.len() && !node.detail.is_empty();
        let colour = if is_detail { node.mark.map_or(FAINT, Mark::colour) } else { TEXT };
        drawn += &text(line, (x, top + 0.75 * PADDING + (index as f64 + 0.5) * LINE), anchor, colour);
    }
    drawn
}

fn arrow(edge: &Edge, route: &Route, is_nested: bool) -> String {
    let colour = edge.mark.map_or(if edge.is_faint { FAINT } else { TEXT }, Mark::colour);
    let [start, .., before, (x, y)] = route.curve[..] else { return String::new() };
    let point = |(x, y): Point| format!("{x:.1},{y:.1}");
    let curves: Vec<_> = route.curve[1..].iter().copied().map(point).collect();
    let length = (x - before.0).hypot(y - before.1).max(f64::EPSILON);
    let (dx, dy) = ((x - before.0) / length, (y - before.1) / length);
    let barb = |side: f64| point((x - 7.0 * dx + side * dy, y - 7.0 * dy - side * dx));
    let mut drawn = format!(
        r#"<path d="M{}C{}" {}{}/><polygon points="{} {} {}" {}/>"#,
        point(start),
        curves.join(" "),
        paint(None, Some(colour)),
        stroke_style(edge.mark, edge.is_faint),
        point((x, y)),
        barb(3.5),
        barb(-3.5),
        paint(Some(colour), None),
    );
    if let Some((x, y)) = route.label.filter(|_| !edge.label.is_empty()) {
        if !is_nested {
            let (width, cover) = (width(&edge.label), paint(Some(BACKGROUND), None));
            let (left, top) = (x - width / 2.0, y - LINE / 2.0);
            drawn += &format!(r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{LINE}" {cover}/>"#);
        }
        drawn += &text(&edge.label, (x, y), "middle", colour);
    }
    drawn
}

fn stroke_style(mark: Option<Mark>, is_dashed: bool) -> String {
    let width = if mark.is_some() { r#" stroke-width="2""# } else { "" };
    format!("{width}{}", if is_dashed { r#" stroke-dasharray="4 3""# } else { "" })
}

/// Draws one line of text, whose middle is at the height `y`.
fn text(line: &str, (x, y): Point, anchor: &str, colour: Colour) -> String {
    let spans = line.split('`').enumerate().map(|(index, part)| match index % 2 {
        0 => escape(part),
        _ => format!(r#"<tspan font-weight="bold">{}</tspan>"#, escape(part)),
    });
    let (baseline, paint) = (y + FONT_SIZE / 3.0, paint(Some(colour), None));
    format!(r#"<text x="{x:.1}" y="{baseline:.1}" text-anchor="{anchor}" {paint}>{}</text>"#, spans.collect::<String>())
}

fn paint(fill: Option<Colour>, stroke: Option<Colour>) -> String {
    let classes = [("fill", fill), ("stroke", stroke)].map(|(part, colour)| Some(format!("{part}-{}", colour?.0)));
    let classes = classes.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let stroke = stroke.map(|colour| format!(r#" stroke="{}""#, colour.1)).unwrap_or_default();
    format!(r#"class="{classes}" fill="{}"{stroke}"#, fill.map_or("none", |colour| colour.1))
}

fn escape(text: &str) -> String {
    // XML has no way to write control characters and noncharacters.
    let text = text.replace(|it: char| it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
