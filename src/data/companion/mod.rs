//! The files that describe the data rather than hold it. Their layout is always detected.

mod annotation;
mod lookup;
mod pairs;
mod sample_sheet;

use std::path::Path;

use encoding_rs::Encoding;

pub use annotation::Annotation;
pub use pairs::{read_pair_factors, read_pair_factors_beside, read_truth};
pub use sample_sheet::assign_classes;

use super::error::Result;
use super::memory::MemoryTable;
use super::progress::LoadProgress;
use super::read::{Content, Reading, Sheet, samples_of_series};
use super::spec::{DataSpec, Dialect};

/// A companion file, or the table that stands in for it.
pub enum Companion<'a> {
    File(Content),
    Table(&'a MemoryTable),
}

impl<'a> Companion<'a> {
    pub fn open(path: &Path, spec: &'a DataSpec) -> Result<Self> {
        match spec.table_for(path) {
            Some(table) => Ok(Self::Table(table)),
            None => Content::read(path, &LoadProgress::default()).map(Self::File),
        }
    }
}

/// Reads a companion file's first sheet and hands it to `interpret`. Of the data's options only the encoding applies.
fn with_sheet<T>(
    companion: Companion,
    encoding: Option<&'static Encoding>,
    interpret: impl FnOnce(&Sheet, &mut Reading) -> Result<T>,
) -> Result<T> {
    let dialect = Dialect { encoding, ..Dialect::default() };
    let (spec, progress) = (DataSpec { dialect, ..DataSpec::default() }, LoadProgress::default());
    let mut reading = Reading::new(&spec, &progress);
    let sheet = match companion {
        Companion::File(content) => samples_of_series(Sheet::first_of(content, &mut reading)?)?,
        Companion::Table(table) => Sheet::of_table(table)?,
    };
    interpret(&sheet, &mut reading)
}
