//! Hidden factors: `factors.csv`, and which variables and labels carry each.

use std::io::{self, Write};

use itertools::Itertools;
use ndarray::ArrayView2;
use serde::Serialize;

use super::Report;
use super::table::{Exact, cells};
use crate::data::Annotation;

use crate::text::significant;

/// How many variables and labels a [`HiddenFactor`] names.
const CARRIERS: usize = 5;

/// One column of a class's loadings.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct HiddenFactor<'a> {
    /// Its share of the trace of the class's L.
    pub share: f64,
    /// The variables with the largest loadings, the largest first.
    pub variables: Vec<Loading<'a>>,
    /// The labels that hold most of its squared loadings, the largest share first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<LabelShare<'a>>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Loading<'a> {
    pub variable: &'a str,
    pub loading: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LabelShare<'a> {
    pub label: &'a str,
    pub share: f64,
}

impl<'a> HiddenFactor<'a> {
    /// Column `factor` of one class's `loadings`.
    pub fn new(
        loadings: ArrayView2<f64>,
        factor: usize,
        names: &'a [String],
        annotation: Option<&'a Annotation>,
    ) -> Self {
        let column = loadings.column(factor);
        let size: f64 = column.iter().map(|loading| loading * loading).sum();
        let loaded = column.iter().zip(names).filter(|&(&loading, _)| loading != 0.0);
        let largest = loaded.k_largest_by(CARRIERS, |a, b| a.0.abs().total_cmp(&b.0.abs()));
        let labels = annotation.into_iter().flat_map(|annotation| {
            let mut shares = vec![0.0; annotation.labels.len()];
            for (label, loading) in annotation.of_variable.iter().zip(column) {
                label.iter().for_each(|&label| shares[label] += loading * loading / size);
            }
            annotation.labels.iter().zip(shares).map(|(label, share)| LabelShare { label, share })
        });
        Self {
            share: size / loadings.iter().map(|loading| loading * loading).sum::<f64>(),
            variables: largest.map(|(&loading, variable)| Loading { variable, loading }).collect(),
            labels: labels.k_largest_by(CARRIERS, |a, b| a.share.total_cmp(&b.share)).collect(),
        }
    }

    /// Such as `XOM +0.31, CVX +0.29`.
    pub fn variables_text(&self) -> String {
        let signed =
            |loading: f64| format!("{}{}", if loading > 0.0 { "+" } else { "" }, significant(loading, 2));
        self.variables
            .iter()
            .map(|carrier| format!("{} {}", carrier.variable, signed(carrier.loading)))
            .join(", ")
    }

    /// Such as `Energy 71%, Utilities 12%`, without those below a tenth.
    pub fn labels_text(&self) -> String {
        let large = self.labels.iter().enumerate().filter(|&(place, label)| place == 0 || label.share >= 0.1);
        large.map(|(_, label)| format!("{} {:.0}%", label.label, 100.0 * label.share)).join(", ")
    }
}

impl<'a> Report<'a> {
    /// The strongest first.
    pub(super) fn hidden_factors(&self, class: usize) -> Vec<HiddenFactor<'a>> {
        let loadings = self.estimate.loadings(class);
        (0..loadings.ncols())
            .map(|factor| HiddenFactor::new(loadings, factor, self.variables, self.annotation))
            .collect()
    }
}

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let variables = cells(report.variables);
    writeln!(out, "class,factor,variable,loading")?;
    for (class, name) in cells(report.classes).iter().enumerate() {
        for (column, factor) in report.estimate.loadings(class).columns().into_iter().zip(1..) {
            for (variable, &loading) in
                column.indexed_iter().filter(|&(i, _)| report.estimate.presence().measures(class, i))
            {
                writeln!(out, "{name},{factor},{},{}", variables[variable], Exact(loading))?;
            }
        }
    }
    Ok(())
}
