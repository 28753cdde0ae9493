//! The columns that describe the rows: covariates as numbers to regress on, and units as indices.

use std::collections::HashMap;

use itertools::Itertools;
use ndarray::Array2;

use super::pool::{Pool, RowId};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::fingerprint::Hasher;
use crate::data::names::folded;
use crate::data::note::{counted, quoted};
use crate::data::read::{Reading, Value};
use crate::data::spec::factor_name;

/// Each category is a dense column of the regression.
const MOST_CATEGORIES: usize = 1000;
/// Whole numbers under these names are labels, not amounts.
const CATEGORY_NAMES: [&str; 16] = [
    "batch",
    "center",
    "centre",
    "chip",
    "cohort",
    "country",
    "donor",
    "ethnicity",
    "lane",
    "plate",
    "race",
    "region",
    "run",
    "scanner",
    "site",
    "subject",
];

/// The columns to adjust for, in the spec's order.
pub struct Covariates(Vec<Covariate>);

enum Covariate {
    Amount,
    /// Each label's position.
    Category(HashMap<String, usize>),
}

impl Covariates {
    /// No row in use may lack one.
    pub fn new(pool: &Pool, reading: &mut Reading) -> Result<Self> {
        let adjust = &reading.spec.adjust;
        let covariates: Vec<_> = adjust
            .iter()
            .enumerate()
            .map(|(column, name)| Covariate::new(pool, column, name))
            .try_collect()?;
        let describe = |(covariate, name): (&Covariate, &String)| {
            let name = quoted(factor_name(name).unwrap_or(name));
            match covariate {
                Covariate::Amount => format!("{name} (a number)"),
                Covariate::Category(labels) => format!("{name} ({})", counted(labels.len(), "level")),
            }
        };
        if !adjust.is_empty() {
            reading.inform(format!(
                "adjusted within each class for {}",
                covariates.iter().zip(adjust).map(describe).join(", ")
            ));
        }
        Ok(Self(covariates))
    }

    /// A column for each amount, and an indicator for each category.
    pub fn design(&self, pool: &Pool, rows: &[RowId]) -> Array2<f64> {
        let mut design = Array2::zeros((rows.len(), self.0.iter().map(Covariate::width).sum()));
        let mut start = 0;
        for (column, covariate) in self.0.iter().enumerate() {
            for (row, cell) in rows.iter().map(|&id| pool.carried(id, column)).enumerate() {
                match (covariate, cell.value) {
                    (Covariate::Category(labels), _) => design[[row, start + labels[&cell.text]]] = 1.0,
                    (Covariate::Amount, Value::Number(amount)) => design[[row, start]] = amount,
                    (Covariate::Amount, _) => unreachable!("an amount is a number in every row in use"),
                }
            }
            start += covariate.width();
        }
        design
    }
}

impl Covariate {
    fn new(pool: &Pool, column: usize, name: &str) -> Result<Self> {
        let cell = |id: RowId| pool.carried(id, column);
        let numbers = pool.order.iter().filter_map(|&id| match cell(id).value {
            Value::Number(number) if number.is_finite() => Some(number),
            _ => None,
        });
        let numbers = numbers.collect_vec();
        let stem = folded(name);
        let stem = stem.trim_end_matches("id").trim_end_matches(['_', '.', '-']);
        let is_factor = factor_name(name).is_some()
            || (CATEGORY_NAMES.contains(&stem) && numbers.iter().all(|number| number.fract() == 0.0));
        let word = pool
            .order
            .iter()
            .find(|&&id| !matches!(cell(id).value, Value::Number(number) if number.is_finite()));
        let labels = pool.order.iter().map(|&id| cell(id).text.clone()).unique().zip(0..);
        let labels: HashMap<String, usize> = match word {
            None if !is_factor => return Ok(Self::Amount),
            Some(&id) if !is_factor && 2 * numbers.len() > pool.order.len() => {
                let (text, factor) = (quoted(&cell(id).text), format!("'factor({name})'"));
                let problem = message!(
                    "{text} is not a finite number, as most of the covariate ",
                    quoted(name),
                    " is; correct it, or give ",
                    Setting::Adjust.to(factor),
                    " if these are categories"
                );
                return Err(DataError::at(pool.place(id), problem));
            }
            _ => labels.collect(),
        };
        if labels.len() > MOST_CATEGORIES {
            let problem = message!(
                "the covariate ",
                quoted(name),
                " has over {MOST_CATEGORIES} categories; merge some, or leave it out of ",
                Setting::Adjust
            );
            return Err(DataError::at(pool.origin(), problem));
        }
        Ok(Self::Category(labels))
    }

    fn width(&self) -> usize {
        match self {
            Self::Amount => 1,
            Self::Category(labels) => labels.len(),
        }
    }
}

/// Each row's unit, numbered from 0 across the classes, if the spec names a column of them.
pub fn units(
    pool: &Pool,
    classes: &[Vec<RowId>],
    hasher: &mut Hasher,
    reading: &Reading,
) -> Result<Option<Vec<Vec<usize>>>> {
    let Some(name) = &reading.spec.unit else {
        return Ok(None);
    };
    let mut numbers: HashMap<&str, usize> = HashMap::new();
    let mut number = |&id: &RowId| {
        let cell = pool.carried(id, reading.spec.adjust.len());
        if cell.is_missing(false) {
            return Err(DataError::at(
                pool.place(id),
                format!("the unit {} is missing; fill it in", quoted(name)),
            ));
        }
        let next = numbers.len();
        Ok(*numbers.entry(&cell.text).or_insert(next))
    };
    let units: Vec<Vec<usize>> =
        classes.iter().map(|rows| rows.iter().map(&mut number).collect()).try_collect()?;
    units.iter().flatten().for_each(|&unit| hasher.count(unit));
    Ok(Some(units))
}
