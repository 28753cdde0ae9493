//! The workflow: load data or open a session, fit, sweep, measure stability, infer, save, join and export.
//!
//! Every front end does its work through a [`Study`].
//!
//! ```
//! use cmggm::Settings;
//! use cmggm::study::{Analysis, Controls, DataSpec, LoadProgress, ModelOptions, Study, SweepOptions};
//!
//! let mut spec = DataSpec::demo();
//! spec.columns = vec!["2:9".into()];
//! let (model, settings) = (ModelOptions::default(), Settings::default());
//! let mut study = Study::load(spec, &model, settings, &LoadProgress::default())?;
//!
//! let mut options = SweepOptions::default();
//! options.mu1 = Some("1e-4,1e-5".parse()?);
//! options.mu2 = Some("1e-5".parse()?);
//! study.plan_sweep(&options)?;
//! study.run::<cmggm::study::Sweep>(&Controls::new(2, &|| false), |_| {})?;
//! assert!(study.session.sweep.as_ref().is_some_and(|sweep| sweep.is_finished()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analyses;
mod cautions;
mod error;
mod export;
mod fitting;
mod join;
mod keeper;
mod options;

pub use analyses::{Kind, Stored, Update};
pub use error::StudyError;
pub use export::{Export, Exported};
pub use fitting::Standing;
pub use keeper::{Keeper, SaveNews};
pub use options::ModelOptions;

pub use crate::analysis::*;
pub use crate::data::{
    Annotation, BelowDetection, Correlation, DataError, DataSpec, Dataset, DateOrder, Decimal, Delimiter,
    Dialect, Fingerprint, Flaw, Header, LoadProgress, MemoryColumn, MemoryTable, Missing, Note, Period,
    Pivot, Source, Transform, Variables,
};
pub use crate::files::{NewFolders, is_ron_file};
pub use crate::report::{
    Figure, FigureError, FigureKind, Figures, Format, InferenceReport, Picture, Report, ReportError,
};
pub use crate::session::{
    FigureOptionError, FigureOptions, ReattachError, Run, Session, SessionError, SessionFile, View,
};

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::advice::Setting;
use crate::files::{STANDARD_INPUT, resolve};
use crate::fit::Settings;
use crate::model::Model;
use crate::{data, session};

const EXAMPLES: [&str; 3] =
    ["sessions/comparison.ron", "sessions/sweep-finished.ron", "sessions/sweep-half-finished.ron"];

/// One data set and all that was computed from it. Results can be shown and exported without the data.
#[derive(Clone, Debug)]
pub struct Study {
    /// The results, and all else that is saved.
    pub session: Session,
    data: Option<Arc<Dataset>>,
    /// The file that the model's pair factors were read from.
    pair_factors: Option<PathBuf>,
    /// The files that it was opened from or is saved to.
    session_files: Vec<PathBuf>,
}

impl Study {
    /// Reads the data. The session's model has the penalties that its scale suggests, unless they are given.
    pub fn load(
        spec: DataSpec,
        model: &ModelOptions,
        settings: Settings,
        progress: &LoadProgress,
    ) -> Result<Self, StudyError> {
        let data = Self::read_data(&spec, progress)?;
        Self::on(spec, data, model, settings)
    }

    /// The first half of [`load`](Self::load), for a front end that shows the data before work begins.
    pub fn read_data(spec: &DataSpec, progress: &LoadProgress) -> Result<Arc<Dataset>, StudyError> {
        Ok(Arc::new(data::load(spec, progress)?))
    }

    /// The second half of [`load`](Self::load).
    pub fn on(
        spec: DataSpec,
        data: Arc<Dataset>,
        model: &ModelOptions,
        settings: Settings,
    ) -> Result<Self, StudyError> {
        let (pair_factors, is_default) = (model.pair_factors.clone(), model.mu1.is_none());
        let model = model.model_beside(&spec, &data.covariances)?;
        let noisy = is_default.then(|| cautions::noisy_default(&data.covariances, &model)).flatten();
        let mut study = Self { pair_factors, ..Self::new(spec, data, model, settings) };
        study.caution(Setting::Mu1, noisy);
        Ok(study)
    }

    /// A study with no work yet, on the `data` that `spec` gave.
    pub fn new(spec: DataSpec, data: Arc<Dataset>, model: Model, settings: Settings) -> Self {
        Self {
            data: Some(data.clone()),
            ..Session::new(spec.without_tables(), &data, model, settings).into()
        }
    }

    /// Reads a session, whether or not another program has it open. [`attach`](Self::attach) finds its data.
    pub fn open(path: &Path) -> Result<Self, StudyError> {
        Ok(Self::saved_at(path, Session { autosave_of: None, ..session::read(path)? }))
    }

    /// Reads a session and locks it if possible; [`SessionFile::claim`] tells whether it can be saved.
    pub fn edit(path: &Path) -> Result<(Self, SessionFile), StudyError> {
        let (file, session) = session::open(path)?;
        Ok((Self::saved_at(path, session), file))
    }

    /// Whether it was opened from one of the examples that come with cmggm. Work on those goes on in a copy.
    pub fn is_example(&self) -> bool {
        let is_listed = |path: PathBuf| EXAMPLES.iter().any(|example| path.ends_with(example));
        self.session.spec.source == Source::Demo
            && self.session_files.first().is_some_and(|path| resolve(path).is_ok_and(is_listed))
    }

    fn saved_at(path: &Path, session: Session) -> Self {
        Self { session_files: vec![path.to_owned()], ..session.into() }
    }

    /// Reads the session's data again, and makes sure that it is the same.
    ///
    /// `places` say where moved data is: folders that hold the files under their old names, or the files.
    pub fn attach(&mut self, places: &[PathBuf], progress: &LoadProgress) -> Result<(), ReattachError> {
        let (spec, data) = self.session.reattach(places, progress)?;
        (self.session.spec, self.data) = (spec, Some(Arc::new(data)));
        Ok(())
    }

    /// The data, which an opened session lacks until it is [attached](Self::attach).
    pub fn data(&self) -> Result<&Arc<Dataset>, StudyError> {
        self.data.as_ref().ok_or(StudyError::NoData)
    }

    /// Frees the rows of the data. Fits can still be made, but not analyses that draw from the rows.
    pub fn forget_rows(&mut self) {
        self.data.iter_mut().for_each(|data| Arc::make_mut(data).forget_rows());
    }

    /// The files that the data and the model came from.
    fn sources(&self) -> Vec<PathBuf> {
        let spec = &self.session.spec;
        let standard_input = spec.reads_standard_input().then(|| PathBuf::from(STANDARD_INPUT));
        spec.paths().into_iter().chain(standard_input).chain(self.pair_factors.clone()).collect()
    }

    /// The files that no export may replace.
    fn inputs(&self) -> Vec<PathBuf> {
        [self.sources(), self.session_files.clone()].concat()
    }
}

impl From<Session> for Study {
    fn from(session: Session) -> Self {
        Self { session, data: None, pair_factors: None, session_files: Vec::new() }
    }
}
