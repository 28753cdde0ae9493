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

pub use fit::{
    Counts, Fit, FitError, Record, Settings, Solution, Status, Summary, Threads, Until, fit,
};
pub use linalg::{LinalgError, use_best_kernels};
pub use model::{
    Certificate, ClassMatrix, ClassSamples, ClassWeights, Covariances, Ddof, Edge, Estimate,
    MAX_CLASSES, Model, ModelError, Pair, PairFactors, Partition, Penalties, PenaltyKind, Problem,
    UnknownName, emptying_mu1, screen, suggest_penalties,
};
pub use solver::{Detail, Eta, Phase, SolverKind, Step};
