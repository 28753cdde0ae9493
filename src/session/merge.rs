//! Joining the sessions of a sweep's shards.

use std::path::{Path, PathBuf};

use super::{Session, SessionError, read};
use crate::sweep::Sweep;

/// The shards' cells as one sweep, and the session that it belongs in.
///
/// That is `saved`, the session at `target`, with the cells of any sweep it had; or else the first shard's.
pub fn merge(
    target: &Path,
    saved: Option<Session>,
    shards: &[PathBuf],
) -> Result<(Session, Sweep), SessionError> {
    let (first, mut merged) = match (saved, shards) {
        (Some(saved), _) => (target, saved),
        (None, [first, ..]) => (first.as_path(), Session { autosave_of: None, ..read(first)? }),
        (None, []) => return Err(SessionError::NoSweep { path: target.into() }),
    };
    let mut joined = merged.sweep.take();
    for path in shards {
        let unrelated =
            |difference| SessionError::Unrelated { first: first.into(), other: path.clone(), difference };
        let other = read(path)?;
        if other.fingerprint != merged.fingerprint {
            return Err(unrelated("the data differs".into()));
        }
        if merged.contradicts_truth_of(&other) {
            return Err(unrelated("the truth differs".into()));
        }
        merged.truth = merged.truth.or(other.truth);
        let part = other.sweep.ok_or_else(|| SessionError::NoSweep { path: path.clone() })?;
        match &mut joined {
            Some(sweep) => sweep.absorb(part).map_err(|difference| unrelated(difference.to_string()))?,
            None => joined = Some(part),
        }
    }
    let sweep = joined.ok_or_else(|| SessionError::NoSweep { path: first.into() })?;
    Ok((merged, Sweep { shard: None, ..sweep }))
}
