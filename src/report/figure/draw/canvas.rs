//! The only place that writes SVG. It keeps to what drawing programs can edit: paths, circles and live text.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use itertools::Itertools;

use super::font::{self, CAP_HEIGHT, FAMILIES, TEXT_STYLE};
use super::{Colour, Curve, Marker, Point, Rect, Shape, Stroke, Type};
use crate::report::markup::escaped;
use crate::text::printable;

/// Which part of a text is at its point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Debug, Default)]
pub struct Canvas {
    shapes: String,
    /// The characters drawn so far that the font lacks.
    pub foreign: BTreeSet<char>,
}

impl Canvas {
    pub fn drawn(draw: impl FnOnce(&mut Self)) -> Self {
        let mut canvas = Self::default();
        draw(&mut canvas);
        canvas
    }

    pub fn line(&mut self, points: &[Point], stroke: Stroke) {
        self.shapes += &format!(r#"<path d="M{}" {stroke}/>"#, coordinates(points));
    }

    pub fn curve(&mut self, curve: Curve, stroke: Stroke) {
        let control = curve.at(0.5) * 2.0 - curve.chord.at(0.5);
        let (start, rest) = (coordinates(&[curve.chord.from]), coordinates(&[control, curve.chord.to]));
        self.shapes += &format!(r#"<path d="M{start}Q{rest}" {stroke}/>"#);
    }

    pub fn fill(&mut self, rect: Rect, colour: Colour) {
        self.shapes += &format!(r#"<path d="{}" fill="{colour}"/>"#, outline(&rect));
    }

    /// One path is several times shorter than a rectangle for each, and shows no seams.
    pub fn fill_all(&mut self, rects: &[Rect], colour: Colour) {
        if !rects.is_empty() {
            self.shapes += &format!(r#"<path d="{}" fill="{colour}"/>"#, rects.iter().map(outline).join(""));
        }
    }

    pub fn frame(&mut self, rect: Rect, stroke: Stroke) {
        self.shapes += &format!(r#"<path d="{}" {stroke}/>"#, outline(&rect));
    }

    /// Fades what is already drawn there, so that text on it can be read.
    pub fn veil(&mut self, rect: Rect) {
        self.shapes += &format!(r##"<path d="{}" fill="#fff" fill-opacity=".78"/>"##, outline(&rect));
    }

    /// All shapes look as large as the circle of this radius.
    pub fn marker(&mut self, at: Point, radius: f64, Marker { shape, fill, outline }: Marker) {
        let paint = format!(r#"fill="{fill}" {}"#, Stroke::solid(outline, (0.3 + 0.03 * radius).min(0.6)));
        let (corners, first_turn, reach) = match shape {
            Shape::Circle => {
                self.shapes +=
                    &format!(r#"<circle cx="{:.2}" cy="{:.2}" r="{radius:.2}" {paint}/>"#, at.x, at.y);
                return;
            }
            Shape::Square => (4, 0.125, 1.26),
            Shape::Diamond => (4, 0.0, 1.24),
            Shape::Triangle => (3, 0.75, 1.35),
            Shape::Wedge => (3, 0.25, 1.35),
            Shape::Pentagon => (5, 0.75, 1.14),
            Shape::Hexagon => (6, 0.0, 1.1),
        };
        let corner = |index| {
            let (sine, cosine) = (TAU * (first_turn + f64::from(index) / f64::from(corners))).sin_cos();
            at + Point::new(cosine, sine) * (reach * radius)
        };
        let corners = (0..corners).map(corner).collect_vec();
        self.shapes += &format!(r#"<path d="M{}z" {paint}/>"#, coordinates(&corners));
    }

    /// The middle of the capitals is at the height of `at`.
    pub fn text(&mut self, at: Point, anchor: Anchor, style: Type, text: &str) {
        self.foreign.extend(printable(text).chars().filter(|&character| !font::covers(character)));
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => r#" text-anchor="middle""#,
            Anchor::End => r#" text-anchor="end""#,
        };
        let weight = if style.bold { r#" font-weight="bold""# } else { "" };
        self.shapes += &format!(
            r#"<text x="{:.2}" y="{:.2}" font-size="{:.2}" fill="{}"{anchor}{weight}>{}</text>"#,
            at.x,
            at.y + CAP_HEIGHT * style.size / 2.0,
            style.size,
            style.colour,
            escaped(text)
        );
    }

    /// The middle of all the lines is at the height of `at`.
    pub fn lines(&mut self, at: Point, anchor: Anchor, style: Type, lines: &[String]) {
        for (index, line) in lines.iter().enumerate() {
            let down = (index as f64 - (lines.len() - 1) as f64 / 2.0) * style.line_height();
            self.text(at + Point::new(0.0, down), anchor, style, line);
        }
    }

    /// Text that reads upwards.
    pub fn upright_text(&mut self, at: Point, anchor: Anchor, style: Type, text: &str) {
        self.shapes += &format!(r#"<g transform="translate({:.2} {:.2}) rotate(-90)">"#, at.x, at.y);
        self.text(Point::default(), anchor, style, text);
        self.shapes += "</g>";
    }

    /// What `draw` adds shows `hint` under the pointer.
    pub fn hinted(&mut self, hint: &str, draw: impl FnOnce(&mut Self)) {
        self.shapes += &format!("<g><title>{}</title>", escaped(hint));
        draw(self);
        self.shapes += "</g>";
    }

    pub fn place(&mut self, at: Point, other: &Self) {
        self.shapes += &format!("<g transform=\"translate({:.2} {:.2})\">{}</g>\n", at.x, at.y, other.shapes);
        self.foreign.extend(&other.foreign);
    }

    /// A whole document, which is also fit to stand inside HTML.
    pub fn document(&self, width: f64, height: f64, description: &str) -> String {
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.2}pt" height="{height:.2}pt" viewBox="0 0 {width:.2} {height:.2}" role="img" aria-label="{}" font-family="{FAMILIES}" style="{TEXT_STYLE}" text-rendering="geometricPrecision" fill="none" stroke-linejoin="round">
<rect width="{width:.2}" height="{height:.2}" fill="#fff"/>
{}</svg>
"##,
            escaped(description),
            self.shapes
        )
    }
}

fn coordinates(points: &[Point]) -> String {
    points.iter().map(|point| format!("{:.2} {:.2}", point.x, point.y)).join(" ")
}

fn outline(Rect { left, top, right, bottom }: &Rect) -> String {
    format!("M{left:.2} {top:.2}H{right:.2}V{bottom:.2}H{left:.2}z")
}
