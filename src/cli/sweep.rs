//! `cmggm sweep`

use std::path::PathBuf;

use clap::Args;

use super::interrupt::Interrupt;
use super::resumable::{Keeper, SessionFlags, Work, flags_of};
use super::{CliError, Outcome, console, input, results};
use crate::data::Dataset;
use crate::fit::{Status, Threads};
use crate::flags::{DataFlags, ModelFlags, OutputFlags, SolverFlags, choice};
use crate::model::Model;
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

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let threads = Threads::new(arguments.solver.threads)?;
    let mut work = Work::obtain(&arguments.files, &threads, || begin(&arguments))?;
    if let Some(sweep) = &mut work.session.sweep {
        sweep.shard = arguments.shard.or(sweep.shard).filter(|_| !arguments.extend && !arguments.refine);
    }
    let inputs = input::files(&work.session.spec, &arguments.model);
    work.settle(&arguments.files, &inputs, difference)?;
    let inputs = work.protected_files(inputs);
    let Some(sweep) = &mut work.session.sweep else {
        return Err(CliError::input(
            "the session holds no sweep; begin one with `cmggm sweep DATA --session FILE`",
        ));
    };
    sweep.set_limits(arguments.solver.max_iter, arguments.solver.time_limit);
    let mut sweep = sweep.clone();
    results::prepare(&arguments.output, &work.session.classes, &sweep.model, &inputs)?;

    let interrupt = Interrupt::watch()?;
    let interrupted = || interrupt.requested();
    let controls =
        Controls { warm_starts: !arguments.no_warm_start, ..Controls::new(threads.count(), &interrupted) };
    let mut keeper = Keeper::start("sweep", &mut work, sweep.progress(controls.threads))?;
    let ending = search(&mut sweep, &arguments, |sweep| {
        sweep.run(&work.dataset, &controls, |sweep, _| {
            let best =
                sweep.best().map(|best| format!("best so far: μ₁ {:.3e}, μ₂ {:.3e}", best.mu1, best.mu2));
            let snapshot = || Session { sweep: Some(sweep.clone()), ..work.session.clone() };
            keeper.update(sweep.progress(controls.threads), best.unwrap_or_default(), snapshot);
        })
    });
    work.session.sweep = Some(sweep.clone());
    let saved = keeper.finish(&work.session, matches!(ending, Ok(Ending::Finished)));
    ending?;
    let outcome = deliver(&work.session, &sweep, &arguments.output, &inputs);
    saved.and(outcome)
}

fn begin(arguments: &Arguments) -> Result<Work, CliError> {
    let spec = input::spec(&arguments.data)?;
    let settings = input::settings(&arguments.solver)?;
    let dataset = input::load(&spec)?;
    let model = arguments.model.model(&dataset.covariances)?;
    let sweep = Sweep::new(arguments.plan.plan(&dataset, &model)?, &model, &settings, &dataset)?;
    let session = Session { sweep: Some(sweep), ..Session::new(spec, &dataset, model, settings) };
    Ok(Work { session, dataset, file: None })
}

fn difference(saved: &Session, wanted: &Session) -> Option<String> {
    let (Some(saved), Some(wanted)) = (&saved.sweep, &wanted.sweep) else {
        return Some("it has no sweep".into());
    };
    saved.difference(wanted).or_else(|| (saved.shard != wanted.shard).then(|| "the shards differ".into()))
}

/// Finishes the grid with `run`, and again after each growth that the flags ask for.
fn search(
    sweep: &mut Sweep,
    arguments: &Arguments,
    mut run: impl FnMut(&mut Sweep) -> Result<Ending, SweepError>,
) -> Result<Ending, SweepError> {
    let mut ending = run(sweep)?;
    for _ in 0..MAX_EXTENSIONS {
        if arguments.extend && ending == Ending::Finished && sweep.extend() > 0 {
            ending = run(sweep)?;
        }
    }
    if arguments.refine && ending == Ending::Finished && sweep.refine() > 0 {
        ending = run(sweep)?;
    }
    Ok(ending)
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
            "{warning}; --extend looks there, and with --resume it keeps the finished cells"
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
    console::warn(format_args!(
        "{} of {} cells did not converge and cannot be chosen. The one at μ₁ = {:?}, μ₂ = {:?} {}",
        1 + unconverged.count(),
        sweep.cells.len(),
        first.mu1,
        first.mu2,
        first.status,
    ));
}
