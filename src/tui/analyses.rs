//! Running an analysis of any kind. It lives in the session; its job works on a copy of the study and
//! sends the analysis back as units finish.

use super::context::{Context, Request};
use super::jobs::Job;
use super::wording::worded;
use crate::fit::Threads;
use crate::study::{Controls, Ending, Stored, Study, StudyError};

/// An analysis with a view in the workbench.
pub trait Watched: Stored {
    /// What the header says while it runs.
    const DOING: &str;

    /// Called when its last unit is in the session.
    fn finished(_context: &mut Context) {}
}

/// What a job wants done on the interface thread. It is a closure so that one report serves every kind.
pub struct News(Box<dyn FnOnce(&mut Context) + Send>);

impl News {
    fn send(job: &Job, news: impl FnOnce(&mut Context) + Send + 'static) {
        job.send(Self(Box::new(news)));
    }

    pub fn take_in(self, context: &mut Context) {
        self.0(context);
    }
}

/// Runs the analysis that `plan` leaves in the study, in place of the session's; undo brings that back.
/// Planning may scan the data, so it happens in the job too.
pub fn start<A: Watched>(
    context: &mut Context,
    plan: impl FnOnce(&mut Study) -> Result<(), StudyError> + Send + 'static,
) {
    spawn::<A>(context, |study, job| {
        plan(study)?;
        let (planned, notes) = (study.analysis::<A>()?.clone(), study.session.notes.clone());
        News::send(job, |context| {
            context.workspace.replace_analysis(planned);
            context.workspace.set_notes(notes);
            context.request(Request::SaveProgress);
        });
        Ok(())
    });
}

/// Does what is missing of the session's analysis.
pub fn resume<A: Watched>(context: &mut Context) {
    spawn::<A>(context, |_, _| Ok(()));
}

fn spawn<A: Watched>(
    context: &mut Context,
    prepare: impl FnOnce(&mut Study, &Job) -> Result<(), StudyError> + Send + 'static,
) {
    let Some(mut study) = context.workspace.study().cloned() else { return };
    let threads = context.workspace.threads().clone();
    let job = context.spawn(move |job| {
        match threads.install(|| prepare(&mut study, job)).and_then(|()| run::<A>(study, &threads, job)) {
            Ok(Ending::Finished) => News::send(job, A::finished),
            Ok(Ending::Interrupted) => {}
            Err(error) => News::send(job, |context| context.fail(worded(error))),
        }
    });
    context.workspace.runners.employ::<A>(A::DOING, job);
}

fn run<A: Watched>(mut study: Study, threads: &Threads, job: &Job) -> Result<Ending, StudyError> {
    let start = study.analysis::<A>()?;
    let mut reached = (start.progress(1).done, start.is_finished());
    study.run::<A>(&Controls::new(threads.count(), &|| job.should_stop()), |update| {
        let (analysis, under_way) = (update.analysis.clone(), update.under_way.to_vec());
        let now = (update.progress.done, analysis.is_finished());
        let has_advanced = std::mem::replace(&mut reached, now) != now;
        News::send(job, move |context| {
            context.workspace.runners.set_under_way::<A>(under_way);
            context.workspace.update_analysis(analysis, has_advanced);
            if has_advanced {
                context.request(Request::SaveProgress);
            }
        });
    })
}
