//! Exports of Qualtrics, SurveyMonkey and LimeSurvey: further rows of headings, and records of each response.

use itertools::Itertools;

use super::Layout;
use crate::data::error::Result;
use crate::data::note::first_few;
use crate::data::read::closing;
use crate::data::read::date;
use crate::data::read::grid::Grid;
use crate::data::read::number::is_numeric;
use crate::data::read::reading::Reading;
use crate::data::read::sheet::Sheet;
use crate::data::read::titles::{is_among, squeezed};
use crate::data::spec::Header;

/// Titles, as `squeezed` leaves them, that only a survey tool gives.
const TELLING: &str = "durationinseconds responseid responseset recordeddate distributionchannel userlanguage \
                       collectorid lastpage startlanguage";
/// The other records that such a tool keeps.
const RECORDS: &str = "startdate enddate status responsetype ipaddress progress finished recipientlastname \
    recipientfirstname recipientemail externalreference externaldatareference emailaddress locationlatitude \
    locationlongitude locationaccuracy qrecaptchascore qtotalduration qrelevantidduplicate qrelevantidduplicatescore \
    qrelevantidfraudscore qballotboxstuffing respondentid datecreated datemodified custom1 submitdate seed datestamp \
    ipaddr interviewtime";
const TIMINGS: [&str; 4] = ["firstclick", "lastclick", "pagesubmit", "clickcount"];

fn is_record(title: &str) -> bool {
    let title = squeezed(title);
    is_among(&title, TELLING) || is_among(&title, RECORDS)
}

fn is_export(titles: &[&str]) -> bool {
    titles.iter().any(|title| is_among(&squeezed(title), TELLING))
        && titles.iter().filter(|title| is_record(title)).count() >= 3
}

/// How long a page took, in what order its choices came, and what was typed beside "Other".
fn is_no_answer(title: &str) -> bool {
    let plain = squeezed(title);
    let is_page_time = plain.starts_with("grouptime")
        || title.ends_with("Time") && title.contains(|letter: char| letter.is_ascii_digit());
    is_record(title)
        || is_page_time
        || TIMINGS.iter().any(|timing| plain.ends_with(timing))
        || title.contains("_DO_")
        || ["_DO", "_TEXT", " - Display Order"].iter().any(|ending| title.ends_with(ending))
}

/// The names come first, then the questions, and in Qualtrics a row of `{"ImportId":…}`.
pub fn stacked_headers(sheet: &Sheet, reading: &mut Reading) -> Option<Layout> {
    let grid = &sheet.grid;
    let titles = |row| grid.cells(row).collect_vec();
    let leading = 0..grid.row_count().min(10);
    let headings = match leading
        .clone()
        .skip(1)
        .find(|&row| grid.cell(row, 0).starts_with('{') && grid.cell(row, 0).contains("ImportId"))
    {
        Some(last) => {
            (last.saturating_sub(2)..last).find(|&row| 2 * grid.extent(row) > grid.extent(last))?..last + 1
        }
        None => {
            let found = leading.clone().find(|&row| is_export(&titles(row)))?;
            // Before 2017 the first row was V1, V2, … over the records, and the second named them.
            let first = found.checked_sub(1).filter(|&row| grid.cell(row, 0) == "V1").unwrap_or(found);
            Some(first..first + 2)
                .filter(|rows| rows.end <= grid.row_count() && !is_response(grid, first, first + 1))?
        }
    };
    let header = match reading.spec.dialect.header {
        Header::Auto => headings.start,
        Header::Line(line) => headings.clone().find(|&row| grid.line(row) == line)?,
        Header::None => return None,
    };
    let mut layout = Layout::new(Some(header), headings.end..grid.row_count());
    closing::set_aside(sheet, Some(header), grid.extent(header), &mut layout.body, reading);
    for column in 0..grid.length(headings.start) {
        let (name, detail) = (grid.cell(headings.start, column), grid.cell(headings.start + 1, column));
        // A question may be worded like a record, so only made-up names defer to the row below.
        let is_timing = TIMINGS.iter().any(|timing| squeezed(detail).ends_with(timing));
        let is_old_record = grid.cell(headings.start, 0) == "V1" && name == format!("V{}", column + 1);
        if is_no_answer(name) || is_timing || is_old_record {
            layout.describing.insert(column);
        }
        // SurveyMonkey writes a question over the first of its items only.
        let heads_items =
            column + 1 < grid.extent(headings.start + 1) && grid.cell(headings.start, column + 1).is_empty();
        if (name.is_empty() || heads_items || is_old_record) && !detail.is_empty() {
            layout.renamed.insert(column, detail.to_owned());
        }
    }
    let others = first_few(headings.filter(|&row| row != header).map(|row| grid.line(row)));
    reading.inform(format!(
        "{}: set aside {} {others} (a survey's further headers)",
        sheet.origin,
        sheet.row_noun()
    ));
    Some(layout)
}

/// Whether the row has a number or a date under one of the records.
fn is_response(grid: &Grid, header: usize, row: usize) -> bool {
    grid.cells(header)
        .zip(grid.cells(row))
        .any(|(title, cell)| is_record(title) && (is_numeric(cell) || date::parse(cell).is_some()))
}

/// For an export with a single header, as in SPSS format or after tidying.
pub fn set_aside_records(sheet: &Sheet, layout: &mut Layout, _: &mut Reading) -> Result<()> {
    let titles = layout.titles(sheet);
    if is_export(&titles) {
        layout.describing.extend(titles.iter().positions(|title| is_no_answer(title)));
    }
    Ok(())
}
