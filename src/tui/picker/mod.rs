//! The file picker: a folder's entries under a line that filters them or spells a path.

mod layout;
mod listing;
mod state;
#[cfg(test)]
mod tests;
mod view;

pub use listing::{Kind, Listing, list};
pub use state::{Outcome, Picker};
