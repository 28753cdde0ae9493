//! From tables to classes of rows, and from those to covariances.

mod classes;
mod levels;
mod matching;
mod matrices;
mod missing;
mod observations;
mod pairwise;
mod pool;
mod repair;
mod scaling;
mod series;
mod variables;

pub use matrices::given_covariances;
pub use observations::Observations;
pub use pool::Pool;

use super::error::Result;
use super::fingerprint::Hasher;
use super::read::Reading;
use super::spec::Transform;

/// Applies the options that work on rows, and adds what they were given to the hash.
pub fn observations(mut pool: Pool, hasher: &mut Hasher, reading: &mut Reading) -> Result<Observations> {
    let spec = reading.spec;
    series::put_oldest_first(&mut pool, reading);
    missing::drop_incomplete(&mut pool, reading)?;
    pool.hash(hasher);
    for transform in spec.ordered_transforms() {
        match transform {
            Transform::LogReturns => series::take_log_returns(&mut pool, reading)?,
            Transform::LogEntropy => pool.check_counts()?,
            // These learn from the rows, so each fold applies them afresh.
            Transform::Nonparanormal | Transform::Standardize => {}
        }
    }
    let classes = classes::form(&pool, reading)?;
    let mut observations = Observations::new(pool.into_variables(), classes, spec);
    variables::choose(&mut observations, reading)?;
    levels::warn_of_levels(&observations, reading);
    Ok(observations)
}
