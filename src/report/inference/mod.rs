//! An inference's findings on their way out. They need no estimate.

mod graph;
mod overview;
mod part;
mod summary;
mod tables;

pub(super) use overview::shown_pairs;
pub use overview::{facts, findings_text};
pub(super) use part::InferencePart;
pub use summary::findings_json;
pub(super) use summary::{InferenceSummary, inference_json};

use std::path::Path;

use super::Format;
use super::commands::Commands;
use crate::advice::Wording;
use crate::analysis::{Findings, Inference};
use crate::session::Session;

/// Everything that is exported about a finished inference.
#[derive(Clone, Copy)]
pub struct InferenceReport<'a> {
    /// What was found.
    pub findings: &'a Findings,
    pub(crate) inference: &'a Inference,
    pub(crate) session: &'a Session,
    pub(crate) wording: &'a dyn Wording,
}

impl<'a> InferenceReport<'a> {
    /// `None` unless the session has a finished inference.
    pub(crate) fn of(session: &'a Session, wording: &'a dyn Wording) -> Option<Self> {
        let inference = session.inference.as_ref()?;
        Some(Self { findings: inference.findings()?, inference, session, wording })
    }

    /// Whether an inference has files of this format. Most hold a fit's matrices.
    pub fn has(format: Format) -> bool {
        InferencePart::list(&[format]).len() > InferencePart::list(&[]).len()
            || format == Format::Edges
            || format.picture().is_some()
    }

    /// The reasons to doubt the findings, in the front end's words.
    pub fn cautions(&self) -> Vec<String> {
        self.findings.cautions().iter().map(|caution| caution.worded(self.wording)).collect()
    }

    /// The command line that repeats it.
    pub(super) fn command(&self) -> String {
        Commands { data: &self.session.spec, pair_factors: Path::new("") }.infer(self.inference.plan())
    }
}
