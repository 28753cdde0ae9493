//! Line charts with labelled axes.

use itertools::Itertools;

use super::page::{legend, legend_key, svg};
use super::paint::{Colour, shortened};
use crate::report::markup::escaped;
use crate::text::significant;

const HEIGHT: f64 = 250.0;
const LEFT: f64 = 46.0;
const RIGHT: f64 = 20.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 38.0;
const MOST_TICKS: usize = 6;
/// Up to this many points, each gets a dot.
const MOST_DOTS: usize = 40;

pub struct Axis {
    low: f64,
    high: f64,
    ticks: Vec<Tick>,
    title: &'static str,
}

struct Tick {
    at: f64,
    label: String,
}

impl Axis {
    /// From zero to a round number at or above `largest`, in steps of at least `finest`.
    pub fn from_zero(largest: f64, finest: f64, title: &'static str) -> Self {
        let rough = (largest / (MOST_TICKS - 1) as f64).max(finest);
        let decade = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * decade)
            .into_iter()
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * decade);
        let steps = (largest / step).ceil().max(1.0);
        let ticks = (0..=steps as usize)
            .map(|index| index as f64 * step)
            .map(|at| Tick { at, label: significant(at, 3) });
        Self { low: 0.0, high: steps * step, ticks: ticks.collect(), title }
    }

    /// For points given as base-10 logarithms between `lowest` and `highest`.
    pub fn of_exponents(lowest: f64, highest: f64) -> Self {
        let low = lowest.floor() as i32;
        let high = (highest.ceil() as i32).max(low + 1);
        let stride = ((high - low) as usize).div_ceil(MOST_TICKS + 2);
        let ticks =
            (low..=high).step_by(stride).map(|power| Tick { at: power.into(), label: format!("1e{power}") });
        Self { low: low.into(), high: high.into(), ticks: ticks.collect(), title: "" }
    }

    /// For points at 0, 1, 2 and so on.
    pub fn of_names(names: &[String], title: &'static str) -> Self {
        let ticks = names.iter().enumerate().step_by(names.len().div_ceil(MOST_TICKS).max(1));
        let ticks = ticks.map(|(index, name)| Tick { at: index as f64, label: escaped(&shortened(name, 9)) });
        Self { low: -0.5, high: names.len() as f64 - 0.5, ticks: ticks.collect(), title }
    }

    fn fraction(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }
}

pub struct Series {
    /// As HTML.
    pub name: String,
    pub colour: Colour,
    pub dashed: bool,
    pub points: Vec<[f64; 2]>,
}

impl Series {
    fn stroke(&self) -> String {
        let dashes = if self.dashed { r#" stroke-dasharray="5 4""# } else { "" };
        format!(r#"fill="none" stroke="{}" stroke-width="1.8" stroke-linejoin="round"{dashes}"#, self.colour)
    }
}

pub fn line_chart(description: &str, width: f64, across: &Axis, up: &Axis, all_series: &[Series]) -> String {
    let (right, floor) = (width - RIGHT, HEIGHT - BOTTOM);
    let x = |value| LEFT + (right - LEFT) * across.fraction(value);
    let y = |value| floor - (floor - TOP) * up.fraction(value);
    let mut shapes = String::new();
    for Tick { at, label } in &up.ticks {
        let y = y(*at);
        shapes += &format!(r#"<path class="rule" d="M{LEFT} {y:.1}H{right}"/>"#);
        shapes += &format!(r#"<text x="{}" y="{y:.1}" dy="4" text-anchor="end">{label}</text>"#, LEFT - 6.0);
    }
    for Tick { at, label } in &across.ticks {
        shapes +=
            &format!(r#"<text x="{:.1}" y="{}" text-anchor="middle">{label}</text>"#, x(*at), floor + 16.0);
    }
    shapes += &format!(
        r#"<text x="{}" y="{}" text-anchor="middle">{}</text>"#,
        (LEFT + right) / 2.0,
        HEIGHT - 4.0,
        across.title
    );
    for series in all_series {
        let points = series.points.iter().map(|&[across, up]| [x(across), y(up)]);
        let path = points.clone().map(|[x, y]| format!("{x:.1},{y:.1}")).join(" ");
        shapes += &format!(
            r#"<polyline points="{path}" {}><title>{}</title></polyline>"#,
            series.stroke(),
            series.name
        );
        if series.points.len() <= MOST_DOTS && !(series.dashed && series.points.len() > 1) {
            shapes.extend(points.map(|[x, y]| {
                format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.4" fill="{}"/>"#, series.colour)
            }));
        }
    }
    svg(width, HEIGHT, description, &shapes)
}

pub fn series_legend(all_series: &[Series]) -> String {
    legend(
        all_series
            .iter()
            .map(|series| legend_key(&format!(r#"<path d="M0 6H24" {}/>"#, series.stroke()), &series.name)),
    )
}
