//! A study's results as files.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::{NewFolders, Study, StudyError};
use crate::advice::{Message, Wording};
use crate::data::Variables;
use crate::model::{Model, Partition};
use crate::report::{self, FigureKind, Figures, Format, InferenceReport, Report, ReportError};
use crate::session::{FigureOptions, Run};

/// What to write, and where.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// It is created if need be.
    pub folder: PathBuf,
    /// The tables of the session's analyses are written besides these.
    pub formats: Vec<Format>,
    /// The figures for the formats `svg`, `png` and `pdf`. If there are none, all that the result has something for.
    pub figures: Vec<FigureKind>,
}

impl Export {
    /// The [default formats](Format::DEFAULT), into `folder`.
    pub fn to(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), formats: Format::DEFAULT.into(), figures: Vec::new() }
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
    /// What is amiss with the figures, and which of those that were asked for could not be drawn.
    pub warnings: Vec<Message>,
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

    /// The figures of the session's analyses, and of a `fit` if there is one. The session has its own `options`.
    ///
    /// ```
    /// # use cmggm::study::{DataSpec, FigureKind, LoadProgress, ModelOptions, Study};
    /// # let mut spec = DataSpec::demo();
    /// # spec.columns = vec!["2:9".into()];
    /// # let settings = cmggm::Settings::default();
    /// # let mut study = Study::load(spec, &ModelOptions::default(), settings.clone(), &LoadProgress::default())?;
    /// # study.fit(&study.session.model.clone(), &settings, &|| false, None)?;
    /// let mut options = study.session.figures.clone();
    /// options.set("compare", "2003,2007", &study.session.classes)?;
    /// let fit = study.report(&study.session.runs[0], &cmggm::advice::Plain);
    /// let figure = study.figures(fit.as_ref(), &options).draw(FigureKind::Differences)?;
    /// assert!(figure.svg().contains("between 2003 and 2007"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn figures<'a>(&'a self, fit: Option<&'a Report>, options: &'a FigureOptions) -> Figures<'a> {
        Figures::new(&self.session, fit, options)
    }

    /// Meets now, before long work, the errors that exporting a fit of `model` would meet after it.
    pub fn check_export(&self, model: &Model, export: &Export) -> Result<NewFolders, StudyError> {
        drop(self.check_figures(export)?);
        Ok(report::check_folder(
            &self.session.classes,
            model,
            self.session.spec.variables == Variables::Union,
            &export.formats,
            &export.folder,
            &self.inputs(),
        )?)
    }

    /// Writes a report's files, or without one only the analyses' tables. No input is ever replaced.
    pub fn export(&self, report: Option<&Report>, export: &Export) -> Result<Exported, StudyError> {
        let Export { folder, formats, .. } = export;
        self.export_with_figures(report, export, || match report {
            Some(report) => report::write(report, formats, folder, &self.inputs()),
            None => report::write_unfinished(&self.session, folder, &self.inputs()),
        })
    }

    /// All that is exported about the session's inference. `None` until that is finished.
    pub fn inference_report<'a>(&'a self, wording: &'a dyn Wording) -> Option<InferenceReport<'a>> {
        InferenceReport::of(&self.session, wording)
    }

    /// Meets now, before long work, the errors that [`export_findings`](Self::export_findings) would meet after it.
    pub fn check_findings_export(&self, export: &Export) -> Result<NewFolders, StudyError> {
        drop(self.check_figures(export)?);
        Ok(report::check_findings_folder(&export.formats, &export.folder, &self.inputs())?)
    }

    /// Writes an inference's tables, and those formats that need no estimate.
    pub fn export_findings(&self, report: &InferenceReport, export: &Export) -> Result<Exported, StudyError> {
        self.export_with_figures(None, export, || {
            report::write_findings(report, &export.formats, &export.folder, &self.inputs())
        })
    }

    fn check_figures(&self, export: &Export) -> Result<NewFolders, ReportError> {
        report::check_figures(&export.figures, &export.formats, &export.folder, &self.inputs())
    }

    fn export_with_figures(
        &self,
        fit: Option<&Report>,
        export: &Export,
        write_the_rest: impl FnOnce() -> Result<Vec<PathBuf>, ReportError>,
    ) -> Result<Exported, StudyError> {
        let Export { folder, formats, figures: wanted } = export;
        let _made = self.check_figures(export)?;
        let (mut files, mut warnings) = (write_the_rest()?, Vec::new());
        if formats.iter().any(|format| format.picture().is_some()) {
            let figures = self.figures(fit, &self.session.figures);
            warnings = report::write_figures(&figures, wanted, formats, folder, &mut files)?;
        }
        Ok(Exported { leftovers: report::leftovers_warning(folder, &files), files, warnings })
    }

    /// Writes the block of each variable, for a screening without a fit.
    pub fn export_blocks(&self, partition: &Partition, folder: &Path) -> Result<PathBuf, StudyError> {
        Ok(report::write_blocks(&self.session.variables, partition, folder, &self.inputs())?)
    }
}
