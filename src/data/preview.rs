//! A first look at a file, for choosing how to load it. It shows files that would not load as they are.

use std::path::Path;

use itertools::Itertools;

use super::demo;
use super::error::Result;
use super::note::Note;
use super::progress::LoadProgress;
use super::read::{Content, Frame, Reading, Role, Sheet, Survey, roles_for_preview};
use super::spec::{DataSpec, Decimal};
use crate::advice::Explain;

const ROWS_SHOWN: usize = 50;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preview {
    pub columns: Vec<PreviewColumn>,
    /// The first rows, each with a cell per column.
    pub rows: Vec<Vec<String>>,
    /// The number of rows in the whole file, or in its first sheet.
    pub row_count: usize,
    /// Columns with a few repeating labels, the likeliest first. None when several sheets make the classes.
    pub likely_groups: Vec<usize>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PreviewColumn {
    pub name: String,
    pub kind: ColumnKind,
    /// Whether its name is one that classes often go by, such as "treatment".
    pub has_class_name: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnKind {
    Number,
    /// Labels and identifiers, numeric ones included.
    Text,
    Date,
    Empty,
}

/// Uses the spec's dialect, `transpose` and `group`, and ignores its source.
pub fn preview(path: &Path, spec: &DataSpec) -> Result<Preview> {
    of_content(Content::read(path, &LoadProgress::default())?, spec)
}

pub fn preview_demo() -> Result<Preview> {
    of_content(demo::prices(), &DataSpec::demo())
}

fn of_content(content: Content, spec: &DataSpec) -> Result<Preview> {
    // Without log-entropy, documents show as two columns of text.
    let spec = DataSpec { transforms: Vec::new(), exclude: Vec::new(), ..spec.clone() };
    let progress = LoadProgress::default();
    let mut reading = Reading::new(&spec, &progress);
    let sheet = Sheet::first_of(content, &mut reading)?;
    let frame = Frame::new(&sheet, &mut reading)?;
    let all = (0..frame.names.len()).collect_vec();
    let decimal = frame.decimal(&all, &reading).unwrap_or_else(|error| {
        reading.warn(error.message());
        Decimal::Point
    });
    let mut survey = Survey::new(&frame, decimal, &reading)?;

    let roles = roles_for_preview(&frame, &mut survey, &mut reading);
    let columns = all.iter().map(|&column| PreviewColumn {
        name: frame.names[column].clone(),
        has_class_name: Survey::has_class_name(&frame, column),
        kind: match roles[column] {
            Role::Numbers | Role::Flawed { .. } => ColumnKind::Number,
            Role::Identifier | Role::Description | Role::Text => ColumnKind::Text,
            Role::Dates => ColumnKind::Date,
            Role::Empty => ColumnKind::Empty,
        },
    });
    let columns = columns.collect_vec();
    let likely_groups =
        if reading.took_every_sheet { Vec::new() } else { survey.likely_groups(&frame, &roles) };
    let cells = |row| all.iter().map(|&column| frame.label(row, column).to_owned()).collect();
    Ok(Preview {
        rows: (0..frame.row_count().min(ROWS_SHOWN)).map(cells).collect(),
        row_count: frame.row_count(),
        columns,
        likely_groups,
        notes: reading.notes,
    })
}
