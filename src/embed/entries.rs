//! The classes' matrices as one table of their non-zero entries, from which a host fills dense or sparse ones.

use super::{Cells, ResultTable};
use crate::analysis::{Findings, Stability};
use crate::model::{Estimate, Pair, Presence};

/// Both triangles, with positions counted from 0.
#[derive(Default)]
pub struct Entries {
    classes: Vec<i32>,
    rows: Vec<i32>,
    cols: Vec<i32>,
    values: Vec<f64>,
}

impl Entries {
    pub fn precision(estimate: &Estimate) -> Self {
        let mut entries = Self::default();
        for row in 0..estimate.variables() {
            let measured =
                |(class, &value)| if estimate.presence().measures(class, row) { value } else { 0.0 };
            entries.add(Pair { row, col: row }, estimate.diagonal(row).iter().enumerate().map(measured));
        }
        for edge in estimate.edges() {
            entries.add(Pair::new(edge.row, edge.col), edge.values.iter().copied());
        }
        entries
    }

    pub fn partial_correlations(estimate: &Estimate) -> Self {
        let mut entries = Self::default();
        for edge in estimate.edges() {
            let values = (0..estimate.classes()).map(|class| estimate.partial_correlation(&edge, class));
            entries.add(Pair::new(edge.row, edge.col), values);
        }
        entries
    }

    pub fn reported_edges(findings: &Findings) -> Self {
        let mut entries = Self::default();
        for tested in &findings.pairs {
            let values =
                tested.classes.iter().map(|link| if link.is_edge { link.partial_correlation } else { 0.0 });
            entries.add(tested.pair, values);
        }
        entries
    }

    pub fn frequencies(stability: &Stability) -> Self {
        let mut entries = Self::default();
        stability.edges().for_each(|(pair, frequencies)| entries.add(pair, frequencies));
        entries
    }

    /// The diagonal entries of the variables that each class lacks. The other matrices leave them out.
    pub fn unmeasured(presence: &Presence, classes: usize, variables: usize) -> Self {
        let mut entries = Self::default();
        for row in 0..variables {
            entries.add(
                Pair { row, col: row },
                (0..classes).map(|class| f64::from(!presence.measures(class, row))),
            );
        }
        entries
    }

    fn add(&mut self, Pair { row, col }: Pair, by_class: impl IntoIterator<Item = f64>) {
        let places = [(row, col), (col, row)];
        for (class, value) in (0..).zip(by_class).filter(|&(_, value)| value != 0.0 && !value.is_nan()) {
            for &(row, col) in &places[..if row == col { 1 } else { 2 }] {
                self.classes.push(class);
                self.rows.push(row as i32);
                self.cols.push(col as i32);
                self.values.push(value);
            }
        }
    }

    pub fn into_table(self) -> ResultTable {
        vec![
            ("class".into(), Cells::Integers(self.classes)),
            ("row".into(), Cells::Integers(self.rows)),
            ("col".into(), Cells::Integers(self.cols)),
            ("value".into(), Cells::Numbers(self.values)),
        ]
    }
}
