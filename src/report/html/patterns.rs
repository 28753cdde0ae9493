//! Each class's matrix of partial correlations, as small multiples.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::page::{Section, figure, legend, legend_key, side_by_side, svg};
use super::paint::{Colour, NEUTRAL, category, of_sign, shortened};
use crate::report::Report;
use crate::report::markup::escaped;
use crate::text::{counted, significant};

/// Cells over all classes, which bounds the file's size.
const CELL_BUDGET: usize = 150_000;
const LONGEST_SIDE: usize = 160;
const WIDTH: f64 = 330.0;
const MOST_NAMED: usize = 20;
const NAMES_WIDTH: f64 = 90.0;
const NAME_LENGTH: usize = 12;
const SHADES: f64 = 6.0;
/// Even the weakest edge must stand out from the background.
const PALEST: f64 = 0.2;

pub fn section(report: &Report) -> Section {
    let grid = Grid::new(report);
    let cells = (0..report.classes.len()).map(|class| grid.strongest_per_cell(report, class)).collect_vec();
    let strongest = cells.iter().flatten().map(|value| value.abs()).fold(0.0, f64::max);
    let figures = cells.iter().enumerate().map(|(class, cells)| {
        let (name, edges) =
            (escaped(&report.classes[class]), counted(report.estimate.edge_count(class), "edge"));
        let shapes = grid.background() + &grid.paths(cells, strongest) + &grid.groups(report);
        figure(&format!("{name} <small>{edges}</small>"), &grid.picture(report, &name, &shapes))
    });
    let keys = [-1.0, -0.1, 0.1, 1.0].map(|share| {
        let mark = format!(r#"<rect x="12" width="12" height="12" fill="{}"/>"#, shade(share));
        legend_key(&mark, &significant(share * strongest, 2))
    });
    let order = report.annotation.map_or("block".to_owned(), |annotation| escaped(&annotation.title));
    let mut lead = format!("Partial correlations in each class, with the variables ordered by {order}.");
    if grid.order.len() < report.variables.len() {
        lead += &format!(
            " Left out: {} without an edge.",
            counted(report.variables.len() - grid.order.len(), "variable")
        );
    }
    if grid.side < grid.order.len() {
        lead += " A cell covers several pairs and shows the strongest, so no edge is hidden.";
    }
    let least_width = if matches!(report.classes.len(), 1..=3 | 5 | 6) { 300 } else { 220 };
    let body =
        side_by_side(least_width, figures) + &if strongest > 0.0 { legend(keys) } else { String::new() };
    Section { title: "Patterns".into(), lead, body }
}

struct Grid {
    side: usize,
    /// The variables shown, from the top left.
    order: Vec<usize>,
    cell_of: Vec<usize>,
}

impl Grid {
    fn new(report: &Report) -> Self {
        let blocks = report.estimate.partition().blocks();
        let mut order = blocks.concat();
        // In a large problem the variables that stand alone would squeeze the rest into a corner.
        if order.len() > LONGEST_SIDE && blocks[0].len() > 1 {
            order.truncate(blocks.iter().map(Vec::len).filter(|&size| size > 1).sum());
        }
        if let Some(annotation) = report.annotation {
            order.sort_by_key(|&variable| annotation.of_variable[variable].unwrap_or(usize::MAX));
        }
        let side = order.len().min(LONGEST_SIDE).min((CELL_BUDGET / report.classes.len()).isqrt()).max(1);
        let mut cell_of = vec![0; report.variables.len()];
        for (position, &variable) in order.iter().enumerate() {
            cell_of[variable] = position * side / order.len();
        }
        Self { side, order, cell_of }
    }

    fn strongest_per_cell(&self, report: &Report, class: usize) -> Vec<f64> {
        let mut cells = vec![0.0_f64; self.side * self.side];
        for edge in report.estimate.edges() {
            let value = report.estimate.partial_correlation(&edge, class);
            let (row, col) = (self.cell_of[edge.row], self.cell_of[edge.col]);
            if value.abs() > cells[row * self.side + col].abs() {
                cells[row * self.side + col] = value;
                cells[col * self.side + row] = value;
            }
        }
        cells
    }

    /// Scales `shapes` from cells to the picture's size, and names the rows if there is room.
    fn picture(&self, report: &Report, description: &str, shapes: &str) -> String {
        let is_named = self.side == self.order.len() && self.side <= MOST_NAMED;
        let left = if is_named { NAMES_WIDTH } else { 0.0 };
        let cell = (WIDTH - left) / self.side as f64;
        let mut picture = format!(r#"<g transform="translate({left}) scale({cell:.4})">{shapes}</g>"#);
        for (row, &variable) in self.order.iter().enumerate().filter(|_| is_named) {
            picture += &format!(
                r#"<text x="{}" y="{:.1}" dy="4" text-anchor="end">{}</text>"#,
                left - 5.0,
                (row as f64 + 0.5) * cell,
                escaped(&shortened(&report.variables[variable], NAME_LENGTH))
            );
        }
        svg(WIDTH, WIDTH - left, description, &picture)
    }

    fn background(&self) -> String {
        let (side, grey) = (self.side, NEUTRAL.tint(0.5));
        format!(r#"<rect class="frame" width="{side}" height="{side}"/>"#)
            + &format!(r#"<path d="M0 0L{side} {side}" stroke="{grey}" vector-effect="non-scaling-stroke"/>"#)
    }

    /// A square on the diagonal around each group of the annotation.
    fn groups(&self, report: &Report) -> String {
        let Some(annotation) = report.annotation else {
            return String::new();
        };
        let groups = self.order.chunk_by(|&a, &b| annotation.of_variable[a] == annotation.of_variable[b]);
        let square = |group: &[usize]| {
            let label = annotation.of_variable[group[0]]?;
            let start = self.cell_of[group[0]];
            let size = self.cell_of[group[group.len() - 1]] + 1 - start;
            Some(format!(
                r#"<rect class="group" x="{start}" y="{start}" width="{size}" height="{size}" stroke="{}"><title>{}</title></rect>"#,
                category(label),
                escaped(&annotation.labels[label]),
            ))
        };
        groups.filter_map(square).collect()
    }

    /// One path per shade is several times shorter than one rectangle per cell.
    fn paths(&self, cells: &[f64], strongest: f64) -> String {
        let mut outlines = BTreeMap::<Colour, String>::new();
        for (index, value) in cells.iter().enumerate().filter(|&(_, &value)| value != 0.0) {
            let outline = outlines.entry(shade(value / strongest)).or_default();
            *outline += &format!("M{} {}h1v1h-1z", index % self.side, index / self.side);
        }
        let path = |(colour, outline)| {
            format!(r#"<path fill="{colour}" shape-rendering="crispEdges" d="{outline}"/>"#)
        };
        outlines.into_iter().map(path).collect()
    }
}

/// `share` is between -1 and 1. Its root spreads the many weak edges over more shades.
fn shade(share: f64) -> Colour {
    of_sign(share).tint(PALEST + (1.0 - PALEST) * (share.abs().sqrt() * SHADES).ceil() / SHADES)
}
