//! Proximal quasi-Newton steps on a working set.
//!
//! With the loss's gradient G and an inverse Hessian B, a step of length t goes to the Z for which
//!
//! ```text
//! Z = Θ − tB(G + X)        X is a subgradient of P at Z
//! ```
//!
//! B is γ Θ ⊗ Θ / w along the point's zeros and ties, corrected by L-BFGS. Only products with B are at
//! hand, so X is found by proximal steps on the dual, and one or two are enough. Z comes out of the prox.

use itertools::izip;

use super::face::Face;
use super::secants::Secants;
use crate::linalg::{Elimination, Factors, Sandwich, Stack, dot};
use crate::model::{BlockEstimate, Frame, Penalty, Regulariser, Surveyed, WorkingSet};

const SUFFICIENT_DECREASE: f64 = 1e-4;
const SHORTENINGS: u32 = 30;
const DUAL_STEPS: u32 = 8;
/// How far the prox may land from where B points, as a share of the move.
const MISMATCH: f64 = 0.5;
/// The dual steps assume that B is at most this many times its diagonal.
const SPREAD: f64 = 2.0;
/// γ over the last secant's estimate of it, which runs short.
const BOLDNESS: f64 = 3.0;

pub struct Descent<P = Penalty> {
    pub set: WorkingSet<P>,
    pub factors: Factors,
    /// Θ, always positive definite.
    pub precision: Stack,
    gradient: Stack,
    log_det: f64,
    pub objective: f64,
    /// ‖G + X‖ / (1 + ‖Θ‖).
    pub residual: f64,
    /// X.
    multiplier: Stack,
    /// Z, and the gradient there.
    trial: Stack,
    trial_gradient: Stack,
    /// The prox's argument, in its scaled variables.
    argument: Stack,
    /// G + X, which B turns into a move during a step.
    pub force: Stack<f32>,
    /// √(w / Θᵢᵢ Θⱼⱼ), so that B's diagonal is near γ over their squares.
    scales: Stack<f32>,
    roots: Vec<f32>,
    face: Face,
    sandwich: Sandwich,
    secants: Secants,
    /// γ.
    pub scaling: f64,
}

/// What a dual step found out about its Z.
struct Trial {
    /// ⟨G + X, Z − Θ⟩, which bounds the objective's slope towards Z.
    slope: f64,
    /// ⟨S, Z⟩ + P(Z).
    linear: f64,
    /// Scaled distances from Z to Θ, and to where B pointed.
    moved: f64,
    mismatch: f64,
}

/// How a step went.
pub struct Stride {
    /// 0 if no step helped.
    pub length: f64,
    pub products: u32,
}

impl Descent {
    pub fn surveyed<'a>(&'a self, frame: &'a Frame) -> Surveyed<'a> {
        let Self { set, precision, gradient, factors, log_det, .. } = self;
        Surveyed { frame, set, precision, gradient, factors, log_det: *log_det }
    }
}

impl<P: Regulariser> Descent<P> {
    /// `None` unless `start` is positive definite.
    pub fn new(
        frame: &Frame,
        set: WorkingSet<P>,
        elimination: Elimination,
        start: &BlockEstimate,
    ) -> Option<Self> {
        let (layout, precision) = (set.layout, set.restrict(frame, start));
        let mut factors = Factors::new(&set.pattern, elimination);
        let log_det = factors.factorize(&precision, &frame.weights)?;
        let linear = layout.for_tiles(&precision[..], |tile, precision| {
            dot(set.covariance.tile(tile), precision) + set.penalty.value(tile, precision)
        });
        let mut descent = Self {
            sandwich: Sandwich::new(&set.pattern),
            set,
            factors,
            precision,
            gradient: Stack::zeros(layout),
            log_det,
            objective: linear - log_det,
            residual: 0.0,
            multiplier: Stack::zeros(layout),
            trial: Stack::zeros(layout),
            trial_gradient: Stack::zeros(layout),
            argument: Stack::zeros(layout),
            force: Stack::zeros(layout),
            scales: Stack::zeros(layout),
            roots: vec![0.0; layout.classes * layout.order],
            face: Face::new(layout),
            secants: Secants::new(layout),
            scaling: 1.0,
        };
        descent.scales.fill(1.0);
        descent.differentiate(frame);
        std::mem::swap(&mut descent.gradient, &mut descent.trial_gradient);
        descent.settle(frame);
        Some(descent)
    }

    /// Goes on with what another working set had learnt of the curvature.
    pub fn inherit(&mut self, old: &Self) {
        let place = |(entry, (row, col))| Some((entry, self.set.pattern.entry(row, col)?));
        let moves: Vec<_> = old.set.pattern.pairs().enumerate().filter_map(place).collect();
        self.secants.inherit(&old.secants, &moves);
        self.scaling = old.scaling;
    }

    pub fn step(&mut self, frame: &Frame) -> Stride {
        let layout = self.set.layout;
        let resolution =
            1e-13 * (self.objective.abs() + self.log_det.abs() + (layout.classes * layout.order) as f64);
        let mut stride = Stride { length: 1.0, products: 0 };
        self.sandwich.update(&self.precision, &frame.weights);
        for _ in 0..SHORTENINGS {
            let trial = self.propose(&mut stride);
            let log_det = self.factors.factorize(&self.trial, &frame.weights).unwrap_or(f64::NAN);
            let rise = trial.linear - log_det - self.objective;
            if rise <= SUFFICIENT_DECREASE * trial.slope + resolution {
                (self.log_det, self.objective) = (log_det, trial.linear - log_det);
                self.accept(frame);
                return stride;
            }
            // To the minimum of the parabola through both values, if there is a second.
            let share = 0.5 * trial.slope / (trial.slope - rise);
            stride.length *= if share.is_nan() { 0.4 } else { share.clamp(0.1, 0.5) };
            self.settle(frame);
        }
        self.factors.factorize(&self.precision, &frame.weights);
        self.differentiate(frame);
        self.secants.forget();
        self.settle(frame);
        Stride { length: 0.0, ..stride }
    }

    /// Finds a Z towards which the objective falls.
    fn propose(&mut self, stride: &mut Stride) -> Trial {
        let (mut spread, mut last_mismatch) = (SPREAD, f64::INFINITY);
        for count in 1..=DUAL_STEPS {
            let multiply = |force: &mut Stack<f32>| {
                self.face.along(force, |force| self.sandwich.apply(&self.set.pattern, force));
            };
            self.secants.apply(&mut self.force, self.scaling, multiply);
            stride.products += 1;
            let trial = self.dual_step(stride.length, stride.length * spread * self.scaling);
            if trial.slope < 0.0 && (trial.mismatch <= MISMATCH * trial.moved || count == DUAL_STEPS) {
                return trial;
            }
            if trial.mismatch > last_mismatch {
                spread *= 2.0;
            }
            last_mismatch = trial.mismatch;
        }
        self.plain_step(stride.length * self.scaling)
    }

    /// The proximal-gradient step in the scaled variables, which always points downhill.
    fn plain_step(&mut self, length: f64) -> Trial {
        izip!(self.multiplier.iter_mut(), self.gradient.iter()).for_each(|(x, g)| *x = -g);
        self.force.fill(0.0);
        self.dual_step(0.0, length)
    }

    /// With B(G + X) in `force`, takes Z from the prox of `step` · P, and updates X and G + X.
    fn dual_step(&mut self, length: f64, step: f64) -> Trial {
        let data =
            (&mut self.argument[..], &mut self.trial[..], &mut self.multiplier[..], &mut self.force[..]);
        let [slope, linear, moved, mismatch] = self.set.layout.for_tiles(
            data,
            #[inline(always)]
            |tile, (argument, trial, multiplier, force)| {
                let (precision, scales) = (self.precision.tile(tile), self.scales.tile(tile));
                for (v, theta, x, &f, &r) in izip!(&mut *argument, precision, &*multiplier, &*force, scales) {
                    *v = f64::from(r) * (theta - length * f64::from(f)) + step * x / f64::from(r);
                }
                self.set.penalty.scaled_prox(tile, step, scales, argument, trial);
                let mut sums = [[0.0; 8]; 3];
                let written = izip!(multiplier.as_chunks_mut::<8>().0, force.as_chunks_mut::<8>().0);
                let read = [&*argument, &*trial, precision, self.gradient.tile(tile)]
                    .map(|values| values.as_chunks::<8>().0);
                for ((x, f), v, z, theta, g, r) in
                    izip!(written, read[0], read[1], read[2], read[3], scales.as_chunks::<8>().0)
                {
                    for lane in 0..8 {
                        let (r, moved) = (f64::from(r[lane]), z[lane] - theta[lane]);
                        let mismatch = r * (moved + length * f64::from(f[lane]));
                        x[lane] = r * (v[lane] - r * z[lane]) * step.recip();
                        f[lane] = (g[lane] + x[lane]) as f32;
                        sums[0][lane] += (g[lane] + x[lane]) * moved;
                        sums[1][lane] += r * moved * r * moved;
                        sums[2][lane] += mismatch * mismatch;
                    }
                }
                let [slope, moved, mismatch] = sums.map(|lanes| lanes.iter().sum());
                // P is homogeneous, so P(Z) = ⟨X, Z⟩.
                [slope, dot(self.set.covariance.tile(tile), trial) + dot(multiplier, trial), moved, mismatch]
            },
        );
        Trial { slope, linear, moved: moved.sqrt(), mismatch: mismatch.sqrt() }
    }

    /// Moves to Z, which has been factorised.
    fn accept(&mut self, frame: &Frame) {
        self.differentiate(frame);
        let (points, gradients) = ([&self.precision, &self.trial], [&self.gradient, &self.trial_gradient]);
        if let Some([curvature, squared_change]) =
            self.secants.record(points, gradients, &self.scales, &self.face)
        {
            self.scaling = (BOLDNESS * curvature / squared_change).clamp(1e-4, 0.6);
        }
        std::mem::swap(&mut self.precision, &mut self.trial);
        std::mem::swap(&mut self.gradient, &mut self.trial_gradient);
        self.settle(frame);
    }

    /// Finds the gradient at the point last factorised.
    fn differentiate(&mut self, frame: &Frame) {
        self.factors.invert(&frame.weights, &mut self.trial_gradient);
        izip!(self.trial_gradient.iter_mut(), self.set.covariance.iter()).for_each(|(g, s)| *g = s - *g);
    }

    /// Finds the scales at Θ, and the X with which G + X is about as small as it can be there.
    fn settle(&mut self, frame: &Frame) {
        let (pattern, layout) = (&self.set.pattern, self.set.layout);
        for (variable, roots) in self.roots.chunks_mut(layout.classes).enumerate() {
            for (root, theta, weight) in
                izip!(roots, self.precision.across(pattern.diagonal(variable)), &frame.weights)
            {
                *root = (weight.sqrt() / theta).sqrt().clamp(1e-15, 1e15) as f32;
            }
        }
        layout.for_tiles(&mut self.scales[..], |tile, scales| {
            for (class, scales) in scales.chunks_mut(layout.width).enumerate() {
                let root = |variable| self.roots[variable * layout.classes + class];
                izip!(scales, pattern.pairs_in(tile)).for_each(|(r, (row, col))| *r = root(row) * root(col));
            }
        });
        // A short plain step shows which zeros and ties are about to break.
        self.plain_step(0.3 * self.scaling);
        self.face.update(&self.trial, &self.scales);
        self.residual =
            dot(&self.force, &self.force).sqrt() / (1.0 + dot(&self.precision, &self.precision).sqrt());
    }
}
