//! Line charts.

use itertools::Itertools;

use super::{Axis, Canvas, Key, Marker, Plot, Point, Rect, Stroke};

/// A longer series gets a marker on only some of its points.
const MOST_MARKERS: usize = 12;
const RADIUS: f64 = 2.1;

pub struct Series {
    pub name: String,
    pub stroke: Stroke,
    pub marker: Option<Marker>,
    /// In the units of the axes.
    pub points: Vec<Point>,
}

impl Series {
    pub fn key(&self) -> Key {
        let mut key = Key::line(self.stroke, &self.name);
        if let Some(marker) = self.marker {
            key.picture.marker(Point::new(key.width / 2.0, 0.0), RADIUS, marker);
        }
        key
    }
}

/// Fills `panel`, axes included.
pub fn line_chart(canvas: &mut Canvas, panel: Rect, across: &Axis, up: &Axis, all_series: &[Series]) {
    let area = Rect {
        left: panel.left + up.width(),
        top: panel.top + 3.0,
        right: panel.right - 6.0,
        bottom: panel.bottom - Axis::HEIGHT,
    };
    let plot = Plot { area, across, up };
    plot.draw_up(canvas, true);
    plot.draw_across(canvas, false);
    for series in all_series.iter().filter(|series| !series.points.is_empty()) {
        let points = series.points.iter().map(|point| plot.at(point.x, point.y)).collect_vec();
        canvas.hinted(&series.name, |canvas| {
            canvas.line(&points, series.stroke);
            if let Some(marker) = series.marker {
                for &point in points.iter().rev().step_by(points.len().div_ceil(MOST_MARKERS)) {
                    canvas.marker(point, RADIUS, marker);
                }
            }
        });
    }
}
