//! The cells of one sheet, trimmed and packed into a single string.

use std::fmt::Write;
use std::ops::{Range, RangeInclusive};

use super::typed::TypedCells;
use crate::data::error::Result;
use crate::data::limits;

/// Rows may differ in length. Rows without any content are not kept.
#[derive(Default)]
pub struct Grid {
    text: String,
    /// Where each cell ends in `text`; it starts where the one before ends.
    ends: Vec<u32>,
    rows: Vec<Span>,
    /// The index in `ends` of the first cell of the row being built.
    open: usize,
    /// In place of `text`, for cells that come with their types.
    typed: Option<Box<TypedCells>>,
}

#[derive(Clone, Copy)]
struct Span {
    first: u32,
    length: u32,
    line: u32,
}

impl Grid {
    pub fn of_typed(cells: TypedCells, lines: RangeInclusive<usize>, width: usize) -> Self {
        let rows = lines.map(|line| Span { first: 0, length: width as u32, line: line as u32 }).collect();
        Self { rows, typed: Some(Box::new(cells)), ..Self::default() }
    }

    /// NaN gives an empty cell.
    pub fn of_row(numbers: &[f64]) -> Self {
        let mut grid = Self::default();
        numbers
            .iter()
            .for_each(|&number| if number.is_nan() { grid.end_cell() } else { grid.push_number(number) });
        grid.rows.push(Span { first: 0, length: numbers.len() as u32, line: 1 });
        grid
    }

    /// These rows, cut off at `width`.
    pub fn copy(&self, rows: Range<usize>, width: usize, origin: &str) -> Result<Self> {
        let mut copy = Self::default();
        for row in rows {
            self.cells(row).take(width).for_each(|cell| copy.push(cell));
            copy.end_row(self.line(row), origin)?;
        }
        Ok(copy)
    }

    pub fn push(&mut self, cell: &str) {
        self.text.push_str(trim(cell));
        self.end_cell();
    }

    /// Writes the shortest digits that read back as the same number.
    pub fn push_number(&mut self, value: f64) {
        let whole = value.fract() == 0.0 && value.abs() < 1e15;
        // Writing to a string cannot fail.
        let _ = if whole { write!(self.text, "{value}") } else { write!(self.text, "{value:?}") };
        self.end_cell();
    }

    /// The number of cells in the row being built.
    pub fn open_length(&self) -> usize {
        self.ends.len() - self.open
    }

    pub fn last_cell(&self) -> &str {
        &self.text[self.start(self.ends.len().saturating_sub(1))..]
    }

    /// Adds empty cells until the row being built has `length`.
    pub fn pad_to(&mut self, length: usize) {
        while self.open_length() < length {
            self.end_cell();
        }
    }

    /// Closes the row being built. The limits checked here also keep every offset within 32 bits.
    pub fn end_row(&mut self, line: usize, origin: &str) -> Result<()> {
        let length = self.open_length();
        limits::BYTES.check(self.text.len(), origin)?;
        limits::COLUMNS.check(length, origin)?;
        limits::CELLS.check(self.ends.len(), origin)?;
        limits::ROWS.check(self.rows.len() + 1, origin)?;
        // Where the size is not known beforehand, there must be room to double it.
        if self.open.checked_ilog2() < self.ends.len().checked_ilog2() {
            limits::check_memory(2 * (self.text.len() + size_of_val(&self.ends[..])), origin)?;
        }
        if self.start(self.open) == self.text.len() {
            self.ends.truncate(self.open);
        } else {
            self.rows.push(Span { first: self.open as u32, length: length as u32, line: line as u32 });
            self.open = self.ends.len();
        }
        Ok(())
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The row's line in the file, from 1.
    pub fn line(&self, row: usize) -> usize {
        self.rows[row].line as usize
    }

    /// The number of cells in the row, empty ones included.
    pub fn length(&self, row: usize) -> usize {
        self.rows[row].length as usize
    }

    /// The number of cells up to the last one that is not empty.
    pub fn extent(&self, row: usize) -> usize {
        (0..self.length(row))
            .rfind(|&column| self.typed.is_some() || !self.cell(row, column).is_empty())
            .map_or(0, |column| column + 1)
    }

    /// The cells of the row that are not empty.
    pub fn filled(&self, row: usize) -> impl Iterator<Item = &str> {
        self.cells(row).filter(|cell| !cell.is_empty())
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.length(row)).map(move |column| self.cell(row, column))
    }

    /// Empty beyond the end of the row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let span = self.rows[row];
        if column >= span.length as usize {
            return "";
        }
        if let Some(typed) = &self.typed {
            return typed.text(row, column);
        }
        let index = span.first as usize + column;
        &self.text[self.start(index)..self.ends[index] as usize]
    }

    /// The value of a cell that is stored as a number, or NaN if it is missing.
    pub fn stored_number(&self, row: usize, column: usize) -> Option<f64> {
        self.typed.as_ref()?.number(row, column)
    }

    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before] as usize)
    }

    fn end_cell(&mut self) {
        self.ends.push(self.text.len() as u32);
    }
}

/// Removes padding, and the invisible marks that copying from web pages or joining files leaves behind.
pub fn trim(cell: &str) -> &str {
    cell.trim_matches(|letter: char| {
        letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}')
    })
}
