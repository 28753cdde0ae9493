//! The residual of the largest blocks against iterations and against time.

use itertools::Itertools;

use super::draw::paint::SOFT;
use super::draw::{
    Axis, Canvas, Dashes, Legend, Marker, Panels, Plate, Point, Room, Series, Stroke, line_chart,
};
use crate::fit::Record;
use crate::report::Report;
use crate::text::counted;

const MOST_BLOCKS: usize = 5;
const MOST_POINTS: usize = 600;

pub struct Curves<'a> {
    blocks: Vec<Block<'a>>,
    logged_blocks: usize,
    tolerance: f64,
}

struct Block<'a> {
    name: String,
    records: Vec<&'a Record>,
}

impl<'a> Curves<'a> {
    /// `None` if no record has a place on a logarithmic axis.
    pub fn of(report: &Report<'a>) -> Option<Self> {
        let drawable =
            report.log.iter().filter(|record| record.step.residual > 0.0 && record.step.residual.is_finite());
        let by_block = drawable.into_group_map_by(|record| record.block);
        let logged_blocks = by_block.len();
        let block = |(block, records): (usize, Vec<&'a Record>)| {
            let size = report.estimate.partition().blocks().get(block).map_or(0, Vec::len);
            // Counting from the end keeps the last record, the one that matters most.
            let thinned = records.iter().copied().rev().step_by(records.len().div_ceil(MOST_POINTS)).rev();
            Block {
                name: format!("block {}, {}", block + 1, counted(size, "variable")),
                records: thinned.collect(),
            }
        };
        let blocks =
            by_block.into_iter().k_smallest_by_key(MOST_BLOCKS, |(block, _)| *block).map(block).collect();
        (logged_blocks > 0).then_some(Self { blocks, logged_blocks, tolerance: report.settings.tolerance })
    }

    pub fn draw(&self, room: Room) -> Plate {
        let panels = Panels::new(2, Panels::columns_for(2, room, 160.0), room, |width| 0.62 * width);
        let mut body = Canvas::default();
        let by_iteration = self.series(|record| record.iteration as f64);
        let charts = [
            ("By iteration", "Iteration within the block", 1.0, &by_iteration),
            ("By time", "Solver time in seconds", 1e-6, &self.series(|record| record.seconds)),
        ];
        for (index, (heading, title, finest, all_series)) in charts.into_iter().enumerate() {
            let points = || all_series.iter().flat_map(|series| &series.points);
            let (lowest, highest) = points().map(|point| point.y).minmax().into_option().unwrap_or_default();
            let across = Axis::with_zero(points().map(|point| point.x), finest, title);
            let up = Axis::of_exponents(lowest, highest, "Residual");
            panels.heading(&mut body, index, up.width(), heading, "");
            line_chart(&mut body, panels.rect(index), &across, &up, all_series);
        }
        let part = format!("The {} largest of {} blocks.", self.blocks.len(), self.logged_blocks);
        Plate {
            body,
            height: panels.total_height(),
            legend: Legend::default().with("", by_iteration.iter().map(Series::key)),
            spare: None,
            notes: Vec::from_iter((self.blocks.len() < self.logged_blocks).then_some(part)),
            caption: "The solver's own residual. The fit's status rests on its certificate, not on this."
                .into(),
        }
    }

    /// One for each block, and the tolerance.
    fn series(&self, position: fn(&Record) -> f64) -> Vec<Series> {
        let curve = |(index, Block { name, records }): (usize, &Block)| {
            let marker = Marker::of_class(index);
            let points =
                records.iter().map(|record| Point::new(position(record), record.step.residual.log10()));
            Series {
                name: name.clone(),
                stroke: Stroke::solid(marker.fill, 1.0),
                marker: Some(marker),
                points: points.collect(),
            }
        };
        let end = self
            .blocks
            .iter()
            .flat_map(|block| &block.records)
            .map(|record| position(record))
            .fold(0.0, f64::max);
        let tolerance = Series {
            name: "tolerance".into(),
            stroke: Stroke::solid(SOFT, 0.7).with(Dashes::Dashed),
            marker: None,
            points: [0.0, end].map(|x| Point::new(x, self.tolerance.log10())).into(),
        };
        self.blocks.iter().enumerate().map(curve).chain([tolerance]).collect()
    }
}
