//! Joining the sessions of a sweep's shards.

use std::path::{Path, PathBuf};

use super::{Session, SessionError, read};
use crate::sweep::Sweep;

/// The first session without its sweep, and that sweep with the finished cells of all the others.
pub fn merge(first: &Path, others: &[PathBuf]) -> Result<(Session, Sweep), SessionError> {
    let mut merged = read(first)?;
    let mut sweep = merged.sweep.take().ok_or_else(|| SessionError::NoSweep { path: first.into() })?;
    sweep.shard = None;
    for path in others {
        let unrelated =
            |difference| SessionError::Unrelated { first: first.into(), other: path.clone(), difference };
        let other = read(path)?;
        if other.fingerprint != merged.fingerprint {
            return Err(unrelated("the data differs".into()));
        }
        let part = other.sweep.ok_or_else(|| SessionError::NoSweep { path: path.clone() })?;
        sweep.absorb(part).map_err(|difference| unrelated(difference.to_string()))?;
    }
    Ok((merged, sweep))
}
