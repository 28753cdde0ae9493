//! A frame's variables as numbers, with each row's class, date and name.

use chrono::NaiveDateTime;
use itertools::Itertools;
use ndarray::Array2;

use super::absent::MissingCodes;
use super::carried::Carried;
use super::columns::{Role, Survey};
use super::frame::Frame;
use super::number::{is_missing_label, is_numeric};
use super::pivot::suggest_pivot;
use super::reading::Reading;
use super::selection::Selection;
use super::sheet::Sheet;
use super::variables::{drop_duplicates, drop_infinities, pick_variables};
use super::{recode, timeline, unlike};
use crate::advice::{Setting, message};
use crate::data::error::Result;
use crate::data::note::counted;
use crate::data::spec::{Decimal, Transform};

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
    /// Its cells in the spec's carried columns. `None` where the sample sheet is still to give one.
    pub carried: Vec<Option<Carried>>,
}

impl Table {
    pub fn read(sheet: &Sheet, reading: &mut Reading) -> Result<Self> {
        let first_note = reading.notes.len();
        let frame = Frame::new(sheet, reading)?;
        let selection = Selection::new(&frame, reading)?;
        let mut survey = Survey::new(&frame, frame.decimal(&selection.candidates, reading)?, reading)?;
        let codes = MissingCodes::new(&frame, reading.spec);
        let roles =
            recode::apply(&frame, &selection.candidates, &selection.named, &codes, &mut survey, reading)?;
        let label = |row, column| {
            Some(frame.label(row, column)).filter(|_| !codes.has_cell(column, frame.cell(row, column)))
        };
        let is_free =
            |&column: &usize| Some(column) != selection.group && !selection.excluded.contains(&column);
        let first_with = |role| (0..roles.len()).filter(is_free).find(|&column| roles[column] == role);

        let dates = selection.dates.or_else(|| first_with(Role::Dates));
        let names =
            frame.row_names().or_else(|| first_with(Role::Identifier)).or_else(|| first_with(Role::Text));
        let mut columns = pick_variables(&frame, &selection, &survey, &roles, dates, reading)?;
        suggest_pivot(&frame, &roles, &columns, selection.group, reading);
        drop_duplicates(&frame, &mut columns, reading)?;
        drop_infinities(&frame, &columns, &mut survey.values, reading)?;

        // The variables may be whole numbers, which say nothing of the decimal mark.
        let carried = selection.carried.iter().flatten().copied().collect_vec();
        let carried_decimal = frame.decimal(&carried, reading).unwrap_or(survey.decimal);
        // An age stays a number though its highest value is labelled "90 or over".
        let is_labelled = |&column: &usize| {
            frame.value_labels(column).len() > 1
                && (0..frame.row_count()).all(|row| label(row, column).is_none_or(|label| !is_numeric(label)))
        };
        let categories = carried.iter().copied().filter(is_labelled).collect_vec();
        let carried_cell = |row, column| match label(row, column) {
            Some(_) if !categories.contains(&column) => frame.cell(row, column),
            label => label.unwrap_or_default(),
        };
        let mut dates = timeline::read(&frame, &survey, dates, reading)?.into_iter();
        let rows = (0..frame.row_count()).map(|row| Row {
            number: frame.row_number(row),
            class: selection
                .group
                .and_then(|group| label(row, group))
                .filter(|label| !is_missing_label(label))
                .map(String::from),
            date: dates.next().flatten(),
            name: names.map(|column| frame.cell(row, column).to_owned()),
            carried: selection
                .carried
                .iter()
                .map(|&column| Some(Carried::new(carried_cell(row, column?), carried_decimal)))
                .collect(),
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
        if !reading.spec.covariance && !reading.spec.applies(Transform::LogEntropy) {
            unlike::warn(&table, reading);
        }
        if !reading.spec.covariance && table.is_symmetric() {
            reading.warn(message!(
                sheet.origin.as_str(),
                ": this table is symmetric; if it holds covariances or correlations, give ",
                Setting::Covariance,
                " ",
                Setting::Samples.to("N")
            ));
        }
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

    fn is_symmetric(&self) -> bool {
        let values = &self.values;
        let mirrors = |((row, column), value): ((usize, usize), &f64)| {
            (value - values[[column, row]]).abs() <= 1e-6 * value.abs()
        };
        values.is_square() && values.nrows() > 2 && values.indexed_iter().all(mirrors)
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
