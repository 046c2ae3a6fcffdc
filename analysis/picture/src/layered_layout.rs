//! Lays a graph out in layers, from the top down, by Sugiyama's method.
//!
//! Nodes take the even layers. An edge has a cell in each layer that it crosses, and one of these holds its label, so
//! nothing overlaps.

use crate::geometry::{LINE, Layout, Point, Rect, Route, width};
use crate::graph::{NodeKind, Picture};

/// The space between two cells of a layer, in pixels. It is about two characters, so that labels do not run together.
const GAP_ACROSS: f64 = 14.0;
/// The least space between layers, in pixels. It holds a bend and the head of an arrow.
const GAP_DOWN: f64 = 18.0;
/// How often the layers are sorted. The method need not converge, so it stops after a few rounds in each direction.
const SWEEPS: usize = 12;

#[derive(Default)]
struct Cell {
    layer: usize,
    size: Point,
    /// The horizontal position of its middle.
    x: f64,
    /// Its neighbours in the layer above, and those in the layer below.
    neighbours: [Vec<usize>; 2],
}

pub(crate) fn lay_out(picture: &Picture) -> Layout {
    let ranks = ranks(picture);
    let nodes = picture.nodes.iter().zip(&ranks);
    let mut cells: Vec<_> =
        nodes.map(|(node, rank)| Cell { layer: 2 * rank, size: node.size(), ..Cell::default() }).collect();
    // For each edge, its cells from the top down.
    let mut chains = Vec::new();
    for edge in &picture.edges {
        let (upper, lower) =
            if ranks[edge.from] < ranks[edge.to] { (edge.from, edge.to) } else { (edge.to, edge.from) };
        let mut chain = vec![upper];
        for layer in cells[upper].layer + 1..cells[lower].layer {
            let has_label = chain.len() == 1 && !edge.label.is_empty();
            let size = if has_label { (width(&edge.label), LINE) } else { (0.0, 0.0) };
            chain.push(cells.len());
            cells.push(Cell { layer, size, ..Cell::default() });
        }
        chain.push(lower);
        for pair in chain.windows(2) {
            cells[pair[0]].neighbours[1].push(pair[1]);
            cells[pair[1]].neighbours[0].push(pair[0]);
        }
        chains.push(chain);
    }
    let layers = order(&mut cells);
    let total_width = align(&mut cells, &layers);

    let mut bands: Vec<(f64, f64)> = Vec::new();
    for layer in &layers {
        // Arrows that go far sideways need more height to be told apart.
        let reaches = layer.iter().flat_map(|&it| cells[it].neighbours[0].iter().map(move |&above| (it, above)));
        let reach = reaches.map(|(one, other)| (cells[one].x - cells[other].x).abs()).fold(0.0, f64::max);
        let top = bands.last().map_or(0.0, |above| above.1 + GAP_DOWN + (reach / 10.0).min(3.0 * GAP_DOWN));
        bands.push((top, top + layer.iter().map(|&cell| cells[cell].size.1).fold(0.0, f64::max)));
    }
    let rect = |cell: &Cell| {
        let ((width, height), (top, bottom)) = (cell.size, bands[cell.layer]);
        Rect { left: cell.x - width / 2.0, top: (top + bottom - height) / 2.0, width, height }
    };
    let rects: Vec<_> = cells.iter().map(rect).collect();
    let routes = picture.edges.iter().zip(&chains).map(|(edge, chain)| {
        let mut curve = curve(&cells, &rects, &bands, chain);
        if chain[0] != edge.from {
            curve.reverse();
        }
        Route { curve, label: Some((cells[chain[1]].x, rects[chain[1]].top + LINE / 2.0)) }
    });
    let (routes, height) = (routes.collect(), bands.last().map_or(0.0, |band| band.1));
    Layout { size: (total_width, height), rects: rects[..picture.nodes.len()].to_vec(), routes }
}

/// The ends of an edge get different ranks, and most edges point down.
fn ranks(picture: &Picture) -> Vec<usize> {
    let count = picture.nodes.len();
    // A greedy feedback arc set: sources first, and else what has the most arrows out for those in.
    let (mut order, mut is_placed) = (Vec::new(), vec![false; count]);
    while order.len() < count {
        let mut degrees = vec![(0, 0); count];
        for edge in picture.edges.iter().filter(|edge| !is_placed[edge.from] && !is_placed[edge.to]) {
            // A faint arrow counts for less, so it is the one that points up where some must.
            let weight = if edge.is_faint { 1 } else { 3 };
            degrees[edge.from].1 += weight;
            degrees[edge.to].0 += weight;
        }
        let priority = |&node: &usize| {
            let ((ins, outs), kind): ((i32, i32), _) = (degrees[node], picture.nodes[node].kind);
            (kind == NodeKind::Context, ins > 0, outs == 0, kind != NodeKind::Process, ins - outs)
        };
        let Some(next) = (0..count).filter(|&node| !is_placed[node]).min_by_key(priority) else { break };
        is_placed[next] = true;
        order.push(next);
    }
    let neighbours = |node: usize| {
        let ends = picture.edges.iter().flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)]);
        ends.filter(move |ends| ends.0 == node).map(|ends| ends.1)
    };
    let mut ranks: Vec<Option<usize>> = vec![None; count];
    for &node in &order {
        ranks[node] = Some(neighbours(node).filter_map(|other| ranks[other]).max().map_or(0, |rank| rank + 1));
    }
    let mut ranks: Vec<usize> = ranks.into_iter().flatten().collect();
    // A node with more neighbours below than above sinks to them, which shortens edges.
    for &node in order.iter().rev() {
        let (below, above): (Vec<_>, Vec<_>) = neighbours(node).map(|it| ranks[it]).partition(|&it| it > ranks[node]);
        if let Some(nearest) = below.iter().min().filter(|_| below.len() > above.len()) {
            ranks[node] = nearest - 1;
        }
    }
    ranks
}

/// Sorts each layer by the mean position of its neighbours, and keeps the order with the fewest crossings.
fn order(cells: &mut [Cell]) -> Vec<Vec<usize>> {
    let mut layers = vec![Vec::new(); cells.iter().map(|cell| cell.layer + 1).max().unwrap_or(0)];
    for (index, cell) in cells.iter_mut().enumerate() {
        cell.x = layers[cell.layer].len() as f64;
        layers[cell.layer].push(index);
    }
    let mut best = (usize::MAX, Vec::new());
    for sweep in 0..SWEEPS {
        let side = sweep % 2;
        for step in 0..layers.len() {
            let layer = if side == 0 { step } else { layers.len() - 1 - step };
            let mut keyed: Vec<_> = layers[layer].iter().map(|&cell| (pull(cells, cell, side..=side), cell)).collect();
            keyed.sort_by(|one, other| one.0.total_cmp(&other.0));
            layers[layer] = keyed.into_iter().map(|(_, cell)| cell).collect();
            layers[layer].iter().enumerate().for_each(|(position, &cell)| cells[cell].x = position as f64);
        }
        let crossings = layers.iter().map(|layer| crossings(cells, layer)).sum();
        if crossings < best.0 {
            best = (crossings, layers.clone());
        }
    }
    best.1
}

/// The mean position of a cell's neighbours on these sides.
fn pull(cells: &[Cell], cell: usize, sides: std::ops::RangeInclusive<usize>) -> f64 {
    let neighbours = cells[cell].neighbours[sides].iter().flatten();
    match neighbours.clone().count() {
        0 => cells[cell].x,
        count => neighbours.map(|&other| cells[other].x).sum::<f64>() / count as f64,
    }
}

fn crossings(cells: &[Cell], layer: &[usize]) -> usize {
    let (mut earlier, mut count): (Vec<f64>, _) = (Vec::new(), 0);
    for &cell in layer {
        let ends = cells[cell].neighbours[1].iter().map(|&below| cells[below].x);
        count += ends.clone().map(|end| earlier.iter().filter(|&&other| other > end).count()).sum::<usize>();
        earlier.extend(ends);
    }
    count
}

/// Moves cells towards their neighbours, as far as their order allows. Returns the width of it all.
fn align(cells: &mut [Cell], layers: &[Vec<usize>]) -> f64 {
    cells.iter_mut().for_each(|cell| cell.x = 0.0);
    for layer in (0..2 * SWEEPS).flat_map(|_| layers.iter().chain(layers.iter().rev())) {
        // Least squares by pooling adjacent violators. A pool is the sum of its wishes, and its size.
        let (mut pools, mut offsets, mut used): (Vec<(f64, usize)>, _, _) = (Vec::new(), Vec::new(), 0.0);
        for &cell in layer {
            let offset = used + cells[cell].size.0 / 2.0;
            used += cells[cell].size.0 + GAP_ACROSS;
            let mut pool = (pull(cells, cell, 0..=1) - offset, 1);
            while let Some(last) = pools.pop_if(|last| last.0 / last.1 as f64 > pool.0 / pool.1 as f64) {
                pool = (pool.0 + last.0, pool.1 + last.1);
            }
            pools.push(pool);
            offsets.push(offset);
        }
        let starts = pools.into_iter().flat_map(|(sum, size)| std::iter::repeat_n(sum / size as f64, size));
        layer.iter().zip(offsets).zip(starts).for_each(|((&cell, offset), start)| cells[cell].x = start + offset);
    }
    let left = cells.iter().map(|cell| cell.x - cell.size.0 / 2.0).fold(f64::INFINITY, f64::min);
    cells.iter_mut().for_each(|cell| cell.x -= left);
    cells.iter().map(|cell| cell.x + cell.size.0 / 2.0).fold(0.0, f64::max)
}

/// The curve of an edge runs straight down through each layer, and bends between them.
fn curve(cells: &[Cell], rects: &[Rect], bands: &[(f64, f64)], chain: &[usize]) -> Vec<Point> {
    let port = |node: usize, side: usize, towards: usize| {
        let neighbours = &cells[node].neighbours[side];
        let before = neighbours.iter().filter(|&&other| cells[other].x < cells[towards].x).count();
        let spacing = ((rects[node].width - LINE) / neighbours.len() as f64).min(1.5 * LINE);
        cells[node].x + spacing * (before as f64 - (neighbours.len() - 1) as f64 / 2.0)
    };
    let (first, last) = (chain[0], chain[chain.len() - 1]);
    let (start, end) = (port(first, 1, chain[1]), port(last, 0, chain[chain.len() - 2]));
    let mut points = vec![(start, rects[first].bottom()), (start, bands[cells[first].layer].1)];
    for cell in chain[1..chain.len() - 1].iter().map(|&cell| &cells[cell]) {
        points.extend([(cell.x, bands[cell.layer].0), (cell.x, bands[cell.layer].1)]);
    }
    points.extend([(end, bands[cells[last].layer].0), (end, rects[last].top)]);
    // The arrow's head needs a straight end.
    let count = points.len();
    points[1].1 = points[1].1.max(points[0].1 + 6.0);
    points[count - 2].1 = points[count - 2].1.min(points[count - 1].1 - 6.0);
    points.dedup();
    let bends = points.windows(2).flat_map(|pair| {
        let middle = (pair[0].1 + pair[1].1) / 2.0;
        [(pair[0].0, middle), (pair[1].0, middle), pair[1]]
    });
    std::iter::once(points[0]).chain(bends).collect()
}
