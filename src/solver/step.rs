//! What a solver reports about one iteration.

use std::str::FromStr;

use strum::{Display, IntoStaticStr, VariantArray};

use crate::model::{Certificate, UnknownName, by_name};

/// The stage of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Phase {
    /// The ADMM iterations that give SSNPAL its starting point.
    WarmStart,
    /// The method itself.
    Main,
}

impl FromStr for Phase {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        by_name(text)
    }
}

impl Phase {
    /// Every choice.
    pub const ALL: &'static [Self] = Self::VARIANTS;

    /// The spelling in flags and output files.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The paper's stopping measure η: the largest of four relative violations of optimality, in the
/// units the solver works in. It is called η_S for SSNPAL and η_A for ADMM.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Eta {
    /// How far the multiplier is from a subgradient of the penalty.
    pub prox: f64,
    /// How far the precision is from the inverse of its covariance.
    pub inverse: f64,
    /// The violation of the splitting's constraint.
    pub feasibility: f64,
    /// The relative difference of the two objectives.
    pub gap: f64,
    /// The primal objective.
    pub primal_objective: f64,
    /// The dual objective.
    pub dual_objective: f64,
}

impl Eta {
    /// η itself.
    pub fn max(&self) -> f64 {
        self.prox.max(self.inverse).max(self.feasibility).max(self.gap)
    }
}

/// One inner iteration of one block.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The stage it belongs to.
    pub phase: Phase,
    /// The solver's own cheap measure of its distance from the optimum.
    pub residual: f64,
    /// The figures of this kind of step.
    pub detail: Detail,
    /// The block's certificate, if it was computed here.
    pub certificate: Option<Certificate>,
}

impl Step {
    pub(super) fn main(residual: f64, detail: Detail) -> Self {
        Self { phase: Phase::Main, residual, detail, certificate: None }
    }

    /// Whether this step ends an outer iteration. Every step of a one-level method does.
    pub fn is_outer(&self) -> bool {
        !matches!(self.detail, Detail::Newton { .. } | Detail::Gradient { .. } | Detail::QuasiNewton { .. })
    }

    /// The paper's η, if it was computed here.
    pub fn eta(&self) -> Option<Eta> {
        match self.detail {
            Detail::Admm { eta, .. } => eta,
            Detail::Outer { eta, .. } => Some(eta),
            _ => None,
        }
    }
}

/// The figures of each kind of step. An outer step follows the inner steps it closes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Detail {
    /// An iteration of the dual ADMM.
    #[non_exhaustive]
    Admm {
        /// The relative distance between the sparse and the positive definite precision.
        primal: f64,
        /// ‖X + S − Y‖ / (1 + ‖S‖).
        dual: f64,
        /// The relative duality gap, or its estimate from complementarity.
        gap: f64,
        /// The penalty parameter σ.
        sigma: f64,
        /// η_A, when it was needed.
        eta: Option<Eta>,
    },
    /// An iteration of the accelerated ADMM.
    #[non_exhaustive]
    Accel {
        /// The relative distance between the sparse and the positive definite precision.
        primal: f64,
        /// The same distance as an error in the covariance.
        dual: f64,
        /// The geometric mean of the steps, each of which is ADMM's σ for one entry.
        sigma: f64,
        /// Earlier iterates that the next extrapolation draws on.
        history: u32,
        /// Whether the eigendecomposition was computed afresh.
        decomposed: bool,
        /// Whether the extrapolation made the residual grow and was taken back.
        rejected: bool,
    },
    /// A semismooth Newton step of SSNPAL.
    #[non_exhaustive]
    Newton {
        /// The outer iteration, from 1.
        outer: u32,
        /// The step within it, from 1.
        inner: u32,
        /// ‖∇Γ‖ after the step, where Γ is the function that the outer iteration minimises.
        gradient_norm: f64,
        /// Conjugate-gradient steps for the direction.
        cg_steps: u32,
        /// The line search's step; 0 if it found none.
        step_length: f64,
    },
    /// SSNPAL's update of the multipliers.
    #[non_exhaustive]
    Outer {
        /// The outer iteration, from 1.
        outer: u32,
        /// Newton steps it took.
        newton_steps: u32,
        /// The penalty parameter σ.
        sigma: f64,
        /// The proximal parameter τ.
        tau: f64,
        /// η_S.
        eta: Eta,
    },
    /// A spectral proximal-gradient step on the quadratic model of [MGL](super::SolverKind::Mgl).
    #[non_exhaustive]
    Gradient {
        /// The outer iteration, from 1.
        outer: u32,
        /// The step within it, from 1.
        inner: u32,
        /// The relative optimality residual of the model.
        model_residual: f64,
        /// The spectral step length.
        step_length: f64,
    },
    /// MGL's proximal Newton step.
    #[non_exhaustive]
    ProxNewton {
        /// The outer iteration, from 1.
        outer: u32,
        /// Gradient steps it took.
        gradient_steps: u32,
        /// Pairs that the active-set rule left free.
        free_pairs: u64,
        /// The line search's step; 0 if it found none.
        step_length: f64,
        /// The equilibrated objective after the step.
        objective: f64,
    },
    /// A proximal quasi-Newton step on the sparse solver's working set.
    #[non_exhaustive]
    QuasiNewton {
        /// The outer iteration, from 1.
        outer: u32,
        /// The step within it, from 1.
        inner: u32,
        /// The line search's step; 0 if it found none.
        step_length: f64,
        /// The equilibrated objective after the step.
        objective: f64,
    },
    /// The sparse solver's pass over all pairs, which certifies the estimate or renews the working set.
    #[non_exhaustive]
    Pass {
        /// The outer iteration, from 1.
        outer: u32,
        /// Quasi-Newton steps it took.
        steps: u32,
        /// Pairs outside the working set that failed the penalty's zero test.
        violators: u64,
        /// Pairs in the working set after the pass.
        working_pairs: u64,
        /// Entries of one class's Cholesky factor on that set: its pairs, its diagonal and the fill.
        factor_entries: u64,
    },
}
