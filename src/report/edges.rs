//! `edges.csv`: one line for each edge in each class that has it.

use std::io::{self, Write};

use super::stability::frequencies;
use super::table::{Exact, cells};
use super::{EdgeKind, Report};

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let (classes, variables) = (cells(report.classes), cells(report.variables));
    write!(out, "class,row,col,value,partial_correlation,tie_group,kind")?;
    let stability = report.own_stability();
    if stability.is_some() {
        write!(out, ",frequency")?;
    }
    if report.truth.is_some() {
        write!(out, ",true_value")?;
    }
    writeln!(out)?;
    for edge in report.estimate.edges() {
        let (row, col, kind) = (&variables[edge.row], &variables[edge.col], EdgeKind::of(&edge).name());
        let frequencies =
            stability.map(|stability| frequencies(stability, edge.row, edge.col, classes.len()));
        for (class, group) in edge.tie_groups().into_iter().enumerate().filter(|&(_, group)| group != 0) {
            let (value, partial) = (edge.values[class], report.estimate.partial_correlation(&edge, class));
            write!(out, "{},{row},{col},{},{},{group},{kind}", classes[class], Exact(value), Exact(partial))?;
            if let Some(frequencies) = &frequencies {
                write!(out, ",{}", Exact(frequencies[class]))?;
            }
            if let Some(truth) = report.truth {
                write!(
                    out,
                    ",{}",
                    Exact(truth.edge(edge.row, edge.col).map_or(0.0, |edge| edge.values[class]))
                )?;
            }
            writeln!(out)?;
        }
    }
    Ok(())
}
