//! What the fuzz targets share.

use std::io::Write;

use tempfile::NamedTempFile;

/// The library takes paths, as its users give them.
pub fn file_with(bytes: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().expect("a temporary file can be made");
    file.write_all(bytes).expect("the temporary file can be written");
    file
}
