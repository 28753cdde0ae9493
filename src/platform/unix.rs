//! Linux and macOS.

use std::ffi::{CStr, c_int, c_void};
use std::fs::{File, Metadata};
use std::os::unix::fs::{MetadataExt, fchown};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::ptr::NonNull;

use super::FileId;

pub fn file_id(metadata: &Metadata) -> Option<FileId> {
    Some(FileId { device: metadata.dev(), inode: metadata.ino() })
}

/// Names the file that standard input was redirected from, or its pipe or terminal.
pub const STANDARD_INPUT_PATH: &str = "/dev/stdin";

/// Gives `file` the group of `original`, and its owner too if we may.
pub fn copy_ownership(original: &Metadata, file: &File) {
    let _ = fchown(file, Some(original.uid()), Some(original.gid()))
        .or_else(|_| fchown(file, None, Some(original.gid())));
}

/// Replaces the process by the same program with these variables added. Returns only if that fails.
pub fn restart_with(variables: &[(&str, &str)]) {
    if let Ok(program) = std::env::current_exe() {
        let mut arguments = std::env::args_os();
        let name = arguments.next().unwrap_or_default();
        let _ = Command::new(program).arg0(name).args(arguments).envs(variables.iter().copied()).exec();
    }
}

/// The address of a function that a loaded library exports.
pub fn exported_function(name: &CStr) -> Option<NonNull<c_void>> {
    // SAFETY: the name is NUL-terminated, and the default handle is always valid.
    NonNull::new(unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) })
}

/// Makes a write past the limit on file size an ordinary error, where it would end the process.
pub fn survive_file_size_limit() {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// The signals that ask a program to stop until the shell continues it.
pub const SUSPENDING_SIGNALS: [c_int; 1] = [libc::SIGTSTP];

/// Stops the shell's job, as Ctrl-Z does outside raw mode, and returns when it is continued. With no
/// shell to do that, the system does not stop it.
pub fn suspend() {
    // SAFETY: all zeros is the default action, and the action that is put back is the one that was there.
    unsafe {
        let (default, mut own): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        libc::sigaction(libc::SIGTSTP, &default, &mut own);
        libc::kill(0, libc::SIGTSTP);
        libc::sigaction(libc::SIGTSTP, &own, std::ptr::null_mut());
    }
}

/// The signals that ask a program to end.
pub const ENDING_SIGNALS: [c_int; 4] = [libc::SIGTERM, libc::SIGHUP, libc::SIGINT, libc::SIGQUIT];

/// Calls `handle` on a thread of its own for each of these signals, but for those that the parent
/// set to be ignored, as `nohup` and a shell's background jobs do.
#[cfg(any(feature = "cli", feature = "tui"))]
pub fn watch_signals(signals: &[c_int], handle: impl FnMut(c_int) + Send + 'static) -> std::io::Result<()> {
    let is_heeded = |&&signal: &&c_int| {
        // SAFETY: all zeros is a valid `sigaction`, and without a new action the call only reads the old one.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) != 0
                || action.sa_sigaction != libc::SIG_IGN
        }
    };
    let mut signals = signal_hook::iterator::Signals::new(signals.iter().filter(is_heeded))?;
    std::thread::Builder::new().name("signals".into()).spawn(move || signals.forever().for_each(handle))?;
    Ok(())
}
