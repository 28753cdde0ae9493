//! Why a step of the workflow failed.

use std::path::PathBuf;

use crate::advice::{Explain, Message, Setting, message};
use crate::analysis::AnalysisError;
use crate::data::DataError;
use crate::fit::FitError;
use crate::model::ModelError;
use crate::report::ReportError;
use crate::session::{ReattachError, SessionError};

/// Why a step of the workflow failed. [`Explain::message`] gives it with its remedies as data.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it")]
pub enum StudyError {
    #[error("this needs the data, and only the session's results have been read")]
    NoData,
    #[error("the session holds no {0}")]
    NoAnalysis(&'static str),
    #[error("{} holds no {noun}", .path.display())]
    NothingToMerge { path: PathBuf, noun: &'static str },
    #[error("{} and {} are not parts of one {noun}: {difference}", .first.display(), .other.display())]
    Unrelated { first: PathBuf, other: PathBuf, noun: &'static str, difference: String },
    #[error("{}", self.message())]
    OtherWork { path: PathBuf, difference: String },
    #[error("{0}")]
    NoSuchPenalty(Message),
    #[error(transparent)]
    Data(#[from] DataError),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Fit(#[from] FitError),
    #[error(transparent)]
    Analysis(#[from] AnalysisError),
    #[error(transparent)]
    Session(#[from] SessionError),
    #[error(transparent)]
    Reattach(#[from] ReattachError),
    #[error(transparent)]
    Report(#[from] ReportError),
}

impl Explain for StudyError {
    fn message(&self) -> Message {
        match self {
            Self::OtherWork { path, difference } => message!(
                path.display().to_string(),
                " holds other work: {difference}. Name another ",
                Setting::Session,
                ", or carry on with that work by ",
                Setting::Resume
            ),
            Self::NoSuchPenalty(why) => why.clone(),
            Self::Data(error) => error.message(),
            Self::Model(error) => error.message(),
            Self::Fit(error) => error.message(),
            Self::Analysis(error) => error.message(),
            Self::Session(error) => error.message(),
            Self::Reattach(error) => error.message(),
            Self::Report(error) => error.message(),
            Self::NoData | Self::NoAnalysis(_) | Self::NothingToMerge { .. } | Self::Unrelated { .. } => {
                self.to_string().into()
            }
        }
    }
}
