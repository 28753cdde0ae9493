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
    /// h of each packed entry: the class mean of the Hessian's diagonal without σJ.
    diagonal: Vec<f64>,
}

impl Newton {
    pub fn new(layout: Layout) -> Self {
        Self {
            jacobian: Jacobian::new(layout),
            cg: ConjugateGradients::new(layout),
            direction: Stack::zeros(layout),
            origin: Stack::zeros(layout),
            diagonal: vec![0.0; layout.tiles * layout.width],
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
        at.log_det.derivative_diagonal(sigma, &mut self.direction, &block.workspaces);
        layout.for_tiles((&mut self.diagonal[..], &self.direction[..]), |_, (means, values)| {
            // Packing scaled all but the few diagonal entries by √2.
            let factor = sigma / (layout.classes as f64 * std::f64::consts::SQRT_2);
            means.fill(ridge);
            for class in values.chunks(layout.width) {
                means.iter_mut().zip(class).for_each(|(mean, value)| *mean += factor * value);
            }
        });
        let hessian = Hessian { block, at, jacobian: &self.jacobian, diagonal: &self.diagonal, sigma, ridge };
        let steps = self.cg.solve(&hessian, &at.gradient, tolerance, CG_LIMIT, &mut self.direction);
        context.work.products += u64::from(steps);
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
    diagonal: &'a [f64],
    sigma: f64,
    ridge: f64,
}

impl System for Hessian<'_> {
    fn multiply(&self, direction: &Stack, product: &mut Stack) {
        let block = self.block;
        block.layout.for_tiles((&mut product[..], &direction[..]), |_, (product, direction)| {
            product
                .iter_mut()
                .zip(direction)
                .for_each(|(product, direction)| *product = self.sigma * direction);
        });
        self.at.log_det.differentiate(self.sigma, product, &block.workspaces);
        block.layout.for_tiles(
            (&mut product[..], &direction[..]),
            #[inline(always)]
            |tile, (product, direction)| {
                let function = |_, eigenvalue| self.sigma * eigenvalue + self.ridge;
                self.jacobian.add_product(
                    &block.penalty,
                    &self.at.sparse,
                    tile,
                    function,
                    direction,
                    product,
                );
            },
        );
    }

    fn precondition(&self, tile: usize, residual: &[f64], result: &mut [f64]) {
        let width = self.block.layout.width;
        let diagonal = &self.diagonal[tile * width..][..width];
        let function = |offset: usize, eigenvalue: f64| (diagonal[offset] + self.sigma * eigenvalue).recip();
        result.fill(0.0);
        self.jacobian.add_product(&self.block.penalty, &self.at.sparse, tile, function, residual, result);
    }
}
