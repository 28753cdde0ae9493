//! All of an inverse's lower triangle, a few columns at a time.

use super::Factors;
use super::factors::Supernode;
use crate::linalg::blas::{Factor, Real, Side};
use crate::linalg::{hold_to_one_thread, vectorized};

/// The columns of a panel.
pub const PANEL: usize = 32;

/// Rows this small are dropped. That is far below the rounding of a matrix whose diagonal is near
/// 1, and spares most of the work where the inverse decays.
const NEGLIGIBLE: f64 = 1e-22;

type Row = [f64; PANEL];

/// Some neighbouring columns of one class's inverse, in the order of the elimination.
pub struct Panel {
    rows: Vec<Row>,
    /// A row that is not live is zero, whatever it holds.
    live: Vec<bool>,
    product: Vec<Row>,
}

impl Panel {
    pub fn new(order: usize) -> Self {
        hold_to_one_thread();
        Self { rows: vec![[0.0; PANEL]; order], live: vec![false; order], product: Vec::new() }
    }

    /// A row, unless it is zero. Only its entries from the diagonal down mean anything.
    #[inline(always)]
    pub fn row(&self, place: usize) -> Option<&Row> {
        self.live[place].then(|| &self.rows[place])
    }

    /// Finds the columns from `start` on, for factors that were [inverted](Factors::invert).
    ///
    /// That is a solve with L and Lᵀ from `start` on, in which the last supernode's known inverse
    /// stands in for both of its triangles.
    pub fn solve(&mut self, factors: &Factors, class: usize, start: usize) {
        let (supernodes, own, order) = (&factors.supernodes, &factors.classes[class], self.rows.len());
        let (root, cols) = (supernodes.get(supernodes.count() - 1), start..order.min(start + PANEL));
        if start >= root.start {
            self.live[start..].fill(true);
            for (lane, col) in cols.enumerate() {
                let column = &own.inverse[root.column(col)][start - root.start..];
                self.rows[start..].iter_mut().zip(column).for_each(|(row, value)| row[lane] = *value);
            }
            return;
        }
        self.live[start..].fill(false);
        cols.enumerate().for_each(|(lane, col)| self.revive(col)[lane] = 1.0);
        let nodes = (supernodes.owners[start]..supernodes.count() - 1).map(|index| supernodes.get(index));
        vectorized(
            #[inline(always)]
            || {
                let mut next = start;
                while let Some(col) = (next..root.start).find(|&col| self.live[col]) {
                    self.eliminate(&supernodes.get(supernodes.owners[col]), &own.factor, col);
                    next = col + 1;
                }
                self.multiply_root(&root, &own.inverse);
                for node in nodes.rev() {
                    let cols = node.start.max(start)..node.start + node.width;
                    if node.below.iter().copied().chain(cols.clone()).any(|row| self.live[row]) {
                        for col in cols.rev() {
                            self.substitute(&node, &own.factor, col);
                        }
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn revive(&mut self, place: usize) -> &mut Row {
        if !std::mem::replace(&mut self.live[place], true) {
            self.rows[place] = [0.0; PANEL];
        }
        &mut self.rows[place]
    }

    /// Stores `row` over `pivot`, or drops it.
    #[inline(always)]
    fn settle(&mut self, place: usize, mut row: Row, pivot: f64) {
        let (factor, mut live) = (pivot.recip(), false);
        for value in &mut row {
            *value *= factor;
            live |= value.abs() > NEGLIGIBLE;
        }
        (self.rows[place], self.live[place]) = (row, live);
    }

    /// One column of the solve with L.
    #[inline(always)]
    fn eliminate(&mut self, node: &Supernode, factor: &[f64], col: usize) {
        let column = &factor[node.column(col)][col - node.start..];
        self.settle(col, self.rows[col], column[0]);
        let Some(&own) = self.row(col) else { return };
        for (row, &entry) in rows_below(node, col).zip(&column[1..]) {
            if entry != 0.0 {
                subtract(self.revive(row), entry, &own);
            }
        }
    }

    /// One column of the solve with Lᵀ.
    #[inline(always)]
    fn substitute(&mut self, node: &Supernode, factor: &[f64], col: usize) {
        let column = &factor[node.column(col)][col - node.start..];
        let mut sum = *self.revive(col);
        for (row, &entry) in rows_below(node, col).zip(&column[1..]) {
            if entry != 0.0 && self.live[row] {
                subtract(&mut sum, entry, &self.rows[row]);
            }
        }
        self.settle(col, sum, column[0]);
    }

    #[inline(always)]
    fn multiply_root(&mut self, root: &Supernode, inverse: &[f64]) {
        let places = root.start..self.rows.len();
        if !self.live[places.clone()].contains(&true) {
            return;
        }
        for place in places.clone() {
            self.revive(place);
        }
        self.product.resize(root.width, [0.0; PANEL]);
        let rows = Factor::new(self.rows[places.clone()].as_flattened(), PANEL, root.width, PANEL);
        f64::multiply_symmetric(
            Side::Right,
            &inverse[root.values.clone()],
            rows,
            self.product.as_flattened_mut(),
        );
        for place in places {
            self.settle(place, self.product[place - root.start], 1.0);
        }
    }
}

#[inline(always)]
fn rows_below<'a>(node: &Supernode<'a>, col: usize) -> impl Iterator<Item = usize> + 'a {
    (col + 1..node.start + node.width).chain(node.below.iter().copied())
}

#[inline(always)]
fn subtract(from: &mut Row, factor: f64, row: &Row) {
    for lane in 0..PANEL {
        from[lane] -= factor * row[lane];
    }
}
