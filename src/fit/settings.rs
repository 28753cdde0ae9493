//! How a problem is solved.

use std::time::Duration;

use super::FitError;
use crate::model::Model;
use crate::solver::SolverKind;

/// The solver and its limits. Start from `Settings::default()` and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The method.
    pub solver: SolverKind,
    /// Follow the paper to the letter: raw units, its parameters, and its [η](crate::Eta) as the stopping rule.
    pub paper: bool,
    /// The bound on the certificate's KKT residual and duality gap.
    pub tolerance: f64,
    /// The most inner iterations that any one block may take.
    pub max_iterations: u64,
    /// The most solver time, not counting pauses.
    pub time_limit: Option<Duration>,
    /// Whether to split the problem into blocks first.
    pub screening: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            solver: SolverKind::default(),
            paper: false,
            tolerance: 1e-6,
            max_iterations: 100_000,
            time_limit: None,
            screening: true,
        }
    }
}

impl Settings {
    /// The settings as they apply to a model. Hidden factors may link any two variables, so nothing can be screened.
    pub(crate) fn applied_to(&self, model: &Model) -> Result<Self, FitError> {
        self.validate()?;
        let solver = self.solver.serving(model).ok_or(FitError::NoHiddenFactors(self.solver))?;
        Ok(Self { solver, screening: self.screening && model.latent.is_none(), ..self.clone() })
    }

    pub(super) fn is_out_of_time(&self, seconds: f64) -> bool {
        self.time_limit.is_some_and(|limit| seconds >= limit.as_secs_f64())
    }

    /// Checks that the settings can be run.
    pub fn validate(&self) -> Result<(), FitError> {
        if !(self.tolerance > 0.0 && self.tolerance < 1.0) {
            return Err(FitError::BadTolerance(self.tolerance));
        }
        if self.max_iterations == 0 {
            return Err(FitError::NoIterations);
        }
        if self.paper && !self.solver.has_paper_form() {
            return Err(FitError::NoPaperForm(self.solver));
        }
        Ok(())
    }
}
