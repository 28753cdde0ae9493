//! Finds the header among titles and comments, and the rows of data under it.

use itertools::Itertools;

use super::closing;
use super::layouts::Layout;
use super::number::is_numeric;
use super::reading::Reading;
use super::shape::{Shape, is_comment};
use super::sheet::{Format, Sheet};
use super::titles::names_an_identifier;
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::names::folded;
use crate::data::note::first_few;
use crate::data::spec::Header;

pub fn find(sheet: &Sheet, reading: &mut Reading) -> Result<Layout> {
    let grid = &sheet.grid;
    if let Format::Array { has_header } | Format::Typed { has_header, .. } = sheet.format {
        return Ok(Layout::new(has_header.then_some(0), usize::from(has_header)..grid.row_count()));
    }
    let rows = (0..grid.row_count()).filter(|&row| !is_comment(grid, row)).collect_vec();
    let shape = Shape::of(grid, &rows, reading.spec);
    let asked = reading.spec.dialect.header;
    let first_untitled = rows.iter().copied().find(|&row| !shape.is_title(row)).unwrap_or(0);
    let header = match asked {
        Header::None => None,
        Header::Line(line) => {
            Some((0..grid.row_count()).find(|&row| grid.line(row) == line).ok_or_else(|| {
                DataError::at(
                    &sheet.origin,
                    message!(sheet.row_noun(), " {line} is empty or past the end; check ", Setting::Header),
                )
            })?)
        }
        Header::Auto => shape.detect_header(&rows, first_untitled, reading),
    };

    let first = header.map_or(first_untitled, |header| header + 1);
    let mut body = rows.into_iter().filter(|&row| row >= first).collect_vec();
    if let Some(header) = header {
        if asked == Header::Auto && grid.cells(header).all(is_numeric) {
            reading.warn(message!(
                sheet.place(header),
                ": took these numbers as the header; if they are data, give ",
                Setting::Header.to(Header::None)
            ));
        }
        // Files joined with cat repeat their header.
        let has_words = shape.has_words(header);
        body.retain(|&row| !has_words || !grid.cells(row).eq(grid.cells(header)));
        // With --transpose a second row of words is a column of labels.
        let more_headers =
            body.iter().take_while(|&&row| !reading.spec.transpose && shape.is_only_words(row)).count();
        let names_group = |row| {
            let group = reading.spec.group.as_deref().map(folded);
            grid.cells(row).any(|cell| Some(folded(cell)) == group)
        };
        if more_headers > 0 && asked == Header::Auto && (!names_group(header) || names_group(body[0])) {
            let (noun, first, second) = (sheet.row_noun(), grid.line(header), grid.line(body[0]));
            let problem = message!(
                "{noun}s {first} and {second} both hold words where numbers belong; say which has the names with ",
                Setting::Header.to(first),
                " or ",
                Setting::Header.to(second)
            );
            return Err(DataError::at(&sheet.origin, problem));
        }
        body.drain(..more_headers);
        // Under a header of several levels, pandas gives the name of the index a row of its own.
        let names_index = |row| grid.extent(row) == 1 && names_an_identifier(grid.cell(row, 0));
        if shape.width > 1 && body.first().is_some_and(|&row| names_index(row)) {
            body.remove(0);
        }
    }
    closing::set_aside(sheet, header, shape.width, &mut body, reading);

    let end = body.last().map_or(grid.row_count(), |last| last + 1);
    let skipped = (0..end).filter(|row| Some(*row) != header && body.binary_search(row).is_err());
    let skipped = first_few(skipped.map(|row| grid.line(row)));
    if !skipped.is_empty() {
        reading.inform(format!(
            "{}: set aside {} {skipped} (titles, comments or further headers)",
            sheet.origin,
            sheet.row_noun()
        ));
    }
    Ok(Layout::new(header, body))
}
