//! OpenBLAS's process-wide state: its threads, its buffers and its choice of kernels.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex, PoisonError};

use super::guest::set_one_thread;
use super::turns::{Turn, Turns};
use crate::platform::{address_space_left, exported_function, restart_with};

unsafe extern "C" {
    fn openblas_get_parallel() -> c_int;
    fn openblas_get_corename() -> *const c_char;
    fn openblas_get_config() -> *const c_char;
}

pub(super) const KERNELS: &str = "OPENBLAS_CORETYPE";

/// What OpenBLAS maps for each thread that is inside it, on x86-64. Elsewhere it is less.
const BUFFER_BYTES: f64 = 1.35e8;
/// Room for a thread's stack and a small problem, beside one buffer.
const SPARE_BYTES: f64 = 6e7;
/// The share of a limited address space that buffers beyond the first may take.
const BUFFERS_SHARE: f64 = 0.25;
/// How much of a buffer the kernels reach into on matrices of a few hundred rows.
const PACKED_BYTES: usize = 2 << 20;
const FEWEST_BUFFERS: usize = 24;

/// The address space that is missing for even one thread to call OpenBLAS.
#[derive(Clone, Copy)]
pub struct Shortfall {
    pub bytes: f64,
}

/// Under a limit on virtual memory only. OpenBLAS tries for ever to map a buffer that finds no room,
/// so it gets its buffers before the data can take their place, and never needs another.
static RESERVED_BUFFERS: LazyLock<Option<Result<usize, Shortfall>>> =
    LazyLock::new(|| address_space_left().map(reserve_buffers));

static TURNS: LazyLock<Option<Turns>> = LazyLock::new(|| {
    // SAFETY: the call returns a constant.
    let is_serial = unsafe { openblas_get_parallel() } == 0;
    most_callers(is_serial, &config(), RESERVED_BUFFERS.map(|buffers| buffers.unwrap_or(1))).map(Turns::new)
});

/// OpenBLAS's settings have no lock of their own.
static SETTINGS: Mutex<()> = Mutex::new(());

/// Keeps OpenBLAS from using threads of its own: all parallel work is rayon's. Its OpenMP build
/// remembers this for each calling thread, and its other builds for the process.
pub fn hold_to_one_thread() {
    thread_local!(static HELD: Cell<bool> = const { Cell::new(false) });
    if !HELD.replace(true) {
        let _guard = SETTINGS.lock().unwrap_or_else(PoisonError::into_inner);
        set_one_thread();
    }
}

/// Hold this during a call into OpenBLAS, and make no other call meanwhile.
pub(super) fn take_turn() -> Option<Turn<'static>> {
    TURNS.as_ref().map(Turns::take)
}

/// How many threads of one pool may call OpenBLAS. It has a fixed table of buffers, twice its
/// build's thread limit and at least 50, and ends the process when they run out.
pub fn most_threads() -> Result<usize, Shortfall> {
    match *RESERVED_BUFFERS {
        Some(buffers) => buffers,
        None => {
            let limit = config().split(' ').find_map(|word| word.strip_prefix("MAX_THREADS=")?.parse().ok());
            Ok(limit.unwrap_or(0).max(FEWEST_BUFFERS))
        }
    }
}

fn config() -> String {
    let _guard = SETTINGS.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: the result is a static, NUL-terminated buffer, which only this locked call rewrites.
    unsafe { CStr::from_ptr(openblas_get_config()) }.to_string_lossy().into_owned()
}

/// How many threads may be inside OpenBLAS at once, if not all. A serial build hands out its buffers
/// without a lock, unless it says otherwise.
fn most_callers(is_serial: bool, config: &str, reserved_buffers: Option<usize>) -> Option<usize> {
    let is_safe = !is_serial || config.contains("USE_LOCKING");
    if is_safe { reserved_buffers } else { Some(1) }
}

/// Has OpenBLAS map the buffers that `room` bytes can spare, which it then keeps, and counts them.
fn reserve_buffers(room: f64) -> Result<usize, Shortfall> {
    if room < BUFFER_BYTES + SPARE_BYTES {
        return Err(Shortfall { bytes: BUFFER_BYTES + SPARE_BYTES - room });
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let count = ((BUFFERS_SHARE * room / BUFFER_BYTES) as usize).clamp(1, cores.min(FEWEST_BUFFERS));
    map_buffers(count);
    Ok(count)
}

/// Makes ready the buffers that this pool's threads will use in products of middling size.
pub(super) fn prime_buffers() {
    static PRIMED: AtomicUsize = AtomicUsize::new(0);
    let count = rayon::current_num_threads().min(FEWEST_BUFFERS);
    if RESERVED_BUFFERS.is_none() && PRIMED.fetch_max(count, Ordering::Relaxed) < count {
        let _turn = take_turn();
        map_buffers(count);
    }
}

/// Has OpenBLAS map so many buffers, which it then keeps, and reads their first pages. Its AVX2 kernels
/// prefetch beyond what they have packed, and run at a third of their speed if no page is there.
fn map_buffers(count: usize) {
    let [Some(take), Some(give_back)] = [c"blas_memory_alloc", c"blas_memory_free"].map(exported_function)
    else {
        return;
    };
    // SAFETY: these are the signatures in OpenBLAS's common.h. A buffer is mapped memory of at least
    // 16 MB, and each is given back once.
    unsafe {
        let take: extern "C" fn(c_int) -> *mut u8 = std::mem::transmute(take);
        let give_back: extern "C" fn(*mut u8) = std::mem::transmute(give_back);
        for buffer in Vec::from_iter((0..count).map(|_| take(0)).filter(|buffer| !buffer.is_null())) {
            (0..PACKED_BYTES).step_by(4096).for_each(|offset| _ = buffer.add(offset).read_volatile());
            give_back(buffer);
        }
    }
}

/// Starts the program again if OpenBLAS was loaded with settings that do not suit the machine.
/// Call it first in `main`.
///
/// An OpenBLAS older than the processor falls back to SSE3 kernels, several times slower, unless
/// `OPENBLAS_CORETYPE` says otherwise; a value already set is left alone. Under a limit on virtual
/// memory, its own threads would use up the limit though they never get any work.
pub fn use_best_kernels() {
    // glibc sets 64 MB aside for each further arena.
    const FRUGAL: [(&str, &str); 2] = [("OPENBLAS_NUM_THREADS", "1"), ("MALLOC_ARENA_MAX", "1")];
    let mut variables = Vec::from_iter(better_kernels().map(|name| (KERNELS, name)));
    if address_space_left().is_some() {
        variables.extend(FRUGAL.iter().filter(|(name, value)| std::env::var(name).as_deref() != Ok(value)));
    }
    // If that fails, the slow kernels are still correct.
    if !variables.is_empty() {
        restart_with(&variables);
    }
}

/// The kernels to ask for, if OpenBLAS fell back to its slowest.
pub(super) fn better_kernels() -> Option<&'static str> {
    // SAFETY: OpenBLAS returns a pointer to a static, NUL-terminated name.
    let chosen = unsafe { CStr::from_ptr(openblas_get_corename()) };
    let fell_back =
        std::env::var_os(KERNELS).is_none() && chosen.to_bytes().eq_ignore_ascii_case(b"prescott");
    supported_kernels().filter(|_| fell_back)
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_serial_build_without_locks_has_one_caller_at_a_time() {
        assert_eq!(most_callers(true, "OpenBLAS 0.3.21 SINGLE_THREADED", None), Some(1));
        assert_eq!(most_callers(true, "OpenBLAS 0.3.21 SINGLE_THREADED", Some(4)), Some(1));
        assert_eq!(most_callers(true, "OpenBLAS 0.3.30 USE_LOCKING SINGLE_THREADED", None), None);
        assert_eq!(most_callers(false, "OpenBLAS 0.3.21 MAX_THREADS=64", Some(4)), Some(4));
    }
}
