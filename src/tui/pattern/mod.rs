//! Pictures of a p × p matrix in terminal cells.
//!
//! Drawing walks the edges and the cells, never the p² entries. Where several entries share a dot the
//! strongest one shows, so no edge disappears however far the picture is shrunk.

mod blocks;
mod canvas;
mod ink;
mod marks;
mod order;
#[cfg(test)]
mod tests;
mod view;
mod viewport;

pub use blocks::{BlockPicture, Fill};
pub use canvas::{Canvas, Cells};
pub use ink::{Dot, Ink, text_on};
pub use marks::Pattern;
pub use order::Order;
pub use view::PatternView;
pub use viewport::{Spot, Viewport};
