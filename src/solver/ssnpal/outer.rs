//! The proximal augmented Lagrangian loop, one Newton step or multiplier update at a time.

use itertools::izip;

use super::newton::Newton;
use super::schedule::{self, Outcome};
use super::subproblem::{Evaluation, Subproblem};
use crate::linalg::{LinalgError, Stack, dot};
use crate::model::BlockProblem;
use crate::solver::eta::Variables;
use crate::solver::{Context, Detail, Phase, Point, Rules, Solver, Step};

/// The count of failures after a line search that found no step, which ends any subproblem.
const NO_STEP: u32 = u32::MAX;

pub struct Lagrangian {
    rules: Rules,
    /// Outer iterations finished, t.
    outer: u32,
    /// Newton steps since.
    inner: u32,
    subproblem: Subproblem,
    current: Evaluation,
    /// Whether `current` belongs to this subproblem.
    evaluated: bool,
    /// Newton steps in a row that failed to move, or to lower the gradient's norm.
    failures: u32,
    /// χ of the last outer iteration.
    infeasibility: f64,
    newton: Newton,
}

impl Lagrangian {
    pub fn new(block: &BlockProblem, rules: Rules, point: Point) -> Self {
        Self {
            rules,
            outer: point.outer,
            inner: point.inner,
            current: Evaluation::new(block, point.multiplier.clone(), point.precision.clone()),
            subproblem: Subproblem {
                sigma: point.sigma,
                tau: schedule::tau(rules, point.outer, point.sigma),
                penalised: point.precision.clone(),
                precision: point.precision,
                centre: point.multiplier,
            },
            evaluated: false,
            failures: 0,
            infeasibility: f64::INFINITY,
            newton: Newton::new(block.layout),
        }
    }

    /// The gradient's norm that ends this subproblem: criteria (A) and (B), or so small that it
    /// no longer shows in the final residual.
    fn wanted_gradient(&self, goal: f64) -> f64 {
        let (sizes, Subproblem { sigma, tau, .. }) = (self.current.sizes, &self.subproblem);
        let negligible = match self.rules {
            Rules::Paper => 1e-14 * sizes.precision,
            Rules::Tuned => 0.5 * goal * (1.0 + sizes.precision),
        };
        schedule::gradient_bound(self.outer, *sigma, *tau, sizes.moved, sizes.precision).max(negligible)
    }

    fn gave_up(&self) -> bool {
        self.failures == NO_STEP || schedule::abandons(self.rules, self.inner, self.failures)
    }

    /// What the optimality residual would be if the multipliers were updated now.
    fn residual(&self) -> f64 {
        let sizes = self.current.sizes;
        sizes.apart.max(sizes.moved / self.subproblem.sigma) / (1.0 + sizes.precision)
    }

    fn newton_step(&mut self, context: &mut Context) -> Result<Step, LinalgError> {
        let before = self.current.sizes.gradient;
        let tolerance = schedule::cg_tolerance(
            self.rules,
            self.outer,
            self.inner,
            before,
            self.wanted_gradient(context.goal),
        );
        let cg_steps = self.newton.find_direction(context, &self.subproblem, &self.current, tolerance);
        let step_length = self.newton.search(context, &self.subproblem, &mut self.current)?;
        let gradient_norm = self.current.sizes.gradient;
        self.inner += 1;
        self.failures = match step_length {
            0.0 => NO_STEP,
            _ if gradient_norm > 0.9 * before => self.failures + 1,
            _ => 0,
        };
        Ok(Step::main(
            self.residual(),
            Detail::Newton { outer: self.outer + 1, inner: self.inner, gradient_norm, cg_steps, step_length },
        ))
    }

    fn update_multipliers(&mut self, block: &BlockProblem) -> Step {
        let (current, sigma, tau) = (&self.current, self.subproblem.sigma, self.subproblem.tau);
        let [fitted, first, second] = self.newton.cg.scratch();
        for (fitted, x, s) in izip!(fitted.iter_mut(), current.multiplier.iter(), block.covariance.iter()) {
            *fitted = x + s;
        }
        let feasibility = current.sizes.apart / (1.0 + current.sizes.precision);
        let variables = Variables {
            precision: &current.positive,
            penalised: &current.sparse,
            multiplier: &current.multiplier,
            covariance: fitted,
            feasibility,
        };
        let eta = variables.eta(block, [first, second]);
        let infeasibility = eta.prox.max(eta.inverse);
        let outcome = Outcome {
            infeasibility_ratio: infeasibility / self.infeasibility,
            newton_steps: self.inner,
            natural_sigma: current.sizes.precision / dot(fitted, fitted).sqrt(),
            gave_up: self.gave_up(),
        };
        let residual =
            if self.rules == Rules::Paper && eta.gap.is_finite() { eta.max() } else { self.residual() };

        self.outer += 1;
        let next = &mut self.subproblem;
        next.precision.copy_from_slice(&current.positive);
        next.penalised.copy_from_slice(&current.sparse);
        next.centre.copy_from_slice(&current.multiplier);
        next.sigma = schedule::next_sigma(self.rules, sigma, &outcome);
        next.tau = schedule::tau(self.rules, self.outer, next.sigma);
        (self.inner, self.failures, self.evaluated, self.infeasibility) = (0, 0, false, infeasibility);
        Step::main(
            residual,
            Detail::Outer { outer: self.outer, newton_steps: outcome.newton_steps, sigma, tau, eta },
        )
    }
}

impl Solver for Lagrangian {
    fn step(&mut self, context: &mut Context) -> Result<Step, LinalgError> {
        if !self.evaluated {
            self.subproblem.evaluate(context, &mut self.current)?;
            self.evaluated = true;
        }
        if self.current.sizes.gradient <= self.wanted_gradient(context.goal) || self.gave_up() {
            Ok(self.update_multipliers(context.block))
        } else {
            self.newton_step(context)
        }
    }

    fn candidate(&self) -> &Stack {
        &self.current.sparse
    }

    fn point(&self, _block: &BlockProblem) -> Point {
        Point {
            precision: self.subproblem.penalised.clone(),
            multiplier: self.current.multiplier.clone(),
            sigma: self.subproblem.sigma,
            phase: Phase::Main,
            outer: self.outer,
            inner: self.inner,
        }
    }

    fn patience(&self) -> u64 {
        // The paper's σ may start far too small and only doubles, or so large that steps are short.
        if self.rules == Rules::Paper { 1000 } else { 150 }
    }
}
