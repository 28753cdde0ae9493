//! An estimate's zeros and ties as a constraint, and the certificate of the likelihood's maximum under it.

use itertools::izip;

use super::{Evidence, Frame, Regulariser, WorkingSet};
use crate::linalg::{Layout, Pattern, Stack, dot};

/// For each entry and class: 0 if the value is held at zero, or else one more than the first class that shares it.
pub struct Ties(Stack<u16>);

impl Ties {
    /// Those of `precision`. Values that μ₂ does not act on can be equal only by chance, and stay free.
    pub fn of(frame: &Frame, pattern: &Pattern, precision: &Stack) -> Self {
        let mut labels = Stack::zeros(pattern.layout());
        for (entry, (row, col)) in pattern.pairs().enumerate() {
            let (values, coupled) = (precision.across(entry), frame.strengths(row, col).coupling > 0.0);
            let label = |(class, value): (usize, f64)| {
                let first = values.clone().position(|other| coupled && other == value).unwrap_or(class);
                if value == 0.0 { 0 } else { 1 + first as u16 }
            };
            labels.set_across(entry, values.clone().enumerate().map(label));
        }
        Self(labels)
    }
}

impl Regulariser for Ties {
    fn value(&self, _: usize, _: &[f64]) -> f64 {
        0.0
    }

    /// Whatever the step, tied values go to their weighted mean.
    fn scaled_prox(&self, tile: usize, _: f64, scales: &[f32], input: &[f64], output: &mut [f64]) {
        let (Layout { classes, width, .. }, labels) = (self.0.layout(), self.0.tile(tile));
        let mut sums = vec![(0.0, 0.0); classes + 1];
        for offset in 0..width {
            let places = (offset..classes * width).step_by(width);
            sums.fill((0.0, 0.0));
            for place in places.clone() {
                let ((pull, weight), scale) =
                    (&mut sums[usize::from(labels[place])], f64::from(scales[place]));
                (*pull, *weight) = (*pull + scale * input[place], *weight + scale * scale);
            }
            for place in places {
                let (pull, weight) = sums[usize::from(labels[place])];
                output[place] = if labels[place] == 0 { 0.0 } else { pull / weight };
            }
        }
    }
}

impl WorkingSet<Ties> {
    /// The evidence for a Θ with this `loss`, where `residual` is the loss's gradient plus an X that is
    /// orthogonal to the constraint.
    ///
    /// With E = `residual` / w, the point Θ⁻¹ + E is dual feasible if δ = ‖Θ^½ E Θ^½‖ < 1, which proves
    /// that a maximum exists. A class's gap is then at most w δ² / 2(1 − δ).
    pub fn evidence(&self, frame: &Frame, precision: &Stack, residual: &Stack<f32>, loss: f64) -> Evidence {
        let class_gap = |(class, weight): (usize, &f64)| {
            // Scaling Θ to a unit diagonal leaves δ as it is, and tightens its bound by the largest row sum.
            let place = |entry| self.layout.position(class, entry);
            let diagonal = |variable| precision[place(self.pattern.diagonal(variable))];
            let (mut row_sums, mut squares) = (vec![0.0; self.layout.order], 0.0);
            for (entry, (row, col)) in self.pattern.pairs().enumerate() {
                let scale = diagonal(row).sqrt() * diagonal(col).sqrt();
                let size = precision[place(entry)].abs() / Layout::packing(row, col) / scale;
                row_sums[row] += size;
                row_sums[col] += if row == col { 0.0 } else { size };
                squares += (f64::from(residual[place(entry)]) * scale / weight).powi(2);
            }
            let delta = row_sums.into_iter().fold(0.0, f64::max) * squares.sqrt();
            if delta < 1.0 { weight * delta * delta / (2.0 * (1.0 - delta)) } else { f64::INFINITY }
        };
        Evidence {
            squared_residual: dot(residual, residual),
            squared_norm: dot(precision, precision),
            primal: loss,
            dual: loss - frame.weights.iter().enumerate().map(class_gap).sum::<f64>(),
        }
    }

    /// The variable that its neighbours predict best.
    pub fn most_predictable(&self, frame: &Frame, precision: &Stack) -> Predictable {
        let of_row = |(row, &variable): (usize, &usize)| {
            let entry = self.pattern.diagonal(row);
            let classes = izip!(0.., precision.across(entry), self.covariance.across(entry), &frame.weights);
            classes.map(move |(class, precision, variance, weight)| Predictable {
                class,
                variable,
                unexplained: weight / (precision * variance),
            })
        };
        let all = frame.variables.iter().enumerate().flat_map(of_row);
        all.min_by(|a, b| a.unexplained.total_cmp(&b.unexplained)).expect("a block has a variable")
    }
}

pub struct Predictable {
    pub class: usize,
    pub variable: usize,
    /// The share of its variance that its neighbours leave.
    pub unexplained: f64,
}
