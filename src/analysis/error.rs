//! Why an analysis cannot go on.

use crate::advice::{Explain, Message};
use crate::data::DataError;
use crate::fit::FitError;
use crate::model::ModelError;

/// Why an analysis cannot start or finish. A unit that fails is not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it")]
pub enum AnalysisError {
    #[error("{0}")]
    Invalid(Message),
    #[error(transparent)]
    Data(#[from] DataError),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Fit(#[from] FitError),
}

impl Explain for AnalysisError {
    fn message(&self) -> Message {
        match self {
            Self::Invalid(problem) => problem.clone(),
            Self::Data(error) => error.message(),
            Self::Model(error) => error.message(),
            Self::Fit(error) => error.message(),
        }
    }
}

/// Turns a broken rule into an error.
pub(super) fn require<M: Into<Message>>(
    holds: bool,
    problem: impl FnOnce() -> M,
) -> Result<(), AnalysisError> {
    if holds { Ok(()) } else { Err(AnalysisError::Invalid(problem().into())) }
}
