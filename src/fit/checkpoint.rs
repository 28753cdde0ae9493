//! A paused fit as plain data.

use super::{Counts, Status};
use crate::model::Estimate;
use crate::solver::Iterate;

/// Enough to go on with a fit. Acceleration histories are left out, so the later iterates
/// differ a little from those of an unbroken run.
#[derive(Clone, Debug, PartialEq)]
pub struct Checkpoint {
    /// The answers of finished blocks, and the starts of waiting ones.
    pub estimate: Estimate,
    pub counts: Counts,
    pub seconds: f64,
    /// One for each block of two or more variables, in the partition's order.
    pub blocks: Vec<BlockCheckpoint>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct BlockCheckpoint {
    pub iterations: u64,
    pub finished: Option<Status>,
    /// Present while the block is being solved.
    pub iterate: Option<Iterate>,
}
