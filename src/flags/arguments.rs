//! The way back from a data spec to its flags, which is how sessions store one.

use std::fmt;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::data::{DataSpec, Header, Missing, Source, join_list};
use crate::files::is_standard_input;
use crate::model::Ddof;

impl DataSpec {
    /// The command-line words that give this spec.
    pub fn to_arguments(&self) -> Vec<String> {
        let mut words: Vec<String> = match &self.source {
            Source::Demo => vec!["--demo".into()],
            Source::Files(paths) => paths.iter().map(|path| positional(path)).collect(),
        };
        let switches = [("--transpose", self.transpose), ("--covariance", self.covariance)];
        words.extend(switches.iter().filter(|(_, on)| *on).map(|(flag, _)| flag.to_string()));

        let dialect = &self.dialect;
        let path = |path: &Option<PathBuf>| path.as_ref().map(|path| path.display().to_string());
        let options = [
            ("--group", self.group.clone()),
            ("--period", listed(self.period)),
            ("--transform", listed(&self.transforms)),
            ("--columns", join_list(&self.columns)),
            ("--exclude", join_list(&self.exclude)),
            ("--top", listed(self.top)),
            ("--min-documents", listed(self.min_documents)),
            ("--drop", listed(&self.drop)),
            ("--sample-sheet", path(&self.sample_sheet)),
            ("--missing", (self.missing != Missing::default()).then(|| self.missing.to_string())),
            ("--samples", listed(&self.samples)),
            ("--ddof", (self.ddof == Ddof::Zero).then(|| "0".into())),
            ("--annotate", path(&self.annotate)),
            ("--annotate-column", self.annotate_column.clone()),
            ("--truth", path(&self.truth)),
            ("--delimiter", listed(dialect.delimiter)),
            ("--decimal", listed(dialect.decimal)),
            ("--encoding", listed(dialect.encoding.map(|encoding| encoding.name()))),
            ("--header", (dialect.header != Header::Auto).then(|| dialect.header.to_string())),
            ("--date-column", dialect.date_column.clone()),
            ("--date-order", listed(dialect.date_order)),
            ("--sheets", join_list(&dialect.sheets)),
        ];
        for (flag, value) in options {
            match value {
                Some(value) if value.starts_with('-') => words.push(format!("{flag}={value}")),
                Some(value) => words.extend([flag.to_owned(), value]),
                None => {}
            }
        }
        words
    }
}

/// A path that cannot be mistaken for a flag.
fn positional(path: &Path) -> String {
    let word = path.display().to_string();
    if word.starts_with('-') && !is_standard_input(path) { format!("./{word}") } else { word }
}

fn listed(values: impl IntoIterator<Item = impl fmt::Display>) -> Option<String> {
    Some(values.into_iter().join(",")).filter(|list| !list.is_empty())
}
