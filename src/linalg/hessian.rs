//! The Hessian of the log-determinant on a sparse set of entries.

use itertools::izip;

use super::congruence::{Direction, congruence};
use super::log_det::mirror_lower;
use super::low_rank::LowRank;
use super::sparse::Adjacency;
use super::stack::{Layout, Stack};
use super::vector::{dot, vectorized};
use super::workspace::Workspaces;

/// Above this share of free entries, dense products are faster.
const DENSE_SHARE: f64 = 0.2;
/// The columns of D W that are held at a time.
const COLUMNS: usize = 16;

/// D ↦ wₖ W D W with W = Θ⁻¹, for D that is zero outside a set of free entries. D and the
/// product hold only those.
pub struct RestrictedHessian {
    layout: Layout,
    /// √wₖ W of each class, with both triangles.
    inverses: Vec<f64>,
    /// `(row, col)` with `row <= col`, the same in every class.
    free: Vec<(usize, usize)>,
    /// The items are places in `free`.
    links: Adjacency<u32>,
}

impl RestrictedHessian {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            inverses: vec![0.0; layout.classes * layout.order * layout.order],
            free: Vec::with_capacity(layout.entries()),
            links: Adjacency::reserved(layout.order),
        }
    }

    /// Takes wₖ W as [`invert`](super::invert) writes it, and the packed entries that are free.
    pub fn update(&mut self, weighted_inverse: &Stack, weights: &[f64], is_free: impl Fn(usize) -> bool) {
        let order = self.layout.order;
        self.layout.for_classes(&mut self.inverses[..], |class, inverse| {
            weighted_inverse.unpack(class, inverse);
            mirror_lower(order, inverse);
            let factor = weights[class].sqrt().recip();
            inverse.iter_mut().for_each(|value| *value *= factor);
        });
        self.free.clear();
        self.free.extend(
            self.layout.pairs().enumerate().filter(|&(entry, _)| is_free(entry)).map(|(_, pair)| pair),
        );
        self.links.refill(order, self.free.iter().zip(0..).map(|(&(row, col), place)| (row, col, place)));
    }

    pub fn free(&self) -> &[(usize, usize)] {
        &self.free
    }

    /// Replaces `direction` by the product.
    ///
    /// Hidden factors flatten the loss. They come with the share of that to take into account.
    pub fn apply(&self, direction: &mut Stack, factors: Option<(&LowRank, f64)>, workspaces: &Workspaces) {
        let order = self.layout.order;
        let dense = order < COLUMNS || self.free.len() as f64 > DENSE_SHARE * self.layout.entries() as f64;
        let packings = || self.free.iter().map(|&(row, col)| Layout::packing(row, col));
        self.layout.for_classes(
            (direction.by_class(), &self.inverses[..]),
            |class, (mut packed, inverse)| {
                workspaces.lend(|space| {
                    let [values, product, scratch] = space.doubles();
                    let unpacked =
                        || izip!(packed.values(), packings()).map(|(value, packing)| value / packing);
                    let places = || self.free.iter().map(|&(row, col)| row * order + col);
                    if dense || factors.is_some() {
                        values.fill(0.0);
                        izip!(places(), unpacked()).for_each(|(place, value)| values[place] = value);
                    }
                    let relief = factors
                        .map(|(low_rank, share)| (low_rank, low_rank.relief(class, share, values, scratch)));
                    if dense {
                        congruence(order, inverse, Direction::OutOfBasis, values, product, scratch);
                        packed.fill(
                            izip!(places(), packings()).map(|(place, packing)| product[place] * packing),
                        );
                    } else {
                        izip!(&mut *values, unpacked()).for_each(|(place, value)| *place = value);
                        vectorized(
                            #[inline(always)]
                            || self.multiply_sparse(inverse, values, product, scratch),
                        );
                        packed.fill(izip!(&*product, packings()).map(|(value, packing)| value * packing));
                    }
                    if let Some((low_rank, relief)) = relief.filter(|(_, relief)| !relief.is_empty()) {
                        low_rank.spread(class, &relief, product);
                        izip!(&mut *values, packed.values()).for_each(|(place, value)| *place = value);
                        let lost = self
                            .free
                            .iter()
                            .map(|&(row, col)| product[row * order + col] + product[col * order + row]);
                        packed.fill(
                            izip!(&*values, lost, packings())
                                .map(|(value, lost, packing)| value - lost * packing),
                        );
                    }
                });
            },
        );
    }

    /// Forms a few columns of D W, in cache, and at once uses them for the free entries they decide.
    #[inline(always)]
    fn multiply_sparse(&self, inverse: &[f64], values: &[f64], product: &mut [f64], half: &mut [f64]) {
        let order = self.layout.order;
        let mut entries = izip!(&self.free, product).peekable();
        for start in (0..order).step_by(COLUMNS).map(|start| start.min(order - COLUMNS)) {
            for row in 0..order {
                let mut sums = [0.0; COLUMNS];
                for (middle, place) in self.links.of(row) {
                    let (value, part) =
                        (values[place as usize], &inverse[middle * order + start..][..COLUMNS]);
                    (0..COLUMNS).for_each(|lane| sums[lane] += value * part[lane]);
                }
                (0..COLUMNS).for_each(|lane| half[lane * order + row] = sums[lane]);
            }
            while let Some((&(row, col), result)) = entries.next_if(|((row, _), _)| *row < start + COLUMNS) {
                *result = dot(&half[(row - start) * order..][..order], &inverse[col * order..]);
            }
        }
    }
}
