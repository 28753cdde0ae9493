//! `precision.csv`, and the pair factors that went into it.

use std::io::{self, Write};

use super::Report;
use super::table::{Exact, cells};
use crate::model::Estimate;

/// For each class, the diagonal and then the non-zero entries above it.
pub fn write_precision(
    out: &mut dyn Write,
    classes: &[String],
    variables: &[String],
    estimate: &Estimate,
) -> io::Result<()> {
    let variables = cells(variables);
    writeln!(out, "class,row,col,value")?;
    for (class, name) in cells(classes).iter().enumerate() {
        for entry in upper_triangle(estimate, class) {
            writeln!(out, "{name},{},{},{}", variables[entry.row], variables[entry.col], Exact(entry.value))?;
        }
    }
    Ok(())
}

pub fn write_pair_factors(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let variables = cells(report.variables);
    let single = report.model.pair_factors.are_single();
    writeln!(out, "row,col,{}", if single { "factor" } else { "mu1,mu2" })?;
    for (row, col, factors) in report.model.pair_factors.entries() {
        let second = if single { String::new() } else { format!(",{}", Exact(factors.mu2)) };
        writeln!(out, "{},{},{}{second}", variables[row], variables[col], Exact(factors.mu1))?;
    }
    Ok(())
}

pub struct Entry {
    pub row: usize,
    pub col: usize,
    pub value: f64,
}

/// The stored entries of one class's matrix, with `row <= col`.
pub fn upper_triangle(estimate: &Estimate, class: usize) -> impl Iterator<Item = Entry> {
    let measured = (0..estimate.variables()).filter(move |&row| estimate.presence().measures(class, row));
    let diagonal = measured.map(move |row| Entry { row, col: row, value: estimate.diagonal(row)[class] });
    let edges =
        estimate.edges().map(move |edge| Entry { row: edge.row, col: edge.col, value: edge.values[class] });
    diagonal.chain(edges.filter(|entry| entry.value != 0.0))
}
