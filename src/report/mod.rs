//! Results on their way out: network statistics, and one file per export format.

mod blocks;
mod commands;
mod dense;
mod edges;
#[cfg(test)]
mod example;
mod factors;
mod figure;
mod folder;
mod format;
mod graphml;
mod html;
mod inference;
mod listing;
mod log;
mod markup;
mod matrix_market;
mod network;
mod npz;
mod overview;
mod part;
mod pictures;
mod precision;
mod sectors;
mod simulation;
mod stability;
mod summary;
mod sweep;
mod table;
mod unmeasured;

pub use factors::HiddenFactor;
pub use figure::{Figure, FigureError, FigureKind, Figures, Picture, Spring, arrange_words, standing_out};
pub use folder::{
    ReportError, check_figures, check_findings_folder, check_folder, leftovers_warning, spare_inputs, write,
    write_blocks, write_figures, write_findings, write_unfinished,
};
pub use format::Format;
pub use inference::{InferenceReport, facts as findings_facts, findings_json, findings_text};
pub use listing::{Listed, findings_tables, tables, unfinished_tables};
pub use network::{EdgeCounts, EdgeFilter, EdgeKind, EdgeRow, Hub, edge_table, hubs, neighbours};
pub use overview::{overview_text, verdict};
pub use sectors::{SectorStatistics, sector_statistics};
pub use summary::{summary_json, unfinished_json};

use std::collections::BTreeMap;
use std::path::Path;

use self::commands::Commands;
use crate::advice::Wording;
use crate::analysis::{Stability, Sweep};
use crate::data::{Annotation, Note};
use crate::fit::{Record, Route, Settings, Status, Summary};
use crate::model::{Certificate, Estimate, Model};
use crate::session::{Run, Session};
use crate::simulate::Recovery;
use crate::solver::SolverKind;

/// Everything that is exported about one fit. It needs no covariances, so a session alone can fill it.
#[derive(Clone)]
#[allow(missing_docs, reason = "the fields are those of the session and the run")]
pub struct Report<'a> {
    pub title: &'a str,
    pub classes: &'a [String],
    pub variables: &'a [String],
    pub samples: &'a [usize],
    pub notes: &'a [Note],
    pub model: &'a Model,
    pub settings: &'a Settings,
    pub estimate: &'a Estimate,
    pub summary: Summary,
    pub log: &'a [Record],
    pub annotation: Option<&'a Annotation>,
    pub truth: Option<&'a Estimate>,
    pub sweep: Option<&'a Sweep>,
    pub stability: Option<&'a Stability>,
    pub inference: Option<InferenceReport<'a>>,
    pub(crate) session: &'a Session,
    pub(crate) commands: Commands<'a>,
    pub(crate) wording: &'a dyn Wording,
}

impl<'a> Report<'a> {
    /// The report of one run, or `None` if it has no estimate. A paused run counts as cancelled.
    pub(crate) fn of_run(session: &'a Session, run: &'a Run, wording: &'a dyn Wording) -> Option<Self> {
        Some(Self {
            title: &session.title,
            classes: &session.classes,
            variables: &session.variables,
            samples: &session.samples,
            notes: &session.notes,
            model: &run.model,
            settings: &run.settings,
            estimate: run
                .estimate
                .as_deref()
                .or(run.checkpoint.as_ref().map(|checkpoint| &checkpoint.estimate))?,
            summary: run.summary.unwrap_or_else(|| unfinished(run)),
            log: &run.log,
            annotation: session.annotation.as_ref(),
            truth: session.truth.as_deref(),
            sweep: session.sweep.as_ref(),
            stability: session.stability.as_ref(),
            inference: InferenceReport::of(session, wording),
            session,
            // A session keeps the factors but not the name of their file, so the export includes a copy.
            commands: Commands { data: &session.spec, pair_factors: Path::new(part::PAIR_FACTORS_FILE) },
            wording,
        })
    }

    /// The stability analysis, if its frequencies belong beside this estimate's edges.
    fn own_stability(&self) -> Option<&'a Stability> {
        self.stability.filter(|stability| stability.model == *self.model && stability.counted() > 0)
    }

    /// On how many blocks `auto` ran which solver; empty if the solver was not left to it.
    fn routes(&self) -> BTreeMap<Route, usize> {
        Route::count(if self.settings.solver == SolverKind::Auto { self.log } else { &[] })
    }

    fn pair_name(&self, row: usize, col: usize) -> String {
        format!("{} – {}", self.variables[row], self.variables[col])
    }

    /// How close the estimate is to the truth, when that is known.
    pub(crate) fn recovery(&self) -> Option<Recovery> {
        self.truth.map(|truth| Recovery::measure(self.estimate, truth))
    }

    /// The variable's label in the annotation.
    fn label_of(&self, variable: usize) -> Option<&'a str> {
        let annotation = self.annotation?;
        annotation.of_variable[variable].map(|label| annotation.labels[label].as_str())
    }
}

/// What is known of a run that was never certified.
fn unfinished(run: &Run) -> Summary {
    let last = run.log.last();
    Summary {
        status: Status::Cancelled,
        certificate: Certificate { objective: f64::INFINITY, kkt: f64::INFINITY, gap: f64::INFINITY },
        eta: None,
        counts: last.map(|record| record.totals).unwrap_or_default(),
        solve_seconds: last.map_or(0.0, |record| record.seconds),
        screening_seconds: 0.0,
    }
}
