//! Certified joint estimation of related Gaussian graphical models: one sparse precision matrix
//! for each class, with edge values pulled together across the classes.
//!
//! [`study`] is the whole workflow, from users' files to sessions and reports. The rest of this page is the
//! numerical core under it.
//!
//! # Fitting
//!
//! ```
//! use cmggm::{ClassSamples, Covariances, Ddof, Model, Problem, Settings, Status};
//! use cmggm::ndarray::array;
//!
//! let calm = array![[1.0, 0.9, 0.2], [-0.5, -0.7, 0.4], [0.3, 0.1, -1.0], [-1.2, -0.8, 0.1]];
//! let tense = array![[2.0, 1.5, -0.3], [-1.0, -1.4, 0.6], [0.2, 0.5, 0.9], [-1.5, -0.9, -1.1]];
//! let classes = [ClassSamples::new("calm", &calm), ClassSamples::new("tense", &tense)];
//! let covariances = Covariances::from_samples(["x", "y", "z"].map(String::from).into(), &classes, Ddof::One)?;
//! let solution = cmggm::fit(&Problem::new(covariances, Model::new(0.3, 0.1))?, &Settings::default())?;
//! assert_eq!(solution.summary.status, Status::Converged);
//! assert!(solution.estimate.to_dense(0)[(0, 1)] < 0.0 && solution.estimate.edge(1, 2).is_none());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Stepping a solver
//!
//! ```
//! use cmggm::{ClassMatrix, Covariances, Detail, Fit, Model, Problem, Settings, SolverKind};
//! use cmggm::ndarray::array;
//!
//! let class = ClassMatrix::new("all", 50, array![[1.0, 0.6], [0.6, 2.0]]);
//! let covariances = Covariances::from_matrices(vec!["x".into(), "y".into()], vec![class])?;
//! let mut settings = Settings::default();
//! settings.solver = SolverKind::Ssnpal;
//! settings.tolerance = 1e-10;
//!
//! let mut fit = Fit::new(&Problem::new(covariances, Model::new(0.1, 0.0))?, &settings)?;
//! while let Some(record) = fit.step()? {
//!     if let Detail::Newton { gradient_norm, cg_steps, .. } = record.step.detail {
//!         println!("{}: gradient {gradient_norm:.1e} after {cg_steps} CG steps", record.iteration);
//!     }
//! }
//! assert!(fit.solution()?.summary.certificate.residual() <= 1e-10);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Threads
//!
//! A fit runs on the rayon pool it is called in; [`Threads`] makes one. The first fit holds
//! OpenBLAS to one thread for the whole process. See [`use_best_kernels`] if fits are slow on a
//! new processor.
#![deny(unsafe_code)]
#![warn(missing_docs)]
// Some of the private items serve only one of the two programs.
#![cfg_attr(not(all(feature = "cli", feature = "tui")), allow(dead_code, unused_imports))]

pub mod advice;
mod analysis;
#[cfg(feature = "cli")]
mod bench;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod data;
pub mod embed;
mod files;
mod fit;
#[cfg(any(feature = "cli", feature = "tui"))]
mod flags;
#[allow(unsafe_code)]
mod linalg;
mod model;
mod parse;
mod platform;
mod report;
mod session;
mod simulate;
mod solver;
pub mod study;
mod text;
#[cfg(feature = "tui")]
#[doc(hidden)]
pub mod tui;

pub use fit::{Counts, Fit, FitError, Record, Settings, Solution, Status, Summary, Threads, Until, fit};
pub use linalg::{LinalgError, use_best_kernels};
pub use model::{
    Certificate, ClassMatrix, ClassSamples, ClassWeights, Covariances, Ddof, Edge, EntryFactors, Estimate,
    MAX_CLASSES, Model, ModelError, Pair, PairFactors, Partition, Penalties, PenaltyKind, Presence, Problem,
    UnknownName, emptying_mu1, screen, suggest_penalties,
};
/// The version of `ndarray` that the signatures use.
pub use ndarray;
pub use solver::{Detail, Eta, Phase, SolverKind, Step};
