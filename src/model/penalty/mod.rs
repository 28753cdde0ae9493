//! The seam between the penalties and the solvers: value, prox, Jacobian and zero test.

mod clustered;
mod clustered_lanes;
mod gaps;
mod group;
mod jacobian;
mod sequential;
#[cfg(test)]
mod tests;
mod tile;

use std::str::FromStr;

use strum::{Display, IntoStaticStr, VariantArray};

use gaps::Gaps;
pub use jacobian::Jacobian;
use tile::{Term, TileProx};

use super::{MAX_CLASSES, Presence, UnknownName, by_name};
use crate::linalg::Layout;

/// How μ₂ couples the K values x of one pair. Each adds to μ₁‖x‖₁.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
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

impl FromStr for PenaltyKind {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        by_name(text)
    }
}

/// μ₁ and μ₂ as they act on one pair.
#[derive(Clone, Copy, Debug, Default)]
pub struct Strengths {
    pub sparsity: f64,
    pub coupling: f64,
}

impl Strengths {
    pub fn times(self, factor: f64) -> Self {
        // An infinite strength would make 0 · ∞ out of an entry that it holds at zero.
        Self { sparsity: (self.sparsity * factor).min(1e150), coupling: (self.coupling * factor).min(1e150) }
    }
}

impl PenaltyKind {
    /// Every choice.
    pub const ALL: &'static [Self] = Self::VARIANTS;

    /// The spelling in flags and output files.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether the coupling is free for a value that all classes share.
    pub(super) fn ignores_common_values(self) -> bool {
        match self {
            Self::Clustered | Self::Sequential => true,
            Self::Group => false,
        }
    }

    /// Whether μ₂ draws each class to every other, so that its pull grows with their number.
    pub(crate) fn couples_all_classes(self) -> bool {
        match self {
            Self::Clustered => true,
            Self::Group | Self::Sequential => false,
        }
    }

    /// What multiplies μ₂ for a pair that so many classes have, where they keep their own variables.
    pub(super) fn coupling_factor(self, sharing: Option<usize>) -> f64 {
        match (self, sharing) {
            (_, Some(0 | 1)) => 0.0,
            (Self::Group, Some(classes)) => (classes as f64).sqrt(),
            (Self::Group, None) | (Self::Clustered | Self::Sequential, _) => 1.0,
        }
    }

    fn minimise(self, terms: &mut [Term], strengths: Strengths) {
        match self {
            Self::Clustered => clustered::minimise(terms, strengths),
            Self::Group => group::minimise(terms, strengths),
            Self::Sequential => sequential::minimise(terms, strengths),
        }
    }

    /// Whether the prox sends `values` to zero. May reorder them.
    pub(super) fn is_zero(self, values: &mut [f64], strengths: Strengths) -> bool {
        match self {
            Self::Clustered => clustered::is_zero(values, strengths),
            Self::Group => group::is_zero(values, strengths),
            Self::Sequential => sequential::is_zero(values, strengths),
        }
    }

    /// The squared length of the prox at one pair's `values`.
    pub(super) fn squared_excess(self, values: &[f64], strengths: Strengths) -> f64 {
        with_room(values.len(), |terms: &mut [Term]| {
            terms.iter_mut().zip(values).for_each(|(term, &pull)| *term = Term::plain(pull));
            self.minimise(terms, strengths);
            terms.iter().map(|term| term.value * term.value).sum()
        })
    }

    /// What μ₂ multiplies. May reorder the values.
    pub(super) fn coupling(self, values: &mut [f64]) -> f64 {
        match self {
            Self::Clustered => clustered::coupling(values),
            Self::Group => group::length(values.iter().copied()),
            Self::Sequential => sequential::coupling(values),
        }
    }
}

/// Lends `work` one value for each class, on the stack.
#[inline(always)]
fn with_room<T: Copy + Default, R>(classes: usize, work: impl FnOnce(&mut [T]) -> R) -> R {
    // Clearing room for the most classes would cost more than a small tile's work.
    let (mut few, mut most);
    work(if classes <= 32 {
        few = [T::default(); 32];
        &mut few[..classes]
    } else {
        most = [T::default(); MAX_CLASSES];
        &mut most[..classes]
    })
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

/// The penalty P of one block, with its own strengths for each packed entry.
#[derive(Clone)]
pub struct Penalty {
    kind: PenaltyKind,
    layout: Layout,
    sparsity: Vec<f64>,
    coupling: Vec<f64>,
    gaps: Gaps,
}

impl Penalty {
    pub fn new(kind: PenaltyKind, layout: Layout, strengths: impl Iterator<Item = Strengths>) -> Self {
        let padded =
            strengths.chain(std::iter::repeat(Strengths::default())).take(layout.tiles * layout.width);
        let (sparsity, coupling) = padded.map(|entry| (entry.sparsity, entry.coupling)).unzip();
        Self { kind, layout, sparsity, coupling, gaps: Gaps::default() }
    }

    /// Passes over the classes that lack a variable. `pairs` are the variables of each packed entry.
    pub fn among(self, presence: &Presence, pairs: impl Iterator<Item = (usize, usize)>) -> Self {
        Self { gaps: Gaps::new(presence, self.layout, pairs), ..self }
    }

    /// Becomes the penalty on some of the packed `entries` of `whole`, which `layout` holds.
    pub fn select(&mut self, whole: &Self, layout: Layout, entries: &[usize]) {
        self.layout = layout;
        self.gaps = whole.gaps.select(whole.layout.width, layout, entries);
        for (own, all) in [(&mut self.sparsity, &whole.sparsity), (&mut self.coupling, &whole.coupling)] {
            own.clear();
            own.extend(entries.iter().map(|&entry| all[entry]));
            own.resize(layout.tiles * layout.width, 0.0);
        }
    }

    fn strengths(&self, tile: usize, offset: usize) -> Strengths {
        let entry = tile * self.layout.width + offset;
        Strengths { sparsity: self.sparsity[entry], coupling: self.coupling[entry] }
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
            let values = self.gaps.among(tile, offset, values);
            let size: f64 = values.iter().map(|value| value.abs()).sum();
            if size > 0.0 {
                let strengths = self.strengths(tile, offset);
                total += strengths.sparsity * size + strengths.coupling * self.kind.coupling(values);
            }
        }
        total
    }

    /// A bound on every subgradient of P at one packed entry.
    pub fn largest_slope(&self, entry: usize) -> f64 {
        self.sparsity[entry] + self.coupling[entry] * (self.layout.classes.max(2) - 1) as f64
    }

    /// The prox of `step` · P on one tile. Zeros and ties in the result are exact.
    pub fn prox(&self, tile: usize, step: f64, input: &[f64], output: &mut [f64]) {
        self.plain_prox(self.tile(tile, step, input, output));
        self.gaps.redo(self.kind, tile, self.tile(tile, step, input, output), |_| 1.0);
    }

    fn plain_prox(&self, tile: TileProx) {
        match self.kind {
            PenaltyKind::Clustered if tile.classes() <= clustered_lanes::MOST_CLASSES => {
                clustered_lanes::prox(tile)
            }
            PenaltyKind::Group => group::prox(tile),
            PenaltyKind::Clustered | PenaltyKind::Sequential => self.each_pair(tile, |_| 1.0),
        }
    }

    /// The Z that minimises ½‖`scales` ∘ Z − `input`‖² + `step` · P(Z) on one tile: a prox with
    /// a step of its own for every entry.
    ///
    /// It is quickest if `output` holds the answer for a nearby input.
    pub fn scaled_prox(&self, tile: usize, step: f64, scales: &[f32], input: &[f64], output: &mut [f64]) {
        self.plain_scaled_prox(self.tile(tile, step, input, output), scales);
        self.gaps
            .redo(self.kind, tile, self.tile(tile, step, input, output), |place| f64::from(scales[place]));
    }

    fn plain_scaled_prox(&self, tile: TileProx, scales: &[f32]) {
        match (self.kind, tile.classes()) {
            (PenaltyKind::Clustered | PenaltyKind::Sequential, 1) => tile.threshold(scales),
            (PenaltyKind::Clustered, ..=clustered_lanes::MOST_SCALED_CLASSES)
            | (PenaltyKind::Sequential, 2) => clustered_lanes::scaled_prox(tile, scales),
            (PenaltyKind::Clustered | PenaltyKind::Sequential | PenaltyKind::Group, _) => {
                self.each_pair(tile, |place| f64::from(scales[place]))
            }
        }
    }

    fn tile<'a>(&'a self, tile: usize, step: f64, input: &'a [f64], output: &'a mut [f64]) -> TileProx<'a> {
        let entries = tile * self.layout.width..(tile + 1) * self.layout.width;
        TileProx {
            step,
            sparsity: &self.sparsity[entries.clone()],
            coupling: &self.coupling[entries],
            input,
            output,
        }
    }

    fn each_pair(&self, tile: TileProx, scale: impl Fn(usize) -> f64) {
        match self.kind {
            PenaltyKind::Clustered => tile.each_pair(scale, clustered::minimise),
            PenaltyKind::Group => tile.each_pair(scale, group::minimise),
            PenaltyKind::Sequential => tile.each_pair(scale, sequential::minimise),
        }
    }
}
