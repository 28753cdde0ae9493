//! A sweep's scores over its grid.

use itertools::Itertools;

use super::page::{Section, legend, legend_key, svg};
use super::paint::{INK, NEGATIVE, POSITIVE};
use crate::analysis::{Cell, Sweep};
use crate::report::markup::escaped;
use crate::report::overview::percent;
use crate::text::significant;

const WIDTH: f64 = 1030.0;
const LEFT: f64 = 86.0;
const BOTTOM: f64 = 44.0;
const TOP: f64 = 2.0;
const LARGEST_CELL: [f64; 2] = [130.0, 40.0];
const TALLEST_MAP: f64 = 640.0;
/// The room that a number needs.
const LABEL: [f64; 2] = [58.0, 16.0];

pub fn section(sweep: &Sweep) -> Section {
    let map = Map::new(sweep);
    let scores = sweep.cells.iter().filter_map(Cell::eligible_score).sorted_by(f64::total_cmp).collect_vec();
    let mut shapes = map.axes();
    shapes.extend(sweep.cells.iter().map(|cell| map.cell(cell, &scores)));
    shapes.extend(
        sweep
            .best()
            .map(|best| map.rectangle(best, &format!(r#"fill="none" stroke="{INK}" stroke-width="3""#), "")),
    );

    let swatch = |style: String, text| {
        legend_key(&format!(r#"<rect x="11" y="1" width="12" height="10" {style}/>"#), text)
    };
    let keys = [
        swatch(format!(r#"fill="none" stroke="{INK}" stroke-width="2""#), "best"),
        swatch(fill(0.0), "better"),
        swatch(fill(1.0), "worse"),
        swatch(unusable(), "× not converged"),
        swatch(r#"class="frame""#.into(), "not yet solved"),
    ];
    let mut lead = format!(
        "Scores by {}. Each cell shows how far it is above the lowest score; shades follow the rank.",
        sweep.plan.describe()
    );
    lead.extend(sweep.border_warning().map(|warning| format!(" <b>Note:</b> {}.", escaped(&warning))));
    let picture = svg(WIDTH, map.floor() + BOTTOM, "Scores over the grid of penalties", &shapes);
    Section { title: "Sweep".into(), lead, body: picture + &legend(keys) }
}

/// μ₁ rises to the right and μ₂ upwards.
struct Map<'a> {
    mu1: &'a [f64],
    mu2: &'a [f64],
    cell_size: [f64; 2],
}

impl<'a> Map<'a> {
    fn new(sweep: &'a Sweep) -> Self {
        let (mu1, mu2) = (sweep.plan.grid.mu1.values(), sweep.plan.grid.mu2.values());
        let width = ((WIDTH - LEFT - TOP) / mu1.len() as f64).min(LARGEST_CELL[0]);
        Self { mu1, mu2, cell_size: [width, (TALLEST_MAP / mu2.len() as f64).min(LARGEST_CELL[1])] }
    }

    fn floor(&self) -> f64 {
        TOP + self.cell_size[1] * self.mu2.len() as f64
    }

    /// The centre of the cell at these penalties. The grid's values fall.
    fn centre(&self, mu1: f64, mu2: f64) -> [f64; 2] {
        let column = self.mu1.len() - self.mu1.partition_point(|&value| value > mu1);
        let row = self.mu2.partition_point(|&value| value > mu2);
        [LEFT + (column as f64 - 0.5) * self.cell_size[0], TOP + (row as f64 + 0.5) * self.cell_size[1]]
    }

    fn axes(&self) -> String {
        let (width, floor) = (self.cell_size[0] * self.mu1.len() as f64, self.floor());
        let stride = |axis: usize| (LABEL[axis] / self.cell_size[axis]).ceil() as usize;
        let mut shapes = format!(
            r#"<rect class="frame" x="{LEFT}" y="{TOP}" width="{width:.1}" height="{:.1}"/>"#,
            floor - TOP
        );
        for &mu1 in self.mu1.iter().step_by(stride(0)) {
            shapes += &label([self.centre(mu1, 0.0)[0], floor + 12.0], "", &significant(mu1, 3));
        }
        for &mu2 in self.mu2.iter().step_by(stride(1)) {
            shapes += &label([LEFT - 30.0, self.centre(0.0, mu2)[1]], "", &significant(mu2, 3));
        }
        shapes + &label([LEFT + width / 2.0, floor + 32.0], "", "μ₁") + &label([10.0, floor / 2.0], "", "μ₂")
    }

    /// `scores` are those of all converged cells, rising.
    fn cell(&self, cell: &Cell, scores: &[f64]) -> String {
        let (style, text) = match cell.eligible_score() {
            Some(score) => {
                let rank = scores.partition_point(|&other| other < score) as f64 / scores.len() as f64;
                (fill(rank), format!("+{}", significant(score - scores[0], 3)))
            }
            None => (unusable(), "×".to_owned()),
        };
        let score = cell.score.map_or("none".to_owned(), |score| significant(score, 8));
        let title = format!(
            "μ₁ {:?}, μ₂ {:?}: {}, score {score}, density {}",
            cell.mu1,
            cell.mu2,
            cell.status.name(),
            percent(Some(cell.density))
        );
        let mut shapes = self.rectangle(cell, &format!(r##"{style} stroke="#fff""##), &title);
        if self.cell_size[1] >= LABEL[1] && (self.cell_size[0] >= LABEL[0] || cell.eligible_score().is_none())
        {
            shapes += &label(self.centre(cell.mu1, cell.mu2), "value", &text);
        }
        shapes
    }

    fn rectangle(&self, cell: &Cell, style: &str, title: &str) -> String {
        let ([x, y], [width, height]) = (self.centre(cell.mu1, cell.mu2), self.cell_size);
        let (left, top) = (x - width / 2.0, y - height / 2.0);
        format!(
            r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" {style}><title>{title}</title></rect>"#
        )
    }
}

/// `rank` is 0 for the best score and near 1 for the worst.
fn fill(rank: f64) -> String {
    format!(r#"fill="{}""#, POSITIVE.tint(0.1 + 0.6 * (1.0 - rank).powi(2)))
}

fn unusable() -> String {
    format!(r#"fill="{}""#, NEGATIVE.tint(0.25))
}

fn label([x, y]: [f64; 2], class: &str, text: &str) -> String {
    format!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}" dy="4" text-anchor="middle">{text}</text>"#)
}
