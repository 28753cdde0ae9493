//! Summaries of each variable that the checks share. The loops have no branches, so that they vectorise.

use itertools::{Itertools, izip};
use ndarray::ArrayView1;

use crate::data::prepare::observations::Class;
use crate::data::prepare::pool::RowId;

/// Each variable's extremes, and the next values in from them.
pub struct Ends {
    pub lowest: Vec<f64>,
    pub highest: Vec<f64>,
    pub next_lowest: Vec<f64>,
    pub next_highest: Vec<f64>,
}

impl Ends {
    pub fn of<'a>(rows: impl Iterator<Item = &'a [f64]>, variables: usize) -> Self {
        let [mut lowest, mut next_lowest] = [(); 2].map(|()| vec![f64::INFINITY; variables]);
        let [mut highest, mut next_highest] = [(); 2].map(|()| vec![f64::NEG_INFINITY; variables]);
        for row in rows {
            keep_two_least(row, &mut lowest, &mut next_lowest, |a, b| a < b);
            keep_two_least(row, &mut highest, &mut next_highest, |a, b| a > b);
        }
        Self { lowest, highest, next_lowest, next_highest }
    }
}

fn keep_two_least(row: &[f64], least: &mut [f64], next: &mut [f64], is_less: impl Fn(f64, f64) -> bool) {
    for (&value, least, next) in izip!(row, least, next) {
        let runner_up = if is_less(*least, value) { value } else { *next };
        let runner_up = if is_less(value, *least) { *least } else { runner_up };
        *next = if is_less(runner_up, *next) { runner_up } else { *next };
        *least = if is_less(value, *least) { value } else { *least };
    }
}

/// Where each variable's usual values lie in one class, whatever a few wild ones do.
pub struct Profile<'a> {
    pub class: &'a Class,
    pub ids: &'a [RowId],
    pub centres: Vec<f64>,
    /// As large as the standard deviation, for Gaussian values.
    pub scales: Vec<f64>,
    /// The variables that have the value of their centre in most rows.
    pub mostly_equal: Vec<usize>,
}

impl<'a> Profile<'a> {
    /// `None` if the class has too few rows to tell what is usual.
    pub fn of(class: &'a Class, ids: &'a [RowId]) -> Option<Self> {
        const FEWEST_ROWS: usize = 10;
        /// The mean absolute deviation is 0.80 standard deviations for Gaussian values, and 0.74 for t₅.
        const DOMINATED: f64 = 0.62;
        if ids.len() < FEWEST_ROWS {
            return None;
        }
        let [mut counts, mut centres, mut scales, mut squares] =
            [(); 4].map(|()| vec![0.0; class.rows.ncols()]);
        for row in rows_of(class) {
            for (&value, count, sum) in izip!(row, &mut counts, &mut centres) {
                *count += if value.is_nan() { 0.0 } else { 1.0 };
                *sum += or_zero(value);
            }
        }
        centres.iter_mut().zip(&counts).for_each(|(sum, count)| *sum /= count);
        for row in rows_of(class) {
            for (value, mean, sum, squares) in izip!(row, &centres, &mut scales, &mut squares) {
                let deviation = or_zero(value - mean);
                *sum += deviation.abs();
                *squares += deviation * deviation;
            }
        }
        let mut mostly_equal = Vec::new();
        for (variable, (centre, scale, squares, count)) in
            izip!(&mut centres, &mut scales, squares, counts).enumerate()
        {
            let (mean_deviation, spread) = (*scale / count, f64::sqrt(squares / count));
            *scale = 1.25 * mean_deviation;
            if mean_deviation < DOMINATED * spread {
                let (median, median_deviation) = medians(class.rows.column(variable));
                *centre = median;
                if median_deviation > 0.0 {
                    *scale = 1.48 * median_deviation;
                } else {
                    *scale = spread;
                    mostly_equal.push(variable);
                }
            }
        }
        Some(Self { class, ids, centres, scales, mostly_equal })
    }

    pub fn rows(&self) -> impl Iterator<Item = &'a [f64]> + use<'a> {
        rows_of(self.class)
    }
}

fn rows_of(class: &Class) -> impl Iterator<Item = &[f64]> {
    class.rows.as_slice().expect("a class is stored row by row").chunks_exact(class.rows.ncols())
}

pub fn or_zero(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value }
}

/// At most `most` of the items, evenly spaced.
pub fn spaced<T>(items: impl ExactSizeIterator<Item = T>, most: usize) -> impl Iterator<Item = T> {
    let step = items.len().div_ceil(most).max(1);
    items.step_by(step)
}

pub fn median(values: &mut [f64]) -> f64 {
    if values.is_empty() {
        f64::NAN
    } else {
        *values.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1
    }
}

/// The median, and the median distance from it, of a sample of the values.
fn medians(values: ArrayView1<f64>) -> (f64, f64) {
    const SAMPLE: usize = 64;
    let sample = spaced(0..values.len(), SAMPLE).map(|row| values[row]);
    let mut sample = sample.filter(|value| !value.is_nan()).collect_vec();
    let centre = median(&mut sample);
    sample.iter_mut().for_each(|value| *value = (*value - centre).abs());
    (centre, median(&mut sample))
}
