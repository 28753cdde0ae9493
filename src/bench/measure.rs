//! Times each solver of a suite on one problem.

use super::results::{Row, Run};
use super::{Contender, Suite};
use crate::fit::{Fit, FitError, Settings, Solution, Status, Until};
use crate::model::Problem;
use crate::solver::SolverKind;

pub struct Referee<'a> {
    pub suite: &'a Suite,
    pub interrupt: &'a (dyn Fn() -> bool + Sync),
    /// Told of each run before it starts.
    pub announce: &'a (dyn Fn(Contender) + Sync),
}

impl Referee<'_> {
    /// A row without screening, one with, or both. An interrupt leaves out the runs that it cut short.
    pub fn measure(&self, name: &str, problem: &Problem) -> Result<Vec<Row>, FitError> {
        let reference = self.reference_objective(problem)?;
        let mut rows = Vec::new();
        for &screening in self.suite.screening.choices() {
            let mut runs = Vec::new();
            for &contender in &self.suite.solvers {
                (self.announce)(contender);
                let run = self.fastest(problem, contender, screening, reference)?;
                if (self.interrupt)() {
                    break;
                }
                runs.push(run);
            }
            if !runs.is_empty() {
                rows.push(Row::new(name, problem, screening, runs));
            }
        }
        Ok(rows)
    }

    /// η_M compares MGL's objective with SSNPAL's, which an untimed run supplies. Where SSNPAL runs out of
    /// time, the default solver certifies the same optimum.
    fn reference_objective(&self, problem: &Problem) -> Result<Option<f64>, FitError> {
        if self.suite.solvers.iter().all(|contender| contender.solver != SolverKind::Mgl) {
            return Ok(None);
        }
        for solver in [SolverKind::Ssnpal, SolverKind::Accel] {
            let run = self.run(problem, Contender::tuned(solver), true, None)?;
            if run.status == Status::Converged {
                return Ok(Some(run.objective));
            }
        }
        Ok(None)
    }

    fn fastest(
        &self,
        problem: &Problem,
        contender: Contender,
        screening: bool,
        reference: Option<f64>,
    ) -> Result<Run, FitError> {
        let mut best = self.run(problem, contender, screening, reference)?;
        for _ in 1..self.suite.repeats {
            if !best.finished() {
                break;
            }
            let again = self.run(problem, contender, screening, reference)?;
            if again.seconds < best.seconds {
                best = again;
            }
        }
        Ok(best)
    }

    fn run(
        &self,
        problem: &Problem,
        contender: Contender,
        screening: bool,
        reference: Option<f64>,
    ) -> Result<Run, FitError> {
        let is_mgl = contender.solver == SolverKind::Mgl;
        let settings = Settings {
            solver: contender.solver,
            paper: contender.paper && !is_mgl,
            tolerance: self.suite.tolerance,
            max_iterations: u64::MAX,
            time_limit: Some(self.suite.time_limit),
            screening,
        };
        let mut fit = Fit::new(problem, &settings)?;
        let mut solution = match reference {
            Some(reference) if is_mgl && contender.paper => self.run_to_objective(&mut fit, reference)?,
            _ => {
                fit.advance(Until::End, self.interrupt, &mut Vec::new())?;
                fit.solution()?
            }
        };
        if is_mgl {
            solution.summary.eta = reference.map(|reference| eta_m(&solution, reference));
        }
        Ok(Run::new(contender, &solution))
    }

    /// The paper's rule for MGL: stop at the first outer iteration with η_M below the tolerance.
    /// The checks are not timed.
    fn run_to_objective(&self, fit: &mut Fit, reference: f64) -> Result<Solution, FitError> {
        loop {
            let went_on = fit.advance(Until::OuterStep, self.interrupt, &mut Vec::new())?;
            let mut solution = fit.solution()?;
            if fit.is_finished() || !went_on {
                return Ok(solution);
            }
            if eta_m(&solution, reference) < self.suite.tolerance {
                let certified = solution.summary.certificate.residual() <= self.suite.tolerance;
                solution.summary.status = if certified { Status::Converged } else { Status::Uncertified };
                return Ok(solution);
            }
        }
    }
}

fn eta_m(solution: &Solution, reference: f64) -> f64 {
    let objective = solution.summary.certificate.objective;
    (objective - reference) / (1.0 + objective.abs() + reference.abs())
}
