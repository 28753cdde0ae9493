//! MGL, the multiple graphical lasso: proximal Newton on the loss's quadratic model.
//!
//! Each outer iteration fixes the zero pairs that the screening test passes at the gradient,
//! minimises the model over the rest by non-monotone spectral proximal-gradient steps, and
//! searches the line to that minimiser for a positive definite point with a lower objective.

use itertools::izip;

use super::{Context, Detail, Phase, Point, Solver, Step};
use crate::linalg::{LinalgError, RestrictedHessian, Stack, Sums, dot, invert, log_det, squared_distance};
use crate::model::BlockProblem;

const INNER_LIMIT: u32 = 1000;
/// How many past values a gradient step may rise above.
const LOOK_BACK: usize = 10;
const SHORT_STEPS: usize = 5;
const SUFFICIENT_DECREASE: f64 = 1e-4;
const HALVINGS: i32 = 40;

pub struct Mgl {
    outer: u32,
    inner: u32,
    /// Θ, always positive definite.
    precision: Stack,
    precision_norm: f64,
    objective: f64,
    /// The relative optimality residual at Θ.
    residual: f64,
    /// The loss's gradient at Θ, zero on fixed pairs.
    gradient: Stack,
    hessian: RestrictedHessian,
    free: Vec<bool>,
    /// √(Wᵢᵢ Wⱼⱼ): gradient steps are taken in variables where the Hessian's diagonal is near 1.
    scales: Stack<f32>,
    factors: Vec<f32>,
    /// The inner iterate, and the model's gradient there.
    target: Stack,
    target_gradient: Stack,
    model_residual: f64,
    /// How far the model's value at the last few inner iterates lies above the current one.
    slack: [f64; LOOK_BACK],
    step_length: f64,
    short_steps: [f64; SHORT_STEPS],
    trial: Stack,
    work: Stack,
}

/// Squared sizes of a trial move s with Hessian product y, in the scaled variables.
struct Move {
    /// ‖s‖².
    moved: f64,
    /// ⟨s, y⟩.
    curvature: f64,
    /// ‖y‖².
    product: f64,
    /// Of the model's subgradient after the move, not scaled.
    subgradient: f64,
}

impl Mgl {
    pub fn new(block: &BlockProblem, start: Option<Point>) -> Self {
        let start =
            start.filter(|start| log_det(&start.precision, &block.weights, &block.workspaces).is_some());
        let start = start.unwrap_or_else(|| Point::cold(block));
        let zeros = || Stack::zeros(block.layout);
        let mut solver = Self {
            outer: start.outer,
            inner: start.inner,
            target: start.precision.clone(),
            precision: start.precision,
            precision_norm: 0.0,
            objective: 0.0,
            residual: 0.0,
            gradient: zeros(),
            hessian: RestrictedHessian::new(block.layout),
            free: vec![false; block.layout.tiles * block.layout.width],
            scales: Stack::zeros(block.layout),
            factors: vec![0.0; block.layout.classes * block.layout.order],
            target_gradient: zeros(),
            model_residual: 0.0,
            slack: [0.0; LOOK_BACK],
            step_length: 1.0,
            short_steps: [f64::INFINITY; SHORT_STEPS],
            trial: zeros(),
            work: zeros(),
        };
        solver.scales.fill(1.0);
        solver.build_model(block);
        solver
    }

    /// Finds the gradient, the free pairs and the Hessian at Θ.
    fn build_model(&mut self, block: &BlockProblem) {
        let (layout, inverse) = (block.layout, &mut self.target_gradient);
        let log_det = invert(&self.precision, &block.weights, &block.workspaces, inverse).unwrap_or(f64::NAN);
        let data = (&mut self.gradient[..], &mut self.work[..], &mut self.trial[..], &mut self.free[..]);
        let [distance, norm, linear] = layout.for_tiles(data, |tile, (gradient, point, nearest, free)| {
            let (precision, covariance) = (self.precision.tile(tile), block.covariance.tile(tile));
            for (gradient, point, theta, s, w) in
                izip!(&mut *gradient, &mut *point, precision, covariance, inverse.tile(tile))
            {
                *gradient = s - w;
                *point = theta - *gradient;
            }
            block.penalty.prox(tile, 1.0, point, nearest);
            free.fill(false);
            for (precision, nearest) in precision.chunks(layout.width).zip(nearest.chunks(layout.width)) {
                izip!(&mut *free, precision, nearest)
                    .for_each(|(free, &theta, &z)| *free |= theta != 0.0 || z != 0.0);
            }
            for gradient in gradient.chunks_mut(layout.width) {
                gradient.iter_mut().zip(&*free).for_each(|(gradient, &free)| *gradient *= f64::from(free));
            }
            [
                squared_distance(precision, nearest),
                dot(precision, precision),
                dot(covariance, precision) + block.penalty.value(tile, precision),
            ]
        });
        self.hessian.update(inverse, &block.weights, |entry| self.free[entry]);
        for (index, factor) in self.factors.iter_mut().enumerate() {
            let (class, i) = (index / layout.order, index % layout.order);
            *factor = (inverse.get(class, i, i) / block.weights[class].sqrt()).sqrt() as f32;
        }
        self.scales.fill_with_products(&self.factors);
        self.precision_norm = norm.sqrt();
        self.objective = linear - log_det;
        self.residual = distance.sqrt() / (1.0 + self.precision_norm);
        self.target.copy_from_slice(&self.precision);
        self.target_gradient.copy_from_slice(&self.gradient);
        self.model_residual = f64::INFINITY;
        self.slack = [0.0; LOOK_BACK];
    }

    /// Puts a proximal-gradient step from the target into `trial`, and the move's Hessian product
    /// into `work`.
    fn try_step(&mut self, context: &mut Context) -> Move {
        let (block, length) = (context.block, self.step_length);
        block.layout.for_tiles(
            (&mut self.trial[..], &mut self.work[..]),
            #[inline(always)]
            |tile, (trial, work)| {
                let (target, scales) = (self.target.tile(tile), self.scales.tile(tile));
                for (work, z, g, &r) in izip!(&mut *work, target, self.target_gradient.tile(tile), scales) {
                    *work = f64::from(r) * z - length * g / f64::from(r);
                }
                block.penalty.scaled_prox(tile, length, scales, work, trial);
                izip!(work, &*trial, target).for_each(|(work, new, old)| *work = new - old);
            },
        );
        self.hessian.apply(&mut self.work, &block.workspaces);
        context.work.products += 1;
        let [moved, curvature, product, subgradient] =
            block.layout.for_tiles(&self.work[..], |tile, product| {
                let entries =
                    izip!(product, self.trial.tile(tile), self.target.tile(tile), self.scales.tile(tile));
                entries.fold([0.0; 4], |sums, (product, new, old, &r)| {
                    let (step, stiffness) = (new - old, f64::from(r).powi(2));
                    // (H − R²/α) times the move is a subgradient of the model at the new iterate.
                    let subgradient = product - stiffness * step / length;
                    sums.plus([
                        stiffness * step * step,
                        product * step,
                        product * product / stiffness,
                        subgradient * subgradient,
                    ])
                })
            });
        Move { moved, curvature, product, subgradient }
    }

    fn gradient_step(&mut self, context: &mut Context) -> Step {
        let allowed = self.slack.into_iter().fold(0.0, f64::max);
        let mut tried = self.try_step(context);
        // The prox's optimality bounds the model's rise without subtracting two near values.
        let rise = |tried: &Move, length: f64| 0.5 * tried.curvature - tried.moved / length;
        for _ in 0..HALVINGS {
            if rise(&tried, self.step_length)
                <= allowed - SUFFICIENT_DECREASE * tried.moved / self.step_length
            {
                break;
            }
            self.step_length = (0.5 * self.step_length).min(2.0 * tried.moved / tried.curvature);
            tried = self.try_step(context);
        }
        let step_length = self.step_length;
        std::mem::swap(&mut self.target, &mut self.trial);
        self.target_gradient
            .iter_mut()
            .zip(self.work.iter())
            .for_each(|(gradient, product)| *gradient += product);
        self.slack.iter_mut().for_each(|slack| *slack -= rise(&tried, step_length));
        self.slack[self.inner as usize % LOOK_BACK] = 0.0;
        self.model_residual = tried.subgradient.sqrt() / (1.0 + self.precision_norm);
        if tried.curvature > 0.0 {
            // Barzilai and Borwein's long step while their two agree, and else a recent short one.
            let (long, short) = (tried.moved / tried.curvature, tried.curvature / tried.product);
            self.short_steps.rotate_left(1);
            self.short_steps[SHORT_STEPS - 1] = short;
            self.step_length =
                if short > 0.5 * long { long } else { self.short_steps.into_iter().fold(short, f64::min) };
        }
        self.inner += 1;
        Step::main(
            self.residual,
            Detail::Gradient {
                outer: self.outer + 1,
                inner: self.inner,
                model_residual: self.model_residual,
                step_length,
            },
        )
    }

    /// Moves Θ towards the target, and returns the share of the way.
    fn search(&mut self, block: &BlockProblem) -> f64 {
        let promised = block.layout.for_tiles(&self.target[..], |tile, target| {
            let precision = self.precision.tile(tile);
            let slope: f64 =
                izip!(self.gradient.tile(tile), target, precision).map(|(g, new, old)| g * (new - old)).sum();
            slope + block.penalty.value(tile, target) - block.penalty.value(tile, precision)
        });
        let resolution = 1e-13 * (self.objective.abs() + (block.layout.classes * block.layout.order) as f64);
        for length in (0..HALVINGS).map(|halvings| 0.5_f64.powi(halvings)) {
            let linear = block.layout.for_tiles(&mut self.trial[..], |tile, trial| {
                for (trial, new, old) in izip!(&mut *trial, self.target.tile(tile), self.precision.tile(tile))
                {
                    *trial = length * new + (1.0 - length) * old;
                }
                dot(block.covariance.tile(tile), trial) + block.penalty.value(tile, trial)
            });
            let objective =
                log_det(&self.trial, &block.weights, &block.workspaces).map(|log_det| linear - log_det);
            if objective.is_some_and(|objective| {
                objective <= self.objective + SUFFICIENT_DECREASE * length * promised + resolution
            }) {
                std::mem::swap(&mut self.precision, &mut self.trial);
                return length;
            }
        }
        0.0
    }

    fn newton_step(&mut self, block: &BlockProblem) -> Step {
        let (gradient_steps, free_pairs) = (self.inner, self.hessian.free_pairs() as u64);
        let step_length = self.search(block);
        self.build_model(block);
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
        let solved = self.model_residual <= wanted || self.inner >= INNER_LIMIT;
        Ok(if solved { self.newton_step(context.block) } else { self.gradient_step(context) })
    }

    fn candidate(&self) -> &Stack {
        &self.target
    }

    fn point(&self, _block: &BlockProblem) -> Point {
        let mut multiplier = self.gradient.clone();
        multiplier.iter_mut().for_each(|gradient| *gradient = -*gradient);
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
