//! Corrections for testing many things.

use itertools::Itertools;

use super::score::{Contrast, Overall};

fn rising(values: &[f64]) -> Vec<usize> {
    (0..values.len()).sorted_by(|&a, &b| values[a].total_cmp(&values[b])).collect()
}

/// Benjamini and Hochberg's q-values for the smallest p-values of a family of `tests`.
pub(super) fn q_values(p: &[f64], tests: usize) -> Vec<f64> {
    let (mut q, mut least) = (vec![0.0; p.len()], 1f64);
    for (rank, test) in rising(p).into_iter().enumerate().rev() {
        least = least.min(p[test] * tests as f64 / (rank + 1) as f64);
        q[test] = least;
    }
    q
}

/// Holm's adjusted p-values.
pub(super) fn holm(p: &[f64]) -> Vec<f64> {
    let (mut adjusted, mut most) = (vec![0.0; p.len()], 0f64);
    for (rank, test) in rising(p).into_iter().enumerate() {
        most = most.max(p[test] * (p.len() - rank) as f64).min(1.0);
        adjusted[test] = most;
    }
    adjusted
}

/// The share of the labellings that score as high as the first, which is the observed one.
pub(super) fn permutation_p(scores: &[f64]) -> f64 {
    scores.iter().filter(|&&score| score >= scores[0]).count() as f64 / scores.len() as f64
}

/// A contrast's score in each labelling: its peak or its total, whichever stands out more among the labellings.
pub(super) fn combined(labellings: &[&Overall], contrast: usize) -> Vec<f64> {
    let standardized = |part: fn(Contrast) -> f32| {
        let mut values =
            labellings.iter().map(|overall| f64::from(part(overall.contrasts[contrast]))).collect_vec();
        super::group::standardize(&mut values);
        values
    };
    let (peaks, totals) = (standardized(|contrast| contrast.peak), standardized(|contrast| contrast.total));
    peaks.into_iter().zip(totals).map(|(peak, total)| peak.max(total)).collect()
}

/// Westfall and Young's step-down adjusted p-values. Each test has a score for each labelling, the observed one first.
pub(super) fn step_down(tests: &[Vec<f64>]) -> Vec<f64> {
    let order = rising(&tests.iter().map(|scores| scores[0]).collect_vec());
    let (mut adjusted, mut highest) = (vec![0.0; tests.len()], vec![f64::MIN; tests[0].len()]);
    for &test in &order {
        highest.iter_mut().zip(&tests[test]).for_each(|(highest, &score)| *highest = highest.max(score));
        adjusted[test] = permutation_p(&highest);
    }
    let mut most = 0f64;
    for &test in order.iter().rev() {
        most = most.max(adjusted[test]);
        adjusted[test] = most;
    }
    adjusted
}
