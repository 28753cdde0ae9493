//! The estimation problem: its data, penalty, screening rule, certificate and answer.

mod block;
mod block_tree;
mod boundedness;
mod certificate;
mod chance;
mod covariances;
mod error;
mod estimate;
mod frame;
mod loss;
mod named;
mod options;
mod pair_factors;
mod partition;
mod penalty;
mod presence;
mod problem;
mod screening;
mod shortlist;
mod strongest;
mod suggestion;
mod survey;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod ties;
mod working_set;

pub(crate) use block::{BlockEstimate, BlockProblem};
pub use block_tree::{BlockTree, CurvePoint};
pub(crate) use boundedness::{check_growth, free_part};
pub use certificate::Certificate;
pub(crate) use certificate::{Certifier, Evidence, relative_gap};
pub(crate) use chance::share_by_chance;
pub use covariances::{ClassMatrix, ClassSamples, Covariances, Ddof, MAX_CLASSES};
pub use error::ModelError;
pub use estimate::{Edge, Estimate, Pair};
pub(crate) use frame::{Frame, Units};
pub(crate) use loss::Loss;
pub use named::UnknownName;
pub(crate) use named::by_name;
pub(crate) use options::Charges;
pub use options::{ClassWeights, Model, Penalties};
pub use pair_factors::{EntryFactors, PairFactors};
pub use partition::Partition;
pub use penalty::PenaltyKind;
pub(crate) use penalty::{Jacobian, Penalty};
pub use presence::Presence;
pub use problem::Problem;
pub use screening::{emptying_mu1, screen};
pub(crate) use shortlist::Shortlist;
pub use suggestion::suggest_penalties;
pub(crate) use survey::{Survey, Surveyed, Surveyor};
pub(crate) use ties::{Predictable, Ties};
pub(crate) use working_set::{Regulariser, WorkingSet};
