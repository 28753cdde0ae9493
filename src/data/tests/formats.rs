//! The formats of statistics programs and databases. Other programs wrote the fixtures, by fixtures/make.py.

use std::io::Read;

use rust_xlsxwriter::{Format, Workbook};

use super::binary::{workbook, zipped};
use super::*;
use crate::data::read::Content;

const TRIAL: &str = include_str!("fixtures/trial.csv");

/// The fixtures that hold the whole trial, and that this build can read.
pub fn whole_trials() -> Vec<&'static str> {
    let mut names = vec!["plain.sav", "packed.sav", "packed.zsav", "trial.xls", "trial.ods", "records.npy"];
    names.extend(["old.dta", "new.dta"].into_iter().filter(|_| cfg!(feature = "stata")));
    names.extend(["pandas.parquet", "arrow.parquet"].into_iter().filter(|_| cfg!(feature = "parquet")));
    names
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("src/data/tests/fixtures").join(name)).unwrap()
}

#[test]
fn every_format_gives_the_labels_dates_gaps_and_numbers_of_the_text_file() {
    for name in whole_trials() {
        for flags in
            ["--group arm", "--group site --exclude arm --missing pairwise", "--period month --exclude arm"]
        {
            let (found, expected) = (read(fixture(name), flags), read(TRIAL, flags));
            assert_eq!(found.fingerprint, expected.fingerprint, "{name} {flags}: {:#?}", found.notes);
            assert_same(&found, &expected);
        }
    }
}

#[test]
fn a_file_cut_short_is_refused() {
    for name in whole_trials() {
        let bytes = fixture(name);
        assert_refused(&bytes[..bytes.len() * 3 / 5], "", &["damaged"]);
    }
}

#[test]
fn a_code_labelled_as_no_answer_is_questioned() {
    let data = read(fixture("packed.sav"), "--group arm");
    assert_noted(&data, "declares 2 of its values missing");
    assert_noted(&data, "the value 3 is labelled \"Don't know\", yet counts as a number");
    assert_eq!(read(fixture("packed.sav"), "--group arm --na mood=3").covariances.samples(), [4, 3]);
}

#[test]
#[cfg(feature = "stata")]
fn a_length_beyond_a_stata_file_is_not_allocated() {
    let mut bytes = fixture("new.dta");
    let length = bytes.windows(5).position(|tag| tag == b"<lbl>").unwrap() + 5;
    bytes[length + 3] = 0xff;
    assert_refused(bytes, "", &["longer than the file"]);

    // Notes of an unknown kind, where the old file's list of notes ends.
    let old = fixture("old.dta");
    let with_notes = |notes: &[u8]| [&old[..1305], notes, &old[1305..]].concat();
    assert_same(&read(with_notes(&[7, 0, 0, 0, 1, 0]), ""), &read(old.clone(), ""));
    assert_refused(with_notes(&[7, 0, 0, 0, 1, 0, 7, 0xf0, 0, 0, 0]), "", &["longer than the file"]);
}

#[test]
fn matrix_market_as_entries_or_columns() {
    let expected = read("1.5,0,2\n0,-3,0\n4,0,7\n0,1,1\n", "");
    let entries = "1 1 1.5\n1 3 2\n2 2 -3e0\n3 1 4\n3 3 3\n3 3 4\n4 2 1\n4 3 1\n";
    let listed = format!("%%MatrixMarket matrix coordinate real general\n% a comment\n4 3 8\n{entries}");
    assert_same(&read(&listed, ""), &expected);
    let dense = "%%MatrixMarket matrix array real general\n3 4\n1.5\n0\n2\n0\n-3\n0\n4\n0\n7\n0\n1\n1\n";
    assert_same(&read(dense, "--transpose"), &expected);
    let symmetric = "%%MatrixMarket matrix array real symmetric\n2 2\n2\n0.5\n3\n";
    assert_same(
        &read(symmetric, "--covariance --samples 9"),
        &read("2,0.5\n0.5,3", "--covariance --samples 9"),
    );

    assert_refused(listed.replace("4 3 1\n", ""), "", &["line 3", "8 entries are announced"]);
    assert_refused(listed.replace("4 3 1\n", "5 3 1\n"), "", &["line 11", "4 × 3 matrix"]);
    assert_refused(listed.replace("real", "complex"), "", &["line 1", "real numbers"]);
    assert_refused(listed.replace("4 3 8", "1000000 1000000 8"), "", &["limit of 200000000 cells"]);
}

#[test]
fn a_zip_archive_of_one_file_is_that_file() {
    assert_same(&read(zipped(&[("trial.csv", CLEAN.into())]), "--group group"), &clean());
    assert_refused(zipped(&[("a.csv", CLEAN.into()), ("b.csv", CLEAN.into())]), "", &["unpack it"]);
}

#[test]
fn other_binary_formats_are_named_with_the_way_out() {
    let mut rds = Vec::new();
    flate2::read::GzEncoder::new(&b"X\n\0\0\0\x03"[..], flate2::Compression::fast())
        .read_to_end(&mut rds)
        .unwrap();
    let sas = [&[0; 12][..], b"\xc2\xea\x81\x60\xb3\x14\x11\xcf"].concat();
    let cases = [
        ("a.rds", &rds[..], ["rds", "readRDS"]),
        ("a.rds", b"\xfd7zXZ\0", ["R data file", "write.csv"]),
        ("a.h5ad", b"\x89HDF\r\n\x1a\n\0", ["h5ad", "to_csv"]),
        ("a.mat", b"MATLAB 7.3 MAT-file\0", ["MATLAB", "writematrix"]),
        ("a.sas7bdat", &sas, ["sas7bdat", "CSV"]),
        ("a.bin", b"\x07\0\0\0\x09\x09\0\0\x01", ["binary format is not known", "CSV"]),
    ];
    for (name, bytes, phrases) in cases {
        Files::new().with(name, bytes).assert_refused(name, &phrases);
    }
    for gene in ["PAR1", "RDX", "ARROW1", "FEA1", "MATLAB 5.0"] {
        assert_eq!(read(format!("{gene},b\n1,2\n3,5\n4,4\n"), "").covariances.variables()[0], gene);
    }
}

#[test]
fn names_stored_as_python_objects_draw_a_warning() {
    for flags in ["", "--sheets x"] {
        let data = read(fixture("objects.npz"), flags);
        assert_same_numbers(&data, &read(TRIAL, ""));
        assert!(data.notes.iter().any(|note| note.is_warning() && worded(note).contains("dtype=str")));
    }
    assert_refused(fixture("objects.npz"), "--group names", &["\"names\"", "Python objects"]);
}

/// The cells from A1 on. Numbers in the first column get the format.
fn sheet_of(text: &str, format: &str) -> Workbook {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    for (row, cells) in (0..).zip(cells(text)) {
        for (column, cell) in (0..).zip(cells) {
            match cell.parse::<f64>() {
                Ok(number) if column == 0 => {
                    sheet.write_with_format(row, 0, number, &Format::new().set_num_format(format))
                }
                Ok(number) => sheet.write(row, column, number),
                Err(_) => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    book
}

#[test]
fn a_cell_far_from_the_table_is_named_and_set_aside() {
    for (row, column, address) in [(1_048_575, 16_383, "XFD1048576"), (2, 700, "ZY3"), (90_000, 2, "C90001")]
    {
        let mut book = sheet_of(CLEAN, "General");
        book.worksheet_from_index(0).unwrap().write(row, column, 7).unwrap();
        let data = read(book.save_to_buffer().unwrap(), "--group group");
        assert_same(&data, &clean());
        assert_noted(&data, &format!("stray cell {address} (\"7\")"));
    }
}

#[test]
fn minutes_and_seconds_are_a_duration_and_hours_a_time_of_day() {
    let text = "lap,a,b\n0.003,1,5\n0.001,2.5,3\n0.05,2,9\n0.002,7,4\n";
    for format in ["mm:ss", "m:ss.00", "[h]:mm:ss"] {
        assert_same(&read(sheet_of(text, format).save_to_buffer().unwrap(), ""), &read(text, ""));
    }
    assert_eq!(
        read(sheet_of(text, "h:mm").save_to_buffer().unwrap(), "").covariances.variables(),
        ["a", "b"]
    );
}

#[test]
fn day_numbers_follow_the_workbooks_epoch() {
    let book = workbook(&[("S", "date,a,b\n36160,1,5\n36161,2.5,3\n36162,2,9\n")]);
    let members = Content::built_in("", &book).unzip(&LoadProgress::default()).unwrap();
    let from_1904 = members.into_iter().map(|member| {
        let text = String::from_utf8(member.bytes).unwrap();
        (member.name, text.replace("<workbookPr ", "<workbookPr date1904=\"1\" ").into_bytes())
    });
    assert_eq!(read(zipped(&from_1904.collect_vec()), "--period month").covariances.classes(), ["2003-01"]);
    assert_refused(book, "--period month", &["1998-12"]);
}
