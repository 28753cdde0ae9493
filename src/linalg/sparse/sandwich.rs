//! R ↦ Θ R Θ / w on the pattern that R and Θ share, in single precision.
//!
//! On all pairs this is the inverse of the Hessian of −w log det at Θ. The classes lie side by side
//! in vector lanes, so that one walk over the pattern serves several of them.

use std::f32::consts::{FRAC_1_SQRT_2, SQRT_2};

use itertools::izip;

use super::{Adjacency, Pattern};
use crate::linalg::parallel::fan_out;
use crate::linalg::{Layout, Stack, vectorized};

/// The columns are dealt out to this many jobs.
const PARTS: usize = 8;

pub struct Sandwich {
    lanes: usize,
    /// Θ / √w and R: for each group of classes, for each link, the lanes.
    outer: Vec<f32>,
    inner: Vec<f32>,
    /// For each link, where a stack keeps the first class, and what undoes the packing.
    sources: Vec<(usize, f32)>,
    parts: Vec<Part>,
}

/// The entries whose fuller end is one of this part's columns.
#[derive(Default)]
struct Part {
    columns: Vec<Column>,
    /// Each entry's other end, where a stack keeps its first class, and its packing.
    entries: Vec<(usize, usize, f32)>,
    results: Vec<f32>,
    /// One column of RΘ.
    half: Vec<f32>,
}

struct Column {
    index: usize,
    entries: usize,
    /// Whether that column of RΘ has so many entries that it is quicker to clear it whole.
    crowded: bool,
}

impl Sandwich {
    pub fn new(pattern: &Pattern) -> Self {
        let (layout, links) = (pattern.layout(), pattern.links());
        let lanes = layout.classes.next_power_of_two().min(8);
        let packing = |row, col| if row == col { 1.0 } else { SQRT_2 };
        let degree = |node: usize| links.span(node).len();
        let (mut sources, mut parts) = (Vec::new(), Vec::new());
        parts.resize_with(PARTS, Part::default);
        for col in 0..layout.order {
            let part = &mut parts[col % PARTS];
            let (before, mut reach) = (part.entries.len(), 0);
            for (row, entry) in links.of(col) {
                let position = layout.position(0, entry as usize);
                sources.push((position, if row == col { 1.0 } else { FRAC_1_SQRT_2 }));
                reach += degree(row);
                if (degree(row), row) <= (degree(col), col) {
                    part.entries.push((row, position, packing(row, col)));
                }
            }
            let entries = part.entries.len() - before;
            part.columns.push(Column { index: col, entries, crowded: 16 * reach > lanes * layout.order });
        }
        for part in &mut parts {
            (part.results, part.half) =
                (vec![0.0; part.entries.len() * lanes], vec![0.0; layout.order * lanes]);
        }
        let outer = vec![0.0; sources.len() * layout.classes.next_multiple_of(lanes)];
        Self { lanes, outer, inner: vec![0.0; sources.len() * lanes], sources, parts }
    }

    /// Takes Θ.
    pub fn update(&mut self, stack: &Stack, weights: &[f64]) {
        let width = stack.layout().width;
        for (class, weight) in weights.iter().enumerate() {
            let first = class / self.lanes * self.inner.len() + class % self.lanes;
            let (values, factor) = (&stack[class * width..], weight.sqrt().recip() as f32);
            for (place, &(position, unpacking)) in
                self.outer[first..].iter_mut().step_by(self.lanes).zip(&self.sources)
            {
                *place = values[position] as f32 * unpacking * factor;
            }
        }
    }

    /// Replaces R by the product.
    pub fn apply(&mut self, pattern: &Pattern, stack: &mut Stack<f32>) {
        match self.lanes {
            1 => self.apply_in::<1>(pattern, stack),
            2 => self.apply_in::<2>(pattern, stack),
            4 => self.apply_in::<4>(pattern, stack),
            _ => self.apply_in::<8>(pattern, stack),
        }
    }

    fn apply_in<const LANES: usize>(&mut self, pattern: &Pattern, stack: &mut Stack<f32>) {
        let Layout { classes, width, .. } = stack.layout();
        let grain = if self.sources.len() < 2000 { PARTS } else { 1 };
        for (outer, first) in self.outer.chunks(self.inner.len()).zip((0..classes).step_by(LANES)) {
            let (values, used) = (&mut stack[first * width..], LANES.min(classes - first));
            let inner = self.inner.as_chunks_mut::<LANES>().0;
            for (lanes, &(position, unpacking)) in izip!(&mut *inner, &self.sources) {
                (0..used).for_each(|lane| lanes[lane] = values[position + lane * width] * unpacking);
            }
            fan_out(0, PARTS, grain, &mut self.parts[..], &|_, part| {
                vectorized(
                    #[inline(always)]
                    || part[0].multiply(pattern.links(), outer.as_chunks().0, inner),
                );
            });
            for part in &self.parts {
                for (lanes, &(_, position, packing)) in
                    izip!(part.results.as_chunks::<LANES>().0, &part.entries)
                {
                    (0..used).for_each(|lane| values[position + lane * width] = lanes[lane] * packing);
                }
            }
        }
    }
}

impl Part {
    #[inline(always)]
    fn multiply<const LANES: usize>(
        &mut self,
        links: &Adjacency<u32>,
        outer: &[[f32; LANES]],
        inner: &[[f32; LANES]],
    ) {
        let half = self.half.as_chunks_mut::<LANES>().0;
        let mut results = self.results.as_chunks_mut::<LANES>().0.iter_mut().zip(&self.entries);
        let rows = |col| &links.neighbours[links.span(col)];
        for column in &self.columns {
            for (&middle, &factor) in izip!(rows(column.index), &outer[links.span(column.index)]) {
                if factor == [0.0; LANES] {
                    continue;
                }
                for (&row, &value) in izip!(rows(middle as usize), &inner[links.span(middle as usize)]) {
                    half[row as usize] = add_product(half[row as usize], factor, value);
                }
            }
            for (result, &(row, ..)) in results.by_ref().take(column.entries) {
                // Two sums, so that an addition need not wait for the one before.
                let mut sums = ([0.0; LANES], [0.0; LANES]);
                for (&middle, &factor) in izip!(rows(row), &outer[links.span(row)]) {
                    sums = (sums.1, add_product(sums.0, factor, half[middle as usize]));
                }
                *result = add_product(sums.0, sums.1, [1.0; LANES]);
            }
            if column.crowded {
                half.fill([0.0; LANES]);
            } else {
                let reached = rows(column.index).iter().flat_map(|&middle| rows(middle as usize));
                reached.for_each(|&row| half[row as usize] = [0.0; LANES]);
            }
        }
    }
}

#[inline(always)]
fn add_product<const LANES: usize>(
    mut sum: [f32; LANES],
    left: [f32; LANES],
    right: [f32; LANES],
) -> [f32; LANES] {
    for lane in 0..LANES {
        sum[lane] += left[lane] * right[lane];
    }
    sum
}
