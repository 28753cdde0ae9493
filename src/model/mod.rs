//! The estimation problem: its data, penalty, screening rule, certificate and answer.

mod block;
mod block_tree;
mod boundedness;
mod certificate;
mod covariances;
mod error;
mod estimate;
mod named;
mod options;
mod pair_factors;
mod partition;
mod penalty;
mod problem;
mod screening;
mod suggestion;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) use block::{BlockEstimate, BlockProblem, Units};
pub use block_tree::{BlockTree, CurvePoint};
pub(crate) use boundedness::check_growth;
pub use certificate::Certificate;
pub(crate) use certificate::{Certifier, Evidence, relative_gap};
pub use covariances::{ClassMatrix, ClassSamples, Covariances, Ddof, MAX_CLASSES};
pub use error::ModelError;
pub use estimate::{Edge, Estimate, Pair};
pub use named::UnknownName;
pub(crate) use named::by_name;
pub(crate) use options::Charges;
pub use options::{ClassWeights, Model, Penalties};
pub use pair_factors::{EntryFactors, PairFactors};
pub use partition::Partition;
pub(crate) use penalty::Jacobian;
pub use penalty::PenaltyKind;
pub use problem::Problem;
pub use screening::{emptying_mu1, screen};
pub use suggestion::suggest_penalties;
