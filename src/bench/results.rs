//! What a benchmark measured, and its machine-readable forms.

use std::io;

use serde::{Serialize, Serializer};

use super::{Contender, Suite, markdown};
use crate::fit::{Solution, Status};
use crate::model::Problem;
use crate::text::guard_formula;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Markdown,
    Csv,
    Json,
}

#[derive(Debug, Serialize)]
pub struct Results {
    pub title: String,
    pub version: &'static str,
    pub threads: usize,
    pub tolerance: f64,
    pub time_limit: f64,
    pub solvers: Vec<Contender>,
    pub rows: Vec<Row>,
}

#[derive(Debug, Serialize)]
pub struct Row {
    #[serde(flatten)]
    pub setting: Setting,
    pub runs: Vec<Run>,
}

/// What the runs of a row have in common.
#[derive(Clone, Debug, Serialize)]
pub struct Setting {
    pub problem: String,
    pub variables: usize,
    pub classes: usize,
    pub mu1: f64,
    pub mu2: f64,
    pub screening: bool,
}

#[derive(Debug, Serialize)]
pub struct Run {
    pub solver: Contender,
    #[serde(serialize_with = "status_name")]
    pub status: Status,
    pub seconds: f64,
    pub density: f64,
    pub blocks: usize,
    pub objective: f64,
    pub kkt: f64,
    pub gap: f64,
    /// The paper's η_S, η_A or η_M, whichever is this solver's.
    pub eta: Option<f64>,
    pub iterations: u64,
    pub eigendecompositions: u64,
}

impl Results {
    pub fn new(suite: &Suite, threads: usize) -> Self {
        Self {
            title: suite.title.clone(),
            version: env!("CARGO_PKG_VERSION"),
            threads,
            tolerance: suite.tolerance,
            time_limit: suite.time_limit.as_secs_f64(),
            solvers: suite.solvers.clone(),
            rows: Vec::new(),
        }
    }

    pub fn render(&self, format: Format) -> io::Result<String> {
        match format {
            Format::Markdown => Ok(markdown::render(self)),
            Format::Csv => self.to_csv(),
            Format::Json => Ok(serde_json::to_string(self)?),
        }
    }

    fn to_csv(&self) -> io::Result<String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in &self.rows {
            let setting =
                Setting { problem: guard_formula(&row.setting.problem).into_owned(), ..row.setting.clone() };
            for run in &row.runs {
                writer.serialize((&setting, run))?;
            }
        }
        let bytes = writer.into_inner().map_err(|error| error.into_error())?;
        String::from_utf8(bytes).map_err(io::Error::other)
    }
}

impl Row {
    pub fn new(name: &str, problem: &Problem, screening: bool, runs: Vec<Run>) -> Self {
        let setting = Setting {
            problem: name.to_owned(),
            variables: problem.covariances().variables().len(),
            classes: problem.covariances().classes().len(),
            mu1: problem.model().mu1,
            mu2: problem.model().mu2,
            screening,
        };
        Self { setting, runs }
    }
}

impl Run {
    pub fn new(solver: Contender, Solution { estimate, summary }: &Solution) -> Self {
        Self {
            solver,
            status: summary.status,
            seconds: summary.solve_seconds,
            density: estimate.density(),
            blocks: estimate.partition().len(),
            objective: summary.certificate.objective,
            kkt: summary.certificate.kkt,
            gap: summary.certificate.gap,
            eta: summary.eta,
            iterations: summary.counts.iterations,
            eigendecompositions: summary.counts.eigendecompositions,
        }
    }

    /// Whether the solver met its own stopping rule.
    pub fn finished(&self) -> bool {
        matches!(self.status, Status::Converged | Status::Uncertified)
    }

    pub fn residual(&self) -> f64 {
        self.kkt.max(self.gap)
    }
}

fn status_name<S: Serializer>(status: &Status, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(status.name())
}
