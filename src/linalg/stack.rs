//! K symmetric matrices as one flat vector.
//!
//! Each matrix is packed as its upper triangle, row by row, with off-diagonal entries times √2,
//! so plain dot products are Frobenius inner products. The packed entries are cut into tiles,
//! and a tile stores its K classes one after another:
//!
//! ```text
//! | tile 0: class 0 | class 1 | class 2 || tile 1: class 0 | class 1 | class 2 || … zeros |
//! ```
//!
//! An entrywise pass thus finds all K values of a pair in cache, in vector lanes.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::ops::{Deref, DerefMut, Range};

use ndarray::{ArrayViewMut3, Axis};

use super::blas::Real;
use super::parallel::{Split, Sums, fan_out};
use super::vector::vectorized;

/// The shape shared by all stacks of one problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    /// The number of matrices, K.
    pub classes: usize,
    /// Rows of each matrix, p.
    pub order: usize,
    /// Packed entries of one class in a tile; a multiple of [`Layout::LANES`].
    pub width: usize,
    pub tiles: usize,
    entries: usize,
}

impl Layout {
    pub const LANES: usize = 8;
    pub const MAX_WIDTH: usize = 256;

    pub fn new(classes: usize, order: usize) -> Self {
        Self::listing(classes, order, order * (order + 1) / 2)
    }

    /// The layout of matrices that hold only some entries. Their [`Pattern`](super::Pattern) says
    /// which, in place of [`Self::pairs`] and [`Self::entry`].
    pub(super) fn listing(classes: usize, order: usize, entries: usize) -> Self {
        let tiles = entries.div_ceil((2048 / classes).clamp(64, Self::MAX_WIDTH));
        let width = entries.div_ceil(tiles).next_multiple_of(Self::LANES);
        Self { classes, order, width, tiles: entries.div_ceil(width), entries }
    }

    /// The layout of some of these entries, which never takes more room than this one.
    pub fn shortened(self, entries: usize) -> Self {
        Self { tiles: entries.div_ceil(self.width), entries, ..self }
    }

    /// Packed entries of one class, without padding.
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// `(row, col)` of each packed entry in turn, with `row <= col`.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        let order = self.order;
        (0..order).flat_map(move |row| (row..order).map(move |col| (row, col)))
    }

    /// The packed entry that holds `(row, col)`, with `row <= col`.
    pub fn entry(&self, row: usize, col: usize) -> usize {
        row * (2 * self.order - row - 1) / 2 + col
    }

    /// Where a class keeps a packed entry in the flat vector.
    pub fn position(&self, class: usize, entry: usize) -> usize {
        (entry / self.width * self.classes + class) * self.width + entry % self.width
    }

    /// A tile's part of the flat vector.
    pub fn span(&self, tile: usize) -> Range<usize> {
        let length = self.classes * self.width;
        tile * length..(tile + 1) * length
    }

    /// The factor by which packing multiplies entry `(row, col)`.
    pub fn packing(row: usize, col: usize) -> f64 {
        if row == col { 1.0 } else { SQRT_2 }
    }

    /// Runs `kernel` on each tile of `data`, in parallel, and adds up the results.
    pub fn for_tiles<D: Split, R: Sums>(&self, data: D, kernel: impl Fn(usize, D) -> R + Sync) -> R {
        let grain = 8192 / (self.classes * self.width);
        fan_out(0, self.tiles, grain, data, &|tile, data| {
            vectorized(
                #[inline(always)]
                || kernel(tile, data),
            )
        })
    }

    /// Runs `kernel` on each class of `data`, in parallel, and adds up the results.
    pub(super) fn for_classes<D: Split, R: Sums>(&self, data: D, kernel: impl Fn(usize, D) -> R + Sync) -> R {
        let grain = if self.order < 24 { self.classes } else { 1 };
        fan_out(0, self.classes, grain, data, &kernel)
    }

    /// Visits the runs that are contiguous both in a tile and in a dense column-major matrix.
    #[inline(always)]
    fn for_runs(&self, mut visit: impl FnMut(Run)) {
        let (mut tile, mut offset) = (0, 0);
        for col in 0..self.order {
            let mut row = col;
            while row < self.order {
                let length = (self.order - row).min(self.width - offset);
                let start = col * self.order + row;
                visit(Run {
                    tile,
                    packed: offset..offset + length,
                    dense: start..start + length,
                    starts_on_diagonal: row == col,
                });
                row += length;
                offset += length;
                if offset == self.width {
                    (tile, offset) = (tile + 1, 0);
                }
            }
        }
    }

    /// Fills the lower triangle of `dense` from the segments of one class.
    fn unpack<'a, T: Real + 'a>(&self, segment: impl Fn(usize) -> &'a [T], dense: &mut [T]) {
        let factor = T::from_f64(FRAC_1_SQRT_2);
        vectorized(
            #[inline(always)]
            || {
                self.for_runs(
                    #[inline(always)]
                    |run| {
                        scale_run(
                            &segment(run.tile)[run.packed],
                            &mut dense[run.dense],
                            factor,
                            run.starts_on_diagonal,
                        );
                    },
                );
            },
        );
    }
}

struct Run {
    tile: usize,
    packed: Range<usize>,
    dense: Range<usize>,
    starts_on_diagonal: bool,
}

#[inline(always)]
fn scale_run<T: Real>(from: &[T], to: &mut [T], factor: T, starts_on_diagonal: bool) {
    to.iter_mut().zip(from).for_each(|(to, &from)| *to = from * factor);
    if starts_on_diagonal {
        to[0] = from[0];
    }
}

/// K packed symmetric matrices. Padding is zero, and every operation keeps it so.
#[derive(Clone, Debug, PartialEq)]
pub struct Stack<T = f64> {
    layout: Layout,
    values: Vec<T>,
}

impl<T: Copy + Default> Stack<T> {
    pub fn zeros(layout: Layout) -> Self {
        Self { layout, values: vec![T::default(); layout.tiles * layout.classes * layout.width] }
    }

    /// Takes another layout, with `value` everywhere, in the room it has.
    pub fn reset(&mut self, layout: Layout, value: T) {
        self.layout = layout;
        self.values.clear();
        self.values.resize(layout.tiles * layout.classes * layout.width, value);
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn tile(&self, tile: usize) -> &[T] {
        &self.values[self.layout.span(tile)]
    }

    /// One class's packed entries in turn, and then its padding.
    pub(super) fn segments(&self, class: usize) -> impl Iterator<Item = &[T]> {
        self.values.chunks(self.layout.width).skip(class).step_by(self.layout.classes)
    }

    /// One packed entry in every class.
    pub fn across(&self, entry: usize) -> impl Iterator<Item = T> + Clone {
        let Layout { classes, width, .. } = self.layout;
        self.values[self.layout.position(0, entry)..].iter().step_by(width).take(classes).copied()
    }

    pub fn set_across(&mut self, entry: usize, values: impl IntoIterator<Item = T>) {
        let places = self.values[self.layout.position(0, entry)..].iter_mut().step_by(self.layout.width);
        places.zip(values).for_each(|(place, value)| *place = value);
    }

    pub(super) fn by_class(&mut self) -> Classes<'_, T> {
        let Layout { tiles, classes, width, .. } = self.layout;
        let view = ArrayViewMut3::from_shape((tiles, classes, width), &mut self.values);
        Classes { layout: self.layout, view: view.expect("the layout gave the length") }
    }
}

impl Stack {
    /// Diagonal matrices with `value(class, variable)`.
    pub fn diagonal(layout: Layout, value: impl Fn(usize, usize) -> f64) -> Self {
        let mut stack = Self::zeros(layout);
        for class in 0..layout.classes {
            (0..layout.order).for_each(|i| stack.set(class, i, i, value(class, i)));
        }
        stack
    }

    /// The matrix entry `(row, col)`, with `row <= col`.
    pub fn get(&self, class: usize, row: usize, col: usize) -> f64 {
        self.values[self.layout.position(class, self.layout.entry(row, col))] / Layout::packing(row, col)
    }

    pub fn set(&mut self, class: usize, row: usize, col: usize, value: f64) {
        self.values[self.layout.position(class, self.layout.entry(row, col))] =
            value * Layout::packing(row, col);
    }

    /// Packs the dense symmetric `matrix(class)` of each class, classes in parallel.
    pub fn from_matrices(layout: Layout, matrix: impl Fn(usize) -> Vec<f64> + Sync) -> Self {
        let mut stack = Self::zeros(layout);
        layout.for_classes(stack.by_class(), |class, mut packed| packed.pack(&matrix(class)));
        stack
    }
}

impl<T: Real> Stack<T> {
    pub(super) fn unpack(&self, class: usize, dense: &mut [T]) {
        let width = self.layout.width;
        self.layout.unpack(|tile| &self.tile(tile)[class * width..][..width], dense);
    }
}

impl Stack<f32> {
    /// Sets entry `(i, j)` of each class to fᵢfⱼ for that class's part of `factors`, without the
    /// packing's √2. The padding is left alone.
    pub fn fill_with_products(&mut self, factors: &[f32]) {
        let layout = self.layout;
        layout.for_classes((self.by_class(), factors), |_, (mut class, factors)| {
            let mut rows = class.view.index_axis_mut(Axis(1), 0);
            layout.for_runs(|run| {
                let segment = rows.row_mut(run.tile).into_slice().expect("a segment is contiguous");
                let (own, others) =
                    (factors[run.dense.start / layout.order], &factors[run.dense.start % layout.order..]);
                segment[run.packed]
                    .iter_mut()
                    .zip(others)
                    .for_each(|(product, other)| *product = own * other);
            });
        });
    }
}

impl<T> Deref for Stack<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values
    }
}

impl<T> DerefMut for Stack<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values
    }
}

/// Some classes of a stack; inside [`Layout::for_classes`], exactly one.
pub(super) struct Classes<'a, T> {
    layout: Layout,
    view: ArrayViewMut3<'a, T>,
}

impl<T: Send> Split for Classes<'_, T> {
    fn split(self, first: usize, _parts: usize) -> (Self, Self) {
        let (left, right) = self.view.split_at(Axis(1), first);
        (Self { layout: self.layout, view: left }, Self { layout: self.layout, view: right })
    }
}

impl<T: Real> Classes<'_, T> {
    /// Takes the class's packed entries in turn.
    #[inline(always)]
    pub fn fill(&mut self, mut values: impl Iterator<Item = T>) {
        for segment in self.view.index_axis_mut(Axis(1), 0).rows_mut() {
            let segment = segment.into_slice().expect("a segment is contiguous");
            segment.iter_mut().zip(&mut values).for_each(|(place, value)| *place = value);
        }
    }

    /// The class's packed entries in turn, and then its padding.
    pub fn values(&self) -> impl Iterator<Item = T> {
        let segments = self.view.index_axis(Axis(1), 0).into_outer_iter();
        segments.flat_map(|segment| segment.to_slice().expect("a segment is contiguous")).copied()
    }

    /// Writes the class into the lower triangle of a column-major matrix.
    pub fn unpack(&self, dense: &mut [T]) {
        let rows = self.view.index_axis(Axis(1), 0);
        self.layout.unpack(|tile| rows.row(tile).to_slice().expect("a segment is contiguous"), dense);
    }

    /// Reads the class from the lower triangle of a column-major matrix.
    pub fn pack(&mut self, dense: &[T]) {
        let (layout, factor) = (self.layout, T::from_f64(SQRT_2));
        let mut rows = self.view.index_axis_mut(Axis(1), 0);
        vectorized(
            #[inline(always)]
            || {
                layout.for_runs(
                    #[inline(always)]
                    |run| {
                        let segment = rows.row_mut(run.tile).into_slice().expect("a segment is contiguous");
                        scale_run(
                            &dense[run.dense],
                            &mut segment[run.packed],
                            factor,
                            run.starts_on_diagonal,
                        );
                    },
                );
            },
        );
    }
}
