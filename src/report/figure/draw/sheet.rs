//! The page of a figure: its title, body, legend and notes.

use super::{Anchor, Canvas, HEADING, Legend, Point, Rect, SMALL, Type};

const MARGIN: f64 = 4.0;
const GAP: f64 = 5.0;
const TITLE: Type = HEADING.sized(10.0);
/// With its legend, a body of this height still fits a journal's page.
const TALLEST_BODY: f64 = 600.0;
const LOWEST_BODY: f64 = 70.0;

/// The space for a figure's body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Room {
    pub width: f64,
    /// Absent if the figure may choose.
    pub height: Option<f64>,
}

impl Room {
    pub fn tallest(self) -> f64 {
        self.height.unwrap_or(TALLEST_BODY)
    }
}

/// What one kind of figure contributes to its sheet.
#[derive(Default)]
pub struct Plate {
    pub body: Canvas,
    pub height: f64,
    pub legend: Legend,
    /// An empty part of the body, which the legend takes if it fits there.
    pub spare: Option<Rect>,
    /// What a reader must know even without the caption: what is left out, and what is untested.
    pub notes: Vec<String>,
    /// What the figure shows.
    pub caption: String,
}

pub struct Sheet {
    pub canvas: Canvas,
    pub width: f64,
    pub height: f64,
    pub caption: String,
}

impl Sheet {
    /// The sheet is higher than `height` only if the plate cannot be made to fit.
    pub fn new(
        title: Option<&str>,
        width: f64,
        height: Option<f64>,
        mut draw: impl FnMut(Room) -> Plate,
    ) -> Self {
        let mut room = Room { width: width - 2.0 * MARGIN, height };
        // How much the legend and the notes need is only known once the body is drawn.
        for attempts_left in (0..4).rev() {
            let plate = draw(room);
            let body = plate.height;
            let sheet = Self::around(plate, title, width);
            match height {
                Some(height) if sheet.height <= height + 0.01 => return Self { height, ..sheet },
                Some(height) if attempts_left > 0 => {
                    room.height = Some((height - (sheet.height - body)).max(LOWEST_BODY));
                }
                _ => return sheet,
            }
        }
        unreachable!("the last attempt returns")
    }

    fn around(mut plate: Plate, title: Option<&str>, width: f64) -> Self {
        let (mut canvas, inner, mut y) = (Canvas::default(), width - 2.0 * MARGIN, MARGIN);
        if let Some(title) = title {
            y += paragraph(&mut canvas, y, inner, TITLE, title) + GAP;
        }
        let is_listed = plate.spare.is_some_and(|spare| plate.legend.draw_as_list(&mut plate.body, spare));
        canvas.place(Point::new(MARGIN, y), &plate.body);
        y += plate.height;
        if !is_listed {
            y += GAP + plate.legend.draw_in_lines(&mut canvas, Point::new(MARGIN, y + GAP), inner);
        }
        if !plate.notes.is_empty() {
            y += 2.0 + paragraph(&mut canvas, y + 2.0, inner, SMALL, &plate.notes.join(" "));
        }
        Self { canvas, width, height: y + MARGIN, caption: plate.caption }
    }
}

/// Returns its height.
fn paragraph(canvas: &mut Canvas, top: f64, width: f64, style: Type, text: &str) -> f64 {
    let lines = style.wrapped(text, width, 12);
    let height = lines.len() as f64 * style.line_height();
    canvas.lines(Point::new(MARGIN, top + height / 2.0), Anchor::Start, style, &lines);
    height
}
