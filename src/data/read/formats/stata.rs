//! Stata's dta files, from Stata 7 on.

use std::cell::Cell;
use std::io::{self, Read};

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use dta::stata::dta::byte_order::ByteOrder;
use dta::stata::dta::dta_error::DtaError;
use dta::stata::dta::dta_reader::DtaReader;
use dta::stata::dta::long_string_table::LongStringTable;
use dta::stata::dta::release::Release;
use dta::stata::dta::value::Value;
use dta::stata::dta::value_label_table::ValueLabelTable;
use dta::stata::dta::variable::Variable;
use dta::stata::dta::variable_type::VariableType;
use dta::stata::temporal::TemporalKind;
use itertools::Itertools;

use super::damage::{contained, damaged};
use super::fields::{self, Cells, Clock, Field};
use crate::data::error::Result;
use crate::data::limits;
use crate::data::progress::Stage;
use crate::data::read::content::Content;
use crate::data::read::reading::Reading;
use crate::data::read::sheet::{Sheet, ValueLabel};

const NOUN: &str = "Stata file";
const EPOCH: NaiveDate = NaiveDate::from_ymd_opt(1960, 1, 1).unwrap();

pub fn read(content: &Content, reading: &Reading) -> Result<Sheet> {
    let fields = contained(&content.origin, NOUN, || read_fields(content, reading))?;
    fields::sheet(&content.origin, &content.stem, "Stata", fields)
}

fn read_fields(content: &Content, reading: &Reading) -> Result<Vec<Field>> {
    let origin = &content.origin;
    let broken = |cause: DtaError| damaged(origin, NOUN, cause);
    let unread = Unread(Cell::new(&content.bytes));
    let options = reading.spec.dialect.encoding.into_iter().fold(DtaReader::new(), DtaReader::encoding);
    let schema = options.from_reader(&unread).read_header().map_err(broken)?;
    let header = schema.header().clone();
    let (rows, width) = (header.observation_count() as usize, header.variable_count() as usize);
    if width == 0 || rows.max(1).saturating_mul(width) > content.bytes.len() {
        return Err(damaged(origin, NOUN, "it is too short for its table"));
    }
    limits::check_table(rows, width, origin)?;
    let check = |fits: bool| {
        fits.then_some(()).ok_or_else(|| damaged(origin, NOUN, "a part is longer than the file"))
    };
    let check_length =
        |tags: &[&str], skipped| check(unread.next_length_fits(tags, skipped, header.byte_order()));

    let mut notes = schema.read_schema().map_err(broken)?;
    loop {
        if header.release().is_xml_like() {
            check_length(&["<characteristics>", "<ch>"], 0)?;
        } else if header.release() >= Release::V110 {
            check(unread.next_note_fits(header.byte_order()))?;
        }
        if notes.read_characteristic().map_err(broken)?.is_none() {
            break;
        }
    }
    let mut records = notes.into_record_reader().map_err(broken)?;
    let variables = records.schema().variables().to_vec();
    let mut columns = variables
        .iter()
        .map(|variable| match variable.variable_type() {
            VariableType::FixedString(_) | VariableType::LongString => Cells::Text(Vec::with_capacity(rows)),
            _ => Cells::Numbers(Vec::with_capacity(rows)),
        })
        .collect_vec();
    let (mut references, mut row) = (Vec::new(), 0);
    while let Some(record) = records.read_record().map_err(broken)? {
        for (column, (value, cells)) in record.values().iter().zip(&mut columns).enumerate() {
            match (cells, value) {
                (Cells::Numbers(numbers), _) => numbers.push(number(value).unwrap_or(f64::NAN)),
                (Cells::Text(texts), Value::String(text)) => texts.push(text.to_string()),
                (Cells::Text(texts), _) => texts.push(String::new()),
            }
            if let Value::LongStringRef(reference) = value {
                references.push((row, column, *reference));
            }
        }
        row += 1;
        reading.progress.report(Stage::Splitting, row, rows)?;
    }

    let mut strings = records.into_long_string_reader().map_err(broken)?;
    let (mut stored, encoding) = (LongStringTable::for_reading(), strings.encoding());
    loop {
        if header.release().supports_long_strings() {
            check_length(&["<strls>", "GSO"], if header.release() == Release::V117 { 9 } else { 13 })?;
        }
        let Some(string) = strings.read_long_string().map_err(broken)? else { break };
        stored.get_or_insert(string.variable(), string.observation(), string.into_content());
    }
    for (row, column, reference) in references {
        if let (Cells::Text(texts), Some(string)) = (&mut columns[column], stored.get(&reference)) {
            // Many rows may share one long text, of which a label needs only the start.
            let start = &string.data()[..string.data().len().min(255)];
            texts[row] = encoding.decode_without_bom_handling(start).0.trim_end_matches('\0').to_owned();
        }
    }

    let (mut sets, mut labels) = (strings.into_value_label_reader().map_err(broken)?, ValueLabelTable::new());
    loop {
        check_length(&["<value_labels>", "<lbl>"], 0)?;
        let Some(set) = sets.read_value_label_set().map_err(broken)? else { break };
        labels.insert(set);
    }
    Ok(variables.iter().zip(columns).map(|(variable, cells)| field(variable, cells, &labels)).collect())
}

/// `None` for `.` and for `.a` to `.z`.
fn number(value: &Value) -> Option<f64> {
    match *value {
        Value::Byte(number) => number.present().map(f64::from),
        Value::Int(number) => number.present().map(f64::from),
        Value::Long(number) => number.present().map(f64::from),
        Value::Float(number) => number.present().map(f64::from),
        Value::Double(number) => number.present(),
        Value::String(_) | Value::LongStringRef(_) => None,
    }
}

fn field(variable: &Variable, mut cells: Cells, labels: &ValueLabelTable) -> Field {
    if let Some(kind) = TemporalKind::from_format(&variable.format().replacen("%-", "%", 1)) {
        cells = cells.into_dates(|count| date(kind, count));
    }
    let entries = labels.get(variable.value_label_name()).map_or(&[][..], |set| set.entries());
    let labels =
        entries.iter().map(|entry| ValueLabel { value: entry.value().into(), text: entry.label().into() });
    Field { labels: labels.collect(), ..Field::new(variable.name(), cells) }
}

/// The start of the period that is `count` after the first of 1960.
fn date(kind: TemporalKind, count: f64) -> Option<NaiveDateTime> {
    let split = |per_year: f64| (1960.0 + count.div_euclid(per_year), count.rem_euclid(per_year) as u32);
    let start = |year: f64, month: u32| {
        Some(NaiveDateTime::from(NaiveDate::from_ymd_opt(year as i32, month + 1, 1)?))
    };
    let months = |length: u32| {
        let (year, period) = split(f64::from(12 / length));
        start(year, period * length)
    };
    match kind {
        TemporalKind::Date => Clock { start: EPOCH, ticks_per_second: Clock::DAILY }.read(count),
        TemporalKind::Week => {
            let (year, week) = split(52.0);
            start(year, 0)?.checked_add_signed(TimeDelta::weeks(week.into()))
        }
        TemporalKind::Month => months(1),
        TemporalKind::Quarter => months(3),
        TemporalKind::HalfYear => months(6),
        TemporalKind::Year => start(count, 0),
        _ => Clock { start: EPOCH, ticks_per_second: 1e3 }.read(count),
    }
}

/// The bytes that the crate has yet to read. It allocates whatever length the file states, so we look first.
struct Unread<'a>(Cell<&'a [u8]>);

impl Unread<'_> {
    /// The length follows any of the `tags` that are there, and `skipped` more bytes. A closing tag has none.
    fn next_length_fits(&self, tags: &[&str], skipped: usize, order: ByteOrder) -> bool {
        let rest =
            tags.iter().fold(self.0.get(), |rest, tag| rest.strip_prefix(tag.as_bytes()).unwrap_or(rest));
        let closes =
            rest.starts_with(b"</") && rest.get(2..tags[0].len() + 1) == Some(&tags[0].as_bytes()[1..]);
        closes || rest.get(skipped..).map_or(0, |rest| length_at(rest, order)) <= rest.len()
    }

    /// In the older files a note is a kind, a length and a text. The crate goes on past unknown kinds.
    fn next_note_fits(&self, order: ByteOrder) -> bool {
        let mut rest = self.0.get();
        while let [kind @ 1..=255, field @ ..] = rest {
            match field.get(length_at(field, order).saturating_add(4)..) {
                Some(after) if *kind > 1 => rest = after,
                after => return after.is_some(),
            }
        }
        true
    }
}

fn length_at(bytes: &[u8], order: ByteOrder) -> usize {
    bytes.first_chunk().map_or(0, |&bytes| match order {
        ByteOrder::BigEndian => u32::from_be_bytes(bytes) as usize,
        ByteOrder::LittleEndian => u32::from_le_bytes(bytes) as usize,
    })
}

impl Read for &Unread<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut rest = self.0.get();
        let count = rest.read(buffer)?;
        self.0.set(rest);
        Ok(count)
    }
}
