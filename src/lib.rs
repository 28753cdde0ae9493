//! Certified joint estimation of related Gaussian graphical models.
#![allow(dead_code, unused_imports)]
#![deny(unsafe_code)]

mod bench;
#[doc(hidden)]
pub mod cli;
mod data;
mod files;
mod fit;
mod flags;
#[allow(unsafe_code)]
mod linalg;
mod model;
mod report;
mod session;
mod simulate;
mod solver;
mod sweep;
mod text;
#[doc(hidden)]
pub mod tui;
