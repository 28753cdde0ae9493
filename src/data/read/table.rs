//! A frame's variables as numbers, with each row's class, date and name.

use std::collections::HashSet;

use chrono::NaiveDateTime;
use itertools::Itertools;
use ndarray::Array2;

use super::Reading;
use super::columns::{Role, Survey};
use super::frame::Frame;
use super::number::{is_missing_label, is_numeric};
use super::selection::Selection;
use super::sheet::Sheet;
use super::timeline;
use crate::data::error::{DataError, Result};
use crate::data::note::{Level, Note, counted, quoted, quoted_few};
use crate::data::spec::{Decimal, Flaw};

pub struct Table {
    pub origin: String,
    /// The class of these rows unless a column, period or sample sheet gives one. Empty for documents, which carry labels.
    pub class: String,
    pub variables: Vec<String>,
    /// Whether the variables' names come from the file.
    pub named: bool,
    /// Finite, or NaN where missing.
    pub values: Array2<f64>,
    pub rows: Vec<Row>,
    /// "line", "row" or "column": what [`Row::number`] counts.
    pub row_noun: &'static str,
}

#[derive(Clone, Default)]
pub struct Row {
    pub number: usize,
    pub class: Option<String>,
    pub date: Option<NaiveDateTime>,
    pub name: Option<String>,
}

impl Table {
    pub fn read(sheet: &Sheet, reading: &mut Reading) -> Result<Self> {
        let first_note = reading.notes.len();
        let frame = Frame::new(sheet, reading)?;
        let selection = Selection::new(&frame, reading)?;
        let mut survey = Survey::new(&frame, frame.decimal(&selection.candidates, reading)?, reading)?;
        let roles = (0..frame.names.len()).map(|column| survey.role(&frame, column)).collect_vec();
        let is_free =
            |&column: &usize| Some(column) != selection.group && !selection.excluded.contains(&column);
        let first_with = |role| (0..roles.len()).filter(is_free).find(|&column| roles[column] == role);

        let dates = selection.dates.or_else(|| first_with(Role::Dates));
        let names =
            frame.row_names().or_else(|| first_with(Role::Identifier)).or_else(|| first_with(Role::Text));
        let mut columns = pick_variables(&frame, &selection, &survey, &roles, dates, reading)?;
        drop_duplicates(&frame, &mut columns, reading)?;
        drop_infinities(&frame, &columns, &mut survey.values, reading)?;

        let mut dates = timeline::read(&frame, &survey, dates, reading)?.into_iter();
        let rows = (0..frame.row_count()).map(|row| Row {
            number: frame.row_number(row),
            class: selection
                .group
                .map(|group| frame.cell(row, group))
                .filter(|label| !is_missing_label(label))
                .map(String::from),
            date: dates.next().flatten(),
            name: names.map(|column| frame.cell(row, column).to_owned()),
        });
        let table = Self {
            origin: sheet.origin.clone(),
            class: sheet.class.clone(),
            variables: columns.iter().map(|&column| frame.names[column].clone()).collect(),
            named: frame.named,
            values: take_columns(&survey.values, &columns),
            rows: rows.collect(),
            row_noun: frame.row_noun(),
        };
        reading.inform(table.describe(sheet, survey.decimal));
        // What was read comes before what was set aside.
        reading.notes[first_note..].rotate_right(1);
        Ok(table)
    }

    fn describe(&self, sheet: &Sheet, decimal: Decimal) -> String {
        let mut format = sheet.description.clone();
        if decimal == Decimal::Comma {
            format += ", decimal commas";
        }
        if !self.named {
            format += ", no names, so the variables are V1, V2, …";
        }
        let (rows, variables) = (counted(self.rows.len(), "row"), counted(self.variables.len(), "variable"));
        format!("{}: read {rows} of {variables} ({format})", self.origin)
    }

    pub fn keep_columns(&mut self, columns: &[usize]) {
        self.variables = columns.iter().map(|&column| self.variables[column].clone()).collect();
        self.values = take_columns(&self.values, columns);
    }

    pub fn place(&self, row: usize) -> String {
        format!("{}, {} {}", self.origin, self.row_noun, self.rows[row].number)
    }
}

/// Unlike `select`, keeps each row contiguous.
pub fn take_columns(values: &Array2<f64>, columns: &[usize]) -> Array2<f64> {
    Array2::from_shape_fn((values.nrows(), columns.len()), |(row, position)| values[[row, columns[position]]])
}

/// The columns that are variables. Says what happens to each of the others.
fn pick_variables(
    frame: &Frame,
    selection: &Selection,
    survey: &Survey,
    roles: &[Role],
    dates: Option<usize>,
    reading: &mut Reading,
) -> Result<Vec<usize>> {
    let origin = &frame.sheet.origin;
    let (mut variables, mut aside) = (Vec::new(), Vec::new());
    for &column in &selection.candidates {
        let is_named = selection.named.contains(&column);
        match if is_named { survey.role_as_variable(column) } else { roles[column] } {
            Role::Flawed { row } => return Err(not_a_number(frame, row, column, survey.decimal)),
            Role::Numbers if !is_named && frame.unnamed.binary_search(&column).is_ok() => {
                let problem = format!(
                    "the header gives this column no name, and may be shifted by a cell; name it, or use --exclude {}",
                    column + 1
                );
                return Err(DataError::at(frame.place(0, column), problem));
            }
            Role::Numbers => variables.push(column),
            role if Some(column) != dates => aside.push((role, column)),
            _ => {}
        }
    }
    if variables.is_empty() {
        let problem = "no column of numbers is left; check --delimiter, --columns and --exclude, \
                       or give --transform log-entropy for lines of a label, a tab and words";
        return Err(DataError::at(origin, problem));
    }

    let names = |columns: &[usize]| quoted_few(columns.iter().map(|&column| &frame.names[column]));
    aside.retain(|&(_, column)| Some(column) != frame.row_names());
    if frame.unnamed.contains(&0) && dates != Some(0) && selection.group != Some(0) && !variables.contains(&0)
    {
        reading.inform(format!("{origin}: set aside the unnamed first column (row names)"));
    }
    let reasons = [
        (Role::Identifier, "identifiers, unless named in --columns"),
        (Role::Dates, "dates"),
        (Role::Text, "text"),
        (Role::Empty, "no values"),
    ];
    for (role, reason) in reasons {
        let columns =
            aside.iter().filter(|(other, _)| *other == role).map(|&(_, column)| column).collect_vec();
        if !columns.is_empty() {
            let level = if role == Role::Empty { Level::Warning } else { Level::Info };
            reading
                .notes
                .push(Note { level, text: format!("{origin}: set aside {} ({reason})", names(&columns)) });
        }
    }
    let spec = reading.spec;
    let ungrouped = spec.group.is_none() && spec.period.is_none() && spec.sample_sheet.is_none();
    if let Some(&(_, column)) =
        aside.iter().find(|&&(role, column)| ungrouped && role == Role::Text && frame.could_group(column))
    {
        let name = quoted(&frame.names[column]);
        reading.warn(format!("{origin}: {name} looks like class labels; to use them, give --group {name}"));
    }
    let counters = variables
        .iter()
        .copied()
        .filter(|&column| frame.row_count() > 4 && survey.counts_rows(column))
        .collect_vec();
    if !counters.is_empty() {
        reading.warn(format!("{origin}: {} only counts the rows; --exclude leaves it out", names(&counters)));
    }
    Ok(variables)
}

fn not_a_number(frame: &Frame, row: usize, column: usize, decimal: Decimal) -> DataError {
    let cell = frame.cell(row, column);
    let way_out = if is_numeric(cell) {
        format!("the file's other numbers have a decimal {decimal}; correct the cell, or check --decimal")
    } else if row == 0 && !frame.named {
        format!("correct the cell, or give --header {} if this is the header", frame.row_number(row))
    } else {
        format!(
            "correct it, write NA if it is missing, or leave the column out with --exclude {}",
            quoted(&frame.names[column])
        )
    };
    DataError::at(frame.place(row, column), format!("{} is not a number; {way_out}", quoted(cell)))
}

fn drop_duplicates(frame: &Frame, columns: &mut Vec<usize>, reading: &mut Reading) -> Result<()> {
    let mut seen = HashSet::new();
    let repeats = columns.extract_if(.., |column| !seen.insert(&frame.names[*column])).collect_vec();
    if repeats.is_empty() {
        return Ok(());
    }
    let origin = &frame.sheet.origin;
    let names = quoted_few(repeats.iter().map(|&column| &frame.names[column]).unique());
    if !reading.spec.drops(Flaw::Duplicates) {
        let problem = format!(
            "more than one variable is named {names}; rename them, or keep the first of each with --drop duplicates"
        );
        return Err(DataError::at(origin, problem));
    }
    reading.warn(format!(
        "{origin}: dropped {} with a repeated name: {names}",
        counted(repeats.len(), "variable")
    ));
    Ok(())
}

fn drop_infinities(
    frame: &Frame,
    columns: &[usize],
    values: &mut Array2<f64>,
    reading: &mut Reading,
) -> Result<()> {
    let mut dropped = 0;
    for (row, mut numbers) in values.rows_mut().into_iter().enumerate() {
        for &column in columns {
            if !numbers[column].is_infinite() {
                continue;
            }
            if !reading.spec.drops(Flaw::Infinite) {
                let problem = format!(
                    "{} is infinite; --drop infinite treats such values as missing, and --exclude {} leaves the variable out",
                    quoted(frame.cell(row, column)),
                    quoted(&frame.names[column])
                );
                return Err(DataError::at(frame.place(row, column), problem));
            }
            numbers[column] = f64::NAN;
            dropped += 1;
        }
    }
    if dropped > 0 {
        reading.warn(format!(
            "{}: treated {} as missing",
            frame.sheet.origin,
            counted(dropped, "infinite value")
        ));
    }
    Ok(())
}
