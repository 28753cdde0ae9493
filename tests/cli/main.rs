//! The `cmggm` program, driven as a script would drive it.

mod contract;
mod errors;
mod figures;
mod formats;
mod limits;
mod models;
mod names;
mod oracle;
mod program;
mod screen;
mod sessions;
mod support;
