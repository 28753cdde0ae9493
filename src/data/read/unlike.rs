//! Rows and variables at a table's edge that are plainly unlike the rest: codes, identifiers, lengths or totals.
//!
//! Values that are merely far out are left to the checks of the prepared data.

use std::ops::Range;

use itertools::Itertools;
use ndarray::{ArrayView1, ArrayView2, Axis, s};

use super::reading::Reading;
use super::table::Table;
use crate::advice::{Setting, message};
use crate::data::note::{first_few, quoted, quoted_few};
use crate::data::prepare::Joint;

/// How many rows or variables at each end are looked at.
const EDGE: usize = 5;
/// How many of the others they are compared with.
const SAMPLE: usize = 60;

pub fn warn(table: &Table, reading: &mut Reading) {
    let values = table.values.view();
    let origin = &table.origin;
    let rows = odd_rows(values, reading.spec.transpose);
    if let Some(&(_, sign)) = rows.first() {
        let names =
            rows.iter().map(|&(row, _)| table.rows[row].name.as_deref().filter(|_| reading.spec.transpose));
        let noun = table.row_noun;
        reading.warn(match names.collect::<Option<Vec<_>>>() {
            Some(names) => message!(
                "{origin}: the {noun} ",
                quoted_few(&names),
                " is unlike the other samples, as {sign}; if it describes the variables, give ",
                Setting::Exclude.to(quoted(names[0]))
            ),
            None => message!(
                "{origin}: {noun} ",
                first_few(rows.iter().map(|&(row, _)| table.rows[row].number)),
                " is unlike the others, as {sign}; if it holds codes and is no sample, remove it"
            ),
        });
    }
    let variables = odd_variables(values, reading.spec.transpose);
    let variables = variables
        .iter()
        .filter(|(variable, _)| !reading.spec.columns.contains(&table.variables[*variable]))
        .collect_vec();
    if let Some(&&(first, sign)) = variables.first() {
        reading.warn(message!(
            "{origin}: ",
            quoted_few(variables.iter().map(|&&(variable, _)| &table.variables[variable])),
            " is unlike the other variables, as {sign}; if it is a code, a total or a description, give ",
            Setting::Exclude.to(quoted(&table.variables[first]))
        ));
    }
}

/// The positions at the two ends, and a sample of those between.
fn split(length: usize) -> (impl Iterator<Item = usize>, Vec<usize>) {
    let edge = EDGE.min(length / 4);
    ((0..edge).chain(length - edge..length), spaced(edge..length - edge, SAMPLE))
}

fn spaced(range: Range<usize>, most: usize) -> Vec<usize> {
    let step = range.len().div_ceil(most).max(1);
    range.step_by(step).collect()
}

fn present(values: ArrayView1<'_, f64>) -> impl Iterator<Item = f64> + Clone {
    values.into_iter().copied().filter(|value| !value.is_nan())
}

/// The chance that a value is whole, judged from these and never 0.
fn chance_of_whole(values: ArrayView1<f64>) -> f64 {
    let whole = present(values).filter(|value| value.fract() == 0.0).count();
    (whole as f64 + 1.0) / (present(values).count() as f64 + 1.0)
}

fn is_whole(values: ArrayView1<f64>) -> bool {
    // Series that are indexed all start at 100.
    present(values).all(|value| value.fract() == 0.0) && !present(values).all_equal()
}

fn odd_rows(values: ArrayView2<f64>, turned: bool) -> Vec<(usize, &'static str)> {
    const BY_CHANCE: f64 = 1e-5;
    let values = values.slice(s![.., ..;values.ncols().div_ceil(200).max(1)]);
    let (edges, inner) = split(values.nrows());
    let others = values.select(Axis(0), &inner);
    let chances = others.columns().into_iter().map(chance_of_whole).collect_vec();
    // Samples of one tissue agree on which genes are high.
    let profile = others.mapv(f64::asinh).mean_axis(Axis(0)).unwrap_or_default();
    let agreement = |row: ArrayView1<f64>| correlation(row.mapv(f64::asinh).view(), profile.view());
    let all_agree = turned
        && values.ncols() >= 30
        && inner.len() >= 3
        && others.rows().into_iter().all(|row| agreement(row) > 0.8);
    let sign = |row: ArrayView1<f64>| {
        let chance: f64 = row
            .iter()
            .zip(&chances)
            .filter(|(value, _)| value.abs() > 0.0)
            .map(|(_, chance)| chance)
            .product();
        if is_whole(row) && chance < BY_CHANCE {
            Some("it holds only whole numbers where they have fractions")
        } else {
            (all_agree && agreement(row) < 0.4).then_some("it does not follow their common profile")
        }
    };
    edges.filter_map(|row| Some((row, sign(values.row(row))?))).collect()
}

fn odd_variables(values: ArrayView2<f64>, turned: bool) -> Vec<(usize, &'static str)> {
    if values.ncols() < 8 || values.nrows() < 6 {
        return Vec::new();
    }
    let values = values.slice(s![..;values.nrows().div_ceil(SAMPLE), ..]);
    let size = |variable: usize| {
        let sizes = present(values.column(variable)).map(f64::abs).sorted_by(f64::total_cmp).collect_vec();
        sizes.get(sizes.len() * 3 / 4).copied().unwrap_or(0.0)
    };
    let (edges, inner) = split(values.ncols());
    let (smallest, largest) =
        inner.iter().map(|&variable| size(variable)).minmax().into_option().unwrap_or_default();
    // Among measurements in many units nothing stands out, nor does one gene among a sample of thousands.
    let are_alike = largest < 30.0 * smallest;
    let are_all_seen = values.ncols() <= SAMPLE;
    let have_fractions = inner.iter().all(|&variable| chance_of_whole(values.column(variable)) < 0.5);
    let sign = |variable: usize| {
        let is_code = have_fractions && is_whole(values.column(variable));
        if is_code && (turned || (are_alike && size(variable) > 10.0 * largest)) {
            Some("it holds only whole numbers where they have fractions")
        } else {
            let stands_out =
                size(variable) > 50.0 * largest && (are_alike || (turned && are_all_seen && smallest > 0.0));
            stands_out.then_some("it is over 50 times as large")
        }
    };
    edges.filter_map(|variable| Some((variable, sign(variable)?))).collect()
}

fn correlation(left: ArrayView1<f64>, right: ArrayView1<f64>) -> f64 {
    let pairs = left.iter().zip(right).filter(|&(x, y)| !(x + y).is_nan());
    Joint::of(pairs.map(|(&x, &y)| (x, y))).correlation()
}
