//! Sessions: everything about one piece of work, in memory and in a RON file.

mod error;
mod file;
mod lock;
mod merge;
mod paths;
mod reattach;
mod saver;
mod schema;
mod state_folder;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;

pub use error::SessionError;
pub use file::{SessionFile, open, open_or_create, read};
pub use merge::merge;
pub use reattach::ReattachError;
pub use saver::Saver;
pub use state_folder::{Recoverable, StateFolder};

use crate::data::{Annotation, DataSpec, Dataset, Fingerprint};
use crate::fit::{Checkpoint, Record, Settings, Summary};
use crate::model::{Estimate, Model};
use crate::sweep::{Stability, Sweep};

/// One data set and the work done on it. It holds no rows and no covariances, but enough to show
/// and export every result without them.
#[derive(Clone, Debug)]
pub struct Session {
    pub spec: DataSpec,
    pub fingerprint: Fingerprint,
    pub title: String,
    pub classes: Vec<String>,
    pub variables: Vec<String>,
    pub samples: Vec<usize>,
    pub annotation: Option<Annotation>,
    pub truth: Option<Arc<Estimate>>,
    /// The model and settings of the next run.
    pub model: Model,
    pub settings: Settings,
    pub runs: Vec<Run>,
    pub sweep: Option<Sweep>,
    pub stability: Option<Stability>,
    pub view: View,
    /// In an autosave: the session file that the work belongs to, if it has one.
    pub autosave_of: Option<PathBuf>,
}

impl Session {
    /// A session with no work yet, on the `data` that `spec` gave.
    pub fn new(spec: DataSpec, data: &Dataset, model: Model, settings: Settings) -> Self {
        Self {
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
            view: View::default(),
            autosave_of: None,
        }
    }

    /// Takes over how `newer`, a session on the same data, reads it, and any labels or truth it brings.
    pub fn refresh_data(&mut self, newer: Self) {
        self.spec = newer.spec;
        self.annotation = newer.annotation.or(self.annotation.take());
        self.truth = newer.truth.or(self.truth.take());
    }

    /// Whether the two know different truths, so that their cells' recovery cannot be compared.
    pub fn contradicts_truth_of(&self, other: &Self) -> bool {
        self.truth.as_ref().zip(other.truth.as_ref()).is_some_and(|(ours, theirs)| ours != theirs)
    }

    /// The sweep's winner on all rows, as a run.
    pub fn sweep_winner(&self) -> Option<Run> {
        let sweep = self.sweep.as_ref()?;
        let refit = sweep.refit.as_ref()?;
        Some(Run {
            log: refit.log.clone(),
            estimate: Some(refit.estimate.clone()),
            summary: Some(refit.summary),
            ..Run::new("sweep winner", refit.model.clone(), sweep.settings.clone())
        })
    }
}

/// One fit: not begun, paused or finished.
#[derive(Clone, Debug)]
pub struct Run {
    pub name: String,
    pub model: Model,
    pub settings: Settings,
    /// A very long log may have gaps, which show in the records' iteration numbers.
    pub log: Vec<Record>,
    pub estimate: Option<Arc<Estimate>>,
    pub summary: Option<Summary>,
    /// Where a paused run goes on from.
    pub checkpoint: Option<Arc<Checkpoint>>,
    /// The error that ended the run.
    pub failure: Option<String>,
}

impl Run {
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
}

/// What the workbench was showing. Numbers are indices into the session's runs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct View {
    /// A screen's name in lower case. An unknown one is to be ignored.
    pub screen: Option<String>,
    pub current: Option<usize>,
    /// The left and right sides of the comparison.
    pub compared: [Option<usize>; 2],
}
