//! Why a fit could not run.

use crate::advice::{Explain, Message, Setting, message};
use crate::linalg::LinalgError;
use crate::model::ModelError;
use crate::solver::SolverKind;

/// A fit that could not start or go on. A run that merely fails to converge is no error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it")]
pub enum FitError {
    #[error("the tolerance is {0}, but it must be above 0 and below 1; the default is 1e-6")]
    BadTolerance(f64),
    #[error("the iteration limit must be at least 1")]
    NoIterations,
    #[error("{}", self.message())]
    NoPaperForm(SolverKind),
    #[error("{}", self.message())]
    NoHiddenFactors(SolverKind),
    #[error("{}", self.message())]
    TooLargeForFactors { size: usize, needed_gb: f64, available_gb: f64, fitting: usize },
    #[error(
        "a block of {size} variables needs about {needed_gb:.1} GB, and {available_gb:.1} GB can be used; with screening, mu1 = {mu1:.2e} or more splits it into blocks of at most {fitting}"
    )]
    BlockTooLarge { size: usize, needed_gb: f64, available_gb: f64, mu1: f64, fitting: usize },
    #[error("the run was stopped while screening, before there was an estimate")]
    Interrupted,
    #[error("the {0} does not belong to this problem and these settings; start the run again")]
    Mismatch(&'static str),
    #[error("{threads} threads could not be started: {cause}; ask for between 1 and 1024")]
    Threads { threads: usize, cause: String },
    #[error(
        "the limit on virtual memory (ulimit -v or -d) is too low for OpenBLAS's work space; raise it by {missing_mb:.0} MB or more"
    )]
    AddressSpace { missing_mb: f64 },
    #[error("{}", self.message())]
    NoRefit { class: String, variable: String, rows: usize },
    #[error("the solver failed, because {0}; try another solver or a larger mu1")]
    Numerical(#[from] LinalgError),
    #[error(transparent)]
    Model(#[from] ModelError),
}

impl Explain for FitError {
    fn message(&self) -> Message {
        match self {
            Self::NoPaperForm(solver) => message!(
                "the paper gives no parameter rules for {solver}; choose ssnpal or admm, or run it without ",
                Setting::Paper
            ),
            Self::NoHiddenFactors(solver) => {
                message!("{solver} cannot fit hidden factors; use ", Setting::Solver.to(SolverKind::Auto))
            }
            Self::TooLargeForFactors { size, needed_gb, available_gb, fitting } => message!(
                "hidden factors keep all {size} variables in one block, which needs about {needed_gb:.1} GB, and {available_gb:.1} GB can be used; keep fewer with ",
                Setting::Top.to(fitting),
                ", or fit without ",
                Setting::Latent
            ),
            Self::NoRefit { class, variable, rows } => message!(
                "no maximum-likelihood estimate exists on this fit's zeros and ties, or none within reach of rounding: \
                 the likelihood keeps growing as '{variable}' comes to be predicted exactly in class '{class}'. \
                 Its {rows} rows are too few for so many edges, or some variables are sums of others; raise ",
                Setting::Mu1,
                ", or fit without ",
                Setting::Refit
            ),
            Self::Model(error) => error.message(),
            other => other.to_string().into(),
        }
    }
}
