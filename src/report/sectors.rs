//! Edges within and across the groups of an annotation, such as the sectors of stocks.

use serde::Serialize;

use crate::data::Annotation;
use crate::model::Estimate;

/// One class's figures. Shares are between 0 and 1, and `None` where nothing could be counted.
/// An edge at a variable without a sector counts in `edges` alone.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct SectorStatistics {
    pub edges: usize,
    /// The share of edges whose ends are in the same sector.
    pub within_share: Option<f64>,
    /// For each label of the annotation, the share of the sector's pairs that are edges.
    pub within_presence: Vec<Option<f64>>,
    /// The share of pairs from two sectors that are edges.
    pub across_presence: Option<f64>,
}

/// The figures of each class.
pub fn sector_statistics(estimate: &Estimate, annotation: &Annotation) -> Vec<SectorStatistics> {
    let of_class = |class: usize| {
        let mut sizes = vec![0; annotation.labels.len()];
        for variable in
            (0..estimate.variables()).filter(|&variable| estimate.presence().measures(class, variable))
        {
            annotation.of_variable[variable].iter().for_each(|&sector| sizes[sector] += 1);
        }
        let pairs_within: Vec<usize> = sizes.iter().map(|&size| pairs_among(size)).collect();
        let pairs_across = pairs_among(sizes.iter().sum()) - pairs_within.iter().sum::<usize>();

        let (mut edges, mut across, mut within) = (0, 0, vec![0; sizes.len()]);
        for edge in estimate.edges().filter(|edge| edge.values[class] != 0.0) {
            edges += 1;
            match annotation.of_variable[edge.row].zip(annotation.of_variable[edge.col]) {
                Some((a, b)) if a == b => within[a] += 1,
                Some(_) => across += 1,
                None => {}
            }
        }
        let all_within = within.iter().sum();
        SectorStatistics {
            edges,
            within_share: share(all_within, all_within + across),
            within_presence: within
                .iter()
                .zip(&pairs_within)
                .map(|(&found, &pairs)| share(found, pairs))
                .collect(),
            across_presence: share(across, pairs_across),
        }
    };
    (0..estimate.classes()).map(of_class).collect()
}

fn pairs_among(size: usize) -> usize {
    size * size.saturating_sub(1) / 2
}

fn share(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::example;

    #[test]
    fn shares_match_a_count_on_paper() {
        let annotation = Annotation {
            title: "sector".into(),
            labels: vec!["a".into(), "b".into()],
            of_variable: vec![Some(0), Some(0), Some(1), None, Some(0)],
        };
        let statistics = sector_statistics(&example::estimate(), &annotation);
        let expected = |within_share, across| SectorStatistics {
            edges: 3,
            within_share: Some(within_share),
            within_presence: vec![Some(1.0 / 3.0), None],
            across_presence: Some(across),
        };
        assert_eq!(statistics[0], expected(1.0 / 3.0, 2.0 / 3.0));
        assert_eq!(statistics[2], expected(0.5, 1.0 / 3.0));
    }
}
