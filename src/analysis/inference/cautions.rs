//! When the findings should be doubted.

use super::findings::{Findings, NetworkTests, Sampling};
use super::words::{LEVEL, p_value, percent};
use crate::advice::{Message, Setting, message};
use crate::text::counted;

/// From here on, autocorrelation adds a twelfth or more to the variances.
const MARKED_AUTOCORRELATION: f64 = 0.2;
const MARKED_SPILL: f64 = 1.4;
const FEW_UNITS: usize = 8;
/// Few partial correlations are larger, so few differences are.
const LARGE_DIFFERENCE: f64 = 0.6;

impl Findings {
    /// The reasons to doubt these findings, each with its way out.
    pub fn cautions(&self) -> Vec<Message> {
        self.sampling_cautions()
            .into_iter()
            .chain(self.tests.iter().flat_map(|tests| self.reach_caution(tests)))
            .collect()
    }

    fn sampling_cautions(&self) -> Vec<Message> {
        let few = |fewest: usize, noun: &str| {
            let pieces = counted(fewest, noun);
            message!("a class has only {pieces}, so its intervals are rough and the tests are weak")
        };
        match self.sampling {
            Sampling::Gaussian => vec![
                "with covariances only, the tests use Gaussian formulas; heavy tails, outliers, skewed or dependent rows \
                 make them report false differences, often mostly false ones; give the rows if you have them"
                    .into(),
            ],
            Sampling::Rows { autocorrelation } if autocorrelation >= MARKED_AUTOCORRELATION => {
                // Long enough for runs to hold nine tenths of the variance of an AR(1) series.
                let memory = autocorrelation.min(0.99).powi(2);
                let length = (4.0 * memory / (1.0 - memory * memory)).ceil() as usize * 5;
                vec![message!(
                    "neighbouring rows are alike (autocorrelation {autocorrelation:.2}), but the tests take them to be \
                     independent and will find too much; give ",
                    Setting::Unit,
                    " for a subject's repeated rows, or ",
                    Setting::Block.to(length),
                    " for a time series"
                )]
            }
            Sampling::Units { fewest, .. } if fewest < FEW_UNITS => vec![few(fewest, "unit")],
            Sampling::Blocks { rows, fewest, spill } => {
                let short = message!("neighbouring runs of {rows} rows are still alike, so the tests may find too much; give ", Setting::Block.to(2 * rows));
                let cautions = [(spill >= MARKED_SPILL, short), (fewest < FEW_UNITS, few(fewest, "run"))];
                cautions.into_iter().filter_map(|(applies, caution)| applies.then_some(caution)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether the permutations and the rows suffice to find anything at the asked rate.
    fn reach_caution(&self, tests: &NetworkTests) -> Option<Message> {
        let (rate, level) = (percent(self.fdr), self.fdr.min(LEVEL));
        let smallest = tests.detectable.iter().copied().reduce(f64::min).unwrap_or(f64::INFINITY);
        // Twice the least, since a labelling and its mirror image score the same.
        let needed = (2.0 / level).ceil() as usize;
        if let Some(ways) = tests.relabellings.filter(|&ways| ways < needed) {
            Some(message!(
                "too few rows or units for a false discovery rate of {rate}: the labels can be permuted in only {ways} ways"
            ))
        } else if (1..needed - 1).contains(&self.permutations) {
            let (count, least) =
                (counted(self.permutations, "permutation"), p_value(1.0 / (self.permutations + 1) as f64));
            Some(message!(
                "too few permutations for a false discovery rate of {rate}: with {count}, no q or global p can be below {least}; give ",
                Setting::Permutations.to((5 * needed).max(1000) - 1)
            ))
        } else if smallest > LARGE_DIFFERENCE {
            Some(message!(
                "too few rows for a false discovery rate of {rate}: only a very large difference in a partial correlation could be found; add rows, or test fewer variables with ",
                Setting::Columns
            ))
        } else {
            None
        }
    }
}
