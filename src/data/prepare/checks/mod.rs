//! Warnings about data that reads well and would mislead. They change nothing.
//!
//! Each check must stay silent on clean data with tails as heavy as t₅, and all must cost little beside the reading.
//! So they pass over the cells row by row, and go down a column only when it is already suspect.

mod codes;
mod levels;
mod orientation;
mod profile;
mod sizes;
mod splits;
mod sums;
mod totals;
mod wild;

use std::collections::HashSet;

use itertools::Itertools;

use super::observations::Observations;
use super::pool::{Pool, RowId};
use crate::data::read::Reading;
use crate::data::spec::{Correlation, DataSpec, Transform};
use profile::{Ends, Profile};

/// The variables whose far values a warning has explained, so that no other reports them again.
#[derive(Default)]
pub struct Explained(HashSet<String>);

/// What the chosen transforms say about the data, and so which checks make sense.
#[derive(Default)]
struct Purpose {
    /// Sparse, skewed and driven by the documents' lengths, as everyone expects.
    words: bool,
    prices: bool,
    composition: bool,
    /// Far values can do little harm.
    tamed: bool,
}

impl Purpose {
    fn of(spec: &DataSpec) -> Self {
        let mut purpose = Self {
            tamed: matches!(spec.correlation, Correlation::Spearman | Correlation::Kendall),
            ..Self::default()
        };
        for transform in &spec.transforms {
            match transform {
                Transform::LogEntropy => purpose.words = true,
                Transform::LogReturns => purpose.prices = true,
                Transform::Clr => purpose.composition = true,
                Transform::Clip | Transform::Nonparanormal => purpose.tamed = true,
                Transform::Log | Transform::Standardize => {}
            }
        }
        purpose
    }
}

/// The checks that need the values as the file has them.
pub fn as_read(pool: &Pool, reading: &mut Reading) -> Explained {
    let purpose = Purpose::of(reading.spec);
    if purpose.words || pool.order.is_empty() {
        return Explained::default();
    }
    let ends = Ends::of(pool.rows(), pool.variables().len());
    let coded = codes::warn(pool, &ends, reading);
    if !purpose.prices {
        let is_turned = orientation::warn(pool, reading);
        if !is_turned && !purpose.composition && !totals::warn(pool, &ends, reading) {
            sums::warn(pool, &ends, reading);
        }
    }
    Explained(coded.into_iter().map(|variable| pool.variables()[variable].clone()).collect())
}

/// The checks of the chosen variables, class by class. `rows` says where in the pool each class's rows are.
pub fn as_prepared(
    observations: &Observations,
    pool: &Pool,
    rows: &[Vec<RowId>],
    mut explained: Explained,
    reading: &mut Reading,
) {
    let purpose = Purpose::of(reading.spec);
    sizes::warn_of_small_classes(observations, reading);
    if !purpose.prices {
        levels::warn_of_levels(observations, reading);
    }
    if purpose.words {
        return;
    }
    let profiles = observations
        .classes
        .iter()
        .zip(rows)
        .filter_map(|(class, ids)| Profile::of(class, ids))
        .collect_vec();
    let names = &observations.variables;
    sizes::warn_of_near_constants(&profiles, names, observations.is_standardized(), reading);
    if !purpose.tamed {
        if purpose.prices {
            splits::warn(&profiles, names, pool, &mut explained, reading);
        }
        wild::warn(&profiles, names, pool, &explained, reading);
    }
}
