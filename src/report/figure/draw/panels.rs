//! A grid of equal panels, each under a heading.

use itertools::Itertools;

use super::{Anchor, Canvas, HEADING, Point, Rect, Room, SMALL};

const HEADING_HEIGHT: f64 = 13.0;
const ACROSS: f64 = 14.0;
const DOWN: f64 = 9.0;

#[derive(Clone, Copy, Debug)]
pub struct Panels {
    count: usize,
    columns: usize,
    pub width: f64,
    pub height: f64,
}

impl Panels {
    /// Panels that share out the room's width, and its height unless that is free: then `natural` gives a
    /// panel's height for its width.
    pub fn new(count: usize, columns: usize, room: Room, natural: impl Fn(f64) -> f64) -> Self {
        let width = (room.width - ACROSS * (columns - 1) as f64) / columns as f64;
        let tallest =
            ((room.tallest() + DOWN) / count.div_ceil(columns) as f64 - HEADING_HEIGHT - DOWN).max(30.0);
        let height = if room.height.is_some() { tallest } else { natural(width).min(tallest) };
        Self { count, columns, width, height }
    }

    /// The numbers of columns that leave no row nearly empty, from the most down to 1.
    pub fn column_choices(count: usize) -> impl Iterator<Item = usize> {
        (1..=count).map(move |rows| count.div_ceil(rows)).dedup()
    }

    /// As many columns as leave each panel this wide.
    pub fn columns_for(count: usize, room: Room, least_width: f64) -> usize {
        let fits = |&columns: &usize| (least_width + ACROSS) * columns as f64 <= room.width + ACROSS;
        Self::column_choices(count).find(fits).unwrap_or(1)
    }

    pub fn rect(&self, index: usize) -> Rect {
        let (column, row) = ((index % self.columns) as f64, (index / self.columns) as f64);
        let top = row * (self.height + HEADING_HEIGHT + DOWN) + HEADING_HEIGHT;
        Rect::new(column * (self.width + ACROSS), top, self.width, self.height)
    }

    pub fn total_height(&self) -> f64 {
        self.rect(self.count - 1).bottom
    }

    /// The place after the last panel, if its row has one.
    pub fn spare(&self) -> Option<Rect> {
        let place = self.rect(self.count);
        (!self.count.is_multiple_of(self.columns)).then_some(Rect {
            left: place.left + 0.08 * self.width,
            top: place.top - HEADING_HEIGHT,
            ..place
        })
    }

    /// Writes a panel's name, from `indent` on, and a remark if there is room for it.
    pub fn heading(&self, canvas: &mut Canvas, index: usize, indent: f64, name: &str, remark: &str) {
        let at = self.rect(index).corner() + Point::new(indent, 4.5 - HEADING_HEIGHT);
        let name = HEADING.shortened(name, self.width - indent);
        canvas.text(at, Anchor::Start, HEADING, &name);
        let after = HEADING.width(&name) + 5.0;
        if !remark.is_empty() && indent + after + SMALL.width(remark) <= self.width {
            canvas.text(at + Point::new(after, 0.5), Anchor::Start, SMALL, remark);
        }
    }
}
