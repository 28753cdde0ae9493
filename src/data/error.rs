//! Why reading stopped.

use std::fmt::Display;

use thiserror::Error;

use crate::advice::{Explain, Message, message};
use crate::model::ModelError;

/// Why data could not be read or prepared.
#[derive(Debug, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it")]
pub enum DataError {
    /// A file could not be opened or read.
    #[error("cannot read {file}: {cause}")]
    Unreadable { file: String, cause: std::io::Error },
    /// `place` is the file and, where known, the line and column. `problem` gives the cause and the way out.
    #[error("{place}: {problem}")]
    Invalid { place: String, problem: Message },
    /// The settings do not suit each other, or the data as a whole.
    #[error("{0}")]
    Settings(Message),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error("loading was cancelled")]
    Cancelled,
}

impl DataError {
    pub(super) fn at(place: impl Display, problem: impl Into<Message>) -> Self {
        Self::Invalid { place: place.to_string(), problem: problem.into() }
    }

    pub(super) fn settings(problem: impl Into<Message>) -> Self {
        Self::Settings(problem.into())
    }

    /// Adds a sentence to a message about a file's content.
    pub(super) fn with_hint(self, hint: impl Into<Message>) -> Self {
        match self {
            Self::Invalid { place, problem } => Self::at(place, message!(problem, ". ", hint)),
            other => other,
        }
    }
}

impl Explain for DataError {
    fn message(&self) -> Message {
        match self {
            Self::Invalid { place, problem } => message!("{place}: ", problem.clone()),
            Self::Settings(problem) => problem.clone(),
            Self::Model(error) => error.message(),
            other => other.to_string().into(),
        }
    }
}

pub(super) type Result<T, E = DataError> = std::result::Result<T, E>;
