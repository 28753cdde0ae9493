//! Solvers for one block. Each is a state machine that knows nothing of clocks, limits or files.

mod accel;
mod admm;
mod anderson;
mod cg;
mod eta;
mod iterate;
mod mgl;
mod sparse;
mod ssnpal;
mod step;

use std::str::FromStr;

use strum::{Display, IntoStaticStr, VariantArray};

pub use iterate::Iterate;
pub(crate) use iterate::Point;
pub(crate) use sparse::{Effort, Outlook, Overfilled, Refitter, Sparse};
pub use step::{Detail, Eta, Phase, Step};

use crate::linalg::{LinalgError, Stack};
use crate::model::{BlockProblem, Model, UnknownName, by_name};

/// The method that solves each block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum SolverKind {
    /// ADMM with Anderson acceleration that reuses its eigendecompositions.
    Accel,
    /// The semismooth Newton proximal augmented Lagrangian method of Wang, Liu and Liu ("the paper").
    Ssnpal,
    /// The paper's ADMM on the dual problem.
    Admm,
    /// The multiple graphical lasso of Yang and others: proximal Newton, with a spectral
    /// proximal-gradient inner solver.
    Mgl,
    /// Proximal quasi-Newton steps on a working set of pairs, with sparse Cholesky factors.
    Sparse,
    /// [`Sparse`](Self::Sparse) or [`Accel`](Self::Accel) for each block, whichever costs less.
    #[default]
    Auto,
}

impl FromStr for SolverKind {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        by_name(text)
    }
}

impl SolverKind {
    /// Every choice.
    pub const ALL: &'static [Self] = Self::VARIANTS;

    /// The spelling in flags and output files.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The name in prose and headings.
    pub fn label(self) -> &'static str {
        match self {
            Self::Accel => "Accel",
            Self::Ssnpal => "SSNPAL",
            Self::Admm => "ADMM",
            Self::Mgl => "MGL",
            Self::Sparse => "Sparse",
            Self::Auto => "Auto",
        }
    }

    /// Whether the paper states this solver's parameters and stopping rule.
    pub fn has_paper_form(self) -> bool {
        matches!(self, Self::Ssnpal | Self::Admm)
    }

    /// The solver that does the work on this model: `None` if this one cannot.
    ///
    /// With hidden factors the loss has derivatives, but no prox in closed form and no sparse inverse.
    pub(crate) fn serving(self, model: &Model) -> Option<Self> {
        match self {
            _ if model.latent.is_none() => Some(self),
            Self::Mgl | Self::Auto => Some(Self::Mgl),
            Self::Accel | Self::Ssnpal | Self::Admm | Self::Sparse => None,
        }
    }

    /// Whether it is `sparse`, or may choose that.
    pub(crate) fn may_run_sparse(self) -> bool {
        matches!(self, Self::Sparse | Self::Auto)
    }

    /// The solver on dense matrices, which for the last two kinds is the one to hand over to.
    pub(crate) fn start(self, block: &BlockProblem, rules: Rules, point: Option<Point>) -> Box<dyn Solver> {
        match self {
            Self::Accel | Self::Sparse | Self::Auto => Box::new(accel::Accel::new(block, point)),
            Self::Ssnpal => Box::new(ssnpal::Ssnpal::new(block, rules, point)),
            Self::Admm => Box::new(admm::Admm::new(block, rules, point)),
            Self::Mgl => Box::new(mgl::Mgl::new(block, point)),
        }
    }
}

/// Whose parameter rules a solver follows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rules {
    Tuned,
    Paper,
}

/// The costly operations of a step, each on all K matrices.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Operations {
    pub eigendecompositions: u64,
    pub products: u64,
}

/// What a solver works with during one step.
pub(crate) struct Context<'a> {
    pub block: &'a BlockProblem,
    /// The [`Step::residual`] at which the driver will next try the certificate.
    pub goal: f64,
    pub operations: Operations,
}

pub(crate) trait Solver: Send {
    /// Does one inner iteration.
    fn step(&mut self, context: &mut Context) -> Result<Step, LinalgError>;

    /// The latest result of the penalty's prox: sparse, but not always positive definite.
    fn candidate(&self) -> &Stack;

    /// Enough to go on from here.
    fn point(&self, block: &BlockProblem) -> Point;

    /// How many steps may pass without a better residual before the run has stalled.
    fn patience(&self) -> u64;
}
