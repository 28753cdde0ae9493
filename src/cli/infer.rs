//! `cmggm infer`

use clap::Args;

use super::output::OutputFlags;
use super::resumable::{SessionFlags, Sitting, Subcommand};
use super::{CliError, Outcome, input, results};
use crate::advice::Explain;
use crate::fit::{Settings, Status, Threads};
use crate::flags::{AsFlags, DataFlags, parse_count};
use crate::study::{Analysis, Inference, InferencePlan, ModelOptions, Run, Study};

#[derive(Args)]
#[command(mut_arg("resume", |resume| resume.conflicts_with_all(["permutations", "block", "seed"])))]
#[command(after_help = "\
Examples:
  cmggm infer --demo --block 10
  cmggm infer patients.csv --group diagnosis --out results
  cmggm infer visits.csv --group phase --unit patient --session tested.ron
  cmggm infer --resume tested.ron --fdr 0.05 --out results
  parallel cmggm infer --demo --threads 1 --shard {}/4 --session part-{}.ron ::: 1 2 3 4")]
pub struct Arguments {
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    plan: PlanFlags,
    #[command(flatten)]
    files: SessionFlags,
    #[command(flatten)]
    output: OutputFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Tests")]
struct PlanFlags {
    /// The share of the reported differences that may be false [default: 0.1]
    #[arg(long, value_name = "RATE")]
    fdr: Option<f64>,

    /// The share of the reported edges that may be false [default: 0.05]
    #[arg(long, value_name = "RATE")]
    edge_fdr: Option<f64>,

    /// How often the labels are permuted [default: 999, or 199 with over 500 variables]
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>)]
    permutations: Option<usize>,

    /// For a time series: move runs of this many consecutive rows together
    #[arg(long, value_name = "ROWS", value_parser = parse_count::<usize>)]
    block: Option<usize>,

    /// Seed of the permutations
    #[arg(long, value_name = "N", default_value_t = InferencePlan::default().seed)]
    seed: u64,

    /// Number of threads; the answer is the same on any [default: one per core]
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>)]
    threads: Option<usize>,
}

impl PlanFlags {
    /// The rates that are not given are those of `earlier`.
    fn plan(&self, earlier: &InferencePlan) -> InferencePlan {
        let (fdr, edge_fdr) = (self.fdr.unwrap_or(earlier.fdr), self.edge_fdr.unwrap_or(earlier.edge_fdr));
        InferencePlan { fdr, edge_fdr, permutations: self.permutations, block: self.block, seed: self.seed }
    }
}

impl Subcommand for Inference {
    const NAME: &str = "infer";

    fn caption(&self) -> String {
        match self.is_whole() {
            true => "testing".into(),
            false => format!("{} of {} permutations", self.permutations_done(), self.permutations()),
        }
    }

    fn deliver(study: &Study, _: Option<Run>, output: &OutputFlags) -> Result<Outcome, CliError> {
        match study.inference_report(&AsFlags) {
            Some(report) => results::deliver_findings(study, &report, output),
            None if study.analysis::<Self>()?.is_finished() => {
                results::deliver_units::<Self>(study, Status::Converged, output)
            }
            None => results::deliver_units::<Self>(study, Status::Cancelled, output),
        }
    }
}

pub fn run(Arguments { data, plan: flags, files, output }: Arguments) -> Result<Outcome, CliError> {
    let plan = flags.plan(&InferencePlan::default());
    plan.validate().map_err(|error| CliError::usage(error.message().worded(&AsFlags)))?;
    let begin = |spec| {
        let mut study = input::read(spec, &ModelOptions::default(), Settings::default())?;
        input::tell(study.session.scale_free_notes());
        study.plan_inference(plan)?;
        Ok(study)
    };
    let threads = Threads::new(flags.threads)?;
    let mut sitting = threads.install(|| Sitting::obtain::<Inference>(&files, &data, begin))?;
    sitting.settle(&files)?;
    let inference = sitting.study.analysis_mut::<Inference>()?;
    let InferencePlan { fdr, edge_fdr, .. } = flags.plan(inference.plan());
    inference.set_rates(fdr, edge_fdr)?;
    let _folders = results::prepare_findings(&sitting.study, &output)?;
    sitting.carry_out::<Inference>(&threads, true, &output)
}
