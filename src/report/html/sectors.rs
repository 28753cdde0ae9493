//! The three plots of edges within and across an annotation's groups.

use super::chart::{Axis, Series, line_chart, series_legend};
use super::page::{Section, figure, side_by_side};
use super::paint::{CATEGORIES, INK, category};
use crate::report::markup::escaped;
use crate::report::{Report, SectorStatistics, sector_statistics};

const WIDTH: f64 = 330.0;

pub fn section(report: &Report) -> Option<Section> {
    let annotation = report.annotation?;
    let sector = escaped(&annotation.title);
    let statistics = sector_statistics(report.estimate, annotation);
    let series = |name: String, colour, value: &dyn Fn(&SectorStatistics) -> Option<f64>| {
        let points = statistics
            .iter()
            .enumerate()
            .filter_map(|(class, figures)| Some([class as f64, value(figures)?]));
        Series { name, colour, dashed: false, points: points.collect() }
    };
    let percent = |share: Option<f64>| share.map(|share| 100.0 * share);

    let edges = [series("edges".into(), INK, &|class| Some(class.edges as f64))];
    let share = [series("within".into(), INK, &|class| percent(class.within_share))];
    let mut presence: Vec<_> = (annotation.labels.iter().enumerate().take(CATEGORIES.len()))
        .map(|(index, label)| {
            series(escaped(label), category(index), &|class| percent(class.within_presence[index]))
        })
        .collect();
    presence.push(Series {
        dashed: true,
        ..series("across".into(), INK, &|class| percent(class.across_presence))
    });

    let plot = |caption: &str, finest_step, series: &[Series]| {
        let largest =
            series.iter().flat_map(|series| &series.points).map(|point| point[1]).fold(0.0, f64::max);
        let (across, up) =
            (Axis::of_names(report.classes, "class"), Axis::from_zero(largest, finest_step, ""));
        figure(caption, &line_chart(caption, WIDTH, &across, &up, series))
    };
    let plots = [
        plot("Edges", 1.0, &edges),
        plot(&format!("Edges within one {sector}, %"), 1.0, &share),
        plot("Pairs that are edges, %", 0.01, &presence),
    ];
    let mut lead = format!(
        "Each class's edges by {sector}. The last plot counts the pairs within each {sector}, and those across two."
    );
    if annotation.labels.len() > CATEGORIES.len() {
        lead += &format!(
            " It shows the first {} of {}; summary.json has them all.",
            CATEGORIES.len(),
            annotation.labels.len()
        );
    }
    Some(Section {
        title: format!("By {sector}"),
        lead,
        body: side_by_side(300, plots) + &series_legend(&presence),
    })
}
