//! Sharing an analysis among several programs.

use std::fmt;
use std::str::FromStr;

use super::error::{AnalysisError, require};

/// One of several programs that share an analysis: number `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// Fails unless `index` is between 1 and `count`.
    pub fn new(index: usize, count: usize) -> Result<Self, AnalysisError> {
        require((1..=count).contains(&index), || {
            format!("there is no shard {index}/{count}: shards are numbered from 1/N to N/N")
        })?;
        Ok(Self { index, count })
    }

    /// Counted from 1.
    pub fn index(self) -> usize {
        self.index
    }

    /// How many shards there are.
    pub fn count(self) -> usize {
        self.count
    }

    /// Units are dealt in turn, because neighbours cost about the same.
    pub(super) fn owns(self, position: usize) -> bool {
        position % self.count == self.index - 1
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = AnalysisError;

    fn from_str(text: &str) -> Result<Self, AnalysisError> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| Some((index.trim().parse().ok()?, count.trim().parse().ok()?)));
        let (index, count) =
            numbers.ok_or_else(|| AnalysisError::Invalid("write a shard as I/N, such as 2/8".into()))?;
        Self::new(index, count)
    }
}
