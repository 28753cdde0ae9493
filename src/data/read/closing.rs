//! The rows under a table that are no samples: totals, statistics and remarks.

use itertools::Itertools;

use super::grid::Grid;
use super::number::is_missing;
use super::reading::Reading;
use super::sheet::Sheet;
use super::titles::{is_among, words};
use crate::data::note::quoted_few;

const SUMMARIES: &str = "total totals grandtotal sum mean average avg median summe gesamt mittelwert";
/// Each could name a sample or a variable, unless it stands next to one of [`SUMMARIES`].
const STATISTICS: &str = "n count sd std stdev stddev standarddeviation se sem var variance cv min max \
                          minimum maximum range iqr q1 q3 25% 50% 75%";

/// Takes the closing rows off `body`, in a table of `width` columns.
pub fn set_aside(
    sheet: &Sheet,
    header: Option<usize>,
    width: usize,
    body: &mut Vec<usize>,
    reading: &mut Reading,
) {
    let grid = &sheet.grid;
    let label = |row| grid.filled(row).next().unwrap_or_default();
    let is_remark = |row| width > 1 && is_lone_remark(grid, row);
    let is_variable = |label| {
        reading.spec.covariance && header.is_none_or(|header| grid.cells(header).any(|name| name == label))
    };
    // A label that repeats is a class.
    let is_labelled = |row, list| {
        (is_among(label(row), list) || is_among(&without_marks(label(row)), list))
            && !is_variable(label(row))
            && body.iter().filter(|&&other| label(other) == label(row)).count() == 1
    };
    let last_rows = || body.iter().rev().copied();
    let mut count = last_rows()
        .take_while(|&row| is_remark(row) || is_labelled(row, SUMMARIES) || is_labelled(row, STATISTICS))
        .count();
    if !last_rows().take(count).any(|row| is_labelled(row, SUMMARIES)) {
        count = last_rows().take_while(|&row| is_remark(row)).count();
    }

    let closing = body.split_off(body.len() - count);
    if let Some(&first) = closing.first() {
        let rows = if count == 1 { "row that starts" } else { "rows that start" };
        let labels = quoted_few(closing.iter().map(|&row| label(row)));
        reading.warn(format!(
            "{}: set aside the closing {rows} with {labels}; to keep one, rename it",
            sheet.place(first)
        ));
    }
}

/// The letters of "Std. dev.:" or "Total (n = 36)".
fn without_marks(label: &str) -> String {
    match label.split('(').next() {
        Some(start) if !start.contains(|letter: char| letter.is_ascii_digit()) => words(start).join(""),
        _ => String::new(),
    }
}

/// "Source: …", or a rule of dashes. A label or date followed by nothing is a row of missing values instead.
fn is_lone_remark(grid: &Grid, row: usize) -> bool {
    grid.filled(row).exactly_one().is_ok_and(|cell| {
        let is_sentence = cell.contains(' ') && cell.contains(char::is_alphabetic);
        (is_sentence || !cell.contains(char::is_alphanumeric)) && !is_missing(cell)
    })
}
