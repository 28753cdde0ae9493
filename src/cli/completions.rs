//! `cmggm completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{CliError, Outcome, Program, console};

#[derive(Args)]
#[command(after_help = "\
Examples:
  source <(cmggm completions bash)
  cmggm completions zsh > ~/.zfunc/_cmggm
  cmggm completions fish > ~/.config/fish/completions/cmggm.fish")]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    // The generator panics on a write error, so it does not get standard output itself.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Program::command(), "cmggm", &mut script);
    console::print_raw(&script)?;
    Ok(Outcome::Done)
}
