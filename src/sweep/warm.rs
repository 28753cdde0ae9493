//! Choosing where a cell's fit starts.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::model::{Estimate, Penalties};

/// The latest converged estimates of one fold.
pub(super) struct WarmStarts {
    capacity: usize,
    latest: Mutex<VecDeque<(Penalties, Arc<Estimate>)>>,
}

impl WarmStarts {
    pub fn new(capacity: usize) -> Self {
        Self {
            capacity,
            latest: Mutex::default(),
        }
    }

    pub fn keep(&self, penalties: Penalties, estimate: Estimate) {
        let mut latest = self.lock();
        latest.push_front((penalties, Arc::new(estimate)));
        latest.truncate(self.capacity);
    }

    /// The estimate whose penalties differ least. The solution moves with the difference, not with
    /// the ratio, so a step in the smaller penalty is the shorter one.
    pub fn nearest(&self, to: Penalties) -> Option<Arc<Estimate>> {
        let distance = |from: &Penalties| (from.mu1 - to.mu1).abs() + (from.mu2 - to.mu2).abs();
        let latest = self.lock();
        let nearest = latest
            .iter()
            .min_by(|a, b| distance(&a.0).total_cmp(&distance(&b.0)));
        nearest.map(|(_, estimate)| estimate.clone())
    }

    fn lock(&self) -> MutexGuard<'_, VecDeque<(Penalties, Arc<Estimate>)>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
