//! Why data and options do not make a problem.

use super::MAX_CLASSES;
use crate::advice::{Explain, Message, Setting, message};

/// Data or options that give no well-posed problem.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it")]
pub enum ModelError {
    #[error("there is nothing to fit: the data needs at least one class and one variable")]
    Empty,
    #[error(
        "there are {classes} classes, and the limit is {MAX_CLASSES}; check that the group column holds labels, not measurements"
    )]
    TooManyClasses { classes: usize },
    #[error("class {class:?} has {found} variables where {expected} are named")]
    WrongSize { class: String, found: usize, expected: usize },
    #[error(
        "class {class:?} has {rows} row(s), and a covariance needs at least 2; remove the class or merge it with another"
    )]
    TooFewRows { class: String, rows: usize },
    #[error("{}", self.message())]
    NotFinite { variable: String, class: String },
    #[error("{}", self.message())]
    ConstantVariable { variable: String, class: String },
    #[error(
        "variable {variable:?} has variance {variance:e} in class {class:?}, outside 1e-100 to 1e100; change its units"
    )]
    ExtremeScale { variable: String, class: String, variance: f64 },
    #[error(
        "the covariance of class {class:?} is not symmetric at {row:?}, {col:?}; give the whole matrix, with both triangles"
    )]
    Asymmetric { class: String, row: String, col: String },
    #[error(
        "the covariance of class {class:?} is indefinite (its correlation matrix has the eigenvalue {eigenvalue:.3e}), so no sample could have given it; check the matrix, or give the rows instead"
    )]
    Indefinite { class: String, eigenvalue: f64 },
    #[error("{name} is {value}, but a penalty must be a finite number, zero or more")]
    BadPenalty { name: &'static str, value: f64 },
    #[error("{}", self.message())]
    BadLatent { value: f64 },
    #[error("{}", self.message())]
    LatentRefit,
    #[error("{found} class weights were given for {expected} classes; give one for each class, in order")]
    WrongWeightCount { found: usize, expected: usize },
    #[error("a class weight is {value:e}, but weights must lie between 1e-100 and 1e100")]
    BadWeight { value: f64 },
    #[error("a pair factor is {value}, but factors must be numbers, zero or more")]
    BadFactor { value: f64 },
    #[error(
        "only a pair of two variables can be forbidden, by an infinite factor on mu1; give a finite factor here"
    )]
    InfiniteFactor,
    #[error(
        "a pair factor names variables {row} and {col}, which are not two different variables of the data"
    )]
    BadPair { row: usize, col: usize },
    #[error(
        "the problem is unbounded: mu1 is 0 and the covariance of class {class:?} is singular (too few rows, or variables that repeat others); use a mu1 above 0"
    )]
    Unbounded { class: String },
    #[error(
        "the problem is unbounded: {size} variables, among them {variable:?}, have the factor 0 on all their pairs, and their covariance in class {class:?} is singular (too few rows, or variables that repeat others); give those pairs a small factor above 0"
    )]
    UnboundedFreePairs { class: String, variable: String, size: usize },
    #[error("{}", self.message())]
    Diverges { variable: String, class: String },
    #[error("no class has the variable {variable:?}; leave it out")]
    Unmeasured { variable: String },
    #[error("the estimate is malformed: {0}")]
    BadEstimate(&'static str),
}

impl Explain for ModelError {
    fn message(&self) -> Message {
        match self {
            Self::NotFinite { variable, class } => message!(
                "variable {variable:?} in class {class:?} holds a value that is not finite, or too large to square; correct or rescale it, or leave it out with ",
                Setting::Exclude
            ),
            Self::ConstantVariable { variable, class } => message!(
                "variable {variable:?} is constant in class {class:?}, so its precision would be infinite; leave it out with ",
                Setting::Exclude,
                ", or keep it in the other classes with ",
                Setting::Variables.to("union")
            ),
            Self::LatentRefit => message!(
                "zeros and ties do not pin down hidden factors, so such a model cannot be refitted; leave out ",
                Setting::Refit,
                " or ",
                Setting::Latent
            ),
            Self::BadLatent { value } => message!(
                Setting::Latent,
                " is {value}, but must be a finite number above 0; leave it out for a model without hidden factors"
            ),
            Self::Diverges { variable, class } => message!(
                "the problem is unbounded: class {class:?} has too few rows for so many unpenalised pairs, and the precision of {variable:?} grows without limit; penalise those pairs, by a value above 0 for ",
                Setting::Mu1,
                " and in ",
                Setting::PairFactors
            ),
            other => other.to_string().into(),
        }
    }
}
