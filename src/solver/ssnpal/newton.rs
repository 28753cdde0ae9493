//! One semismooth Newton step on a subproblem: a direction by CG, then a line search.

use itertools::izip;

use super::subproblem::{Evaluation, Subproblem};
use crate::linalg::{Layout, LinalgError, Stack, dot};
use crate::model::{BlockProblem, Jacobian};
use crate::solver::Context;
use crate::solver::cg::{ConjugateGradients, System};

const CG_LIMIT: u32 = 500;
const HALVINGS: i32 = 20;
/// The paper's μ̄.
const SUFFICIENT_DECREASE: f64 = 1e-4;

pub struct Newton {
    jacobian: Jacobian,
    pub cg: ConjugateGradients,
    direction: Stack,
    /// X before the line search.
    origin: Stack,
    /// h, close to the Hessian's diagonal without σJ.
    diagonal: Stack<f32>,
    /// A direction in single precision, and the derivative of φ⁺ along it.
    rounded: Stack<f32>,
    derivative: Stack<f32>,
}

impl Newton {
    pub fn new(layout: Layout) -> Self {
        Self {
            jacobian: Jacobian::new(layout),
            cg: ConjugateGradients::new(layout),
            direction: Stack::zeros(layout),
            origin: Stack::zeros(layout),
            diagonal: Stack::zeros(layout),
            rounded: Stack::zeros(layout),
            derivative: Stack::zeros(layout),
        }
    }

    /// Solves the Newton system at `at` to `tolerance`, and returns the number of CG steps.
    pub fn find_direction(
        &mut self,
        context: &mut Context,
        subproblem: &Subproblem,
        at: &Evaluation,
        tolerance: f64,
    ) -> u32 {
        let (block, sigma) = (context.block, subproblem.sigma);
        let (layout, ridge) = (block.layout, subproblem.tau / sigma);
        self.jacobian.update(&block.penalty, sigma, &at.sparse);
        at.log_det.derivative_diagonal(sigma, &mut self.diagonal, &block.workspaces);
        // Packing scaled all but the few diagonal entries by √2.
        let factor = sigma / std::f64::consts::SQRT_2;
        layout.for_tiles(&mut self.diagonal[..], |_, diagonal| {
            diagonal.iter_mut().for_each(|h| *h = (factor * f64::from(*h) + ridge) as f32);
        });
        let mut hessian = Hessian {
            block,
            at,
            jacobian: &self.jacobian,
            diagonal: &self.diagonal,
            rounded: &mut self.rounded,
            derivative: &mut self.derivative,
            sigma,
            ridge,
        };
        let steps = self.cg.solve(&mut hessian, &at.gradient, tolerance, CG_LIMIT, &mut self.direction);
        context.operations.products += u64::from(steps);
        steps
    }

    /// Moves `at` along the direction and returns the step length: 0, with `at` as it was, if
    /// no step helps.
    pub fn search(
        &mut self,
        context: &mut Context,
        subproblem: &Subproblem,
        at: &mut Evaluation,
    ) -> Result<f64, LinalgError> {
        let (start, slope) = (at.sizes, dot(&at.gradient, &self.direction));
        let resolution = 1e-13 * start.magnitude;
        self.origin.copy_from_slice(&at.multiplier);
        for halvings in 0..=HALVINGS {
            let length = 0.5_f64.powi(halvings);
            for (x, origin, direction) in
                izip!(at.multiplier.iter_mut(), self.origin.iter(), self.direction.iter())
            {
                *x = origin + length * direction;
            }
            subproblem.evaluate(context, at)?;
            // Once rounding hides the change in value, the mean of the two slopes still gives it.
            let change = match -slope * length > resolution {
                true => at.sizes.value - start.value,
                false => length * slope.midpoint(dot(&at.gradient, &self.direction)),
            };
            if change <= SUFFICIENT_DECREASE * length * slope
                || (change <= resolution && at.sizes.gradient < 0.5 * start.gradient)
            {
                return Ok(length);
            }
        }
        at.multiplier.copy_from_slice(&self.origin);
        subproblem.evaluate(context, at)?;
        Ok(0.0)
    }
}

/// σ φ⁺′ + σJ + τ/σ, preconditioned by the inverse of h + σJ.
struct Hessian<'a> {
    block: &'a BlockProblem,
    at: &'a Evaluation,
    jacobian: &'a Jacobian,
    diagonal: &'a Stack<f32>,
    /// Single precision serves, since a Newton direction needs only a few digits.
    rounded: &'a mut Stack<f32>,
    derivative: &'a mut Stack<f32>,
    sigma: f64,
    ridge: f64,
}

impl System for Hessian<'_> {
    fn multiply(&mut self, direction: &Stack, product: &mut Stack) {
        let (block, sigma, ridge) = (self.block, self.sigma, self.ridge);
        block.layout.for_tiles(
            (&mut self.rounded[..], &direction[..]),
            #[inline(always)]
            |_, (rounded, direction)| {
                izip!(rounded, direction).for_each(|(scaled, d)| *scaled = (sigma * d) as f32)
            },
        );
        self.at.log_det.differentiate(sigma, self.rounded, self.derivative, &block.workspaces);
        block.layout.for_tiles(
            (&mut product[..], &direction[..], &self.derivative[..]),
            #[inline(always)]
            |tile, (product, direction, derivative)| {
                izip!(&mut *product, direction, derivative)
                    .for_each(|(product, d, &derivative)| *product = f64::from(derivative) + ridge * d);
                self.jacobian
                    .tile(&block.penalty, &self.at.sparse, tile)
                    .add_product(sigma, direction, product);
            },
        );
    }

    fn precondition(&self, tile: usize, residual: &[f64], result: &mut [f64]) {
        let jacobian = self.jacobian.tile(&self.block.penalty, &self.at.sparse, tile);
        jacobian.solve_shifted(self.diagonal.tile(tile), self.sigma, residual, result);
    }
}
