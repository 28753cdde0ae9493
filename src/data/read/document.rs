//! Tells a file's format from its first bytes and turns it into sheets of cells.

use super::content::Content;
use super::corpus::Corpus;
use super::reading::Reading;
use super::sheet::{Format, Sheet};
use super::{arrays, delimited, encoding, workbook};
use crate::data::error::{DataError, Result};
use crate::data::spec::Transform;

pub enum Document {
    Sheets(Vec<Sheet>),
    Corpus(Corpus),
}

impl Sheet {
    pub fn first_of(content: Content, reading: &mut Reading) -> Result<Self> {
        let origin = content.origin.clone();
        match Document::parse(content, reading)? {
            Document::Sheets(mut sheets) if !sheets.is_empty() => Ok(sheets.swap_remove(0)),
            _ => Err(DataError::at(origin, "there is no table in this file")),
        }
    }
}

/// Formats that people try, by their first bytes, and what to do instead.
const UNSUPPORTED: [(&[u8], &str); 9] = [
    (b"\xd0\xcf\x11\xe0", "this is an old or password-protected Excel file; save it as a plain xlsx file"),
    (b"PAR1", "this is a Parquet file; export it as CSV"),
    (b"\x89HDF", "this is an HDF5 file; export the matrix as CSV or npy"),
    (b"MATLAB ", "this is a MATLAB file; export the matrix with writematrix"),
    (b"X\n\0\0", "this is an R data file; export it with write.csv"),
    (b"RDX", "this is an R data file; export it with write.csv"),
    (b"BZh9", "this is compressed with bzip2; unpack it, or use gzip"),
    (b"\xfd7zXZ", "this is compressed with xz; unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "this is compressed with zstd; unpack it, or use gzip"),
];

impl Document {
    pub fn parse(content: Content, reading: &mut Reading) -> Result<Self> {
        let document = Self::parse_by_format(content, reading)?;
        let has_several = matches!(&document, Self::Sheets(sheets) if sheets.len() > 1);
        reading.took_every_sheet |= has_several && reading.spec.dialect.sheets.is_empty();
        Ok(document)
    }

    fn parse_by_format(content: Content, reading: &mut Reading) -> Result<Self> {
        if content.bytes.starts_with(arrays::MAGIC) {
            return arrays::read_npy(&content, reading).map(Self::Sheets);
        }
        if content.bytes.starts_with(b"PK\x03\x04") {
            return read_archive(&content, reading).map(Self::Sheets);
        }
        let is_binary = content.bytes.iter().take(4096).any(|&byte| byte == 0);
        if let Some((_, problem)) =
            UNSUPPORTED.iter().find(|(magic, _)| is_binary && content.bytes.starts_with(magic))
        {
            return Err(DataError::at(&content.origin, *problem));
        }

        let Content { origin, stem, bytes, gzipped } = content;
        let (text, encoding) = encoding::decode(bytes, &origin, reading)?;
        if text.trim().is_empty() {
            return Err(DataError::at(origin, "the file is empty"));
        }
        if reading.spec.applies(Transform::LogEntropy) && Corpus::recognizes(&text) {
            return Corpus::parse(&text, origin, reading).map(Self::Corpus);
        }
        let (grid, delimiter) = delimited::read(&text, &origin, reading)?;
        let packing = if gzipped { "gzipped " } else { "" };
        let description = format!("{packing}{delimiter}-separated {}", encoding.name());
        Ok(Self::Sheets(vec![Sheet {
            origin,
            class: stem,
            format: Format::Text(delimiter),
            description,
            grid,
        }]))
    }
}

fn read_archive(content: &Content, reading: &mut Reading) -> Result<Vec<Sheet>> {
    let members = content.unzip(reading.progress)?;
    if members.iter().any(|member| member.name.starts_with("xl/") && member.name.ends_with("workbook.xml")) {
        drop(members);
        workbook::read(content, reading)
    } else if members.iter().any(|member| member.bytes.starts_with(arrays::MAGIC)) {
        arrays::read_npz(content, &members, reading)
    } else {
        let problem = "this zip archive is neither xlsx nor npz; unpack it, or save the spreadsheet as xlsx";
        Err(DataError::at(&content.origin, problem))
    }
}
