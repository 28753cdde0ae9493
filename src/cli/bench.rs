//! `cmggm bench`: time the solvers on a suite, or on the user's data.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;

use super::interrupt::Interrupt;
use super::{CliError, Outcome, console, input};
use crate::bench::{BUILT_IN, Case, Contender, Data, Format, Referee, Results, Screening, Suite, SuiteText};
use crate::data::DataSpec;
use crate::fit::{Settings, Threads};
use crate::flags::{
    DataFlags, ModelFlags, choice, parse_count, parse_penalty, parse_seconds, parse_tolerance,
};
use crate::model::{Covariances, Problem};
use crate::simulate::simulate;
use crate::study::ModelOptions;
use crate::text::printable;

const AFTER_HELP: &str = "\
In place of DATA, name a built-in suite (quick, networks, blocks, stocks) or a suite's .ron file.
With neither, the quick suite runs. Flags replace what a suite says.

Examples:
  cmggm bench
  cmggm bench networks --solvers ssnpal,accel --threads 1 --format csv
  cmggm bench stocks --show > mine.ron
  cmggm bench patients.csv --group diagnosis --mu1 0.3,0.1 --mu2 0.05 --screening both";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(flatten)]
    data: DataFlags,

    #[command(flatten)]
    model: ModelFlags,

    /// Values of μ₁ to solve at [default: the suite's, or from the data's scale]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', value_parser = parse_penalty, allow_hyphen_values = true)]
    mu1: Vec<f64>,

    /// Values of μ₂, each tried with every μ₁ [default: the suite's, or from the data's scale]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', value_parser = parse_penalty, allow_hyphen_values = true)]
    mu2: Vec<f64>,

    #[command(flatten)]
    runs: RunFlags,

    /// How to print the results
    #[arg(long, default_value = "markdown", help_heading = "Output")]
    format: Format,

    /// The same as --format json
    #[arg(long, conflicts_with = "format", help_heading = "Output")]
    json: bool,

    /// Print the suite's RON text instead of running it
    #[arg(long, help_heading = "Output")]
    show: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Runs")]
struct RunFlags {
    /// The solvers to time; those ending in -paper run as in the paper [default: all]
    #[arg(long, alias = "solver", value_name = "NAME,…", value_delimiter = ',', value_parser = choice(Contender::ALL, Contender::name))]
    solvers: Vec<Contender>,

    /// Whether to split the variables into blocks first [default: on]
    #[arg(long)]
    screening: Option<Screening>,

    /// The accuracy to reach [default: 1e-6]
    #[arg(long, value_name = "T", value_parser = parse_tolerance, allow_hyphen_values = true)]
    tol: Option<f64>,

    /// Give up a run after this much solver time [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,

    /// Make each run this many times and report the fastest [default: 1]
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>)]
    repeats: Option<usize>,

    /// Number of threads [default: one per core]
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>)]
    threads: Option<usize>,
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let mut suite = match (named_suite(&arguments.data)?, arguments.show) {
        (Some(text), true) => {
            return console::print(text.text.replace('\t', "    ")).map(|()| Outcome::Done);
        }
        (Some(text), false) => text.parse()?,
        (None, true) => {
            return Err(CliError::usage(
                "--show prints a suite; name one, such as `cmggm bench quick --show`",
            ));
        }
        (None, false) => Suite { problems: vec![Case::of(arguments.data.spec())], ..Suite::default() },
    };
    arguments.adjust(&mut suite);

    let threads = Threads::new(arguments.runs.threads)?;
    let interrupt = Interrupt::watch()?;
    let mut results = Results::new(&suite, threads.count());
    let ending = threads.install(|| measure(&suite, &arguments.model, &interrupt, &mut results));
    // An error or Ctrl-C late in a long suite keeps the rows before it.
    if !results.rows.is_empty() {
        console::print(results.render(if arguments.json { Format::Json } else { arguments.format })?)?;
    }
    ending
}

/// `None` when the command line names data instead.
fn named_suite(data: &DataFlags) -> Result<Option<SuiteText>, CliError> {
    let word = match data.files.first() {
        Some(word) => word,
        None if data.demo => return Ok(None),
        None => Path::new(BUILT_IN[0].name),
    };
    let text = SuiteText::find(word)?;
    if text.is_some() && data.spec() != DataSpec::files(data.files.first()) {
        return Err(CliError::usage(
            "name either one suite, or data files with their flags; a suite brings its own data",
        ));
    }
    if text.is_none() && word.extension().is_none() && word != Path::new("-") && !word.exists() {
        let names = BUILT_IN.map(|suite| suite.name).join(", ");
        return Err(CliError::input(format_args!(
            "{} is neither a file nor one of the suites {names}",
            word.display()
        )));
    }
    Ok(text)
}

impl Arguments {
    fn adjust(&self, suite: &mut Suite) {
        let flags = &self.runs;
        if !flags.solvers.is_empty() {
            suite.solvers.clone_from(&flags.solvers);
        }
        suite.screening = flags.screening.unwrap_or(suite.screening);
        suite.tolerance = flags.tol.unwrap_or(suite.tolerance);
        suite.time_limit = flags.time_limit.unwrap_or(suite.time_limit);
        suite.repeats = flags.repeats.unwrap_or(suite.repeats);

        suite.set_penalties(&self.mu1, &self.mu2);
    }
}

fn measure(
    suite: &Suite,
    model: &ModelFlags,
    interrupt: &Interrupt,
    results: &mut Results,
) -> Result<Outcome, CliError> {
    let problems: usize = suite.problems.iter().map(|case| case.penalties.len()).sum();
    let runs = problems * suite.screening.choices().len() * suite.solvers.len();
    let bar = console::progress_bar(runs as u64);
    for case in &suite.problems {
        let (title, covariances) = bar.suspend(|| load(&case.data))?;
        let name = case.name.as_ref().unwrap_or(&title);
        let referee = Referee {
            suite,
            interrupt: &|| interrupt.requested(),
            announce: &|contender| {
                bar.inc(1);
                bar.set_message(format!("{}: {}", printable(name), contender.name()));
            },
        };
        for penalties in &case.penalties {
            let problem =
                Problem::new(Arc::clone(&covariances), model.options(penalties).model(&covariances)?)?;
            results.rows.extend(referee.measure(name, &problem)?);
            if interrupt.requested() {
                return Ok(Outcome::NotConverged);
            }
        }
    }
    Ok(Outcome::Done)
}

fn load(data: &Data) -> Result<(String, Arc<Covariances>), CliError> {
    match data {
        Data::Simulated(design) => {
            Ok((design.network.to_string(), Arc::new(simulate(design)?.covariances()?)))
        }
        Data::Read(spec) => {
            let unpenalised = ModelOptions { mu1: Some(0.0), mu2: Some(0.0), ..ModelOptions::default() };
            let study = input::load(DataSpec::clone(spec), &unpenalised, Settings::default())?;
            Ok((study.session.title.clone(), study.data()?.covariances.clone()))
        }
    }
}
