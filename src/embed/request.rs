//! From a call's arguments to the library's options. They have the names of the command line's flags.

use std::path::PathBuf;

use super::arguments::{Argument, Arguments};
use super::{Failure, Language};
use crate::advice::Setting;
use crate::fit::Settings;
use crate::model::PenaltyKind;
use crate::parse::{parse_count, parse_latent, parse_penalty, parse_seconds, parse_tolerance, parse_weights};
use crate::solver::SolverKind;
use crate::study::{
    Criterion, DataSpec, FoldOrder, Growth, InferencePlan, MemoryColumn, MemoryTable, ModelOptions,
    ParameterCount, StabilityPlan, SweepOptions,
};

/// The column that takes labels which were given apart from the table.
const LABELS: &str = "class";

/// One of the packages' four functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[allow(missing_docs, reason = "each is the subcommand of its name")]
pub enum Task {
    Fit,
    Sweep,
    Stability,
    Infer,
}

/// What a call reads.
#[derive(Clone, Debug)]
pub enum Data {
    /// One with all the classes, or one for each.
    Tables(Vec<MemoryTable>),
    /// As on the command line.
    Files(Vec<PathBuf>),
}

/// A call whose arguments are all known and well formed.
#[derive(Debug)]
pub struct Request {
    pub(super) language: Language,
    pub(super) spec: DataSpec,
    pub(super) model: ModelOptions,
    pub(super) settings: Settings,
    pub(super) work: Work,
    pub(super) threads: Option<usize>,
    pub(super) session: Option<PathBuf>,
}

#[derive(Debug)]
pub(super) enum Work {
    Fit,
    Sweep { options: SweepOptions, growth: Growth, warm_starts: bool },
    Stability(StabilityPlan),
    Infer(InferencePlan),
}

impl Request {
    /// `function` is the name of a [`Task`].
    pub fn new(
        language: Language,
        function: &str,
        data: Data,
        arguments: Vec<(String, Argument)>,
    ) -> Result<Self, Failure> {
        let task: Task = function.parse().map_err(Failure::internal)?;
        let mut given = Arguments::new(arguments)?;
        let mut spec = spec(data, &mut given, language)?;
        let work = match task {
            Task::Fit => Work::Fit,
            Task::Sweep => sweep(&mut given)?,
            Task::Stability => Work::Stability(stability(&mut given)?),
            Task::Infer => Work::Infer(inference(&mut given)?),
        };
        let (model, settings) = match task {
            Task::Infer => Default::default(),
            Task::Fit | Task::Sweep | Task::Stability => {
                (model(&mut given, &mut spec)?, settings(&mut given)?)
            }
        };
        let (threads, session) =
            (given.parse("threads", parse_count)?, given.text("session")?.map(PathBuf::from));
        given.finish(&format!("{function}()"))?;
        settings.validate().map_err(|error| Failure::of(error, language))?;
        Ok(Self { language, spec, model, settings, work, threads, session })
    }
}

fn spec(mut data: Data, given: &mut Arguments, language: Language) -> Result<DataSpec, Failure> {
    let group = match given.take("group") {
        Some(Argument::List(labels)) => Some(add_labels(&mut data, labels)?),
        column => column.map(|column| column.into_text("group")).transpose()?,
    };
    let mut spec = match data {
        Data::Tables(tables) => DataSpec::memory(tables),
        Data::Files(paths) => DataSpec::files(paths),
    };
    if spec == DataSpec::default() {
        return Err(Failure::input("`data` is empty; give a table, a list of tables, or the paths of files"));
    }
    spec.group = group;
    spec.annotate = given.file(Setting::Annotate.name(), &mut spec)?;
    spec.sample_sheet = given.file(Setting::SampleSheet.name(), &mut spec)?;
    spec.truth = given.file(Setting::Truth.name(), &mut spec)?;
    for name in DataSpec::settings().map(Setting::name).chain(["sheet"]) {
        if let Some(text) = given.text(name)? {
            spec.set(name, &text).map_err(|error| Failure::of(error, language))?;
        }
    }
    Ok(spec)
}

/// Makes them a column of the table, and returns its name.
fn add_labels(data: &mut Data, labels: Vec<String>) -> Result<String, Failure> {
    let refusal =
        || Failure::input("`group` can list the rows' labels only if `data` is one table; name a column");
    let Data::Tables(tables) = data else { return Err(refusal()) };
    let [table] = &mut tables[..] else { return Err(refusal()) };
    let (rows, given) = (table.row_count(), labels.len());
    if rows != given {
        return Err(Failure::input(format!("`group` has {given} labels, and `data` has {rows} rows")));
    }
    let numbered = || (1..=table.columns.len()).map(|position| format!("V{position}")).collect();
    let names = table.names.get_or_insert_with(numbered);
    let mut name = LABELS.to_owned();
    while names.iter().any(|taken| taken.trim() == name) {
        name.push('_');
    }
    names.push(name.clone());
    table.columns.push(MemoryColumn::Text(labels.into()));
    Ok(name)
}

/// A sweep has taken its own `mu1`, `mu2` and `latent` by now.
fn model(given: &mut Arguments, spec: &mut DataSpec) -> Result<ModelOptions, Failure> {
    Ok(ModelOptions {
        mu1: given.parse("mu1", parse_penalty)?,
        mu2: given.parse("mu2", parse_penalty)?,
        latent: given.parse("latent", parse_latent)?,
        penalty: given.choice("penalty", PenaltyKind::ALL, |kind| kind.name())?,
        weights: given.parse("weights", parse_weights)?,
        fuse_diagonal: given.switch("fuse_diagonal")?,
        penalize_diagonal: given.switch("penalize_diagonal")?,
        refit: given.switch("refit")?,
        pair_factors: given.file("pair_factors", spec)?,
    })
}

fn settings(given: &mut Arguments) -> Result<Settings, Failure> {
    let defaults = Settings::default();
    Ok(Settings {
        solver: given.choice("solver", SolverKind::ALL, |kind| kind.name())?.unwrap_or(defaults.solver),
        paper: given.switch("paper")?,
        tolerance: given.parse("tol", parse_tolerance)?.unwrap_or(defaults.tolerance),
        max_iterations: given.parse("max_iter", parse_count)?.unwrap_or(defaults.max_iterations),
        time_limit: given.parse("time_limit", parse_seconds)?,
        screening: !given.switch("no_screening")?,
    })
}

fn sweep(given: &mut Arguments) -> Result<Work, Failure> {
    let options = SweepOptions {
        mu1: given.parse("mu1", str::parse)?,
        mu2: given.parse("mu2", str::parse)?,
        latent: given.parse("latent", str::parse)?,
        criterion: given.choice("criterion", &Criterion::ALL, Criterion::name)?,
        gamma: given.number("gamma")?,
        count: given.choice("count", &ParameterCount::ALL, ParameterCount::name)?,
        folds: given.parse("folds", parse_count)?,
        fold_order: given.choice("fold_order", &FoldOrder::ALL, FoldOrder::name)?,
        seed: given.seed()?,
        full_grid: given.switch("full_grid")?,
    };
    let growth = Growth::new(given.switch("extend")?, given.switch("refine")?);
    Ok(Work::Sweep { options, growth, warm_starts: !given.switch("no_warm_start")? })
}

fn stability(given: &mut Arguments) -> Result<StabilityPlan, Failure> {
    let defaults = StabilityPlan::default();
    Ok(StabilityPlan {
        subsamples: given.parse("subsamples", parse_count)?.unwrap_or(defaults.subsamples),
        fraction: given.number("fraction")?.unwrap_or(defaults.fraction),
        seed: given.seed()?.unwrap_or(defaults.seed),
    })
}

fn inference(given: &mut Arguments) -> Result<InferencePlan, Failure> {
    let defaults = InferencePlan::default();
    Ok(InferencePlan {
        fdr: given.number("fdr")?.unwrap_or(defaults.fdr),
        edge_fdr: given.number("edge_fdr")?.unwrap_or(defaults.edge_fdr),
        permutations: given.parse("permutations", parse_count)?,
        block: given.parse("block", parse_count)?,
        seed: given.seed()?.unwrap_or(defaults.seed),
    })
}
