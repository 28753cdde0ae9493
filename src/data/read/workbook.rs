//! Excel workbooks. Cells are streamed, so a stray value far from the table costs little.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::content::Content;
use super::grid::Grid;
use super::merged::MergedCells;
use super::number::{Value, detect_decimal, is_numeric, parse_cell};
use super::reading::Reading;
use super::sheet::{Format, Sheet, chosen_parts, part_origin};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::note::quoted;
use crate::data::progress::Stage;
use crate::data::spec::Decimal;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn read(content: &Content, reading: &mut Reading) -> Result<Vec<Sheet>> {
    let origin = &content.origin;
    let mut workbook =
        Xlsx::new(Cursor::new(content.bytes.as_slice())).map_err(|cause| damaged(origin, cause))?;
    let mut listed = workbook.sheets_metadata().to_vec();
    listed.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = listed.iter().map(|sheet| sheet.name.clone()).collect();
    let chosen = chosen_parts(&names, "sheet", origin, reading)?;

    let mut sheets = Vec::new();
    for position in chosen.clone().unwrap_or_else(|| (0..names.len()).collect()) {
        let name = &names[position];
        if chosen.is_none() && listed[position].visible != SheetVisible::Visible {
            reading.inform(format!("{origin}: set aside the hidden sheet {}", quoted(name)));
            continue;
        }
        let origin = part_origin(origin, "sheet", name);
        let decimal = reading.spec.dialect.decimal;
        let mut grid = read_cells(&mut workbook, name, decimal, &origin, reading)?;
        if decimal.is_none() && has_decimal_commas(&grid) {
            reading.inform(format!("{origin}: read the numbers that are stored as text with decimal commas"));
            grid = read_cells(&mut workbook, name, Some(Decimal::Comma), &origin, reading)?;
        }
        if grid.row_count() > 0 {
            sheets.push(Sheet {
                origin,
                class: name.clone(),
                format: Format::Workbook,
                description: "xlsx".into(),
                grid,
            });
        }
    }

    let has_numbers =
        |sheet: &Sheet| (0..sheet.grid.row_count()).any(|row| sheet.grid.cells(row).any(is_numeric));
    if chosen.is_none() && sheets.iter().any(has_numbers) {
        for sheet in sheets.extract_if(.., |sheet| !has_numbers(sheet)) {
            reading.inform(format!("{}: set aside, as it holds no numbers", sheet.origin));
        }
    }
    match sheets.as_mut_slice() {
        [] => return Err(DataError::at(origin, "the workbook is empty")),
        [only] if chosen.is_none() => only.class.clone_from(&content.stem),
        _ => {}
    }
    Ok(sheets)
}

fn has_decimal_commas(grid: &Grid) -> bool {
    let cells = (0..grid.row_count()).flat_map(|row| grid.cells(row));
    detect_decimal(cells.filter(|cell| cell.contains(',')), true) == Ok(Decimal::Comma)
}

fn damaged(origin: &str, cause: XlsxError) -> DataError {
    DataError::at(origin, format!("the workbook is damaged ({cause}); save it again, or export it as CSV"))
}

fn read_cells(
    workbook: &mut Workbook,
    name: &str,
    decimal: Option<Decimal>,
    origin: &str,
    reading: &Reading,
) -> Result<Grid> {
    let merged = workbook.merge_cells_by_sheet_name(name).map_err(|cause| damaged(origin, cause))?;
    let mut merged = MergedCells::new(&merged);
    let mut cells = workbook.worksheet_cells_reader(name).map_err(|cause| damaged(origin, cause))?;
    let last_row = cells.dimensions().end.0 as usize;
    let mut grid = Grid::default();
    let mut previous: Option<(usize, usize)> = None;
    while let Some(cell) = cells.next_cell().map_err(|cause| damaged(origin, cause))? {
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        let (row, column) = (cell.get_position().0 as usize, cell.get_position().1 as usize);
        if previous >= Some((row, column)) {
            return Err(DataError::at(
                origin,
                "the cells are stored out of order; open the file and save it again",
            ));
        }
        if let Some((finished, _)) = previous.filter(|&(before, _)| before < row) {
            merged.finish_row(&mut grid, finished);
            grid.end_row(finished + 1, origin)?;
            reading.progress.report(Stage::Splitting, row, last_row)?;
        }
        previous = Some((row, column));
        limits::COLUMNS.check(column + 1, origin)?;
        merged.repeat(&mut grid, row, column);
        grid.pad_to(column);
        push_value(&mut grid, cell.get_value(), decimal);
        merged.remember(row, column, grid.last_cell());
    }
    if let Some((finished, _)) = previous {
        merged.finish_row(&mut grid, finished);
        grid.end_row(finished + 1, origin)?;
    }
    Ok(grid)
}

/// The grid gets decimal points throughout: `decimal` applies only to numbers that were stored as text.
fn push_value(grid: &mut Grid, value: &DataRef, decimal: Option<Decimal>) {
    let mut push_text = |text: &str| match decimal.map(|decimal| parse_cell(text.trim(), decimal)) {
        Some(Value::Number(number)) => grid.push_number(number),
        _ => grid.push(text),
    };
    match value {
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => push_text(text),
        DataRef::SharedString(text) => push_text(text),
        DataRef::Float(number) => grid.push_number(*number),
        DataRef::Int(number) => grid.push_number(*number as f64),
        DataRef::Bool(truth) => grid.push(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::DateTime(stamp) => match stamp.as_datetime().filter(|_| stamp.is_datetime()) {
            Some(date) => grid.push(date.to_string().trim_end_matches(" 00:00:00")),
            None => grid.push_number(stamp.as_f64()),
        },
        DataRef::Error(_) => grid.push("#N/A"),
        DataRef::Empty => grid.push(""),
    }
}
