//! What every step of one load shares.

use itertools::Itertools;

use crate::advice::{Message, Remedy, Setting, message};
use crate::data::error::DataError;
use crate::data::names::folded;
use crate::data::note::{Note, quoted_few};
use crate::data::progress::LoadProgress;
use crate::data::spec::{DataSpec, Variables};

pub struct Reading<'a> {
    pub spec: &'a DataSpec,
    pub progress: &'a LoadProgress,
    pub notes: Vec<Note>,
    /// Entries of `--exclude` that no file has matched so far. One file may hold a column that another lacks.
    pub unmatched_exclusions: Vec<&'a str>,
    /// The same for the columns to keep, where the classes may have different variables.
    pub unmatched_columns: Vec<&'a str>,
    /// Whether some file gave several sheets without being asked to.
    pub took_every_sheet: bool,
    /// How to read a table that looks like a long one.
    pub likely_pivot: Option<Remedy>,
}

impl<'a> Reading<'a> {
    pub fn new(spec: &'a DataSpec, progress: &'a LoadProgress) -> Self {
        let unmatched_exclusions = spec.exclude.iter().map(String::as_str).collect();
        Self {
            spec,
            progress,
            notes: Vec::new(),
            unmatched_exclusions,
            unmatched_columns: spec
                .columns
                .iter()
                .filter(|_| spec.variables == Variables::Union)
                .map(String::as_str)
                .collect(),
            took_every_sheet: false,
            likely_pivot: None,
        }
    }

    pub fn inform(&mut self, text: impl Into<Message>) {
        self.notes.push(Note::info(text));
    }

    pub fn warn(&mut self, text: impl Into<Message>) {
        self.notes.push(Note::warning(text));
    }

    pub fn warn_of_lookalikes<'b>(&mut self, labels: impl Iterator<Item = &'b str>) {
        for alike in labels
            .into_group_map_by(|label| folded(label))
            .into_values()
            .filter(|alike| alike.len() > 1)
            .sorted()
        {
            self.warn(format!(
                "the labels {} differ only in case or spaces, or in how a letter is encoded, and are kept apart",
                quoted_few(alike)
            ));
        }
    }

    /// A sheet that does not fit may be a codebook or a summary.
    pub fn with_sheets_hint(&self, error: DataError) -> DataError {
        match self.took_every_sheet {
            true => error
                .with_hint(message!("If some sheets hold no data, name the others with ", Setting::Sheets)),
            false => error,
        }
    }

    pub fn mark_excluded(&mut self, selector: &str) {
        self.unmatched_exclusions.retain(|&other| other != selector);
    }
}
