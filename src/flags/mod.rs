//! Flags shared by both programs.

mod data;

pub use data::DataFlags;
