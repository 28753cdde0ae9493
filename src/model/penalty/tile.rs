//! The pairs of one tile, as a prox goes through them.

use itertools::izip;

use super::{Strengths, larger, soft_threshold, with_room};
use crate::linalg::{Layout, vectorized};

/// The arguments of one call of [`Penalty::prox`](super::Penalty::prox).
pub struct TileProx<'a> {
    pub step: f64,
    /// One for each pair, before the step multiplies it.
    pub sparsity: &'a [f64],
    pub coupling: &'a [f64],
    /// One row of pairs for each class.
    pub input: &'a [f64],
    pub output: &'a mut [f64],
}

impl TileProx<'_> {
    pub fn width(&self) -> usize {
        self.sparsity.len()
    }

    pub fn classes(&self) -> usize {
        self.input.len() / self.width()
    }

    pub fn strengths(&self, offset: usize) -> Strengths {
        Strengths { sparsity: self.step * self.sparsity[offset], coupling: self.step * self.coupling[offset] }
    }

    /// Zeroes the output where μ₁ alone holds a pair at zero, and lists the other pairs.
    #[inline(always)]
    pub fn live_pairs<'list>(
        &mut self,
        scale: impl Fn(usize) -> f64,
        list: &'list mut [u16; Layout::MAX_WIDTH],
    ) -> &'list [u16] {
        let (sizes, width) = (&mut [0.0; Layout::MAX_WIDTH][..self.width()], self.width());
        vectorized(
            #[inline(always)]
            || {
                for (class, inputs) in self.input.chunks(width).enumerate() {
                    for (offset, (size, input)) in sizes.iter_mut().zip(inputs).enumerate() {
                        *size = larger(*size, (input * scale(class * width + offset)).abs());
                    }
                }
                for outputs in self.output.chunks_mut(width) {
                    for (output, &size, sparsity) in izip!(outputs, &*sizes, self.sparsity) {
                        *output = if size > self.step * sparsity { *output } else { 0.0 };
                    }
                }
            },
        );
        let mut count = 0;
        for (offset, &size, sparsity) in izip!(0.., &*sizes, self.sparsity) {
            list[count] = offset;
            count += usize::from(size > self.step * sparsity);
        }
        &list[..count]
    }

    /// The scaled prox of a single class, which has nothing to fuse.
    pub fn threshold(self, scales: &[f32]) {
        vectorized(
            #[inline(always)]
            || {
                for (output, input, &scale, sparsity) in izip!(self.output, self.input, scales, self.sparsity)
                {
                    let scale = f64::from(scale);
                    *output = soft_threshold(scale * input, self.step * sparsity) / (scale * scale);
                }
            },
        );
    }

    /// Has `minimise` solve each live pair in turn, where `scale` gives each place's scale.
    pub fn each_pair(self, scale: impl Fn(usize) -> f64, minimise: impl Fn(&mut [Term], Strengths)) {
        with_room(self.classes(), |terms| self.solve_pairs(terms, scale, minimise));
    }

    fn solve_pairs(
        mut self,
        terms: &mut [Term],
        scale: impl Fn(usize) -> f64,
        minimise: impl Fn(&mut [Term], Strengths),
    ) {
        let width = self.width();
        for offset in
            self.live_pairs(&scale, &mut [0; Layout::MAX_WIDTH]).iter().map(|&offset| usize::from(offset))
        {
            for (class, term) in terms.iter_mut().enumerate() {
                let place = class * width + offset;
                *term = self.term(place, scale(place));
            }
            self.solve(offset, terms, &minimise);
        }
    }

    #[inline(always)]
    pub fn term(&self, place: usize, scale: f64) -> Term {
        Term { place, pull: scale * self.input[place], stiffness: scale * scale, value: 0.0 }
    }

    /// Writes the minimiser of one pair's terms.
    #[inline(always)]
    pub fn solve(&mut self, offset: usize, terms: &mut [Term], minimise: impl Fn(&mut [Term], Strengths)) {
        let strengths = self.strengths(offset);
        if strengths.coupling == 0.0 {
            terms
                .iter_mut()
                .for_each(|term| term.value = soft_threshold(term.pull, strengths.sparsity) / term.stiffness);
        } else {
            minimise(terms, strengths);
        }
        terms.iter().for_each(|term| self.output[term.place] = term.value);
    }
}

/// One class's part of a pair's prox: `stiffness` · z² / 2 − `pull` · z.
#[derive(Clone, Copy, Default)]
pub struct Term {
    place: usize,
    pub pull: f64,
    pub stiffness: f64,
    /// The minimiser z, and scratch space until it is known.
    pub value: f64,
}

impl Term {
    /// The term of a prox with the step 1.
    pub fn plain(pull: f64) -> Self {
        Self { pull, stiffness: 1.0, ..Self::default() }
    }
}
