//! What the Python and R packages share, so that each only converts its own types.
//!
//! A [`Request`] takes options by name, a [`Job`] does it on threads of its own while the host stays
//! free to be interrupted, and an [`Answer`] gives the results as plain tables. No panic leaves them.
//!
//! ```
//! use std::time::Duration;
//!
//! use cmggm::embed::{Argument, Data, Job, Language, Request};
//!
//! let options = [("columns", "2:9"), ("period", "year"), ("transform", "log-returns")];
//! let options = options.map(|(name, text)| (name.to_owned(), Argument::Text(text.into())));
//! let prices = Data::Files(vec!["assets/sp500-prices.csv".into()]);
//! let job = Job::start(Request::new(Language::Python, "fit", prices, options.into())?)?;
//! let answer = loop {
//!     match job.wait(Duration::from_millis(100)) {
//!         Some(outcome) => break outcome?,
//!         None => eprintln!("{}", job.progress()),
//!     }
//! };
//! assert_eq!(answer.summary()?["status"], "converged");
//! # Ok::<(), cmggm::embed::Failure>(())
//! ```

mod answer;
mod arguments;
mod entries;
mod failure;
mod job;
mod language;
mod request;
mod table;
#[cfg(test)]
mod tests;
mod work;

pub use answer::{Answer, Topic, Warning};
pub use arguments::Argument;
pub use failure::{Cause, Failure};
pub use job::{Job, wait_for_cancelled_jobs};
pub use language::Language;
pub use request::{Data, Request, Task};
pub use table::{Cells, ResultTable, demo};

/// Call once, when the package is loaded. It does for a host what [`use_best_kernels`](crate::use_best_kernels)
/// does for a program, without starting it again.
pub fn prepare() {
    crate::linalg::switch_to_best_kernels();
}
