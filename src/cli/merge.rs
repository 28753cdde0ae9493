//! `cmggm merge`

use super::{CliError, Outcome};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<Outcome, CliError> {
    Err(CliError::usage("merge is not available yet"))
}
