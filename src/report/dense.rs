//! One class's full matrix as CSV, with names on both sides.

use std::io::{self, Write};

use super::Report;
use super::precision::upper_triangle;
use super::table::{Exact, cells};
use crate::model::Estimate;

pub fn write(out: &mut dyn Write, report: &Report, class: usize) -> io::Result<()> {
    let variables = cells(report.variables);
    writeln!(out, ",{}", variables.join(","))?;
    let mut line = Vec::new();
    for_each_row(report.estimate, class, |variable, row| {
        line.clear();
        line.extend_from_slice(variables[variable].as_bytes());
        for &value in row {
            // Nearly every entry of a large matrix is zero, and formatting is what costs.
            if value == 0.0 {
                line.extend_from_slice(b",0");
            } else if value.is_nan() {
                line.extend_from_slice(b",NA");
            } else {
                write!(line, ",{}", Exact(value))?;
            }
        }
        line.push(b'\n');
        out.write_all(&line)
    })
}

/// Hands out the rows of a class's matrix in turn, holding only one of them in full. What the class
/// does not measure is NaN.
pub fn for_each_row(
    estimate: &Estimate,
    class: usize,
    mut visit: impl FnMut(usize, &[f64]) -> io::Result<()>,
) -> io::Result<()> {
    let mut sparse_rows = vec![Vec::new(); estimate.variables()];
    for entry in upper_triangle(estimate, class) {
        sparse_rows[entry.row].push((entry.col, entry.value));
        sparse_rows[entry.col].push((entry.row, entry.value));
    }
    let mut row = vec![0.0; estimate.variables()];
    for (variable, entries) in sparse_rows.iter().enumerate() {
        row.fill(0.0);
        for &(col, value) in entries {
            row[col] = value;
        }
        estimate.presence().unmeasured(class).for_each(|col| row[col] = f64::NAN);
        if !estimate.presence().measures(class, variable) {
            row.fill(f64::NAN);
        }
        visit(variable, &row)?;
    }
    Ok(())
}
