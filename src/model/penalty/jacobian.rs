//! A generalized Jacobian J of the penalty's prox, read off the prox's result.
//!
//! On the entries of a pair that are not held at zero, J = aI + (1 − a) Σ uuᵀ / ‖u‖² over its
//! groups of classes. The fusing penalties average within each tied group: a = 0 and u is all ones.
//! The group penalty has one group, keeps the direction u of the result, and shrinks the rest by a.

use itertools::izip;

use super::gaps::Standing;
use super::{Penalty, PenaltyKind, Strengths, group, with_room};
use crate::linalg::{Layout, Stack, vectorized};
use crate::model::MAX_CLASSES;

/// The label of an entry held at zero; any other is one more than a class in the same group.
const ZERO: u16 = 0;

pub struct Jacobian {
    labels: Stack<u16>,
    step: f64,
}

impl Jacobian {
    pub fn new(layout: Layout) -> Self {
        Self { labels: Stack::zeros(layout), step: 0.0 }
    }

    /// Moves to a point where the prox of `step` · P gave `result`.
    pub fn update(&mut self, penalty: &Penalty, step: f64, result: &Stack) {
        self.step = step;
        let Layout { classes, width, .. } = penalty.layout;
        penalty.layout.for_tiles(&mut self.labels[..], |tile, labels| {
            let order = &mut [0; MAX_CLASSES][..classes];
            for offset in 0..width {
                let values = &result.tile(tile)[offset..];
                let pair = PairLabels {
                    kind: penalty.kind,
                    strengths: penalty.strengths(tile, offset),
                    values,
                    width,
                };
                let (standing, mut penalised) = (penalty.gaps.standings(tile, offset), 0);
                for class in 0..classes {
                    match standing(class) {
                        Standing::Penalised => {
                            order[penalised] = class;
                            penalised += 1;
                        }
                        Standing::Zero => labels[offset + class * width] = ZERO,
                        Standing::Free => labels[offset + class * width] = class as u16 + 1,
                    }
                }
                pair.write(&mut order[..penalised], &mut labels[offset..]);
            }
        });
    }

    /// J on one tile, given the `result` of the last update.
    pub fn tile<'a>(&'a self, penalty: &'a Penalty, result: &'a Stack, tile: usize) -> JacobianTile<'a> {
        JacobianTile {
            penalty,
            tile,
            step: self.step,
            labels: self.labels.tile(tile),
            result: result.tile(tile),
        }
    }
}

pub struct JacobianTile<'a> {
    penalty: &'a Penalty,
    tile: usize,
    step: f64,
    labels: &'a [u16],
    result: &'a [f64],
}

/// An entry that is not held at zero.
#[derive(Clone, Copy, Default)]
struct Free {
    place: usize,
    group: usize,
    /// Its component of u.
    along: f64,
}

/// Inner products with one group's u.
#[derive(Clone, Copy, Default)]
struct GroupSums {
    itself: f64,
    input: f64,
    /// uᵀD⁻¹u.
    inverse: f64,
}

impl JacobianTile<'_> {
    /// Adds `factor` · J · `input` to `output`.
    pub fn add_product(&self, factor: f64, input: &[f64], output: &mut [f64]) {
        self.for_pairs(|kept, entries, sums| {
            for &Free { place, group, along } in entries {
                sums[group].input += along * input[place];
            }
            for &Free { place, group, along } in entries {
                let projected = along * sums[group].input / sums[group].itself;
                output[place] += factor * (kept * input[place] + (1.0 - kept) * projected);
            }
        });
    }

    /// Solves (Diag(`diagonal`) + `factor` · J) · `output` = `input` by the Sherman–Morrison formula.
    pub fn solve_shifted(&self, diagonal: &[f32], factor: f64, input: &[f64], output: &mut [f64]) {
        vectorized(
            #[inline(always)]
            || izip!(&mut *output, input, diagonal).for_each(|(y, x, &d)| *y = x / f64::from(d)),
        );
        self.for_pairs(|kept, entries, sums| {
            let inverse = |place: usize| (f64::from(diagonal[place]) + factor * kept).recip();
            for &Free { place, group, along } in entries {
                sums[group].input += along * inverse(place) * input[place];
                sums[group].inverse += along * inverse(place) * along;
            }
            let weight = factor * (1.0 - kept);
            for &Free { place, group, along } in entries {
                let share = weight * sums[group].input / (sums[group].itself + weight * sums[group].inverse);
                output[place] = inverse(place) * (input[place] - along * share);
            }
        });
    }

    /// Gives `visit` each pair with a free entry: its a, those entries, and fresh sums for its groups.
    fn for_pairs(&self, mut visit: impl FnMut(f64, &[Free], &mut [GroupSums])) {
        let Layout { classes, width, .. } = self.penalty.layout;
        let mut any_free = [ZERO; Layout::MAX_WIDTH];
        for labels in self.labels.chunks(width) {
            any_free.iter_mut().zip(labels).for_each(|(any, label)| *any |= label);
        }
        with_room(classes, |entries: &mut [Free]| {
            with_room(classes, |sums: &mut [GroupSums]| {
                for offset in (0..width).filter(|&offset| any_free[offset] != ZERO) {
                    let mut count = 0;
                    for place in (0..classes).map(|class| class * width + offset) {
                        let label = self.labels[place];
                        entries[count] =
                            Free { place, group: usize::from(label.saturating_sub(1)), along: 1.0 };
                        count += usize::from(label != ZERO);
                    }
                    let entries = &mut entries[..count];
                    let kept = self.orient(offset, entries);
                    entries.iter().for_each(|entry| sums[entry.group] = GroupSums::default());
                    entries.iter().for_each(|entry| sums[entry.group].itself += entry.along * entry.along);
                    visit(kept, entries, sums);
                }
            });
        });
    }

    /// Sets the group penalty's u, and returns the pair's a.
    fn orient(&self, offset: usize, entries: &mut [Free]) -> f64 {
        let shrinking = match self.penalty.kind {
            PenaltyKind::Group => self.step * self.penalty.strengths(self.tile, offset).coupling,
            PenaltyKind::Clustered | PenaltyKind::Sequential => 0.0,
        };
        if shrinking == 0.0 {
            return 0.0;
        }
        // An entry that is not penalised stays a group of its own.
        let standing = self.penalty.gaps.standings(self.tile, offset);
        let is_shrunk =
            |entry: &Free| standing(entry.place / self.penalty.layout.width) == Standing::Penalised;
        let Some(group) = entries.iter().find(|entry| is_shrunk(entry)).map(|entry| entry.group) else {
            return 0.0;
        };
        let length = group::length(
            entries.iter().filter(|entry| is_shrunk(entry)).map(|entry| self.result[entry.place]),
        );
        for entry in entries.iter_mut().filter(|entry| is_shrunk(entry)) {
            (entry.group, entry.along) = (group, self.result[entry.place] / length);
        }
        length / (length + shrinking)
    }
}

/// One pair of the prox's result, with its classes `width` apart.
struct PairLabels<'a> {
    kind: PenaltyKind,
    strengths: Strengths,
    values: &'a [f64],
    width: usize,
}

impl PairLabels<'_> {
    /// Labels the classes in `order`, and may reorder them.
    fn write(&self, order: &mut [usize], labels: &mut [u16]) {
        let value = |class: usize| self.values[class * self.width];
        let all_zero = order.iter().all(|&class| value(class) == 0.0);
        let coupled = self.strengths.coupling > 0.0;
        let (fuses, ties_any_classes) = match self.kind {
            PenaltyKind::Clustered => (coupled, coupled),
            PenaltyKind::Sequential => (coupled, false),
            PenaltyKind::Group => (false, false),
        };
        // A zero that no term of the penalty holds there moves freely.
        let holds_zeros = self.strengths.sparsity > 0.0 || (coupled && !fuses && all_zero);

        if ties_any_classes && !all_zero {
            order.sort_unstable_by(|&a, &b| value(a).total_cmp(&value(b)));
        }
        for group in order.chunk_by(|&a, &b| fuses && value(a) == value(b)) {
            let label = if holds_zeros && value(group[0]) == 0.0 { ZERO } else { group[0] as u16 + 1 };
            group.iter().for_each(|class| labels[class * self.width] = label);
        }
    }
}
