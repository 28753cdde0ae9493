//! MGL's inner problem: the loss's quadratic model plus the penalty, on the free entries alone.

use itertools::izip;

use super::{HALVINGS, SUFFICIENT_DECREASE};
use crate::linalg::{LowRank, RestrictedHessian, Stack, Sums};
use crate::model::{BlockProblem, Penalty};
use crate::solver::Context;

/// How many past values a gradient step may rise above.
const LOOK_BACK: usize = 10;
const SHORT_STEPS: usize = 5;

pub struct Quadratic {
    /// The block's packed entries that are free. The stacks below hold only these.
    free: Vec<usize>,
    hessian: RestrictedHessian,
    penalty: Penalty,
    /// √(Wᵢᵢ Wⱼⱼ): gradient steps are taken in variables where the Hessian's diagonal is near 1.
    scales: Stack<f32>,
    /// The iterate, and the model's gradient there.
    target: Stack,
    target_gradient: Stack,
    pub subgradient_norm: f64,
    steps: usize,
    /// How far the model's value at the last few iterates lies above the current one.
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

impl Quadratic {
    /// Reserves room for all entries, which is touched only as far as they become free.
    pub fn new(block: &BlockProblem) -> Self {
        let layout = block.layout;
        Self {
            free: Vec::with_capacity(layout.entries()),
            hessian: RestrictedHessian::new(layout),
            penalty: block.penalty.clone(),
            scales: Stack::zeros(layout),
            target: Stack::zeros(layout),
            target_gradient: Stack::zeros(layout),
            subgradient_norm: f64::INFINITY,
            steps: 0,
            slack: [0.0; LOOK_BACK],
            step_length: 1.0,
            short_steps: [f64::INFINITY; SHORT_STEPS],
            trial: Stack::zeros(layout),
            work: Stack::zeros(layout),
        }
    }

    /// Becomes the model at `precision`, where the gradient is `covariance` less the weighted `inverse`.
    pub fn rebuild(
        &mut self,
        block: &BlockProblem,
        precision: &Stack,
        covariance: &Stack,
        inverse: &Stack,
        is_free: &[bool],
    ) {
        self.free.clear();
        self.free.extend((0..block.layout.entries()).filter(|&entry| is_free[entry]));
        self.hessian.update(inverse, &block.weights, |entry| is_free[entry]);
        let layout = block.layout.shortened(self.free.len());
        self.penalty.select(&block.penalty, layout, &self.free);
        self.scales.reset(layout, 1.0);
        for stack in [&mut self.target, &mut self.target_gradient, &mut self.trial, &mut self.work] {
            stack.reset(layout, 0.0);
        }
        for (place, (&entry, &(row, col))) in izip!(&self.free, self.hessian.free()).enumerate() {
            let gradient = izip!(covariance.across(entry), inverse.across(entry)).map(|(s, w)| s - w);
            let [first, second] = [row, col].map(|i| inverse.across(block.layout.entry(i, i)));
            self.target.set_across(place, precision.across(entry));
            self.target_gradient.set_across(place, gradient);
            self.scales.set_across(
                place,
                izip!(first, second, &block.weights).map(|(a, b, w)| (a * b / w).sqrt() as f32),
            );
        }
        (self.subgradient_norm, self.steps, self.slack) = (f64::INFINITY, 0, [0.0; LOOK_BACK]);
    }

    /// Free entries off the diagonal.
    pub fn free_pairs(&self) -> usize {
        self.hessian.free().iter().filter(|(row, col)| row != col).count()
    }

    /// Writes the iterate into a stack of all the block's entries.
    pub fn spread(&self, whole: &mut Stack) {
        whole.fill(0.0);
        self.free
            .iter()
            .enumerate()
            .for_each(|(place, &entry)| whole.set_across(entry, self.target.across(place)));
    }

    /// Puts a proximal-gradient step from the target into `trial`, and the move's Hessian product
    /// into `work`.
    fn try_step(&mut self, factors: Option<(&LowRank, f64)>, context: &mut Context) -> Move {
        let (layout, length) = (self.target.layout(), self.step_length);
        layout.for_tiles(
            (&mut self.trial[..], &mut self.work[..]),
            #[inline(always)]
            |tile, (trial, work)| {
                let (target, scales) = (self.target.tile(tile), self.scales.tile(tile));
                for (work, z, g, &r) in izip!(&mut *work, target, self.target_gradient.tile(tile), scales) {
                    *work = f64::from(r) * z - length * g / f64::from(r);
                }
                self.penalty.scaled_prox(tile, length, scales, work, trial);
                izip!(work, &*trial, target).for_each(|(work, new, old)| *work = new - old);
            },
        );
        self.hessian.apply(&mut self.work, factors, &context.block.workspaces);
        context.operations.products += 1;
        let [moved, curvature, product, subgradient] = layout.for_tiles(&self.work[..], |tile, product| {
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

    /// Takes one step, and returns its length. `factors` are as the Hessian takes them.
    pub fn descend(&mut self, factors: Option<(&LowRank, f64)>, context: &mut Context) -> f64 {
        let allowed = self.slack.into_iter().fold(0.0, f64::max);
        let mut tried = self.try_step(factors, context);
        // The prox's optimality bounds the model's rise without subtracting two near values.
        let rise = |tried: &Move, length: f64| 0.5 * tried.curvature - tried.moved / length;
        for _ in 0..HALVINGS {
            if rise(&tried, self.step_length)
                <= allowed - SUFFICIENT_DECREASE * tried.moved / self.step_length
            {
                break;
            }
            self.step_length = (0.5 * self.step_length).min(2.0 * tried.moved / tried.curvature);
            tried = self.try_step(factors, context);
        }
        let step_length = self.step_length;
        std::mem::swap(&mut self.target, &mut self.trial);
        self.target_gradient
            .iter_mut()
            .zip(self.work.iter())
            .for_each(|(gradient, product)| *gradient += product);
        self.slack.iter_mut().for_each(|slack| *slack -= rise(&tried, step_length));
        self.slack[self.steps % LOOK_BACK] = 0.0;
        self.subgradient_norm = tried.subgradient.sqrt();
        if tried.curvature > 0.0 {
            // Barzilai and Borwein's long step while their two agree, and else a recent short one.
            let (long, short) = (tried.moved / tried.curvature, tried.curvature / tried.product);
            self.short_steps.rotate_left(1);
            self.short_steps[SHORT_STEPS - 1] = short;
            self.step_length =
                if short > 0.5 * long { long } else { self.short_steps.into_iter().fold(short, f64::min) };
        }
        self.steps += 1;
        step_length
    }
}
