//! Cells that stand for no measurement: the codes of `--na` and of the file itself, and readings below a detection limit.

use super::frame::Frame;
use super::number::is_numeric;
use super::titles::{is_among, squeezed};
use crate::data::names::{NameIndex, folded};
use crate::data::spec::DataSpec;

pub struct MissingCodes(Vec<Code>);

struct Code {
    text: String,
    number: Option<f64>,
    /// Ascending, or `None` for all.
    columns: Option<Vec<usize>>,
}

impl MissingCodes {
    /// An entry `COLUMNS=CODE` holds for those columns only.
    pub fn new(frame: &Frame, spec: &DataSpec) -> Self {
        let code = |text: &str, columns| Code {
            text: folded(text),
            number: text.trim().replace('−', "-").parse().ok(),
            columns,
        };
        let given = spec.dialect.na.iter().map(|entry| {
            let limited = entry.rsplit_once('=').and_then(|(columns, text)| {
                Some(code(text, Some(NameIndex::new(&frame.names).select(columns.trim()).ok()?)))
            });
            limited.unwrap_or_else(|| code(entry, None))
        });
        let declared =
            frame.sheet.declared.missing_codes.iter().map(|number| code(&number.to_string(), None));
        Self(given.chain(declared).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_number(&self, column: usize, value: f64) -> bool {
        // −99.99 is another number once it has been stored in 32 bits.
        self.of(column)
            .filter_map(|code| code.number)
            .any(|code| value == code || value == f64::from(code as f32))
    }

    pub fn has_cell(&self, column: usize, cell: &str) -> bool {
        self.of(column).any(|code| code.text == folded(cell))
            || (!self.is_empty() && cell.parse().is_ok_and(|value| self.has_number(column, value)))
    }

    fn of(&self, column: usize) -> impl Iterator<Item = &Code> {
        self.0.iter().filter(move |code| {
            code.columns.as_ref().is_none_or(|columns| columns.binary_search(&column).is_ok())
        })
    }
}

/// `< LOD`, `<0.01`, `BDL`, `n.d.` and their like.
pub fn is_below_detection(cell: &str) -> bool {
    const LIMITS: &str =
        "lod loq llod lloq dl mdl ql rl lor detectionlimit limitofdetection detection limitofquantification";
    const WORDS: &str = "bdl blq bql blod bloq blloq nd notdetected nondetect undetected undetectable";
    let letters = squeezed(cell);
    let names_limit =
        |letters: &str| is_among(letters.trim_end_matches(|letter: char| letter.is_ascii_digit()), LIMITS);
    match cell.strip_prefix(['<', '≤']) {
        Some(limit) => is_numeric(limit.trim_start_matches(['=', ' '])) || names_limit(&letters),
        None => {
            is_among(&letters, WORDS)
                || (is_among(cell, "lod loq lloq") || letters.strip_prefix("below").is_some_and(names_limit))
        }
    }
}

/// Whether a word among numbers is a code or an answer, and so no sign of a header.
pub fn stands_for_a_value(cell: &str, spec: &DataSpec) -> bool {
    let mut listed = spec.dialect.na.iter().chain(&spec.dialect.levels);
    is_below_detection(cell)
        || listed.any(|entry| entry.split('=').any(|word| word.eq_ignore_ascii_case(cell)))
}
