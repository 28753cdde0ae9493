//! The seam between the penalties and the solvers: value, prox, Jacobian and zero test.

mod clustered;
mod group;
mod jacobian;
mod sequential;

pub use jacobian::Jacobian;

use super::{MAX_CLASSES, named};
use crate::linalg::{Layout, vectorized};

/// How μ₂ couples the K values x of one pair. Each adds to μ₁‖x‖₁.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PenaltyKind {
    /// μ₂ Σ |xₖ − xₗ| over all k < l: any classes may share a value.
    #[default]
    Clustered,
    /// μ₂‖x‖₂: classes share edges, but not values.
    Group,
    /// μ₂ Σ |xₖ − xₖ₊₁|: neighbouring classes share values.
    Sequential,
}

named!(PenaltyKind { Clustered => "clustered", Group => "group", Sequential => "sequential" });

/// μ₁ and μ₂ as they act on one pair.
#[derive(Clone, Copy, Debug, Default)]
pub struct Strengths {
    pub sparsity: f64,
    pub coupling: f64,
}

impl PenaltyKind {
    /// Whether the coupling is free for a value that all classes share.
    pub(super) fn ignores_common_values(self) -> bool {
        self != Self::Group
    }

    /// Whether the prox sends `values` to zero. May reorder them.
    pub(super) fn is_zero(self, values: &mut [f64], strengths: Strengths) -> bool {
        match self {
            Self::Clustered => clustered::is_zero(values, strengths),
            Self::Group => group::is_zero(values, strengths),
            Self::Sequential => sequential::is_zero(values, strengths),
        }
    }

    /// What μ₂ multiplies. May reorder the values.
    fn coupling(self, values: &mut [f64]) -> f64 {
        match self {
            Self::Clustered => clustered::coupling(values),
            Self::Group => group::length(values.iter().copied()),
            Self::Sequential => sequential::coupling(values),
        }
    }
}

#[inline(always)]
fn soft_threshold(value: f64, threshold: f64) -> f64 {
    value - larger(-threshold, smaller(value, threshold))
}

/// `f64::max` without its care for NaN, so that it is one vector instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// One value of each of several pairs.
type Lanes = [f64; Layout::LANES];

/// Neighbouring pairs of a tile, which a prox handles together.
struct Bundle<'a> {
    sparsity: Lanes,
    coupling: Lanes,
    classes: usize,
    /// Distance from one class to the next in `input` and `output`.
    stride: usize,
    input: &'a [f64],
    output: &'a mut [f64],
}

impl Bundle<'_> {
    #[inline(always)]
    fn read(&self, class: usize) -> Lanes {
        *self.input[class * self.stride..]
            .first_chunk()
            .expect("tiles are whole bundles")
    }

    #[inline(always)]
    fn write(&mut self, class: usize, values: Lanes) {
        *self.output[class * self.stride..]
            .first_chunk_mut()
            .expect("tiles are whole bundles") = values;
    }

    /// Each pair's largest absolute value.
    #[inline(always)]
    fn sizes(&self) -> Lanes {
        let mut sizes = Lanes::default();
        for class in 0..self.classes {
            sizes = lanewise(sizes, self.read(class), |size, value| {
                larger(size, value.abs())
            });
        }
        sizes
    }

    #[inline(always)]
    fn write_zeros(&mut self) {
        for class in 0..self.classes {
            self.write(class, Lanes::default());
        }
    }

    /// Applies `prox` to each pair that is not plainly zero, for work that does not vectorise.
    #[inline(always)]
    fn each_pair(&mut self, values: &mut [f64], mut prox: impl FnMut(&mut [f64], Strengths)) {
        let sizes = self.sizes();
        self.write_zeros();
        for lane in (0..Layout::LANES).filter(|&lane| sizes[lane] > self.sparsity[lane]) {
            values
                .iter_mut()
                .enumerate()
                .for_each(|(class, value)| *value = self.input[class * self.stride + lane]);
            prox(
                values,
                Strengths {
                    sparsity: self.sparsity[lane],
                    coupling: self.coupling[lane],
                },
            );
            values
                .iter()
                .enumerate()
                .for_each(|(class, value)| self.output[class * self.stride + lane] = *value);
        }
    }
}

#[inline(always)]
fn lanewise(mut left: Lanes, right: Lanes, combine: impl Fn(f64, f64) -> f64) -> Lanes {
    for lane in 0..Layout::LANES {
        left[lane] = combine(left[lane], right[lane]);
    }
    left
}

/// The penalty P of one block, with its own strengths for each packed entry.
pub struct Penalty {
    kind: PenaltyKind,
    layout: Layout,
    sparsity: Vec<f64>,
    coupling: Vec<f64>,
}

impl Penalty {
    pub fn new(
        kind: PenaltyKind,
        layout: Layout,
        strengths: impl Iterator<Item = Strengths>,
    ) -> Self {
        let padded = strengths
            .chain(std::iter::repeat(Strengths::default()))
            .take(layout.tiles * layout.width);
        // An overflowed strength would make 0 · ∞ out of an entry that it holds at zero.
        let (sparsity, coupling) = padded
            .map(|entry| (entry.sparsity.min(1e150), entry.coupling.min(1e150)))
            .unzip();
        Self {
            kind,
            layout,
            sparsity,
            coupling,
        }
    }

    fn strengths(&self, tile: usize, offset: usize) -> Strengths {
        let entry = tile * self.layout.width + offset;
        Strengths {
            sparsity: self.sparsity[entry],
            coupling: self.coupling[entry],
        }
    }

    /// P on one tile.
    pub fn value(&self, tile: usize, precision: &[f64]) -> f64 {
        let Layout { classes, width, .. } = self.layout;
        let values = &mut [0.0; MAX_CLASSES][..classes];
        let mut total = 0.0;
        for offset in 0..width {
            values
                .iter_mut()
                .enumerate()
                .for_each(|(class, value)| *value = precision[class * width + offset]);
            let size: f64 = values.iter().map(|value| value.abs()).sum();
            if size > 0.0 {
                let strengths = self.strengths(tile, offset);
                total +=
                    strengths.sparsity * size + strengths.coupling * self.kind.coupling(values);
            }
        }
        total
    }

    /// The prox of `step` · P on one tile. Zeros and ties in the result are exact.
    pub fn prox(&self, tile: usize, step: f64, input: &[f64], output: &mut [f64]) {
        let tile = TileProx {
            penalty: self,
            tile,
            step,
            input,
            output,
        };
        match self.kind {
            PenaltyKind::Clustered => clustered::prox(tile),
            PenaltyKind::Group => group::prox(tile),
            PenaltyKind::Sequential => sequential::prox(tile),
        }
    }
}

/// The arguments of one call of [`Penalty::prox`].
struct TileProx<'a> {
    penalty: &'a Penalty,
    tile: usize,
    step: f64,
    input: &'a [f64],
    output: &'a mut [f64],
}

impl TileProx<'_> {
    fn classes(&self) -> usize {
        self.penalty.layout.classes
    }

    /// Runs `prox` on each bundle, except those whose pairs μ₁ alone holds at zero.
    #[inline(always)]
    fn each_bundle(self, mut prox: impl FnMut(&mut Bundle)) {
        let Layout { classes, width, .. } = self.penalty.layout;
        let entries = self.tile * width..(self.tile + 1) * width;
        let sparsity = self.penalty.sparsity[entries.clone()].as_chunks().0;
        let coupling = self.penalty.coupling[entries].as_chunks().0;
        vectorized(
            #[inline(always)]
            || {
                for (index, (&sparsity, &coupling)) in sparsity.iter().zip(coupling).enumerate() {
                    let (offset, steps) = (index * Layout::LANES, [self.step; Layout::LANES]);
                    let mut bundle = Bundle {
                        sparsity: lanewise(sparsity, steps, |a, b| a * b),
                        coupling: lanewise(coupling, steps, |a, b| a * b),
                        classes,
                        stride: width,
                        input: &self.input[offset..],
                        output: &mut self.output[offset..],
                    };
                    let any_above = bundle
                        .sizes()
                        .iter()
                        .zip(bundle.sparsity)
                        .fold(false, |any, (&size, limit)| any | (size > limit));
                    if any_above {
                        prox(&mut bundle)
                    } else {
                        bundle.write_zeros()
                    }
                }
            },
        );
    }
}
