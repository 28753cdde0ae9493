//! Single fits, and how they become runs of the session.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Study, StudyError};
use crate::advice::{Setting, message};
use crate::fit::{Checkpoint, Fit, Settings, Solution, Status, Summary, Until};
use crate::model::{BlockTree, Estimate, Model, Problem};
use crate::session::Run;
use crate::text::{counted, rounded_up};

const WATCH_EVERY: Duration = Duration::from_millis(500);

/// Where a fit stands, in the form that a [`Run`] keeps.
pub struct Standing {
    estimate: Arc<Estimate>,
    summary: Option<Summary>,
    checkpoint: Option<Arc<Checkpoint>>,
}

impl Standing {
    /// With a certificate, however far the fit has come.
    pub fn certified(fit: &mut Fit) -> Result<Self, StudyError> {
        let checkpoint = (!fit.is_finished()).then(|| Arc::new(fit.checkpoint()));
        let Solution { estimate, summary } = fit.solution()?;
        Ok(Self { estimate: Arc::new(estimate), summary: Some(summary), checkpoint })
    }

    /// Without the cost of a certificate, for a fit that is going on.
    pub fn midway(fit: &mut Fit) -> Self {
        let checkpoint = Arc::new(fit.checkpoint());
        Self { estimate: Arc::new(checkpoint.estimate.clone()), summary: None, checkpoint: Some(checkpoint) }
    }

    /// The latest.
    pub fn estimate(&self) -> &Arc<Estimate> {
        &self.estimate
    }

    /// Makes this the run's result, or the place that it goes on from.
    pub fn keep_in(self, run: &mut Run) {
        (run.estimate, run.summary, run.checkpoint) = (Some(self.estimate), self.summary, self.checkpoint);
    }
}

impl Study {
    /// This model on the study's data.
    pub fn problem(&self, model: &Model) -> Result<Problem, StudyError> {
        Ok(Problem::new(self.data()?.covariances.clone(), model.clone())?)
    }

    /// The smallest μ₁ at which screening leaves no block of more than `size` variables.
    pub fn mu1_for_largest_block(&self, model: &Model, size: usize) -> Result<f64, StudyError> {
        let tree = BlockTree::build(&self.problem(model)?, &|| false).expect("nothing cancels the build");
        let variables = counted(size, "variable");
        match tree.mu1_for_largest(size) {
            f64::INFINITY => Err(StudyError::NoSuchPenalty(message!(
                "no ",
                Setting::Mu1,
                " gives blocks of at most {variables}: pairs with a factor of 0 always stay together"
            ))),
            ..=0.0 => Err(StudyError::NoSuchPenalty(message!(
                "no block has more than {variables} at any ",
                Setting::Mu1,
                "; ask for a smaller ",
                Setting::Largest
            ))),
            // Short enough to type, and clear of rounding at the threshold itself.
            threshold => Ok(rounded_up(threshold, 4)),
        }
    }

    /// Fits a model on the rayon pool that this is called in, and makes that the session's current run.
    ///
    /// Once `interrupt` is true, the run is kept as a paused one. `watch` sees the fit twice a second.
    pub fn fit(
        &mut self,
        model: &Model,
        settings: &Settings,
        interrupt: &(dyn Fn() -> bool + Sync),
        watch: Option<&mut dyn FnMut(&Fit)>,
    ) -> Result<&Run, StudyError> {
        let index = self.session.runs.len();
        let name = format!("{} {}", settings.solver.name(), index + 1);
        let run = self.solve(Run::new(name, model.clone(), settings.clone()), interrupt, watch)?;
        (self.session.model, self.session.settings) = (model.clone(), settings.clone());
        self.session.view.current = Some(index);
        self.session.runs.push(run);
        Ok(&self.session.runs[index])
    }

    /// The fit that edge frequencies are shown beside: the session's run of this model, or else a new one.
    /// That joins the runs if it converges.
    pub fn fit_all_rows(
        &mut self,
        model: &Model,
        settings: &Settings,
        interrupt: &(dyn Fn() -> bool + Sync),
    ) -> Result<Run, StudyError> {
        let converged = |run: &Run| {
            run.estimate.is_some() && run.summary.is_some_and(|end| end.status == Status::Converged)
        };
        if let Some(run) = self.session.runs.iter().find(|run| run.model == *model && converged(run)) {
            return Ok(run.clone());
        }
        let run = self.solve(Run::new("all rows", model.clone(), settings.clone()), interrupt, None)?;
        self.session.runs.extend(converged(&run).then(|| run.clone()));
        Ok(run)
    }

    /// A run's fit, for a caller that steps it: from where the run paused, else from `near`, else cold.
    pub fn begin_fit(
        &self,
        run: &Run,
        near: Option<&Estimate>,
        interrupt: &(dyn Fn() -> bool + Sync),
    ) -> Result<Fit, StudyError> {
        let problem = self.problem(&run.model)?;
        Ok(match (&run.checkpoint, near) {
            (Some(checkpoint), _) => Fit::resume(&problem, &run.settings, checkpoint)?,
            (None, Some(estimate)) => Fit::warm(&problem, &run.settings, estimate)?,
            (None, None) => Fit::interruptible(&problem, &run.settings, interrupt)?,
        })
    }

    fn solve(
        &self,
        mut run: Run,
        interrupt: &(dyn Fn() -> bool + Sync),
        mut watch: Option<&mut dyn FnMut(&Fit)>,
    ) -> Result<Run, StudyError> {
        let mut fit = self.begin_fit(&run, None, interrupt)?;
        while !fit.is_finished() && !interrupt() {
            // A fit that nobody watches runs in one piece.
            let start = watch.is_some().then(Instant::now);
            let pause = || interrupt() || start.is_some_and(|start| start.elapsed() > WATCH_EVERY);
            fit.advance(Until::End, &pause, &mut run.log)?;
            watch.iter_mut().for_each(|watch| watch(&fit));
        }
        Standing::certified(&mut fit)?.keep_in(&mut run);
        Ok(run)
    }
}
