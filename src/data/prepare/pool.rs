//! The rows of all tables together, with their columns matched by name.

use std::collections::HashMap;

use chrono::NaiveDateTime;
use itertools::Itertools;
use ndarray::{Array2, ArrayView1};

use super::matching::{distinguish_classes, match_columns};
use super::union::unite_columns;
use crate::data::error::{DataError, Result};
use crate::data::fingerprint::Hasher;
use crate::data::names::composed;
use crate::data::note::{first_few, quoted};
use crate::data::read::{Carried, Reading, Table, period_label};
use crate::data::spec::Variables;

pub struct Pool {
    /// All with the first table's variables, in its order, and stored row by row.
    pub tables: Vec<Table>,
    /// The rows still in use, in the order they are used.
    pub order: Vec<RowId>,
    /// Each class's place in the output.
    ranks: HashMap<String, usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RowId {
    pub table: usize,
    pub row: usize,
}

impl Pool {
    /// Gives every row its class, unless its label or date is missing.
    pub fn new(mut tables: Vec<Table>, reading: &mut Reading) -> Result<Self> {
        if reading.spec.variables == Variables::Union {
            unite_columns(&mut tables)?;
        } else if let Some((first, others)) = tables.split_first_mut() {
            others.iter_mut().try_for_each(|table| match_columns(table, first, reading))?;
        }
        let spec = reading.spec;
        let labelled = spec.group.is_some() || spec.sample_sheet.is_some();
        distinguish_classes(&mut tables)?;
        let mut spellings = HashMap::new();
        for table in &mut tables {
            if !table.values.is_standard_layout() {
                table.values = table.values.as_standard_layout().into_owned();
            }
            for row in &mut table.rows {
                match spec.period {
                    Some(period) => row.class = row.date.map(|date| period_label(date, period)),
                    None if labelled || table.class.is_empty() => {}
                    None => row.class = Some(table.class.clone()),
                }
                if let Some(class) = row.class.as_mut().filter(|class| !class.is_ascii()) {
                    *class = spellings
                        .entry(composed(class).into_owned())
                        .or_insert_with(|| class.clone())
                        .clone();
                }
            }
        }
        let rows_of =
            |(table, content): (usize, &Table)| (0..content.rows.len()).map(move |row| RowId { table, row });
        let order = tables.iter().enumerate().flat_map(rows_of).collect();
        let mut pool = Self { tables, order, ranks: HashMap::new() };
        pool.rank_classes(false);
        Ok(pool)
    }

    pub fn variables(&self) -> &[String] {
        &self.tables[0].variables
    }

    pub fn keep_variables(&mut self, kept: &[usize]) {
        self.tables.iter_mut().for_each(|table| table.keep_columns(kept));
    }

    pub fn row(&self, id: RowId) -> &[f64] {
        self.values(id).to_slice().expect("tables are stored row by row")
    }

    /// The rows in use.
    pub fn rows(&self) -> impl Iterator<Item = &[f64]> + Clone {
        self.order.iter().map(|&id| self.row(id))
    }

    pub fn change_rows(&mut self, change: impl Fn(&mut [f64])) {
        for id in &self.order {
            change(
                self.tables[id.table]
                    .values
                    .row_mut(id.row)
                    .into_slice()
                    .expect("tables are stored row by row"),
            );
        }
    }

    /// The row's cell in one of the spec's carried columns.
    pub fn carried(&self, id: RowId, column: usize) -> &Carried {
        self.tables[id.table].rows[id.row].carried[column]
            .as_ref()
            .expect("each was found in the data or the sample sheet")
    }

    pub fn name(&self, id: RowId) -> Option<&str> {
        self.tables[id.table].rows[id.row].name.as_deref()
    }

    pub fn values(&self, id: RowId) -> ArrayView1<'_, f64> {
        self.tables[id.table].values.row(id.row)
    }

    pub fn class(&self, id: RowId) -> Option<&str> {
        self.tables[id.table].rows[id.row].class.as_deref()
    }

    pub fn date(&self, id: RowId) -> Option<NaiveDateTime> {
        self.tables[id.table].rows[id.row].date
    }

    pub fn place(&self, id: RowId) -> String {
        self.tables[id.table].place(id.row)
    }

    /// The files, for a message about all of them.
    pub fn origin(&self) -> String {
        first_few(self.tables.iter().map(|table| &table.origin))
    }

    /// Whether the rows have dates, all but a few at most.
    pub fn is_dated(&self) -> bool {
        2 * self.order.iter().filter(|&&id| self.date(id).is_some()).count() > self.order.len()
    }

    /// Ranks the classes by their first row in use. Dropping rows later does not reorder them.
    pub fn rank_classes(&mut self, by_name: bool) {
        let mut names =
            self.order.iter().filter_map(|&id| self.class(id)).unique().map(String::from).collect_vec();
        if by_name {
            names.sort();
        }
        self.ranks = names.into_iter().zip(0..).collect();
    }

    /// The rows of each class that still has any.
    pub fn by_class(&self) -> Vec<(&str, Vec<RowId>)> {
        let classes = self.order.iter().filter_map(|&id| Some((self.class(id)?, id))).into_group_map();
        classes.into_iter().sorted_by_key(|&(name, _)| self.ranks[name]).collect()
    }

    pub fn gather(&self, rows: &[RowId]) -> Array2<f64> {
        let mut matrix = Array2::zeros((rows.len(), self.variables().len()));
        matrix.rows_mut().into_iter().zip(rows).for_each(|(mut row, &id)| row.assign(&self.values(id)));
        matrix
    }

    /// The first cell in use that passes the test: its place and its value.
    pub fn find_cell(&self, test: impl Fn(f64) -> bool) -> Option<(String, f64)> {
        self.order.iter().find_map(|&id| {
            let (variable, &value) =
                self.variables().iter().zip(self.values(id)).find(|&(_, &value)| test(value))?;
            Some((format!("{}, variable {}", self.place(id), quoted(variable)), value))
        })
    }

    pub fn check_counts(&self) -> Result<()> {
        match self.find_cell(|count| count < 0.0) {
            Some((place, count)) => Err(DataError::at(
                place,
                format!("{count} is negative, and log-entropy needs counts of words"),
            )),
            None => Ok(()),
        }
    }

    /// Class names are left out, so that renaming a class's file changes nothing.
    pub fn hash(&self, hasher: &mut Hasher) {
        self.variables().iter().for_each(|name| hasher.text(name));
        for (_, rows) in self.by_class() {
            hasher.count(rows.len());
            rows.iter().for_each(|&id| hasher.numbers(self.values(id)));
        }
    }
}
