//! The edges within and across an annotation's groups, class by class.

use itertools::Itertools;

use super::draw::paint::INK;
use super::draw::{
    Axis, Canvas, Dashes, Legend, Marker, Panels, Plate, Point, Room, Series, Stroke, line_chart,
};
use super::subject::Subject;
use crate::data::Annotation;
use crate::report::SectorStatistics;

/// `statistics` has each class's, in the data's order.
pub fn draw(
    subject: &Subject,
    annotation: &Annotation,
    statistics: &[SectorStatistics],
    room: Room,
) -> Plate {
    let group = &annotation.title;
    let series = |name: &str, marker: Marker, value: &dyn Fn(&SectorStatistics) -> Option<f64>| {
        let point =
            |(position, index): (usize, usize)| Some(Point::new(position as f64, value(&statistics[index])?));
        let points = subject.classes.iter().map(|class| class.index).enumerate().filter_map(point).collect();
        Series {
            name: name.to_owned(),
            stroke: Stroke::solid(marker.fill, 1.1),
            marker: Some(marker),
            points,
        }
    };
    let percent = |share: Option<f64>| share.map(|share| 100.0 * share);
    let black = Marker { fill: INK, ..Marker::PLAIN };

    let edges = [series("edges", black, &|class| Some(class.edges as f64))];
    let share = [series("within", black, &|class| percent(class.within_share))];
    let within = subject.groups.marked.iter().enumerate().map(|(position, &label)| {
        series(&annotation.labels[label], Marker::of_group(position), &|class| {
            percent(class.within_presence[label])
        })
    });
    let across = Series {
        stroke: Stroke::solid(INK, 0.8).with(Dashes::Dotted),
        ..series("across two", Marker::PLAIN, &|class| percent(class.across_presence))
    };
    let presence = within.chain([across]).collect_vec();

    let panels = Panels::new(3, Panels::columns_for(3, room, 140.0), room, |width| (0.8 * width).min(135.0));
    let classes = Axis::of_names(subject.classes.iter().map(|class| class.name.clone()), "Class");
    let charts: [(&str, f64, &[Series]); 3] = [
        ("Edges", 1.0, &edges),
        (&format!("Edges within one {group}, %"), 1.0, &share),
        ("Pairs that are edges, %", 0.01, &presence),
    ];
    let mut body = Canvas::default();
    for (index, (heading, finest, all_series)) in charts.into_iter().enumerate() {
        let values = all_series.iter().flat_map(|series| &series.points).map(|point| point.y);
        let up = Axis::with_zero(values, finest, "");
        panels.heading(&mut body, index, up.width(), heading, "");
        line_chart(&mut body, panels.rect(index), &classes, &up, all_series);
    }
    let (marked, all) = (subject.groups.marked.len(), annotation.labels.len());
    Plate {
        body,
        height: panels.total_height(),
        legend: Legend::default().with(group, presence.iter().map(Series::key)),
        spare: panels.spare(),
        notes: Vec::from_iter((marked < all).then(|| format!("The {marked} largest of {all} groups."))),
        caption: format!(
            "The edges of the fit by {group}. The last plot counts the pairs within each {group}, and those \
             across two."
        ),
    }
}
