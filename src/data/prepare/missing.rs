//! Rows with gaps.

use std::cmp::Reverse;

use itertools::Itertools;

use super::pool::{Pool, RowId};
use super::union::Gaps;
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::note::{counted, first_few, quoted, quoted_few};
use crate::data::read::{Reading, Value};
use crate::data::spec::{Flaw, Missing, Transform, Variables};

/// Applies the rule for missing values. A row without its class, or without a date that is needed, can never be used.
pub fn drop_incomplete(pool: &mut Pool, reading: &mut Reading) -> Result<()> {
    let spec = reading.spec;
    drop_without_covariates(pool, reading)?;
    let needs_dates = spec.period.is_some() || (spec.applies(Transform::LogReturns) && pool.is_dated());
    let lacks_label = |id| pool.class(id).is_none() || (needs_dates && pool.date(id).is_none());
    let label = if needs_dates { "class or date" } else { "class" };
    let gaps = Gaps::of(pool, spec.variables);
    let first_gap = || {
        let (id, variable) = pool.order.iter().find_map(|&id| Some((id, gaps.in_row(pool, id).next()?)))?;
        Some((format!("{}, variable {}", pool.place(id), quoted(&pool.variables()[variable])), "value"))
    };
    if spec.missing == Missing::Error {
        let unlabelled = pool.order.iter().find(|&&id| lacks_label(id)).map(|&id| (pool.place(id), label));
        if let Some((place, what)) = unlabelled.or_else(first_gap) {
            return Err(DataError::at(
                place,
                message!(
                    "the {what} is missing; fill it in, or use ",
                    Setting::Missing.to(Missing::DropRows),
                    " or pairwise"
                ),
            ));
        }
    }

    let lacks_values = |id| match spec.missing {
        Missing::Pairwise => pool.values(id).iter().all(|value| value.is_nan()),
        _ => gaps.in_row(pool, id).next().is_some(),
    };
    let (unlabelled, labelled): (Vec<RowId>, Vec<RowId>) =
        pool.order.iter().partition(|&&id| lacks_label(id));
    let (incomplete, complete): (Vec<RowId>, Vec<RowId>) = labelled.iter().partition(|&&id| lacks_values(id));
    let total = counted(pool.order.len(), "row");
    if labelled.is_empty() {
        return Err(DataError::at(
            pool.origin(),
            message!("every row lacks its {label}; check ", Setting::Group),
        ));
    }
    if let Some(&first) = unlabelled.first() {
        if labelled.iter().map(|&id| pool.class(id)).all_unique() {
            let problem =
                format!("{} of {total} lack their {label}; write it on every row", unlabelled.len());
            return Err(DataError::at(pool.place(first), problem));
        }
        reading.warn(format!(
            "dropped {} of {total} for a missing {label} (first at {})",
            unlabelled.len(),
            pool.place(first)
        ));
    }
    if let Some(&first) = incomplete.first() {
        let gaps = format!("{}; first at {}", worst_gaps(pool, &gaps, &incomplete), pool.place(first));
        let lost = emptied_classes(pool, &incomplete, &complete);
        if !lost.is_empty() && !spec.drops(Flaw::SmallClasses) {
            let lost = quoted_few(lost);
            let problem = message!(
                "missing values leave fewer than 2 rows in class {lost} ({gaps}); use ",
                Setting::Missing.to(Missing::Pairwise),
                ", or ",
                Setting::Exclude,
                " those variables"
            );
            let problem = match spec.variables {
                Variables::Same => message!(
                    problem,
                    "; if the class lacks them altogether, give ",
                    Setting::Variables.to(Variables::Union)
                ),
                Variables::Union => problem,
            };
            return Err(DataError::at(pool.origin(), problem));
        }
        let dropped = incomplete.len();
        let mut warning = message!("dropped {dropped} of {total} for missing values ({gaps})");
        if spec.missing != Missing::Pairwise {
            warning =
                message!(warning, "; ", Setting::Missing.to(Missing::Pairwise), " keeps such rows in a fit");
        }
        reading.warn(warning);
    }
    pool.order = complete;
    Ok(())
}

/// A row cannot be adjusted for what is not known, even pairwise.
fn drop_without_covariates(pool: &mut Pool, reading: &mut Reading) -> Result<()> {
    for (column, name) in reading.spec.adjust.iter().enumerate() {
        let numbers =
            pool.order.iter().filter(|&&id| matches!(pool.carried(id, column).value, Value::Number(_)));
        let among_numbers = 2 * numbers.count() > pool.order.len();
        // A row without a class is reported as that.
        let (lacking, kept): (Vec<RowId>, Vec<RowId>) = pool
            .order
            .iter()
            .partition(|&&id| pool.class(id).is_some() && pool.carried(id, column).is_missing(among_numbers));
        let Some(&first) = lacking.first() else { continue };
        let (name, place) = (quoted(name), pool.place(first));
        if reading.spec.missing == Missing::Error || kept.is_empty() {
            let problem =
                message!("the covariate {name} is missing; fill it in, or leave it out of ", Setting::Adjust);
            return Err(DataError::at(place, problem));
        }
        let total = counted(pool.order.len(), "row");
        reading.warn(format!(
            "dropped {} of {total} for a missing covariate {name} (first at {place})",
            lacking.len()
        ));
        pool.order = kept;
    }
    Ok(())
}

fn emptied_classes<'a>(pool: &'a Pool, dropped: &[RowId], kept: &[RowId]) -> Vec<&'a str> {
    let sizes = kept.iter().filter_map(|&id| pool.class(id)).counts();
    dropped
        .iter()
        .filter_map(|&id| pool.class(id))
        .unique()
        .filter(|class| sizes.get(class).is_none_or(|&size| size < 2))
        .collect()
}

/// The variables that are missing most often among these rows, with their counts.
fn worst_gaps(pool: &Pool, gaps: &Gaps, rows: &[RowId]) -> String {
    let mut counts = vec![0; pool.variables().len()];
    rows.iter().flat_map(|&id| gaps.in_row(pool, id)).for_each(|variable| counts[variable] += 1);
    let worst = pool
        .variables()
        .iter()
        .zip(counts)
        .filter(|&(_, count)| count > 0)
        .sorted_by_key(|&(_, count)| Reverse(count));
    first_few(worst.map(|(name, count)| format!("{count} in {}", quoted(name))))
}
