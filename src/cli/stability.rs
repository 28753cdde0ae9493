//! `cmggm stability`

use clap::Args;

use super::output::OutputFlags;
use super::resumable::{SessionFlags, Sitting, Subcommand, flags_of, method_flags};
use super::{CliError, Outcome, console, input, results};
use crate::fit::{Status, Threads};
use crate::flags::{DataFlags, ModelFlags, PenaltyFlags, SolverFlags};
use crate::study::{Analysis, Controls, DataSpec, Run, Stability, StabilityPlan, Study};

#[derive(Args)]
#[command(mut_arg("resume", |resume| resume.conflicts_with_all(flags_of::<PlanFlags>()).conflicts_with_all(method_flags())))]
#[command(mut_arg("resume", |resume| resume.conflicts_with_all(flags_of::<PenaltyFlags>())))]
#[command(after_help = "\
Examples:
  cmggm stability --demo --subsamples 20
  cmggm stability patients.csv --group diagnosis --mu1 0.3 --mu2 0.05 --session stable.ron --out results
  cmggm stability --resume stable.ron --out results
  parallel cmggm stability --demo --threads 1 --shard {}/4 --session part-{}.ron ::: 1 2 3 4")]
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

impl Subcommand for Stability {
    const NAME: &str = "stability";

    /// The fit of all rows, which a shard leaves to the merge.
    fn fit_beside(study: &mut Study, controls: &Controls) -> Result<Option<Run>, CliError> {
        let Self { model, settings, shard: None, .. } = study.analysis::<Self>()?.clone() else {
            return Ok(None);
        };
        let _spinner = console::spinner("fitting all rows");
        Ok(Some(study.fit_all_rows(&model, &settings, controls.interrupt)?))
    }

    fn deliver(study: &Study, beside: Option<Run>, output: &OutputFlags) -> Result<Outcome, CliError> {
        let stability = study.analysis::<Self>()?;
        let stopped = (!stability.is_finished()).then_some(Status::Cancelled);
        let outcome = match beside {
            Some(mut run) => {
                run.summary.iter_mut().for_each(|end| end.status = stopped.unwrap_or(end.status));
                results::deliver(study, &run, output)?
            }
            None => results::deliver_units::<Self>(study, stopped.unwrap_or(Status::Converged), output)?,
        };
        stability.warning().into_iter().for_each(console::warn);
        Ok(if stability.counted() > 0 || stability.shard.is_some() { outcome } else { Outcome::NotConverged })
    }
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let Arguments { files, data, solver, output, .. } = &arguments;
    let threads = Threads::new(solver.threads)?;
    let mut sitting =
        threads.install(|| Sitting::obtain::<Stability>(files, data, |spec| begin(&arguments, spec)))?;
    sitting.settle(files)?;
    sitting.study.analysis_mut::<Stability>()?.set_limits(solver.max_iter, solver.time_limit);
    let _folders = results::prepare(&sitting.study, &sitting.study.analysis::<Stability>()?.model, output)?;
    sitting.carry_out::<Stability>(&threads, true, output)
}

fn begin(arguments: &Arguments, spec: DataSpec) -> Result<Study, CliError> {
    let model = arguments.model.options(&arguments.penalties);
    let mut study = input::read(spec, &model, input::settings(&arguments.solver)?)?;
    let PlanFlags { subsamples, fraction, seed } = arguments.plan;
    let planned = study.plan_stability(StabilityPlan { subsamples, fraction, seed }).map(drop);
    input::tell(&study.session.notes);
    input::note_suggested(&arguments.penalties, &study.session.model);
    planned?;
    Ok(study)
}
