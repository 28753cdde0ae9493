//! Groups of command-line flags that mean the same in every subcommand and in the workbench.

mod data;
mod model;
mod solver;
mod tips;
mod values;
mod wording;

pub use data::DataFlags;
pub use model::{ModelFlags, PenaltyFlags};
pub use solver::SolverFlags;
pub use tips::parse_or_exit;
pub use values::{
    choice, parse_count, parse_latent, parse_penalty, parse_seconds, parse_tolerance, parse_weights,
};
pub use wording::AsFlags;
