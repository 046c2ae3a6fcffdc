//! Lays boxes out inside each other, in one column.
//!
//! Each label of an edge is a row of the box that it starts from. Its arrow runs along a lane on the right, to the
//! head of its target.

use crate::geometry::{LINE, Layout, PADDING, Point, Rect, Route, width};
use crate::graph::Picture;

/// How far a box is set in from the one around it, in pixels. Like the sizes below, it is a matter of looks.
const INDENT: f64 = 12.0;
/// The height of the row that the label of an edge takes.
const ROW: f64 = LINE + 4.0;
/// The distance between two lanes.
const LANE: f64 = 14.0;
/// The space between arrows that reach one box. It is wider than an arrow's head.
const PORT: f64 = 10.0;
/// The radius of an arrow's corners. Two of them fit in a lane.
const BEND: f64 = 5.0;

struct Column<'a> {
    picture: &'a Picture,
    rects: Vec<Rect>,
    /// For each edge, where its label starts, and whether it is the one to show it.
    rows: Vec<(Point, bool)>,
    y: f64,
    /// The width that the outermost boxes need.
    width: f64,
}

pub(crate) fn lay_out(picture: &Picture) -> Layout {
    let (rects, rows) = (vec![Rect::default(); picture.nodes.len()], vec![((0.0, 0.0), false); picture.edges.len()]);
    let mut column = Column { picture, rects, rows, y: 0.0, width: 0.0 };
    column.place_children(None, 0.0);
    let Column { mut rects, rows, y, width: boxes, .. } = column;
    rects.iter_mut().for_each(|rect| rect.width = boxes - 2.0 * rect.left);

    let mut arrivals = vec![0.0; rects.len()];
    let spans = picture.edges.iter().zip(&rows).map(|(edge, ((_, start), _))| {
        arrivals[edge.to] += PORT;
        (*start, rects[edge.to].top + arrivals[edge.to] + 3.0)
    });
    let spans: Vec<(f64, f64)> = spans.collect();
    let lanes = lanes(&spans);
    let routes = picture.edges.iter().enumerate().map(|(index, edge)| {
        let (((left, _), shows_label), (start, end)) = (rows[index], spans[index]);
        let (x, bend) = (boxes + LANE * (lanes[index] as f64 + 1.5), BEND.copysign(end - start));
        let mut curve = vec![(left + width(&edge.label) + 4.0, start)];
        let straight = |curve: &mut Vec<Point>, to| curve.extend([curve[curve.len() - 1], curve[curve.len() - 1], to]);
        straight(&mut curve, (x - BEND, start));
        curve.extend([(x, start), (x, start), (x, start + bend)]);
        straight(&mut curve, (x, end - bend));
        curve.extend([(x, end), (x, end), (x - BEND, end)]);
        straight(&mut curve, (rects[edge.to].right(), end));
        Route { curve, label: shows_label.then(|| (left + width(&edge.label) / 2.0, start)) }
    });
    let routes = routes.collect();
    let margin = lanes.iter().max().map_or(0.0, |&last| LANE * (last as f64 + 1.5));
    Layout { size: (boxes + margin, (y - PADDING).max(0.0)), rects, routes }
}

impl Column<'_> {
    fn place_children(&mut self, parent: Option<usize>, left: f64) {
        let picture = self.picture;
        for (index, node) in picture.nodes.iter().enumerate().filter(|(_, node)| node.parent == parent) {
            let (top, (head_width, head_height)) = (self.y, node.size());
            let arrivals = picture.edges.iter().filter(|edge| edge.to == index).count();
            self.y += head_height.max(PORT * (arrivals as f64 + 1.0));
            self.width = self.width.max(2.0 * left + head_width);
            for (position, edge) in picture.edges.iter().enumerate().filter(|(_, edge)| edge.from == index) {
                let mut earlier = picture.edges[..position].iter();
                if let Some(twin) = earlier.position(|other| other.from == index && other.label == edge.label) {
                    self.rows[position] = (self.rows[twin].0, false);
                    continue;
                }
                self.rows[position] = ((left + INDENT, self.y + LINE / 2.0 - 2.0), true);
                self.width = self.width.max(2.0 * (left + INDENT) + width(&edge.label) + INDENT);
                self.y += ROW;
            }
            self.place_children(Some(index), left + INDENT);
            self.rects[index] = Rect { left, top, width: 0.0, height: self.y - top };
            self.y += PADDING;
        }
    }
}

/// Short arrows get the inner lanes, and those that do not overlap share one.
fn lanes(spans: &[(f64, f64)]) -> Vec<usize> {
    let spans: Vec<_> = spans.iter().map(|&(start, end)| (start.min(end), start.max(end))).collect();
    let mut by_length: Vec<usize> = (0..spans.len()).collect();
    by_length.sort_by(|&one, &other| (spans[one].1 - spans[one].0).total_cmp(&(spans[other].1 - spans[other].0)));
    let mut lanes = vec![usize::MAX; spans.len()];
    for span in by_length {
        let overlaps =
            |other: &usize| spans[*other].0 <= spans[span].1 + BEND && spans[span].0 <= spans[*other].1 + BEND;
        let taken: Vec<_> = (0..spans.len()).filter(overlaps).map(|other| lanes[other]).collect();
        lanes[span] = (0..spans.len()).find(|lane| !taken.contains(lane)).unwrap_or(0);
    }
    lanes
}
