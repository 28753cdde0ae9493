//! Carrying out a request, in the steps that the subcommand of its name takes.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::request::{Request, Work};
use super::{Answer, Failure, Language, Task, Topic, Warning};
use crate::advice::message;
use crate::fit::Fit;
use crate::study::{
    Analysis, Controls, Ending, Inference, Keeper, LoadProgress, Progress, Run, Session, SessionFile,
    Stability, Stored, Study, StudyError, Sweep,
};
use crate::text::counted;

/// What a job and its host share.
#[derive(Debug, Default)]
pub struct Watch {
    load: LoadProgress,
    is_cancelled: AtomicBool,
    /// `None` while the data is read.
    line: Mutex<Option<String>>,
}

impl Watch {
    pub fn cancel(&self) {
        self.load.cancel();
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn line(&self) -> String {
        let line = self.line.lock().unwrap_or_else(PoisonError::into_inner).clone();
        line.unwrap_or_else(|| format!("{}: {:.0}%", self.load.stage(), 100.0 * self.load.fraction()))
    }

    fn show(&self, line: impl Into<String>) {
        *self.line.lock().unwrap_or_else(PoisonError::into_inner) = Some(line.into());
    }
}

/// One call at work.
struct Call<'a> {
    study: Study,
    file: Option<SessionFile>,
    controls: Controls<'a>,
    watch: &'a Watch,
    language: Language,
    warnings: Vec<Warning>,
}

pub fn carry_out(request: Request, threads: usize, watch: &Watch) -> Result<Answer, Failure> {
    let language = request.language;
    attempt(request, threads, watch).map_err(|error| Failure::of(error, language))
}

fn attempt(request: Request, threads: usize, watch: &Watch) -> Result<Answer, StudyError> {
    let Request { language, spec, model, settings, work, session, .. } = request;
    let study = Study::load(spec, &model, settings, &watch.load)?;
    watch.show("preparing");
    let interrupt = || watch.is_cancelled.load(Ordering::Relaxed);
    let controls = Controls::new(threads, &interrupt);
    let mut call = Call { study, file: None, controls, watch, language, warnings: Vec::new() };

    let task = call.plan(work)?;
    // The file may hold other work, which the answer leaves out.
    let own = call.study.session.clone();
    call.file = session.map(|path| call.study.move_into(&path)).transpose()?;
    let session = match task {
        Task::Fit => call.fit(own)?,
        Task::Sweep => call.sweep(own)?,
        Task::Stability => call.stability(own)?,
        Task::Infer => Session { inference: Some(call.run::<Inference>()?), ..own },
    };
    Ok(Answer::new(language, session.into(), call.warnings))
}

impl Call<'_> {
    fn plan(&mut self, work: Work) -> Result<Task, StudyError> {
        Ok(match work {
            Work::Fit => Task::Fit,
            Work::Sweep { options, growth, warm_starts } => {
                let sweep = self.study.plan_sweep(&options)?;
                sweep.growth = growth;
                for setting in options.idle(&sweep.plan) {
                    let idle = message!(setting, " has no effect on ", sweep.plan.describe());
                    self.warnings.push(Warning::new(Topic::Choice, &idle, self.language));
                }
                self.controls.warm_starts = warm_starts;
                Task::Sweep
            }
            Work::Stability(plan) => self.study.plan_stability(plan).map(|_| Task::Stability)?,
            Work::Infer(plan) => self.study.plan_inference(plan).map(|_| Task::Infer)?,
        })
    }

    fn fit(&mut self, own: Session) -> Result<Session, StudyError> {
        self.study.forget_rows();
        self.watch.show("solving");
        let mut show = |fit: &Fit| self.watch.show(fit.progress_line());
        let run =
            self.study.fit(&own.model, &own.settings, self.controls.interrupt, Some(&mut show))?.clone();
        self.file.iter_mut().try_for_each(|file| file.save(&self.study.session))?;
        Ok(with_run(own, run))
    }

    fn sweep(&mut self, own: Session) -> Result<Session, StudyError> {
        let sweep = self.study.analysis_mut::<Sweep>()?;
        sweep.growth = own.sweep.as_ref().map(|planned| planned.growth).unwrap_or_default();
        sweep.set_limits(Some(own.settings.max_iterations), own.settings.time_limit);
        Ok(Session { sweep: Some(self.run()?), ..own })
    }

    fn stability(&mut self, own: Session) -> Result<Session, StudyError> {
        let stability = self.study.analysis_mut::<Stability>()?;
        stability.set_limits(Some(own.settings.max_iterations), own.settings.time_limit);
        self.watch.show("fitting all rows");
        let run = self.study.fit_all_rows(&own.model, &own.settings, self.controls.interrupt)?;
        Ok(with_run(Session { stability: Some(self.run()?), ..own }, run))
    }

    /// Only a session file that was asked for is written: a guest leaves no autosaves.
    fn run<A: Stored>(&mut self) -> Result<A, StudyError> {
        let start = |file| Keeper::start::<A>(&self.study, Some(file), |_| {});
        let mut keeper = self.file.take().map(start).transpose()?;
        self.watch.show(describe::<A>(self.study.analysis::<A>()?.progress(self.controls.threads)));
        let ending = self.study.run::<A>(&self.controls, |update| {
            self.watch.show(describe::<A>(update.progress));
            keeper.iter_mut().for_each(|keeper| keeper.update(update));
        });
        match keeper {
            Some(keeper) => keeper.finish(&self.study, matches!(ending, Ok(Ending::Finished)), || ending)?,
            None => ending?,
        };
        self.study.analysis().cloned()
    }
}

fn with_run(mut session: Session, run: Run) -> Session {
    (session.runs, session.view.current) = (vec![run], Some(0));
    session
}

fn describe<A: Analysis>(progress: Progress) -> String {
    let (total, left) = (counted(progress.total, A::UNIT), progress.time_left_clause());
    format!("{}: {} of {total}{left}", A::NOUN, progress.done)
}
