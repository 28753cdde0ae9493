//! Work made of independent units: a grid of penalties to choose from, subsamples to rank edges by, or
//! permutations to test differences with.
//!
//! An [`Analysis`] is a plain value. [`Analysis::run`] does whatever work is missing and hands the
//! growing value to a callback, so pausing is interrupting, resuming is calling `run` again, and
//! saving is cloning.

mod constants;
mod engine;
mod error;
mod fits;
mod inference;
mod progress;
mod queue;
mod resample;
mod shard;
mod stability;
mod sweep;
mod workers;

pub use engine::{Analysis, Ending};
pub use error::AnalysisError;
pub use fits::CellStatus;
pub(crate) use inference::{BINS, Batch, Contrast, Histogram, Null, Overall};
pub use inference::{
    CROSS_VALIDATION_CAUTION, Centrality, Comparison, Findings, Inference, InferencePlan, Link, NetworkTests,
    Sampling, Significance, TestedPair, p_value,
};
pub use progress::Progress;
pub use shard::Shard;
pub use stability::{Stability, StabilityPlan, Subsample};
pub use sweep::{
    Axis, Border, Cell, CellRecovery, Criterion, FoldOrder, Grid, Growth, ParameterCount, Plan, Refit, Sweep,
    SweepOptions,
};
pub use workers::Controls;
