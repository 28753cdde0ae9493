//! Choosing where a cell's fit starts.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::fit::Solution;
use crate::model::{Charges, Estimate, Model, Penalties};

/// An estimate with the parts of its objective, which give that objective at any penalties.
struct Start {
    estimate: Arc<Estimate>,
    loss: f64,
    charges: Charges,
}

/// The latest converged estimates of one fold.
pub(super) struct WarmStarts {
    capacity: usize,
    latest: Mutex<VecDeque<Start>>,
}

impl WarmStarts {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, latest: Mutex::default() }
    }

    pub fn keep(&self, model: &Model, solution: Solution) {
        let charges = Charges::of(&solution.estimate, model);
        let charged =
            if model.refit { 0.0 } else { charges.at(Penalties { mu1: model.mu1, mu2: model.mu2 }) };
        let loss = solution.summary.certificate.objective - charged;
        let mut latest = self.lock();
        latest.push_front(Start { estimate: Arc::new(solution.estimate), loss, charges });
        latest.truncate(self.capacity);
    }

    /// The estimate with the lowest objective at `penalties`. It need not be the nearest on the
    /// grid: where all classes are tied, a far μ₂ has the very same answer.
    pub fn best_for(&self, penalties: Penalties) -> Option<Arc<Estimate>> {
        let objective = |start: &Start| start.loss + start.charges.at(penalties);
        let latest = self.lock();
        let best = latest.iter().min_by(|a, b| objective(a).total_cmp(&objective(b)));
        best.map(|start| start.estimate.clone())
    }

    fn lock(&self) -> MutexGuard<'_, VecDeque<Start>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
