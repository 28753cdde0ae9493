//! Sessions: everything about one piece of work, in memory and in a RON file.

mod error;
mod figures;
mod file;
mod lock;
mod paths;
mod reattach;
mod saver;
mod schema;
mod spool;
mod state_folder;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;

pub use error::SessionError;
pub use figures::{FigureOptionError, FigureOptions};
pub use file::{SessionFile, open, open_or_create, read};
pub use reattach::ReattachError;
pub use saver::Saver;
pub use spool::Spool;
pub use state_folder::{Recoverable, StateFolder};

use crate::advice::{Explain, Setting, message};
use crate::analysis::{Inference, Stability, Sweep};
use crate::data::{Annotation, DataSpec, Dataset, Fingerprint, Note};
use crate::fit::{Checkpoint, Record, Settings, Summary};
use crate::model::{Estimate, Model};

/// One data set and the work done on it. It holds no rows and no covariances, but enough to show
/// and export every result without them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Session {
    /// How the data is read.
    pub spec: DataSpec,
    /// Tells this data from any other.
    pub fingerprint: Fingerprint,
    /// A short name for it.
    pub title: String,
    /// The classes' names.
    pub classes: Vec<String>,
    /// The variables' names.
    pub variables: Vec<String>,
    /// The rows in each class.
    pub samples: Vec<usize>,
    /// What was read, what was set aside, and warnings about the data.
    pub notes: Vec<Note>,
    /// Labels of the variables.
    pub annotation: Option<Annotation>,
    /// The true precision matrices, where they are known.
    pub truth: Option<Arc<Estimate>>,
    /// The model of the next run.
    pub model: Model,
    /// Its solver and limits.
    pub settings: Settings,
    /// The single fits.
    pub runs: Vec<Run>,
    /// The search for penalties.
    pub sweep: Option<Sweep>,
    /// How often subsamples select each edge.
    pub stability: Option<Stability>,
    /// Which edges and differences are real.
    pub inference: Option<Inference>,
    /// How its figures look.
    pub figures: FigureOptions,
    /// What the workbench was showing.
    pub view: View,
    /// In an autosave: the session file that the work belongs to, if it has one.
    pub autosave_of: Option<PathBuf>,
}

impl Session {
    /// A session with no work yet, on the `data` that `spec` gave.
    pub fn new(spec: DataSpec, data: &Dataset, model: Model, settings: Settings) -> Self {
        let standardize = Setting::Transform.to("standardize");
        let uneven =
            data.uneven_scales().map(|cause| message!("{cause}; if the units differ, give ", standardize));
        Self {
            notes: data.notes.iter().cloned().chain(uneven.map(Note::warning)).collect(),
            spec,
            fingerprint: data.fingerprint,
            title: data.title.clone(),
            classes: data.covariances.classes().to_vec(),
            variables: data.covariances.variables().to_vec(),
            samples: data.covariances.samples().to_vec(),
            annotation: data.annotation.clone(),
            truth: data.truth.clone(),
            model,
            settings,
            runs: Vec::new(),
            sweep: None,
            stability: None,
            inference: None,
            figures: FigureOptions::default(),
            view: View::default(),
            autosave_of: None,
        }
    }

    /// The notes that matter to an inference, which standardizes and penalises by itself.
    pub fn scale_free_notes(&self) -> impl Iterator<Item = &Note> {
        let standardize = Setting::Transform.to("standardize");
        self.notes
            .iter()
            .filter(move |note| !note.concerns_fits() && !note.message().remedies().eq([&standardize]))
    }

    /// The sweep's winner on all rows, as a run.
    pub fn sweep_winner(&self) -> Option<Run> {
        let sweep = self.sweep.as_ref()?;
        let refit = sweep.refit.as_ref()?;
        let mut run = Run::new("sweep winner", refit.model.clone(), sweep.settings.clone());
        run.log.clone_from(&refit.log);
        run.finish(refit.estimate.clone(), refit.summary);
        Some(run)
    }
}

/// One fit: not begun, paused or finished.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Need not be unique.
    pub name: String,
    /// What is fitted.
    pub model: Model,
    /// How it is solved.
    pub settings: Settings,
    /// A very long log may have gaps, which show in the records' iteration numbers.
    pub log: Vec<Record>,
    /// The latest.
    pub estimate: Option<Arc<Estimate>>,
    /// How the fit ended.
    pub summary: Option<Summary>,
    /// Where a paused run goes on from.
    pub(crate) checkpoint: Option<Arc<Checkpoint>>,
    /// The error that ended the run.
    pub failure: Option<String>,
}

impl Run {
    /// A run that has not begun.
    pub fn new(name: impl Into<String>, model: Model, settings: Settings) -> Self {
        Self {
            name: name.into(),
            model,
            settings,
            log: Vec::new(),
            estimate: None,
            summary: None,
            checkpoint: None,
            failure: None,
        }
    }

    /// Keeps the result of the run's fit.
    pub fn finish(&mut self, estimate: Arc<Estimate>, summary: Summary) {
        (self.estimate, self.summary, self.checkpoint) = (Some(estimate), Some(summary), None);
    }
}

/// What the workbench was showing. Numbers are indices into the session's runs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct View {
    /// A screen's name in lower case. An unknown one is to be ignored.
    pub screen: Option<String>,
    /// The run in view.
    pub current: Option<usize>,
    /// The left and right sides of the comparison.
    pub compared: [Option<usize>; 2],
}
