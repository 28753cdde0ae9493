//! Everything that depends on the operating system.

mod memory;
#[cfg(not(unix))]
#[path = "portable.rs"]
mod system;
#[cfg(unix)]
#[path = "unix.rs"]
#[allow(unsafe_code)]
mod system;

pub use memory::{address_space_left, usable_memory};
pub use system::*;

/// Tells a file from every other, under whatever name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileId {
    device: u64,
    inode: u64,
}
