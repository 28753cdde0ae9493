//! `cmggm stability`

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::interrupt::Interrupt;
use super::resumable::{Keeper, SessionFlags, Work, flags_of};
use super::{CliError, Outcome, console, input, results};
use crate::fit::{Fit, Status, Threads, Until};
use crate::flags::{DataFlags, ModelFlags, OutputFlags, PenaltyFlags, SolverFlags};
use crate::model::Problem;
use crate::report::Report;
use crate::session::{Run, Session};
use crate::sweep::{Controls, Ending, Stability, StabilityPlan};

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

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let threads = Threads::new(arguments.solver.threads)?;
    let mut work = Work::obtain(&arguments.files, &threads, || begin(&arguments))?;
    let inputs = input::files(&work.session.spec, &arguments.model);
    work.settle(&arguments.files, &inputs, difference)?;
    let inputs = work.protected_files(inputs);
    let Some(stability) = &mut work.session.stability else {
        return Err(CliError::input(
            "the session holds no stability analysis; begin one with `cmggm stability DATA`",
        ));
    };
    stability.set_limits(arguments.solver.max_iter, arguments.solver.time_limit);
    let mut stability = stability.clone();
    results::prepare(&arguments.output, &work.session.classes, &stability.model, &inputs)?;

    let interrupt = Interrupt::watch()?;
    let interrupted = || interrupt.requested();
    let controls = Controls::new(threads.count(), &interrupted);
    let whole = threads.install(|| fit_all_rows(&mut work, &stability, &controls))?;
    let mut keeper = Keeper::start("stability", &mut work, stability.progress(controls.threads))?;
    let ending = stability.run(&work.dataset, &controls, |stability| {
        let snapshot = || Session { stability: Some(stability.clone()), ..work.session.clone() };
        keeper.update(stability.progress(controls.threads), String::new(), snapshot);
    });
    work.session.stability = Some(stability.clone());
    let saved = keeper.finish(&work.session, matches!(ending, Ok(Ending::Finished)));
    ending?;
    let outcome = deliver(&work.session, &whole, &stability, &arguments.output, &inputs);
    saved.and(outcome)
}

fn begin(arguments: &Arguments) -> Result<Work, CliError> {
    let spec = input::spec(&arguments.data)?;
    let settings = input::settings(&arguments.solver)?;
    let dataset = input::load(&spec)?;
    let model = input::model(&arguments.model, &arguments.penalties, &dataset)?;
    let PlanFlags { subsamples, fraction, seed } = arguments.plan;
    let stability =
        Stability::new(StabilityPlan { subsamples, fraction, seed }, &model, &settings, &dataset)?;
    let session = Session { stability: Some(stability), ..Session::new(spec, &dataset, model, settings) };
    Ok(Work { session, dataset, file: None })
}

fn difference(saved: &Session, wanted: &Session) -> Option<String> {
    let (Some(saved), Some(wanted)) = (&saved.stability, &wanted.stability) else {
        return Some("it has no stability analysis".into());
    };
    (!saved.is_same_analysis(wanted)).then(|| "the subsampling, model or solver settings differ".into())
}

/// The fit whose edges the frequencies are shown beside. It joins the session's runs unless it is there.
fn fit_all_rows(work: &mut Work, stability: &Stability, controls: &Controls) -> Result<Run, CliError> {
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
