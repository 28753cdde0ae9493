//! Errors as a host raises them: a cause to choose the type by, and finished text.

use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Language;
use crate::advice::Explain;
use crate::analysis::AnalysisError;
use crate::data::DataError;
use crate::fit::{FitError, Threads};
use crate::linalg::BorrowedBlas;
use crate::report::ReportError;
use crate::session::SessionError;
use crate::study::StudyError;

/// Why a call failed.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{text}")]
pub struct Failure {
    /// What kind of failure it is.
    pub cause: Cause,
    /// The place, the cause and the way out, in the host's words.
    pub text: String,
}

/// The kinds of failure that hosts have error types for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The function takes no argument of this name.
    UnknownArgument,
    /// The data or an argument's value cannot be used.
    Input,
    /// A file cannot be read or written.
    File(io::ErrorKind),
    /// The problem is too large for this computer.
    Memory,
    /// A bug.
    Internal,
}

impl Failure {
    /// A failure that no input should lead to.
    pub fn internal(what: impl Display) -> Self {
        Self {
            cause: Cause::Internal,
            text: format!("cmggm failed on an internal error, which is a bug: {what}"),
        }
    }

    pub(super) fn input(text: impl Into<String>) -> Self {
        Self { cause: Cause::Input, text: text.into() }
    }

    pub(super) fn of(error: impl Into<StudyError>, language: Language) -> Self {
        let error = error.into();
        let cause = match &error {
            StudyError::Data(DataError::Unreadable { cause, .. })
            | StudyError::Report(ReportError::Write { source: cause, .. })
            | StudyError::Session(
                SessionError::Unreadable { cause, .. } | SessionError::Unwritable { cause, .. },
            ) => Cause::File(cause.kind()),
            StudyError::Fit(FitError::BlockTooLarge { .. })
            | StudyError::Analysis(AnalysisError::Fit(FitError::BlockTooLarge { .. })) => Cause::Memory,
            _ => Cause::Input,
        };
        Self { cause, text: error.message().worded(&language) }
    }
}

/// Does `work` as a guest of the host's process, and turns its panic into a failure.
///
/// The pool is new each time, because rayon's global one would have no threads after a fork.
pub(super) fn as_guest<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce(usize) -> Result<T, Failure> + Send,
) -> Result<T, Failure> {
    without_panic(|| {
        let _blas = BorrowedBlas::new();
        let pool = Threads::new(threads).map_err(|error| Failure::input(format!("`threads`: {error}")))?;
        pool.install(|| work(pool.count()))
    })
}

pub(super) fn without_panic<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure::internal(text.unwrap_or("a panic")))
    })
}
