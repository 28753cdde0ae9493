//! The rows of all tables together, with their columns matched by name.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use chrono::NaiveDateTime;
use itertools::Itertools;
use ndarray::{Array2, ArrayView1};

use crate::data::error::{DataError, Result};
use crate::data::fingerprint::Hasher;
use crate::data::names::folded;
use crate::data::note::{counted, first_few, quoted, quoted_few};
use crate::data::read::{Reading, Table, period_label};
use crate::data::spec::{Flaw, Missing, Transform};

pub struct Pool {
    /// All with the first table's variables, in its order.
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
        if let Some((first, others)) = tables.split_first_mut() {
            others
                .iter_mut()
                .try_for_each(|table| match_columns(table, first, reading))?;
        }
        let spec = reading.spec;
        let labelled = spec.group.is_some() || spec.sample_sheet.is_some();
        distinguish_classes(&mut tables)?;
        for table in &mut tables {
            for row in &mut table.rows {
                match spec.period {
                    Some(period) => row.class = row.date.map(|date| period_label(date, period)),
                    None if labelled || table.class.is_empty() => {}
                    None => row.class = Some(table.class.clone()),
                }
            }
        }
        let rows_of = |(table, content): (usize, &Table)| {
            (0..content.rows.len()).map(move |row| RowId { table, row })
        };
        let order = tables.iter().enumerate().flat_map(rows_of).collect();
        let mut pool = Self {
            tables,
            order,
            ranks: HashMap::new(),
        };
        pool.rank_classes(false);
        Ok(pool)
    }

    pub fn variables(&self) -> &[String] {
        &self.tables[0].variables
    }

    pub fn into_variables(mut self) -> Vec<String> {
        self.tables.swap_remove(0).variables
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
        2 * self
            .order
            .iter()
            .filter(|&&id| self.date(id).is_some())
            .count()
            > self.order.len()
    }

    /// Ranks the classes by their first row in use. Dropping rows later does not reorder them.
    pub fn rank_classes(&mut self, by_name: bool) {
        let mut names = self
            .order
            .iter()
            .filter_map(|&id| self.class(id))
            .unique()
            .map(String::from)
            .collect_vec();
        if by_name {
            names.sort();
        }
        self.ranks = names.into_iter().zip(0..).collect();
    }

    /// The rows of each class that still has any.
    pub fn by_class(&self) -> Vec<(&str, Vec<RowId>)> {
        let classes = self
            .order
            .iter()
            .filter_map(|&id| Some((self.class(id)?, id)))
            .into_group_map();
        classes
            .into_iter()
            .sorted_by_key(|&(name, _)| self.ranks[name])
            .collect()
    }

    pub fn gather(&self, rows: &[RowId]) -> Array2<f64> {
        let mut matrix = Array2::zeros((rows.len(), self.variables().len()));
        matrix
            .rows_mut()
            .into_iter()
            .zip(rows)
            .for_each(|(mut row, &id)| row.assign(&self.values(id)));
        matrix
    }

    /// The first cell in use that passes the test: its place and its value.
    pub fn find_cell(&self, test: impl Fn(f64) -> bool) -> Option<(String, f64)> {
        self.order.iter().find_map(|&id| {
            let (variable, &value) = self
                .variables()
                .iter()
                .zip(self.values(id))
                .find(|&(_, &value)| test(value))?;
            Some((
                format!("{}, variable {}", self.place(id), quoted(variable)),
                value,
            ))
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

    /// Applies `--missing`. A row without its class, or without a date that is needed, can never be used.
    pub fn drop_incomplete(&mut self, reading: &mut Reading) -> Result<()> {
        let spec = reading.spec;
        let needs_dates =
            spec.period.is_some() || (spec.applies(Transform::LogReturns) && self.is_dated());
        let lacks_label = |id| self.class(id).is_none() || (needs_dates && self.date(id).is_none());
        let label = if needs_dates {
            "class or date"
        } else {
            "class"
        };
        if spec.missing == Missing::Error {
            let unlabelled = self
                .order
                .iter()
                .find(|&&id| lacks_label(id))
                .map(|&id| (self.place(id), label));
            if let Some((place, what)) = unlabelled.or_else(|| {
                self.find_cell(f64::is_nan)
                    .map(|(place, _)| (place, "value"))
            }) {
                return Err(DataError::at(
                    place,
                    format!(
                        "the {what} is missing; fill it in, or use --missing drop-rows or pairwise"
                    ),
                ));
            }
        }

        let lacks_values = |id| match spec.missing {
            Missing::Pairwise => self.values(id).iter().all(|value| value.is_nan()),
            _ => self.values(id).iter().any(|value| value.is_nan()),
        };
        let (unlabelled, labelled): (Vec<RowId>, Vec<RowId>) =
            self.order.iter().partition(|&&id| lacks_label(id));
        let (incomplete, complete): (Vec<RowId>, Vec<RowId>) =
            labelled.iter().partition(|&&id| lacks_values(id));
        let total = counted(self.order.len(), "row");
        if labelled.is_empty() {
            return Err(DataError::at(
                self.origin(),
                format!("every row lacks its {label}; check --group"),
            ));
        }
        if let Some(&first) = unlabelled.first() {
            reading.warn(format!(
                "dropped {} of {total} for a missing {label} (first at {})",
                unlabelled.len(),
                self.place(first)
            ));
        }
        if let Some(&first) = incomplete.first() {
            let gaps = format!(
                "{}; first at {}",
                self.worst_gaps(&incomplete),
                self.place(first)
            );
            let lost = self.emptied_classes(&incomplete, &complete);
            if !lost.is_empty() && !spec.drops(Flaw::SmallClasses) {
                let problem = format!(
                    "missing values leave fewer than 2 rows in class {} ({gaps}); use --missing pairwise, or --exclude those variables",
                    quoted_few(lost)
                );
                return Err(DataError::at(self.origin(), problem));
            }
            let hint = if spec.missing == Missing::Pairwise {
                ""
            } else {
                "; --missing pairwise keeps such rows"
            };
            reading.warn(format!(
                "dropped {} of {total} for missing values ({gaps}){hint}",
                incomplete.len()
            ));
        }
        self.order = complete;
        Ok(())
    }

    fn emptied_classes(&self, dropped: &[RowId], kept: &[RowId]) -> Vec<&str> {
        let sizes = kept.iter().filter_map(|&id| self.class(id)).counts();
        dropped
            .iter()
            .filter_map(|&id| self.class(id))
            .unique()
            .filter(|class| sizes.get(class).is_none_or(|&size| size < 2))
            .collect()
    }

    /// The variables that are missing most often among these rows, with their counts.
    fn worst_gaps(&self, rows: &[RowId]) -> String {
        let mut gaps = vec![0; self.variables().len()];
        for &id in rows {
            gaps.iter_mut()
                .zip(self.values(id))
                .for_each(|(count, value)| *count += usize::from(value.is_nan()));
        }
        let worst = self
            .variables()
            .iter()
            .zip(gaps)
            .filter(|&(_, count)| count > 0)
            .sorted_by_key(|&(_, count)| Reverse(count));
        first_few(worst.map(|(name, count)| format!("{count} in {}", quoted(name))))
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

fn match_columns(table: &mut Table, first: &Table, reading: &mut Reading) -> Result<()> {
    if table.variables == first.variables {
        return Ok(());
    }
    let mut unclaimed: HashMap<&str, usize> = table
        .variables
        .iter()
        .map(String::as_str)
        .zip(0..)
        .collect();
    let mut columns = first
        .variables
        .iter()
        .map(|name| unclaimed.remove(name.as_str()))
        .collect_vec();
    let loosely = unclaimed
        .into_iter()
        .map(|(name, column)| (folded(name), column))
        .into_group_map();
    for (column, name) in columns
        .iter_mut()
        .zip(&first.variables)
        .filter(|(column, _)| column.is_none())
    {
        *column = loosely
            .get(&folded(name))
            .and_then(|found| found.iter().copied().exactly_one().ok());
    }
    let found: HashSet<usize> = columns.iter().flatten().copied().collect();
    let absent = first
        .variables
        .iter()
        .zip(&columns)
        .filter(|(_, column)| column.is_none())
        .map(|(name, _)| name)
        .collect_vec();
    let extra = table
        .variables
        .iter()
        .enumerate()
        .filter(|(column, _)| !found.contains(column))
        .map(|(_, name)| name)
        .collect_vec();
    if found.len() != first.variables.len() || !extra.is_empty() {
        let differences = [("lacks", absent), ("adds", extra)]
            .into_iter()
            .filter(|(_, names)| !names.is_empty());
        let problem = format!(
            "its variables differ from those of {}: it {}; keep the shared ones with --columns or --exclude",
            first.origin,
            differences
                .map(|(verb, names)| format!("{verb} {}", quoted_few(names)))
                .join(" and ")
        );
        return Err(DataError::at(&table.origin, problem));
    }
    table.keep_columns(&columns.into_iter().flatten().collect_vec());
    table.variables.clone_from(&first.variables);
    reading.inform(format!(
        "{}: matched the columns to those of {} by name",
        table.origin, first.origin
    ));
    Ok(())
}

/// `a/data.csv` and `b/data.csv` are two classes, so they go by their full names.
fn distinguish_classes(tables: &mut [Table]) -> Result<()> {
    if let Some(origin) = tables.iter().map(|table| &table.origin).duplicates().next() {
        return Err(DataError::at(
            origin,
            "this is named twice; name each file once",
        ));
    }
    let shared = tables.iter().map(|table| table.class.clone()).counts();
    for table in tables.iter_mut().filter(|table| shared[&table.class] > 1) {
        table.class.clone_from(&table.origin);
    }
    Ok(())
}
