//! A label for each variable, such as its sector or pathway.

use std::collections::HashMap;

use itertools::Itertools;

use super::lookup::Lookup;
use super::{Companion, with_sheet};
use crate::advice::Setting;
use crate::data::error::Result;
use crate::data::note::{counted, quoted, quoted_few};
use crate::data::read::Reading;

/// A label for each variable that has one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Annotation {
    /// What the labels are, from the file's header.
    pub title: String,
    /// In the order of the variables that first carry them.
    pub labels: Vec<String>,
    /// Each variable's position in `labels`.
    pub of_variable: Vec<Option<usize>>,
}

impl Annotation {
    pub(in crate::data) fn read(
        companion: Companion,
        variables: &[String],
        reading: &mut Reading,
    ) -> Result<Self> {
        let spec = reading.spec;
        with_sheet(companion, spec.dialect.encoding, |sheet, own| {
            let lookup = Lookup::new(sheet, variables, "variable")?;
            let column = match &spec.annotate_column {
                Some(name) => lookup.named_column(Setting::AnnotateColumn, name)?,
                None => lookup.label_columns()?[0],
            };
            let given = lookup.labels(column)?;
            let labels = given.iter().flatten().copied().unique().collect_vec();
            let positions: HashMap<&str, usize> = labels.iter().copied().zip(0..).collect();
            let title = lookup.title(column).unwrap_or("label");

            reading.notes.append(&mut own.notes);
            reading.inform(format!(
                "{}: read {} from the column {}",
                sheet.origin,
                counted(labels.len(), "label"),
                quoted(title)
            ));
            reading.warn_of_lookalikes(labels.iter().copied());
            let unlabelled = variables
                .iter()
                .zip(&given)
                .filter(|(_, label)| label.is_none())
                .map(|(name, _)| name)
                .collect_vec();
            if !unlabelled.is_empty() {
                reading.warn(format!(
                    "{}: no label for {}: {}",
                    sheet.origin,
                    counted(unlabelled.len(), "variable"),
                    quoted_few(unlabelled)
                ));
            }
            Ok(Self {
                title: title.to_owned(),
                of_variable: given.iter().map(|label| label.map(|label| positions[label])).collect(),
                labels: labels.into_iter().map(String::from).collect(),
            })
        })
    }
}
