//! Matrix Market files: a matrix as a list of its entries, or column by column.

use itertools::Itertools;

use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::memory::{MemoryColumn, MemoryTable};
use crate::data::note::{counted, quoted};
use crate::data::progress::Stage;
use crate::data::read::reading::Reading;
use crate::data::read::sheet::Sheet;

const BANNER: &str = "%%MatrixMarket";

pub fn recognizes(text: &str) -> bool {
    text.trim_start().get(..BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

/// What the first line says.
struct Banner {
    lists_positions: bool,
    has_values: bool,
    /// What an entry is multiplied by to give its mirror image, if only one triangle is stored.
    mirror: Option<f64>,
}

impl Banner {
    fn parse(line: &str) -> Option<Self> {
        let line = line.to_lowercase();
        let (_, "matrix", storage, values, symmetry) = line.split_whitespace().collect_tuple()? else {
            return None;
        };
        let lists_positions = storage == "coordinate";
        let has_values = matches!(values, "real" | "double" | "integer" | "unsigned-integer");
        let mirror = match symmetry {
            "general" => None,
            "symmetric" => Some(1.0),
            "skew-symmetric" => Some(-1.0),
            _ => return None,
        };
        let is_known =
            (lists_positions && (has_values || values == "pattern")) || (storage == "array" && has_values);
        is_known.then_some(Self { lists_positions, has_values, mirror })
    }
}

pub fn read(text: &str, origin: &str, class: &str, reading: &Reading) -> Result<Sheet> {
    let refuse = |line: usize, problem: String| DataError::at(format!("{origin}, line {line}"), problem);
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let (first, banner) = lines.next().unwrap_or_default();
    let banner = Banner::parse(banner).ok_or_else(|| {
        refuse(
            first,
            format!("{} is no matrix of real numbers; save one as real, integer or pattern", quoted(banner)),
        )
    })?;
    let mut lines = lines.filter(|(_, line)| !line.starts_with('%'));

    let (line, sizes) = lines.next().unwrap_or((first, ""));
    let sizes: Vec<usize> = sizes.split_whitespace().map(str::parse).try_collect().unwrap_or_default();
    let (rows, columns, listed) = match sizes[..] {
        [rows @ (1..), columns @ (1..), listed] if banner.lists_positions => (rows, columns, Some(listed)),
        [rows @ (1..), columns @ (1..)] if !banner.lists_positions => (rows, columns, None),
        _ => return Err(refuse(line, "the matrix's size is missing or wrong; save the file again".into())),
    };
    if banner.mirror.is_some() && rows != columns {
        return Err(refuse(line, "a symmetric matrix must be square; save the file again".into()));
    }
    limits::check_table(rows, columns, origin)?;
    let first_row = |column: usize| banner.mirror.map_or(0, |sign| column + usize::from(sign < 0.0));
    let mut in_order =
        (0..columns).flat_map(|column| (first_row(column)..rows).map(move |row| (row, column)));
    let expected = listed.unwrap_or_else(|| (0..columns).map(|column| rows - first_row(column)).sum());

    let mut cells = vec![vec![0.0; rows]; columns];
    let mut count = 0;
    for (line, entry) in lines {
        let mut words = entry.split_whitespace();
        let mut index =
            |size| words.next()?.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < size);
        let position = if banner.lists_positions { index(rows).zip(index(columns)) } else { in_order.next() };
        let value =
            if banner.has_values { words.next().and_then(|word| word.parse().ok()) } else { Some(1.0) };
        let (Some((row, column)), Some(value), None) = (position, value, words.next()) else {
            let problem = format!("{} is no entry of a {rows} × {columns} matrix; correct it", quoted(entry));
            return Err(refuse(line, problem));
        };
        // An entry that is listed twice counts twice, as it does in SciPy and R.
        cells[column][row] += value;
        if let Some(sign) = banner.mirror.filter(|_| row != column) {
            cells[row][column] += sign * value;
        }
        count += 1;
        if count % 4096 == 0 {
            reading.progress.report(Stage::Splitting, count, expected)?;
        }
    }
    if count != expected {
        let lines = counted(count, "line");
        let problem = format!(
            "{expected} entries are announced, and {lines} of them follow; copy or save the file again"
        );
        return Err(refuse(line, problem));
    }

    let columns = cells.into_iter().map(|column| MemoryColumn::Numbers(column.into())).collect();
    let table = MemoryTable { class: class.into(), is_matrix: true, ..MemoryTable::new(origin, columns) };
    Ok(Sheet { description: "Matrix Market".into(), ..Sheet::of_table(&table)? })
}
