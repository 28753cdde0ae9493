//! `cmggm stability`

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::interrupt::Interrupt;
use super::output::OutputFlags;
use super::resumable::{Keeper, SessionFlags, Task, Work, flags_of};
use super::{CliError, Outcome, console, input, results};
use crate::data::DataSpec;
use crate::fit::{Fit, Status, Threads, Until};
use crate::flags::{DataFlags, ModelFlags, PenaltyFlags, SolverFlags};
use crate::model::Problem;
use crate::report::Report;
use crate::session::{Run, Session};
use crate::sweep::{Controls, Stability, StabilityPlan};

#[derive(Args)]
#[command(mut_arg("resume", |resume| resume.conflicts_with_all(flags_of::<PlanFlags>())))]
#[command(mut_arg("resume", |resume| resume.conflicts_with_all(flags_of::<PenaltyFlags>())))]
#[command(after_help = "\
Examples:
  cmggm stability --demo --subsamples 20
  cmggm stability patients.csv --group diagnosis --mu1 0.3 --mu2 0.05 --session stable.ron --out results
  cmggm stability --resume stable.ron --out results")]
pub struct Arguments {
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    plan: PlanFlags,
    #[command(flatten)]
    files: SessionFlags,
    #[command(flatten)]
    penalties: PenaltyFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    output: OutputFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Subsampling")]
struct PlanFlags {
    /// Number of subsamples
    #[arg(long, value_name = "N", default_value_t = StabilityPlan::default().subsamples)]
    subsamples: usize,

    /// The share of each class's rows in a subsample
    #[arg(long, value_name = "F", default_value_t = StabilityPlan::default().fraction)]
    fraction: f64,

    /// Seed of the draws
    #[arg(long, value_name = "N", default_value_t = StabilityPlan::default().seed)]
    seed: u64,
}

impl Task for Stability {
    const SUBCOMMAND: &str = "stability";
    const NOUN: &str = "stability analysis";

    fn place_in(session: &mut Session) -> &mut Option<Self> {
        &mut session.stability
    }
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let threads = Threads::new(arguments.solver.threads)?;
    let mut work = threads
        .install(|| Work::obtain(&arguments.files, &arguments.data, |spec| begin(&arguments, spec)))?;
    let inputs = work.settle(&arguments.files, &arguments.model, take_up)?;
    work.task.set_limits(arguments.solver.max_iter, arguments.solver.time_limit);
    results::prepare(&arguments.output, &work.session.classes, &work.task.model, &inputs)?;

    let interrupt = Interrupt::watch()?;
    let interrupted = || interrupt.requested();
    let controls = Controls::new(threads.count(), &interrupted);
    let whole = threads.install(|| fit_all_rows(&mut work, &controls))?;
    let progress = work.task.progress(controls.threads);
    let mut keeper = Keeper::start(&mut work, progress)?;
    let Work { task: mut stability, session, dataset, .. } = work;
    let ending = stability.run(&dataset, &controls, |stability| {
        keeper.update(stability.progress(controls.threads), String::new(), || stability.stored_in(&session));
    });
    let session = stability.stored_in(&session);
    keeper.finish(&session, ending, || deliver(&session, &whole, &stability, &arguments.output, &inputs))
}

fn begin(arguments: &Arguments, spec: DataSpec) -> Result<Work<Stability>, CliError> {
    let settings = input::settings(&arguments.solver)?;
    let dataset = input::load(&spec)?;
    let model = input::model(&arguments.model, &arguments.penalties, &dataset)?;
    let PlanFlags { subsamples, fraction, seed } = arguments.plan;
    let task = Stability::new(StabilityPlan { subsamples, fraction, seed }, &model, &settings, &dataset)?;
    Ok(Work { task, session: Session::new(spec, &dataset, model, settings), dataset, file: None })
}

/// Carries on with whichever of the two has come further. `ours` may ask for more subsamples.
fn take_up(ours: &mut Stability, mut saved: Stability) -> Result<(), String> {
    saved.plan.subsamples = saved.plan.subsamples.max(ours.plan.subsamples);
    if !saved.is_same_analysis(ours) {
        return Err("the subsampling, model or solver settings differ".into());
    }
    if saved.finished.len() >= ours.finished.len() {
        *ours = saved;
    }
    Ok(())
}

/// The fit whose edges the frequencies are shown beside. It joins the session's runs unless it is there.
fn fit_all_rows(work: &mut Work<Stability>, controls: &Controls) -> Result<Run, CliError> {
    let stability = &work.task;
    let converged =
        |run: &Run| run.estimate.is_some() && run.summary.is_some_and(|end| end.status == Status::Converged);
    if let Some(run) = work.session.runs.iter().find(|run| run.model == stability.model && converged(run)) {
        return Ok(run.clone());
    }
    let _spinner = console::spinner("fitting all rows");
    let mut run = Run::new("all rows", stability.model.clone(), stability.settings.clone());
    let mut fit =
        Fit::new(&Problem::new(work.dataset.covariances.clone(), run.model.clone())?, &run.settings)?;
    fit.advance(Until::End, controls.interrupt, &mut run.log)?;
    let solution = fit.solution()?;
    (run.estimate, run.summary) = (Some(Arc::new(solution.estimate)), Some(solution.summary));
    if converged(&run) {
        work.session.runs.push(run.clone());
    }
    Ok(run)
}

fn deliver(
    session: &Session,
    whole: &Run,
    stability: &Stability,
    output: &OutputFlags,
    inputs: &[PathBuf],
) -> Result<Outcome, CliError> {
    let mut report = Report::of_run(session, whole).expect("the run has an estimate");
    if !stability.is_finished() {
        report.summary.status = Status::Cancelled;
    }
    let outcome = results::deliver(&report, output, inputs)?;
    if let Some(first) = stability.finished.iter().find(|subsample| !subsample.status.is_converged()) {
        let left_out = stability.finished.len() - stability.counted();
        console::warn(format_args!(
            "{left_out} subsamples did not converge and are not counted; one {}",
            first.status
        ));
    }
    Ok(if stability.counted() > 0 { outcome } else { Outcome::NotConverged })
}
