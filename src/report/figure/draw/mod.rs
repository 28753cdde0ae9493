//! What every figure is drawn with. Lengths are in points, with y growing downwards.

mod axis;
mod canvas;
mod chart;
pub mod font;
mod geometry;
mod legend;
pub mod paint;
mod panels;
mod sheet;

pub use axis::{Axis, Plot, number};
pub use canvas::{Anchor, Canvas};
pub use chart::{Series, line_chart};
pub use font::{HEADING, SMALL, TEXT, Type};
pub use geometry::{Curve, Point, Rect, Segment};
pub use legend::{Key, Legend};
pub use paint::{Colour, Dashes, Marker, Shape, Stroke};
pub use panels::Panels;
pub use sheet::{Plate, Room, Sheet};
