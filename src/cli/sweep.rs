//! `cmggm sweep`

use clap::Args;

use super::output::OutputFlags;
use super::resumable::{SessionFlags, Sitting, Subcommand, flags_of, method_flags};
use super::{CliError, Outcome, console, input, results};
use crate::fit::Threads;
use crate::flags::{AsFlags, DataFlags, ModelFlags, PenaltyFlags, SolverFlags, choice};
use crate::study::{
    Axis, Criterion, DataSpec, FoldOrder, Growth, ParameterCount, Run, Study, Sweep, SweepOptions,
};

#[derive(Args)]
#[command(mut_arg("resume", |resume| resume.conflicts_with_all(flags_of::<PlanFlags>()).conflicts_with_all(method_flags())))]
#[command(after_help = "\
Examples:
  cmggm sweep --demo
  cmggm sweep patients.csv --group diagnosis --mu1 0.05:0.5:8 --mu2 0,0.01,0.05 --session sweep.ron --out results
  cmggm sweep --resume sweep.ron --extend --refine --out results
  parallel cmggm sweep --demo --threads 1 --shard {}/4 --session part-{}.ron ::: 1 2 3 4")]
pub struct Arguments {
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    plan: PlanFlags,

    /// When the grid is done, grow it while the best cell is on its border
    #[arg(long, conflicts_with = "shard")]
    extend: bool,

    /// When the grid is done, halve its steps around the best cell
    #[arg(long, conflicts_with = "shard")]
    refine: bool,

    /// Compute every cell of an automatic grid, even where the score has clearly passed its best
    #[arg(long)]
    full_grid: bool,

    /// Start every fit afresh instead of from a neighbouring cell
    #[arg(long)]
    no_warm_start: bool,

    #[command(flatten)]
    files: SessionFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    output: OutputFlags,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Sweep")]
struct PlanFlags {
    /// Values of μ₁: numbers, and ranges FROM:TO:COUNT (logarithmic) or FROM:TO:COUNT:linear
    /// [default: 10, down from the one that empties the graph]
    #[arg(long, value_name = "A,B,…", allow_hyphen_values = true)]
    mu1: Option<Axis>,

    /// Values of μ₂, written like those of μ₁ [default: 6, from the data's scale]
    #[arg(long, value_name = "A,B,…", allow_hyphen_values = true)]
    mu2: Option<Axis>,

    /// Allow for hidden factors at these prices μ₃, written like the values of μ₁. Each cell keeps its best
    #[arg(long, value_name = "A,B,…", allow_hyphen_values = true)]
    latent: Option<Axis>,

    /// How cells are scored [default: cv, or ebic with --covariance]
    #[arg(long, value_name = "NAME", value_parser = choice(Criterion::ALL, Criterion::name))]
    criterion: Option<Criterion>,

    /// The weight of eBIC's extra penalty [default: 0.5]
    #[arg(long, value_name = "G", allow_negative_numbers = true)]
    gamma: Option<f64>,

    /// What AIC, BIC and eBIC count: distinct values; those off the diagonal; or each class's edges [default: values]
    #[arg(long, value_name = "NAME", value_parser = choice(ParameterCount::ALL, ParameterCount::name))]
    count: Option<ParameterCount>,

    /// Number of cross-validation folds [default: 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    folds: Option<u32>,

    /// How each class's rows are dealt into folds [default: contiguous for dated rows, else shuffled]
    #[arg(long, value_name = "ORDER", value_parser = choice(FoldOrder::ALL, FoldOrder::name))]
    fold_order: Option<FoldOrder>,

    /// Seed of the shuffle [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Subcommand for Sweep {
    const NAME: &str = "sweep";

    fn caption(&self) -> String {
        let best = self.best().map(|best| format!("best so far: μ₁ {:.3e}, μ₂ {:.3e}", best.mu1, best.mu2));
        best.unwrap_or_default()
    }

    /// Its winner, or else only its cells.
    fn deliver(study: &Study, _: Option<Run>, output: &OutputFlags) -> Result<Outcome, CliError> {
        let sweep = study.analysis::<Self>()?;
        let outcome = match study.session.sweep_winner() {
            Some(winner) => results::deliver(study, &winner, output)?,
            None => results::deliver_units::<Self>(study, sweep.status_of_cells(), output)?,
        };
        sweep.warnings().iter().for_each(|warning| console::warn(warning.worded(&AsFlags)));
        Ok(outcome)
    }
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let Arguments { files, solver, output, .. } = &arguments;
    let threads = Threads::new(solver.threads)?;
    let mut sitting = threads
        .install(|| Sitting::obtain::<Sweep>(files, &arguments.data, |spec| begin(&arguments, spec)))?;
    let sweep = sitting.study.analysis_mut::<Sweep>()?;
    sweep.growth = Growth::new(arguments.extend, arguments.refine);
    sweep.shard = sweep.shard.filter(|_| !sweep.growth.is_wanted());
    if arguments.full_grid {
        sweep.want_every_cell();
    }
    sitting.settle(files)?;
    sitting.study.analysis_mut::<Sweep>()?.set_limits(solver.max_iter, solver.time_limit);
    let _folders = results::prepare(&sitting.study, &sitting.study.analysis::<Sweep>()?.model, output)?;
    sitting.carry_out::<Sweep>(&threads, !arguments.no_warm_start, output)
}

fn begin(arguments: &Arguments, spec: DataSpec) -> Result<Study, CliError> {
    let model = arguments.model.options(&PenaltyFlags::default());
    let mut study = input::read(spec, &model, input::settings(&arguments.solver)?)?;
    let PlanFlags { mu1, mu2, latent, criterion, gamma, count, folds, fold_order, seed } =
        arguments.plan.clone();
    let folds = folds.map(|folds| folds as usize);
    let full_grid = arguments.full_grid;
    let options =
        SweepOptions { mu1, mu2, latent, criterion, gamma, count, folds, fold_order, seed, full_grid };
    let planned = study.plan_sweep(&options).map(|sweep| sweep.plan.clone());
    input::tell(&study.session.notes);
    let plan = &planned?;
    if options.mu1.is_none() || options.mu2.is_none() {
        console::note(format_args!("Using the grid --mu1 {} --mu2 {}", plan.grid.mu1, plan.grid.mu2));
    }
    for setting in options.idle(plan) {
        console::warn(format_args!("--{} has no effect on {}", setting.name(), plan.describe()));
    }
    Ok(study)
}
