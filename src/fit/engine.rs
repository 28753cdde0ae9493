//! The solver at work on one block: which it is, and when it hands over.

use super::block::BlockInputs;
use super::dense::{DenseEngine, Examined, Examiner, Start};
use super::{FitError, Settings, choice};
use crate::model::BlockEstimate;
use crate::solver::{Iterate, Operations, Overfilled, SolverKind, Sparse, Step};

/// Alive only while its block is solved.
pub enum Engine {
    Dense(Box<DenseEngine>),
    Sparse(Box<Sparse>),
}

/// What follows from one step.
pub struct Stepped {
    pub step: Step,
    pub operations: Operations,
    /// The certificate, if the step found it on the way.
    pub examined: Option<Examined>,
    /// Whether `accel` should go on in the sparse solver's place.
    pub hands_over: bool,
}

impl Engine {
    /// The solver that the settings choose for this block.
    pub fn new(inputs: &BlockInputs, variables: &[usize]) -> Result<Self, FitError> {
        let start = inputs.start_of(variables);
        if choice::starts_sparse(inputs, variables.len(), start.as_ref()) {
            match Sparse::new(
                &inputs.problem,
                variables,
                &inputs.shortlist,
                start.as_ref(),
                inputs.memory.usable,
            ) {
                Ok(solver) => return Ok(Self::Sparse(Box::new(solver))),
                Err(overfilled) => may_hand_over(inputs, variables, overfilled)?,
            }
        }
        Self::dense(inputs, variables, start.as_ref().map_or(Start::Cold, Start::Estimate))
    }

    pub fn dense(inputs: &BlockInputs, variables: &[usize], start: Start) -> Result<Self, FitError> {
        inputs.memory.admit_dense(&inputs.problem, &inputs.shortlist, variables.len())?;
        let engine = DenseEngine::new(&inputs.problem, variables, &inputs.settings, start);
        Ok(Self::Dense(Box::new(engine.ok_or(FitError::Mismatch("saved iterate"))?)))
    }

    /// `ssnpal` from the empty graph, for a block that is known to fit.
    pub fn newton(inputs: &BlockInputs, variables: &[usize]) -> Self {
        let settings = Settings { solver: SolverKind::Ssnpal, ..inputs.settings.clone() };
        let engine = DenseEngine::new(&inputs.problem, variables, &settings, Start::Cold);
        Self::Dense(Box::new(engine.expect("only an iterate can fail to fit")))
    }

    /// Examines the start of a block that has no solver, or else the empty graph.
    pub fn examine_start(inputs: &BlockInputs, variables: &[usize]) -> Examined {
        let start = inputs.start_of(variables);
        if !choice::starts_sparse(inputs, variables.len(), start.as_ref()) {
            return Examiner::new(&inputs.problem, variables).examine_start(start.as_ref());
        }
        let begin = |start, budget| Sparse::new(&inputs.problem, variables, &inputs.shortlist, start, budget);
        let solver = begin(start.as_ref(), inputs.memory.usable).or_else(|_| begin(None, f64::INFINITY));
        Self::Sparse(Box::new(solver.expect("no set overfills an infinite budget"))).examine(false)
    }

    /// `goal` is the residual at which a dense solver's estimate will be examined next.
    pub fn step(
        &mut self,
        inputs: &BlockInputs,
        variables: &[usize],
        goal: f64,
    ) -> Result<Stepped, FitError> {
        let solver = match self {
            Self::Sparse(solver) => solver,
            Self::Dense(engine) => {
                let (step, operations) = engine.step(goal)?;
                return Ok(Stepped { step, operations, examined: None, hands_over: false });
            }
        };
        let (step, operations) = solver.step(inputs.block_tolerance);
        let examined =
            step.is_outer().then(|| Examined { evidence: solver.evidence(), estimate: solver.picture() });
        if let Some(overfilled) = solver.overfilled() {
            may_hand_over(inputs, variables, overfilled)?;
        }
        let hands_over = solver.overfilled().is_some()
            || (step.is_outer() && choice::hands_over(inputs, variables.len(), &solver.outlook()));
        Ok(Stepped { step, operations, examined, hands_over })
    }

    /// How many steps may pass without a better residual before the run has stalled.
    pub fn patience(&self) -> u64 {
        match self {
            Self::Dense(engine) => engine.patience(),
            Self::Sparse(_) => Sparse::PATIENCE,
        }
    }

    /// The solver's sparse iterate as it is.
    pub fn picture(&self) -> BlockEstimate {
        match self {
            Self::Dense(engine) => engine.picture(),
            Self::Sparse(solver) => solver.picture(),
        }
    }

    /// What a checkpoint needs besides the picture.
    pub fn iterate(&self) -> Option<Iterate> {
        match self {
            Self::Dense(engine) => Some(engine.iterate()),
            Self::Sparse(_) => None,
        }
    }

    /// Certifies the sparse iterate; with `repair`, after making it positive definite.
    pub fn examine(&mut self, repair: bool) -> Examined {
        match self {
            Self::Dense(engine) => engine.examine(repair),
            Self::Sparse(solver) => Examined { evidence: solver.evidence(), estimate: solver.picture() },
        }
    }
}

/// Refuses a block whose working set has outgrown memory, unless `accel` can take it.
fn may_hand_over(
    inputs: &BlockInputs,
    variables: &[usize],
    Overfilled(bytes): Overfilled,
) -> Result<(), FitError> {
    if inputs.settings.solver == SolverKind::Auto && inputs.memory.holds_dense(variables.len()) {
        return Ok(());
    }
    Err(inputs.memory.refusal(&inputs.problem, &inputs.shortlist, variables.len(), bytes))
}
