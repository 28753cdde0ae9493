//! What all analyses have in the file.

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::run::Status;
use super::{Checked, Within, check};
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

/// A digest of what an analysis's units were computed under, which shows that it was edited by hand.
#[derive(PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Seal(String);

impl Seal {
    /// `terms` are the file's own types, in which a field that is added later is absent at its default.
    pub fn of(terms: &impl Serialize) -> Self {
        let mut digest = Sha256::new();
        feed(&mut digest, &serde_json::to_value(terms).unwrap_or_default());
        Self(digest.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect())
    }

    /// Files without a seal, and analyses without results, pass.
    pub fn check(saved: Option<&Self>, actual: &Self, results: usize, list: &str) -> Checked<()> {
        check(results == 0 || saved.is_none_or(|saved| saved == actual), || {
            format!(
                "its model or its rule was edited after its results were computed; undo the edit, or delete {list}"
            )
        })
    }
}

/// By value, so that how a library spells numbers or orders fields cannot change a seal.
fn feed(digest: &mut Sha256, value: &Value) {
    match value {
        Value::Null => digest.update("null"),
        Value::Bool(on) => digest.update([u8::from(*on)]),
        Value::Number(number) => digest.update(number.as_f64().unwrap_or_default().to_le_bytes()),
        Value::String(text) => digest.update(text),
        Value::Array(items) => items.iter().for_each(|item| feed(digest, item)),
        Value::Object(fields) => {
            for (name, field) in fields.iter().sorted_by_key(|(name, _)| *name) {
                digest.update(name);
                feed(digest, field);
            }
        }
    }
    digest.update(";");
}
