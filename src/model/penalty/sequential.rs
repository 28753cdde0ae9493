//! μ₁‖x‖₁ + μ₂ Σ |xₖ − xₖ₊₁|. The prox is a total-variation smoothing, then a soft threshold.
//!
//! Both the smoothing and the zero test follow the running sum of x − prox(x), which optimality
//! holds within ±μ₂ between classes and at zero after the last.

use super::{Strengths, TileProx, soft_threshold};

pub fn coupling(values: &[f64]) -> f64 {
    values
        .windows(2)
        .map(|next| (next[0] - next[1]).abs())
        .sum()
}

pub fn is_zero(values: &[f64], strengths: Strengths) -> bool {
    let (mut low, mut high) = (0.0, 0.0);
    values.iter().enumerate().all(|(class, value)| {
        let bound = if class + 1 == values.len() {
            0.0
        } else {
            strengths.coupling
        };
        low = (low + (value - strengths.sparsity)).max(-bound);
        high = (high + (value + strengths.sparsity)).min(bound);
        low <= high
    })
}

pub(super) fn prox(tile: TileProx) {
    tile.each_pair(prox_pair);
}

fn prox_pair(mut values: &mut [f64], strengths: Strengths) {
    let mut carried = 0.0;
    while !values.is_empty() {
        let run = first_run(values, carried, strengths.coupling);
        let (done, rest) = values.split_at_mut(run.length);
        done.fill(soft_threshold(run.level, strengths.sparsity));
        (values, carried) = (rest, run.carried);
    }
}

/// Leading classes that share one level, and the running sum after them.
#[derive(Clone, Copy)]
struct Run {
    length: usize,
    level: f64,
    carried: f64,
}

/// Narrows the range of levels that keep the running sum in bounds. When a class leaves no
/// level, the run ends where the violated side of the range was last tightened.
fn first_run(values: &[f64], carried: f64, coupling: f64) -> Run {
    let mut lowest = Run {
        length: 0,
        level: f64::NEG_INFINITY,
        carried: coupling,
    };
    let mut highest = Run {
        length: 0,
        level: f64::INFINITY,
        carried: -coupling,
    };
    let mut sum = carried;
    for (value, length) in values.iter().zip(1..) {
        sum += value;
        let bound = if length == values.len() {
            0.0
        } else {
            coupling
        };
        let (low, high) = ((sum - bound) / length as f64, (sum + bound) / length as f64);
        if low > highest.level {
            return highest;
        }
        if high < lowest.level {
            return lowest;
        }
        if low >= lowest.level {
            lowest = Run {
                length,
                level: low,
                ..lowest
            };
        }
        if high <= highest.level {
            highest = Run {
                length,
                level: high,
                ..highest
            };
        }
    }
    Run {
        length: values.len(),
        level: sum / values.len() as f64,
        carried: 0.0,
    }
}
