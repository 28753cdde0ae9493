//! Results on their way out: network statistics, and one file per export format.

mod blocks;
mod dense;
mod edges;
#[cfg(test)]
mod example;
mod folder;
mod format;
mod graphml;
mod html;
mod log;
mod markup;
mod matrix_market;
mod network;
mod npz;
mod overview;
mod part;
mod precision;
pub mod recovery;
mod sectors;
mod summary;
mod table;

pub use folder::{ReportError, check_folder, spare_inputs, write, write_blocks};
pub use format::Format;
pub use network::{EdgeCounts, EdgeFilter, EdgeKind, EdgeRow, Hub, edge_table, hubs, neighbours};
pub use overview::{overview_text, verdict};
pub use part::PAIR_FACTORS_FILE;
pub use precision::write_precision;
pub use sectors::{SectorStatistics, sector_statistics};
pub use summary::summary_json;

use crate::data::{Annotation, Dataset};
use crate::fit::{Record, Settings, Summary};
use crate::model::{Estimate, Model};
use recovery::Recovery;

/// Everything that is exported about one fit. It needs no covariances, so a session alone can fill it.
#[derive(Clone)]
pub struct Report<'a> {
    pub title: &'a str,
    pub classes: &'a [String],
    pub variables: &'a [String],
    pub samples: &'a [usize],
    pub model: &'a Model,
    pub settings: &'a Settings,
    pub estimate: &'a Estimate,
    pub summary: &'a Summary,
    pub log: &'a [Record],
    pub annotation: Option<&'a Annotation>,
    pub truth: Option<&'a Estimate>,
    /// The command that repeats the fit; see `flags::fit_command`.
    pub command: String,
}

impl<'a> Report<'a> {
    /// The report of a fit to `dataset`, without a log or a command.
    pub fn new(
        dataset: &'a Dataset,
        model: &'a Model,
        settings: &'a Settings,
        estimate: &'a Estimate,
        summary: &'a Summary,
    ) -> Self {
        Self {
            title: &dataset.title,
            classes: dataset.covariances.classes(),
            variables: dataset.covariances.variables(),
            samples: dataset.covariances.samples(),
            model,
            settings,
            estimate,
            summary,
            log: &[],
            annotation: dataset.annotation.as_ref(),
            truth: dataset.truth.as_deref(),
            command: String::new(),
        }
    }

    /// How close the estimate is to the truth, when that is known.
    pub fn recovery(&self) -> Option<Recovery> {
        self.truth.map(|truth| Recovery::measure(self.estimate, truth))
    }

    /// The variable's label in the annotation.
    fn label_of(&self, variable: usize) -> Option<&'a str> {
        let annotation = self.annotation?;
        annotation.of_variable[variable].map(|label| annotation.labels[label].as_str())
    }
}
