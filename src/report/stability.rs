//! `stability.csv`, and a stability analysis's part of the summary.

use std::io::{self, Write};

use serde::Serialize;

use super::table::{Exact, cells};
use crate::analysis::Stability;
use crate::model::Pair;

pub const FILE: &str = "stability.csv";

/// One line for each pair and class that some subsample selected.
pub fn write(
    out: &mut dyn Write,
    classes: &[String],
    variables: &[String],
    stability: &Stability,
) -> io::Result<()> {
    let (classes, variables) = (cells(classes), cells(variables));
    writeln!(out, "class,row,col,frequency")?;
    for (pair, frequencies) in stability.edges() {
        for (class, frequency) in classes.iter().zip(frequencies).filter(|&(_, frequency)| frequency > 0.0) {
            writeln!(out, "{class},{},{},{}", variables[pair.row], variables[pair.col], Exact(frequency))?;
        }
    }
    Ok(())
}

/// The pair's frequency in each of the classes, zero where it was never selected.
pub fn frequencies(stability: &Stability, row: usize, col: usize, classes: usize) -> Vec<f64> {
    stability.frequencies(Pair { row, col }).unwrap_or_else(|| vec![0.0; classes])
}

#[derive(Serialize)]
pub struct StabilitySummary {
    mu1: f64,
    mu2: f64,
    fraction: f64,
    seed: u64,
    subsamples: usize,
    finished: usize,
    converged: usize,
}

pub fn stability_json(stability: &Stability) -> StabilitySummary {
    StabilitySummary {
        mu1: stability.model.mu1,
        mu2: stability.model.mu2,
        fraction: stability.plan.fraction,
        seed: stability.plan.seed,
        subsamples: stability.plan.subsamples,
        finished: stability.finished.len(),
        converged: stability.counted(),
    }
}
