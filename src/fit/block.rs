//! The run of one block: when to certify, when to stop, and what to keep.

use std::sync::Arc;

use super::engine::{Engine, Examined, Examiner, Start};
use super::{BlockCheckpoint, BlockProgress, BlockState, FitError, Settings, Status};
use crate::model::{BlockEstimate, Certificate, Estimate, Evidence, Problem, check_growth};
use crate::solver::{SolverKind, Step, Work};

/// What all blocks of a fit share.
pub struct Task {
    pub problem: Problem,
    pub settings: Settings,
    /// The tolerance of each block's own certificate.
    pub block_tolerance: f64,
    /// Where waiting blocks will start.
    pub start: Option<Arc<Estimate>>,
}

/// Iterations between two looks at whether the estimate grows without limit.
const GROWTH_CHECK_EVERY: u64 = 64;

pub struct BlockRun {
    variables: Vec<usize>,
    pub iterations: u64,
    pub finished: Option<Status>,
    pub last: Option<Step>,
    engine: Option<Box<Engine>>,
    /// The best positive definite estimate certified so far.
    best: Option<Examined>,
    /// The solver's residual at which the certificate is tried next.
    goal: f64,
    lowest_residual: f64,
    lowest_at: u64,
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
        }
    }

    /// Solves a block of one variable at once: in closed form, unless its diagonal is fused.
    pub fn single(problem: &Problem, variable: usize, tolerance: f64) -> Result<Self, FitError> {
        let mut run = Self::new(&[variable]);
        if let Some((estimate, evidence)) = Evidence::of_single(problem, variable) {
            (run.best, run.finished) = (Some(Examined { estimate, evidence }), Some(Status::Converged));
            return Ok(run);
        }
        let settings = Settings { solver: SolverKind::Accel, ..Settings::default() };
        let task = Task {
            problem: problem.clone(),
            settings,
            block_tolerance: (0.01 * tolerance).max(1e-14),
            start: None,
        };
        run.prepare(&task)?;
        while run.finished.is_none() {
            run.step(&task)?;
        }
        Ok(Self { iterations: 0, last: None, ..run })
    }

    pub fn resume(&mut self, task: &Task, saved: &BlockCheckpoint) -> Result<(), FitError> {
        (self.iterations, self.finished) = (saved.iterations.min(u64::MAX / 2), saved.finished);
        if let (None, Some(iterate)) = (saved.finished, &saved.iterate) {
            self.begin(task, Start::Iterate(iterate))?;
        }
        Ok(())
    }

    fn begin(&mut self, task: &Task, start: Start) -> Result<(), FitError> {
        let engine = Engine::new(&task.problem, &self.variables, &task.settings, start)
            .ok_or(FitError::Mismatch("saved iterate"))?;
        self.engine = Some(Box::new(engine));
        self.goal = task.block_tolerance;
        (self.lowest_residual, self.lowest_at) = (f64::INFINITY, self.iterations);
        Ok(())
    }

    /// Sets up the solver of a waiting block. A start that already passes, as the answer for
    /// other penalties can, finishes the block without an iteration.
    pub fn prepare(&mut self, task: &Task) -> Result<(), FitError> {
        if self.engine.is_some() || self.finished.is_some() {
            return Ok(());
        }
        self.begin(task, task.start.as_deref().map_or(Start::Cold, Start::Estimate))?;
        if let Some(engine) = self.engine.as_mut().filter(|_| task.start.is_some() && !task.settings.paper) {
            let examined = engine.examine(false);
            if self.keep_if_best(task, examined).residual() <= task.block_tolerance {
                self.finish(task, Status::Converged);
            }
        }
        Ok(())
    }

    /// Does one inner iteration of a prepared block, and finishes it if that is due.
    pub fn step(&mut self, task: &Task) -> Result<(Step, Work), FitError> {
        let engine = self.engine.as_mut().expect("the block was prepared");
        let (mut step, work) = engine.step(self.goal)?;
        self.iterations += 1;
        if step.residual < 0.99 * self.lowest_residual {
            (self.lowest_residual, self.lowest_at) = (step.residual, self.iterations);
        }
        let stalled = step.residual.is_nan() || self.iterations - self.lowest_at > engine.patience();

        let mut ending = None;
        let due = if task.settings.paper {
            step.eta().is_some_and(|eta| eta.max() < self.goal)
        } else {
            step.is_outer() && step.residual <= self.goal
        };
        if due {
            let examined = engine.examine(false);
            let certificate = self.keep_if_best(task, examined);
            step.certificate = Some(certificate);
            if certificate.residual() <= task.block_tolerance {
                ending = Some(Status::Converged);
            } else if task.settings.paper {
                ending = Some(Status::Uncertified);
            } else {
                // The solver's residual and the certificate's fall together, in a ratio now known.
                let shortfall = certificate.residual() / task.block_tolerance;
                self.goal =
                    step.residual * if shortfall.is_finite() { (0.9 / shortfall).max(0.01) } else { 0.1 };
            }
        }
        let exhausted = self.iterations >= task.settings.max_iterations;
        if ending.is_none() && (stalled || self.iterations.is_multiple_of(GROWTH_CHECK_EVERY)) {
            check_growth(&task.problem, &self.variables, &self.picture(task))?;
        }
        if let Some(status) =
            ending.or(exhausted.then_some(Status::IterationLimit)).or(stalled.then_some(Status::Stalled))
        {
            self.finish(task, status);
        }
        self.last = Some(step);
        Ok((step, work))
    }

    fn certificate(&self, task: &Task, examined: &Examined) -> Certificate {
        examined.evidence.certificate(&task.problem, self.variables.iter().copied())
    }

    /// Whether `new` is to be preferred: if it passes, and otherwise by its objective.
    fn improves(&self, task: &Task, new: &Examined) -> bool {
        let certificate = self.certificate(task, new);
        let lower = |best: &Examined| certificate.objective <= self.certificate(task, best).objective;
        new.evidence.is_positive_definite()
            && (certificate.residual() <= task.block_tolerance || self.best.as_ref().is_none_or(lower))
    }

    fn keep_if_best(&mut self, task: &Task, examined: Examined) -> Certificate {
        let certificate = self.certificate(task, &examined);
        if self.improves(task, &examined) {
            self.best = Some(examined);
        }
        certificate
    }

    /// Ends the run and frees its dense matrices.
    pub fn finish(&mut self, task: &Task, status: Status) {
        if status != Status::Converged {
            self.best = Some(self.outcome(task));
        }
        (self.engine, self.finished) = (None, Some(status));
    }

    /// Starts a finished block again from the task's start, for a tighter tolerance.
    pub fn reopen(&mut self) {
        self.finished = None;
    }

    /// The best positive definite estimate there is, without disturbing the solver.
    pub fn outcome(&mut self, task: &Task) -> Examined {
        match self.engine.as_mut().map(|engine| engine.examine(true)) {
            Some(current) if self.improves(task, &current) => current,
            _ => self.settled(task).clone(),
        }
    }

    /// The best certified estimate, or else the start's.
    pub fn settled(&mut self, task: &Task) -> &Examined {
        self.best.get_or_insert_with(|| {
            Examiner::new(&task.problem, &self.variables).examine_start(task.start.as_deref())
        })
    }

    /// The live iterate, the answer, or the start, whichever there is. Cheap.
    pub fn picture(&self, task: &Task) -> BlockEstimate {
        let live = self.engine.as_ref().map(|engine| engine.picture()).filter(BlockEstimate::is_finite);
        live.or_else(|| self.best.as_ref().map(|best| best.estimate.clone())).unwrap_or_else(|| {
            match &task.start {
                Some(start) => BlockEstimate::part_of(start, &self.variables),
                None => BlockEstimate::independent(&task.problem, &self.variables),
            }
        })
    }

    pub fn checkpoint(&self) -> BlockCheckpoint {
        BlockCheckpoint {
            iterations: self.iterations,
            finished: self.finished,
            iterate: self.engine.as_ref().map(|engine| engine.iterate()),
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
