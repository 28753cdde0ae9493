//! What values that repeat mean for a correlation. It is decided once, so that all classes and folds agree.

use itertools::Itertools;

use super::correlation::{MOST_LEVELS, is_ordinal};
use super::observations::Observations;
use crate::advice::{Setting, message};
use crate::data::note::{counted, quoted_few};
use crate::data::read::Reading;
use crate::data::spec::Correlation;

pub fn suit_correlation(observations: &mut Observations, reading: &mut Reading) {
    match observations.correlation {
        Correlation::Pearson => {}
        Correlation::Spearman | Correlation::Kendall => keep_ties_from_covariates(observations, reading),
        Correlation::Polychoric => find_ratings(observations, reading),
    }
}

fn find_ratings(observations: &mut Observations, reading: &mut Reading) {
    let variables = &observations.variables;
    let ordinal =
        (0..variables.len()).map(|variable| is_ordinal(observations.pooled(variable))).collect_vec();
    let measured = ordinal.iter().positions(|is_rating| !is_rating).map(|at| &variables[at]).collect_vec();
    let ratings = variables.len() - measured.len();
    let polychoric = format!("computed polychoric correlations of {}", counted(ratings, "rating"));
    if ratings == 0 {
        reading.warn(message!(
            "no variable is a rating, with at most {MOST_LEVELS} values that repeat, so the correlations are \
             Pearson's; for ranks, give ",
            Setting::Correlation.to(Correlation::Spearman)
        ));
    } else if measured.is_empty() {
        reading.inform(polychoric);
    } else {
        reading.inform(format!("{polychoric}, and polyserial ones with {}", quoted_few(&measured)));
    }
    observations.ordinal = ordinal;
}

/// The residuals of equal values are ranked by the covariates alone, in every variable alike, which links them all.
fn keep_ties_from_covariates(observations: &mut Observations, reading: &mut Reading) {
    /// Bounds the false correlation that the broken ties can give.
    const HARMLESS: f64 = 0.01;
    if reading.spec.adjust.is_empty() {
        return;
    }
    let variables = observations.variables.iter().enumerate();
    let tied = variables.filter(|&(variable, _)| share_within_ties(observations.pooled(variable)) > HARMLESS);
    let tied = tied.map(|(_, name)| name).collect_vec();
    if tied.len() > 1 {
        reading.warn(message!(
            "many values are tied in ",
            quoted_few(&tied),
            ", and their residuals would be ranked by the covariates alone, so normal scores were adjusted and \
             correlated instead, as with ",
            Setting::Transform.to("nonparanormal"),
            "; for ratings, give ",
            Setting::Correlation.to(Correlation::Polychoric)
        ));
        observations.use_normal_scores();
    }
}

/// How much of the ranks' variance would lie within the groups of equal values, if their ties were broken.
fn share_within_ties(values: impl Iterator<Item = f64>) -> f64 {
    let sorted = values.filter(|value| !value.is_nan()).sorted_by(f64::total_cmp).collect_vec();
    let spread = |count: usize| (count as f64).powi(3) - count as f64;
    sorted.chunk_by(|a, b| a == b).map(|tied| spread(tied.len())).sum::<f64>() / spread(sorted.len())
}
