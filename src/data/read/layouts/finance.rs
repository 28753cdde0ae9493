//! Price downloads, and the macroeconomic tables FRED-MD and FRED-QD.

use itertools::Itertools;

use super::Layout;
use crate::data::error::Result;
use crate::data::note::quoted_few;
use crate::data::read::closing;
use crate::data::read::date;
use crate::data::read::number::{is_missing, is_numeric};
use crate::data::read::reading::Reading;
use crate::data::read::sheet::Sheet;
use crate::data::read::titles::{is_among, squeezed};

/// As `squeezed` leaves them, in order of preference. The first four are closing prices.
const FIELDS: [&str; 13] = [
    "adjclose",
    "adjusted",
    "close",
    "pxlast",
    "open",
    "high",
    "low",
    "volume",
    "vwap",
    "dividends",
    "stocksplits",
    "capitalgains",
    "repaired",
];
const CLOSING_FIELDS: usize = 4;

struct Series<'a> {
    column: usize,
    field: &'a str,
    ticker: &'a str,
}

fn rank(field: &str) -> Option<usize> {
    let field = squeezed(field);
    FIELDS.iter().position(|&known| known == field)
}

/// pandas writes a row of fields and a row of tickers, in either order, and then the index's name on a row of its own.
pub fn fields_over_tickers(sheet: &Sheet, reading: &mut Reading) -> Result<Option<Layout>> {
    let grid = &sheet.grid;
    let is_worded = |row| grid.extent(row) > 2 && !grid.filled(row).any(|cell| date::parse(cell).is_some());
    let holds_fields =
        |row| is_worded(row) && grid.cells(row).skip(1).all(|cell| cell.is_empty() || rank(cell).is_some());
    // Tickers may be numbers, but prices have fractions.
    let holds_tickers = |row| {
        is_worded(row)
            && !is_numeric(grid.cell(row, 0))
            && !grid.filled(row).any(|cell| is_numeric(cell) && cell.contains(['.', ',']))
    };
    let found = (0..grid.row_count().min(10)).tuple_windows().find_map(|(upper, lower)| {
        [(upper, lower), (lower, upper)]
            .into_iter()
            .find(|&(fields, tickers)| holds_fields(fields) && holds_tickers(tickers))
    });
    let Some((fields, tickers)) = found else { return Ok(None) };
    let mut first = fields.max(tickers) + 1;
    let index_row =
        (first < grid.row_count() && grid.extent(first) == 1 && date::parse(grid.cell(first, 0)).is_none())
            .then_some(first);
    first += usize::from(index_row.is_some());
    if first == grid.row_count() || date::parse(grid.cell(first, 0)).is_none() {
        return Ok(None);
    }

    // In a workbook the upper row's cells are merged, which leaves all but the first empty.
    let carried = |row| {
        (1..grid.extent(fields).max(grid.extent(tickers))).scan("", move |last, column| {
            *last = Some(grid.cell(row, column)).filter(|cell| !cell.is_empty()).unwrap_or(last);
            Some(*last)
        })
    };
    let series = (1..)
        .zip(carried(fields).zip(carried(tickers)))
        .map(|(column, (field, ticker))| Series { column, field, ticker })
        .collect_vec();
    let mut layout = Layout::new(Some(fields.max(tickers)), first..grid.row_count());
    closing::set_aside(sheet, layout.header, series.len() + 1, &mut layout.body, reading);
    layout.renamed.insert(0, index_row.map_or("Date", |row| grid.cell(row, 0)).to_owned());
    if series.iter().map(|series| series.ticker).all_equal() {
        layout.renamed.extend(series.iter().map(|series| (series.column, series.field.to_owned())));
    } else {
        keep_one_field(&series, sheet, &mut layout, reading)?;
    }
    Ok(Some(layout))
}

/// One header of `AAPL.Close`, `Close_AAPL` or `('Close', 'AAPL')`, as quantmod and a flattened frame have it.
pub fn choose_joined_field(sheet: &Sheet, layout: &mut Layout, reading: &mut Reading) -> Result<()> {
    // Whoever lists columns has chosen already.
    let has_chosen = !reading.spec.columns.is_empty() && reading.spec.dialect.field.is_none();
    if layout.has_fields || has_chosen {
        return Ok(());
    }
    let titles = layout.titles(sheet);
    let series =
        titles.iter().enumerate().filter_map(|(column, title)| split_title(column, title)).collect_vec();
    let has = |test: fn(usize) -> bool| {
        series.iter().filter(|series| rank(series.field).is_some_and(test)).count() > 1
    };
    // "Eyes open" and "Eyes close" are no prices.
    let is_download =
        has(|rank| rank < CLOSING_FIELDS) && has(|rank| ["high", "volume"].contains(&FIELDS[rank]));
    if is_download
        && series.len() + 2 >= titles.len()
        && !series.iter().map(|series| series.ticker).all_equal()
    {
        keep_one_field(&series, sheet, layout, reading)?;
    }
    Ok(())
}

fn split_title(column: usize, title: &str) -> Option<Series<'_>> {
    const JOINTS: [char; 8] = ['.', '_', ' ', ',', '\'', '(', ')', '|'];
    let halves = title
        .match_indices(JOINTS)
        .take(20)
        .map(|(at, _)| <[&str; 2]>::from(title.split_at(at)).map(|half| half.trim_matches(JOINTS)));
    let readings = halves.flat_map(|[left, right]| [(left, right), (right, left)]);
    // "AAPL Adj Close" also ends in "Close".
    let (field, ticker) = readings
        .filter(|(field, ticker)| rank(field).is_some() && !ticker.is_empty())
        .max_by_key(|(field, _)| field.len())?;
    Some(Series { column, field, ticker })
}

fn keep_one_field(
    series: &[Series],
    sheet: &Sheet,
    layout: &mut Layout,
    reading: &mut Reading,
) -> Result<()> {
    // yfinance adds an empty "Adj Close" for each ticker that it failed to fetch.
    let has_values = |series: &&Series| {
        layout.body.iter().rev().any(|&row| !is_missing(sheet.grid.cell(row, series.column)))
    };
    let fields = series.iter().filter(has_values).map(|series| series.field).unique();
    let fields = fields.sorted_by_key(|field| rank(field).unwrap_or(usize::MAX)).collect_vec();
    if fields.is_empty() {
        return Ok(());
    }
    let chosen = fields[layout.choose_field(&fields, &sheet.origin, reading)?];
    for &Series { column, field, ticker } in series {
        if field == chosen {
            layout.renamed.insert(column, ticker.to_owned());
        } else {
            layout.unchosen.insert(column);
        }
    }
    Ok(())
}

/// FRED-MD and FRED-QD say under the header how each series is to be made stationary.
pub fn set_aside_codes(sheet: &Sheet, layout: &mut Layout, reading: &mut Reading) -> Result<()> {
    const LABELS: &str =
        "transform transformation transformations tcode tcodes transformcode transformationcode factors";
    if !sheet.is_written() || reading.spec.transpose {
        return Ok(());
    }
    let label = |row: usize| sheet.grid.cell(row, 0);
    let count = layout.body.iter().take_while(|&&row| is_among(&squeezed(label(row)), LABELS)).count();
    let is_dated = |&row: &usize| date::parse(label(row)).is_some() || is_numeric(label(row));
    if count > 0 && layout.body.get(count).is_some_and(is_dated) {
        let place = sheet.place(layout.body[0]);
        let labels = quoted_few(layout.body.drain(..count).map(label));
        reading.inform(format!("{place}: set aside the codes after {labels}; they are not applied, so the series are as the file has them"));
    }
    Ok(())
}
