//! The result of a fit.

use std::str::FromStr;

use strum::{Display, IntoStaticStr, VariantArray};

use super::Counts;
use crate::model::{Certificate, Estimate, UnknownName, by_name};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The certificate of the whole problem is within the tolerance.
    Converged,
    /// A block used all its iterations.
    IterationLimit,
    /// The time ran out.
    TimeLimit,
    /// The residual stopped falling.
    Stalled,
    /// The run was stopped, or has not finished yet.
    Cancelled,
    /// The paper's [η](crate::Eta) is within the tolerance, but the certificate is not.
    Uncertified,
}

impl FromStr for Status {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        by_name(text)
    }
}

impl Status {
    /// Every choice.
    pub const ALL: &'static [Self] = Self::VARIANTS;

    /// The spelling in flags and output files.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// What the status means, in plain words.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::Converged => "the KKT residual and the duality gap are within the tolerance",
            Self::IterationLimit => "the iteration limit came before the certificate held",
            Self::TimeLimit => "the time limit came before the certificate held",
            Self::Stalled => "the residual stopped falling before the certificate held",
            Self::Cancelled => "the run was stopped before the certificate held",
            Self::Uncertified => "the paper's η met the tolerance, but the certificate did not",
        }
    }
}

/// How a run ended and what it cost.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Why it ended.
    pub status: Status,
    /// The certificate of the returned estimate.
    pub certificate: Certificate,
    /// The paper's [η](crate::Eta), the largest over the blocks, where the solver computed it.
    pub eta: Option<f64>,
    /// The work done.
    pub counts: Counts,
    /// Wall time from the covariances to the certified estimate, without pauses.
    pub solve_seconds: f64,
    /// The part of it that screening took.
    pub screening_seconds: f64,
}

/// An estimate with its certificate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Sparse and positive definite, whatever the status.
    pub estimate: Estimate,
    /// How good it is.
    pub summary: Summary,
}
