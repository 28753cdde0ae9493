//! Binary formats that people try and that are not read, each with the way out.

use std::path::Path;

use crate::data::read::titles::is_among;

const FROM_R: &str = "in R, write the table with write.csv";
const UNPACK: &str = "unpack it, or use gzip or zip";
const BY_REGION: &str = "extract a time series for each region or channel, and save them as CSV or npy";
const NO_TABLE: &str = "export the table as CSV from the program that made it";

struct Foreign {
    /// Any of these stands at `offset`.
    marks: &'static [&'static [u8]],
    offset: usize,
    /// For formats that share their marks: the names' endings, with spaces between.
    extensions: &'static str,
    name: &'static str,
    way_out: &'static str,
}

const fn starts(marks: &'static [&'static [u8]], name: &'static str, way_out: &'static str) -> Foreign {
    Foreign { marks, offset: 0, extensions: "", name, way_out }
}

impl Foreign {
    const fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    const fn named(self, extensions: &'static str) -> Self {
        Self { extensions, ..self }
    }
}

const HDF5: &[&[u8]] = &[b"\x89HDF"];
const ZIP: &[&[u8]] = &[b"PK\x03\x04"];
const BZIP2: &[u8] = b"BZh91AY&SY";
const XZ: &[u8] = b"\xfd7zXZ";

/// The first that fits is the one.
const FORMATS: &[Foreign] = &[
    starts(
        &[b"X\n\0\0", b"B\n\x02\0", b"B\n\x03\0"],
        "an R data file (rds)",
        "in R, run write.csv(readRDS(FILE), \"data.csv\")",
    ),
    starts(
        &[b"RDX2\n", b"RDX3\n"],
        "an R workspace (RData)",
        "load it in R, and write the table with write.csv",
    ),
    starts(&[BZIP2, XZ], "an R data file (rds or RData)", FROM_R).named("rds rda rdata"),
    starts(
        HDF5,
        "an AnnData file (h5ad)",
        "in Python, run anndata.read_h5ad(FILE).to_df().to_csv(\"data.csv\")",
    )
    .named("h5ad"),
    starts(HDF5, "a GCTX file", "convert it to GCT, as with cmapPy's gctx2gct").named("gctx"),
    starts(HDF5, "a BIOM table", "run biom convert --to-tsv").named("biom"),
    starts(HDF5, "an HDF5 file (such as h5, h5ad or loom)", "export the matrix as CSV or npy"),
    starts(&[b"MATLAB 5.0", b"MATLAB 7.3"], "a MATLAB file (mat)", "export the matrix with writematrix"),
    starts(&[b"\0\0", b"\n\0", b"\xe8\x03"], "a MATLAB file (mat)", "export the matrix with writematrix")
        .named("mat"),
    starts(
        &[b"\xc2\xea\x81\x60\xb3\x14\x11\xcf"],
        "a SAS data set (sas7bdat)",
        "export it as CSV, with PROC EXPORT or pandas.read_sas",
    )
    .at(12),
    starts(
        &[b"HEADER RECORD*******LIB"],
        "a SAS transport file (xpt)",
        "export it as CSV, with PROC EXPORT or pandas.read_sas",
    ),
    starts(&[b"ASCII SPSS PORT FILE"], "a portable SPSS file (por)", "save it as sav").at(40),
    starts(&[b"ENCRYPTED"], "an encrypted SPSS file", "save it without a password").at(8),
    starts(
        &[b"\x66", b"\x67", b"\x68", b"\x69", b"\x6c"],
        "a file of Stata 6 or earlier",
        "open it in Stata and save it again",
    )
    .named("dta"),
    starts(&[b"ARROW1", b"FEA1"], "an Arrow or Feather file", "save the table as Parquet or CSV"),
    starts(
        &[b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"],
        "a Python pickle",
        "save the table with to_csv, to_parquet or numpy.save",
    ),
    starts(
        &[b"SQLite format 3\0"],
        "an SQLite database",
        "export the table as CSV, as with sqlite3 -header -csv",
    ),
    starts(&[b"CDF\x01", b"CDF\x02"], "a NetCDF file", "export the matrix as CSV or npy"),
    starts(&[b"n+1\0", b"ni1\0"], "a NIfTI image", BY_REGION).at(344),
    starts(&[b"n+2\0"], "a NIfTI or CIFTI image", BY_REGION).at(4),
    starts(&[b"0       ", b"\xffBIOSEMI"], "an EDF or BDF recording", BY_REGION).named("edf bdf"),
    starts(
        &[b"FCS2.0  ", b"FCS3.0  ", b"FCS3.1  ", b"FCS3.2  "],
        "a flow cytometry file (FCS)",
        "export the events as CSV",
    ),
    starts(
        &[b"BAM\x01", b"CRAM\x03"],
        "a file of aligned reads",
        "count the reads of each gene first, as with featureCounts",
    ),
    starts(ZIP, "a QIIME 2 artifact", "run qiime tools export, then biom convert --to-tsv").named("qza"),
    starts(&[b"%PDF-"], "a PDF document", NO_TABLE),
    starts(&[b"\x89PNG", b"\xff\xd8\xff"], "a picture", NO_TABLE),
    starts(&[BZIP2, b"BZh11AY&SY"], "compressed with bzip2", UNPACK),
    starts(&[XZ], "compressed with xz", UNPACK),
    starts(&[b"\x28\xb5\x2f\xfd"], "compressed with zstd", UNPACK),
    starts(&[b"7z\xbc\xaf", b"Rar!\x1a"], "a 7z or RAR archive", UNPACK),
    starts(&[b"ustar\0", b"ustar "], "a tar archive", "unpack it, and name the files in it").at(257),
];

/// What the file is and what to do with it, if it is of one of these formats.
pub fn explain(bytes: &[u8], origin: &str) -> Option<String> {
    let extension =
        Path::new(origin.trim_end_matches(".gz")).extension().unwrap_or_default().to_string_lossy();
    // A short mark could be the name of a text file's first column.
    let start = &bytes[..bytes.len().min(4096)];
    let is_binary =
        start.contains(&0) || str::from_utf8(start).is_err_and(|error| error.error_len().is_some());
    let fits = |format: &&Foreign| {
        let rest = bytes.get(format.offset..).unwrap_or_default();
        format.marks.iter().any(|mark| rest.starts_with(mark) && (is_binary || mark.len() > 10))
            && (format.extensions.is_empty() || is_among(&extension, format.extensions))
    };
    FORMATS.iter().find(fits).map(|format| format!("this is {}; {}", format.name, format.way_out))
}
