//! A group's de-biased partial correlations and their variances, a tile of pairs at a time.
//!
//! With unit residuals u of scales c, and β_ij the coefficient of j in the regression of i, the estimate is
//! r_ij + β_ij c_j / c_i + β_ji c_i / c_j, where r is the residuals' correlation. Its error is that of r:
//! a sum of the scores u_i u_j − r (u_i² + u_j²) / 2 over the rows.

use std::ops::Range;

use itertools::{Itertools, izip};
use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis, s};

use super::group::{Group, NO_VARIANCE, normalize};
use super::pilot::{Pilot, Term};
use super::scan::{Area, Tile};
use crate::linalg::{dot, matmul_into, vectorized};

pub(super) struct Residuals {
    moments: Moments,
    /// For each variable, what to add to its residual correlation with later ones, in their order.
    corrections: Vec<Vec<Term>>,
    rows: f64,
    /// Turns a sum of squared scores into a variance.
    to_variance: f64,
    /// The least variance of an estimate on Fisher's scale. A pair's own is too noisy to be trusted when small.
    pub floor: f64,
}

enum Moments {
    /// Independent rows: the residuals, their squares and cubes, and each variable's sum of fourth powers.
    Rows { powers: [Array2<f64>; 3], fourth: Vec<f64> },
    /// The residuals, and each cluster's rows with its sum of squares for each variable.
    Clusters { residuals: Array2<f64>, clusters: Vec<(Range<usize>, Vec<f64>)> },
    /// The residuals' correlations.
    Gaussian(Array2<f64>),
}

impl Residuals {
    /// The floor starts as the variance of independent rows with tails like these.
    pub fn new(group: &Group, pilot: &Pilot) -> Self {
        let (rows, pieces) = (group.rows() as f64, group.pieces() as f64);
        let (moments, scales, tails) = match group {
            Group::Rows { values, .. } => {
                let (residuals, scales) = unit_residuals(values, pilot);
                let tails = mean_square_product(&residuals);
                (Moments::of(residuals, group.clusters()), scales, tails)
            }
            Group::Matrix { correlations, .. } => {
                let covariances =
                    subtract(&subtract(correlations, pilot).t().as_standard_layout().into_owned(), pilot);
                let varies = |i| correlations[(i, i)] > 0.0 && covariances[(i, i)] > NO_VARIANCE;
                let scale = |i| if varies(i) { covariances[(i, i)].sqrt() } else { 0.0 };
                let scales = (0..group.variables()).map(scale).collect_vec();
                let inverse = Array1::from_iter(
                    scales.iter().map(|&scale| if scale > 0.0 { scale.recip() } else { 0.0 }),
                );
                (Moments::Gaussian(covariances * &inverse * inverse.view().insert_axis(Axis(1))), scales, 1.0)
            }
        };
        let freedom = group.freedom();
        Self {
            moments,
            corrections: corrections(pilot, &scales),
            rows,
            to_variance: pieces / (pieces - 1.0).max(1.0) * (rows - 1.0) / (rows * rows * freedom),
            floor: tails.max(0.01) / freedom,
        }
    }

    /// Multiplies every variance.
    pub fn inflated(self, factor: f64) -> Self {
        Self { to_variance: self.to_variance * factor, floor: self.floor * factor, ..self }
    }

    pub fn variables(&self) -> usize {
        self.corrections.len()
    }

    /// Whether pairs have variances of their own, or only the floor.
    pub fn has_rows(&self) -> bool {
        !matches!(self.moments, Moments::Gaussian(_))
    }

    /// Writes the pairs of an area, row by row. `spare` is workspace.
    #[inline(always)]
    pub fn fill(&self, area: &Area, tile: &mut Tile, spare: &mut [Vec<f64>; 2]) {
        let (size, width) = (area.rows.len() * area.cols.len(), area.cols.len());
        let [r, estimates, variances] = tile.first(size);
        let [one, other] = spare.each_mut().map(|buffer| &mut buffer[..size]);
        let (mean, to_variance) = (self.rows.recip(), self.to_variance);
        match &self.moments {
            Moments::Rows { powers: [first, second, third], fourth } => {
                product(first.view(), first.view(), area, r);
                product(second.view(), second.view(), area, variances);
                product(third.view(), first.view(), area, one);
                product(first.view(), third.view(), area, other);
                let lines = izip!(
                    r.chunks_mut(width),
                    variances.chunks_mut(width),
                    one.chunks(width),
                    other.chunks(width)
                );
                for ((r, m22, m31, m13), &of_row) in lines.zip(&fourth[area.rows.clone()]) {
                    for (r, m22, m31, m13, of_col) in izip!(r, m22, m31, m13, &fourth[area.cols.clone()]) {
                        *r *= mean;
                        *m22 = to_variance
                            * (*m22 - *r * (m31 + m13) + 0.25 * *r * *r * (of_row + of_col + 2.0 * *m22));
                    }
                }
            }
            Moments::Clusters { residuals, clusters } => {
                product(residuals.view(), residuals.view(), area, r);
                r.iter_mut().for_each(|r| *r *= mean);
                variances.fill(0.0);
                for (rows, squares) in clusters {
                    let part = residuals.slice(s![.., rows.clone()]);
                    product(part, part, area, one);
                    let lines = izip!(r.chunks(width), variances.chunks_mut(width), one.chunks(width));
                    for ((r, variances, sums), &of_row) in lines.zip(&squares[area.rows.clone()]) {
                        for (r, variance, sum, of_col) in
                            izip!(r, variances, sums, &squares[area.cols.clone()])
                        {
                            *variance += to_variance * (sum - 0.5 * r * (of_row + of_col)).powi(2);
                        }
                    }
                }
            }
            Moments::Gaussian(correlations) => {
                matrix(r, area).assign(&correlations.slice(s![area.rows.clone(), area.cols.clone()]));
                variances.fill(0.0);
            }
        }
        estimates.copy_from_slice(r);
        for (line, terms) in estimates.chunks_mut(width).zip(&self.corrections[area.rows.clone()]) {
            let from = terms.partition_point(|term| term.variable < area.cols.start);
            for term in terms[from..].iter().take_while(|term| term.variable < area.cols.end) {
                line[term.variable - area.cols.start] += term.coefficient;
            }
        }
    }
}

impl Moments {
    fn of(residuals: Array2<f64>, lengths: Option<&[usize]>) -> Self {
        let Some(lengths) = lengths else {
            let squares = &residuals * &residuals;
            let (cubes, fourth) =
                (&squares * &residuals, lines(&squares).map(|line| dot(line, line)).collect());
            return Self::Rows { powers: [residuals, squares, cubes], fourth };
        };
        let mut end = 0;
        let cluster = |&length: &usize| {
            let rows = end..end + length;
            end = rows.end;
            let squares =
                lines(&residuals).map(|line| line[rows.clone()].iter().map(|value| value * value).sum());
            (rows.clone(), squares.collect())
        };
        Self::Clusters { clusters: lengths.iter().map(cluster).collect(), residuals }
    }
}

fn lines(matrix: &Array2<f64>) -> impl Iterator<Item = &[f64]> {
    matrix.as_slice().expect("it is in standard layout").chunks(matrix.ncols())
}

fn matrix<'a>(values: &'a mut [f64], area: &Area) -> ArrayViewMut2<'a, f64> {
    ArrayViewMut2::from_shape((area.rows.len(), area.cols.len()), values).expect("it has the area's size")
}

/// The area's part of `left` · `right`ᵀ.
fn product(left: ArrayView2<f64>, right: ArrayView2<f64>, area: &Area, into: &mut [f64]) {
    matmul_into(
        left.slice(s![area.rows.clone(), ..]),
        right.slice(s![area.cols.clone(), ..]).t(),
        matrix(into, area),
    );
}

/// Each variable's line less its predictors' lines.
fn subtract(values: &Array2<f64>, pilot: &Pilot) -> Array2<f64> {
    let (mut residuals, given) = (values.clone(), lines(values).collect_vec());
    vectorized(
        #[inline(always)]
        || {
            for (line, terms) in residuals.rows_mut().into_iter().zip(&pilot.0) {
                let line = line.into_slice().expect("it is in standard layout");
                for term in terms {
                    line.iter_mut()
                        .zip(given[term.variable])
                        .for_each(|(value, by)| *value -= term.coefficient * by);
                }
            }
        },
    );
    residuals
}

/// The residuals at mean square 1, and their scales. A constant variable has no residual.
fn unit_residuals(values: &Array2<f64>, pilot: &Pilot) -> (Array2<f64>, Vec<f64>) {
    let mut residuals = subtract(values, pilot);
    let scale = |(mut line, given): (ndarray::ArrayViewMut1<f64>, &[f64])| {
        if given.iter().all(|&value| value == 0.0) {
            line.fill(0.0);
        }
        normalize(line.into_slice().expect("it is in standard layout"))
    };
    let scales = residuals.rows_mut().into_iter().zip(lines(values)).map(scale).collect();
    (residuals, scales)
}

/// The mean of u_i² u_j² over all rows and pairs.
fn mean_square_product(residuals: &Array2<f64>) -> f64 {
    let (variables, rows) = residuals.dim();
    let (mut earlier, mut sums) = (vec![0.0; rows], vec![0.0; rows]);
    vectorized(
        #[inline(always)]
        || {
            for line in lines(residuals) {
                for (earlier, sum, value) in izip!(&mut earlier, &mut sums, line) {
                    *sum += value * value * *earlier;
                    *earlier += value * value;
                }
            }
        },
    );
    sums.iter().sum::<f64>() / (rows * variables * (variables - 1) / 2) as f64
}

fn corrections(pilot: &Pilot, scales: &[f64]) -> Vec<Vec<Term>> {
    let mut all = vec![Vec::new(); scales.len()];
    for (target, terms) in pilot.0.iter().enumerate().filter(|&(target, _)| scales[target] > 0.0) {
        for term in terms {
            let coefficient = term.coefficient * scales[term.variable] / scales[target];
            all[target.min(term.variable)].push(Term { variable: target.max(term.variable), coefficient });
        }
    }
    all.iter_mut().for_each(|terms| terms.sort_by_key(|term| term.variable));
    all
}
