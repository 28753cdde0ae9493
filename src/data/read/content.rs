//! A file's bytes, decompressed and within the size limit.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::formats::{Binary, foreign};
use crate::data::error::{DataError, Result};
use crate::data::limits::{self, Limit};
use crate::data::progress::{LoadProgress, Stage};
use crate::files::is_standard_input;

pub struct Content {
    /// The file as messages name it.
    pub origin: String,
    /// The file's name without its folder and extensions, which names its class.
    pub stem: String,
    pub bytes: Vec<u8>,
    pub gzipped: bool,
}

/// One file inside a zip archive.
pub struct Member {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Content {
    pub fn built_in(name: &str, bytes: &[u8]) -> Self {
        Self { origin: name.into(), stem: name.into(), bytes: bytes.to_vec(), gzipped: false }
    }

    pub fn read(path: &Path, progress: &LoadProgress) -> Result<Self> {
        let mut content =
            if is_standard_input(path) { Self::piped(progress)? } else { Self::stored(path, progress)? };
        if Binary::of(&content.bytes) == Some(Binary::Gzip) {
            content.bytes = gunzip(&content.bytes, &content.origin, &limits::BYTES, progress)?;
            content.gzipped = true;
        }
        Ok(content)
    }

    fn piped(progress: &LoadProgress) -> Result<Self> {
        let origin = "standard input";
        if io::stdin().is_terminal() {
            return Err(DataError::at(
                origin,
                "nothing is piped in; pipe the data in, or name a file instead of -",
            ));
        }
        let bytes = read_file(io::stdin().lock(), 0, origin, &limits::BYTES, progress)?;
        Ok(Self { origin: origin.into(), stem: "stdin".into(), bytes, gzipped: false })
    }

    fn stored(path: &Path, progress: &LoadProgress) -> Result<Self> {
        let origin = path.display().to_string();
        let unreadable = |cause| DataError::Unreadable { file: origin.clone(), cause };
        if path.is_dir() {
            return Err(DataError::at(&origin, "this is a folder; name the files in it"));
        }
        let file = File::open(path).map_err(unreadable)?;
        let size = usize::try_from(file.metadata().map_err(unreadable)?.len()).unwrap_or(usize::MAX);
        limits::BYTES.check(size, &origin)?;
        limits::check_memory(size, &origin)?;
        let bytes = read_file(file, size, &origin, &limits::BYTES, progress)?;
        Ok(Self { stem: stem(path), origin, bytes, gzipped: false })
    }

    /// Unpacks a zip archive, counting the bytes that come out because the declared sizes may lie.
    pub fn unzip(&self, progress: &LoadProgress) -> Result<Vec<Member>> {
        let damaged =
            |cause| DataError::at(&self.origin, format!("the archive is damaged ({cause}); save it again"));
        let mut archive = ZipArchive::new(Cursor::new(&self.bytes)).map_err(damaged)?;
        let place = format!("{} (decompressed)", self.origin);
        let mut members = Vec::new();
        let mut total = 0;
        for index in 0..archive.len() {
            let entry = archive.by_index(index).map_err(damaged)?;
            let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
            let bytes = read_limited(entry, 0, &place, &limits::BYTES, progress, |_| Ok(()))?;
            total += bytes.len();
            limits::BYTES.check(total, &place)?;
            members.push(Member { name, bytes });
        }
        Ok(members)
    }
}

pub fn stem(path: &Path) -> String {
    let gzipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let path = if gzipped { path.with_extension("") } else { path.to_owned() };
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn gunzip(bytes: &[u8], origin: &str, limit: &Limit, progress: &LoadProgress) -> Result<Vec<u8>> {
    read_file(MultiGzDecoder::new(bytes), 0, &format!("{origin} (decompressed)"), limit, progress)
}

/// Stops at a line of text that is too long, however much of it is still to come.
fn read_file(
    reader: impl Read,
    expected: usize,
    place: &str,
    limit: &Limit,
    progress: &LoadProgress,
) -> Result<Vec<u8>> {
    let (mut seen, mut line_start) = (0, 0);
    read_limited(reader, expected, place, limit, progress, |bytes| {
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let (start, fresh) = (seen, &bytes[seen..]);
        // A chunk is shorter than the limit, so only the line that runs into it can be too long.
        let length = start + fresh.iter().position(is_line_end).unwrap_or(fresh.len()) - line_start;
        line_start = fresh.iter().rposition(is_line_end).map_or(line_start, |end| start + end + 1);
        seen = bytes.len();
        if Binary::of(bytes).is_some() {
            return Ok(());
        }
        let too_long =
            |error| foreign::explain(bytes, place).map_or(error, |problem| DataError::at(place, problem));
        limits::LINE_BYTES.check(length, place).map_err(too_long)
    })
}

/// `inspect` sees the bytes so far, after each chunk.
fn read_limited(
    mut reader: impl Read,
    expected: usize,
    place: &str,
    limit: &Limit,
    progress: &LoadProgress,
    mut inspect: impl FnMut(&[u8]) -> Result<()>,
) -> Result<Vec<u8>> {
    const CHUNK: usize = 1 << 22;
    let mut bytes = Vec::with_capacity(expected);
    loop {
        if bytes.len() > expected && bytes.capacity() < bytes.len() + CHUNK {
            limits::check_memory(bytes.len(), place)?;
        }
        let read = reader.by_ref().take(CHUNK as u64).read_to_end(&mut bytes);
        if read.map_err(|cause| DataError::Unreadable { file: place.into(), cause })? == 0 {
            return Ok(bytes);
        }
        limit.check(bytes.len(), place)?;
        inspect(&bytes)?;
        progress.report(Stage::Reading, bytes.len().min(expected), expected)?;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_without_end_is_refused_once_it_passes_the_limit() {
        let mut endless = io::repeat(b'7').take(u64::MAX);
        let error = read_file(&mut endless, 0, "pipe", &limits::BYTES, &LoadProgress::default()).unwrap_err();
        assert!(error.to_string().contains("in one line"), "{error}");
        assert!(u64::MAX - endless.limit() < 70 << 20);
    }

    #[test]
    fn decompression_stops_at_the_limit() {
        let mut packed = Vec::new();
        flate2::read::GzEncoder::new(&[b'0'; 5000][..], flate2::Compression::fast())
            .read_to_end(&mut packed)
            .unwrap();
        let unpack =
            |most| gunzip(&packed, "zeros.gz", &limits::BYTES.lowered_to(most), &LoadProgress::default());
        assert_eq!(unpack(5000).unwrap().len(), 5000);
        assert!(
            unpack(4999)
                .unwrap_err()
                .to_string()
                .starts_with("zeros.gz (decompressed): over the limit of 4999")
        );
    }
}
