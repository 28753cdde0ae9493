//! The pilot: a lasso regression of each variable on the others.
//!
//! The tests need only its residuals, and are insensitive to its errors to first order. One regression
//! at a time needs no dense inverse, so thousands of variables in one block cost seconds.

use ndarray::Array2;
use rayon::prelude::*;

use super::group::Group;
use crate::linalg::vectorized;

const TOLERANCE: f64 = 1e-5;
const MAX_ROUNDS: usize = 50;
const MAX_SWEEPS: usize = 200;
/// Keeps a penalty on a variable that the others determine.
const LEAST_RESIDUAL: f64 = 0.1;
/// The share of the penalty that relaxing keeps, so that collinear predictors leave a residual.
const RELAXED: f64 = 0.1;

/// A predictor and its coefficient.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub variable: usize,
    pub coefficient: f64,
}

/// For each variable, its predictors in order.
#[derive(Clone, Debug)]
pub(super) struct Pilot(pub Vec<Vec<Term>>);

/// What the penalty does to the predictors that it lets in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shrinkage {
    /// It shrinks them, which makes the tests of differences more sensitive.
    Full,
    /// It all but lets them go, which makes the estimates less biased.
    Relaxed,
}

impl Pilot {
    /// No variable has a predictor.
    pub fn empty(variables: usize) -> Self {
        Self(vec![Vec::new(); variables])
    }

    /// The regressions in `group`, with a penalty on the distance from these ones. `noise` is the
    /// variance of a correlation there, and sets the penalty at which chance alone moves next to nothing.
    pub fn moved_to(&self, group: &Group, noise: f64, shrinkage: Shrinkage) -> Self {
        let correlations = group.correlations();
        let penalty = (2.0 * (self.0.len() as f64).ln() * noise).sqrt();
        let regress = |(target, anchor): (usize, &Vec<Term>)| {
            let mut lasso = Lasso::new(&correlations, target, anchor);
            lasso.solve(penalty);
            if shrinkage == Shrinkage::Relaxed {
                lasso.descend(&lasso.moved(), RELAXED * penalty * lasso.residual());
            }
            lasso.terms()
        };
        Self(self.0.par_iter().enumerate().map(regress).collect())
    }
}

/// One scaled lasso by coordinate descent: the penalty is in units of the residual's spread.
struct Lasso<'a> {
    correlations: &'a Array2<f64>,
    target: usize,
    anchor: Vec<f64>,
    /// The coefficients less the anchor's.
    shifts: Vec<f64>,
    /// Each variable's covariance with the residual.
    gradient: Vec<f64>,
}

impl<'a> Lasso<'a> {
    fn new(correlations: &'a Array2<f64>, target: usize, anchor: &[Term]) -> Self {
        let zeros = vec![0.0; correlations.nrows()];
        let gradient = correlations.row(target).to_vec();
        let mut lasso = Self { correlations, target, anchor: zeros.clone(), shifts: zeros, gradient };
        for term in anchor {
            lasso.anchor[term.variable] = term.coefficient;
            lasso.explain(term.variable, term.coefficient);
        }
        lasso
    }

    fn solve(&mut self, penalty: f64) {
        for _ in 0..MAX_ROUNDS {
            let threshold = penalty * self.residual();
            let is_active = |&variable: &usize| {
                variable != self.target
                    && (self.shifts[variable] != 0.0 || self.gradient[variable].abs() > threshold)
            };
            let active: Vec<usize> = (0..self.shifts.len()).filter(is_active).collect();
            if self.descend(&active, threshold) < TOLERANCE {
                break;
            }
        }
    }

    /// Minimises over the `active` coefficients, and returns the largest change.
    fn descend(&mut self, active: &[usize], threshold: f64) -> f64 {
        let gather = |values: &[f64]| active.iter().map(|&variable| values[variable]).collect::<Vec<_>>();
        let (mut shifts, mut gradient) = (gather(&self.shifts), gather(&self.gradient));
        for _ in 0..MAX_SWEEPS {
            let mut largest = 0f64;
            for (place, &variable) in active.iter().enumerate() {
                let free = shifts[place] + gradient[place];
                let shift = free.signum() * (free.abs() - threshold).max(0.0);
                let step = shift - std::mem::replace(&mut shifts[place], shift);
                if step != 0.0 {
                    let line = self.line(variable);
                    gradient.iter_mut().zip(active).for_each(|(slope, &other)| *slope -= step * line[other]);
                    largest = largest.max(step.abs());
                }
            }
            if largest < TOLERANCE {
                break;
            }
        }
        let mut largest = 0f64;
        for (&variable, shift) in active.iter().zip(shifts) {
            let step = shift - std::mem::replace(&mut self.shifts[variable], shift);
            if step != 0.0 {
                self.explain(variable, step);
                largest = largest.max(step.abs());
            }
        }
        largest
    }

    /// Takes `coefficient` times a variable out of the residual.
    fn explain(&mut self, variable: usize, coefficient: f64) {
        let line = self.line(variable);
        vectorized(
            #[inline(always)]
            || self.gradient.iter_mut().zip(line).for_each(|(slope, value)| *slope -= coefficient * value),
        );
    }

    fn line(&self, variable: usize) -> &'a [f64] {
        self.correlations.row(variable).to_slice().expect("it is in standard layout")
    }

    /// The residual's standard deviation.
    fn residual(&self) -> f64 {
        let dot = |coefficients: &[f64]| crate::linalg::dot(coefficients, &self.gradient);
        (self.gradient[self.target] - dot(&self.anchor) - dot(&self.shifts))
            .max(0.0)
            .sqrt()
            .max(LEAST_RESIDUAL)
    }

    fn moved(&self) -> Vec<usize> {
        (0..self.shifts.len()).filter(|&variable| self.shifts[variable] != 0.0).collect()
    }

    fn terms(&self) -> Vec<Term> {
        let coefficients = self.anchor.iter().zip(&self.shifts).map(|(anchor, shift)| anchor + shift);
        let terms = coefficients.enumerate().map(|(variable, coefficient)| Term { variable, coefficient });
        terms.filter(|term| term.coefficient != 0.0).collect()
    }
}
