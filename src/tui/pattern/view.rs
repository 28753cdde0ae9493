//! The widget that draws a [`Pattern`].

use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier};
use ratatui::widgets::Widget;

use super::canvas::{Axis, Canvas, Cells};
use super::ink::{Dot, Ink, shade, text_on};
use super::marks::Pattern;
use super::viewport::{Spot, Viewport};
use crate::tui::theme::Theme;

/// The bit of each dot of a braille character, by line and column.
const BRAILLE_BITS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const BRAILLE_BLANK: u32 = 0x2800;

pub struct PatternView<'a> {
    pattern: &'a Pattern,
    theme: &'a Theme,
    viewport: Viewport,
    cells: Cells,
    cursor: Option<Spot>,
}

impl<'a> PatternView<'a> {
    pub fn new(pattern: &'a Pattern, theme: &'a Theme) -> Self {
        Self {
            pattern,
            theme,
            viewport: Viewport::whole(pattern.order.size()),
            cells: Cells::available(theme)[0],
            cursor: None,
        }
    }

    pub fn viewport(self, viewport: Viewport) -> Self {
        Self { viewport, ..self }
    }

    pub fn cells(self, cells: Cells) -> Self {
        Self { cells, ..self }
    }

    pub fn cursor(self, cursor: Spot) -> Self {
        Self { cursor: Some(cursor), ..self }
    }

    fn rasterize(&self, canvas: &Canvas) -> Raster {
        let mut raster = Raster::new(canvas);
        // Braille has one colour a cell, so a diagonal would pass for edges.
        if canvas.cells != Cells::Braille {
            for position in self.viewport.rows() {
                raster.plot(Spot { row: position, col: position }, Dot::plain(Ink::Diagonal));
            }
        }
        for mark in &self.pattern.marks {
            raster.plot(mark.spot, mark.dot);
            raster.plot(mark.spot.mirrored(), mark.dot);
        }
        raster
    }

    /// Faint backgrounds: the matrix, the squares of its groups, and the cursor's row and column.
    fn paint_background(&self, canvas: &Canvas, buffer: &mut Buffer) {
        let mut tint = |area: Option<Rect>, on_dark: u8, on_light: u8, plain: char| {
            for position in area.unwrap_or_default().positions() {
                if self.theme.has_color() {
                    buffer[position].set_bg(shade(self.theme, on_dark, on_light));
                } else {
                    buffer[position].set_char(plain);
                }
            }
        };
        tint(Some(canvas.area), 233, 231, ' ');
        for group in self.pattern.order.groups() {
            tint(canvas.area_of(&group.positions, &group.positions), 235, 255, ' ');
        }
        if let Some(Spot { row, col }) = self.cursor {
            tint(canvas.area_of(&(row..row + 1), &self.viewport.cols()), 237, 253, '.');
            tint(canvas.area_of(&self.viewport.rows(), &(col..col + 1)), 237, 253, '.');
        }
    }

    fn paint_half_block(&self, cell: &mut Cell, upper: Option<Dot>, lower: Option<Dot>) {
        let color = |dot: Dot| dot.color(self.theme);
        match (upper.map(color), lower.map(color)) {
            (None, None) => cell,
            (Some(upper), None) => cell.set_char('▀').set_fg(upper),
            (None, Some(lower)) => cell.set_char('▄').set_fg(lower),
            (Some(upper), Some(lower)) if upper == lower => cell.set_char('█').set_fg(upper),
            (Some(upper), Some(lower)) => cell.set_char('▀').set_fg(upper).set_bg(lower),
        };
    }

    fn paint_braille(&self, cell: &mut Cell, raster: &Raster, x: usize, y: usize) {
        let mut code = BRAILLE_BLANK;
        let mut strongest: Option<Dot> = None;
        for (line, bits) in BRAILLE_BITS.iter().enumerate() {
            for (column, bit) in bits.iter().enumerate() {
                if let Some(dot) = raster.get(2 * x + column, 4 * y + line) {
                    code |= bit;
                    strongest = Some(strongest.map_or(dot, |other| other.stronger(dot)));
                }
            }
        }
        if let (Some(dot), Some(symbol)) = (strongest, char::from_u32(code)) {
            cell.set_char(symbol).set_fg(dot.color(self.theme));
        }
    }

    fn paint_sign(&self, cell: &mut Cell, raster: &Raster, tiled: bool, x: usize, y: usize) {
        let Some(dot) = raster.get(x, y) else { return };
        if !(tiled && self.theme.has_color()) {
            cell.set_char(dot.glyph()).set_fg(dot.color(self.theme));
            return;
        }
        cell.set_bg(dot.color(self.theme));
        if dot.ink != Ink::Diagonal && raster.is_middle_of_tile(x, y) {
            cell.set_char(dot.glyph()).set_fg(text_on(dot.color(self.theme)));
        }
    }

    fn paint_cursor(&self, canvas: &Canvas, buffer: &mut Buffer) {
        let Some(area) = self.cursor.and_then(|spot| canvas.area_of_spot(spot)) else {
            return;
        };
        for position in area.positions() {
            let cell = &mut buffer[position];
            // Reversing a half block would swap its two dots, so the cursor has its own symbol there.
            if canvas.cells == Cells::HalfBlock && cell.symbol() != " " {
                cell.set_char('■');
            }
            cell.set_fg(Color::Reset).set_bg(Color::Reset);
            cell.modifier.insert(Modifier::REVERSED);
        }
    }
}

impl Widget for PatternView<'_> {
    fn render(self, room: Rect, buffer: &mut Buffer) {
        let Some(canvas) = Canvas::fit(room.intersection(buffer.area), self.viewport, self.cells) else {
            return;
        };
        self.paint_background(&canvas, buffer);
        let raster = self.rasterize(&canvas);
        for position @ Position { x, y } in canvas.area.positions() {
            let cell = &mut buffer[position];
            let (x, y) = (usize::from(x - canvas.area.x), usize::from(y - canvas.area.y));
            match canvas.cells {
                Cells::HalfBlock => {
                    self.paint_half_block(cell, raster.get(x, 2 * y), raster.get(x, 2 * y + 1))
                }
                Cells::Braille => self.paint_braille(cell, &raster, x, y),
                Cells::Signs => self.paint_sign(cell, &raster, canvas.is_tiled(), x, y),
            }
        }
        self.paint_cursor(&canvas, buffer);
    }
}

/// The strongest dot at each place of a canvas.
struct Raster {
    across: Axis,
    down: Axis,
    /// The dots of each visible column and row, tabulated because every edge needs them twice.
    columns: Vec<Range<usize>>,
    rows: Vec<Range<usize>>,
    dots: Vec<Option<Dot>>,
}

impl Raster {
    fn new(canvas: &Canvas) -> Self {
        let (across, down) = (canvas.across(), canvas.down());
        let table = |axis: &Axis| axis.positions.clone().map(|position| axis.dots_of(position)).collect();
        Self {
            columns: table(&across),
            rows: table(&down),
            dots: vec![None; across.dots * down.dots],
            across,
            down,
        }
    }

    fn plot(&mut self, spot: Spot, dot: Dot) {
        let row = self.rows.get(spot.row.wrapping_sub(self.down.positions.start));
        let column = self.columns.get(spot.col.wrapping_sub(self.across.positions.start));
        let (Some(row), Some(column)) = (row, column) else {
            return;
        };
        for y in row.clone() {
            for place in &mut self.dots[y * self.across.dots..][column.clone()] {
                *place = Some(place.map_or(dot, |other| other.stronger(dot)));
            }
        }
    }

    fn get(&self, x: usize, y: usize) -> Option<Dot> {
        self.dots[y * self.across.dots + x]
    }

    fn is_middle_of_tile(&self, x: usize, y: usize) -> bool {
        let is_middle = |axis: &Axis, dot: usize| {
            let tile = axis.dots_of(axis.positions_at(dot).start);
            dot == tile.start + (tile.len() - 1) / 2
        };
        is_middle(&self.across, x) && is_middle(&self.down, y)
    }
}
