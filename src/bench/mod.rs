//! Suites of problems, timed solver by solver and laid out like the paper's tables.

mod contender;
mod markdown;
mod measure;
mod results;
mod suite;

pub use contender::Contender;
pub use measure::Referee;
pub use results::{Format, Results};
pub use suite::{BUILT_IN, Case, Data, Screening, Suite, SuiteText};
