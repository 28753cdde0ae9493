//! GCT 1.2 and 1.3, whose second line counts the rows and columns of values and of metadata.

use itertools::Itertools;

use super::{Layout, Trait};
use crate::data::error::Result;
use crate::data::read::reading::Reading;
use crate::data::read::sheet::Sheet;

const HEADER: usize = 2;
/// How the Connectivity Map writes missing metadata.
const UNKNOWN: &str = "-666";

pub fn table(sheet: &Sheet, reading: &mut Reading) -> Result<Option<Layout>> {
    let grid = &sheet.grid;
    let sizes = grid.filled(1).flat_map(str::split_whitespace).map(str::parse::<usize>);
    let (rows, columns, about_rows, about_columns) =
        match (grid.cell(0, 0), sizes.try_collect::<_, Vec<_>, _>().as_deref()) {
            ("#1.2" | "#1.3", Ok(&[rows, columns])) => {
                (rows, columns, usize::from(grid.cell(0, 0) == "#1.2"), 0)
            }
            ("#1.3", Ok(&[rows, columns, about_rows, about_columns])) => {
                (rows, columns, about_rows, about_columns)
            }
            _ => return Ok(None),
        };
    let first = about_columns.saturating_add(HEADER + 1);
    if first > grid.row_count() || about_rows >= grid.extent(HEADER) {
        return Ok(None);
    }
    let mut layout = Layout::new(Some(HEADER), first..grid.row_count());
    let found = (layout.body.len(), grid.extent(HEADER) - about_rows - 1);
    if found != (rows, columns) {
        reading.warn(format!(
            "{}: {rows} rows and {columns} samples are announced, but there are {} and {}; the file may be cut short or edited",
            sheet.place(1), found.0, found.1
        ));
    }
    let about = |row| Trait {
        name: grid.cell(row, 0).to_owned(),
        cells: grid.cells(row).map(|cell| if cell == UNKNOWN { "" } else { cell }.to_owned()).collect(),
    };
    layout.traits = (HEADER + 1..first).map(about).collect();
    layout.describing.extend(0..=about_rows);
    layout.variable_names = vec![0];
    layout.turned_kind = Some("a GCT file");
    Ok(Some(layout))
}
