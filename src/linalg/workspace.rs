//! Dense scratch space, lent to one class at a time so that iterations do not allocate.

use std::sync::{Mutex, PoisonError};

use super::lapack::eigen_workspace;
use super::runtime::{hold_to_one_thread, prime_buffers};

pub struct Workspace {
    order: usize,
    pub(super) matrix: Vec<f64>,
    pub(super) work: Vec<f64>,
    pub(super) integers: Vec<i32>,
    singles: Vec<f32>,
}

impl Workspace {
    fn new(order: usize) -> Self {
        let (work, integers) = eigen_workspace(order);
        let square = order * order;
        Self {
            order,
            matrix: vec![0.0; square],
            work: vec![0.0; work],
            integers: vec![0; integers],
            singles: vec![0.0; 3 * square],
        }
    }

    pub(super) fn doubles(&mut self) -> [&mut [f64]; 3] {
        let square = self.order * self.order;
        let (second, third) = self.work[..2 * square].split_at_mut(square);
        [&mut self.matrix, second, third]
    }

    pub(super) fn singles(&mut self) -> [&mut [f32]; 3] {
        let square = self.order * self.order;
        let (first, rest) = self.singles.split_at_mut(square);
        let (second, third) = rest.split_at_mut(square);
        [first, second, third]
    }
}

/// As many workspaces as classes have ever been worked on at once.
pub struct Workspaces {
    order: usize,
    idle: Mutex<Vec<Workspace>>,
}

impl Workspaces {
    pub fn new(order: usize) -> Self {
        hold_to_one_thread();
        if order >= 48 {
            prime_buffers();
        }
        Self { order, idle: Mutex::new(vec![Workspace::new(order)]) }
    }

    pub(super) fn lend<R>(&self, work: impl FnOnce(&mut Workspace) -> R) -> R {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let mut workspace = spare.unwrap_or_else(|| Workspace::new(self.order));
        let result = work(&mut workspace);
        idle().push(workspace);
        result
    }
}
