//! What the Data screen's jobs report.

use super::loaded::Loaded;
use crate::data::{DataSpec, Preview};
use crate::tui::picker::Listing;

pub enum Event {
    Listed(Listing),
    Simulated(Result<Box<DataSpec>, String>),
    Previewed(Result<Preview, String>),
    Loaded(Result<Loaded, String>),
}
