//! μ₁‖x‖₁ + μ₂ Σ |xₖ − xₖ₊₁|.
//!
//! Both the prox and the zero test follow the running sum of the forces on the classes, which
//! optimality holds within ±μ₂ between classes and at zero after the last.

use super::{Strengths, Term, soft_threshold};

pub fn coupling(values: &[f64]) -> f64 {
    values.windows(2).map(|next| (next[0] - next[1]).abs()).sum()
}

pub fn is_zero(values: &[f64], strengths: Strengths) -> bool {
    let (mut low, mut high) = (0.0, 0.0);
    values.iter().enumerate().all(|(class, value)| {
        let bound = if class + 1 == values.len() { 0.0 } else { strengths.coupling };
        low = (low + (value - strengths.sparsity)).max(-bound);
        high = (high + (value + strengths.sparsity)).min(bound);
        low <= high
    })
}

/// Minimises the terms plus the penalty, one run of equal values at a time.
pub fn minimise(mut terms: &mut [Term], strengths: Strengths) {
    let mut carried = 0.0;
    while !terms.is_empty() {
        let run = first_run(terms, carried, strengths);
        let (done, rest) = terms.split_at_mut(run.length);
        done.iter_mut().for_each(|term| term.value = run.level.value);
        (terms, carried) = (rest, run.carried);
    }
}

/// A value with the slope of μ₁|·| there, which orders the many ways of being zero.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Level {
    value: f64,
    slope: f64,
}

/// Leading classes that share one level, and the running sum after them.
#[derive(Clone, Copy)]
struct Run {
    length: usize,
    level: Level,
    carried: f64,
}

/// Narrows the range of levels that keep the running sum in bounds. When a class leaves no
/// level, the run ends where the violated side of the range was last tightened.
fn first_run(terms: &[Term], carried: f64, strengths: Strengths) -> Run {
    let Strengths { sparsity, coupling } = strengths;
    let unbounded = |value, carried| Run { length: 1, level: Level { value, slope: 0.0 }, carried };
    let (mut lowest, mut highest) =
        (unbounded(f64::NEG_INFINITY, coupling), unbounded(f64::INFINITY, -coupling));
    let (mut pull, mut stiffness) = (carried, 0.0);
    for (term, length) in terms.iter().zip(1..) {
        (pull, stiffness) = (pull + term.pull, stiffness + term.stiffness);
        let level = |force: f64| Level {
            value: soft_threshold(force, length as f64 * sparsity) / stiffness,
            slope: (force / length as f64).clamp(-sparsity, sparsity),
        };
        let bound = if length == terms.len() { 0.0 } else { coupling };
        let (low, high) = (level(pull - bound), level(pull + bound));
        if low > highest.level {
            return highest;
        }
        if high < lowest.level {
            return lowest;
        }
        if low >= lowest.level {
            lowest = Run { length, level: low, ..lowest };
        }
        if high <= highest.level {
            highest = Run { length, level: high, ..highest };
        }
    }
    lowest
}
