//! What all analyses have in the file.

use serde::{Deserialize, Serialize};

use super::run::Status;
use super::{Checked, Within};
use crate::analysis::{self, CellStatus};

#[derive(Serialize, Deserialize)]
pub(super) enum Outcome {
    Solved(Status),
    Failed(String),
}

impl From<CellStatus> for Outcome {
    fn from(status: CellStatus) -> Self {
        match status {
            CellStatus::Solved(status) => Self::Solved(status.into()),
            CellStatus::Failed(reason) => Self::Failed(reason),
        }
    }
}

impl From<Outcome> for CellStatus {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Solved(status) => Self::Solved(status.into()),
            Outcome::Failed(reason) => Self::Failed(reason),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Shard {
    number: usize,
    of: usize,
}

impl Shard {
    pub fn store(shard: analysis::Shard) -> Self {
        Self { number: shard.index(), of: shard.count() }
    }

    pub fn restore(self) -> Checked<analysis::Shard> {
        analysis::Shard::new(self.number, self.of).within("shard")
    }
}
