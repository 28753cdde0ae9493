//! What is done to counts and intensities before they are sorted into classes.

use itertools::Itertools;

use super::pool::{Pool, RowId};
use super::variables::drop_where;
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::note::{counted, quoted_few};
use crate::data::read::Reading;
use crate::data::spec::Flaw;
use crate::text::significant;

/// Keeps the variables that are neither zero nor missing in at least this share of all rows.
pub fn keep_prevalent(pool: &mut Pool, share: f64, reading: &mut Reading) -> Result<()> {
    let mut present = vec![0; pool.variables().len()];
    for row in pool.rows() {
        present.iter_mut().zip(row).for_each(|(count, value)| *count += usize::from(value.abs() > 0.0));
    }
    let rows = pool.order.len();
    // The nudge keeps 0.07 × 100 from rounding up to 8.
    let fewest = (share * rows as f64 - 1e-9).ceil() as usize;
    let kept = present.iter().positions(|&count| count >= fewest).collect_vec();
    let (rule, all) =
        (format!("present in at least {fewest} of the {rows} rows"), counted(present.len(), "variable"));
    if kept.is_empty() {
        let best = significant(present.iter().max().map_or(0.0, |&most| most as f64) / rows as f64, 2);
        let problem = message!("no variable is {rule}; lower ", Setting::MinPrevalence, " to below {best}");
        return Err(DataError::at(pool.origin(), problem));
    }
    reading.inform(format!("kept {} of {all}: those {rule}", kept.len()));
    pool.keep_variables(&kept);
    Ok(())
}

/// log(1 + x).
pub fn take_logs(pool: &mut Pool) -> Result<()> {
    refuse_cells(pool, |value| value <= -1.0, "is −1 or less, so log(1 + x) does not exist")?;
    pool.change_rows(|row| row.iter_mut().for_each(|value| *value = value.ln_1p()));
    Ok(())
}

/// The centred log-ratio: each row's logarithms, less their mean.
pub fn take_log_ratios(pool: &mut Pool, reading: &mut Reading) -> Result<()> {
    refuse_cells(pool, |count| count < 0.0, "is negative, and clr needs counts or shares")?;
    handle_constants(pool, reading)?;
    if pool.variables().len() < 2 {
        return Err(DataError::at(
            pool.origin(),
            "clr compares the variables of a row, and there is only one",
        ));
    }
    // Adding 1 to a share would swamp it.
    let shares = holds_shares(pool);
    if shares {
        reading.inform("the values are shares, so clr added nothing to them, and took a zero as half of its row's smallest share");
    }
    pool.change_rows(|row| {
        let smallest = row.iter().copied().filter(|&share| share > 0.0).reduce(f64::min).unwrap_or(1.0);
        for value in row.iter_mut() {
            *value = match shares {
                true if *value == 0.0 => (smallest / 2.0).ln(),
                true => value.ln(),
                false => value.ln_1p(),
            };
        }
        let present = row.iter().filter(|value| !value.is_nan());
        let mean = present.clone().sum::<f64>() / present.count() as f64;
        row.iter_mut().for_each(|value| *value -= mean);
    });
    Ok(())
}

/// Proportions or percentages, perhaps of more parts than are left.
fn holds_shares(pool: &Pool) -> bool {
    let totals = pool.rows().map(|row| row.iter().filter(|value| !value.is_nan()).sum::<f64>());
    let mut totals = totals.sorted_by(f64::total_cmp);
    let (median, largest) = (totals.as_slice()[totals.len() / 2], totals.next_back().unwrap_or(0.0));
    let has_fractions = pool.rows().flatten().any(|value| value.fract() > 0.0);
    has_fractions && (largest <= 1.05 || (largest <= 105.0 && median >= 80.0))
}

/// After clr, a variable that was constant in a class would pass for one that varies.
fn handle_constants(pool: &mut Pool, reading: &mut Reading) -> Result<()> {
    let classes =
        pool.by_class().into_iter().map(|(_, rows)| rows).filter(|rows| rows.len() > 1).collect_vec();
    let rule = reading.spec.variables;
    let is_constant = |variable: usize| {
        let values = |rows: &Vec<RowId>| {
            rows.iter().map(|&id| pool.row(id)[variable]).filter(|value| !value.is_nan()).all_equal()
        };
        rule.is_unusable(classes.iter().map(values))
    };
    let mut kept = (0..pool.variables().len()).collect_vec();
    if reading.spec.drops(Flaw::Constant) {
        drop_where(pool.variables(), &mut kept, is_constant, reading)?;
        pool.keep_variables(&kept);
        return Ok(());
    }
    let constants = kept.into_iter().filter(|&variable| is_constant(variable)).collect_vec();
    if !constants.is_empty() {
        let names = quoted_few(constants.iter().map(|&variable| &pool.variables()[variable]));
        reading.warn(message!(
            "some class has no variation in {names}, which after clr would only mirror the rows' means there; raise ",
            Setting::MinPrevalence, ", or give ", Setting::Drop.to(Flaw::Constant)
        ));
    }
    Ok(())
}

fn refuse_cells(pool: &Pool, is_wrong: fn(f64) -> bool, why: &str) -> Result<()> {
    let Some((place, value)) = pool.find_cell(is_wrong) else {
        return Ok(());
    };
    let problem = message!(
        "{value} {why}; if it marks a missing value, give ",
        Setting::Na.to(value),
        ", and if the values are logarithms already, leave the transform out"
    );
    Err(DataError::at(place, problem))
}
