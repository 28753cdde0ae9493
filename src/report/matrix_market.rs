//! One class's sparse matrix in the Matrix Market coordinate format.

use std::io::{self, Write};

use super::Report;
use super::precision::upper_triangle;
use super::table::{Exact, cells};

pub fn write(out: &mut dyn Write, report: &Report, class: usize) -> io::Result<()> {
    let size = report.estimate.variables();
    writeln!(out, "%%MatrixMarket matrix coordinate real symmetric")?;
    writeln!(out, "{size} {size} {}", upper_triangle(report.estimate, class).count())?;
    // The format wants the lower triangle, counted from 1.
    for entry in upper_triangle(report.estimate, class) {
        writeln!(out, "{} {} {}", entry.col + 1, entry.row + 1, Exact(entry.value))?;
    }
    Ok(())
}

/// The format has no place for names, so they go into a table beside it.
pub fn write_variables(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    writeln!(out, "index,variable")?;
    cells(report.variables).iter().zip(1..).try_for_each(|(name, index)| writeln!(out, "{index},{name}"))
}
