//! The session's runs, and the solver threads that work on them.

mod handles;
mod lineup;
mod list;
mod live;
pub mod outline;
mod turns;
mod worker;

pub use handles::{RunId, Slot};
pub use lineup::Lineup;
pub use list::{Runs, solver_label, unwatched};
pub use live::{IndexedRun, LiveRun, RunState};
pub use turns::Turns;
pub use worker::{Resources, RunEvent};
