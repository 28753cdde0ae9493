//! A variable as it is drawn: a marker with its name inside or beside it.

use crate::report::figure::draw::paint::NEUTRAL;
use crate::report::figure::draw::{Anchor, Canvas, Marker, Point, Rect, Stroke, TEXT, Type};

/// Where a name can stand: right, left, above, below, and at the corners.
pub(super) const SIDES: [Point; 8] = [
    Point::new(1.0, 0.0),
    Point::new(-1.0, 0.0),
    Point::new(0.0, -1.0),
    Point::new(0.0, 1.0),
    Point::new(1.0, -1.0),
    Point::new(-1.0, -1.0),
    Point::new(1.0, 1.0),
    Point::new(-1.0, 1.0),
];
const SMALLEST_TYPE: f64 = 5.0;
/// The share of a frame that markers and names may cover, at most and for comfort.
const FULL: f64 = 0.36;
const COMFORTABLE: f64 = 0.2;

#[derive(Clone, Debug)]
pub struct Node {
    pub at: Point,
    pub radius: f64,
    /// Empty if there was no room for the name.
    pub lines: Vec<String>,
    pub(super) name_size: Point,
    pub(super) side: usize,
    lettering: Lettering,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    Full,
    /// It has no part in what the figure is about.
    Receding,
    /// The class lacks the variable.
    Unmeasured,
}

impl Standing {
    pub fn draw_marker(self, canvas: &mut Canvas, at: Point, radius: f64, marker: Marker) {
        let marker =
            if self == Self::Unmeasured { Marker { shape: marker.shape, ..Marker::PLAIN } } else { marker };
        let [fill, outline] = [marker.fill, marker.outline].map(|colour| colour.tint(self.strength()));
        canvas.marker(at, radius, Marker { fill, outline, ..marker });
        if self == Self::Unmeasured {
            let reach = Point::new(1.1 * radius, -1.1 * radius);
            canvas.line(&[at - reach, at + reach], Stroke::solid(NEUTRAL, 0.6));
        }
    }

    fn strength(self) -> f64 {
        if self == Self::Full { 1.0 } else { 0.35 }
    }
}

/// Where the names are.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Names {
    Inside,
    Beside,
    /// In place of the markers.
    Alone,
}

/// The sizes that the nodes of one drawing share.
#[derive(Clone, Copy, Debug)]
pub struct Lettering {
    style: Type,
    radius: f64,
    names: Names,
    widest_line: f64,
    /// The distance between neighbours if the nodes were spread evenly.
    spacing: f64,
}

impl Lettering {
    /// The largest that leaves room for the edges.
    pub fn new(names: &[&str], frame: Rect) -> Self {
        let spacing = (frame.width() * frame.height() / names.len().max(1) as f64).sqrt();
        let per_point = TEXT.sized(1.0).widest(names).max(1.7);
        let radius = (0.195 * spacing).min(12.0).max((5.5 * per_point + 3.0) / 2.0);
        if radius <= (0.225 * spacing).min(15.0) {
            let style = TEXT.sized(((2.0 * radius - 3.0) / per_point).min(8.0));
            return Self { style, radius, names: Names::Inside, widest_line: f64::INFINITY, spacing };
        }
        let sizes = [7.0, 6.5, 6.0, 5.5].map(|size| Self::beside(size, frame, spacing));
        let comfortable = sizes.into_iter().find(|sizes| sizes.cover(names, frame) <= COMFORTABLE);
        comfortable.unwrap_or_else(|| Self::beside(SMALLEST_TYPE, frame, spacing))
    }

    fn beside(size: f64, frame: Rect, spacing: f64) -> Self {
        let (radius, widest_line) =
            ((0.085 * spacing).clamp(2.0, 4.2), (0.3 * frame.width()).min(11.0 * size));
        Self { style: TEXT.sized(size), radius, names: Names::Beside, widest_line, spacing }
    }

    /// How many names like these a frame can hold.
    pub fn capacity(names: &[&str], frame: Rect) -> usize {
        let cover = Self::beside(SMALLEST_TYPE, frame, 0.0).cover(names, frame);
        ((FULL * names.len() as f64 / cover.max(1e-9)) as usize).max(2)
    }

    /// Whether a frame holds these names without crowding.
    pub fn is_comfortable(names: &[&str], frame: Rect) -> bool {
        Self::beside(6.0, frame, 0.0).cover(names, frame) <= COMFORTABLE
    }

    fn cover(self, names: &[&str], frame: Rect) -> f64 {
        let area = |name: &&str| {
            let size = self.node(name).name_size;
            (size.x.max(12.0) + 2.0 * self.radius + 3.0) * (size.y + 2.0)
        };
        names.iter().map(area).sum::<f64>() / (frame.width() * frame.height())
    }

    pub fn node(self, name: &str) -> Node {
        let lines = self.style.wrapped(name, self.widest_line, 2);
        let height = self.style.size + (lines.len() - 1) as f64 * self.style.line_height();
        let name_size = Point::new(self.style.widest(&lines) + 1.0, height);
        Node { at: Point::default(), radius: self.radius, lines, name_size, side: 0, lettering: self }
    }

    /// The marker as it is drawn at this size.
    pub fn fitted(self, marker: Marker) -> Marker {
        Marker {
            shape: if self.names == Names::Inside { marker.shape.roomy() } else { marker.shape },
            ..marker
        }
    }

    /// The width of the strongest edge.
    pub fn widest_edge(self) -> f64 {
        (0.09 * self.spacing).clamp(3.2, if self.names == Names::Inside { 5.0 } else { 4.0 })
    }
}

impl Node {
    /// A word of this size that is its own marker.
    pub(super) fn word(size: Point) -> Self {
        let radius = size.y / 2.3;
        let lettering =
            Lettering { style: TEXT, radius, names: Names::Alone, widest_line: size.x, spacing: 0.0 };
        Self { at: Point::default(), radius, lines: Vec::new(), name_size: size, side: 0, lettering }
    }

    pub(super) fn marker_rect(&self, at: Point) -> Rect {
        Rect::around(at, 2.3 * self.radius, 2.3 * self.radius)
    }

    pub(super) fn name_rect(&self, at: Point, side: usize) -> Option<Rect> {
        let (Point { x, y }, size) = (SIDES[side], self.name_size);
        let reach = if x * y == 0.0 { 1.15 * self.radius + 0.6 } else { 0.8 * self.radius };
        let centre = at + Point::new(x * (reach + size.x / 2.0), y * (reach + size.y / 2.0));
        match self.lettering.names {
            Names::Inside => None,
            Names::Beside => Some(Rect::around(centre, size.x, size.y)),
            Names::Alone => Some(Rect::around(at, size.x, size.y)),
        }
    }

    /// The space of a name that stands beside its marker.
    pub fn name_space(&self) -> Option<Rect> {
        self.name_rect(self.at, self.side).filter(|_| !self.lines.is_empty())
    }

    pub fn covers(&self, rect: &Rect) -> bool {
        self.marker_rect(self.at).meets(rect) || self.name_space().is_some_and(|name| name.meets(rect))
    }

    pub fn draw(&self, canvas: &mut Canvas, marker: Marker, standing: Standing) {
        let (marker, ink) = (self.lettering.fitted(marker), 0.35 + 0.65 * standing.strength());
        let style = self.lettering.style;
        if let Some(space) = self.name_space() {
            let (x, anchor) = match SIDES[self.side].x {
                1.0 => (space.left + 0.5, Anchor::Start),
                -1.0 => (space.right - 0.5, Anchor::End),
                _ => (space.centre().x, Anchor::Middle),
            };
            canvas.veil(space);
            let style = style.coloured(style.colour.tint(ink));
            canvas.lines(Point::new(x, space.centre().y), anchor, style, &self.lines);
        }
        standing.draw_marker(canvas, self.at, self.radius, marker);
        if self.lettering.names == Names::Inside {
            let colour = marker.fill.tint(standing.strength()).contrasting().tint(ink);
            canvas.lines(self.at, Anchor::Middle, style.coloured(colour), &self.lines);
        }
    }
}

/// Takes away any name that still lies on a marker, on another name, or outside the frame.
pub(super) fn hide_covered_names(nodes: &mut [Node], frame: Rect) {
    for index in (0..nodes.len()).rev() {
        let Some(name) = nodes[index].name_space() else { continue };
        let mut others = nodes[..index].iter().chain(&nodes[index + 1..]);
        if name.excess(&frame.grown(2.0)) > 0.0 || others.any(|other| other.covers(&name)) {
            nodes[index].lines.clear();
        }
    }
}
