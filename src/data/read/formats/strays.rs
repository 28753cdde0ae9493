//! Cells far from a spreadsheet's table, which are left by a slip of the hand and seldom seen again.

use itertools::Itertools;

use crate::data::error::Result;
use crate::data::note::{first_few, quoted};
use crate::data::read::grid::Grid;
use crate::data::read::reading::Reading;

/// How many empty rows or columns lie between a table and what is far from it.
const FAR_ROWS: usize = 50;
const FAR_COLUMNS: usize = 10;
const MOST_STRAYS: usize = 5;

pub fn set_aside(grid: Grid, origin: &str, reading: &mut Reading) -> Result<Grid> {
    let count = grid.row_count();
    let mut by_column = Vec::new();
    for row in 0..count {
        by_column.resize(by_column.len().max(grid.length(row)), 0);
        grid.cells(row).positions(|cell| !cell.is_empty()).for_each(|column| by_column[column] += 1);
    }
    let width = end_of_table(by_column.into_iter().enumerate().collect(), FAR_COLUMNS, count);
    let by_row = (0..count)
        .map(|row| (grid.line(row), grid.cells(row).take(width).filter(|cell| !cell.is_empty()).count()));
    let end_line = end_of_table(by_row.collect(), FAR_ROWS, count);
    let end = (0..count).take_while(|&row| grid.line(row) < end_line).count();

    let outside = (0..count).flat_map(|row| {
        (if row < end { width } else { 0 }..grid.length(row)).map(move |column| (row, column))
    });
    let strays = outside.filter(|&(row, column)| !grid.cell(row, column).is_empty());
    let strays = first_few(strays.map(|(row, column)| {
        format!("{}{} ({})", letters(column), grid.line(row), quoted(grid.cell(row, column)))
    }));
    if strays.is_empty() {
        return Ok(grid);
    }
    reading.warn(format!("{origin}: set aside the stray cell {strays}, far from the table; delete it, or move it into the table"));
    grid.copy(0..end, width, origin)
}

/// Takes the rows or columns as their positions and numbers of filled cells. Returns the position past the table's last.
fn end_of_table(mut lines: Vec<(usize, usize)>, far: usize, rows: usize) -> usize {
    lines.retain(|&(_, cells)| cells > 0);
    let mut end = lines.last().map_or(0, |(last, _)| last + 1);
    let (total, mut beyond) = (lines.iter().map(|(_, cells)| cells).sum::<usize>(), 0);
    for (&(position, cells), &(before, _)) in lines.iter().rev().tuple_windows() {
        beyond += cells;
        // In a very small table a few cells may be a whole row or column.
        if beyond > MOST_STRAYS || 2 * beyond > rows || 4 * beyond > total {
            break;
        }
        if position - before > far {
            end = before + 1;
        }
    }
    end
}

/// A, B, …, Z, AA, ….
fn letters(column: usize) -> String {
    let start = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    format!("{start}{}", char::from(b'A' + (column % 26) as u8))
}
