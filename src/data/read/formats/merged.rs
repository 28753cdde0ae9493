//! Cells merged down a column, such as a class written once beside all its rows. Only the top one is stored.

use std::collections::{BTreeMap, HashMap};

use calamine::Dimensions;

use crate::data::read::grid::Grid;

pub struct MergedCells {
    /// From the row and column of a top cell to the last row that it covers.
    last_rows: HashMap<(usize, usize), usize>,
    /// The latest top cell of each column.
    open: BTreeMap<usize, TopCell>,
}

struct TopCell {
    text: String,
    last_row: usize,
}

impl MergedCells {
    pub fn new(regions: &[Dimensions]) -> Self {
        let upright = regions.iter().filter(|region| region.start.1 == region.end.1);
        let last_rows =
            upright.map(|Dimensions { start, end }| ((start.0 as usize, start.1 as usize), end.0 as usize));
        Self { last_rows: last_rows.collect(), open: BTreeMap::new() }
    }

    pub fn remember(&mut self, row: usize, column: usize, text: &str) {
        if let Some(&last_row) = self.last_rows.get(&(row, column)) {
            self.open.insert(column, TopCell { text: text.to_owned(), last_row });
        }
    }

    /// Continues the grid's row with the merged cells that cover it, up to but not including the column `end`.
    pub fn repeat(&self, grid: &mut Grid, row: usize, end: usize) {
        let columns = self.open.range(grid.open_length().min(end)..end);
        for (&column, top) in columns.filter(|(_, top)| row <= top.last_row) {
            grid.pad_to(column);
            grid.push(&top.text);
        }
    }

    pub fn finish_row(&mut self, grid: &mut Grid, row: usize) {
        self.repeat(grid, row, usize::MAX);
        self.open.retain(|_, top| row < top.last_row);
    }
}
