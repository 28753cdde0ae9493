//! ADMM as a fixed point in one variable V, with Anderson acceleration. In the variables of the
//! [`Metric`], where the step is 1, and with φ⁺ the prox of −log det,
//!
//! ```text
//! Z = prox_P(V)      A = 2Z − V − S      T = φ⁺(A)      F = T − Z → 0
//! ```
//!
//! Most iterations skip the eigendecomposition and take T from the tangent of φ⁺ at the last one,
//! T₀ + φ⁺′(A₀)[A − A₀], in single precision. The tangent is renewed when its predicted error
//! reaches the size of F.

mod metric;
mod passes;

use super::anderson::{Anderson, History};
use super::{Context, Detail, Phase, Point, Solver, Step};
use crate::linalg::{LinalgError, LogDetProx, Stack};
use crate::model::BlockProblem;
use metric::Metric;

/// The relative error of a single-precision product.
const ROUNDING: f64 = 1e-6;
/// An extrapolation that multiplies ‖F‖ by more is taken back.
const ALLOWED_GROWTH: f64 = 2.0;

pub struct Accel {
    iteration: u32,
    metric: Metric,
    typical_step: f64,
    covariance_norm: f64,
    /// V.
    point: Stack,
    /// Z without the metric's scaling, which would blur its ties.
    sparse: Stack,
    /// F at the last accepted point.
    residual: Stack<f32>,
    residual_norm: f64,
    /// F at the point being tried.
    trial_residual: Stack<f32>,
    tangent: Tangent,
    anderson: Anderson,
    history: History,
    /// Whether there is a tangent, and a residual to move by, in the current metric.
    moving: bool,
    /// The smallest ‖F‖ since the fixed point last changed, and the iterations since it fell by a tenth.
    best: f64,
    idle: u32,
    /// Exact, plain iterations still to do.
    cautious: u32,
}

/// φ⁺ near its last eigendecomposition.
struct Tangent {
    log_det: LogDetProx<f32>,
    /// A₀ + S.
    anchor: Stack,
    /// T₀.
    image: Stack,
    /// A − A₀.
    offset: Stack<f32>,
    /// T − T₀.
    response: Stack<f32>,
    /// The error over ‖A − A₀‖², when it was last measured.
    curvature: f64,
}

impl Solver for Accel {
    fn step(&mut self, context: &mut Context) -> Result<Step, LinalgError> {
        let (block, sigma, extrapolated) = (context.block, self.typical_step, self.anderson.columns() > 0);
        // V moves, and gives Z and A.
        let [offset_norm, sparse_norm] = self.reflect(block);
        // T = φ⁺(A).
        let tangent_error = self.apply_log_det_prox(context, offset_norm)?;
        // F = T − Z.
        let (products, squared_norm) = self.measure(block);
        let norm = squared_norm.sqrt();
        let (primal, dual) = (norm / (1.0 + sparse_norm), norm / (1.0 + self.covariance_norm));

        // The last residual was only as good as the tangent.
        let doubt = tangent_error.map_or(0.0, |error| error.min(10.0 * self.residual_norm));
        let decomposed = tangent_error.is_some();
        let rejected = extrapolated && (norm > ALLOWED_GROWTH * self.residual_norm + doubt || norm.is_nan());
        if rejected {
            self.retreat(block);
            // A new tangent and its correction belong to the rejected point.
            self.moving = !decomposed;
        } else {
            if self.moving {
                self.anderson.solve(&products, 2.0 * primal);
            }
            std::mem::swap(&mut self.residual, &mut self.trial_residual);
            (self.residual_norm, self.moving) = (norm, true);
        }

        self.iteration += 1;
        self.watch_progress();
        // At iterations 3, 6, 12, …: ever more rarely, so that the fixed point settles.
        if !rejected && self.iteration.is_multiple_of(3) && (self.iteration / 3).is_power_of_two() {
            self.revise_metric(block);
        }
        let history = self.anderson.columns() as u32;
        Ok(Step::main(primal.max(dual), Detail::Accel { primal, dual, sigma, history, decomposed, rejected }))
    }

    fn candidate(&self) -> &Stack {
        &self.sparse
    }

    fn point(&self, block: &BlockProblem) -> Point {
        let [precision, multiplier] = self.split_point(block);
        Point { phase: Phase::Main, outer: self.iteration, ..Point::balanced(block, precision, multiplier) }
    }

    fn patience(&self) -> u64 {
        1000
    }
}

impl Accel {
    pub fn new(block: &BlockProblem, start: Option<Point>) -> Self {
        let start = start.unwrap_or_else(|| Point::cold(block));
        let (layout, mut point) = (block.layout, start.multiplier);
        point.iter_mut().zip(start.precision.iter()).for_each(|(point, precision)| *point += precision);
        let mut solver = Self {
            iteration: start.outer,
            metric: Metric::new(layout),
            typical_step: 1.0,
            covariance_norm: 0.0,
            point,
            sparse: start.precision,
            residual: Stack::zeros(layout),
            residual_norm: f64::INFINITY,
            trial_residual: Stack::zeros(layout),
            tangent: Tangent {
                log_det: LogDetProx::new(layout, &block.weights),
                anchor: Stack::zeros(layout),
                image: Stack::zeros(layout),
                offset: Stack::zeros(layout),
                response: Stack::zeros(layout),
                curvature: f64::INFINITY,
            },
            anderson: Anderson::default(),
            history: History::new(layout),
            moving: false,
            best: f64::INFINITY,
            idle: 0,
            cautious: 0,
        };
        solver.revise_metric(block);
        solver
    }

    /// Finds T from the tangent if that can be trusted. Otherwise it decomposes A, and returns how
    /// wrong the tangent was.
    fn apply_log_det_prox(
        &mut self,
        context: &mut Context,
        offset_norm: f64,
    ) -> Result<Option<f64>, LinalgError> {
        if self.moving {
            let Tangent { log_det, offset, response, curvature, .. } = &mut self.tangent;
            log_det.differentiate(1.0, offset, response, &context.block.workspaces);
            context.operations.products += 1;
            let predicted_error = offset_norm * (*curvature * offset_norm + ROUNDING);
            if predicted_error <= self.residual_norm && self.cautious == 0 {
                return Ok(None);
            }
        }
        let error = self.decompose(context.block)?;
        context.operations.eigendecompositions += 1;
        if self.moving && offset_norm > 0.0 {
            self.tangent.curvature = error / (offset_norm * offset_norm);
        }
        Ok(Some(error))
    }

    /// Falls back to exact plain steps, which always converge, when progress has stopped.
    fn watch_progress(&mut self) {
        self.cautious = self.cautious.saturating_sub(1);
        if self.residual_norm < 0.9 * self.best {
            (self.best, self.idle) = (self.residual_norm, 0);
        } else {
            self.idle += 1;
            if self.idle.is_multiple_of(40) {
                self.cautious = 10;
            }
        }
        if self.cautious > 0 {
            self.anderson.forget();
        }
    }
}
