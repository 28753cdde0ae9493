//! SPSS system files (sav and zsav). The crates for them need all of Arrow or Polars, or are under the GPL.

mod dictionary;

use std::collections::HashMap;
use std::io::Read;

use chrono::NaiveDate;
use encoding_rs::{Encoding, WINDOWS_1252};
use flate2::bufread::ZlibDecoder;
use itertools::Itertools;

use super::damage::damaged;
use super::fields::{self, Cells, Clock, Field};
use crate::data::error::Result;
use crate::data::limits;
use crate::data::progress::Stage;
use crate::data::read::content::Content;
use crate::data::read::reading::Reading;
use crate::data::read::sheet::{Sheet, ValueLabel};
use dictionary::{Compression, Dictionary, Input, Slot, Variable};

const NOUN: &str = "SPSS file";
const SYSTEM_MISSING: f64 = f64::MIN;
const CLOCK: Clock = Clock { start: NaiveDate::from_ymd_opt(1582, 10, 14).unwrap(), ticks_per_second: 1.0 };

pub fn read(content: &Content, reading: &mut Reading) -> Result<Sheet> {
    let origin = &content.origin;
    let (dictionary, mut input) = Dictionary::parse(&content.bytes)
        .ok_or_else(|| damaged(origin, NOUN, "its variables cannot be read"))?;
    let inflated;
    if dictionary.compression == Compression::Zlib {
        inflated = inflate(content, input)?;
        input.rest = &inflated;
    }
    let most_cases =
        input.rest.len() / dictionary.slots / if dictionary.compression == Compression::None { 8 } else { 1 };
    let cases = dictionary.cases.unwrap_or(most_cases).min(most_cases);
    limits::check_table(cases, dictionary.variables.len(), origin)?;

    let decoder = Decoder { input, encoding: reading.spec.dialect.encoding.or(dictionary.encoding) };
    let mut columns = dictionary
        .variables
        .iter()
        .map(|variable| match variable.width {
            0 => Cells::Numbers(Vec::with_capacity(cases)),
            _ => Cells::Text(Vec::with_capacity(cases)),
        })
        .collect_vec();
    let mut slots = Slots { input, dictionary: &dictionary, codes: &[] };
    let (mut case, mut count, mut declared_missing) = (Vec::new(), 0, 0);
    while dictionary.cases != Some(count) {
        case.clear();
        case.extend(slots.by_ref().take(dictionary.slots));
        if case.is_empty() && dictionary.cases.is_none() {
            break;
        }
        if case.len() < dictionary.slots {
            return Err(damaged(origin, NOUN, format!("it ends in case {}", count + 1)));
        }
        for (variable, cells) in dictionary.variables.iter().zip(&mut columns) {
            let slots = &case[variable.first_slot..][..variable.width.div_ceil(8).max(1)];
            let is_missing = decoder.is_declared_missing(variable, slots[0]);
            declared_missing += usize::from(is_missing);
            match cells {
                Cells::Numbers(numbers) => {
                    let number = input.number_in(slots[0]);
                    numbers.push(if is_missing || number == SYSTEM_MISSING { f64::NAN } else { number });
                }
                Cells::Text(texts) if is_missing => texts.push(String::new()),
                Cells::Text(texts) => texts.push(decoder.text(&slots.as_flattened()[..variable.width])),
            }
        }
        count += 1;
        reading.progress.report(Stage::Splitting, count, cases)?;
    }
    if declared_missing > 0 {
        reading.inform(format!("{origin}: the file declares {declared_missing} of its values missing"));
    }
    let fields = dictionary
        .variables
        .iter()
        .zip(columns)
        .map(|(variable, cells)| decoder.field(&dictionary, variable, cells));
    fields::sheet(origin, &content.stem, "SPSS", fields.collect())
}

/// The blocks lie end to end, between a header of three offsets and the index that the second one points to.
fn inflate(content: &Content, mut input: Input) -> Result<Vec<u8>> {
    let origin = &content.origin;
    let (_, index, _) = (input.offset(), input.offset(), input.offset());
    let start = content.bytes.len() - input.rest.len();
    let mut blocks = index
        .and_then(|index| content.bytes.get(start..index))
        .ok_or_else(|| damaged(origin, NOUN, "it is cut short"))?;
    let mut inflated = Vec::new();
    while !blocks.is_empty() {
        // Blocks hold just under 4 MiB.
        let mut block = ZlibDecoder::new(&mut blocks).take(1 << 26);
        block.read_to_end(&mut inflated).map_err(|cause| damaged(origin, NOUN, cause))?;
        limits::BYTES.check(inflated.len(), origin)?;
        limits::check_memory(inflated.len(), origin)?;
    }
    Ok(inflated)
}

/// The slots of all cases in turn, with the bytecode undone.
struct Slots<'a> {
    input: Input<'a>,
    dictionary: &'a Dictionary<'a>,
    /// What is left of the latest group of eight codes.
    codes: &'a [u8],
}

impl Iterator for Slots<'_> {
    type Item = Slot;

    fn next(&mut self) -> Option<Slot> {
        if self.dictionary.compression == Compression::None {
            return self.input.slot();
        }
        loop {
            if self.codes.is_empty() {
                self.codes = self.input.take(8)?;
            }
            return match self.codes.split_off_first()? {
                0 => continue,
                252 => None,
                253 => self.input.slot(),
                254 => Some([b' '; 8]),
                255 => Some(self.input.slot_of(SYSTEM_MISSING)),
                &code => Some(self.input.slot_of(f64::from(code) - self.dictionary.bias)),
            };
        }
    }
}

struct Decoder<'a> {
    input: Input<'a>,
    encoding: Option<&'static Encoding>,
}

impl Decoder<'_> {
    fn text(&self, bytes: &[u8]) -> String {
        let text = match (self.encoding, str::from_utf8(bytes)) {
            (None, Ok(text)) => text.into(),
            (encoding, _) => encoding.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0,
        };
        // SPSS cuts a string at its width, even inside a letter.
        text.trim_end_matches([' ', '\0', '\u{fffd}']).to_owned()
    }

    fn is_declared_missing(&self, variable: &Variable, slot: Slot) -> bool {
        let number = self.input.number_in(slot);
        let in_range = |[low, high]: [f64; 2]| number != SYSTEM_MISSING && (low..=high).contains(&number);
        variable.missing_values.contains(&slot) || variable.missing_range.is_some_and(in_range)
    }

    fn field(&self, dictionary: &Dictionary, variable: &Variable, mut cells: Cells) -> Field {
        let set = variable.label_set.map_or(&[][..], |set| &dictionary.label_sets[set]);
        let mut labels = Vec::new();
        match &mut cells {
            Cells::Numbers(_) if variable.is_date => cells = cells.into_dates(|seconds| CLOCK.read(seconds)),
            Cells::Numbers(_) => {
                let label =
                    |&(slot, text)| ValueLabel { value: self.input.number_in(slot), text: self.text(text) };
                labels = set.iter().map(label).collect();
            }
            Cells::Text(texts) => {
                let labels: HashMap<_, _> =
                    set.iter().map(|(slot, text)| (self.text(slot), self.text(text))).collect();
                for text in texts {
                    labels.get(text).inspect(|label| text.clone_from(label));
                }
            }
        }
        let describes = dictionary.weight_slot == Some(variable.first_slot);
        Field { name: self.text(variable.name), cells, labels, describes }
    }
}
