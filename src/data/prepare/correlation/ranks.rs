//! Rank correlations, mapped to the correlation of the Gaussian variables that would give them.

use std::f64::consts::PI;

use ndarray::Array2;

use super::levels::Levels;
use super::{Joint, pair_by_pair};
use crate::linalg::matmul;

/// 2 sin(πρ / 6) of Spearman's ρ. Each pair is ranked among the rows that have both.
pub fn spearman(rows: &Array2<f64>) -> Array2<f64> {
    let variables = Levels::of_columns(rows);
    let gaussian = |rho: f64| 2.0 * (PI * rho / 6.0).sin();
    if variables.iter().any(|variable| variable.rising.len() < rows.nrows()) {
        return pair_by_pair(&variables, |i, j| gaussian(rho(&variables[i], &variables[j])));
    }
    // Without gaps each variable is ranked once, and one product gives every pair.
    let mut ranks = Array2::zeros((variables.len(), rows.nrows()));
    for (variable, mut ranks) in variables.iter().zip(ranks.rows_mut()) {
        let levels = variable.of_row.iter().flatten().map(|&level| level as usize);
        let of_level = centred_ranks(&variable.tally(levels.clone()));
        ranks.iter_mut().zip(levels).for_each(|(rank, level)| *rank = of_level[level]);
    }
    let products = matmul(ranks.view(), ranks.t());
    pair_by_pair(&variables, |i, j| gaussian(products[[i, j]] / (products[[i, i]] * products[[j, j]]).sqrt()))
}

fn rho(x: &Levels, y: &Levels) -> f64 {
    let x_ranks = centred_ranks(&x.tally(x.paired(y).map(|(level, _)| level)));
    let y_ranks = centred_ranks(&y.tally(x.paired(y).map(|(_, level)| level)));
    Joint::of(x.paired(y).map(|(a, b)| (x_ranks[a], y_ranks[b]))).correlation()
}

/// Each level's average rank, less the average of all.
fn centred_ranks(counts: &[f64]) -> Vec<f64> {
    let mut below = -counts.iter().sum::<f64>() / 2.0;
    let middle = |count: &f64| {
        below += count;
        below - count / 2.0
    };
    counts.iter().map(middle).collect()
}

/// sin(πτ / 2) of Kendall's τ-b.
pub fn kendall(rows: &Array2<f64>) -> Array2<f64> {
    let variables = Levels::of_columns(rows);
    pair_by_pair(&variables, |i, j| (PI * tau(&variables[i], &variables[j]) / 2.0).sin())
}

/// Goes up through x, and compares each row's y with those of all rows below it, in O(n log n).
fn tau(x: &Levels, y: &Levels) -> f64 {
    let mut lower_rows = Counts::new(y.count);
    let (mut concordance, mut untied_in_x) = (0, 0);
    for tied in x.rising.chunk_by(|&a, &b| x.of_row[a] == x.of_row[b]) {
        let levels = tied.iter().filter_map(|&row| Some(y.of_row[row]? as usize));
        for level in levels.clone() {
            let below = lower_rows.below(level);
            let above = lower_rows.total - below - lower_rows.at[level];
            concordance += below - above;
            untied_in_x += lower_rows.total;
        }
        levels.for_each(|level| lower_rows.add(level));
    }
    let untied_in_y =
        (lower_rows.total.pow(2) - lower_rows.at.iter().map(|count| count * count).sum::<i64>()) / 2;
    concordance as f64 / (untied_in_x as f64 * untied_in_y as f64).sqrt()
}

/// How many rows have each level, with a Fenwick tree for the running totals.
struct Counts {
    at: Vec<i64>,
    tree: Vec<i64>,
    total: i64,
}

impl Counts {
    fn new(levels: usize) -> Self {
        Self { at: vec![0; levels], tree: vec![0; levels], total: 0 }
    }

    fn add(&mut self, mut level: usize) {
        self.at[level] += 1;
        self.total += 1;
        while let Some(node) = self.tree.get_mut(level) {
            *node += 1;
            level |= level + 1;
        }
    }

    fn below(&self, mut level: usize) -> i64 {
        let mut sum = 0;
        while level > 0 {
            sum += self.tree[level - 1];
            level &= level - 1;
        }
        sum
    }
}
