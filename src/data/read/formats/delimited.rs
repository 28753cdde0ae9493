//! Text to cells: finds the delimiter and splits on it.

use std::borrow::Cow;

use itertools::Itertools;

use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::progress::{LoadProgress, Stage};
use crate::data::read::grid::{Grid, trim};
use crate::data::read::number::is_numeric;
use crate::data::read::reading::Reading;
use crate::data::spec::Delimiter;

pub fn read(text: &str, origin: &str, reading: &Reading) -> Result<(Grid, Delimiter)> {
    let declared = declared_delimiter(text);
    let delimiter = reading.spec.dialect.delimiter.or(declared.map(|(delimiter, _)| delimiter));
    let delimiter = delimiter.unwrap_or_else(|| detect(text));
    let body = declared.map_or(text, |(_, rest)| rest);
    check_size(body, delimiter, origin)?;
    Ok((split(body, delimiter, origin, reading.progress)?, delimiter))
}

/// Counts the cells without storing them, so that a table too large is refused before it has taken the memory.
fn check_size(text: &str, delimiter: Delimiter, origin: &str) -> Result<()> {
    const SURELY_SMALL: usize = 1 << 21;
    if text.len() < SURELY_SMALL {
        return Ok(());
    }
    let mark = byte_of(delimiter);
    let cells_in = |part: &str| match delimiter {
        Delimiter::Space => part.split_ascii_whitespace().count(),
        _ => part.bytes().filter(|&byte| byte == mark).count(),
    };
    let (mut rows, mut cells, mut quotes) = (0, 0, 0);
    for line in text.lines().filter(|line| !line.is_empty()) {
        let mut length = usize::from(delimiter != Delimiter::Space);
        for (position, part) in line.split('"').enumerate() {
            quotes += usize::from(position > 0);
            length += if quotes % 2 == 0 { cells_in(part) } else { 0 };
        }
        limits::COLUMNS.check(length, origin)?;
        // A stray quote must not hide the lines after it.
        (rows, cells, quotes) = (rows + 1, cells + length, 0);
    }
    limits::ROWS.check(rows, origin)?;
    limits::CELLS.check(cells, origin)?;
    limits::check_memory(limits::table_bytes(rows, cells), origin)
}

fn byte_of(delimiter: Delimiter) -> u8 {
    match delimiter {
        Delimiter::Tab => b'\t',
        Delimiter::Semicolon => b';',
        Delimiter::Pipe => b'|',
        Delimiter::Comma => b',',
        Delimiter::Space => b' ',
    }
}

const PUNCTUATION: [Delimiter; 4] = [Delimiter::Tab, Delimiter::Semicolon, Delimiter::Pipe, Delimiter::Comma];

/// Excel's `sep=;` first line, and the text from that line's end on.
fn declared_delimiter(text: &str) -> Option<(Delimiter, &str)> {
    let (line, rest) = text.split_at(text.find('\n')?);
    let mark = *line.trim_start_matches('"').strip_prefix("sep=")?.as_bytes().first()?;
    Some((PUNCTUATION.into_iter().find(|&delimiter| byte_of(delimiter) == mark)?, rest))
}

/// How well a delimiter explains a sample. The fields are compared in order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// Whether it gives the rows one length. Marks between the items of a list inside a cell seldom do.
    is_regular: bool,
    /// Tabs are never inside a cell, so regular ones settle the matter unless they only pad.
    is_tabbed: bool,
    /// Characters that end up in numbers. Splitting `1,5;2,5` at the commas leaves fewer than at the semicolon.
    numeric_length: usize,
    rows_alike: usize,
}

fn detect(text: &str) -> Delimiter {
    const SAMPLE_LINES: usize = 100;
    const SAMPLE_BYTES: usize = 1 << 20;
    let mut sample = String::new();
    let lines = text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with(['#', '!']));
    for (count, line) in lines.take(SAMPLE_LINES).enumerate() {
        if count >= 4 && sample.len() > SAMPLE_BYTES {
            break;
        }
        sample.extend([line, "\n"]);
    }

    // `max_by_key` keeps the last of equals, and the rarer marks should win a tie.
    let fits =
        PUNCTUATION.into_iter().rev().filter_map(|delimiter| Some((delimiter, fit(&sample, delimiter)?)));
    match (fits.max_by_key(|&(_, fit)| fit), fit(&sample, Delimiter::Space)) {
        (None, Some(_)) => Delimiter::Space,
        (None, None) => PUNCTUATION
            .into_iter()
            .max_by_key(|&mark| sample.matches(byte_of(mark) as char).count())
            .unwrap_or(Delimiter::Comma),
        (Some((delimiter, _)), None) => delimiter,
        (Some((delimiter, marked)), Some(spaced)) => {
            // Commas may be decimal marks in a space-separated file, and other marks stray ones among its numbers.
            let doubtful = delimiter == Delimiter::Comma
                || (marked.numeric_length == 0 && 2 * spaced.numeric_length > sample.len());
            let better = spaced.numeric_length > marked.numeric_length && !has_marks_between_words(&sample);
            if doubtful && better { Delimiter::Space } else { delimiter }
        }
    }
}

/// Whether most of the later lines have a comma, semicolon or bar that is neither quoted nor part of a number.
fn has_marks_between_words(sample: &str) -> bool {
    let is_joined = |word: &str| {
        word.contains([',', ';', '|']) && (word.starts_with(',') || word.ends_with(',') || !is_numeric(word))
    };
    let lines = sample.lines().collect_vec();
    let later = &lines[lines.len() / 2..];
    let marked =
        later.iter().filter(|line| line.split('"').step_by(2).flat_map(str::split_whitespace).any(is_joined));
    2 * marked.count() > later.len()
}

/// `None` unless the delimiter splits most lines of the sample.
fn fit(sample: &str, delimiter: Delimiter) -> Option<Fit> {
    // The sample may stop inside a quoted cell, so an error only ends it early.
    let mut grid = Grid::default();
    let _ = fill(&mut grid, sample, delimiter, "", &LoadProgress::default());
    let rows = 0..grid.row_count();
    let split_rows = rows.clone().filter(|&row| grid.length(row) > 1).collect_vec();
    let later_half = grid.row_count() / 2..grid.row_count();
    if 2 * later_half.clone().filter(|&row| grid.length(row) > 1).count() < later_half.len().max(1) {
        return None;
    }
    let cells = split_rows.iter().flat_map(|&row| grid.cells(row));
    let numeric_length = cells.filter(|cell| is_numeric(cell)).map(str::len).sum();
    let lengths = later_half.clone().map(|row| grid.length(row)).filter(|&length| length > 1).counts();
    let is_regular =
        numeric_length > 0 && 10 * lengths.values().max()? >= 9 * lengths.values().sum::<usize>();
    let is_padding = |row| {
        grid.filled(row).nth(1).is_none()
            || grid.filled(row).next().is_some_and(|cell| cell.ends_with([',', ';', '|']))
    };
    Some(Fit {
        is_regular,
        is_tabbed: is_regular && delimiter == Delimiter::Tab && !later_half.clone().all(is_padding),
        numeric_length,
        rows_alike: split_rows.iter().map(|&row| grid.length(row)).counts().into_values().max()?,
    })
}

fn split(text: &str, delimiter: Delimiter, origin: &str, progress: &LoadProgress) -> Result<Grid> {
    let mut grid = Grid::default();
    fill(&mut grid, text, delimiter, origin, progress)?;
    Ok(grid)
}

fn fill(
    grid: &mut Grid,
    text: &str,
    delimiter: Delimiter,
    origin: &str,
    progress: &LoadProgress,
) -> Result<()> {
    if delimiter == Delimiter::Space {
        return fill_from_words(grid, text, origin, progress);
    }
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(byte_of(delimiter))
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    loop {
        let start = reader.position().clone();
        if !reader.read_record(&mut record).map_err(|cause| DataError::at(origin, cause.to_string()))? {
            return Ok(());
        }
        let end = reader.position().byte() as usize;
        let raw = &text.as_bytes()[start.byte() as usize..end];
        let line = start.line() as usize + raw.iter().take_while(|&&byte| byte == b'\n').count();
        let swallowed_lines =
            end == text.len() && record.iter().next_back().is_some_and(|cell| cell.contains('\n'));
        if swallowed_lines && raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
            let problem =
                "a quote opens here and never closes; remove it, or write it twice inside a quoted cell";
            return Err(DataError::at(format!("{origin}, line {line}"), problem));
        }
        record.iter().for_each(|cell| grid.push(unquoted(cell)));
        grid.end_row(line, origin)?;
        progress.report(Stage::Splitting, end, text.len())?;
    }
}

/// The csv crate takes a quote for content when padding comes before it.
fn unquoted(cell: &str) -> &str {
    if !cell.starts_with([' ', '\t', '\u{feff}']) {
        return cell;
    }
    trim(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell)
}

/// Cells are separated by runs of spaces or tabs, and may be quoted as R's `write.table` does.
fn fill_from_words(grid: &mut Grid, text: &str, origin: &str, progress: &LoadProgress) -> Result<()> {
    const BLANKS: [char; 2] = [' ', '\t'];
    let mut done = 0;
    for (line, content) in (1..).zip(text.lines()) {
        let mut rest = content.trim_matches(BLANKS);
        // NumPy writes its header as `# a b c`, where the mark is no cell of its own.
        let mut mark = "";
        if let Some(words) = rest.strip_prefix("# ") {
            (mark, rest) = ("#", words.trim_start_matches(BLANKS));
        }
        while !rest.is_empty() {
            let (cell, after) = quoted_word(rest).unwrap_or_else(|| {
                let (word, after) = rest.split_once(BLANKS).unwrap_or((rest, ""));
                (word.into(), after)
            });
            match std::mem::take(&mut mark) {
                "" => grid.push(&cell),
                mark => grid.push(&format!("{mark}{cell}")),
            }
            rest = after.trim_start_matches(BLANKS);
        }
        grid.end_row(line, origin)?;
        done += content.len() + 1;
        progress.report(Stage::Splitting, done, text.len())?;
    }
    Ok(())
}

/// The quoted cell at the start, and the text after it. R writes a quote inside it as `\"`, and pandas as `""`.
fn quoted_word(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let inside = text.strip_prefix('"')?;
    let mut end = 0;
    loop {
        end += inside[end..].find('"')?;
        let after = &inside[end + 1..];
        if inside[..end].ends_with('\\') && after.contains('"') {
            end += 1;
        } else if after.starts_with('"') {
            end += 2;
        } else {
            return Some((inside[..end].replace("\\\"", "\"").replace("\"\"", "\"").into(), after));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_delimiter_is_told_from_decimal_commas_and_spaces_in_labels() {
        let cases = [
            ("1,5;2,5\n3,5;4,5", Delimiter::Semicolon),
            ("id;name;1,5\nx;y;2,5", Delimiter::Semicolon),
            ("1,5 2,5\n3,5 4,5", Delimiter::Space),
            ("Group 100 , 2 , 3\nGroup 200 , 4 , 5", Delimiter::Comma),
            ("Batch 12345\t1\nBatch 12346\t2", Delimiter::Tab),
            ("gene,terms\nA,GO:1;GO:2\nB,GO:3;GO:4", Delimiter::Comma),
            ("sample,diagnosis\nS1,type 1\nS2,type 2", Delimiter::Comma),
            ("S1\tweek 12\nS2\tweek 24", Delimiter::Tab),
            ("S1;week 12\nS2;week 24", Delimiter::Semicolon),
            ("\"Smith, J\" 1.5 2\n\"Jones, A\" 2.5 3", Delimiter::Space),
            ("1.5\t10;20;30;40\n2.5\t50;60;70;80", Delimiter::Tab),
            ("1.5,10;20;30;40\n2.5,50;60;70\n3.5,1;2;3;4;5\n4.5,7;8;9", Delimiter::Comma),
            ("1.5,\t2.5,\t3\n2.5,\t3.5,\t4", Delimiter::Comma),
            ("  1.0   2.0\n 13.0  -4.0", Delimiter::Space),
        ];
        for (text, delimiter) in cases {
            assert_eq!(detect(text), delimiter, "{text}");
        }
    }

    #[test]
    fn line_numbers_count_blank_lines_and_quoted_line_breaks() {
        let grid = split("\n\"a\nb\",c\n\n\n1,2", Delimiter::Comma, "", &LoadProgress::default()).unwrap();
        assert_eq!([grid.line(0), grid.line(1)], [2, 6]);
    }
}
