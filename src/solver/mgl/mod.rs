//! MGL, the multiple graphical lasso: proximal Newton on the loss's quadratic model.
//!
//! Each outer iteration fixes the zero pairs that the screening test passes at the gradient,
//! minimises the model over the rest by non-monotone spectral proximal-gradient steps, and
//! searches the line to that minimiser for a positive definite point with a lower objective.

mod quadratic;

use itertools::izip;

use super::{Context, Detail, Phase, Point, Solver, Step};
use crate::linalg::{LinalgError, Stack, dot, log_det, squared_distance};
use crate::model::{BlockProblem, Loss};
use quadratic::Quadratic;

const INNER_LIMIT: u32 = 1000;
const SUFFICIENT_DECREASE: f64 = 1e-4;
const HALVINGS: i32 = 40;
/// Hidden factors leave the loss flat in some directions, where the model keeps this share of the plain
/// likelihood's curvature, or the residual if that is less.
const DAMPING: f64 = 0.1;

pub struct Mgl {
    outer: u32,
    inner: u32,
    /// Θ, always positive definite.
    precision: Stack,
    precision_norm: f64,
    loss: Loss,
    objective: f64,
    /// The relative optimality residual at Θ.
    residual: f64,
    /// wΘ⁻¹.
    inverse: Stack,
    free: Vec<bool>,
    model: Quadratic,
    /// The far end of the line search and the point tried, and scratch space between searches.
    target: Stack,
    trial: Stack,
}

impl Mgl {
    pub fn new(block: &BlockProblem, start: Option<Point>) -> Self {
        let start =
            start.filter(|start| log_det(&start.precision, &block.weights, &block.workspaces).is_some());
        let start = start.unwrap_or_else(|| Point::cold(block));
        let mut solver = Self {
            outer: start.outer,
            inner: start.inner,
            precision: start.precision,
            precision_norm: 0.0,
            loss: Loss::new(block),
            objective: 0.0,
            residual: 0.0,
            inverse: Stack::zeros(block.layout),
            free: vec![false; block.layout.tiles * block.layout.width],
            model: Quadratic::new(block),
            target: Stack::zeros(block.layout),
            trial: Stack::zeros(block.layout),
        };
        solver.rebuild_model(block);
        solver
    }

    fn rebuild_model(&mut self, block: &BlockProblem) {
        let log_det = self.loss.invert(block, &self.precision, &mut self.inverse);
        self.build_model(block, log_det.unwrap_or(f64::NAN));
    }

    /// Finds the free pairs at Θ, where the loss has moved already, and the quadratic model on them.
    fn build_model(&mut self, block: &BlockProblem, log_det: f64) {
        let (layout, inverse, covariance) = (block.layout, &self.inverse, self.loss.covariance(block));

        let data = (&mut self.target[..], &mut self.trial[..], &mut self.free[..]);
        let [distance, norm, linear] = layout.for_tiles(data, |tile, (point, nearest, free)| {
            let (precision, covariance) = (self.precision.tile(tile), covariance.tile(tile));
            for (point, theta, s, w) in izip!(&mut *point, precision, covariance, inverse.tile(tile)) {
                *point = theta - (s - w);
            }
            block.penalty.prox(tile, 1.0, point, nearest);
            free.fill(false);
            for (precision, nearest) in precision.chunks(layout.width).zip(nearest.chunks(layout.width)) {
                izip!(&mut *free, precision, nearest)
                    .for_each(|(free, &theta, &z)| *free |= theta != 0.0 || z != 0.0);
            }
            [
                squared_distance(precision, nearest),
                dot(precision, precision),
                dot(covariance, precision) + block.penalty.value(tile, precision),
            ]
        });
        self.model.rebuild(block, &self.precision, covariance, inverse, &self.free);
        self.precision_norm = norm.sqrt();
        self.objective = linear - log_det;
        self.residual = distance.sqrt() / (1.0 + self.precision_norm);
    }

    fn model_residual(&self) -> f64 {
        self.model.subgradient_norm / (1.0 + self.precision_norm)
    }

    fn gradient_step(&mut self, context: &mut Context) -> Step {
        let factors = self.loss.low_rank().map(|low_rank| (low_rank, 1.0 - self.residual.min(DAMPING)));
        let step_length = self.model.descend(factors, context);
        self.inner += 1;
        let (outer, inner, model_residual) = (self.outer + 1, self.inner, self.model_residual());
        Step::main(self.residual, Detail::Gradient { outer, inner, model_residual, step_length })
    }

    /// Moves Θ towards the target, builds the model there, and returns the share of the way.
    fn search(&mut self, block: &BlockProblem) -> f64 {
        self.model.spread(&mut self.target);
        let promised = block.layout.for_tiles(&self.target[..], |tile, target| {
            let precision = self.precision.tile(tile);
            let gradient =
                izip!(self.loss.covariance(block).tile(tile), self.inverse.tile(tile)).map(|(s, w)| s - w);
            let slope: f64 = izip!(gradient, target, precision).map(|(g, new, old)| g * (new - old)).sum();
            slope + block.penalty.value(tile, target) - block.penalty.value(tile, precision)
        });
        let resolution = 1e-13 * (self.objective.abs() + (block.layout.classes * block.layout.order) as f64);
        for length in (0..HALVINGS).map(|halvings| 0.5_f64.powi(halvings)) {
            block.layout.for_tiles(&mut self.trial[..], |tile, trial| {
                for (trial, new, old) in izip!(trial, self.target.tile(tile), self.precision.tile(tile)) {
                    *trial = length * new + (1.0 - length) * old;
                }
            });
            let Some(log_det) = self.loss.invert(block, &self.trial, &mut self.inverse) else { continue };
            let linear = block.layout.for_tiles(&self.trial[..], |tile, trial| {
                dot(self.loss.covariance(block).tile(tile), trial) + block.penalty.value(tile, trial)
            });
            if linear - log_det <= self.objective + SUFFICIENT_DECREASE * length * promised + resolution {
                std::mem::swap(&mut self.precision, &mut self.trial);
                self.build_model(block, log_det);
                return length;
            }
        }
        self.rebuild_model(block);
        0.0
    }

    fn newton_step(&mut self, block: &BlockProblem) -> Step {
        let (gradient_steps, free_pairs) = (self.inner, self.model.free_pairs() as u64);
        let step_length = self.search(block);
        (self.outer, self.inner) = (self.outer + 1, 0);
        Step::main(
            self.residual,
            Detail::ProxNewton {
                outer: self.outer,
                gradient_steps,
                free_pairs,
                step_length,
                objective: self.objective,
            },
        )
    }
}

impl Solver for Mgl {
    fn step(&mut self, context: &mut Context) -> Result<Step, LinalgError> {
        // The forcing term shrinks with the residual, which makes the outer steps superlinear.
        let wanted =
            (self.residual * self.residual.sqrt().min(0.1)).max(0.3 * context.goal.min(self.residual));
        let solved = self.model_residual() <= wanted || self.inner >= INNER_LIMIT;
        Ok(if solved { self.newton_step(context.block) } else { self.gradient_step(context) })
    }

    fn candidate(&self) -> &Stack {
        &self.precision
    }

    fn point(&self, block: &BlockProblem) -> Point {
        let mut multiplier = self.inverse.clone();
        izip!(multiplier.iter_mut(), self.loss.covariance(block).iter()).for_each(|(x, s)| *x -= s);
        Point {
            precision: self.precision.clone(),
            multiplier,
            sigma: 1.0,
            phase: Phase::Main,
            outer: self.outer,
            inner: self.inner,
        }
    }

    fn patience(&self) -> u64 {
        20 * u64::from(INNER_LIMIT)
    }
}
