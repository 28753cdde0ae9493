//! A column of the tables: a solver, tuned or as the paper runs it.

use serde::{Deserialize, Serialize};

use crate::solver::SolverKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&'static str")]
pub struct Contender {
    pub solver: SolverKind,
    /// For MGL this is only the paper's stopping rule, η_M.
    pub paper: bool,
}

impl Contender {
    pub const ALL: [Self; 9] = [
        Self::paper(SolverKind::Ssnpal),
        Self::paper(SolverKind::Admm),
        Self::paper(SolverKind::Mgl),
        Self::tuned(SolverKind::Ssnpal),
        Self::tuned(SolverKind::Admm),
        Self::tuned(SolverKind::Mgl),
        Self::tuned(SolverKind::Accel),
        Self::tuned(SolverKind::Sparse),
        Self::tuned(SolverKind::Auto),
    ];

    const fn paper(solver: SolverKind) -> Self {
        Self { solver, paper: true }
    }

    pub const fn tuned(solver: SolverKind) -> Self {
        Self { solver, paper: false }
    }

    pub fn name(self) -> &'static str {
        match (self.solver, self.paper) {
            (SolverKind::Ssnpal, true) => "ssnpal-paper",
            (SolverKind::Admm, true) => "admm-paper",
            (SolverKind::Mgl, true) => "mgl-paper",
            (solver, _) => solver.name(),
        }
    }
}

impl From<Contender> for &'static str {
    fn from(contender: Contender) -> Self {
        contender.name()
    }
}

impl TryFrom<String> for Contender {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        (Self::ALL.into_iter().find(|contender| contender.name() == name))
            .ok_or_else(|| format!("{name:?} is not a solver; use {}", Self::ALL.map(Self::name).join(", ")))
    }
}
