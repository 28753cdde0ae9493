//! The run of one block: when to certify, when to stop, and what to keep.

use std::sync::Arc;

use super::dense::{Examined, Start};
use super::engine::{Engine, Stepped};
use super::memory::Memory;
use super::{BlockCheckpoint, BlockProgress, BlockState, FitError, Settings, Status, choice};
use crate::model::{
    BlockEstimate, Certificate, Estimate, Evidence, Problem, Shortlist, check_growth, free_part,
};
use crate::solver::{Operations, SolverKind, Step};

/// What all blocks of a fit share.
pub struct BlockInputs {
    pub problem: Problem,
    pub settings: Settings,
    /// The tolerance of each block's own certificate.
    pub block_tolerance: f64,
    /// Where waiting blocks will start.
    pub start: Option<Arc<Estimate>>,
    pub shortlist: Shortlist,
    pub memory: Memory,
}

impl BlockInputs {
    pub fn start_of(&self, variables: &[usize]) -> Option<BlockEstimate> {
        self.start.as_ref().map(|start| BlockEstimate::part_of(start, variables))
    }
}

/// Iterations between two looks at whether the estimate grows without limit.
const GROWTH_CHECK_EVERY: u64 = 64;
/// The share of a variance left unexplained at which an estimate diverges, and at which it is suspected to.
const DIVERGING: f64 = 1e-6;
const SUSPECT: f64 = 1e-2;
/// When a suspect problem's free part is given to `accel`, the most variables it may have, and the iterations it gets.
const SECOND_OPINION_AT: u64 = 1024;
const SECOND_OPINION_VARIABLES: usize = 200;
const SECOND_OPINION_ITERATIONS: u64 = 3000;

pub struct BlockRun {
    variables: Vec<usize>,
    pub iterations: u64,
    pub finished: Option<Status>,
    pub last: Option<Step>,
    engine: Option<Engine>,
    /// The best positive definite estimate certified so far.
    best: Option<Examined>,
    /// The solver's residual at which the certificate is tried next.
    goal: f64,
    lowest_residual: f64,
    lowest_at: u64,
    /// Whether `auto` has turned to `ssnpal`, after a stall.
    is_last_resort: bool,
}

impl BlockRun {
    pub fn new(variables: &[usize]) -> Self {
        Self {
            variables: variables.to_vec(),
            iterations: 0,
            finished: None,
            last: None,
            engine: None,
            best: None,
            goal: 0.0,
            lowest_residual: f64::INFINITY,
            lowest_at: 0,
            is_last_resort: false,
        }
    }

    /// Solves a block of one variable at once: in closed form, unless its diagonal is fused.
    pub fn single(problem: &Problem, variable: usize, tolerance: f64) -> Result<Self, FitError> {
        let mut run = Self::new(&[variable]);
        if let Some((estimate, evidence)) = Evidence::of_single(problem, variable) {
            (run.best, run.finished) = (Some(Examined { estimate, evidence }), Some(Status::Converged));
            return Ok(run);
        }
        let solver = SolverKind::Accel.serving(problem.model()).unwrap_or(SolverKind::Mgl);
        let settings = Settings { solver, ..Settings::default() };
        let inputs = BlockInputs {
            problem: problem.clone(),
            shortlist: Shortlist::NONE,
            memory: Memory::new(problem, settings.solver, 1),
            settings,
            block_tolerance: (0.01 * tolerance).max(1e-14),
            start: None,
        };
        run.prepare(&inputs)?;
        while run.finished.is_none() {
            run.step(&inputs)?;
        }
        Ok(Self { iterations: 0, last: None, ..run })
    }

    pub fn resume(&mut self, inputs: &BlockInputs, saved: &BlockCheckpoint) -> Result<(), FitError> {
        (self.iterations, self.finished) = (saved.iterations.min(u64::MAX / 2), saved.finished);
        if let (None, Some(iterate)) = (saved.finished, &saved.iterate) {
            self.begin(inputs, Engine::dense(inputs, &self.variables, Start::Iterate(iterate))?);
        }
        Ok(())
    }

    fn begin(&mut self, inputs: &BlockInputs, engine: Engine) {
        self.engine = Some(engine);
        self.goal = inputs.block_tolerance;
        (self.lowest_residual, self.lowest_at) = (f64::INFINITY, self.iterations);
    }

    /// Sets up the solver of a waiting block. A start that already passes, as the answer for
    /// other penalties can, finishes the block without an iteration.
    pub fn prepare(&mut self, inputs: &BlockInputs) -> Result<(), FitError> {
        if self.engine.is_some() || self.finished.is_some() {
            return Ok(());
        }
        self.begin(inputs, Engine::new(inputs, &self.variables)?);
        if let Some(engine) =
            self.engine.as_mut().filter(|_| inputs.start.is_some() && !inputs.settings.paper)
        {
            let examined = engine.examine(false);
            if self.keep_if_best(inputs, examined).residual() <= inputs.block_tolerance {
                self.finish(inputs, Status::Converged);
            }
        }
        Ok(())
    }

    /// Does one inner iteration of a prepared block, and finishes it if that is due.
    pub fn step(&mut self, inputs: &BlockInputs) -> Result<(Step, Operations), FitError> {
        let engine = self.engine.as_mut().expect("the block was prepared");
        let Stepped { mut step, operations, examined, hands_over } =
            engine.step(inputs, &self.variables, self.goal)?;
        self.iterations += 1;
        if step.residual < 0.99 * self.lowest_residual {
            (self.lowest_residual, self.lowest_at) = (step.residual, self.iterations);
        }
        let stalled = step.residual.is_nan() || self.iterations - self.lowest_at > engine.patience();

        let mut ending = None;
        let due = if inputs.settings.paper {
            step.eta().is_some_and(|eta| eta.max() < self.goal)
        } else {
            step.is_outer() && step.residual <= self.goal
        };
        if let Some(examined) = examined.or_else(|| due.then(|| engine.examine(false))) {
            let certificate = self.keep_if_best(inputs, examined);
            step.certificate = Some(certificate);
            if certificate.residual() <= inputs.block_tolerance {
                ending = Some(Status::Converged);
            } else if inputs.settings.paper {
                ending = Some(Status::Uncertified);
            } else {
                // The solver's residual and the certificate's fall together, in a ratio now known.
                let shortfall = certificate.residual() / inputs.block_tolerance;
                self.goal =
                    step.residual * if shortfall.is_finite() { (0.9 / shortfall).max(0.01) } else { 0.1 };
            }
        }
        let exhausted = self.iterations >= inputs.settings.max_iterations;
        if ending.is_none() && (stalled || self.iterations.is_multiple_of(GROWTH_CHECK_EVERY)) {
            self.check_divergence(inputs, stalled || self.iterations == SECOND_OPINION_AT)?;
        }
        let is_stuck = stalled && ending.is_none() && !exhausted;
        if is_stuck && !self.is_last_resort && choice::tries_newton(inputs, self.variables.len()) {
            (self.best, self.engine, self.is_last_resort) = (Some(self.outcome(inputs)), None, true);
            self.begin(inputs, Engine::newton(inputs, &self.variables));
        } else if let Some(status) =
            ending.or(exhausted.then_some(Status::IterationLimit)).or(stalled.then_some(Status::Stalled))
        {
            self.finish(inputs, status);
        } else if hands_over {
            // The working set is freed before the dense matrices are allocated.
            let start =
                self.engine.take().map(|engine| engine.picture()).filter(|start| !start.pairs.is_empty());
            self.begin(
                inputs,
                Engine::dense(inputs, &self.variables, start.as_ref().map_or(Start::Cold, Start::Estimate))?,
            );
        }
        self.last = Some(step);
        Ok((step, operations))
    }

    /// Only `accel` runs off fast enough to show that there is no minimum, and only on few variables.
    /// With `ask` it has the last word on a suspect iterate.
    fn check_divergence(&self, inputs: &BlockInputs, ask: bool) -> Result<(), FitError> {
        let problem = &inputs.problem;
        if problem.model().mu1 > 0.0 && problem.model().pair_factors.is_empty() {
            return Ok(());
        }
        let iterate = self.picture(inputs);
        check_growth(problem, &self.variables, &iterate, DIVERGING)?;
        let is_suspect = ask && check_growth(problem, &self.variables, &iterate, SUSPECT).is_err();
        let is_news = |part: &Problem| {
            inputs.settings.solver != SolverKind::Accel || part.variables() < self.variables.len()
        };
        if is_suspect
            && let Some(part) = free_part(problem, &self.variables, SECOND_OPINION_VARIABLES).filter(is_news)
        {
            let settings = Settings {
                solver: SolverKind::Accel,
                max_iterations: SECOND_OPINION_ITERATIONS,
                ..Settings::default()
            };
            if let Err(error @ FitError::Model(_)) = super::fit(&part, &settings) {
                return Err(error);
            }
        }
        Ok(())
    }

    fn certificate(&self, inputs: &BlockInputs, examined: &Examined) -> Certificate {
        examined.evidence.certificate(&inputs.problem, self.variables.iter().copied())
    }

    /// Whether `new` is to be preferred: if it passes, and otherwise by its objective.
    fn improves(&self, inputs: &BlockInputs, new: &Examined) -> bool {
        let certificate = self.certificate(inputs, new);
        let lower = |best: &Examined| certificate.objective <= self.certificate(inputs, best).objective;
        new.evidence.is_positive_definite()
            && (certificate.residual() <= inputs.block_tolerance || self.best.as_ref().is_none_or(lower))
    }

    fn keep_if_best(&mut self, inputs: &BlockInputs, examined: Examined) -> Certificate {
        let certificate = self.certificate(inputs, &examined);
        if self.improves(inputs, &examined) {
            self.best = Some(examined);
        }
        certificate
    }

    /// Ends the run and frees its solver.
    pub fn finish(&mut self, inputs: &BlockInputs, status: Status) {
        if status != Status::Converged {
            self.best = Some(self.outcome(inputs));
        }
        (self.engine, self.finished) = (None, Some(status));
    }

    /// Starts a finished block again from the inputs' start, for a tighter tolerance.
    pub fn reopen(&mut self) {
        self.finished = None;
    }

    /// The best positive definite estimate there is, without disturbing the solver.
    pub fn outcome(&mut self, inputs: &BlockInputs) -> Examined {
        match self.engine.as_mut().map(|engine| engine.examine(true)) {
            Some(current) if self.improves(inputs, &current) => current,
            _ => self.settled(inputs).clone(),
        }
    }

    /// The best certified estimate, or else the start's.
    pub fn settled(&mut self, inputs: &BlockInputs) -> &Examined {
        self.best.get_or_insert_with(|| Engine::examine_start(inputs, &self.variables))
    }

    /// The live iterate, the answer, or the start, whichever there is. Cheap.
    pub fn picture(&self, inputs: &BlockInputs) -> BlockEstimate {
        let live = self.engine.as_ref().map(|engine| engine.picture()).filter(BlockEstimate::is_finite);
        live.or_else(|| self.best.as_ref().map(|best| best.estimate.clone()))
            .or_else(|| inputs.start_of(&self.variables))
            .unwrap_or_else(|| BlockEstimate::independent(&inputs.problem, &self.variables))
    }

    pub fn checkpoint(&self) -> BlockCheckpoint {
        BlockCheckpoint {
            iterations: self.iterations,
            finished: self.finished,
            iterate: self.engine.as_ref().and_then(Engine::iterate),
        }
    }

    pub fn progress(&self) -> BlockProgress {
        let unfinished = if self.engine.is_some() { BlockState::Running } else { BlockState::Waiting };
        BlockProgress {
            state: self.finished.map_or(unfinished, BlockState::Finished),
            iterations: self.iterations,
            residual: self.last.map(|step| step.residual),
        }
    }
}
