//! Long tables, which have a line per sample and variable.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::columns::Role;
use super::frame::Frame;
use super::number::{is_missing_label, is_numeric};
use super::reading::Reading;
use super::selection::find_column;
use super::titles::names_an_identifier;
use crate::advice::{Remedy, Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::names::{NameIndex, composed};
use crate::data::note::{counted, quoted, quoted_few};
use crate::data::spec::Pivot;

/// The wide table that a long one stands for, in the long one's rows and columns.
pub struct Widened {
    pub variables: Vec<String>,
    /// The columns that are the same on all of a sample's rows. They come before the variables.
    pub kept: Vec<usize>,
    pub values: usize,
    /// Of each sample.
    pub first_rows: Vec<usize>,
    /// For each sample, the row of each variable.
    rows: Vec<Option<u32>>,
}

/// Rows numbered so that equal ones, and only those, share a number. The numbers come in order of first use.
struct Codes {
    of_row: Vec<u32>,
    count: usize,
}

impl Codes {
    fn of<T: Eq + std::hash::Hash>(cells: impl Iterator<Item = T>) -> Self {
        let mut numbers = HashMap::new();
        let number = |cell| {
            let next = numbers.len() as u32;
            *numbers.entry(cell).or_insert(next)
        };
        Self { of_row: cells.map(number).collect(), count: numbers.len() }
    }

    fn with(&self, other: &Self) -> Self {
        Self::of(self.of_row.iter().zip(&other.of_row))
    }

    fn first_rows(&self) -> Vec<usize> {
        let mut firsts = Vec::with_capacity(self.count);
        for (row, &code) in self.of_row.iter().enumerate() {
            if code as usize == firsts.len() {
                firsts.push(row);
            }
        }
        firsts
    }
}

impl Widened {
    pub fn new(long: &Frame, pivot: &Pivot, reading: &mut Reading) -> Result<Self> {
        let origin = &long.sheet.origin;
        let index = NameIndex::new(&long.names);
        let find = |name| find_column(long, &index, Setting::Pivot, name);
        let (names, values) = (find(&pivot.names)?, find(&pivot.values)?);
        if names == values {
            return Err(DataError::at(origin, message!(Setting::Pivot, " needs two different columns")));
        }
        // "NA" may be a ticker, or sodium.
        if let Some(row) = long.column(names).position(str::is_empty) {
            return Err(DataError::at(
                long.place(row, names),
                "the variable's name is missing; fill it in, or remove the line",
            ));
        }
        let variables = Codes::of(long.column(names).map(composed));
        let others = (0..long.names.len()).filter(|&column| column != names && column != values);
        let others =
            others.map(|column| (column, Codes::of(long.column(column).map(composed)))).collect_vec();
        let (samples, keys) = find_samples(long, &others, &variables, reading)?;
        limits::check_table(samples.count, variables.count, origin)?;

        let mut rows = vec![None; samples.count * variables.count];
        for (row, (&sample, &variable)) in samples.of_row.iter().zip(&variables.of_row).enumerate() {
            if let Some(earlier) =
                rows[sample as usize * variables.count + variable as usize].replace(row as u32)
            {
                let (name, noun, earlier) =
                    (quoted(long.label(row, names)), long.row_noun(), long.row_number(earlier as usize));
                let problem = format!(
                    "{name} has a value for this sample on {noun} {earlier} too; remove one, or add a column that tells their samples apart"
                );
                return Err(DataError::at(long.place(row, values), problem));
            }
        }
        let is_kept = |(_, codes): &&(usize, Codes)| samples.with(codes).count == samples.count;
        let kept = others.iter().filter(is_kept).map(|&(column, _)| column).collect_vec();
        let titles = |columns: &[usize]| quoted_few(columns.iter().map(|&column| &long.names[column]));
        let mut note = format!(
            "{origin}: made a row of each {} from {}",
            titles(&keys),
            counted(long.row_count(), long.row_noun())
        );
        let varying =
            others.iter().map(|&(column, _)| column).filter(|column| !kept.contains(column)).collect_vec();
        if !varying.is_empty() {
            note += &format!(", and set aside {} (not the same throughout a sample)", titles(&varying));
        }
        reading.inform(note);
        Ok(Self {
            variables: variables
                .first_rows()
                .into_iter()
                .map(|row| long.label(row, names).to_owned())
                .collect(),
            kept,
            values,
            first_rows: samples.first_rows(),
            rows,
        })
    }

    /// The long table's row and column for a cell of the wide one, if it has such a cell.
    pub fn source(&self, row: usize, column: usize) -> Option<(usize, usize)> {
        match column.checked_sub(self.kept.len()) {
            None => Some((self.first_rows[row], self.kept[column])),
            Some(variable) => Some((self.rows[row * self.variables.len() + variable]? as usize, self.values)),
        }
    }
}

/// Each row's sample, and the columns that tell: those that settings name, then the fewest that leave
/// no sample with two values of one variable.
fn find_samples(
    long: &Frame,
    others: &[(usize, Codes)],
    variables: &Codes,
    reading: &Reading,
) -> Result<(Codes, Vec<usize>)> {
    let (spec, rows) = (reading.spec, long.row_count());
    let index = NameIndex::new(&long.names);
    let named = [&spec.group, &spec.dialect.date_column, &spec.unit].into_iter().flatten();
    let named: HashSet<usize> = named.filter_map(|name| index.find(name).ok()).collect();
    let (mut samples, mut keys) = (Codes::of((0..rows).map(|_| ())), Vec::new());
    for (column, codes) in others.iter().filter(|(column, _)| named.contains(column)) {
        samples = samples.with(codes);
        keys.push(*column);
    }
    let mut distinct = samples.with(variables).count;
    while distinct < rows {
        let trials = others.iter().map(|(column, codes)| (*column, samples.with(codes)));
        // A row counter or a further measurement would make a sample of nearly every line.
        let trials = trials.filter(|(_, finer)| 3 * finer.count <= 2 * rows || variables.count == 1);
        let trials = trials.map(|(column, finer)| (finer.with(variables).count, column, finer));
        let is_measured = |column| {
            long.column(column).take(20).all(is_numeric) && !names_an_identifier(&long.names[column])
        };
        let best = trials
            .filter(|trial| trial.0 > distinct)
            .min_by_key(|(count, column, finer)| (rows - count, finer.count, is_measured(*column)));
        let Some((count, column, finer)) = best else { break };
        (distinct, samples) = (count, finer);
        keys.push(column);
    }
    if keys.is_empty() {
        let problem = "no column says which lines belong to one sample; add one, such as a date or a subject";
        return Err(DataError::at(&long.sheet.origin, problem));
    }
    Ok((samples, keys))
}

/// With one variable the load fails, and its error gives the advice.
pub fn suggest_pivot(
    frame: &Frame,
    roles: &[Role],
    variables: &[usize],
    group: Option<usize>,
    reading: &mut Reading,
) {
    let spec = reading.spec;
    if spec.dialect.pivot.is_some() || spec.transpose || spec.covariance || spec.unit.is_some() {
        return;
    }
    let Some(remedy) = likely_pivot(frame, roles, variables, group) else { return };
    if variables.len() == 1 {
        reading.likely_pivot = Some(remedy);
    } else {
        let origin = &frame.sheet.origin;
        reading.warn(message!("{origin}: each date has several rows, as in a long table; to make a variable of each name, give ", remedy));
    }
}

/// If the frame is a long table, how to widen it: some column names the variables, and each comes once per date or identifier.
fn likely_pivot(frame: &Frame, roles: &[Role], variables: &[usize], group: Option<usize>) -> Option<Remedy> {
    const ROWS_SAMPLED: usize = 20_000;
    const MOST_VARIABLES: usize = 10;
    let is_label = |&column: &usize| {
        matches!(roles[column], Role::Text | Role::Identifier | Role::Dates) && Some(column) != group
    };
    let labels = (0..roles.len()).filter(is_label).take(6).collect_vec();
    if variables.len() > MOST_VARIABLES || labels.is_empty() {
        return None;
    }
    let rows = frame.row_count().min(ROWS_SAMPLED);
    let codes =
        labels.iter().map(|&column| Codes::of(frame.column(column).take(rows).map(composed))).collect_vec();
    let repeats = |position: usize| {
        (2..=rows / 2).contains(&codes[position].count) && !is_missing_label(frame.cell(0, labels[position]))
    };
    let crosses = |names: usize| {
        let is_key = |key: usize| variables.len() == 1 || roles[labels[key]] == Role::Dates;
        (0..labels.len()).any(|key| {
            key != names && is_key(key) && repeats(key) && codes[key].with(&codes[names]).count == rows
        })
    };
    // The names of the variables tend to stand just before the values.
    let candidates = (0..labels.len())
        .rev()
        .filter(|&position| roles[labels[position]] != Role::Dates && repeats(position));
    let candidates =
        candidates.sorted_by_key(|&position| roles[labels[position]] != Role::Text).collect_vec();
    let names = candidates
        .iter()
        .find(|&&names| crosses(names))
        .or(candidates.first().filter(|_| variables.len() == 1))?;
    let is_close = |column: &&usize| frame.names[**column].to_lowercase().contains("close");
    let values = variables.iter().rfind(is_close).or(variables.last())?;
    Some(
        Setting::Pivot
            .to(Pivot { names: frame.names[labels[*names]].clone(), values: frame.names[*values].clone() }),
    )
}
