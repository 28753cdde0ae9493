//! Tells a file's format from its first bytes and turns it into sheets of cells.

use std::path::Path;

use itertools::Itertools;

use super::content::{Content, Member, stem};
use super::corpus::Corpus;
use super::formats::workbook::{self, Kind};
use super::formats::{Binary, arrays, delimited, foreign, market, spss};
use super::reading::Reading;
use super::sheet::{Declared, Format, Sheet};
use super::{encoding, stack};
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

impl Document {
    pub fn parse(content: Content, reading: &mut Reading) -> Result<Self> {
        let mut document = Self::parse_by_format(content, reading)?;
        if let Self::Sheets(sheets) = &mut document {
            let has_several = sheets.len() > 1;
            reading.took_every_sheet |= has_several && reading.spec.dialect.sheets.is_empty();
            let tables = sheets.drain(..).map(|sheet| stack::chosen_tables(sheet, reading));
            *sheets = tables.flatten_ok().try_collect()?;
        }
        Ok(document)
    }

    fn parse_by_format(content: Content, reading: &mut Reading) -> Result<Self> {
        let sheets = match Binary::of(&content.bytes) {
            None => return Self::parse_text(content, reading),
            Some(Binary::Gzip) => {
                return Err(DataError::at(content.origin, "this is compressed twice; unpack it"));
            }
            Some(Binary::Zip) => return Self::parse_archive(content, reading),
            Some(Binary::Npy) => arrays::read_npy(&content, reading)?,
            Some(Binary::Xls) => workbook::read(&content, Kind::Xls, reading)?,
            Some(Binary::Spss) => vec![spss::read(&content, reading)?],
            #[cfg(feature = "stata")]
            Some(Binary::Stata) => vec![super::formats::stata::read(&content, reading)?],
            #[cfg(not(feature = "stata"))]
            Some(Binary::Stata) => return Err(not_built_in(&content, "Stata")),
            #[cfg(feature = "parquet")]
            Some(Binary::Parquet) => vec![super::formats::parquet::read(content, reading)?],
            #[cfg(not(feature = "parquet"))]
            Some(Binary::Parquet) => return Err(not_built_in(&content, "Parquet")),
        };
        Ok(Self::Sheets(sheets))
    }

    fn parse_text(content: Content, reading: &mut Reading) -> Result<Self> {
        if let Some(problem) = foreign::explain(&content.bytes, &content.origin) {
            return Err(DataError::at(content.origin, problem));
        }
        let Content { origin, stem, bytes, gzipped } = content;
        let (text, encoding) = encoding::decode(bytes, &origin, reading)?;
        if text.trim().is_empty() {
            return Err(DataError::at(origin, "the file is empty"));
        }
        if market::recognizes(&text) {
            return Ok(Self::Sheets(vec![market::read(&text, &origin, &stem, reading)?]));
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
            declared: Declared::default(),
        }]))
    }

    fn parse_archive(content: Content, reading: &mut Reading) -> Result<Self> {
        let mut members = content.unzip(reading.progress)?;
        if let Some(kind) = members.iter().find_map(workbook_kind) {
            drop(members);
            return workbook::read(&content, kind, reading).map(Self::Sheets);
        }
        if members.iter().any(|member| member.bytes.starts_with(arrays::MAGIC)) {
            return arrays::read_npz(&content, &members, reading).map(Self::Sheets);
        }
        // Data libraries and survey tools hand out their one file zipped.
        members.retain(|member| !member.bytes.is_empty() && !member.name.starts_with("__MACOSX/"));
        match members.into_iter().exactly_one() {
            Ok(Member { name, bytes }) if Binary::of(&bytes) != Some(Binary::Zip) => {
                Self::parse_by_format(Content { stem: stem(Path::new(&name)), bytes, ..content }, reading)
            }
            _ => {
                let unknown = "this zip archive is neither a workbook, nor npz, nor one file of data; unpack it, and name the files in it";
                let problem = foreign::explain(&content.bytes, &content.origin).unwrap_or(unknown.into());
                Err(DataError::at(content.origin, problem))
            }
        }
    }
}

fn workbook_kind(member: &Member) -> Option<Kind> {
    match member.name.as_str() {
        "mimetype" if member.bytes.starts_with(b"application/vnd.oasis.opendocument.spreadsheet") => {
            Some(Kind::Ods)
        }
        "xl/workbook.bin" => Some(Kind::Xlsb),
        name => (name.starts_with("xl/") && name.ends_with("workbook.xml")).then_some(Kind::Xlsx),
    }
}

#[cfg(not(all(feature = "parquet", feature = "stata")))]
fn not_built_in(content: &Content, format: &str) -> DataError {
    let feature = format.to_lowercase();
    let problem =
        format!("this is a {format} file; export it as CSV, or build cmggm with its cargo feature {feature}");
    DataError::at(&content.origin, problem)
}
