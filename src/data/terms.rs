//! Log-entropy weights, and the choice of terms for a text experiment.

use itertools::Itertools;

use super::error::{DataError, Result};
use super::spec::DataSpec;
use crate::advice::{Setting, message};

const DEFAULT_MIN_DOCUMENTS: usize = 20;

/// 1 + Σ q log q / log n, where q is the share of the term's occurrences that falls in each of n documents:
/// 1 for a term found in one document, 0 for one spread evenly over all.
pub fn entropy_weight(counts: impl Iterator<Item = f64> + Clone, documents: usize) -> f64 {
    let present = counts.filter(|&count| count > 0.0);
    let total: f64 = present.clone().sum();
    1.0 + present.map(|count| count / total * (count / total).ln()).sum::<f64>() / (documents as f64).ln()
}

/// How often a term occurs in one document that has it.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub class: usize,
    pub count: f64,
}

/// The positions of the terms to keep, heaviest first: those common enough that also vary in every class.
pub fn heaviest(
    terms: impl Iterator<Item = Vec<Occurrence>>,
    class_sizes: &[usize],
    spec: &DataSpec,
) -> Result<Vec<usize>> {
    let fewest = spec.min_documents.unwrap_or(DEFAULT_MIN_DOCUMENTS);
    let documents = class_sizes.iter().sum();
    let eligible =
        terms.enumerate().filter(|(_, found)| found.len() >= fewest && varies_in_all(found, class_sizes));
    let weighed = eligible.map(|(term, found)| {
        // Sorted counts make the sum, and so the order of tied terms, independent of the documents' order.
        let counts = found.iter().map(|occurrence| occurrence.count).sorted_by(f64::total_cmp);
        (term, entropy_weight(counts.clone(), documents) * counts.map(f64::ln_1p).sum::<f64>())
    });
    let ranked = weighed.sorted_by(|(_, left), (_, right)| right.total_cmp(left)).map(|(term, _)| term);
    let kept = ranked.take(spec.top.unwrap_or(usize::MAX)).collect_vec();
    if kept.is_empty() {
        return Err(DataError::settings(message!(
            "no term occurs in {fewest} documents or more and varies in every class; lower ",
            Setting::MinDocuments
        )));
    }
    Ok(kept)
}

fn varies_in_all(found: &[Occurrence], class_sizes: &[usize]) -> bool {
    let by_class = found.iter().map(|occurrence| (occurrence.class, occurrence.count)).into_group_map();
    // A class of one document is reported elsewhere, and must not rule out every term here.
    class_sizes.iter().enumerate().filter(|&(_, &size)| size > 1).all(|(class, &size)| {
        by_class.get(&class).is_some_and(|counts| counts.len() < size || !counts.iter().all_equal())
    })
}
