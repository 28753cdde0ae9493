//! OpenBLAS's process-wide state: its threads and its choice of kernels.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int};
use std::sync::{Mutex, PoisonError};

unsafe extern "C" {
    fn openblas_set_num_threads(threads: c_int);
    fn openblas_get_corename() -> *const c_char;
    fn openblas_get_config() -> *const c_char;
}

/// OpenBLAS's settings have no lock of their own.
static SETTINGS: Mutex<()> = Mutex::new(());

/// Keeps OpenBLAS from using threads of its own: all parallel work is rayon's. Its OpenMP build
/// remembers this for each calling thread, and its other builds for the process.
pub fn hold_to_one_thread() {
    thread_local!(static HELD: Cell<bool> = const { Cell::new(false) });
    if !HELD.replace(true) {
        let _guard = SETTINGS.lock().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: the call takes a plain integer.
        unsafe { openblas_set_num_threads(1) };
    }
}

/// How many threads of one pool may call OpenBLAS. It has a fixed table of buffers, twice its
/// build's thread limit and at least 50, and ends the process when they run out.
pub fn most_threads() -> usize {
    let _guard = SETTINGS.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: the result is a static, NUL-terminated buffer, which only this locked call rewrites.
    let config = unsafe { CStr::from_ptr(openblas_get_config()) }.to_string_lossy();
    let limit = config.split_whitespace().find_map(|word| word.strip_prefix("MAX_THREADS=")?.parse().ok());
    limit.unwrap_or(0).max(24)
}

/// Starts the program again with the right OpenBLAS kernels if the library did not recognise
/// the processor. Call it first in `main`.
///
/// An OpenBLAS older than the processor falls back to SSE3 kernels, several times slower, and
/// reads `OPENBLAS_CORETYPE` only while it loads. A value already set is left alone.
pub fn use_best_kernels() {
    const VARIABLE: &str = "OPENBLAS_CORETYPE";
    // SAFETY: OpenBLAS returns a pointer to a static, NUL-terminated name.
    let chosen = unsafe { CStr::from_ptr(openblas_get_corename()) };
    if std::env::var_os(VARIABLE).is_some() || !chosen.to_bytes().eq_ignore_ascii_case(b"prescott") {
        return;
    }
    #[cfg(unix)]
    if let (Some(kernels), Ok(program)) = (supported_kernels(), std::env::current_exe()) {
        use std::os::unix::process::CommandExt;
        let mut arguments = std::env::args_os();
        let mut command = std::process::Command::new(program);
        command.arg0(arguments.next().unwrap_or_default());
        // `exec` returns only on failure, and the slow kernels are still correct.
        let _ = command.args(arguments).env(VARIABLE, kernels).exec();
    }
}

#[cfg(unix)]
fn supported_kernels() -> Option<&'static str> {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        if has!("avx512f") && has!("avx512vl") && has!("avx512dq") && has!("avx512bw") {
            return Some("SkylakeX");
        }
        if has!("avx2") && has!("fma") {
            return Some("Haswell");
        }
    }
    None
}
