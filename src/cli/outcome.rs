//! How a subcommand ends, and the exit status that tells a script so.

use std::fmt;
use std::process::ExitCode;

use crate::advice::Explain;
use crate::fit::Status;
use crate::flags::AsFlags;

/// The end of a subcommand that had something to deliver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Done,
    /// The work stopped short of a certified result; what there is has been written.
    NotConverged,
}

impl Outcome {
    pub fn of(status: Status) -> Self {
        if status == Status::Converged { Self::Done } else { Self::NotConverged }
    }

    pub fn exit_code(self) -> ExitCode {
        match self {
            Self::Done => ExitCode::SUCCESS,
            Self::NotConverged => ExitCode::from(3),
        }
    }
}

/// Why a subcommand gave up. `?` turns any library error into bad input.
#[derive(Debug)]
pub enum CliError {
    Input(String),
    Usage(String),
}

impl CliError {
    pub fn input(message: impl fmt::Display) -> Self {
        Self::Input(message.to_string())
    }

    pub fn usage(message: impl fmt::Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self::Input(_) => ExitCode::from(1),
            Self::Usage(_) => ExitCode::from(2),
        }
    }
}

impl<E: Explain> From<E> for CliError {
    fn from(error: E) -> Self {
        Self::input(error.message().worded(&AsFlags))
    }
}

impl fmt::Display for CliError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Input(message) | Self::Usage(message)) = self;
        formatter.write_str(message)
    }
}
