//! `cmggm sweep`

use super::{CliError, Outcome};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<Outcome, CliError> {
    Err(CliError::usage("sweep is not available yet"))
}
