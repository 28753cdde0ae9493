//! The residual of the largest blocks against iterations and against time.

use itertools::Itertools;

use super::chart::{Axis, Series, line_chart, series_legend};
use super::page::{Section, figure, side_by_side};
use super::paint::{NEUTRAL, category};
use crate::fit::Record;
use crate::report::Report;
use crate::text::counted;

const MOST_BLOCKS: usize = 6;
const MOST_POINTS: usize = 600;
const WIDTH: f64 = 500.0;

pub fn section(report: &Report) -> Section {
    let title = "Convergence".to_owned();
    let blocks =
        drawable(report).map(|record| record.block).sorted_unstable().dedup().take(MOST_BLOCKS).collect_vec();
    if blocks.is_empty() {
        return Section { title, lead: "No iterations were logged.".into(), body: String::new() };
    }
    let by_iteration = curves(report, &blocks, |record| record.iteration as f64);
    let by_time = curves(report, &blocks, |record| record.seconds);
    let figures = [
        figure("Residual against iterations", &chart(&by_iteration, 1.0, "iteration within the block")),
        figure("Residual against time", &chart(&by_time, 1e-6, "solver time in seconds")),
    ];
    Section {
        title,
        lead: "The solver's own residual in the largest blocks. The status rests on the certificate at the top of the page.".into(),
        body: side_by_side(400, figures) + &series_legend(&by_iteration),
    }
}

/// The records that have a place on a logarithmic axis.
fn drawable<'a>(report: &Report<'a>) -> impl Iterator<Item = &'a Record> + use<'a> {
    report.log.iter().filter(|record| record.step.residual > 0.0 && record.step.residual.is_finite())
}

/// One curve per block, and the tolerance.
fn curves(report: &Report, blocks: &[usize], position: fn(&Record) -> f64) -> Vec<Series> {
    let sizes = report.estimate.partition().blocks();
    let curve = |(index, &block): (usize, &usize)| {
        let records = drawable(report).filter(|record| record.block == block).collect_vec();
        // Counting from the end keeps the last record, the one that matters most.
        let thinned = records.iter().rev().step_by(records.len().div_ceil(MOST_POINTS)).rev();
        Series {
            name: format!(
                "block {}, {}",
                block + 1,
                counted(sizes.get(block).map_or(0, Vec::len), "variable")
            ),
            colour: category(index),
            dashed: false,
            points: thinned.map(|record| [position(record), record.step.residual.log10()]).collect(),
        }
    };
    let mut curves = blocks.iter().enumerate().map(curve).collect_vec();
    let points = [0.0, extent(&curves, 0).1].map(|position| [position, report.settings.tolerance.log10()]);
    curves.push(Series { name: "tolerance".into(), colour: NEUTRAL, dashed: true, points: points.into() });
    curves
}

fn chart(curves: &[Series], finest_step: f64, title: &'static str) -> String {
    let (lowest, highest) = extent(curves, 1);
    let across = Axis::from_zero(extent(curves, 0).1, finest_step, title);
    line_chart("Residual on a logarithmic axis", WIDTH, &across, &Axis::of_exponents(lowest, highest), curves)
}

fn extent(curves: &[Series], coordinate: usize) -> (f64, f64) {
    let values = curves.iter().flat_map(|curve| &curve.points).map(|point| point[coordinate]);
    values.filter(|value| value.is_finite()).minmax().into_option().unwrap_or_default()
}
