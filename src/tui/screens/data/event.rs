//! What the Data screen's jobs report.

use std::path::PathBuf;

use super::loaded::Loaded;
use crate::data::{DataSpec, Preview};
use crate::tui::picker::Listing;

pub enum Event {
    Listed(Listing),
    /// Whether the first is a folder, and the paths.
    Pasted(bool, Vec<PathBuf>),
    Simulated(Result<Box<DataSpec>, String>),
    Previewed(Result<Preview, String>),
    Loaded(Result<Loaded, String>),
}
