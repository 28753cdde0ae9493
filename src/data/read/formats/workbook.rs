//! Workbooks: xlsx, xlsb, xls and ods. The cells of xlsx are streamed, so a stray value far from the table costs little.

use std::collections::HashSet;
use std::io::Cursor;

use calamine::{
    Data, DataRef, Dimensions, OdsError, Range, Reader, SheetType, SheetVisible, Sheets, Style, Xls,
    XlsError, XlsOptions, Xlsx,
};
use chrono::NaiveTime;

use super::damage::{contained, damaged};
use super::merged::MergedCells;
use super::strays;
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::note::quoted;
use crate::data::progress::Stage;
use crate::data::read::content::Content;
use crate::data::read::date;
use crate::data::read::grid::Grid;
use crate::data::read::number::{Value, detect_decimal, is_numeric, parse_cell};
use crate::data::read::reading::Reading;
use crate::data::read::sheet::{Declared, Format, Sheet, chosen_parts, part_origin};
use crate::data::spec::Decimal;
use crate::platform::usable_memory;

const NOUN: &str = "workbook";
const TOO_WIDE: &str = "a sheet spans too many cells, as it does when one lies far from the table; delete that cell, or save the workbook as xlsx";

#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Kind {
    Xlsx,
    Xlsb,
    Xls,
    Ods,
}

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub fn read(content: &Content, kind: Kind, reading: &mut Reading) -> Result<Vec<Sheet>> {
    contained(&content.origin, NOUN, || read_sheets(content, kind, reading))
}

fn open(content: &Content, kind: Kind) -> Result<Workbook<'_>> {
    let (origin, bytes) = (&content.origin, Cursor::new(content.bytes.as_slice()));
    match kind {
        Kind::Xlsx => Reader::new(bytes).map(Sheets::Xlsx).map_err(|cause| damaged(origin, NOUN, cause)),
        Kind::Xlsb => Reader::new(bytes).map(Sheets::Xlsb).map_err(|cause| damaged(origin, NOUN, cause)),
        Kind::Ods => Reader::new(bytes).map(Sheets::Ods).map_err(|cause| match cause {
            OdsError::CellLimitExceeded { .. } => DataError::at(origin, TOO_WIDE),
            cause => damaged(origin, NOUN, cause),
        }),
        // Word's documents and encrypted xlsx files start as xls does.
        Kind::Xls => {
            // Every sheet is laid out in full as the file opens, from A1 to its farthest cell.
            let mut options = XlsOptions::default();
            options.max_cells = options.max_cells.min(usable_memory() as usize / (2 * size_of::<Data>()));
            Xls::new_with_options(bytes, options).map(Sheets::Xls).map_err(|cause| match cause {
                XlsError::CellLimitExceeded { .. } => DataError::at(origin, TOO_WIDE),
                _ => DataError::at(origin, "this Office file is damaged, has a password or is not from Excel; save the table as a plain xlsx file"),
            })
        }
    }
}

fn read_sheets(content: &Content, kind: Kind, reading: &mut Reading) -> Result<Vec<Sheet>> {
    let origin = &content.origin;
    let mut workbook = open(content, kind)?;
    let days_from_1904 = match &workbook {
        Sheets::Xlsx(book) => book.has_1904_epoch(),
        Sheets::Xlsb(book) => book.has_1904_epoch(),
        Sheets::Xls(book) => book.has_1904_epoch(),
        Sheets::Ods(_) => false,
    };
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
                grid: strays::set_aside(grid, &origin, reading)?,
                origin,
                class: name.clone(),
                format: Format::Workbook,
                description: kind.to_string(),
                declared: Declared { days_from_1904, ..Declared::default() },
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

fn read_cells(
    workbook: &mut Workbook,
    name: &str,
    decimal: Option<Decimal>,
    origin: &str,
    reading: &Reading,
) -> Result<Grid> {
    let merged = match workbook {
        Sheets::Xlsx(book) => {
            book.merge_cells_by_sheet_name(name).map_err(|cause| damaged(origin, NOUN, cause))?
        }
        Sheets::Xlsb(book) => {
            book.merge_cells_by_sheet_name(name).map_err(|cause| damaged(origin, NOUN, cause))?
        }
        Sheets::Xls(book) => {
            book.merge_cells_by_sheet_name(name).map_err(|cause| damaged(origin, NOUN, cause))?
        }
        Sheets::Ods(_) => Vec::new(),
    };
    let mut filler = Filler::new(&merged, decimal, origin, reading);
    match workbook {
        Sheets::Xlsx(book) => stream(book, name, &mut filler)?,
        other => {
            copy(&other.worksheet_range(name).map_err(|cause| damaged(origin, NOUN, cause))?, &mut filler)?
        }
    }
    filler.finish_row()?;
    Ok(filler.grid)
}

fn stream(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, filler: &mut Filler) -> Result<()> {
    let origin = filler.origin;
    let mut cells = book.worksheet_cells_reader(name).map_err(|cause| damaged(origin, NOUN, cause))?;
    filler.last_row = cells.dimensions().end.0 as usize;
    let stopwatches: Vec<bool> = cells.styles().iter().map(shows_minutes_and_seconds).collect();
    while let Some((cell, style)) =
        cells.next_cell_with_style_id().map_err(|cause| damaged(origin, NOUN, cause))?
    {
        let value = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::DateTime(stamp) if stopwatches.get(style) == Some(&true) => Data::Float(stamp.as_f64()),
            value => value.clone().into(),
        };
        let (row, column) = cell.get_position();
        filler.put(row as usize, column as usize, &value)?;
    }
    Ok(())
}

/// A format such as `mm:ss.0`, which is for a duration. With hours it may as well be for a time of day.
fn shows_minutes_and_seconds(style: &Style) -> bool {
    style.number_format.as_ref().is_some_and(|format| {
        let outside_quotes =
            format.format_code.split(';').take(1).flat_map(|code| code.split(['"', '[', ']']).step_by(2));
        let code = outside_quotes.collect::<String>().to_lowercase();
        code.contains('s') && !code.contains(['h', 'd', 'y'])
    })
}

/// Here the cells' formats are not known, so a column holds durations if its times all stay under an hour.
fn copy(range: &Range<Data>, filler: &mut Filler) -> Result<()> {
    let (top, left) = range.start().unwrap_or_default();
    filler.last_row = top as usize + range.height();
    let is_late = |value| days(value).is_some_and(|days| days >= 1.0 / 24.0);
    let clocks: HashSet<usize> =
        range.used_cells().filter(|(.., value)| is_late(value)).map(|(_, column, _)| column).collect();
    for (row, column, value) in range.used_cells() {
        let duration = days(value).filter(|_| !clocks.contains(&column)).map(Data::Float);
        filler.put(top as usize + row, left as usize + column, duration.as_ref().unwrap_or(value))?;
    }
    Ok(())
}

fn days(value: &Data) -> Option<f64> {
    match value {
        Data::DateTime(stamp) => Some(stamp.as_f64()),
        Data::DurationIso(text) => {
            let time = NaiveTime::parse_from_str(text, "PT%HH%MM%S%.fS");
            Some(time.map_or(1.0, |time| (time - NaiveTime::MIN).as_seconds_f64() / 86_400.0))
        }
        _ => None,
    }
}

/// Takes the cells that are not empty, in reading order.
struct Filler<'a> {
    grid: Grid,
    merged: MergedCells,
    previous: Option<(usize, usize)>,
    last_row: usize,
    decimal: Option<Decimal>,
    origin: &'a str,
    reading: &'a Reading<'a>,
}

impl<'a> Filler<'a> {
    fn new(merged: &[Dimensions], decimal: Option<Decimal>, origin: &'a str, reading: &'a Reading) -> Self {
        Self {
            grid: Grid::default(),
            merged: MergedCells::new(merged),
            previous: None,
            last_row: 0,
            decimal,
            origin,
            reading,
        }
    }

    fn put(&mut self, row: usize, column: usize, value: &Data) -> Result<()> {
        if self.previous >= Some((row, column)) {
            return Err(DataError::at(
                self.origin,
                "the cells are stored out of order; open the file and save it again",
            ));
        }
        if self.previous.is_some_and(|(before, _)| before < row) {
            self.finish_row()?;
        }
        self.previous = Some((row, column));
        limits::COLUMNS.check(column + 1, self.origin)?;
        self.merged.repeat(&mut self.grid, row, column);
        self.grid.pad_to(column);
        push_value(&mut self.grid, value, self.decimal);
        self.merged.remember(row, column, self.grid.last_cell());
        Ok(())
    }

    fn finish_row(&mut self) -> Result<()> {
        let Some((row, _)) = self.previous else { return Ok(()) };
        self.merged.finish_row(&mut self.grid, row);
        self.grid.end_row(row + 1, self.origin)?;
        self.reading.progress.report(Stage::Splitting, row, self.last_row)
    }
}

/// The grid gets decimal points throughout: `decimal` applies only to numbers that were stored as text.
fn push_value(grid: &mut Grid, value: &Data, decimal: Option<Decimal>) {
    match value {
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            match decimal.map(|decimal| parse_cell(text.trim(), decimal)) {
                Some(Value::Number(number)) => grid.push_number(number),
                _ => grid.push(text),
            }
        }
        Data::Float(number) => grid.push_number(*number),
        Data::Int(number) => grid.push_number(*number as f64),
        Data::Bool(truth) => grid.push(if *truth { "TRUE" } else { "FALSE" }),
        Data::DateTime(stamp) => match stamp.as_datetime().filter(|_| stamp.is_datetime()) {
            Some(moment) => grid.push(&date::spelled(moment)),
            None => grid.push_number(stamp.as_f64()),
        },
        Data::Error(_) => grid.push("#N/A"),
        Data::Empty => grid.push(""),
    }
}
