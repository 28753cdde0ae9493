//! GEO's series matrices: lines about the series and its samples, then a table between two marks.

use std::collections::HashMap;
use std::iter::once;

use itertools::Itertools;

use super::{Layout, Trait};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::read::grid::Grid;
use crate::data::read::reading::Reading;
use crate::data::read::sheet::Sheet;

const BEGIN: &str = "!series_matrix_table_begin";
const END: &str = "!series_matrix_table_end";

/// The row of the table's header.
fn find_header(grid: &Grid) -> Option<usize> {
    let rows = 0..grid.row_count();
    rows.clone().take(3).find(|&row| {
        ["!Series_", "!Sample_", BEGIN].iter().any(|start| grid.cell(row, 0).starts_with(start))
    })?;
    let begin = rows.clone().find(|&row| grid.cell(row, 0) == BEGIN);
    let header = begin.map(|row| row + 1).or_else(|| rows.clone().find(|&row| grid.cell(row, 0) == "ID_REF"));
    header.filter(|header| rows.contains(header))
}

pub fn series_matrix(sheet: &Sheet, reading: &mut Reading) -> Result<Option<Layout>> {
    let grid = &sheet.grid;
    let Some(header) = find_header(grid) else { return Ok(None) };
    let end = (header + 1..grid.row_count()).find(|&row| grid.cell(row, 0) == END);
    if end.is_none() {
        reading.warn(format!("{}: the line {END} is missing, so the file may be cut short", sheet.origin));
    }
    let mut layout = Layout::new(Some(header), header + 1..end.unwrap_or(grid.row_count()));
    if layout.body.is_empty() {
        let problem = message!(
            "this series matrix describes its samples and holds no values, as is usual for sequencing; \
             read the series' table of counts, and give this file as ",
            Setting::SampleSheet
        );
        return Err(DataError::at(&sheet.origin, problem));
    }
    layout.variable_names = vec![0];
    layout.traits = traits(grid, header);
    layout.turned_kind = Some("a GEO series matrix");
    Ok(Some(layout))
}

/// Characteristics are written as `name: value`, and one line need not hold the same one for every sample.
fn traits(grid: &Grid, header: usize) -> Vec<Trait> {
    let width = grid.extent(header);
    let (mut traits, mut positions) = (Vec::new(), HashMap::new());
    let lines = (0..header).filter_map(|row| Some((row, grid.cell(row, 0).strip_prefix("!Sample_")?)));
    let mut unnamed = 0;
    for (row, key) in lines.sorted_by_key(|(_, key)| !key.starts_with("characteristics")) {
        let channel = if key.ends_with("_ch2") { " (ch2)" } else { "" };
        let key = key.trim_end_matches("_ch1").trim_end_matches("_ch2");
        let cells = grid.cells(row).enumerate().take(width).skip(1).filter(|(_, cell)| !cell.is_empty());
        unnamed += usize::from(key == "characteristics" && !grid.cells(row).any(|cell| cell.contains(':')));
        for (column, cell) in cells {
            let (name, value) = match (key, cell.split_once(':')) {
                ("characteristics", Some((name, value))) => (name.trim().to_owned(), value.trim()),
                ("characteristics", None) if unnamed > 1 => (format!("{key} {unnamed}"), cell),
                ("characteristics" | "title" | "source_name", _) => (key.to_owned(), cell),
                _ => break,
            };
            // Free text with a colon in it would give each sample a characteristic of its own.
            const MOST_TRAITS: usize = 500;
            let name = name + channel;
            if !positions.contains_key(&name) && traits.len() < MOST_TRAITS {
                positions.insert(name.clone(), traits.len());
                traits.push(Trait { name: name.clone(), cells: vec![String::new(); width] });
            }
            if let Some(&position) = positions.get(&name) {
                traits[position].cells[column] = value.to_owned();
            }
        }
    }
    traits
}

/// A series matrix as a sample sheet, with a row per sample. Any other sheet stays as it is.
pub fn samples_of_series(sheet: Sheet) -> Result<Sheet> {
    let Some(header) = find_header(&sheet.grid).filter(|_| sheet.is_written()) else { return Ok(sheet) };
    let traits = traits(&sheet.grid, header);
    let mut grid = Grid::default();
    once("accession").chain(traits.iter().map(|about| about.name.as_str())).for_each(|name| grid.push(name));
    grid.end_row(sheet.grid.line(header), &sheet.origin)?;
    for column in 1..sheet.grid.extent(header) {
        grid.push(sheet.grid.cell(header, column));
        traits.iter().for_each(|about| grid.push(&about.cells[column]));
        grid.end_row(sheet.grid.line(header), &sheet.origin)?;
    }
    Ok(Sheet { grid, ..sheet })
}
