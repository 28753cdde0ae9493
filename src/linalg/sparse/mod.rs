//! K symmetric matrices that share a sparse pattern: their factors, inverses and products.

mod elimination;
mod factors;
mod panel;
mod pattern;
mod sandwich;
mod selected;
#[cfg(test)]
mod tests;

pub use elimination::Elimination;
pub use factors::Factors;
pub use panel::{PANEL, Panel};
pub use pattern::{Adjacency, Pattern};
pub use sandwich::Sandwich;
