//! The panels about runs that several screens show.

pub mod chart;
mod figures;
pub mod log;
pub mod log_position;
pub mod results;
pub mod sparklines;
