//! Colours, lines and markers. Whatever a colour says, a shape or a dash says too, for print in grey.
//!
//! The hues are from Okabe and Ito's and Paul Tol's palettes for colour-blind readers.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Colour(u32);

pub const POSITIVE: Colour = Colour(0x0b62a4);
pub const NEGATIVE: Colour = Colour(0xd55e00);
pub const INK: Colour = Colour(0x1d2430);
pub const SOFT: Colour = Colour(0x555e6b);
pub const NEUTRAL: Colour = Colour(0x9aa1ab);
pub const RULE: Colour = Colour(0xdfe3e8);
pub const WASH: Colour = Colour(0xf4f5f7);
pub const WHITE: Colour = Colour(0xffffff);

const CLASSES: [u32; 8] = [0x332288, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0x994455, 0x999933, 0x1d2430];
/// Five light and five dark, so that each shape comes once in each.
const GROUPS: [u32; 10] =
    [0xf2b64b, 0x8fcdf0, 0x62c3a0, 0xe3a6c8, 0xf3ea78, 0x332288, 0x882255, 0x11602f, 0x6b4412, 0x1d2430];
/// How many groups of an annotation can be told apart.
pub const MOST_GROUPS: usize = GROUPS.len();

pub fn of_sign(value: f64) -> Colour {
    if value < 0.0 { NEGATIVE } else { POSITIVE }
}

impl Colour {
    fn channels(self) -> [f64; 3] {
        [16, 8, 0].map(|shift| f64::from(self.0 >> shift & 0xff))
    }

    /// White at 0, the colour itself at 1.
    pub fn tint(self, strength: f64) -> Self {
        let mixed = self.channels().map(|channel| 255.0 - (255.0 - channel) * strength.clamp(0.0, 1.0));
        Self(mixed.iter().fold(0, |bits, channel| bits << 8 | channel.round() as u32))
    }

    /// The grey that it prints as, from 0 for black to 1.
    pub fn lightness(self) -> f64 {
        let [red, green, blue] = self.channels();
        (0.299 * red + 0.587 * green + 0.114 * blue) / 255.0
    }

    /// The colour for text on this one.
    pub fn contrasting(self) -> Self {
        if self.lightness() < 0.5 { WHITE } else { INK }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "#{:06x}", self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dashes {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub colour: Colour,
    pub width: f64,
    pub dashes: Dashes,
}

impl Stroke {
    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashes: Dashes::Solid }
    }

    pub const fn with(self, dashes: Dashes) -> Self {
        Self { dashes, ..self }
    }
}

/// As SVG attributes.
impl fmt::Display for Stroke {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { colour, width, dashes } = self;
        write!(formatter, r#"stroke="{colour}" stroke-width="{width:.2}""#)?;
        let (dash, gap) = match dashes {
            Dashes::Solid => return Ok(()),
            Dashes::Dashed => (2.2 + 0.8 * width, 1.2 + 0.25 * width),
            Dashes::Dotted => (*width, 0.6 + width),
        };
        write!(formatter, r#" stroke-dasharray="{dash:.1} {gap:.1}""#)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Circle,
    Square,
    Diamond,
    Triangle,
    Wedge,
    Hexagon,
    Pentagon,
}

impl Shape {
    const SMALL: [Self; 5] = [Self::Circle, Self::Square, Self::Diamond, Self::Triangle, Self::Wedge];

    /// A shape that has room for a name, in place of one that has none.
    pub fn roomy(self) -> Self {
        match self {
            Self::Triangle => Self::Pentagon,
            Self::Wedge => Self::Hexagon,
            Self::Circle | Self::Square | Self::Diamond | Self::Hexagon | Self::Pentagon => self,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Marker {
    pub shape: Shape,
    pub fill: Colour,
    pub outline: Colour,
}

impl Marker {
    /// For a variable that is in no group.
    pub const PLAIN: Self = Self { shape: Shape::Circle, fill: WHITE, outline: INK };

    /// The first 40 are all different.
    pub fn of_class(position: usize) -> Self {
        let fill = Colour(CLASSES[position % CLASSES.len()]);
        Self { shape: Shape::SMALL[position % Shape::SMALL.len()], fill, outline: WHITE }
    }

    pub fn of_group(position: usize) -> Self {
        let shape = Shape::SMALL[position % Shape::SMALL.len()];
        GROUPS.get(position).map_or(Self::PLAIN, |&fill| Self { shape, fill: Colour(fill), outline: INK })
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn groups_and_classes_can_be_told_apart_in_grey() {
        let groups = (0..=MOST_GROUPS).map(Marker::of_group).collect_vec();
        for markers in [groups, (0..CLASSES.len()).map(Marker::of_class).collect()] {
            for (a, b) in markers.iter().tuple_combinations() {
                let apart = (a.fill.lightness() - b.fill.lightness()).abs();
                assert!(a.shape.roomy() != b.shape.roomy() || apart > 0.08, "{a:?} and {b:?}");
            }
        }
    }
}
