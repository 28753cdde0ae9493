//! Results as typed columns. They are read from the exports' own text, so the two cannot disagree.

use itertools::Itertools;

use super::Failure;
use crate::data::DEMO_PRICES;
use crate::report::Listed;
use crate::text::unguard_formula;

/// Named columns of one length.
pub type ResultTable = Vec<(String, Cells)>;

/// One column of a [`ResultTable`].
#[derive(Clone, Debug, PartialEq)]
pub enum Cells {
    /// NaN where a cell is empty.
    Numbers(Vec<f64>),
    /// Counts and positions.
    Integers(Vec<i32>),
    /// True or false.
    Switches(Vec<bool>),
    /// Names and words.
    Text(Vec<String>),
}

/// Columns that are text even when they are empty, or when a class is called 2003.
const WORDS: [&str; 9] = ["class", "row", "col", "variable", "label", "kind", "status", "error", "which"];

/// Columns whose numbers are always whole. Others may be so by chance, which must not change their type.
const COUNTS: [&str; 5] = ["tie_group", "degree", "factor", "iteration", "iterations"];

/// The prices of the built-in stocks, after a column of dates.
pub fn demo() -> ResultTable {
    read(DEMO_PRICES).expect("the built-in file is a table")
}

/// The one of `tables` whose file is `name`.csv.
pub(super) fn named(name: &str, tables: Vec<Listed>) -> Result<ResultTable, Failure> {
    let names = || tables.iter().map(|table| table.file_name.trim_end_matches(".csv"));
    let position = names().position(|known| known == name).ok_or_else(|| {
        Failure::input(format!("this result has no table {name:?}; it has {}", names().join(", ")))
    })?;
    let mut text = Vec::new();
    (tables[position].fill)(&mut text).map_err(Failure::internal)?;
    read(&text).map_err(Failure::internal)
}

fn read(text: &[u8]) -> csv::Result<ResultTable> {
    let mut reader = csv::Reader::from_reader(text);
    let names = reader.headers()?.clone();
    let rows: Vec<csv::StringRecord> = reader.records().try_collect()?;
    let column = |(position, name)| {
        (unguard_formula(name).to_owned(), typed(name, rows.iter().map(|row| &row[position])))
    };
    Ok(names.iter().enumerate().map(column).collect())
}

fn typed<'a>(name: &str, cells: impl Iterator<Item = &'a str> + Clone) -> Cells {
    let text = || Cells::Text(cells.clone().map(|cell| unguard_formula(cell).to_owned()).collect());
    if WORDS.contains(&name) {
        return text();
    }
    let integers = || cells.clone().map(str::parse).try_collect().map(Cells::Integers).ok();
    let number = |cell: &str| if cell.is_empty() { Ok(f64::NAN) } else { cell.parse() };
    let numbers = || cells.clone().map(number).try_collect().map(Cells::Numbers).ok();
    let switches = || cells.clone().map(str::parse).try_collect().map(Cells::Switches).ok();
    COUNTS.contains(&name).then(integers).flatten().or_else(numbers).or_else(switches).unwrap_or_else(text)
}
