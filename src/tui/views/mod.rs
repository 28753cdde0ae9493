//! Pure functions from the state to a frame.

pub mod blocks;
pub mod chart;
pub mod compare;
pub mod data;
mod figures;
pub mod frame;
pub mod graphs;
pub mod help;
mod log;
mod results;
pub mod runs;
pub mod solve;
mod sparklines;
pub mod sweep;
