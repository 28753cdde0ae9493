//! From tables to classes of rows, and from those to covariances.

mod adjustment;
mod checks;
mod classes;
mod correlation;
mod counts;
mod covariates;
mod matching;
mod matrices;
mod missing;
mod observations;
mod pairwise;
mod pool;
mod repair;
mod scaling;
mod series;
mod ties;
mod union;
mod variables;

pub use correlation::Joint;
pub use matrices::given_covariances;
pub use observations::Observations;
pub use pool::Pool;

use covariates::Covariates;
use observations::Class;

use super::error::Result;
use super::fingerprint::Hasher;
use super::read::Reading;
use super::spec::{Transform, Variables};

/// Applies the options that work on rows, and adds what they were given to the hash.
pub fn observations(mut pool: Pool, hasher: &mut Hasher, reading: &mut Reading) -> Result<Observations> {
    let spec = reading.spec;
    series::put_oldest_first(&mut pool, reading);
    if spec.variables == Variables::Union {
        union::blank_constants(&mut pool);
    }
    missing::drop_incomplete(&mut pool, reading)?;
    pool.hash(hasher);
    let explained = checks::as_read(&pool, reading);
    if let Some(share) = spec.min_prevalence {
        counts::keep_prevalent(&mut pool, share, reading)?;
    }
    for transform in spec.ordered_transforms() {
        match transform {
            Transform::LogReturns => {
                series::take_log_returns(&mut pool, reading)?;
                union::drop_first_returns(&mut pool, reading);
            }
            Transform::LogEntropy => pool.check_counts()?,
            Transform::Log => counts::take_logs(&mut pool)?,
            Transform::Clr => counts::take_log_ratios(&mut pool, reading)?,
            // These learn from the rows, so each fold applies them afresh.
            Transform::Clip | Transform::Nonparanormal | Transform::Standardize => {}
        }
    }

    let (names, rows) = classes::form(&pool, reading)?;
    let covariates = Covariates::new(&pool, reading)?;
    let class = |(name, rows): (String, &Vec<_>)| Class {
        name,
        rows: pool.gather(rows),
        covariates: covariates.design(&pool, rows),
    };
    let classes: Vec<Class> = names.into_iter().zip(&rows).map(class).collect();
    classes.iter().for_each(|class| hasher.numbers(&class.covariates));
    let mut observations = Observations::new(pool.variables().to_vec(), classes, spec);
    observations.units = covariates::units(&pool, &rows, hasher, reading)?;
    variables::choose(&mut observations, reading)?;
    ties::suit_correlation(&mut observations, reading);
    checks::as_prepared(&observations, &pool, &rows, explained, reading);
    Ok(observations)
}
