//! The keys to a figure's marks.

use super::paint::INK;
use super::{Anchor, Canvas, Colour, Marker, Point, Rect, Stroke, TEXT};

const ROW: f64 = 10.5;
const BEFORE_TEXT: f64 = 3.0;
const BETWEEN_KEYS: f64 = 8.0;
const BETWEEN_GROUPS: f64 = 16.0;
const LONGEST_TEXT: f64 = 170.0;

/// A small picture, with its left end at the origin, and what it means.
pub struct Key {
    pub picture: Canvas,
    pub width: f64,
    /// How far the picture reaches below its row.
    pub depth: f64,
    pub text: String,
}

impl Key {
    pub fn new(width: f64, text: impl Into<String>, draw: impl FnOnce(&mut Canvas)) -> Self {
        Self { picture: Canvas::drawn(draw), width, depth: 0.0, text: text.into() }
    }

    pub fn line(stroke: Stroke, text: impl Into<String>) -> Self {
        Self::new(15.0, text, |canvas| canvas.line(&[Point::default(), Point::new(15.0, 0.0)], stroke))
    }

    pub fn marker(marker: Marker, text: impl Into<String>) -> Self {
        Self::new(7.0, text, |canvas| canvas.marker(Point::new(3.5, 0.0), 3.0, marker))
    }

    pub fn swatch(colour: Colour, text: impl Into<String>) -> Self {
        Self::new(9.0, text, |canvas| canvas.fill(Rect::new(0.0, -3.5, 9.0, 7.0), colour))
    }

    fn extent(&self) -> f64 {
        self.width + BEFORE_TEXT + TEXT.width(&self.text).min(LONGEST_TEXT)
    }

    fn draw(&self, canvas: &mut Canvas, at: Point, room: f64) {
        let indent = self.width + BEFORE_TEXT;
        canvas.place(at, &self.picture);
        if !self.text.is_empty() {
            let text = TEXT.shortened(&self.text, (room - indent).min(LONGEST_TEXT));
            canvas.text(at + Point::new(indent, 0.0), Anchor::Start, TEXT, &text);
        }
    }
}

#[derive(Default)]
pub struct Legend(Vec<Group>);

struct Group {
    title: String,
    keys: Vec<Key>,
}

impl Legend {
    /// A group without keys is left out.
    pub fn with(mut self, title: &str, keys: impl IntoIterator<Item = Key>) -> Self {
        let group = Group { title: title.to_owned(), keys: keys.into_iter().collect() };
        self.0.extend((!group.keys.is_empty()).then_some(group));
        self
    }

    /// Runs the keys along lines of this width, and returns their height. A group stays on one line if it can.
    pub fn draw_in_lines(&self, canvas: &mut Canvas, corner: Point, width: f64) -> f64 {
        let style = TEXT.bold().coloured(INK);
        let (mut x, mut top, mut bottom) = (0.0, 0.0, 0.0_f64);
        for Group { title, keys } in &self.0 {
            let title = style.shortened(title, width.min(LONGEST_TEXT));
            let heading = if title.is_empty() { 0.0 } else { style.width(&title) + BETWEEN_KEYS - 2.0 };
            let whole = heading + keys.iter().map(|key| key.extent() + BETWEEN_KEYS).sum::<f64>();
            if x > 0.0 && x + whole - BETWEEN_KEYS > width {
                (x, top) = (0.0, bottom + 1.5);
            }
            if !title.is_empty() {
                canvas.text(corner + Point::new(x, top + ROW / 2.0), Anchor::Start, style, &title);
            }
            x += heading;
            for key in keys {
                if x > 0.0 && x + key.extent() > width {
                    (x, top) = (0.0, bottom.max(top + ROW));
                }
                key.draw(canvas, corner + Point::new(x, top + ROW / 2.0), width - x);
                x += key.extent() + BETWEEN_KEYS;
                bottom = bottom.max(top + ROW + key.depth);
            }
            x += BETWEEN_GROUPS - BETWEEN_KEYS;
        }
        bottom
    }

    /// Lists the keys one below the other, if they fit in `room`.
    pub fn draw_as_list(&self, canvas: &mut Canvas, room: Rect) -> bool {
        let keys = || self.0.iter().flat_map(|group| &group.keys);
        let height = keys().map(|key| ROW + key.depth).sum::<f64>() + 1.5 * ROW * self.0.len() as f64;
        if height > room.height() || keys().any(|key| key.extent() > room.width()) {
            return false;
        }
        let mut at = Point::new(room.left, room.centre().y - height / 2.0 + 0.75 * ROW);
        for Group { title, keys } in &self.0 {
            canvas.text(at, Anchor::Start, TEXT.bold(), &TEXT.bold().shortened(title, room.width()));
            for key in keys {
                at.y += ROW;
                key.draw(canvas, at, room.width());
                at.y += key.depth;
            }
            at.y += 1.5 * ROW;
        }
        true
    }
}
