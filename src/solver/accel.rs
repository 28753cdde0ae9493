//! ADMM as a fixed point in one variable V, with Anderson acceleration:
//!
//! ```text
//! Z = prox_tP(V)      A = 2Z − V − tS      T = φ⁺_t(A)      F = T − Z → 0
//! ```
//!
//! Most iterations skip the eigendecomposition and take T from the tangent of φ⁺ at the last one,
//! T₀ + φ⁺′(A₀)[A − A₀], in single precision. The tangent is renewed when its predicted error
//! reaches the size of F.

use itertools::izip;

use super::anderson::{Anderson, History, Products};
use super::{Context, Detail, Phase, Point, Solver, Step, knob};
use crate::linalg::{LinalgError, LogDetProx, Stack, Sums, dot};
use crate::model::BlockProblem;

/// The relative error of a single-precision product.
const ROUNDING: f64 = 1e-6;

pub struct Accel {
    iteration: u32,
    /// t.
    step: f64,
    covariance_norm: f64,
    /// V.
    point: Stack,
    /// Z.
    sparse: Stack,
    /// F at the last accepted point.
    residual: Stack<f32>,
    residual_norm: f64,
    /// A − A₀, then the tangent's T − T₀, then the new F.
    change: Stack<f32>,
    /// A₀ + tS.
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
    knobs: [f64; 6],
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// No tangent and no residual yet.
    New,
    /// The point or the step was set directly, so F has to be found before moving.
    Placed,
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
        point
            .iter_mut()
            .zip(start.precision.iter())
            .for_each(|(point, precision)| *point = precision + start.sigma * *point);
        Self {
            iteration: start.outer,
            step: start.sigma,
            covariance_norm: dot(&block.covariance, &block.covariance).sqrt(),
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
            knobs: [
                knob("TRUST", 1.0),
                knob("GROW", 2.0),
                knob("TF", 1.0),
                knob("TW", 1.5),
                knob("K4", 0.0),
                knob("K5", 0.0),
            ],
        }
    }

    /// Moves V if there is a residual to move by, and finds Z and A − A₀. Returns ‖A − A₀‖ and ‖Z‖.
    fn reflect(&mut self, block: &BlockProblem) -> [f64; 2] {
        let data = (
            &mut self.point[..],
            &mut self.sparse[..],
            &mut self.change[..],
            &mut self.history.images[..],
        );
        let squares = block.layout.for_tiles(
            data,
            #[inline(always)]
            |tile, (point, sparse, change, images)| {
                if self.state == State::Moving {
                    self.anderson
                        .advance(point, self.residual.tile(tile), images);
                }
                block.penalty.prox(tile, self.step, point, sparse);
                for (change, z, v, anchor) in
                    izip!(&mut *change, &*sparse, &*point, self.anchor.tile(tile))
                {
                    *change = (2.0 * z - v - anchor) as f32;
                }
                [dot(change, change), dot(sparse, sparse)]
            },
        );
        squares.map(f64::sqrt)
    }

    /// Anchors the tangent at the current point. With `predicted`, `change` holds the old tangent's
    /// T − T₀; its error is returned, and added to the last residual so that the history stays
    /// one of a single map.
    fn decompose(&mut self, block: &BlockProblem, predicted: bool) -> Result<f64, LinalgError> {
        let data = (
            &mut self.anchor[..],
            &mut self.anchor_image[..],
            &mut self.change[..],
        );
        block.layout.for_tiles(
            data,
            #[inline(always)]
            |tile, (anchor, image, change)| {
                let now = izip!(
                    self.sparse.tile(tile),
                    self.point.tile(tile),
                    block.covariance.tile(tile)
                );
                for (anchor, image, change, (z, v, s)) in izip!(anchor, image, change, now) {
                    *change += (*image - z) as f32;
                    *anchor = 2.0 * z - v;
                    *image = *anchor - self.step * s;
                }
            },
        );
        self.log_det
            .evaluate(self.step, &mut self.anchor_image, &block.workspaces)?;
        let data = (&mut self.change[..], &mut self.residual[..]);
        let squared_error = block.layout.for_tiles(
            data,
            #[inline(always)]
            |tile, (change, residual)| {
                for (change, residual, t, z) in izip!(
                    &mut *change,
                    residual,
                    self.anchor_image.tile(tile),
                    self.sparse.tile(tile)
                ) {
                    *change = if predicted {
                        (t - z) as f32 - *change
                    } else {
                        0.0
                    };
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
        let data = (
            &mut self.change[..],
            &mut self.history.residuals[..],
            &mut self.history.images[..],
        );
        block.layout.for_tiles(
            data,
            #[inline(always)]
            |tile, (change, residuals, images)| {
                for (change, t, z) in izip!(
                    &mut *change,
                    self.anchor_image.tile(tile),
                    self.sparse.tile(tile)
                ) {
                    *change += (t - z) as f32;
                }
                let products = match self.state {
                    State::Moving => {
                        self.anderson
                            .record(self.residual.tile(tile), change, residuals, images)
                    }
                    State::New | State::Placed => Products::default(),
                };
                Measured {
                    products,
                    squared_residual: dot(change, change),
                }
            },
        )
    }

    /// Goes back to the last accepted point, from which the next move is a plain step.
    fn reject(&mut self, block: &BlockProblem) {
        block.layout.for_tiles(
            (&mut self.point[..], &self.history.images[..]),
            |tile, (point, images)| {
                self.anderson.retreat(
                    point,
                    images,
                    self.residual.tile(tile),
                    self.change.tile(tile),
                );
            },
        );
        self.anderson.forget();
    }

    /// Sets t to ‖Z‖ / ‖X + S‖ if that is far from it. The tangent survives: T₀ and its inverse
    /// stay, and only their mixture A₀ changes.
    fn revise_step(&mut self, block: &BlockProblem, sparse_norm: f64) {
        let old = self.step;
        let fitted = block.layout.for_tiles(&self.point[..], |tile, point| {
            izip!(point, self.sparse.tile(tile), block.covariance.tile(tile))
                .map(|(v, z, s)| ((v - z) / old + s).powi(2))
                .sum::<f64>()
        });
        let new = self.knobs[2] * sparse_norm / fitted.sqrt();
        let ratio = new / old;
        if !ratio.is_normal() || (1.0 / self.knobs[3]..self.knobs[3]).contains(&ratio) {
            return;
        }
        block.layout.for_tiles(
            (&mut self.point[..], &mut self.anchor[..]),
            #[inline(always)]
            |tile, (point, anchor)| {
                let now = izip!(
                    self.sparse.tile(tile),
                    self.residual.tile(tile),
                    self.anchor_image.tile(tile)
                );
                for (v, anchor, (z, &f, image)) in izip!(point, anchor, now) {
                    *v = z + f64::from(f) + ratio * (*v - z);
                    *anchor = image + ratio * (*anchor - image);
                }
            },
        );
        self.step = new;
        self.state = State::Placed;
        self.best = f64::INFINITY;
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
        let (block, sigma) = (context.block, self.step);
        let extrapolated = self.anderson.columns() > 0;
        let [distance, sparse_norm] = self.reflect(block);

        let predicted = self.state != State::New;
        if predicted {
            self.log_det
                .differentiate(self.step, &mut self.change, &block.workspaces);
            context.work.products += 1;
        }
        let error = distance * (self.curvature * distance + ROUNDING);
        let trusted = error <= self.knobs[0] * self.residual_norm;
        let decomposed = !predicted || !trusted || self.cautious > 0;
        let mut allowance = self.knobs[1] * self.residual_norm;
        if decomposed {
            let error = self.decompose(block, predicted)?;
            context.work.eigendecompositions += 1;
            if predicted && distance > 0.0 {
                self.curvature = error / (distance * distance);
            }
            allowance += error;
        }

        let measured = self.measure(block);
        let norm = measured.squared_residual.sqrt();
        let rejected = extrapolated && (norm > allowance || norm.is_nan());
        if rejected {
            self.reject(block);
        } else {
            std::mem::swap(&mut self.residual, &mut self.change);
            self.residual_norm = norm;
            if self.state == State::Moving {
                self.anderson.solve(&measured.products);
            }
            self.state = State::Moving;
        }
        self.iteration += 1;
        self.watch_progress();
        if !rejected
            && (matches!(self.iteration, 3 | 6)
                || (self.iteration.is_multiple_of(10) && (self.iteration / 10).is_power_of_two()))
        {
            self.revise_step(block, sparse_norm);
        }

        let primal = norm / (1.0 + sparse_norm);
        let dual = norm / sigma / (1.0 + self.covariance_norm);
        let history = self.anderson.columns() as u32;
        Ok(Step::main(
            primal.max(dual),
            Detail::Accel {
                primal,
                dual,
                sigma,
                history,
                decomposed,
                rejected,
            },
        ))
    }

    fn candidate(&self) -> &Stack {
        &self.sparse
    }

    fn point(&self, block: &BlockProblem) -> Point {
        // A rejection or a new step may have moved V since Z was found.
        let (mut precision, mut multiplier) = (Stack::zeros(block.layout), self.point.clone());
        block.layout.for_tiles(
            (&mut precision[..], &mut multiplier[..]),
            |tile, (precision, multiplier)| {
                block.penalty.prox(tile, self.step, multiplier, precision);
                multiplier
                    .iter_mut()
                    .zip(precision)
                    .for_each(|(v, z)| *v = (*v - *z) / self.step);
            },
        );
        Point {
            precision,
            multiplier,
            sigma: self.step,
            phase: Phase::Main,
            outer: self.iteration,
            inner: 0,
        }
    }

    fn patience(&self) -> u64 {
        1000
    }
}
