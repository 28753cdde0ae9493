//! What is left on a system that is not Unix. The functions are those of `unix.rs`.

use std::ffi::{CStr, c_int, c_void};
use std::fs::{File, Metadata};
use std::ptr::NonNull;

use super::FileId;

pub fn file_id(_: &Metadata) -> Option<FileId> {
    None
}

pub const STANDARD_INPUT_PATH: &str = "CONIN$";

pub fn copy_ownership(_: &Metadata, _: &File) {}

pub fn restart_with(_: &[(&str, &str)]) {}

pub fn exported_function(_: &CStr) -> Option<NonNull<c_void>> {
    None
}

pub fn survive_file_size_limit() {}

pub const SUSPENDING_SIGNALS: [c_int; 0] = [];

pub fn suspend() {}

pub const ENDING_SIGNALS: [c_int; 0] = [];

/// Signals keep their default effect.
pub fn watch_signals(_: &[c_int], _: impl FnMut(c_int) + Send + 'static) -> std::io::Result<()> {
    Ok(())
}
