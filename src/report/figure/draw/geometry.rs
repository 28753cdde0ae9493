//! Points, rectangles and segments.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new(left: f64, top: f64, width: f64, height: f64) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub fn around(centre: Point, width: f64, height: f64) -> Self {
        Self::new(centre.x - width / 2.0, centre.y - height / 2.0, width, height)
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn corner(&self) -> Point {
        Point::new(self.left, self.top)
    }

    pub fn centre(&self) -> Point {
        Point::new((self.left + self.right) / 2.0, (self.top + self.bottom) / 2.0)
    }

    pub fn grown(&self, by: f64) -> Self {
        Self { left: self.left - by, top: self.top - by, right: self.right + by, bottom: self.bottom + by }
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    /// The clear space between two rectangles along one axis. It is negative by the depth of an overlap.
    pub fn gap(&self, other: &Self) -> f64 {
        let across = (self.left - other.right).max(other.left - self.right);
        across.max(self.top - other.bottom).max(other.top - self.bottom)
    }

    /// How far this sticks out of `frame`, summed over the sides.
    pub fn excess(&self, frame: &Self) -> f64 {
        (frame.left - self.left).max(0.0)
            + (frame.top - self.top).max(0.0)
            + (self.right - frame.right).max(0.0)
            + (self.bottom - frame.bottom).max(0.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub from: Point,
    pub to: Point,
}

impl Segment {
    pub fn bounds(&self) -> Rect {
        let Self { from, to } = self;
        Rect {
            left: from.x.min(to.x),
            top: from.y.min(to.y),
            right: from.x.max(to.x),
            bottom: from.y.max(to.y),
        }
    }

    /// `share` is 0 at the start and 1 at the end.
    pub fn at(&self, share: f64) -> Point {
        self.from + (self.to - self.from) * share
    }

    /// Twice the area of the triangle with `point`, with a sign for the side that it is on.
    fn side(&self, point: Point) -> f64 {
        (self.to.x - self.from.x) * (point.y - self.from.y)
            - (self.to.y - self.from.y) * (point.x - self.from.x)
    }

    /// Segments that only share an end do not cross.
    pub fn crosses(&self, other: &Self) -> bool {
        self.side(other.from) * self.side(other.to) < 0.0 && other.side(self.from) * other.side(self.to) < 0.0
    }

    pub fn meets(&self, rect: &Rect) -> bool {
        let reach =
            (self.to.x - self.from.x).abs() * rect.height() + (self.to.y - self.from.y).abs() * rect.width();
        2.0 * self.side(rect.centre()).abs() < reach && self.bounds().meets(rect)
    }

    pub fn distance(&self, point: Point) -> f64 {
        let along = self.to - self.from;
        let share = (point - self.from).dot(along) / along.dot(along).max(f64::MIN_POSITIVE);
        (point - self.at(share.clamp(0.0, 1.0))).length()
    }
}

/// A segment bent into a parabola.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    pub chord: Segment,
    /// How far the middle lies to the side of the chord, as a share of the chord's length.
    pub bend: f64,
}

impl Curve {
    pub fn at(&self, share: f64) -> Point {
        let along = self.chord.to - self.chord.from;
        self.chord.at(share) + Point::new(-along.y, along.x) * (4.0 * self.bend * share * (1.0 - share))
    }

    /// Straight pieces that follow it closely.
    pub fn pieces(&self) -> [Segment; 6] {
        std::array::from_fn(|piece| Segment {
            from: self.at(piece as f64 / 6.0),
            to: self.at((piece + 1) as f64 / 6.0),
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn segments_agree_with_a_walk_along_them() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut point = || Point::new(random.random_range(0.0..10.0), random.random_range(0.0..10.0));
        for _ in 0..200 {
            let (segment, rect) = (Segment { from: point(), to: point() }, Rect::around(point(), 3.0, 1.0));
            let walk = (0..=1000).map(|step| segment.at(f64::from(step) / 1000.0));
            let nearest = walk.clone().map(|at| (at - rect.centre()).length()).fold(f64::MAX, f64::min);
            assert!((segment.distance(rect.centre()) - nearest).abs() < 0.01);
            let gap = walk.map(|at| rect.gap(&Rect::around(at, 0.0, 0.0))).fold(f64::MAX, f64::min);
            assert!(gap.abs() < 0.01 || segment.meets(&rect) == (gap < 0.0), "{segment:?} {rect:?}");
        }
    }
}
