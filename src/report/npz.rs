//! `precision.npz`: the K × p × p array and the names, readable by NumPy without `allow_pickle`.
//!
//! The arrays are written by hand because `ndarray-npy` has no strings and wants the whole array in memory.

use std::io::{self, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::Report;
use super::dense::for_each_row;

const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";
const ALIGNMENT: usize = 64;

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    // The lightest compression already removes the zeros, which is all there is to gain.
    let options = SimpleFileOptions::default().compression_level(Some(1)).large_file(true);
    let mut archive = ZipWriter::new_stream(out);
    archive.start_file("precision.npy", options)?;
    write_matrices(&mut archive, report)?;
    for (file, names) in [("classes.npy", report.classes), ("variables.npy", report.variables)] {
        archive.start_file(file, options)?;
        write_names(&mut archive, names)?;
    }
    if report.model.latent.is_some() {
        archive.start_file("loadings.npy", options)?;
        write_loadings(&mut archive, report)?;
    }
    archive.finish()?;
    Ok(())
}

fn write_matrices(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let (classes, size) = (report.classes.len(), report.variables.len());
    write_header(out, "<f8", &format!("({classes}, {size}, {size})"))?;
    let mut bytes = Vec::new();
    (0..classes).try_for_each(|class| {
        for_each_row(report.estimate, class, |_, row| {
            bytes.clear();
            bytes.extend(row.iter().flat_map(|value| value.to_le_bytes()));
            out.write_all(&bytes)
        })
    })
}

/// Classes × variables × the largest rank, padded with zeros.
fn write_loadings(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let (classes, rank) = (report.classes.len(), report.estimate.ranks().max().unwrap_or(0));
    write_header(out, "<f8", &format!("({classes}, {}, {rank})", report.variables.len()))?;
    for class in 0..classes {
        for row in report.estimate.loadings(class).rows() {
            let padded = row.iter().copied().chain(std::iter::repeat(0.0)).take(rank);
            out.write_all(&padded.flat_map(f64::to_le_bytes).collect::<Vec<_>>())?;
        }
    }
    Ok(())
}

/// NumPy's strings are UTF-32, padded with zeros to one width.
fn write_names(out: &mut dyn Write, names: &[String]) -> io::Result<()> {
    let width = names.iter().map(|name| name.chars().count()).fold(1, usize::max);
    write_header(out, &format!("<U{width}"), &format!("({},)", names.len()))?;
    names.iter().try_for_each(|name| {
        let mut bytes: Vec<u8> =
            name.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect();
        bytes.resize(width * size_of::<u32>(), 0);
        out.write_all(&bytes)
    })
}

fn write_header(out: &mut dyn Write, element: &str, shape: &str) -> io::Result<()> {
    let dictionary = format!("{{'descr': '{element}', 'fortran_order': False, 'shape': {shape}, }}");
    let prefix = MAGIC_AND_VERSION.len() + size_of::<u16>();
    let length = (prefix + dictionary.len() + 1).next_multiple_of(ALIGNMENT) - prefix;
    out.write_all(MAGIC_AND_VERSION)?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{dictionary:width$}", width = length - 1)
}
