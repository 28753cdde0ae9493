//! OpenBLAS in a process that is not ours, whose own code may use the same library.

use std::ffi::{c_int, c_void};
use std::ptr::NonNull;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::runtime::{KERNELS, better_kernels};
use crate::platform::exported_function;

unsafe extern "C" {
    fn openblas_get_num_threads() -> c_int;
    fn openblas_set_num_threads(threads: c_int);
}

/// `None` in a process that has never borrowed, where OpenBLAS is ours for good.
static LOAN: Mutex<Option<Loan>> = Mutex::new(None);

struct Loan {
    borrowers: usize,
    host_threads: c_int,
}

/// Gives OpenBLAS its number of threads back when the last such value is dropped.
pub struct BorrowedBlas(());

impl BorrowedBlas {
    pub fn new() -> Self {
        let mut loan = loan();
        match loan.as_mut().filter(|loan| loan.borrowers > 0) {
            Some(loan) => loan.borrowers += 1,
            // SAFETY: the call only reads an integer.
            None => *loan = Some(Loan { borrowers: 1, host_threads: unsafe { openblas_get_num_threads() } }),
        }
        Self(())
    }
}

impl Drop for BorrowedBlas {
    fn drop(&mut self) {
        if let Some(loan) = loan().as_mut() {
            loan.borrowers -= 1;
            if loan.borrowers == 0 {
                // SAFETY: the call takes a plain integer.
                unsafe { openblas_set_num_threads(loan.host_threads) };
            }
        }
    }
}

/// Does nothing once OpenBLAS has been given back: a pool's spare thread may start that late.
pub(super) fn set_one_thread() {
    let loan = loan();
    if loan.as_ref().is_none_or(|loan| loan.borrowers > 0) {
        // SAFETY: the call takes a plain integer.
        unsafe { openblas_set_num_threads(1) };
    }
}

/// Has an OpenBLAS that did not recognise the processor choose its kernels again. Nothing may be using it.
pub fn switch_to_best_kernels() {
    let routines = [c"gotoblas_dynamic_quit", c"gotoblas_dynamic_init"].map(exported_function);
    if let (Some(kernels), [Some(forget), Some(choose)]) = (better_kernels(), routines) {
        // SAFETY: OpenBLAS declares both without arguments or results. Hosts load a package under
        // their interpreter's lock, which also guards their own changes to the environment.
        unsafe {
            let [forget, choose] =
                std::mem::transmute::<[NonNull<c_void>; 2], [extern "C" fn(); 2]>([forget, choose]);
            std::env::set_var(KERNELS, kernels);
            forget();
            choose();
            std::env::remove_var(KERNELS);
        }
    }
}

fn loan() -> MutexGuard<'static, Option<Loan>> {
    LOAN.lock().unwrap_or_else(PoisonError::into_inner)
}
