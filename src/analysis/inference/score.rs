//! How much the classes differ under one labelling: by pair, by variable and as a whole.

use itertools::{Itertools, izip};

use super::histogram::Histogram;
use super::prior::Prior;
use super::residuals::Residuals;
use super::scan::{MOST_COLS, Strip, scan};

/// An estimate this many standard errors on the other side of 0 is taken to have the other sign.
const OPPOSITE: f64 = 2.58;

/// The scores of one labelling.
pub(super) struct Scores {
    /// Each pair's Cochran's Q plus its bonus.
    pub pairs: Histogram,
    /// Cochran's Q of each variable's strength.
    pub strengths: Vec<f64>,
    pub overall: Overall,
}

/// The scores of whole networks. Single precision lets labellings that differ only by rounding tie.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Overall {
    /// Cochran's Q of the overall strength.
    pub strength: f32,
    /// Of all classes together, and then of each two if there are more than two.
    pub contrasts: Vec<Contrast>,
}

/// Two views of how some classes differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Contrast {
    /// The highest score of a pair, which one large difference raises.
    pub peak: f32,
    /// The weighted sum of Q over the pairs, which many small differences raise.
    pub total: f32,
}

impl Overall {
    pub fn contrast_count(classes: usize) -> usize {
        if classes > 2 { 1 + classes * (classes - 1) / 2 } else { 1 }
    }
}

/// An estimate and its variance.
#[derive(Clone, Copy, Default)]
struct Sum {
    value: f64,
    variance: f64,
}

/// Scores a labelling, and shows `keep` each strip with its pairs' scores.
pub(super) fn score(classes: &[Residuals], prior: &Prior, mut keep: impl FnMut(&Strip, &[f64])) -> Scores {
    let mut tally = Tally::new(classes.len(), classes[0].variables(), prior);
    scan(
        &classes.iter().collect_vec(),
        #[inline(always)]
        |strip| {
            tally.add(strip);
            keep(strip, &tally.scores[..strip.cols.len()]);
        },
    );
    tally.finish()
}

/// A value for each pair of a strip. Sums and maxima are kept for each position, so that loops vectorize.
type Lanes = [f64; MOST_COLS];

struct Tally<'a> {
    prior: &'a Prior,
    /// By class.
    variances: Vec<Lanes>,
    scores: Lanes,
    /// The peaks and totals of each contrast.
    contrasts: Vec<[Lanes; 2]>,
    pairs: Histogram,
    /// By variable and class.
    strengths: Vec<Vec<Sum>>,
}

impl<'a> Tally<'a> {
    fn new(classes: usize, variables: usize, prior: &'a Prior) -> Self {
        Self {
            prior,
            variances: vec![[0.0; MOST_COLS]; classes],
            scores: [0.0; MOST_COLS],
            contrasts: vec![[[f64::MIN; MOST_COLS], [0.0; MOST_COLS]]; Overall::contrast_count(classes)],
            pairs: Histogram::default(),
            strengths: vec![vec![Sum::default(); classes]; variables],
        }
    }

    #[inline(always)]
    fn add(&mut self, strip: &Strip) {
        let (places, length) = (strip.places.clone(), strip.cols.len());
        let Prior { weights, bonuses, narrowings, .. } = self.prior;
        let (weights, bonuses) = (&weights[places.clone()], &bonuses[places.clone()]);

        let [mut precisions, mut sums, mut squares] = [[0.0; MOST_COLS]; 3];
        for (class, variances) in self.variances.iter_mut().enumerate() {
            let measures = strip.group(class);
            let inputs = izip!(measures.estimates, measures.variances, &narrowings[places.clone()]);
            for ((estimate, &own, &narrowing), variance, precision, sum, square) in
                izip!(inputs, variances, &mut precisions, &mut sums, &mut squares)
            {
                *variance = larger(own, measures.floor * f64::from(narrowing));
                let weight = variance.recip();
                *precision += weight;
                *sum += weight * estimate;
                *square += weight * estimate * estimate;
            }
        }
        let (all, comparisons) = self.contrasts.split_first_mut().expect("there is one for all classes");
        for (q, precision, sum, square) in izip!(&mut self.scores[..length], &precisions, &sums, &squares) {
            *q = square - sum * sum / precision;
        }
        accumulate(all, self.scores.iter().copied(), weights, bonuses);
        for (contrast, (one, other)) in
            comparisons.iter_mut().zip((0..self.variances.len()).tuple_combinations())
        {
            let estimates = strip.group(one).estimates.iter().zip(strip.group(other).estimates);
            let variances = self.variances[one].iter().zip(&self.variances[other]);
            let squared =
                estimates.zip(variances).map(|((a, b), (of_a, of_b))| (a - b) * (a - b) / (of_a + of_b));
            accumulate(contrast, squared, weights, bonuses);
        }
        self.scores.iter_mut().zip(bonuses).for_each(|(score, &bonus)| *score += f64::from(bonus));
        self.pairs.add(&self.scores[..length]);
        self.add_strengths(strip);
    }

    /// Counts each pooled edge with its pooled sign. The absolute value would add more noise to a small
    /// class than to a large one, and make them look different.
    fn add_strengths(&mut self, strip: &Strip) {
        let signs = self.prior.signs[strip.places.clone()].iter().enumerate();
        for (offset, &sign) in signs.filter(|&(_, &sign)| sign != 0) {
            for (class, variances) in self.variances.iter().enumerate() {
                let (value, variance) =
                    (f64::from(sign) * strip.group(class).estimates[offset], variances[offset]);
                let value = if value < -OPPOSITE * variance.sqrt() { -value } else { value };
                for end in [strip.row, strip.cols.start + offset] {
                    self.strengths[end][class].value += value;
                    self.strengths[end][class].variance += variance;
                }
            }
        }
    }

    fn finish(self) -> Scores {
        // Each edge is in the strengths of both its ends.
        let of_class = |class: usize| Sum {
            value: self.strengths.iter().map(|sums| sums[class].value / 2.0).sum(),
            variance: self.strengths.iter().map(|sums| sums[class].variance / 2.0).sum(),
        };
        let strength = cochran(&(0..self.variances.len()).map(of_class).collect_vec()) as f32;
        let contrast = |[peaks, totals]: &[Lanes; 2]| Contrast {
            peak: peaks.iter().copied().fold(f64::MIN, f64::max) as f32,
            total: totals.iter().sum::<f64>() as f32,
        };
        Scores {
            overall: Overall { strength, contrasts: self.contrasts.iter().map(contrast).collect() },
            strengths: self.strengths.iter().map(|sums| cochran(sums)).collect(),
            pairs: self.pairs,
        }
    }
}

#[inline(always)]
fn accumulate(
    [peaks, totals]: &mut [Lanes; 2],
    qs: impl Iterator<Item = f64>,
    weights: &[f32],
    bonuses: &[f32],
) {
    for (peak, total, q, &weight, &bonus) in izip!(peaks, totals, qs, weights, bonuses) {
        *peak = larger(*peak, q + f64::from(bonus));
        *total += q * f64::from(weight);
    }
}

/// One instruction, where `f64::max` takes three to mind NaN.
#[inline(always)]
fn larger(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

/// The squared distances from the precision-weighted mean, in variances. 0 for a variable without edges.
fn cochran(classes: &[Sum]) -> f64 {
    if classes.iter().any(|class| class.variance == 0.0) {
        return 0.0;
    }
    let weighted = |term: &dyn Fn(f64) -> f64| {
        classes.iter().map(|class| term(class.value) / class.variance).sum::<f64>()
    };
    let mean = weighted(&|value| value) / weighted(&|_| 1.0);
    weighted(&|value| (value - mean).powi(2))
}
