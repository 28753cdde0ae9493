//! `cmggm sweep`

use std::path::PathBuf;

use clap::Args;

use super::interrupt::Interrupt;
use super::output::OutputFlags;
use super::resumable::{Keeper, SessionFlags, Task, Work, flags_of};
use super::{CliError, Outcome, console, input, results};
use crate::data::{DataSpec, Dataset};
use crate::fit::{Status, Threads};
use crate::flags::{DataFlags, ModelFlags, SolverFlags, choice};
use crate::model::{Model, Penalties};
use crate::report::Report;
use crate::session::Session;
use crate::sweep::{
    Axis, CellStatus, Controls, Criterion, Ending, FoldOrder, Grid, Plan, Shard, Sweep, SweepError,
};

/// `--extend` gives up after this many rounds: a score can keep falling all the way to μ = 0.
const MAX_EXTENSIONS: usize = 4;

#[derive(Args)]
#[command(mut_arg("resume", |resume| resume.conflicts_with_all(flags_of::<PlanFlags>())))]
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

    /// Compute only the I-th of N shares of the cells, counted from 1, for `cmggm merge` to join
    #[arg(long, value_name = "I/N", requires = "session")]
    shard: Option<Shard>,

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

#[derive(Args)]
#[command(next_help_heading = "Sweep")]
struct PlanFlags {
    /// Values of μ₁: numbers, and ranges FROM:TO:COUNT (logarithmic) or FROM:TO:COUNT:linear
    /// [default: 10, down from the one that empties the graph]
    #[arg(long, value_name = "A,B,…", allow_hyphen_values = true)]
    mu1: Option<Axis>,

    /// Values of μ₂, written like those of μ₁ [default: 5, from the data's scale]
    #[arg(long, value_name = "A,B,…", allow_hyphen_values = true)]
    mu2: Option<Axis>,

    /// How cells are scored [default: cv, or ebic with --covariance]
    #[arg(long, value_name = "NAME", value_parser = choice(Criterion::ALL, Criterion::name))]
    criterion: Option<Criterion>,

    /// The weight of eBIC's extra penalty [default: 0.5]
    #[arg(long, value_name = "G", allow_negative_numbers = true)]
    gamma: Option<f64>,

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

impl PlanFlags {
    fn plan(&self, dataset: &Dataset, model: &Model) -> Result<Plan, SweepError> {
        let grid = Grid::automatic(&dataset.covariances, model, self.mu1.clone(), self.mu2.clone())?;
        if self.mu1.is_none() || self.mu2.is_none() {
            console::note(format_args!("Using the grid --mu1 {} --mu2 {}", grid.mu1, grid.mu2));
        }
        let defaults = Plan::new(grid, dataset);
        let plan = Plan {
            criterion: self.criterion.unwrap_or(defaults.criterion),
            gamma: self.gamma.unwrap_or(defaults.gamma),
            folds: self.folds.map_or(defaults.folds, |folds| folds as usize),
            fold_order: self.fold_order.unwrap_or(defaults.fold_order),
            seed: self.seed.unwrap_or(defaults.seed),
            ..defaults
        };
        let folded = plan.criterion == Criterion::CrossValidation;
        let idle = [
            ("--gamma", self.gamma.is_some() && plan.criterion != Criterion::Ebic),
            ("--folds", self.folds.is_some() && !folded),
            ("--fold-order", self.fold_order.is_some() && !folded),
            ("--seed", self.seed.is_some() && !(folded && plan.fold_order == FoldOrder::Shuffled)),
        ];
        for (flag, _) in idle.into_iter().filter(|(_, idle)| *idle) {
            console::warn(format_args!("{flag} has no effect on {}", plan.describe()));
        }
        Ok(plan)
    }
}

impl Task for Sweep {
    const SUBCOMMAND: &str = "sweep";
    const NOUN: &str = "sweep";

    fn place_in(session: &mut Session) -> &mut Option<Self> {
        &mut session.sweep
    }
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let threads = Threads::new(arguments.solver.threads)?;
    let mut work = threads
        .install(|| Work::obtain(&arguments.files, &arguments.data, |spec| begin(&arguments, spec)))?;
    let grows = arguments.extend || arguments.refine;
    work.task.shard = arguments.shard.or(work.task.shard).filter(|_| !grows);
    let inputs =
        work.settle(&arguments.files, &arguments.model, |ours, saved| take_up(ours, saved, grows))?;
    work.task.set_limits(arguments.solver.max_iter, arguments.solver.time_limit);
    results::prepare(&arguments.output, &work.session.classes, &work.task.model, &inputs)?;

    let interrupt = Interrupt::watch()?;
    let interrupted = || interrupt.requested();
    let controls =
        Controls { warm_starts: !arguments.no_warm_start, ..Controls::new(threads.count(), &interrupted) };
    let progress = work.task.progress(controls.threads);
    let mut keeper = Keeper::start(&mut work, progress)?;
    let Work { task: mut sweep, session, dataset, .. } = work;
    let ending = search(&mut sweep, &arguments, &dataset, &controls, |sweep, _| {
        let best = sweep.best().map(|best| format!("best so far: μ₁ {:.3e}, μ₂ {:.3e}", best.mu1, best.mu2));
        keeper
            .update(sweep.progress(controls.threads), best.unwrap_or_default(), || sweep.stored_in(&session));
    });
    let session = sweep.stored_in(&session);
    keeper.finish(&session, ending, || deliver(&session, &sweep, &arguments.output, &inputs))
}

fn begin(arguments: &Arguments, spec: DataSpec) -> Result<Work<Sweep>, CliError> {
    let settings = input::settings(&arguments.solver)?;
    let dataset = input::load(&spec)?;
    let model = arguments.model.model(&dataset.covariances)?;
    let task = Sweep::new(arguments.plan.plan(&dataset, &model)?, &model, &settings, &dataset)?;
    Ok(Work { task, session: Session::new(spec, &dataset, model, settings), dataset, file: None })
}

/// Carries on with `saved`, and any cells that only `ours` has. A command that `grows` the grid may
/// find that it has done so already.
fn take_up(ours: &mut Sweep, mut saved: Sweep, grows: bool) -> Result<(), String> {
    if grows && saved.plan.grid.includes(&ours.plan.grid) {
        ours.plan.grid = saved.plan.grid.clone();
    }
    saved.absorb(ours.clone()).map_err(|difference| difference.to_string())?;
    if saved.shard != ours.shard {
        return Err("the shards differ".into());
    }
    *ours = saved;
    Ok(())
}

/// Finishes the grid, grows it as the flags ask, and refits the last winner.
fn search(
    sweep: &mut Sweep,
    arguments: &Arguments,
    dataset: &Dataset,
    controls: &Controls,
    mut report: impl FnMut(&Sweep, &[Penalties]),
) -> Result<Ending, SweepError> {
    let extensions = if arguments.extend { MAX_EXTENSIONS } else { 0 };
    for round in 0..extensions + usize::from(arguments.refine) {
        if sweep.score_cells(dataset, controls, &mut report)? == Ending::Interrupted {
            return Ok(Ending::Interrupted);
        }
        if round < extensions {
            sweep.extend();
        } else {
            sweep.refine();
        }
    }
    sweep.run(dataset, controls, report)
}

/// Writes and prints what the sweep has: its winner, or else only its cells.
pub(super) fn deliver(
    session: &Session,
    sweep: &Sweep,
    output: &OutputFlags,
    inputs: &[PathBuf],
) -> Result<Outcome, CliError> {
    warn_of_unconverged_cells(sweep);
    let winner = session.sweep_winner();
    let Some(report) = winner.as_ref().and_then(|winner| Report::of_run(session, winner)) else {
        return deliver_cells(session, sweep, output, inputs);
    };
    let outcome = results::deliver(&report, output, inputs)?;
    if let Some(warning) = sweep.border_warning() {
        console::warn(format_args!(
            "{warning}; add --extend to look there (a sweep with a session keeps its finished cells)"
        ));
    }
    Ok(outcome)
}

fn deliver_cells(
    session: &Session,
    sweep: &Sweep,
    output: &OutputFlags,
    inputs: &[PathBuf],
) -> Result<Outcome, CliError> {
    results::deliver_unfinished(session, status_of_cells(sweep), output, inputs)?;
    if !output.json {
        let progress = sweep.progress(1);
        let share = sweep.shard.map(|shard| format!("Shard {shard}: ")).unwrap_or_default();
        console::print(format_args!("{share}{} of {} cells are finished.", progress.done, progress.total))?;
    }
    if sweep.has_every_cell() && sweep.best().is_none() {
        console::warn("no cell converged, so none is chosen");
    }
    let is_whole_shard = sweep.is_finished() && !sweep.has_every_cell();
    Ok(if is_whole_shard { Outcome::Done } else { Outcome::NotConverged })
}

/// `cancelled` while work is left, `converged` if any cell did, and else how the cells ended.
fn status_of_cells(sweep: &Sweep) -> Status {
    let mut endings = sweep.cells.iter().filter_map(|cell| match cell.status {
        CellStatus::Solved(status) => Some(status),
        CellStatus::Failed(_) => None,
    });
    if !sweep.is_finished() {
        Status::Cancelled
    } else if sweep.best().is_some() || sweep.cells.is_empty() {
        Status::Converged
    } else {
        endings.next().unwrap_or(Status::Stalled)
    }
}

fn warn_of_unconverged_cells(sweep: &Sweep) {
    let mut unconverged = sweep.cells.iter().filter(|cell| !cell.status.is_converged());
    let Some(first) = unconverged.next() else {
        return;
    };
    let way_out = match first.status.met_a_limit() {
        true => "; a higher --max-iter or --time-limit computes such cells again",
        false => "",
    };
    console::warn(format_args!(
        "{} of {} cells did not converge and cannot be chosen. The one at μ₁ = {:?}, μ₂ = {:?} {}{way_out}",
        1 + unconverged.count(),
        sweep.cells.len(),
        first.mu1,
        first.mu2,
        first.status,
    ));
}
