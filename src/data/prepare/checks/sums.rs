//! A variable that others determine, such as a questionnaire's total score beside its items.

use itertools::Itertools;
use ndarray::{Array1, Array2, ArrayView1, Axis};

use super::profile::{Ends, spaced};
use crate::advice::{Setting, message};
use crate::data::names::join_list;
use crate::data::note::{first_few, quoted, quoted_few};
use crate::data::prepare::pool::Pool;
use crate::data::prepare::scaling::{Moments, largest_size};
use crate::data::read::Reading;
use crate::linalg::{inverse_spd, matmul};
use crate::model::Ddof;

/// The share of a sum's variance that the rounding of it may leave unexplained.
const UNEXPLAINED: f64 = 0.01;
/// With fewer rows to spare, any variable follows from the others.
const SPARE_ROWS: usize = 10;
const MOST_SUMS: usize = 12;

/// A variable, and the weight of each variable in it.
struct Sum {
    variable: usize,
    weights: Array1<f64>,
}

pub fn warn(pool: &Pool, ends: &Ends, reading: &mut Reading) {
    let names = pool.variables();
    let complete = pool.rows().filter(|row| !row.iter().any(|value| value.is_nan())).collect_vec();
    let sample = spaced(complete.into_iter(), 2 * names.len() + 100).collect_vec();
    // The search takes p³ steps, which must be few in themselves or beside the np cells that were read.
    let is_affordable = names.len() <= 200 || names.len().pow(2) <= 20 * pool.order.len();
    let mut sums = match is_affordable && sample.len() >= names.len() + SPARE_ROWS {
        true => by_regression(&sample, ends),
        false => of_all_others(&sample, ends),
    };
    sums.retain(|sum| sum.holds(pool, ends));
    if sums.is_empty() {
        return;
    }
    sums.sort_by_key(|sum| sum.variable);
    let excluded = sums.iter().map(|sum| names[sum.variable].clone()).collect_vec();
    let excluded =
        shlex::try_quote(&join_list(&excluded).unwrap_or_default()).map(String::from).unwrap_or_default();
    reading.warn(message!(
        pool.origin(),
        ": ",
        first_few(sums.iter().map(|sum| sum.describe(names, ends))),
        "; a score beside its parts makes false negative edges between them, so give ",
        Setting::Exclude.to(crate::text::printable(&excluded))
    ));
}

/// Takes out the variable that the others explain best, for as long as they leave next to nothing of it.
/// A sum is explained better than any of its parts, because it varies more.
fn by_regression(rows: &[&[f64]], ends: &Ends) -> Vec<Sum> {
    /// Keeps an exact sum's matrix invertible.
    const RIDGE: f64 = 1e-10;
    let (count, variables) = (rows.len(), ends.lowest.len());
    let ranges = Array1::from_shape_fn(variables, |variable| range(ends, variable).max(f64::MIN_POSITIVE));
    let mut values = Array2::from_shape_fn((count, variables), |(row, variable)| {
        (rows[row][variable] - rows[0][variable]) / ranges[variable]
    });
    values -= &(values.sum_axis(Axis(0)) / count as f64);
    let products = matmul(values.t(), values.view());
    let lengths = products.diag().mapv(|squares| if squares > 0.0 { squares.sqrt() } else { 1.0 });
    let correlations = Array2::from_shape_fn(products.dim(), |(i, j)| {
        if i == j { 1.0 + RIDGE } else { products[[i, j]] / (lengths[i] * lengths[j]) }
    });
    let Some(mut inverse) = inverse_spd(&correlations) else {
        return Vec::new();
    };
    let spreads = lengths * ranges;
    let overfit = count as f64 / (count - variables) as f64;
    let mut sums = Vec::new();
    while sums.len() < MOST_SUMS {
        // Of two copies, the later is the one to go.
        let score = |variable: usize| {
            inverse[[variable, variable]] * (1.0 + 1e-4 * variable as f64 / variables as f64)
        };
        let variable = (0..variables).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0);
        let column = inverse.column(variable).to_owned();
        if column[variable] * UNEXPLAINED < overfit {
            break;
        }
        let mut weights = &column / -column[variable] * (spreads[variable] / &spreads);
        weights[variable] = 0.0;
        sums.push(Sum { variable, weights });
        inverse
            .indexed_iter_mut()
            .for_each(|((i, j), entry)| *entry -= column[i] * column[j] / column[variable]);
    }
    sums
}

/// What can be found in a few rows, or at little cost: the sum or the mean of all the other variables.
fn of_all_others(rows: &[&[f64]], ends: &Ends) -> Vec<Sum> {
    const ROWS: usize = 8;
    let variables = ends.lowest.len();
    let Some(rows) = rows.get(..ROWS).filter(|_| variables > 2) else {
        return Vec::new();
    };
    let totals = rows.iter().map(|row| row.iter().sum::<f64>()).collect_vec();
    let fits = |&(variable, weight): &(usize, f64)| {
        let miss = |(row, total): (&&[f64], &f64)| (row[variable] - weight * (total - row[variable])).abs();
        // The range over all rows would let a skewed count pass for anything.
        let (low, high) = rows.iter().map(|row| row[variable]).minmax().into_option().unwrap_or_default();
        rows.iter().zip(&totals).all(|row| miss(row) < 0.2 * (high - low))
    };
    let candidates = (0..variables).cartesian_product([1.0, 1.0 / (variables - 1) as f64]).filter(fits);
    let sum = |(variable, weight)| Sum {
        variable,
        weights: Array1::from_shape_fn(variables, |part| if part == variable { 0.0 } else { weight }),
    };
    candidates.take(2).map(sum).collect()
}

fn range(ends: &Ends, variable: usize) -> f64 {
    ends.highest[variable] - ends.lowest[variable]
}

impl Sum {
    /// Whether it misses by no more than rounding, in all rows. A close correlation misses by more.
    fn holds(&self, pool: &Pool, ends: &Ends) -> bool {
        let spread = |values: Vec<f64>| Moments::of(values.into_iter()).spread(Ddof::One);
        let miss = spread(
            pool.rows().map(|row| row[self.variable] - self.weights.dot(&ArrayView1::from(row))).collect(),
        );
        let own = spread(pool.rows().map(|row| row[self.variable]).collect());
        let rounding = self.weights.iter().enumerate().map(|(part, &weight)| {
            let weight = if part == self.variable { 1.0 } else { weight };
            (weight * last_place(pool, part)).powi(2) / 12.0
        });
        // Coarse scores of one trait come within their rounding of some weighted sum, but not of a plain one.
        let sizes = self.parts(ends).into_iter().map(|part| self.weights[part].abs()).collect_vec();
        let is_plain = sizes.iter().all(|size| *size > 0.7 * largest_size(&sizes));
        let allowed = if is_plain { UNEXPLAINED.sqrt() } else { 0.02 };
        miss < allowed * own && miss <= 2.0 * rounding.sum::<f64>().sqrt() + 1e-5 * own
    }

    /// The variables that matter to it.
    fn parts(&self, ends: &Ends) -> Vec<usize> {
        let effects =
            self.weights.iter().enumerate().map(|(part, weight)| weight * range(ends, part)).collect_vec();
        let largest = largest_size(&effects);
        effects.iter().positions(|effect| effect.abs() > 0.1 * largest).collect()
    }

    fn describe(&self, names: &[String], ends: &Ends) -> String {
        let parts = self.parts(ends);
        let all_near =
            |weight: f64| parts.iter().all(|&part| (self.weights[part] / weight - 1.0).abs() < 0.2);
        let relation = match parts.len() {
            1 => "follows from",
            _ if all_near(1.0) => "is the sum of",
            count if all_near(1.0 / count as f64) => "is the mean of",
            _ => "is a weighted sum of",
        };
        format!(
            "{} {relation} ({})",
            quoted(&names[self.variable]),
            quoted_few(parts.iter().map(|&part| &names[part]))
        )
    }
}

/// One unit in the last decimal that a variable is written with, or 0 if it has many.
fn last_place(pool: &Pool, variable: usize) -> f64 {
    let values = spaced(pool.order.iter(), 50)
        .map(|&id| pool.row(id)[variable])
        .filter(|value| !value.is_nan())
        .collect_vec();
    let divides =
        |unit: &f64| values.iter().all(|value| (value / unit - (value / unit).round()).abs() < 1e-6);
    (0..7).map(|decimals| 0.1f64.powi(decimals)).find(divides).unwrap_or(0.0)
}
