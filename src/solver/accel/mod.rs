//! ADMM as a fixed point in one variable V, with Anderson acceleration. In the variables of the
//! [`Metric`], where the step is 1,
//!
//! ```text
//! Z = prox_P(V)      A = 2Z − V − S      T = φ⁺(A)      F = T − Z → 0
//! ```
//!
//! Most iterations skip the eigendecomposition and take T from the tangent of φ⁺ at the last one,
//! T₀ + φ⁺′(A₀)[A − A₀], in single precision. The tangent is renewed when its predicted error
//! reaches the size of F.

mod metric;

use itertools::izip;

use metric::{Metric, Scaled};

use super::anderson::{Anderson, History, Products};
use super::{Context, Detail, Phase, Point, Solver, Step};
use crate::linalg::{LinalgError, LogDetProx, Stack, Sums, dot};
use crate::model::BlockProblem;

/// The relative error of a single-precision product.
const ROUNDING: f64 = 1e-6;
/// An extrapolation that multiplies ‖F‖ by more is taken back.
const ALLOWED_GROWTH: f64 = 2.0;
/// The least change of the metric, as [`Metric::propose`] measures it, that is adopted.
const WORTHWHILE_CHANGE: f64 = 0.25;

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
    /// A − A₀, then the tangent's T − T₀, then the new F.
    change: Stack<f32>,
    /// A₀ + S.
    anchor: Stack,
    /// T₀.
    anchor_image: Stack,
    /// The tangent's error over ‖A − A₀‖², when it was last measured.
    curvature: f64,
    log_det: LogDetProx<f32>,
    anderson: Anderson,
    history: History,
    state: State,
    /// The smallest ‖F‖ since the fixed point last changed, and the iterations since it fell by a tenth.
    best: f64,
    idle: u32,
    /// Exact, plain iterations still to do.
    cautious: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// No tangent and no residual in this metric yet.
    New,
    Moving,
}

/// What an evaluation of F found.
struct Measured {
    products: Products,
    squared_residual: f64,
}

impl Sums for Measured {
    fn plus(self, other: Self) -> Self {
        Self {
            products: self.products.plus(other.products),
            squared_residual: self.squared_residual + other.squared_residual,
        }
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
            change: Stack::zeros(layout),
            anchor: Stack::zeros(layout),
            anchor_image: Stack::zeros(layout),
            curvature: f64::INFINITY,
            log_det: LogDetProx::new(layout, &block.weights),
            anderson: Anderson::default(),
            history: History::new(layout),
            state: State::New,
            best: f64::INFINITY,
            idle: 0,
            cautious: 0,
        };
        solver.revise_metric(block);
        solver
    }

    /// Moves V if there is a residual to move by, and finds Z and A − A₀. Returns ‖A − A₀‖ and ‖Z‖.
    fn reflect(&mut self, block: &BlockProblem) -> [f64; 2] {
        let data =
            (&mut self.point[..], &mut self.sparse[..], &mut self.change[..], &mut self.history.images[..]);
        let squares = block.layout.for_tiles(
            data,
            #[inline(always)]
            |tile, (point, sparse, change, images)| {
                if self.state == State::Moving {
                    self.anderson.advance(point, self.residual.tile(tile), images);
                }
                let scales = self.metric.scales().tile(tile);
                block.penalty.scaled_prox(tile, 1.0, scales, point, sparse);
                izip!(&mut *change, &*sparse, scales).for_each(|(scaled, &z, r)| *scaled = z as f32 * r);
                let squared_norm = dot(change, change);
                for (change, z, &r, v, anchor) in
                    izip!(&mut *change, &*sparse, scales, &*point, self.anchor.tile(tile))
                {
                    *change = (2.0 * f64::from(r) * z - v - anchor) as f32;
                }
                [dot(change, change), squared_norm]
            },
        );
        squares.map(f64::sqrt)
    }

    /// Anchors the tangent at the current point. If there was one before, `change` holds its
    /// T − T₀; its error is returned, and added to the last residual so that the history stays
    /// one of a single map.
    fn decompose(&mut self, block: &BlockProblem) -> Result<f64, LinalgError> {
        let scales = self.metric.scales();
        let data = (&mut self.anchor[..], &mut self.anchor_image[..], &mut self.change[..]);
        block.layout.for_tiles(
            data,
            #[inline(always)]
            |tile, (anchor, image, change)| {
                let now = izip!(
                    self.sparse.tile(tile),
                    scales.tile(tile),
                    self.point.tile(tile),
                    block.covariance.tile(tile)
                );
                for (anchor, image, change, (z, &r, v, s)) in izip!(anchor, image, change, now) {
                    let r = f64::from(r);
                    *change += (*image - r * z) as f32;
                    *anchor = 2.0 * r * z - v;
                    *image = *anchor - s / r;
                }
            },
        );
        self.log_det.evaluate(1.0, &mut self.anchor_image, &block.workspaces)?;
        let predicted = self.state == State::Moving;
        let data = (&mut self.change[..], &mut self.residual[..]);
        let squared_error = block.layout.for_tiles(
            data,
            #[inline(always)]
            |tile, (change, residual)| {
                let now = izip!(self.anchor_image.tile(tile), self.sparse.tile(tile), scales.tile(tile));
                for (change, residual, (t, z, &r)) in izip!(&mut *change, residual, now) {
                    *change = if predicted { (t - f64::from(r) * z) as f32 - *change } else { 0.0 };
                    *residual += *change;
                }
                let squared_error = dot(change, change);
                change.fill(0.0);
                squared_error
            },
        );
        Ok(squared_error.sqrt())
    }

    /// Turns `change` from T − T₀ into F, and records the move that led here.
    fn measure(&mut self, block: &BlockProblem) -> Measured {
        let data = (&mut self.change[..], &mut self.history.residuals[..], &mut self.history.images[..]);
        block.layout.for_tiles(
            data,
            #[inline(always)]
            |tile, (change, residuals, images)| {
                let now = izip!(
                    self.anchor_image.tile(tile),
                    self.sparse.tile(tile),
                    self.metric.scales().tile(tile)
                );
                for (change, (t, z, &r)) in izip!(&mut *change, now) {
                    *change += (t - f64::from(r) * z) as f32;
                }
                let products = match self.state {
                    State::Moving => {
                        self.anderson.record(self.residual.tile(tile), change, residuals, images)
                    }
                    State::New => Products::default(),
                };
                Measured { products, squared_residual: dot(change, change) }
            },
        )
    }

    /// Goes back to the last accepted point, from which the next move is a plain step.
    fn reject(&mut self, block: &BlockProblem) {
        block.layout.for_tiles((&mut self.point[..], &self.history.images[..]), |tile, (point, images)| {
            self.anderson.retreat(point, images, self.residual.tile(tile), self.change.tile(tile));
        });
        self.anderson.forget();
    }

    /// Fits the metric to the current precision, unless it would change too little to be worth
    /// the tangent and the history.
    fn revise_metric(&mut self, block: &BlockProblem) {
        let iterate = Scaled { point: &self.point, sparse: &self.sparse, covariance: &block.covariance };
        // Z's diagonal may dip early on, or even be negative.
        let diagonal = |class, i| self.sparse.get(class, i, i).max(block.least_diagonal(class, i));
        if self.metric.propose(&iterate, diagonal) < WORTHWHILE_CHANGE && self.state == State::Moving {
            return;
        }
        let [old, new] = self.metric.adopt();
        let squared_norm = block.layout.for_tiles(
            (&mut self.point[..], &mut self.anchor[..]),
            #[inline(always)]
            |tile, (point, scratch)| {
                let now = izip!(
                    self.sparse.tile(tile),
                    self.residual.tile(tile),
                    block.covariance.tile(tile),
                    old.tile(tile),
                    new.tile(tile)
                );
                for (v, scaled, (z, &f, s, &old, &new)) in izip!(point, &mut *scratch, now) {
                    let (old, new) = (f64::from(old), f64::from(new));
                    *v = new * (z + f64::from(f) / old) + old / new * (*v - old * z);
                    *scaled = s / new;
                }
                dot(scratch, scratch)
            },
        );
        (self.covariance_norm, self.typical_step) = (squared_norm.sqrt(), self.metric.typical_step());
        (self.state, self.best) = (State::New, f64::INFINITY);
        self.anderson.forget();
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

impl Solver for Accel {
    fn step(&mut self, context: &mut Context) -> Result<Step, LinalgError> {
        let (block, sigma) = (context.block, self.typical_step);
        let extrapolated = self.anderson.columns() > 0;
        let [distance, sparse_norm] = self.reflect(block);

        let predicted = self.state != State::New;
        if predicted {
            self.log_det.differentiate(1.0, &mut self.change, &block.workspaces);
            context.work.products += 1;
        }
        let error = distance * (self.curvature * distance + ROUNDING);
        let trusted = error <= self.residual_norm;
        let decomposed = !predicted || !trusted || self.cautious > 0;
        let mut allowance = ALLOWED_GROWTH * self.residual_norm;
        if decomposed {
            let error = self.decompose(block)?;
            context.work.eigendecompositions += 1;
            if predicted && distance > 0.0 {
                self.curvature = error / (distance * distance);
            }
            // The last residual was only as good as the tangent.
            allowance += error.min(10.0 * self.residual_norm);
        }

        let measured = self.measure(block);
        let norm = measured.squared_residual.sqrt();
        let rejected = extrapolated && (norm > allowance || norm.is_nan());
        if rejected {
            self.reject(block);
            if decomposed {
                // The new tangent and its correction belong to the rejected point.
                self.state = State::New;
            }
        } else {
            std::mem::swap(&mut self.residual, &mut self.change);
            self.residual_norm = norm;
            if self.state == State::Moving {
                self.anderson.solve(&measured.products, 2.0 * norm / (1.0 + sparse_norm));
            }
            self.state = State::Moving;
        }
        self.iteration += 1;
        self.watch_progress();
        // At iterations 3, 6, 12, …: ever more rarely, so that the fixed point settles.
        if !rejected && self.iteration.is_multiple_of(3) && (self.iteration / 3).is_power_of_two() {
            self.revise_metric(block);
        }

        let primal = norm / (1.0 + sparse_norm);
        let dual = norm / (1.0 + self.covariance_norm);
        let history = self.anderson.columns() as u32;
        Ok(Step::main(primal.max(dual), Detail::Accel { primal, dual, sigma, history, decomposed, rejected }))
    }

    fn candidate(&self) -> &Stack {
        &self.sparse
    }

    fn point(&self, block: &BlockProblem) -> Point {
        // A rejection or a new metric may have moved V since Z was found.
        let (mut precision, mut multiplier) = (Stack::zeros(block.layout), self.point.clone());
        block.layout.for_tiles((&mut precision[..], &mut multiplier[..]), |tile, (precision, multiplier)| {
            let scales = self.metric.scales().tile(tile);
            block.penalty.scaled_prox(tile, 1.0, scales, multiplier, precision);
            izip!(multiplier, precision, scales)
                .for_each(|(v, z, &r)| *v = f64::from(r) * (*v - f64::from(r) * *z));
        });
        Point { phase: Phase::Main, outer: self.iteration, ..Point::balanced(block, precision, multiplier) }
    }

    fn patience(&self) -> u64 {
        1000
    }
}
