//! From the bytes of each format to sheets of cells.

pub mod arrays;
mod damage;
pub mod delimited;
mod dtype;
mod fields;
pub mod foreign;
pub mod market;
mod merged;
#[cfg(feature = "parquet")]
pub mod parquet;
pub mod spss;
#[cfg(feature = "stata")]
pub mod stata;
mod strays;
pub mod workbook;

/// A binary format that is read.
#[derive(Clone, Copy, PartialEq)]
pub enum Binary {
    Gzip,
    Zip,
    Npy,
    Xls,
    Spss,
    Stata,
    Parquet,
}

impl Binary {
    /// The first hundred bytes are enough.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let has_zeros = bytes.iter().take(100).any(|&byte| byte == 0);
        Some(match bytes {
            [0x1f, 0x8b, ..] => Self::Gzip,
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            _ if bytes.starts_with(arrays::MAGIC) => Self::Npy,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::Xls,
            [b'$', b'F', b'L', b'2' | b'3', ..] if has_zeros => Self::Spss,
            // The release, the byte order and the type of file.
            [110..=115, 1 | 2, 1, ..] => Self::Stata,
            _ if bytes.starts_with(b"<stata_dta>") => Self::Stata,
            // PAR1 is also a gene.
            [b'P', b'A', b'R', b'1', next, ..] if has_zeros || *next == 0x15 => Self::Parquet,
            _ => return None,
        })
    }
}
