//! A study's results as files.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::{NewFolders, Study, StudyError};
use crate::advice::Wording;
use crate::model::{Model, Partition};
use crate::report::{self, Format, InferenceReport, Report};
use crate::session::Run;

/// What to write, and where.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// It is created if need be.
    pub folder: PathBuf,
    /// The tables of the session's analyses are written besides these.
    pub formats: Vec<Format>,
}

impl Export {
    /// The [default formats](Format::DEFAULT), into `folder`.
    pub fn to(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), formats: Format::DEFAULT.into() }
    }
}

/// What an export wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// Each was written whole.
    pub files: Vec<PathBuf>,
    /// A warning, if files of an earlier export lie beside them.
    pub leftovers: Option<String>,
}

impl Study {
    /// The session's runs, then the sweep's winner.
    pub fn runs(&self) -> Vec<Cow<'_, Run>> {
        let winner = self.session.sweep_winner().map(Cow::Owned);
        self.session.runs.iter().map(Cow::Borrowed).chain(winner).collect()
    }

    /// The current run, or else the last of the [`runs`](Self::runs) that has an estimate.
    pub fn foremost_run(&self) -> Option<Cow<'_, Run>> {
        let current = self.session.view.current.and_then(|index| self.session.runs.get(index));
        let others = self.runs().into_iter().rev();
        current.map(Cow::Borrowed).into_iter().chain(others).find(|run| run.estimate.is_some())
    }

    /// All that is exported about a run, with its advice in a front end's words. `None` without an estimate.
    pub fn report<'a>(&'a self, run: &'a Run, wording: &'a dyn Wording) -> Option<Report<'a>> {
        let mut report = Report::of_run(&self.session, run, wording)?;
        if let Some(path) = &self.pair_factors {
            report.commands.pair_factors = path;
        }
        Some(report)
    }

    /// Meets now, before long work, the errors that exporting a fit of `model` would meet after it.
    pub fn check_export(&self, model: &Model, export: &Export) -> Result<NewFolders, StudyError> {
        Ok(report::check_folder(
            &self.session.classes,
            model,
            &export.formats,
            &export.folder,
            &self.inputs(),
        )?)
    }

    /// Writes a report's files, or without one only the analyses' tables. No input is ever replaced.
    pub fn export(&self, report: Option<&Report>, export: &Export) -> Result<Exported, StudyError> {
        let Export { folder, formats } = export;
        let files = match report {
            Some(report) => report::write(report, formats, folder, &self.inputs())?,
            None => report::write_unfinished(&self.session, folder, &self.inputs())?,
        };
        Ok(Exported { leftovers: report::leftovers_warning(folder, &files), files })
    }

    /// All that is exported about the session's inference. `None` until that is finished.
    pub fn inference_report<'a>(&'a self, wording: &'a dyn Wording) -> Option<InferenceReport<'a>> {
        InferenceReport::of(&self.session, wording)
    }

    /// Meets now, before long work, the errors that [`export_findings`](Self::export_findings) would meet after it.
    pub fn check_findings_export(&self, export: &Export) -> Result<NewFolders, StudyError> {
        Ok(report::check_findings_folder(&export.formats, &export.folder, &self.inputs())?)
    }

    /// Writes an inference's tables, and those formats that need no estimate.
    pub fn export_findings(&self, report: &InferenceReport, export: &Export) -> Result<Exported, StudyError> {
        let files = report::write_findings(report, &export.formats, &export.folder, &self.inputs())?;
        Ok(Exported { leftovers: report::leftovers_warning(&export.folder, &files), files })
    }

    /// Writes the block of each variable, for a screening without a fit.
    pub fn export_blocks(&self, partition: &Partition, folder: &Path) -> Result<PathBuf, StudyError> {
        Ok(report::write_blocks(&self.session.variables, partition, folder, &self.inputs())?)
    }
}
