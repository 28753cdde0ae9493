//! Several tables in one sheet, one under the other, as in Kenneth French's files. They are never joined.

use std::collections::HashSet;
use std::ops::Range;

use itertools::Itertools;

use super::grid::Grid;
use super::number::{is_missing, is_numeric};
use super::reading::Reading;
use super::sheet::{Declared, Sheet, part_origin};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::names::NameIndex;
use crate::data::note::{counted, quoted};
use crate::data::spec::Header;

/// Rows of the grid.
struct Part {
    /// From its titles on.
    rows: Range<usize>,
    header: Option<usize>,
}

/// The sheet's first table, or the ones that the user chose.
pub fn chosen_tables(mut sheet: Sheet, reading: &mut Reading) -> Result<Vec<Sheet>> {
    if !sheet.is_written() {
        return Ok(vec![sheet]);
    }
    sheet.declared.missing_codes = missing_codes(&sheet.grid);
    let (grid, origin, dialect) = (&sheet.grid, &sheet.origin, &reading.spec.dialect);
    let parts = find_parts(grid, reading.spec.group.is_some());
    if parts.len() == 1 && dialect.tables.is_empty() {
        return Ok(vec![sheet]);
    }
    let titles = (1..)
        .zip(&parts)
        .map(|(number, part)| title(&sheet, part).unwrap_or_else(|| format!("table {number}")))
        .collect_vec();
    let index = NameIndex::new(&titles);
    let mut chosen = Vec::new();
    for name in &dialect.tables {
        let refuse =
            |why| DataError::at(origin, message!(Setting::Table, ": ", index.explain("table", name, &why)));
        let holds_name = |title: &String| title.to_lowercase().contains(&name.to_lowercase());
        let by_part = |why| {
            titles.iter().positions(holds_name).exactly_one().map(|only| vec![only]).map_err(|_| refuse(why))
        };
        chosen.extend(index.select(name).or_else(by_part)?);
    }
    if chosen.is_empty() {
        let holds_header = |part: &Part| matches!(dialect.header, Header::Line(line) if part.rows.clone().any(|row| grid.line(row) == line));
        let taken = parts.iter().position(holds_header).unwrap_or(0);
        let describe = |position: usize| {
            let start = grid.line(parts[position].rows.start);
            format!("{} from {} {start}", quoted(&titles[position]), sheet.row_noun())
        };
        let other = usize::from(taken == 0);
        let (count, read, next) = (counted(parts.len(), "table"), describe(taken), describe(other));
        reading.warn(message!(
            "{origin} holds {count}, and only one was read: {read}. Choose another by its number or title, as ",
            Setting::Table.to(other + 1),
            " does {next}"
        ));
        chosen.push(taken);
    }

    let several = chosen.len() > 1;
    let table = |position: usize| {
        let (part, title) = (&parts[position], &titles[position]);
        let is_shared = titles.iter().filter(|&other| other == title).count() > 1;
        let name = if is_shared { format!("{title} ({})", position + 1) } else { title.clone() };
        // A line of prose with commas in it could pass for the header.
        let paragraph = |header| (part.rows.start..=header).rfind(|&row| follows_gap(grid, row));
        let first = part
            .header
            .and_then(|header| if position > 0 { Some(header) } else { paragraph(header) })
            .unwrap_or(part.rows.start);
        Ok(Sheet {
            origin: if several { part_origin(origin, "table", &name) } else { origin.clone() },
            class: if several { name } else { sheet.class.clone() },
            format: sheet.format,
            description: sheet.description.clone(),
            grid: grid.copy(first..part.rows.end, usize::MAX, origin)?,
            declared: Declared::clone(&sheet.declared),
        })
    };
    chosen.into_iter().unique().map(table).collect()
}

fn has_numbers(grid: &Grid, row: usize) -> bool {
    grid.cells(row).any(is_numeric)
}

fn follows_gap(grid: &Grid, row: usize) -> bool {
    row > 0 && grid.line(row) > grid.line(row - 1) + 1
}

/// Whether the row's words stand over the numbers of the next.
fn heads_numbers(grid: &Grid, row: usize) -> bool {
    if row + 1 >= grid.row_count() || has_numbers(grid, row) {
        return false;
    }
    // A header without a cell over the row names is one to the left.
    let shift = usize::from(grid.length(row) + 1 == grid.length(row + 1));
    let over_numbers =
        grid.cells(row + 1).skip(shift).positions(is_numeric).map(|column| grid.cell(row, column));
    let (blank, names): (Vec<_>, Vec<_>) = over_numbers.partition(|cell| is_missing(cell));
    names.len() >= blank.len().max(2) && names.iter().all_unique()
}

fn find_parts(grid: &Grid, has_groups: bool) -> Vec<Part> {
    let count = grid.row_count();
    let mut parts = Vec::new();
    let mut current = Part { rows: 0..count, header: None };
    for row in 0..count {
        // A header may hold numbers, such as years or deciles.
        let repeats = current.header.is_some_and(|header| grid.cells(header).eq(grid.cells(row)));
        let titled = row > 0
            && row + 1 < count
            && grid.extent(row - 1) == 1
            && grid.extent(row) > 2
            && !has_numbers(grid, row - 1);
        if !(heads_numbers(grid, row) || (repeats && titled)) {
            if titled && current.header.is_none() {
                current.header = Some(row);
            }
            continue;
        }
        let floor = current.header.map_or(current.rows.start, |header| header + 1);
        let is_preamble = |&above: &usize| !has_numbers(grid, above) || grid.cell(above, 0).starts_with('#');
        let start = (floor..row).rev().take_while(is_preamble).last().unwrap_or(row);
        let body = floor..start;
        let has_title = (start..row).any(|above| {
            !grid.cell(above, 0).starts_with('#') && !grid.filled(above).skip(1).any(is_missing)
        });
        let is_apart = has_title
            || ((start..=row).any(|row| follows_gap(grid, row))
                && !(repeats && continues(grid, &body, row + 1, has_groups)));
        if !is_table(grid, &body, current.header.is_some()) {
            current.header = Some(row);
        } else if is_apart {
            parts.push(Part { rows: current.rows.start..start, ..current });
            current = Part { rows: start..count, header: Some(row) };
        }
    }
    parts.push(current);
    parts
}

/// Unlike the settings that instruments list above their table.
fn is_table(grid: &Grid, rows: &Range<usize>, has_header: bool) -> bool {
    let needed = if has_header { 2 } else { 5 };
    let is_full = |&row: &usize| grid.cells(row).filter(|cell| is_numeric(cell)).nth(1).is_some();
    rows.clone().rev().take(2 * needed).filter(is_full).count() >= needed
}

/// Whether rows under a repeated header are more samples, as when files were joined, and not the same ones again.
fn continues(grid: &Grid, above: &Range<usize>, first: usize, has_groups: bool) -> bool {
    let label = grid.cell(first, 0);
    let labels: HashSet<&str> = above.clone().map(|row| grid.cell(row, 0)).collect();
    let are_names = labels.iter().all(|label| !is_numeric(label) || label.parse::<u64>().is_ok());
    // Years under months are another table, though they repeat no label.
    let is_alike = !is_numeric(label) || label.len() >= grid.cell(above.end - 1, 0).len();
    has_groups
        || (are_names
            && !labels.contains(label)
            && is_alike
            && (labels.len() == above.len() || !is_numeric(label)))
}

/// The first line of the last paragraph above the header.
fn title(sheet: &Sheet, part: &Part) -> Option<String> {
    let (grid, header) = (&sheet.grid, part.header?);
    let lines = part.rows.start..header;
    let first = lines.clone().rfind(|&row| follows_gap(grid, row)).or(lines.clone().next())?;
    Some(grid.filled(first).join(" ").trim_start_matches(['#', ' ']).to_owned())
}

/// French's files say above their first table: "Missing data are indicated by -99.99 or -999."
fn missing_codes(grid: &Grid) -> Vec<f64> {
    const LEADING_ROWS: usize = 30;
    let lines = (0..grid.row_count().min(LEADING_ROWS))
        .filter(|&row| grid.length(row) < 1000)
        .map(|row| grid.filled(row).join(" "));
    let codes = |line: String| {
        let words = line
            .split_once("Missing data are indicated by")?
            .1
            .split_whitespace()
            .filter(|&word| word != "or");
        Some(words.map_while(|word| word.trim_end_matches(['.', ',']).parse().ok()).collect())
    };
    lines.filter_map(codes).next().unwrap_or_default()
}
