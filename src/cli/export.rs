//! `cmggm export`

use super::{CliError, Outcome};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<Outcome, CliError> {
    Err(CliError::usage("export is not available yet"))
}
