//! The edges of a picture, each at its place.

use std::ops::Range;
use std::sync::Arc;

use super::ink::Dot;
use super::order::Order;
use super::viewport::Spot;
use crate::model::{Estimate, Pair};

/// One edge at its place in the picture. Its mirror image is added when it is drawn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub(super) spot: Spot,
    pub(super) dot: Dot,
}

/// The edges to draw, with the variables in some order.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(super) order: Arc<Order>,
    pub(super) marks: Vec<Mark>,
}

impl Pattern {
    pub fn new(order: Arc<Order>, edges: impl IntoIterator<Item = (Pair, Dot)>) -> Self {
        let marks = edges.into_iter().map(|(pair, dot)| Mark { spot: order.spot(pair), dot }).collect();
        Self { order, marks }
    }

    /// The partial correlations of one class, block by block.
    pub fn of_class(estimate: &Estimate, class: usize) -> Self {
        let edges = estimate.edges().filter(|edge| edge.values[class] != 0.0).map(|edge| {
            let pair = Pair { row: edge.row, col: edge.col };
            (pair, Dot::signed(estimate.partial_correlation(&edge, class)))
        });
        Self::new(Arc::new(Order::by_block(estimate.partition())), edges)
    }

    pub fn edges(&self) -> usize {
        self.marks.len()
    }

    /// Where the strongest edge is in a rectangle of the matrix.
    pub fn strongest_in(&self, rows: &Range<usize>, cols: &Range<usize>) -> Option<Spot> {
        let both_sides =
            self.marks.iter().flat_map(|mark| [(mark.spot, mark.dot), (mark.spot.mirrored(), mark.dot)]);
        let inside = both_sides.filter(|(spot, _)| rows.contains(&spot.row) && cols.contains(&spot.col));
        inside.max_by(|(_, a), (_, b)| a.strength.total_cmp(&b.strength)).map(|(spot, _)| spot)
    }
}
