//! What a layout yields, and the sizes of texts. Texts are set in a fixed-width font, so no font need be read.

use unicode_width::UnicodeWidthStr;

use crate::graph::Node;

/// The size of all text, in pixels. It is about that of an editor's.
pub(crate) const FONT_SIZE: f64 = 12.0;
/// The height of a line, with the usual third of the font's size between lines.
pub(crate) const LINE: f64 = 16.0;
/// The unit of the space within and between boxes, which is half a line.
pub(crate) const PADDING: f64 = 8.0;
/// The width of a character. Fixed-width fonts are about 0.6 of their size wide, and this is rounded up.
const COLUMN: f64 = 7.3;
/// How many columns a line of a node may take. Nodes are kept narrow so that several fit side by side.
pub(crate) const LONGEST_LINE: usize = 34;

pub(crate) type Point = (f64, f64);

#[derive(Clone, Copy, Default)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// One rect for each node and one route for each edge, all within `size`.
pub(crate) struct Layout {
    pub size: Point,
    pub rects: Vec<Rect>,
    pub routes: Vec<Route>,
}

#[derive(Clone, Default)]
pub(crate) struct Route {
    /// The start, and then three points for each cubic curve.
    pub curve: Vec<Point>,
    /// The middle of the label, or `None` if another edge shows it.
    pub label: Option<Point>,
}

pub(crate) fn width(line: &str) -> f64 {
    columns(line) as f64 * COLUMN
}

fn columns(text: &str) -> usize {
    text.split('`').map(UnicodeWidthStr::width).sum()
}

/// Breaks a text at spaces. Each line closes its own backticks.
pub(crate) fn wrap(text: &str, longest: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if columns(line) + 1 + columns(word) <= longest => *line += &format!(" {word}"),
            Some(line) if line.matches('`').count() % 2 == 1 => {
                line.push('`');
                lines.push(format!("`{word}"));
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

impl Node {
    /// The lines of the label, and then the detail.
    pub(crate) fn lines(&self) -> Vec<String> {
        let mut lines = wrap(&self.label, LONGEST_LINE);
        lines.extend((!self.detail.is_empty()).then(|| self.detail.clone()));
        lines
    }

    pub(crate) fn size(&self) -> Point {
        let lines = self.lines();
        let widest = lines.iter().map(|line| width(line)).fold(COLUMN, f64::max);
        (widest + 3.0 * PADDING, lines.len() as f64 * LINE + 1.5 * PADDING)
    }
}

impl Rect {
    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }

    pub fn middle(&self) -> f64 {
        self.left + self.width / 2.0
    }
}
