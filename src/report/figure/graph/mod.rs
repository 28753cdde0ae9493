//! Node-link drawings: where the variables and their names go, and how they are painted.

mod forces;
mod nodes;
mod polish;
mod spread;

pub use forces::Spring;
pub use nodes::{Lettering, Node, Standing};

use super::draw::{Point, Rect};

/// Places `nodes` in `frame`, with linked ones close together and no name over another. The same seed gives the
/// same places.
pub fn arrange(nodes: &mut [Node], springs: &[Spring], frame: Rect, seed: u64) {
    let reach = nodes.iter().map(|node| node.radius).fold(0.0, f64::max);
    let starts = forces::starts(nodes.len(), springs, seed).into_iter().map(|points| {
        let mut trial = nodes.to_vec();
        for (node, at) in trial.iter_mut().zip(spread::fill(points, frame.grown(-1.3 * reach - 2.0))) {
            node.at = at;
        }
        (polish::polish(&mut trial, springs, frame, polish::Freedom::Everything, seed), trial)
    });
    if let Some((_, best)) = starts.min_by(|a, b| a.0.total_cmp(&b.0)) {
        nodes.clone_from_slice(&best);
    }
    nodes::hide_covered_names(nodes, frame);
}

/// Keeps the nodes at `points`, stretched to fill `frame`, and finds room for their names.
pub fn arrange_at(nodes: &mut [Node], points: Vec<Point>, springs: &[Spring], frame: Rect, seed: u64) {
    let reach = nodes.iter().map(|node| node.radius).fold(0.0, f64::max);
    for (node, at) in nodes.iter_mut().zip(spread::stretched(points, frame.grown(-1.3 * reach - 1.0))) {
        node.at = at;
    }
    polish::polish(nodes, springs, frame, polish::Freedom::Names, seed);
    nodes::hide_covered_names(nodes, frame);
}

/// The same for a terminal: the column and line at which each word starts, given their widths and those of the screen.
pub fn arrange_words(widths: &[u16], springs: &[Spring], columns: u16, lines: u16) -> Vec<(u16, u16)> {
    const CELL: Point = Point::new(4.0, 8.0);
    // A blank cell on each side keeps two words apart after rounding.
    let word = |&width: &u16| Node::word(Point::new(f64::from(width + 2) * CELL.x, CELL.y));
    let mut nodes: Vec<_> = widths.iter().map(word).collect();
    arrange(
        &mut nodes,
        springs,
        Rect::new(0.0, 0.0, f64::from(columns) * CELL.x, f64::from(lines) * CELL.y),
        1,
    );
    let start = |(node, &width): (&Node, &u16)| {
        let column = (node.at.x / CELL.x - f64::from(width) / 2.0).round() as u16;
        (
            column.min(columns.saturating_sub(width)),
            ((node.at.y / CELL.y) as u16).min(lines.saturating_sub(1)),
        )
    };
    nodes.iter().zip(widths).map(start).collect()
}
