//! `cmggm simulate`

use super::{CliError, Outcome};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<Outcome, CliError> {
    Err(CliError::usage("simulate is not available yet"))
}
